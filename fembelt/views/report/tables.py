"""The report's tables, as labels and values with their units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fembelt.case import Case
from fembelt.case.files.writing import as_typed
from fembelt.case.overview import schedule_rows
from fembelt.case.pulleys.pulley import GROOVE_KEYS
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.display import figure, fixed, number, shown_unit, shown_value
from fembelt.results.names import cord_sheet, pulley_phrase
from fembelt.results.verdict.headlines import Lines, is_benchmark
from fembelt.results.verdict.stage_lines import power_lines
from fembelt.results.verdict.toothed_lines import has_teeth
from fembelt.views.understood import schedule_lines

_KINDS = ("name", "model", "method")
_OF_THE_BELT = ("marking", "teeth", "cord", "count", "ribs", "axial_stiffness")
_OF_THE_RUN = (
    "method",
    "speed",
    "load_torque",
    "power",
    "service_factor",
    "angle",
    "duration",
    "hold",
    "ambient",
    "cooling",
)
_AS_SHOWN = {"W/m^2/K": "W/(m^2 K)"}
_STAGES = {"mount": "mounted", "run": "running"}


def inputs(case: Case) -> Lines:
    typed = as_typed(case)
    belt = typed["belt"]
    section, length = _listed(belt["section"]), "found by the run"
    if profile := case.belt.section.toothed:
        sizes = {"pitch": profile.pitch, "width": case.belt.section.top_width, "height": profile.height}
        section = ", ".join([profile.name, *(f"{key} {figure(size, 'mm', 5)}" for key, size in sizes.items())])
        length = "cut to fit and clamped"
    lines = [("section", section), ("length", _rounded(belt.get("length", length)))]
    lines += [
        (key.replace("_", " "), _rounded(belt[key]) if key != "marking" else belt[key])
        for key in _OF_THE_BELT
        if belt.get(key, 1) != 1
    ]
    for place, layer in enumerate(belt["layers"], 1):
        sheet = ", a sheet with the cords' axial stiffness" * (layer["material"] == cord_sheet(case))
        lines.append((f"layer {place}", f"{_rounded(layer['thickness'])} of {layer['material']}{sheet}"))
    lines += [(f"material {name}", _listed(constants)) for name, constants in typed["materials"].items()]
    for name, pulley in typed["pulleys"].items():
        keys = [key for key in pulley if key not in GROOVE_KEYS or case.pulleys[name].is_grooved(case.belt.section)]
        lines.append((pulley_phrase(case, name), _listed(pulley, keys)))
    lines.append(("friction", f"{case.contact.friction:g}"))
    target = _listed(typed["mount"], (*MOUNT_TARGETS, "span"))
    lines.append(
        ("mounted", ", ".join(filter(None, [target and f"to {target}", "turned by hand" * case.mount.seated])))
    )
    if run := typed.get("run"):
        lines += [("run", _listed(run, _OF_THE_RUN)), *schedule_lines(schedule_rows(case))]
    return lines


def power(summary: Mapping[str, Any]) -> Lines:
    return list(power_lines(summary["run"], not is_benchmark(summary)))


def effort(summary: Mapping[str, Any]) -> Lines:
    mesh = summary["mesh"]
    bricks = (
        f"{mesh['elements']} bricks of order {mesh['order']} in the part that is solved, {mesh['along']} round the belt"
    )
    if any(has_teeth(summary.get(stage, {})) for stage in _STAGES):
        bricks = f"{mesh['section_cells']} bricks in each of {mesh['along']} pitches, as a slice in plane strain"
    lines = [("mesh", f"{bricks}; {mesh['unknowns']} unknowns")]
    for label, stage in _stages(summary):
        work = f"{stage['newton_iterations']} Newton iterations, {stage['cutbacks']} cutbacks"
        lines.append(
            (label, f"{work}; the belt enters a pulley by {fixed(stage['max_penetration_mm'], 'mm', 4)} at most")
        )
    return [*lines, ("time", f"{summary['seconds']:.1f} s")]


def _stages(summary: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    return ((label, summary[key]) for key, label in _STAGES.items() if "arcs" in summary.get(key, {}))


def _listed(entries: Mapping[str, Any], keys: Sequence[str] = ()) -> str:
    """What a thing is, and then its figures."""
    shown = [key for key in keys or entries if key in entries]
    figures = (
        f"{key.replace('_', ' ')} {_rounded(entries[key], _bare_unit(entries, key))}"
        for key in shown
        if key not in _KINDS
    )
    return ", ".join([*(entries[key] for key in shown if key in _KINDS), *figures])


def _bare_unit(entries: Mapping[str, Any], key: str) -> str:
    """Of the numbers in a list."""
    return "deg" if key == "stops" and "pivot" in entries else "mm" * (key in ("at", "pivot", "stops"))


def _rounded(typed: object, bare_unit: str = "") -> str:
    """A value as a written case has it, in the units that are shown."""
    if isinstance(typed, Mapping):
        return f"({_listed(typed)})"
    if isinstance(typed, list):
        parts = (number(part, bare_unit, 5) if bare_unit else str(part) for part in typed)
        return f"[{', '.join(parts)}] {shown_unit(bare_unit)}".strip()
    if quantity := re.fullmatch(r"(-?[\d.]+(?:e[-+]\d+)?) (\S+)", str(typed)):
        value, unit = float(quantity[1]), _AS_SHOWN.get(quantity[2], quantity[2].replace("*", " "))
        return figure(value, unit, 5) if abs(value) > 1e-3 else f"{shown_value(value, unit):.5g} {shown_unit(unit)}"
    return f"{typed:.5g}" if isinstance(typed, float) else str(typed)
