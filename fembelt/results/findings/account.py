"""The list of a drive's findings, each with a remedy that has been tried, and the summary's keys that tell it."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from fembelt.case import Case
from fembelt.errors import InputError
from fembelt.results.findings import of_the_alignment as alignment
from fembelt.results.findings import of_the_layout as layout
from fembelt.results.findings import of_the_load as load
from fembelt.results.findings import of_the_model as model
from fembelt.results.findings import of_the_schedule as schedule
from fembelt.results.findings.finding import Finding, Kind, Remedy, told
from fembelt.results.findings.inspection import Inspection
from fembelt.results.findings.toothed import rules as teeth
from fembelt.results.findings.toothed.notes import toothed_notes
from fembelt.results.summary.string import string_summary

_FRICTION_RULES = (
    *(load.slip, load.speed_loss, load.rating, load.tension, load.heat),
    *(layout.stretch, layout.speeds, layout.sizes, layout.creasing, layout.wraps, layout.idlers, layout.v_flat),
    *(layout.grooves, layout.tensioner, alignment.angles, alignment.tracking, alignment.depths),
    *(model.ignored, model.seats, model.mesh, model.balance, model.settling),
    *(schedule.sliding, schedule.slackening, schedule.energy_balance),
)
_TOOTHED_RULES = (
    *(teeth.rating, teeth.cords, teeth.tension, teeth.slack_span, teeth.riding_out, load.heat),
    *(layout.speeds, teeth.sizes, teeth.in_mesh, layout.tensioner, alignment.angles, alignment.tracking),
    *(model.ignored, model.seats, model.balance),
)
_ANEW = Remedy("lay the drive out anew: no simple change mends this without failing another check")
_CHECKS_FIRST = Remedy("mend the checks that it fails first: teeth that are overloaded may have no steady state")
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
        notes = _notes(case)
    found = [*notes, *_found(drive)]
    if with_remedies:
        found = _remedied(drive, found, found)
    if not case.checks:  # a benchmark gets no verdict and no advice, but is still told what is grave
        found = [_for_a_benchmark(each) for each in found if each.kind is not Kind.CHECK or _is_grave(each)]
    rows = [finding.as_row() for finding in found]
    keys: dict[str, Any] = {
        "findings": rows,
        "checks": [row for row in rows if row["kind"] == Kind.CHECK],
        "warnings": [told(row) for row in rows if row["warned"]],
    }
    error = next((told(row) for row in rows if row["ends_job"]), None)
    return keys | ({"error": error} if error else {})


def noted(summary: Mapping[str, Any], messages: Iterable[str], name: str, ends_job: bool = False) -> dict[str, Any]:
    """The keys that change as the summary gains those notes."""
    rows = [replace(model.note(message, name), ends_job=ends_job).as_row() for message in messages]
    warnings = [*summary["warnings"], *(told(row) for row in rows if row["warned"])]
    return {"findings": [*summary.get("findings", ()), *rows], "warnings": warnings}


def case_warnings(case: Case) -> list[str]:
    """What was assumed in reading the case, and where it leaves ordinary practice. Nothing is solved for this."""
    drive = Inspection(case, {})
    found = [*_notes(case), *_found(drive)]
    warned = [finding for finding in found if finding.as_row()["warned"]]
    return [told(finding.as_row()) for finding in (_remedied(drive, found, warned) if case.checks else warned)]


def _notes(case: Case) -> list[Finding]:
    others = *(toothed_notes(case) if case.belt.section.toothed else ()), *alignment.alignment_notes(case)
    return [*model.notes(case), *map(model.note, others)]


def _found(drive: Inspection) -> list[Finding]:
    rules = _TOOTHED_RULES if drive.section.toothed else _FRICTION_RULES
    return [finding for rule in rules for finding in rule(drive)]


def _is_grave(finding: Finding) -> bool:
    return not finding.ok and (finding.is_grave or finding.ends_job)


def _for_a_benchmark(finding: Finding) -> Finding:
    return replace(finding, kind=Kind.WARNING, remedy=None) if finding.kind is Kind.CHECK else finding


def _remedied(drive: Inspection, found: list[Finding], wanted: list[Finding]) -> list[Finding]:
    """Those of the findings that are `wanted`, with their remedies."""
    excusable = cache(lambda: {each.name for each in (*found, *_found(_as_a_string(drive.case))) if not each.ok})

    def remedy(finding: Finding) -> Remedy | None:
        if finding.ok or (finding.kind is Kind.CHECK and not drive.case.checks):
            return None
        if finding.kind is not Kind.NOTE:
            tried = _Trial(drive.case, finding.name, excusable).first(finding)
            return tried or (_ANEW if finding.kind is Kind.CHECK else None)
        if not finding.ends_job:
            return None
        # Creased rubber has no smooth state to be found, so its remedy is the failure's.
        for creasing in (each for each in found if each.name.startswith("creasing")):
            cure = remedy(creasing) or Remedy("use a larger one")
            cause = f"the pulley {creasing.name.partition(', ')[2]} is too small, and creases the rubber"
            return cure._replace(action=f"{cause}, so {cure.action}")
        if drive.section.toothed and any(each.kind is Kind.CHECK and not each.ok for each in found):
            return _CHECKS_FIRST
        return next(model.other_ways(drive), None)

    return [replace(each, remedy=remedy(each)) for each in wanted]


@dataclass(frozen=True)
class _Trial:
    """A cure is good if a string then has not that finding, and fails no check that it passed."""

    case: Case
    name: str
    excused: Callable[[], Set[str]]  # those that it fails already

    def first(self, finding: Finding, so_far: Remedy | None = None, follow_ups: int = _FOLLOW_UPS) -> Remedy | None:
        """Of the finding's cures, each on top of `so_far`. One in words alone is taken as it is."""
        for cure in finding.cures():
            if not cure.changes and not so_far:
                return cure
            if not cure.changes or (so_far and so_far.changes.keys() & cure.changes.keys()):
                continue
            cure = so_far.along_with(cure) if so_far else cure
            left = self._left_by(cure)
            if left is None or any(each.name in (self.name, finding.name) for each in left):
                continue
            new = [each for each in left if _counts(each) and each.name not in self.excused()]
            if not new:
                return cure
            if follow_ups and (longer := self.first(new[0], cure, follow_ups - 1)):
                return longer
        return None

    def _left_by(self, cure: Remedy) -> list[Finding] | None:
        """None if the case is then no drive."""
        try:
            changed = _as_a_string(self.case.with_changes(cure.changes))
        except InputError:
            return None
        return None if changed.summary["status"] == "failed" else [each for each in _found(changed) if not each.ok]


def _as_a_string(case: Case) -> Inspection:
    return Inspection(case, string_summary(case))


def _counts(finding: Finding) -> bool:
    return (
        finding.kind is Kind.CHECK or finding.ends_job or finding.name.startswith(("travel", "creasing", teeth.UNRATED))
    )
