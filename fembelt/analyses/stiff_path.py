"""The path of a taut belt that resists bending.

With b = sqrt(EI / T), a free belt at an angle a to its span has the curvature 2 sin(a / 2) / b: Euler's elastica. It
leaves a pulley where that is the pulley's own, or else in the middle of the wrap, and straightens within a few b. So it
swings wide of a string's path, as if round larger pulleys. A thin, stiff belt may touch in a single line.

Points are complex numbers. Arrays are over the pulleys, or the spans that leave them.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import ANCHORED
from fembelt.geometry import BeltPath, tangent_path
from fembelt.support.arrays import Bools, Floats, Points, following, preceding

_ROOM = 3  # b: a belt is taken to straighten within its span, which must be so long for it
_ROUNDS = 3  # the wraps change little as the belt swings wide


class Course(NamedTuple):
    points: Points
    headings: Points  # of unit length
    bearing: Bools  # (..., pulley): whether a point lies on that pulley, or is the nearest to where it touches
    length: float


def stiff_course(path: BeltPath, bending_length: float, places: Floats, spacing: float) -> Course:
    """At `places` as in `stations`, which lie `spacing` apart on the wraps. With b = 0 this is the string's `path`."""
    centres = np.array([complex(*circle.centre) for circle in path.pulleys])
    signed = np.array([circle.signed_radius for circle in path.pulleys])
    spans, sign = np.array([span.length for span in path.spans]), np.sign(signed)
    b = np.clip(np.minimum(spans, preceding(spans)) / _ROOM, 1e-9, max(bending_length, 1e-9))
    directions, wraps, lifts = _swung_wide(path, b)

    leaves = centres - 1j * signed * np.exp(1j * (directions - sign * lifts))
    meets = following(centres - 1j * signed * np.exp(1j * (preceding(directions) + sign * lifts)))
    slack = 2 * b * (1 - np.cos(lifts / 2))
    frees = ((meets - leaves) * np.exp(-1j * directions)).real + slack + following(slack)
    arcs = np.abs(signed) * (wraps - 2 * lifts)
    lifting = np.cumsum(arcs + frees) - frees  # how far along the belt it leaves each pulley
    length = float(lifting[-1] + frees[-1])
    along = (lifting[ANCHORED] - arcs[ANCHORED] / 2 + length * places) % length
    i = np.minimum(np.searchsorted(lifting + frees, along, side="right"), len(arcs) - 1)
    j, s = (i + 1) % len(arcs), along - lifting[i]

    def free(s: Floats) -> tuple[Points, Floats]:
        """From where the belt leaves pulley i, in the span's own axes: the two ends' departures from it add up."""
        out, back, start = (
            4 * np.arctan(np.tan(lifts[k] / 4) * np.exp(-d / b[k]))
            for k, d in ((i, s), (j, frees[i] - s), (j, frees[i]))
        )
        leaving = 2 * b[i] * (np.exp(-0.5j * sign[i] * lifts[i]) - np.exp(-0.5j * sign[i] * out))
        arriving = 2 * b[j] * (np.exp(0.5j * sign[j] * back) - np.exp(0.5j * sign[j] * start))
        return s + leaving + arriving, sign[j] * back - sign[i] * out

    (offset, angle), axis = free(np.maximum(s, 0.0)), np.exp(1j * directions[i])
    in_span = leaves[i] + axis * offset + (meets[i] - leaves[i] - axis * free(frees[i])[0]) * s / frees[i]
    headings = axis * np.exp(1j * np.where(s < 0, s / signed[i] - sign[i] * lifts[i], angle))
    from_middle = np.abs((along[..., None] - lifting + arcs / 2 + length / 2) % length - length / 2)
    bearing = from_middle <= np.maximum(arcs / 2, spacing * length)
    return Course(np.where(s < 0, centres[i] - 1j * signed[i] * headings, in_span), headings, bearing, length)


def _swung_wide(path: BeltPath, b: Floats) -> tuple[Floats, Floats, Floats]:
    """The spans' directions, the angles between them, and the angle to its spans at which the belt leaves a pulley."""
    radii, signs = np.array([(circle.radius, math.copysign(1, circle.signed_radius)) for circle in path.pulleys]).T
    taut = directions = np.array([span.heading for span in path.spans])
    for _ in range(_ROUNDS):
        wraps = np.maximum(np.array(path.wraps) + signs * (directions - taut - preceding(directions - taut)), 0.0)
        lifts = np.minimum(wraps / 2, 2 * np.arcsin(np.minimum(b / (2 * radii), 1.0)))
        reaches = radii * np.cos(lifts) + 2 * b * np.sin(lifts / 2)
        wide = tangent_path([replace(circle, radius=r) for circle, r in zip(path.pulleys, reaches, strict=True)])
        directions = np.array([span.heading for span in wide.spans])
    wraps = np.maximum(np.array(path.wraps) + signs * (directions - taut - preceding(directions - taut)), 0.0)
    return directions, wraps, np.minimum(lifts, wraps / 2)
