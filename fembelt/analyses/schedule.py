"""The shaft loads through which a belt is mounted.

The load spans orders of magnitude as the belt comes taut, so the steps are in its logarithm. Friction is left out while
the load is a small share of the final one: whatever it gripped then would slide again later.
"""

import math

import numpy as np

from fembelt.analyses.model import BeltModel
from fembelt.arrays import Floats
from fembelt.case.settings import Mount

_FIRST_LOAD = 100  # EI / L^2: it makes the ring an oval
_GRIP_SHARE = 0.02  # of the final load: friction acts from here on
_FREE_GROWTH = 20  # of the load in a step, at most: without friction,
_GRIP_GROWTH = 8  # with it,
_SLACK_GROWTH = 2.5  # and with it on a belt that ends slack, and so lies wherever friction has caught it
_STRAIN_STEP = 0.04


class Schedule:
    """The load as a function of a *place*, which advances by 1 in a step unless the step is divided."""

    def __init__(self, model: BeltModel, target: Mount) -> None:
        rod = model.rod
        self.final = _expected_load(model, target)
        first = min(_FIRST_LOAD * rod.bending_stiffness / rod.length**2, self.final / 2)
        free = _growing(first, max(first, _GRIP_SHARE * self.final), _FREE_GROWTH)
        gripped = _growing(free[-1], self.final, _GRIP_GROWTH if self.final > rod.wrapping_load else _SLACK_GROWTH)
        strain = (self.final - gripped[-2]) / (2 * rod.axial_stiffness)
        stretched = np.linspace(gripped[-2], self.final, 1 + math.ceil(strain / _STRAIN_STEP))
        self._loads = np.concatenate([[1e-3 * first], free, gripped[1:-1], stretched[1:]])
        self.gripping, self.end = len(free), len(self._loads) - 1

    def load(self, place: float) -> float:
        if place < 1:  # the ring is linear at first
            return float(np.interp(place, [0, 1], self._loads[:2]))
        return float(np.exp(np.interp(place, range(len(self._loads)), np.log(self._loads))))


def _growing(first: float, last: float, factor: float) -> Floats:
    return np.geomspace(first, last, 1 + math.ceil(math.log(last / first, factor)))


def _expected_load(model: BeltModel, target: Mount) -> float:
    """Exact if it is the target; otherwise an estimate, which only paces the steps."""
    if target.centre_distance:
        return model.rod.load_at(target.centre_distance)
    if target.span_tension:
        offset = np.ptp(model.radii) / model.distance_at(target.span_tension)
        return 2 * target.span_tension * math.sqrt(1 - offset**2)
    return target.shaft_load or 0.0
