"""How long a step in time may be: short while the drive rings, and as long as its changes allow once it is calm."""

import math
from typing import NamedTuple

import numpy as np

from fembelt.support.arrays import Floats

STEPS_A_PERIOD = 30
_CALM = 1e-3  # of the tension at rest: a force may always leave the line of its last step by so much
_RIPPLE = 5e-3  # and by so much more for a sector of travel, as the mesh's nodes enter and leave the grooves
_FADING = 0.9  # a step, of what is remembered: it outlasts the turning points of a swing
_SAFETY, _MOST_GROWTH, _LEAST_GROWTH = 0.9, 1.8, 0.25
_REFUSED = 2.5  # times what is allowed


class Trend(NamedTuple):
    """Of some forces, each as a share of the tension at rest.

    A sine of frequency w changes its rate by up to w dt of its largest in a step. So bounding that share by
    2 pi / STEPS_A_PERIOD resolves whichever mode rings, without knowing it.
    """

    forces: Floats
    rates: Floats
    fastest: float = 0.0  # rate of late
    sharpest: float = 0.0  # second derivative of late
    excess: float = 0.0  # of the change of rate in such a step as the last, over what is allowed

    @classmethod
    def level(cls, forces: Floats) -> "Trend":
        return cls(forces, np.zeros_like(forces))

    def after(self, forces: Floats, dt: float, finest: float = math.inf, travel: float = 0.0) -> "Trend":
        """`travel` is that of the mesh. What is remembered asks for no step below the `finest`, and fades in longer."""
        rates = (forces - self.forces) / dt
        fastest = max(float(np.abs(rates).max()), _FADING * self.fastest)
        allowed = math.tau / STEPS_A_PERIOD * fastest + (_CALM + _RIPPLE * travel) / dt
        bend = max(float(np.abs(rates - self.rates).max()) / dt, _FADING ** max(dt / finest, 1) * self.sharpest)
        return Trend(forces, rates, fastest, min(bend, allowed / finest), bend * dt / allowed)


def judged(dt: float, excesses: list[tuple[float, float]]) -> tuple[bool, float]:
    """Whether a step stands, and how long the next may be. Each excess comes with the shortest step it may ask for."""
    sizes = [max(floor, dt * _growth(excess)) for excess, floor in excesses]
    return all(excess < _REFUSED or dt < floor / _SAFETY for excess, floor in excesses), min(sizes)


def _growth(excess: float) -> float:
    return min(max(_SAFETY / math.sqrt(max(excess, 1e-9)), _LEAST_GROWTH), _MOST_GROWTH)
