"""The verdict, the findings and the figures beside the drawing, in the words of the terminal and the report."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fembelt.case import Case
from fembelt.display import figure, fixed, fixed_number, number, percent, shown_unit
from fembelt.results.findings.finding import Kind
from fembelt.results.summary.modes import NEAR
from fembelt.results.verdict.dynamic_lines import degrees, likely_range, vibration_lines
from fembelt.results.verdict.headlines import headlines
from fembelt.results.verdict.stage_lines import travel
from fembelt.units import in_unit
from fembelt.views.life import life_lines

Figures = Mapping[str, Any]

_PEAK_KEYS = ("peak_von_mises_mpa", "peak_location")
_UNKNOWN = "\u2013"
_VISIBLE = 0.05  # mm
# The heading, the unit, the key and its digits
_COLUMNS = (
    ("Wrap", "deg", "wrap_deg", 3),
    ("Hub load", "N", "hub_load_n", 3),
    ("Speed", "rpm", "speed_rpm", 4),
    ("Torque", "N m", "torque_nm", 3),
)
_GRAVITY = ("failure", "warning", "note")


def verdict(case: Case, summary: Figures, is_solved: bool) -> dict[str, Any]:
    mount = {key: value for key, value in summary.get("mount", {}).items() if not case.run or key not in _PEAK_KEYS}
    groups = headlines({**summary, "mount": mount} if mount else summary, with_parts=False)
    if not is_solved:  # a string has no hysteresis, which is often the greater loss
        groups["Running"] = [line for line in groups.get("Running", ()) if line[0] != "efficiency"]
    for title, stage in ("Mounted", mount), ("Running", summary.get("run", {})):
        groups.get(title, []).extend(_take_up(stage))
    resonances = []
    if "Vibration" in groups:  # they get a card of their own
        resonances = [words for _, words in vibration_lines(summary["modes"] | {"rotational": []})]
        groups["Vibration"] = list(vibration_lines(summary["modes"] | {"resonances": []}))
    words = dict(groups.pop("Checks", ())).get("verdict", "none: this case says checks: false")
    found = sorted(_findings(summary), key=lambda finding: _GRAVITY.index(finding["level"]))
    titles = {"Mounted": "For the fitter"} if case.checks else {}
    fails = summary["status"] != "converged" or any(not check["ok"] for check in summary["checks"])
    return {
        "level": "failure" if fails else "pass" if summary["checks"] else "none",
        "words": f"No verdict{words.removeprefix('none')}"
        if words.startswith("none")
        else words[0].upper() + words[1:],
        "findings": found,
        "passed": [check["message"] for check in summary["checks"] if check["ok"]],
        "headlines": list(_headlines(case, summary, is_solved)),
        "temperature": _temperature(case, summary, is_solved),
        "resonances": {"title": f"Resonance within {percent(NEAR)} of this speed", "lines": resonances},
        "groups": [{"title": titles.get(title, title), "lines": lines} for title, lines in groups.items() if lines],
        "pulleys": _pulley_table(summary),
    }


def scope(case: Case) -> str:
    """What the figures leave out of a run that follows time."""
    if not (case.run and case.drive.follows_time):
        return ""
    speed = figure(in_unit(case.run.speed, "rotational speed", "rpm"), "rpm")
    at = f"the schedule's highest speed, {speed}," if case.run.schedule else speed
    return f"Shown and reported in steady running, at {at} and full load. `fembelt run` follows the saved case in time."


def life(figures: dict[str, Any]) -> dict[str, Any]:
    lines = life_lines(figures)
    hours = lines[0][1].partition(" h")[0].replace("over", ">").replace("under", "<")
    return {"headline": f"{hours} h", "lines": lines, "warnings": figures["warnings"]}


def _findings(summary: Figures) -> Iterator[dict[str, Any]]:
    """A remedy's keys are not spelt out, since its button sets them."""
    for row in (row for row in summary["findings"] if not row["ok"]):
        level = "failure" if row["ends_job"] or row["kind"] == Kind.CHECK else str(row["kind"])
        remedy = (
            row["remedy"].partition(f" ({next(iter(row['changes']))}=")[0] + "." if row["changes"] else row["remedy"]
        )
        yield {"level": level, "message": row["message"], "remedy": remedy, "changes": row["changes"]}


