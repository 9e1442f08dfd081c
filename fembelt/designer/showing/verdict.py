"""The verdict, the findings and the figures beside the drawing, in the words of the terminal and the report."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.case import Case
from fembelt.display import figure, fixed, fixed_number, heading, number
from fembelt.results.findings.finding import Kind
from fembelt.results.verdict.headlines import headlines
from fembelt.views.life import life_lines

Figures = Mapping[str, Any]

_TITLES = {"Mounted": "For the fitter"}
_PEAK_KEYS = ("peak_von_mises_mpa", "peak_location")
_GRAVITY = ("failure", "warning", "note")


def verdict(case: Case, summary: Figures, is_solved: bool) -> dict[str, Any]:
    is_running = "power_in_w" in summary.get("run", {})
    mount = {key: value for key, value in summary.get("mount", {}).items() if not is_running or key not in _PEAK_KEYS}
    groups = headlines({**summary, "mount": mount} if mount else summary, with_parts=False)
    if not is_solved:  # a string has no hysteresis, which is often the greater loss
        groups["Running"] = [line for line in groups.get("Running", ()) if line[0] != "efficiency"]
    words = dict(groups.pop("Checks", ())).get("verdict", "none: this case says checks: false")
    found = sorted(_findings(summary), key=lambda finding: _GRAVITY.index(finding["level"]))
    fails = summary["status"] != "converged" or any(not check["ok"] for check in summary["checks"])
    return {
        "level": "failure" if fails else "pass" if summary["checks"] else "none",
        "words": f"No verdict{words.removeprefix('none')}"
        if words.startswith("none")
        else words[0].upper() + words[1:],
        "findings": found,
        "passed": [check["message"] for check in summary["checks"] if check["ok"]],
        "headlines": list(_headlines(case, summary, is_solved)),
        "groups": [{"title": _TITLES.get(title, title), "lines": lines} for title, lines in groups.items() if lines],
        "pulleys": _pulley_table(summary),
    }


def life(figures: dict[str, Any]) -> dict[str, Any]:
    lines = life_lines(figures)
    return {"headline": lines[0][1].partition(" h")[0] + " h", "lines": lines, "warnings": figures["warnings"]}


def _findings(summary: Figures) -> Iterator[dict[str, Any]]:
    """A remedy's keys are not spelt out, since its button sets them."""
    for row in (row for row in summary["findings"] if not row["ok"]):
        level = "failure" if row["ends_job"] or row["kind"] == Kind.CHECK else str(row["kind"])
        remedy = (
            row["remedy"].partition(f" ({next(iter(row['changes']))}=")[0] + "." if row["changes"] else row["remedy"]
        )
        yield {"level": level, "message": row["message"], "remedy": remedy, "changes": row["changes"]}


def _headlines(case: Case, summary: Figures, is_solved: bool) -> Iterator[tuple[str, str]]:
    mount, run = summary.get("mount", {}), summary.get("run", {})
    if mount:
        yield "Belt length", fixed(mount["belt_length_mm"], "mm", 0)
        yield "Tension at rest", figure(mount["span_tension_n"], "N", 3)
    if summary["status"] == "slipping":
        yield "Load it can carry", f"{100 * summary.get('traction', {}).get('max_load_factor', 0):.0f} %"
    losses = [pulley["speed_loss"] for pulley in list(run.get("pulleys", {}).values())[1:] if pulley["power_w"]]
    if losses and None not in losses:
        yield "Speed loss", f"{100 * max(losses):z.2f} %"
    if losses and is_solved and case.checks:
        yield "Efficiency", f"{100 * run['efficiency']:.1f} %"
    if peaks := (run if case.run else mount).get("peak_von_mises_mpa"):
        yield "Peak stress", figure(max(peaks.values()), "MPa", 3)


def _pulley_table(summary: Figures) -> dict[str, Any] | None:
    running = summary.get("run", {}).get("pulleys")
    if not (pulleys := running or summary.get("mount", {}).get("pulleys")):
        return None
    header = ["Pulley", "Wrap, deg", heading("Hub load", "N")]
    rows = [
        [name, fixed_number(one["wrap_deg"], "", 1), number(one["hub_load_n"], "N")] for name, one in pulleys.items()
    ]
    if running:
        header += ["Speed, rpm", heading("Torque", "N m")]
        for row, one in zip(rows, pulleys.values(), strict=True):
            row += [number(one["speed_rpm"], "rpm"), number(one["torque_nm"], "N m", 3)]
    return {"title": f"Pulleys, {'running' if running else 'at rest'}", "header": header, "rows": rows}
