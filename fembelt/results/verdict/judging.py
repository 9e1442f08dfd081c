"""The summary's `checks` and `references`. A case's keys for them change no figure, so they can be applied later."""

import json
from collections.abc import Mapping
from typing import Any

from fembelt.case import Case, case_to_yaml
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.results.verdict.checks import drive_checks
from fembelt.results.verdict.references import compared
from fembelt.support.files import write_text


def judged(case: Case, summary: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that a finished summary gains or changes."""
    references = compared(case, summary)
    outdated = [row.get("warning") for row in summary.get("references", ())]
    warnings = [warning for warning in summary["warnings"] if warning not in outdated]
    warnings += dict.fromkeys(row["warning"] for row in references if "warning" in row)
    return {"checks": drive_checks(case, summary), "references": references, "warnings": warnings}


def judge_anew(results: Results, case: Case) -> None:
    """Bring a finished folder in line with a case that differs from its own in `checks` or `references` alone."""
    if not (results.folder / filenames.CASE).exists():
        return
    if (results.case.checks, results.case.units, results.case.references) != (case.checks, case.units, case.references):
        summary = results.summary | judged(case, results.summary)
        write_text(results.folder / filenames.SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
        write_text(results.folder / filenames.CASE, case_to_yaml(case))


def failures(summary: Mapping[str, Any]) -> list[str]:
    """The names of the checks and the references that fail."""
    checks = [check["name"] for check in summary.get("checks", ()) if not check["ok"]]
    return checks + [row["figure"] for row in summary.get("references", ()) if not row["ok"]]
