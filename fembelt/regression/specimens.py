"""An incompressible rubber in the three homogeneous tests. Axis 1 is pulled, and axis 3 is free of stress."""

from typing import NamedTuple

import numpy as np

from fembelt.mechanics.materials import RubberLaw
from fembelt.support.arrays import Bools, Floats

TESTS = {"uniaxial": -0.5, "biaxial": 1.0, "planar": 0.0}  # the stretch of axis 2, as a power of that of axis 1

_STEP = 1e-5  # of a central difference
_SEARCHED = (np.geomspace(1, 0.1, 2000), np.geomspace(1, 11, 2000))  # outwards, in compression and in tension


class StableRange(NamedTuple):
    """The nominal strains at which stability ends; None if it holds down to -90 %, or up to 1000 %."""

    compression: float | None
    tension: float | None


def nominal_stress(law: RubberLaw, test: str, stretch: Floats) -> Floats:
    return _true_stresses(law, _log_strains(test, stretch))[0] / stretch


def stable_range(law: RubberLaw, test: str) -> StableRange:
    ends = [stretch[~_is_stable(law, test, stretch)] - 1 for stretch in _SEARCHED]
    return StableRange(*(float(unstable[0]) if len(unstable) else None for unstable in ends))


def _is_stable(law: RubberLaw, test: str, stretch: Floats) -> Bools:
    """Drucker's condition, d stress : d ln stretch > 0 for any change of shape, and a force that rises."""
    strains = _log_strains(test, stretch)
    (a, b), (c, d) = (
        _true_stresses(law, strains + step) - _true_stresses(law, strains - step)
        for step in _STEP * np.eye(2)[:, :, None]
    )
    rising = nominal_stress(law, test, stretch + _STEP) > nominal_stress(law, test, stretch - _STEP)
    return (a > 0) & (a * d > b * c) & rising


def _log_strains(test: str, stretch: Floats) -> Floats:
    return np.outer([1.0, TESTS[test]], np.log(stretch))


def _true_stresses(law: RubberLaw, log_strains: Floats) -> Floats:
    """(2, points), along axes 1 and 2."""
    b = np.exp(2 * np.vstack([log_strains, -log_strains.sum(axis=0)]))
    W = law.derivatives(b.sum(axis=0), (1 / b).sum(axis=0))
    stresses = 2 * W.W1 * b - 2 * W.W2 / b
    return stresses[:2] - stresses[2]
