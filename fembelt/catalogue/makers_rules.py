"""A maker's rules for tensioning a belt and for idlers, in mm, N, t and s.

Source: the Optibelt Technical Manual for V-Belt Drives.
"""

from itertools import pairwise

__all__ = ["arc_factor", "flat_pulley_gain", "idler_factor", "min_idler", "static_tension"]

NEW_BELT = 1.3  # times the static tension, as a new belt seats and stretches
MAX_SLIP = 0.01  # at the rated load
USABLE_SPEED_LOSS = 0.03  # an estimate: beyond this the belt slides rather than creeps, and wears fast
MIN_V_FLAT_RATIO = 3  # of the flat pulley to the grooved one, which must be the smaller
BACK_IDLER = 1.35  # times the smallest loaded pulley

# The manual's tables: by the wrap in degrees; by the number of idlers; in mm, by the section.
_ARC_FACTORS = ((75, 0.82), (90, 0.88), (100, 0.91), (120, 0.95), (150, 0.98), (170, 1.0))
_IDLER_FACTORS = (1.0, 0.91, 0.86, 0.81)
_FLAT_PULLEY_GAINS = {"Z": 7.0, "A": 10.0, "B": 13.0, "C": 18.0, "D": 23.0}


def arc_factor(wrap_deg: float) -> float:
    """c1: the share of its rating that a belt keeps on a short wrap. Below 75 deg it is extrapolated."""
    for (low, at_low), (high, at_high) in pairwise(_ARC_FACTORS):
        if wrap_deg < high:
            return at_low + (at_high - at_low) * (wrap_deg - low) / (high - low)
    return 1.0


def static_tension(power: float, speed: float, wrap_deg: float, mass_per_length: float, v_flat: bool = False) -> float:
    """T = (2.02 - c1) P / (2 c1 v) + q v^2 in each span at rest, after running in; 2.25 for 2.02 in a V-flat drive.

    The power is the design power of one belt, in N mm/s, and the speed is the belt's.
    """
    c1 = arc_factor(wrap_deg)
    return ((2.25 if v_flat else 2.02) - c1) * power / (2 * c1 * speed) + mass_per_length * speed**2


def idler_factor(idlers: int) -> float:
    """The share of its rating that a belt keeps with so many idlers. The table ends at three, and is extrapolated."""
    last = len(_IDLER_FACTORS) - 1
    return _IDLER_FACTORS[min(idlers, last)] * (_IDLER_FACTORS[-1] / _IDLER_FACTORS[-2]) ** max(idlers - last, 0)


def min_idler(smallest_loaded_pulley: float, on_back: bool) -> float:
    """An idler's least diameter. It belongs in the slack span; inside a single narrow belt it needs a groove."""
    return smallest_loaded_pulley * (BACK_IDLER if on_back else 1)


def flat_pulley_gain(section: str) -> float | None:
    """How much larger than its own diameter the flat pulley of a V-flat drive acts; None where it is not tabled."""
    return _FLAT_PULLEY_GAINS.get(section)
