"""The summary's findings and references. A case's keys for them change no figure, so they can be applied later."""

import json
from collections.abc import Mapping
from typing import Any

from fembelt.case import Case, case_to_yaml
from fembelt.display import shown_in, system_in_force
from fembelt.results.findings.account import account, noted
from fembelt.results.findings.finding import Kind
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.results.verdict.references import compared
from fembelt.support.files import remove, write_text

_REFERENCE = "reference"  # the name of a note about one


def judged(case: Case, summary: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that a finished summary gains or changes. Its sentences are metric, like its figures."""
    with shown_in("metric"):
        return _judged(case, summary)


def as_shown(results: Results, case: Case | None = None) -> dict[str, Any]:
    """The summary, with its sentences in the units that are in force. Those of an earlier release stay as they are.

    Remedies name the keys of `case`, as it was typed, and else those of the folder's own.
    """
    summary = results.summary
    is_stored = system_in_force() == "metric" or "findings" not in summary or results.status == "interrupted"
    return summary if is_stored else summary | _judged(case or results.case, summary)


def judge_anew(results: Results, case: Case) -> None:
    """Bring a finished folder in line with a case that differs from its own in how it is judged and shown alone."""
    if not (results.folder / filenames.CASE).exists():
        return
    if any(getattr(results.case, key) != getattr(case, key) for key in ("checks", "units", "references")):
        summary = results.summary | judged(case, results.summary)
        write_text(results.folder / filenames.SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
        write_text(results.folder / filenames.CASE, case_to_yaml(case))
        remove(results.folder / filenames.SENSITIVITY)  # its verdict was by the old keys


def failures(summary: Mapping[str, Any]) -> list[str]:
    """The names of the checks and the references that fail."""
    checks = [check["name"] for check in summary.get("checks", ()) if not check["ok"]]
    return checks + [row["figure"] for row in summary.get("references", ()) if not row["ok"]]


def _judged(case: Case, summary: Mapping[str, Any]) -> dict[str, Any]:
    references = compared(case, summary)
    if "findings" in summary:
        notes = [row for row in summary["findings"] if row["kind"] == Kind.NOTE and row["name"] != _REFERENCE]
        keys = account(case, {**summary, "findings": notes})
    else:  # an earlier release did not keep what its warnings follow from
        outdated = [row.get("warning") for row in summary.get("references", ())]
        warnings = [warning for warning in summary["warnings"] if warning not in outdated]
        keys = {"checks": account(case, summary)["checks"], "warnings": warnings}
    missing = dict.fromkeys(row["warning"] for row in references if "warning" in row)
    gained = noted(keys, missing, _REFERENCE)
    return keys | {key: gained[key] for key in gained if key in keys} | {"references": references}