def _headlines(case: Case, summary: Figures, is_solved: bool) -> Iterator[tuple[str, str]]:
    """One that only the 3D solve gives keeps its place in an estimate."""
    mount, run = summary.get("mount", {}), summary.get("run", {})
    if mount:
        yield "Belt length", fixed(mount["belt_length_mm"], "mm", 0)
        yield "Tension at rest", figure(mount["span_tension_n"], "N", 3)
    if summary["status"] == "slipping":
        yield "It carries", f"{math.floor(100 * summary.get('traction', {}).get('max_load_factor', 0))} % of load"
    if summary["status"] != "converged":
        return
    loaded = [pulley for pulley in list(run.get("pulleys", {}).values())[1:] if pulley["power_w"]]
    if case.belt.section.toothed:
        yield from _of_the_teeth(run.get("pulleys", {}).values())
    elif loaded and None not in (losses := [pulley["speed_loss"] for pulley in loaded]):
        yield "Speed loss", f"{100 * max(losses):z.2f} %"
    if loaded and case.checks and not (is_solved and run.get("efficiency") is None):
        yield "Efficiency", f"{100 * run['efficiency']:.1f} %" if is_solved else _UNKNOWN
    if case.belt.section.toothed:  # its peak would be that of the thin sheet which stands for the cords
        roots = [pulley["root_stress_mpa"] for pulley in run.get("pulleys", {}).values() if "root_stress_mpa" in pulley]
        yield from [("Root stress", figure(max(roots), "MPa", 3) if roots else _UNKNOWN)] * bool(run)
        return
    peaks = (run or mount).get("peak_von_mises_mpa")
    yield "Peak stress", figure(max(peaks.values()), "MPa", 3) if peaks else _UNKNOWN
    if run and not is_solved:
        yield "Fatigue life", _UNKNOWN


def _temperature(case: Case, summary: Figures, is_solved: bool) -> tuple[str, str] | None:
    """The likely one, and its range. It keeps its place in an estimate."""
    if found := summary.get("run", {}).get("temperature"):
        return degrees(found["belt_c"]), f"{likely_range(found)}, in air of {degrees(found['ambient_c'])}"
    return (_UNKNOWN, "") if case.run and not is_solved and summary["status"] == "converged" else None


def _of_the_teeth(pulleys: Collection[Figures]) -> Iterator[tuple[str, str]]:
    """The largest on any pulley."""
    for label, key in ("Lag", "lag_deg"), ("Backlash", "backlash_deg"):
        if angles := [abs(pulley[key]) for pulley in pulleys if pulley.get(key) is not None]:
            yield label, f"{number(max(angles), digits=3)}°"
    if forces := [abs(force) for pulley in pulleys for force in pulley.get("tooth_forces_n") or ()]:
        yield "Max tooth force", figure(max(forces), "N", 3)


def _take_up(stage: Figures) -> list[tuple[str, str]]:
    lines = []
    for name, pulley in stage.get("pulleys", {}).items():
        if abs(pulley.get("travel_mm", 0.0)) >= _VISIBLE:
            place = ", ".join(fixed_number(pulley[key], "mm", 1) for key in ("x_mm", "y_mm"))
            lines.append((name, f"{travel(pulley)}, to [{place}] {shown_unit('mm')}"))
    return lines


def _pulley_table(summary: Figures) -> dict[str, Any] | None:
    running = summary.get("run", {}).get("pulleys")
    if not (pulleys := running or summary.get("mount", {}).get("pulleys")):
        return None
    columns = [column for column in _COLUMNS if column[2] in next(iter(pulleys.values()))]
    return {
        "title": f"Pulleys, {'running' if running else 'at rest'}",
        "header": [("", ""), *((words, shown_unit(unit)) for words, unit, _, _ in columns)],
        "rows": [
            [name, *(number(pulley[key], unit, digits) for _, unit, key, digits in columns)]
            for name, pulley in pulleys.items()
        ],
    }
