"""A flat belt on five pulleys against an elastic string, and a thick one against its bending loss's closed form."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fembelt.case import Case, load_case, parse_case
from fembelt.case.shipped import example_path
from fembelt.results.estimate import estimate
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence
from fembelt.units import in_unit

TENSIONERS: dict[str, dict[str, Any] | None] = {
    "fixed": None,
    "a dead weight": {"direction": "90 deg", "force": "250 N"},
    "a spring": {"direction": "80 deg", "force": "300 N", "stiffness": "8 N/mm"},
    "an arm": {"pivot": [310, 0], "torque": "24 N*m", "stiffness": "0.6 N*m/deg"},
}
_POINTS = 4096  # round the belt: enough harmonics for the sum of the bending loss to be stable


def five_pulleys(tensioner: str) -> Case:
    return load_case(example_path("five-pulleys"), {"pulleys.idler.tensioner": TENSIONERS[tensioner]})


def layout_checks(progress: Progress | None = None) -> Iterator[Check]:
    """Of the five spans and the five pulleys, the one that departs most."""
    group = CheckGroup("Five pulleys (an elastic string)", Evidence.CLOSED_FORM)
    for name in TENSIONERS:
        case = five_pulleys(name)
        run, string = solve(case, progress=progress).summary["run"], estimate(case)["run"]
        for what, key, tolerance, unit in (
            ("tension leaving", "tension_n", 0.02, "N"),
            ("speed of", "speed_rad_s", 0.001, "rad/s"),
        ):
            rows = zip(case.pulleys.names, _each(run, key), _each(string, key), strict=True)
            pulley, ours, theirs = max(rows, key=lambda row: abs(row[1] / row[2] - 1))
            yield group.check(f"{name}: {what} the {pulley}, the furthest off", ours, theirs, tolerance, unit)
        if TENSIONERS[name]:
            ours, theirs = (stage["pulleys"]["idler"]["travel_mm"] for stage in (run, string))
            yield group.check(f"{name}: its travel", ours, theirs, None, "mm")


def _each(stage: dict[str, Any], key: str) -> list[float]:
    """Of each pulley, or of the span that leaves it."""
    return [(pulley | span)[key] for pulley, span in zip(stage["pulleys"].values(), stage["spans"], strict=True)]


def bent_belt(changes: dict[str, Any] | None = None) -> Case:
    rubber = {"model": "linear", "young": 40, "poisson": 0.3, "density": "1200 kg/m^3", "loss_factor": 0.1}
    section = {"top_width": 20, "height": 5, "angle": 0, "datum_depth": 2.5}
    given = {
        "belt": {"section": section, "length": 1200, "layers": [{"material": "rubber", "thickness": 5}]},
        "materials": {"rubber": rubber},
        "pulleys": {"driver": {"diameter": 100}, "driven": {"diameter": 160}},
        "contact": {"friction": 0.5},
        "mount": {"span_tension": 35, "seated": True},
        "run": {"speed": "300 rpm"},
    }
    return parse_case(given, changes)


def loss_checks(progress: Progress | None = None) -> Iterator[Check]:
    case, group = bent_belt(), CheckGroup("Hysteresis (closed form)", Evidence.CLOSED_FORM)
    loss = solve(case, progress=progress).summary["run"]["hysteresis_loss_w"]
    yield group.check("loss by bending a flat belt", loss, bending_loss(case), 0.1, "W")


def bending_loss(case: Case) -> float:
    """In W, of a flat belt of one material: v sum(pi n tan(delta) EI k_n^2).

    k_n are the amplitudes of the curvature's harmonics round the belt. The curvature is 1/R on a wrap, and falls off as
    exp(-s / sqrt(EI / T)) into the spans.
    """
    (material,), section, path = case.materials.values(), case.belt.section, case.fit.layout.path
    bending = material.axial_modulus * section.top_width * section.height**3 / 12
    place, start, curvature = np.arange(_POINTS) * path.length / _POINTS, 0.0, np.zeros(_POINTS)
    for circle, wrap, span in zip(path.pulleys, path.wraps, path.spans, strict=True):
        arc = circle.radius * wrap
        beyond = np.abs((place - start - arc / 2 + path.length / 2) % path.length - path.length / 2) - arc / 2
        curvature += np.exp(-np.maximum(beyond, 0) / math.sqrt(bending / case.fit.span_tension)) / circle.radius
        start += arc + span.length
    amplitudes = 2 * np.abs(np.fft.rfft(curvature)) / _POINTS
    drag = math.pi * material.loss_factor * bending * float(np.arange(len(amplitudes)) @ amplitudes**2)
    return in_unit(drag * case.drive.belt_speed, "power", "W")
