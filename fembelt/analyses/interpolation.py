"""Moving the belt along its own path, round the pulleys rather than off at a tangent."""

import numpy as np

from fembelt.analyses.conditions import ANCHORED
from fembelt.geometry import BeltPath
from fembelt.support.arrays import Floats, Ints, Points

_STRAIGHT = 0.02  # sectors: over less than this the path's curvature does not matter


def downstream(field: Floats, sectors: Floats | float) -> Floats:
    """For each sector, the field's value that many sectors further on, by Catmull-Rom interpolation."""
    if not np.any(sectors):
        return field
    place = np.arange(len(field)) + sectors
    before = np.floor(place).astype(int)
    t = (place - before)[:, None, None]
    a, b, c, d = (field[(before + k) % len(field)] for k in (-1, 0, 1, 2))
    return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))


def slope(field: Floats) -> Floats:
    """The change from one sector to the next, centred."""
    return (np.roll(field, -1, axis=0) - np.roll(field, 1, axis=0)) / 2


def travel_in(positions: Floats, motion: Floats) -> Floats:
    """(sectors,): the part of a motion that is along the belt, in sectors."""
    along = slope(positions)
    return np.einsum("sni,sni->s", motion, along) / np.einsum("sni,sni->s", along, along)


def moved(positions: Floats, motion: Floats, modes: Floats, mode_change: Floats) -> tuple[Floats, Floats]:
    """positions + motion and modes + mode_change to first order, but following the belt's curve."""
    travel = travel_in(positions, motion)
    if np.abs(travel).max() < _STRAIGHT:
        return positions + motion, modes + mode_change
    shift = travel[:, None, None]
    return (
        downstream(positions + motion - shift * slope(positions), travel),
        downstream(modes + mode_change - shift * slope(modes), travel),
    )


def along_path(path: BeltPath, count: int) -> tuple[Points, Points, Ints]:
    """Equally spaced points from sector 0, their headings, and their parts: 2 i on pulley i, 2 i + 1 in span i."""
    radii = np.array([pulley.signed_radius for pulley in path.pulleys])
    lengths = np.column_stack([np.abs(radii) * path.wraps, [span.length for span in path.spans]]).ravel()
    starts = np.cumsum(lengths) - lengths
    places = (starts[2 * ANCHORED] + lengths[2 * ANCHORED] / 2 + path.length * np.arange(count) / count) % path.length
    parts = np.searchsorted(starts, places, side="right") - 1
    pulley, beyond = parts // 2, places - starts[parts | 1]  # beyond the point where the belt leaves that pulley
    leaving = np.array([span.heading for span in path.spans])
    heading = np.exp(1j * (leaving[pulley] + np.minimum(beyond, 0) / radii[pulley]))
    centres = np.array([complex(*circle.centre) for circle in path.pulleys])
    return centres[pulley] + heading * (np.maximum(beyond, 0) - 1j * radii[pulley]), heading, parts
