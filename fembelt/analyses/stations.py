"""Places along a string's path, as shares of its length from the middle of the anchored pulley's wrap.

The path's *parts* are numbered in the order of travel: 2 i on pulley i, and 2 i + 1 in the span that leaves it.
"""

import numpy as np

from fembelt.analyses.conditions import ANCHORED
from fembelt.geometry import BeltPath
from fembelt.support.arrays import Floats, Ints, Points


def part_starts(path: BeltPath) -> Floats:
    arcs = [pulley.radius * wrap for pulley, wrap in zip(path.pulleys, path.wraps, strict=True)]
    lengths = np.column_stack([arcs, [span.length for span in path.spans]]).ravel() / path.length
    starts = np.cumsum(lengths) - lengths
    return (starts - starts[2 * ANCHORED] - lengths[2 * ANCHORED] / 2) % 1


def along_path(path: BeltPath, places: Floats) -> tuple[Points, Points, Ints]:
    """The points at those places, the belt's headings there, and their parts."""
    starts, radii = part_starts(path), np.array([pulley.signed_radius for pulley in path.pulleys])
    places, starts = (places - starts[0]) % 1, (starts - starts[0]) % 1
    parts = np.searchsorted(starts, places, side="right") - 1
    pulley, beyond = parts // 2, path.length * (places - starts[parts | 1])  # where the belt leaves that pulley
    leaving = np.array([span.heading for span in path.spans])
    heading = np.exp(1j * (leaving[pulley] + np.minimum(beyond, 0) / radii[pulley]))
    centres = np.array([complex(*circle.centre) for circle in path.pulleys])
    return centres[pulley] + heading * (np.maximum(beyond, 0) - 1j * radii[pulley]), heading, parts


def matching_places(places: Floats, path: BeltPath, other: BeltPath) -> Floats:
    """On another path round as many pulleys, the places that lie as far through the same parts."""
    knots, its_knots = (np.r_[0, np.roll(part_starts(each), -2 * ANCHORED - 1), 1] for each in (path, other))
    return np.interp(places, knots, its_knots)


def wrap_middles(path: BeltPath) -> Floats:
    """(pulleys,): likewise."""
    starts = part_starts(path)
    return starts[::2] + (starts[1::2] - starts[::2]) % 1 / 2
