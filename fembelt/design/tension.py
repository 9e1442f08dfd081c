"""The handbooks' allowance for a short wrap, and the tension at which a belt is fitted."""

import math


def wrap_factor(wrap_rad: float) -> float:
    """K = 1.25 (1 - 5^(-wrap / pi)): the pull at a given tight tension, if 180 deg holds a ratio of 5."""
    return 1.25 * (1 - 5 ** (-wrap_rad / math.pi))


def initial_tension_n(design_power_kw: float, speed_m_s: float, k_wrap: float, mass_kg_m: float) -> float:
    """F0 = 500 P / v (2.5 / K - 1) + q v^2 in each span at rest, with P one belt's design power."""
    return 500 * design_power_kw / speed_m_s * (2.5 / k_wrap - 1) + mass_kg_m * speed_m_s**2
