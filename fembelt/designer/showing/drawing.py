"""The drive to scale, in mm, with its labels."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fembelt.designer.editing.tension import from_the_driver
from fembelt.designer.sketch import Sketch
from fembelt.display import figure, fixed, shown_unit, shown_value
from fembelt.geometry import Layout, faults
from fembelt.geometry.faults import misses
from fembelt.geometry.path import Point
from fembelt.results.summary.modes import HARMONICS, near_the_running_speed, span_mode

Figures = Mapping[str, Any]

_POINTS_A_PITCH = 12


def drawing(sketch: Sketch, summary: Figures) -> dict[str, Any] | None:
    """As the drive runs, if the summary has that; or else at rest. An impossible layout has no summary."""
    if sketch.layout is None:
        return None
    stage, layout = shown_stage(summary), placed(sketch, summary)
    found = sketch.faults or (faults(layout) if sketch.error else [])
    pulleys_at_fault = {index for fault in found for index in fault.pulleys}
    spans_at_fault = {index for fault in found for index in fault.spans}
    if sketch.error and not found:  # it is the belt that does not fit
        spans_at_fault = set(range(len(layout.pulleys)))
    slipping = summary.get("traction", {}).get("slipping_pulley") if summary.get("status") == "slipping" else None
    # The belt is drawn past a pulley that it misses, and not in a loop round it.
    met = [index for index in range(len(layout.pulleys)) if not (index in pulleys_at_fault and misses(layout, index))]
    met = met if len(met) > 1 else list(range(len(layout.pulleys)))
    path, figures = (
        replace(layout, pulleys=tuple(layout.pulleys[index] for index in met)).path,
        stage.get("pulleys", {}),
    )
    when = " at rest" if sketch.case and sketch.case.run and stage is not summary.get("run") else ""
    tensions = [figure(span["tension_n"], "N", 3) + when for span in stage.get("spans", ())]
    harmonics = _resonant_harmonics(summary["modes"]) if "modes" in summary and summary["checks"] else {}
    return {
        "unit": {"name": shown_unit("mm"), "size": 1 / shown_value(1.0, "mm")},
        "back": layout.to_back,
        "inside": layout.to_inside,
        "clockwise": layout.clockwise,
        "pulleys": [
            {
                "name": pulley.name,
                "centre": pulley.centre,
                "radius": pulley.radius,
                "rim": pulley.rim,
                "outline": _outline(sketch, index, figures.get(pulley.name, {})),
                "on_back": pulley.on_back,
                "pull": math.atan2(*layout.path.pull(index)[::-1]),
                "lines": _lines(sketch, index, figures.get(pulley.name, {}), pulley.name == slipping),
                "at_fault": index in pulleys_at_fault or pulley.name == slipping,
            }
            for index, pulley in enumerate(layout.pulleys)
        ],
        "spans": [
            {
                "from": met[index],
                "to": met[(index + 1) % len(met)],
                "start": span.start,
                "end": span.end,
                "wrap": path.wraps[(index + 1) % len(met)],
                "label": tensions[index] + " · near resonance" * (index in harmonics) if tensions else "",
                "harmonic": harmonics.get(index),
                "at_fault": met[index] in spans_at_fault,
            }
            for index, span in enumerate(path.spans)
            if not any(len(fault.pulleys) == 2 for fault in found)  # pulleys that overlap have no path round them
        ],
        "mover": _mover(sketch),
    }


def placed(sketch: Sketch, summary: Figures) -> Layout:
    """The short form has no places of its own, and is drawn with its driver at the origin."""
    assert sketch.layout
    layout = sketch.layout
    for index, pulley in enumerate(shown_stage(summary).get("pulleys", {}).values()):
        layout = layout.moved(index, (pulley["x_mm"], pulley["y_mm"]))
    return layout if sketch.is_placed else from_the_driver(layout)


def shown_stage(summary: Figures) -> Figures:
    stages = summary.get("run"), summary.get("mount"), summary.get("estimate", {}).get("mount")
    return next((stage for stage in stages if stage and "pulleys" in stage), {})


def _resonant_harmonics(modes: Figures) -> dict[int, int]:
    """By span, its lowest mode that is met near the running speed."""
    near = {found["mode"] for found in near_the_running_speed(modes)}
    return {
        index: harmonic
        for index, span in enumerate(modes["spans"])
        for harmonic in range(HARMONICS, 0, -1)
        if span_mode(span, harmonic) in near
    }


def _outline(sketch: Sketch, index: int, figures: Figures) -> list[Point] | None:
    """Of a toothed pulley, about its centre."""
    case = sketch.case
    if not (case and (profile := case.belt.section.toothed) and (teeth := list(case.pulleys)[index][1].teeth)):
        return None
    turn = cmath.rect(1, math.radians(figures.get("phase_deg") or 0.0))
    points = (turn * complex(*point) for point in profile.groove(teeth).outline(_POINTS_A_PITCH))
    return [(round(point.real, 2), round(point.imag, 2)) for point in points]


def _lines(sketch: Sketch, index: int, figures: Figures, slips: bool) -> list[str]:
    lines = []
    if sketch.case:
        wrap = f" · wrap {fixed(figures['wrap_deg'], '', 0)}°" if figures else ""
        pulley = list(sketch.case.pulleys)[index][1]
        size = f"Ø {figure(pulley.diameter, 'mm')}"
        if pulley.is_adjustable and figures:
            size = f"runs on Ø {figure(figures['running_diameter_mm'], 'mm')}"
        lines.append(f"{pulley.teeth} teeth · " * bool(pulley.teeth) + size + wrap)
    if "speed_rpm" in figures:
        watts = figures["power_w"]
        power = figure(watts, "W", 3) if abs(watts) < 1e3 else figure(watts / 1e3, "kW", 3)
        lines.append(figure(figures["speed_rpm"], "rpm") + f" · {power}" * bool(watts))
    return lines + ["the belt slips here"] * slips


def _mover(sketch: Sketch) -> dict[str, Any] | None:
    if not (sketch.case and sketch.case.pulleys.have_take_up and (mover := sketch.case.fit.mover)):
        return None
    guide = mover.guide
    return {
        "pulley": mover.pulley,
        "is_pushed": bool(mover.force),
        "start": guide.start,
        "heading": guide.heading,
        "pivot": guide.pivot,
    }
