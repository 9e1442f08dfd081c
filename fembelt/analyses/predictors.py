"""First guesses for a step. Points in the plane are complex numbers here, so that a rotation is a product."""

import math

import numpy as np
from numpy.typing import NDArray

from fembelt.analyses.conditions import DRIVEN, DRIVER, X
from fembelt.analyses.equilibrium import Unknowns
from fembelt.analyses.model import BeltModel
from fembelt.analyses.sliding import downstream, travel_in
from fembelt.analyses.state import datum_line
from fembelt.arrays import Floats

Points = NDArray[np.complex128]


def oval(model: BeltModel, ring: Unknowns, travel: float) -> Unknowns:
    """The ring in its first inextensional mode, longer by `travel` towards the driver."""
    plane = _complex(ring.positions)
    angle, height = np.angle(plane), np.abs(plane) * math.tau / model.length - 1
    outwards, along = travel / 2 * np.cos(2 * angle), travel / 4 * (3 * height - 1) * np.sin(2 * angle)
    plane = plane + (outwards + 1j * along) * np.exp(1j * angle) - travel / 2
    return ring._replace(positions=_real(plane, ring.positions[..., 2]))


def bent_further(model: BeltModel, before: Unknowns, last: Unknowns, travel: float, ahead: float) -> Unknowns:
    """Extrapolate each sector's heading, not its position: that would stretch a slack belt far beyond its load."""
    old_line, last_line = (_complex(datum_line(model, state.positions)) for state in (before, last))
    growth = np.log(_chords(last_line) / _chords(old_line))
    for _ in range(6):  # until the belt's end has moved as far as the driver
        chords = _chords(last_line) * np.exp(ahead * growth)
        chords -= chords.mean()
        line = last_line[0] + np.cumsum(chords) - chords
        ahead = min(abs(ahead * travel / (last_line.real.min() - line.real.min())), 4.0)

    def carried(old: Floats, new: Floats, is_position: bool) -> Floats:
        old_local, local = (
            _real((_complex(field) - is_position * on[:, None]) / _headings(on), field[..., 2])
            for field, on in ((old, old_line), (new, last_line))
        )
        local += ahead * (local - old_local)
        return _real(is_position * line[:, None] + _headings(line) * _complex(local), local[..., 2])

    return last._replace(
        positions=carried(before.positions, last.positions, True),
        modes=carried(before.modes, last.modes, False),
    )


def stretched(last: Unknowns, travel: float) -> Unknowns:
    """The driver takes its arc along, and the spans stretch."""
    x = last.positions.copy()
    x[..., X] -= travel * np.interp(x[..., X].mean(axis=1), last.poses[[DRIVER, DRIVEN], X], [1, 0])[:, None]
    return last._replace(positions=x)


def extrapolated(before: Unknowns, last: Unknowns, ahead: float, follow_curve: bool = True) -> Unknowns:
    """Go on by `ahead` times the last step."""
    if not follow_curve:
        return last._replace(
            positions=last.positions + ahead * (last.positions - before.positions),
            modes=last.modes + ahead * (last.modes - before.modes),
            poses=last.poses + ahead * (last.poses - before.poses),
        )
    travel = travel_in(before.positions + last.positions, 2 * (last.positions - before.positions))
    positions, modes = (
        _onwards(old, new, travel, ahead)
        for old, new in ((before.positions, last.positions), (before.modes, last.modes))
    )
    return last._replace(positions=positions, modes=modes, poses=last.poses + ahead * (last.poses - before.poses))


def _onwards(old: Floats, new: Floats, travel: Floats, ahead: float) -> Floats:
    """Repeat the travel along the path and the change of the path itself, each on its own."""
    return downstream(new + ahead * (new - downstream(old, travel)), ahead * travel)


def _complex(vectors: Floats) -> Points:
    return vectors[..., 0] + 1j * vectors[..., 1]


def _real(plane: Points, z: Floats) -> Floats:
    return np.stack([plane.real, plane.imag, z], axis=-1)


def _chords(line: Points) -> Points:
    return np.roll(line, -1) - line


def _headings(line: Points) -> Points:
    tangents = np.roll(line, -1) - np.roll(line, 1)
    return (tangents / np.abs(tangents))[:, None]
