"""Figures as people read them: to a few digits, and in metric or US units.

Text and pictures name the metric unit of a figure, and get it back in the system that is in force. Files for
programs never pass through here.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Literal

from fembelt.units import KINDS

System = Literal["metric", "us"]
SYSTEMS: tuple[System, ...] = ("metric", "us")

_NOUGHT = 1e-4  # anything smaller is round-off in the metric units that are shown, and reads 0
_system: ContextVar[str | None] = ContextVar("system", default=None)


def _size(kind: str, unit: str, in_units_of: str) -> float:
    return KINDS[kind].units[unit] / KINDS[kind].units[in_units_of]


_INCH, _FOOT, _POUND = _size("length", "in", "mm"), _size("length", "ft", "m"), _size("mass", "lb", "kg")

# By metric unit: the US one, and its size in the metric one. Other units are the same in both.
_US = {
    "mm": ("in", _INCH),
    "mm^2": ("in^2", _INCH**2),
    "N": ("lbf", _size("force", "lbf", "N")),
    "kN": ("lbf", _size("force", "lbf", "kN")),
    "N m": ("lbf in", _size("torque", "lbf*in", "N*m")),
    "N/mm": ("lbf/in", _size("linear stiffness", "lbf/in", "N/mm")),
    "N m/deg": ("lbf in/deg", _size("torque", "lbf*in", "N*m")),
    "N m/rad": ("lbf in/rad", _size("torque", "lbf*in", "N*m")),
    "N m s/rad": ("lbf in s/rad", _size("torque", "lbf*in", "N*m")),
    "kg m^2": ("lb ft^2", _size("moment of inertia", "lb*ft^2", "kg*m^2")),
    "kg": ("lb", _POUND),
    "N s/m": ("lbf s/in", _size("linear damping", "lbf*s/in", "N*s/m")),
    "J": ("ft lbf", _size("torque", "lbf*ft", "N*m")),
    "W/(m^2 K)": ("Btu/(h ft^2 °F)", _size("heat-transfer coefficient", "Btu/h/ft^2/°F", "W/m^2/K")),
    "K": ("°F", 5 / 9),
    "W": ("hp", _size("power", "hp", "W")),
    "kW": ("hp", _size("power", "hp", "kW")),
    "W/cm³": ("hp/in³", _size("power", "hp", "W") / (_INCH / 10) ** 3),
    "MPa": ("psi", _size("stress", "psi", "MPa")),
    "m/s": ("ft/min", _size("linear speed", "ft/min", "m/s")),
    "kg/m": ("lb/ft", _POUND / _FOOT),
    "kg/m^3": ("lb/ft^3", _POUND / _FOOT**3),
    "°C": ("°F", 5 / 9),
}
_NEVER_NOUGHT = "°C", "kg m^2", "N m s/rad"
_US_ZEROS = {"°C": 32.0}


@contextmanager
def shown_in(system: str | None) -> Iterator[None]:
    """Put a system in force for this thread. None leaves it as it is."""
    token = _system.set(system or _system.get())
    try:
        yield
    finally:
        _system.reset(token)


def shown_by_default_in(system: str | None) -> AbstractContextManager[None]:
    """For a case's own system, which gives way to one that a caller has put in force."""
    return shown_in(_system.get() or system)


def system_in_force() -> str:
    return _system.get() or "metric"


def shown_unit(unit: str) -> str:
    return _shown(unit)[0]


def shown_value(value: Any, unit: str) -> Any:
    """A number or an array, from that metric unit to `shown_unit(unit)`."""
    name, size = _shown(unit)
    return value if name == unit else value / size + _US_ZEROS.get(unit, 0.0)


def heading(words: str, unit: str) -> str:
    """Of an axis or a column: `Tension, N`."""
    return f"{words}, {shown_unit(unit)}" if unit else words


def number(value: float, unit: str = "", digits: int = 4) -> str:
    """So many significant digits, never with an exponent, and without its unit: for a cell under a `heading`."""
    if abs(value) < _NOUGHT and unit not in _NEVER_NOUGHT:
        return "0"
    value = shown_value(value, unit)
    if not value or not math.isfinite(value):
        return f"{value:g}"
    text = f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def figure(value: float, unit: str = "", digits: int = 4) -> str:
    """A `number` with its unit."""
    return f"{number(value, unit, digits)} {shown_unit(unit)}".strip()


def fixed_number(value: float, unit: str, decimals: int) -> str:
    """To that many decimals of the metric unit, or at least as finely in the US one."""
    return f"{shown_value(value, unit):z.{max(decimals + math.ceil(math.log10(_shown(unit)[1]) - 0.5), 0)}f}"


def fixed(value: float, unit: str, decimals: int) -> str:
    """A `fixed_number` with its unit."""
    return f"{fixed_number(value, unit, decimals)} {shown_unit(unit)}".strip()


def percent(share: float, digits: int = 3) -> str:
    return figure(100 * share, "%", digits)


def _shown(unit: str) -> tuple[str, float]:
    return _US.get(unit, (unit, 1.0)) if _system.get() == "us" else (unit, 1.0)
