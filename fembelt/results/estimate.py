"""`fembelt.estimate`."""

from os import PathLike
from typing import Any

from fembelt.case import Case, load_case
from fembelt.display import shown_in
from fembelt.results.findings.account import account, noted
from fembelt.results.summary.string import string_summary


def estimate(case: Case | str | PathLike[str]) -> dict[str, Any]:
    """The drive with its belt as an elastic string, in milliseconds: a summary, as far as a string has its keys.

    The string neither sinks into its grooves nor resists bending, and it runs steadily. A drive that slips or lifts off
    has the `status` "slipping", and one whose tensioner finds no rest has "failed"; both come with `error`. A toothed
    belt never slips: a slack span that loses all its tension fails a check.
    """
    case = case if isinstance(case, Case) else load_case(case)
    with shown_in("metric"):
        return estimated(case)


def estimated(case: Case, with_remedies: bool = True) -> dict[str, Any]:
    """With its sentences in the units that are in force. Trying the remedies takes most of the time."""
    summary = {"name": case.name} | string_summary(case)
    summary |= account(case, summary, with_remedies)
    if summary["status"] == "failed":
        summary |= noted(summary, [summary["error"]], "solution", ends_job=True)
    return summary
