"""A summary as titled lists of labels and sentences, for the terminal, notebooks and the report."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from fembelt.case.references import unit_of
from fembelt.display import figure, percent, shown_in
from fembelt.results.findings.finding import amounts
from fembelt.results.verdict.dynamic_lines import schedule_lines, vibration_lines
from fembelt.results.verdict.stage_lines import (
    Line,
    ending_lines,
    limit_lines,
    mounted_lines,
    peak_lines,
    running_lines,
)
from fembelt.results.verdict.toothed_lines import lag_limit_lines

Lines = list[Line]

_TINY = 1e-4  # a reference's figure below this keeps its exponent
_ESTIMATED = "Estimated, not solved: {} as an elastic string"


def headlines(summary: Mapping[str, Any], with_parts: bool = True) -> dict[str, Lines]:
    """Label and value, under the title of each stage that the summary holds. Parts are pulleys and spans."""
    is_drive, estimate = not is_benchmark(summary), summary.get("estimate", {})
    found = {"Checks": list(_verdict(summary))}
    runs = "power_in_w" in summary.get("run", {})
    if "mount" in summary or "mount" in estimate:
        title = "Mounted" if "mount" in summary else _ESTIMATED.format("mounted")
        found[title] = list(
            mounted_lines(summary.get("mount") or estimate["mount"], with_parts, is_drive, is_to_fit(summary), not runs)
        )
    if "schedule" in summary:
        found["Over time"] = list(schedule_lines(summary["schedule"], summary["mount"]["belts"]))
        found["Over time"] += peak_lines(summary.get("run", {}))
    if runs and "schedule" in summary:
        found["At the end"] = list(ending_lines(summary["run"], with_parts, is_drive))
    elif runs:
        found["Running"] = list(running_lines(summary["run"], with_parts, is_drive))
    elif "power_in_w" in estimate.get("run", {}):
        found[_ESTIMATED.format("running")] = list(running_lines(estimate["run"], True, False))
    elif "traction" in estimate:
        found[_ESTIMATED.format("slip limit")] = list(limit_lines(estimate["traction"], False))
    if is_drive and "modes" in summary:
        found["Vibration"] = list(vibration_lines(summary["modes"]))
    if "ended_by" in summary.get("traction", {}):
        found["Torque against lag"] = list(lag_limit_lines(summary["traction"]))
    elif "traction" in summary:
        found["Slip limit"] = list(limit_lines(summary["traction"], summary["status"] == "slipping"))
    with shown_in("metric"):  # as the keys that they name
        found["References"] = list(_references(summary.get("references", ())))
    return {title: lines for title, lines in found.items() if lines}


def is_benchmark(summary: Mapping[str, Any]) -> bool:
    """Whether its case says `checks: false`. Any other has at least the check of its stretch or its teeth."""
    return summary.get("checks") == []


def is_to_fit(summary: Mapping[str, Any]) -> bool:
    """Whether a fitter may be told to set a new belt by its tension."""
    failed = (check["name"] for check in summary.get("checks", ()) if not check["ok"])
    return summary.get("status") == "converged" and not any(name.startswith(("tension", "stretch")) for name in failed)


def other_warnings(summary: Mapping[str, Any]) -> list[str]:
    """Those that the verdict does not spell out, and without the remedies that it gives."""
    spelt_out = tuple(check["message"] for check in summary.get("checks", ()) if "message" in check)
    others = [warning for warning in summary["warnings"] if not warning.startswith(spelt_out)]
    for remedy in filter(None, (check.get("remedy") for check in summary.get("checks", ()))):
        others = [warning.removesuffix(f" {remedy}") for warning in others]
    return others


def headlines_html(summary: Mapping[str, Any]) -> str:
    left = ' style="text-align: left"'
    rows = [f"<caption{left}>{escape(summary['name'])}: {escape(summary['status'])}</caption>"]
    for title, lines in headlines(summary).items():
        rows.append(f'<tr><th colspan="2"{left}>{title}</th></tr>')
        rows += [f"<tr><td{left}>{escape(label)}</td><td{left}>{escape(value)}</td></tr>" for label, value in lines]
    notes = [f"Error: {summary['error']}"] if "error" in summary else []
    notes += [f"Warning: {warning}" for warning in other_warnings(summary)]
    return f"<table>{''.join(rows)}</table>{''.join(f'<p>{escape(note)}</p>' for note in notes)}"


def _verdict(summary: Mapping[str, Any]) -> Iterator[Line]:
    """The finding that ended a job is its error, and is told as that."""
    checks, status = summary.get("checks", ()), summary.get("status", "converged")
    if not checks:
        return
    failed = [check for check in checks if not check["ok"]]
    count = f"fails {len(failed)} of {len(checks)} checks"
    if status == "converged":
        yield "verdict", count if failed else f"passes all {len(checks)} checks that apply"
    elif status == "slipping":
        yield "verdict", "the belt slips" + f", and the drive {count}" * bool(failed)
    else:
        yield "verdict", "none, as the drive is not solved" + f"; even so it {count}" * bool(failed)
    advised = set()
    for check in (check for check in failed if not check.get("ends_job")):
        value, limit = amounts(check["value"], check["limit"], check["unit"])
        yield check["name"], check.get("message") or f"{value}, against a limit of {limit} ({check['source']})"
        if remedy := check.get("remedy"):
            yield "  what to do", "The same as above." if remedy in advised else remedy
            advised.add(remedy)
    is_rated = all(row["name"] != "no rating" for row in summary.get("findings", ()))  # on all its pulleys
    for check in checks:
        if check["ok"] and check["name"] == "load against the rating" and status == "converged" and is_rated:
            share = percent(check["value"] / check["limit"], 2)
            rated = "pull of " * (check["unit"] == "N") + figure(check["limit"], check["unit"], 3)
            yield check["name"], f"{share} of the {rated} that the belts are rated for"


def _references(references: Sequence[Mapping[str, Any]]) -> Iterator[Line]:
    for row in references:
        unit = unit_of(row["figure"])
        expected = f"{row['value']:.10g} {unit}".strip()
        if row["found"] is None:
            yield row["figure"], f"not found, so it fails: see the warning. Expected {expected}"
        else:
            found = figure(row["found"], unit, 5) if abs(row["found"]) >= _TINY else f"{row['found']:.3g} {unit}"
            off = "" if row["deviation"] is None else f"{100 * row['deviation']:+z.2f} %, "
            verdict = f"{'within' if row['ok'] else 'OUTSIDE'} the tolerance of {100 * row['tolerance']:g} %"
            yield row["figure"], f"{found.strip()} beside {expected}: {off}{verdict}"
        if row["source"]:
            yield "", row["source"]
