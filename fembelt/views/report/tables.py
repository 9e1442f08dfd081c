"""The report's tables, as labels and values with their units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fembelt.case import Case
from fembelt.case.files.writing import as_typed
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.results.names import pulley_phrase
from fembelt.results.verdict.headlines import Lines, figure, is_benchmark

_KINDS = ("name", "model", "method")
_OF_THE_BELT = ("marking", "count", "ribs", "axial_stiffness")
_GROOVE = ("groove_angle", "groove_depth", "rim_height")
_STAGES = {"mount": "mounted", "run": "running"}


def inputs(case: Case) -> Lines:
    typed = as_typed(case)
    belt = typed["belt"]
    lines = [("section", _listed(belt["section"])), ("length", belt.get("length", "found by the run"))]
    lines += [(key.replace("_", " "), str(belt[key])) for key in _OF_THE_BELT if belt.get(key, 1) != 1]
    for number, layer in enumerate(belt["layers"], 1):
        lines.append((f"layer {number}", f"{_rounded(layer['thickness'])} of {layer['material']}"))
    lines += [(f"material {name}", _listed(constants)) for name, constants in typed["materials"].items()]
    for name, pulley in typed["pulleys"].items():
        keys = [key for key in pulley if key not in _GROOVE or case.pulleys[name].is_grooved(case.belt.section)]
        lines.append((pulley_phrase(case, name), _listed(pulley, keys)))
    lines.append(("friction", f"{case.contact.friction:g}"))
    target = _listed(typed["mount"], (*MOUNT_TARGETS, "span"))
    lines.append(("mounted", ", ".join(filter(None, [target and f"to {target}", "seated" * case.mount.seated]))))
    if run := typed.get("run"):
        lines.append(("run", _listed(run, ("method", "speed", "load_torque", "power", "angle", "duration", "hold"))))
    return lines


def power(summary: Mapping[str, Any]) -> Lines:
    run = summary["run"]
    lost = figure(run["friction_loss_w"] + run["hysteresis_loss_w"], "W", 3)
    if not run["power_out_w"]:
        return [("power to turn it, without load", lost)]
    both = f"{figure(run['power_in_w'])} and {figure(run['power_out_w'], 'W')}"
    efficiency = [] if is_benchmark(summary) else [("efficiency", f"{100 * run['efficiency']:.1f} %")]
    return [("power in and out", both), ("lost", lost), *efficiency]


def effort(summary: Mapping[str, Any]) -> Lines:
    mesh = summary["mesh"]
    bricks = (
        f"{mesh['elements']} bricks of order {mesh['order']} in the part that is solved, {mesh['along']} round the belt"
    )
    lines = [("mesh", f"{bricks}; {mesh['unknowns']} unknowns")]
    for label, stage in _stages(summary):
        work = f"{stage['newton_iterations']} Newton iterations, {stage['cutbacks']} cutbacks"
        lines.append((label, f"{work}; the belt enters a pulley by {stage['max_penetration_mm']:.4f} mm at most"))
    return [*lines, ("time", f"{summary['seconds']:.1f} s")]


def _stages(summary: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    return ((label, summary[key]) for key, label in _STAGES.items() if "arcs" in summary.get(key, {}))


def _listed(entries: Mapping[str, Any], keys: Sequence[str] = ()) -> str:
    """What a thing is, and then its figures."""
    shown = [key for key in keys or entries if key in entries]
    figures = (f"{key.replace('_', ' ')} {_rounded(entries[key])}" for key in shown if key not in _KINDS)
    return ", ".join([*(entries[key] for key in shown if key in _KINDS), *figures])


def _rounded(typed: object) -> str:
    if isinstance(typed, Mapping):
        return f"({_listed(typed)})"
    if isinstance(typed, list):
        return f"[{', '.join(map(_rounded, typed))}]"
    return re.sub(r"^-?\d+\.\d{3,}(?= |$)", lambda number: f"{float(number[0]):.5g}", str(typed))
