"""How hot a settled drive runs, once it has warmed up. The heat does not act back on the belt's materials."""

import math
from statistics import fmean
from typing import Any

from fembelt.catalogue import heat
from fembelt.mechanics.conduction import Seat, Slice
from fembelt.results.state.snapshot import Snapshot
from fembelt.support.arrays import Floats

Figures = dict[str, Any]

_PER_MM2, _PER_MM = 1e-6, 1e-3  # from coefficients in metres


def temperatures(run: Figures, last: Snapshot) -> tuple[Figures, Floats]:
    """The summary's figures, and the field at the nodes of a sector, from the losses of the `run`."""
    case, path, pulleys = last.case, last.path, run["pulleys"]
    assert case.run
    air, given, belt = case.run.air, case.run.cooling, case.belt
    belt_speed = run["driver_speed_rad_s"] * case.drive.pitch_radii[0]
    on_the_belt = (given and given.belt) or heat.span_cooling(fmean(span.length for span in path.spans), belt_speed)
    seats, surface = [], 0.0
    for (name, pulley), wrap, running in zip(case.pulleys, path.wraps, last.model.radii, strict=True):
        # Two full faces, and the part of the rim that the belts leave bare.
        radius, speed = pulley.outside_radius(belt.section), pulleys[name]["speed_rad_s"]
        width = belt.count * belt.whole_width
        faces, rim = math.tau * radius**2, radius * (math.tau * max(pulley.face_for(width), width) - wrap * width)
        shed = faces * heat.face_cooling(radius, speed) + rim * heat.rim_cooling(radius, speed)
        shed = (faces + rim) * given.pulleys if given and given.pulleys else shed
        sliding = run["losses"]["pulleys"][name]["sliding_w"]
        seats.append(Seat(pulley.face(belt.section), wrap * running / path.length, sliding, _PER_MM2 * shed))
        surface += faces + rim
    coefficients = _PER_MM * heat.CONDUCTIVITY, _PER_MM2 * heat.CONTACT, _PER_MM2 * on_the_belt
    likely, low, high = Slice(last.model.ring, belt.count, last.belt_length).rises(
        last.hysteresis.sum(axis=1), seats, *coefficients, scales=(1.0, heat.DOUBT, 1 / heat.DOUBT)
    )
    figures = {
        "ambient_c": air,
        "belt_c": air + likely.mean,
        "peak_c": air + likely.peak,
        "low_c": air + low.mean,
        "high_c": air + high.mean,
        "to_air_w": float(likely.to_air),
        "pulleys": {name: air + float(rise) for name, rise in zip(pulleys, likely.pulleys, strict=True)},
        "cooling_w_per_m2_k": {
            "belt": float(on_the_belt),
            "pulleys": float(sum(seat.to_air for seat in seats) / _PER_MM2 / surface),
        },
    }
    return figures, air + likely.nodes
