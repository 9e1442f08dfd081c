"""The list of a drive's findings, each with a remedy that has been tried, and the summary's keys that tell it."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

from fembelt.case import Case
from fembelt.errors import InputError
from fembelt.results.findings import of_the_layout as layout
from fembelt.results.findings import of_the_load as load
from fembelt.results.findings import of_the_model as model
from fembelt.results.findings.finding import Finding, Kind, Remedy, told
from fembelt.results.findings.inspection import Inspection
from fembelt.results.summary.string import string_summary

_RULES = (
    *(load.slip, load.speed_loss, load.rating, load.tension, load.heat),
    *(layout.stretch, layout.speeds, layout.sizes, layout.creasing, layout.wraps, layout.idlers, layout.v_flat),
    *(layout.grooves, layout.tensioner),
    *(model.ignored, model.seats, model.mesh, model.balance, model.settling),
)
_BEYOND_ONE_CHANGE = Remedy("lay the drive out anew: no simple change mends this without failing another check")
_FOLLOW_UPS = 2  # further changes that a remedy may bring with it, for checks that it would fail alone


def account(case: Case, summary: Mapping[str, Any], with_remedies: bool = True) -> dict[str, Any]:
    """The keys `findings`, `checks` and `warnings`, and `error` if the job has no result.

    Notes do not follow from the figures. Those that the summary has are kept, and a failure of the solver is one.
    """
    drive = Inspection(case, summary)
    if "findings" in summary:
        kept = [row for row in summary["findings"] if row["kind"] == Kind.NOTE]
        notes = [replace(model.note(row["message"], row["name"]), ends_job=row["ends_job"]) for row in kept]
    else:
        notes = list(model.notes(case))
    found = [*notes, *_found(drive)]
    if with_remedies:
        found = _remedied(drive, found)
    if not case.checks:  # a benchmark gets no verdict and no advice, but is still told what is grave
        found = [_for_a_benchmark(each) for each in found if each.kind is not Kind.CHECK or _is_grave(each)]
    rows = [finding.as_row() for finding in found]
    keys: dict[str, Any] = {
        "findings": rows,
        "checks": [row for row in rows if row["kind"] == Kind.CHECK],
        "warnings": [told(row) for row in rows if row["warned"]],
    }
    return keys | {"error": told(row) for row in rows if row["ends_job"]}


def noted(summary: Mapping[str, Any], messages: Iterable[str], name: str, ends_job: bool = False) -> dict[str, Any]:
    """The keys that change as the summary gains those notes."""
    rows = [replace(model.note(message, name), ends_job=ends_job).as_row() for message in messages]
    warnings = [*summary["warnings"], *(told(row) for row in rows if row["warned"])]
    return {"findings": [*summary.get("findings", ()), *rows], "warnings": warnings}


def case_warnings(case: Case) -> list[str]:
    """What was assumed in reading the case, and where it leaves ordinary practice. Nothing is solved for this."""
    drive = Inspection(case, {})
    found = [*model.notes(case), *_found(drive)]
    warned = [finding for finding in found if finding.as_row()["warned"]]
    return [told(finding.as_row()) for finding in (_remedied(drive, found, warned) if case.checks else warned)]


def _found(drive: Inspection) -> list[Finding]:
    return [finding for rule in _RULES for finding in rule(drive)]


def _is_grave(finding: Finding) -> bool:
    return not finding.ok and (finding.is_grave or finding.ends_job)


def _for_a_benchmark(finding: Finding) -> Finding:
    return replace(finding, kind=Kind.WARNING, remedy=None) if finding.kind is Kind.CHECK else finding


def _remedied(drive: Inspection, found: list[Finding], wanted: list[Finding] | None = None) -> list[Finding]:
    wanted, remedied = found if wanted is None else wanted, []
    has_cures = [each for each in wanted if not each.ok and each.kind is not Kind.NOTE]
    has_cures = [each for each in has_cures if drive.case.checks or each.kind is not Kind.CHECK]
    failing = _failing(found) | _failing(_found(_as_a_string(drive.case))) if has_cures else set()
    for finding in wanted:
        remedy = _tried(drive, finding, failing - {finding.name}, _FOLLOW_UPS) if finding in has_cures else None
        is_owed = finding in has_cures and finding.kind is Kind.CHECK
        remedied.append(replace(finding, remedy=remedy or (_BEYOND_ONE_CHANGE if is_owed else None)))
    return [
        _with_a_way_out(drive, each, remedied) if each.kind is Kind.NOTE and each.ends_job else each
        for each in remedied
    ]


def _with_a_way_out(drive: Inspection, failure: Finding, found: list[Finding]) -> Finding:
    """Creased rubber has no smooth state to be found, so its remedy is the failure's."""
    cures = (each.remedy for each in found if each.name.startswith("creasing") and each.remedy)
    creased = [
        cure._replace(action=f"a pulley is too small, and creases the rubber, so {cure.action}") for cure in cures
    ]
    return replace(failure, remedy=next(iter([*creased, *model.other_ways(drive)]), None))


def _tried(
    drive: Inspection, finding: Finding, excused: Set[str], follow_ups: int, done: Set[str] = frozenset()
) -> Remedy | None:
    """The first cure after which a string has not that finding, and fails no check but those that are `excused`.

    One that changes no key is advice in words, and is taken as it is. No key that is `done` is changed again.
    """
    for cure in finding.cures():
        if not cure.changes:
            if follow_ups == _FOLLOW_UPS:
                return cure
            continue
        try:
            changed = _as_a_string(drive.case.with_changes(cure.changes))
        except InputError:
            continue
        found = [each for each in _found(changed) if not each.ok]
        if (
            done & cure.changes.keys()
            or changed.summary["status"] == "failed"
            or any(each.name == finding.name for each in found)
        ):
            continue
        new = [each for each in found if _counts(each) and each.name not in excused]
        if not new:
            return cure
        if follow_ups and (more := _tried(changed, new[0], excused, follow_ups - 1, done | cure.changes.keys())):
            return cure.along_with(more)
    return None


def _as_a_string(case: Case) -> Inspection:
    return Inspection(case, string_summary(case))


def _counts(finding: Finding) -> bool:
    return finding.kind is Kind.CHECK or finding.ends_job or finding.name.startswith(("travel", "creasing"))


def _failing(found: list[Finding]) -> set[str]:
    return {finding.name for finding in found if not finding.ok}
