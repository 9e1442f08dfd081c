"""What befell the belt in a run that follows time."""

from collections.abc import Iterator

from fembelt.display import figure, percent
from fembelt.results.findings.finding import Finding, Remedy, at_most
from fembelt.results.findings.inspection import Inspection

_LOOSE = 0.02  # of the tension at rest: an estimate of the least that keeps a span straight
_BALANCED = 0.01  # of the work


def sliding(drive: Inspection) -> Iterator[Finding]:
    """A belt that grips again has a result, and is worth a warning. The figures are in the schedule's own lines."""
    for name, slide in drive.summary.get("schedule", {}).get("sliding", {}).items():
        gently = "change the speed or the load more gently, as a soft starter does, or fit more belts"
        if slide["to_the_end"]:
            check = at_most(f"grip, {name}", "", slide["duration_s"], 0.0, "s", "the belt is to grip at the end")
            message = f"The belt still slides on {name} when the run ends."
            yield check.saying(message).grave().offering(Remedy(f"run it for longer, to see if it grips; or {gently}"))
        else:
            message = f"The belt slides on {name} before it grips again, so it may squeal, and it wears."
            yield Finding(f"sliding, {name}", message, value=slide["duration_s"], unit="s").offering(Remedy(gently))


def slackening(drive: Inspection) -> Iterator[Finding]:
    if not (at := drive.summary.get("schedule", {}).get("slackest")):
        return
    spare, least = at["tension_n"] - at["centrifugal_tension_n"], _LOOSE * drive.tension_at_rest
    if spare < least:
        message = (
            f"The span from {at['from']} to {at['to']} goes slack at {at['time_s']:.4g} s, so it may whip, or leave "
            "its pulley. That motion is not simulated."
        )
        finding = Finding("slack span", message, value=spare, limit=least, unit="N", is_minimum=True)
        yield finding.offering(Remedy("change the speed or the load more gently, or put a tensioner in that span"))


def energy_balance(drive: Inspection) -> Iterator[Finding]:
    energy = drive.summary.get("schedule", {}).get("energy")
    if energy and abs(energy["imbalance"]) > _BALANCED:
        share, amount = percent(abs(energy["imbalance"]), 2), figure(abs(energy["imbalance_j"]), "J", 2)
        message = f"The balance of work is out by {amount}, or {share}: the work is less than this mesh resolves."
        yield Finding("balance of work", message)
