"""Natural frequencies, and the driver's speeds at which something that recurs meets one of them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.modes import Mode
from fembelt.analyses.state import span_tensions, turns
from fembelt.case import Case
from fembelt.mechanics.terms import DRIVER
from fembelt.support.arrays import Floats
from fembelt.units import in_unit

Figures = dict[str, Any]

HARMONICS = 3  # of each span
REACH = 2.0  # times the running speed, up to which resonances are sought
NEAR = 0.1  # of the running speed: an estimate of how closely tension, and so a frequency, is known in service
_SAMPLES = 400


def modes_figures(case: Case, state: Balance, rotational: Sequence[Mode], speed: float) -> Figures:
    """About that state, with the driver at that speed."""
    model, names, path = state.model, case.pulleys.names, state.model.path(state.unknowns.poses)
    paces = turns(state) / turns(state)[DRIVER] if speed else model.radii[DRIVER] / model.radii
    mover = case.fit.mover
    parts = [*names, *([f"{names[mover.pulley]} {'arm' if mover.guide.curvature else 'slide'}"] if mover else [])]
    give = math.inf if case.run and case.run.hold == "shaft_load" and not case.fit.give else case.fit.give
    travel = math.tau * case.drive.pitch_radii[DRIVER]  # of the belt, for a turn of the driver
    sources: dict[str, tuple[float, str | None]] = {
        f"the turning of {name}": (pace, name) for name, pace in zip(names, paces.tolist(), strict=True)
    }
    sources["the belt's lap"] = travel / path.length, None
    sources |= {"the meshing of the teeth": (teeth, None)} if (teeth := case.pulleys.driver.teeth) else {}
    figures: Figures = {
        "speed_rpm": in_unit(speed, "rotational speed", "rpm"),
        "rotational": [
            {
                "frequency_hz": mode.frequency,
                "shape": _shape(dict(zip(parts, mode.shape.tolist(), strict=False)), names),
            }
            for mode in rotational
        ],
        "spans": [
            {"from": start, "to": end, "length_mm": span.length, "tension_n": float(tension)}
            for (start, end), span, tension in zip(
                case.pulleys.span_ends, path.spans, span_tensions(state), strict=True
            )
        ],
        "excitations": [{"name": name, "order": order, "pulley": of} for name, (order, of) in sources.items()],
        "belt": {
            "mass_kg_per_m": in_unit(case.mass_per_length, "mass per length", "kg/m"),
            "bending_stiffness_n_mm2": float(model.bending_stiffness),
            "travel_mm_per_turn": travel,
            # The share of the centrifugal tension that adds to a span's: none between fixed shafts, all with a weight.
            "tension_gain": 1 - 1 / (1 + give * case.axial_stiffness / path.length),
        },
    }
    for span in figures["spans"]:
        span["frequencies_hz"] = span_frequencies(figures, span, np.array([figures["speed_rpm"]]))[:, 0].tolist()
    return figures | {"resonances": sorted(_resonances(figures), key=lambda found: found["speed_rpm"])}


def span_frequencies(modes: Mapping[str, Any], span: Mapping[str, Any], speeds_rpm: Floats) -> Floats:
    """(harmonic, speed): f = n (c^2 - v^2) / (2 L c) sqrt(1 + (n pi / L)^2 EI / T), with c^2 = T / q.

    The load's torques stay as they are at the running speed. A span that has no tension to spare has 0.
    """
    belt, n, length = modes["belt"], np.arange(1, HARMONICS + 1)[:, None], span["length_mm"]
    mass, per_rpm = 1e-6 * belt["mass_kg_per_m"], belt["travel_mm_per_turn"] / 60
    centrifugal, as_it_runs = (mass * (per_rpm * rpm) ** 2 for rpm in (speeds_rpm, modes["speed_rpm"]))
    tension = np.maximum(span["tension_n"] + belt["tension_gain"] * (centrifugal - as_it_runs), 1e-12)
    stiffening = np.sqrt(1 + (n * math.pi / length) ** 2 * belt["bending_stiffness_n_mm2"] / tension)
    return n * np.maximum(tension - centrifugal, 0.0) / (2 * length * np.sqrt(tension * mass)) * stiffening


def near_the_running_speed(modes: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [found for found in modes["resonances"] if abs(found["speed_rpm"] / modes["speed_rpm"] - 1) <= NEAR]


def span_mode(span: Mapping[str, Any], harmonic: int) -> str:
    return f"mode {harmonic} of the span from {span['from']} to {span['to']}"


def _shape(motions: dict[str, float], pulleys: list[str]) -> dict[str, float]:
    """A mover that stands still is left out."""
    return {name: round(motion, 4) + 0.0 for name, motion in motions.items() if motion or name in pulleys}


def _resonances(modes: Figures) -> Iterator[Figures]:
    """A pulley shakes its own two spans, and every rotational mode."""
    if not modes["speed_rpm"]:
        return
    speeds = np.linspace(0, REACH * modes["speed_rpm"], _SAMPLES + 1)
    curves: list[tuple[str, Floats, Any]] = [
        (f"rotational mode {number}", np.full(len(speeds), mode["frequency_hz"]), None)
        for number, mode in enumerate(modes["rotational"], 1)
    ]
    for span in modes["spans"]:
        harmonics = enumerate(span_frequencies(modes, span, speeds), 1)
        curves += [(span_mode(span, n), curve, (None, span["from"], span["to"])) for n, curve in harmonics]
    for name, curve, shakers in curves:
        for source in (each for each in modes["excitations"] if not shakers or each["pulley"] in shakers):
            above = curve - source["order"] * speeds / 60
            for at in np.flatnonzero(((above[:-1] > 0) != (above[1:] > 0)) & (curve[:-1] > 0)):
                speed = float(speeds[at] + speeds[1] * above[at] / (above[at] - above[at + 1]))
                frequency = source["order"] * speed / 60
                yield {"mode": name, "excited_by": source["name"], "speed_rpm": speed, "frequency_hz": frequency}
