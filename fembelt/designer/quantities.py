"""Between a key's value and a field of the form, which shows it in the page's units."""

import math
from contextlib import suppress
from decimal import Decimal
from typing import Any, Literal

from fembelt.display import number, shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.geometry.path import Point
from fembelt.reading.document import entry
from fembelt.reading.rewriting import flow
from fembelt.units import in_unit, parse_number, parse_quantity

# Metric, and as `display` names them.
Unit = Literal[
    "", "%", "mm", "N", "N m", "kW", "rpm", "Hz", "deg", "N/mm", "N m/deg", "°C", "kg", "kg m^2", "N s/m", "N m s/rad"
]
_KINDS = {
    "mm": "length",
    "N": "force",
    "N m": "torque",
    "kW": "power",
    "rpm": "rotational speed",
    "Hz": "frequency",
    "deg": "angle",
    "N/mm": "linear stiffness",
    "N m/deg": "torsional stiffness",
    "°C": "temperature",
    "kg": "mass",
    "kg m^2": "moment of inertia",
    "N s/m": "linear damping",
    "N m s/rad": "rotational damping",
}
_DIGITS = 6  # that a field shows
_FINEST = 12  # decimals, beyond which lies the round-off of a change of unit
_DECIMALS = {"mm": 2, "in": 4}  # of a coordinate


def amount(typed: Any, unit: str) -> float:
    """In that metric unit."""
    if unit == "%":
        return 100 * parse_number(typed)
    return in_unit(parse_quantity(typed, _KINDS[unit]), _KINDS[unit], unit.replace(" ", "*"))


def in_a_field(typed: Any, unit: str = "") -> str:
    """What cannot be read is shown as it was typed."""
    if typed is None:
        return ""
    with suppress(InputError):
        if unit:  # not by `number`, to which a small pulley's inertia is nought
            shown = round(shown_value(amount(typed, unit), unit), _FINEST)
            return f"{Decimal(f'{shown:z.{_DIGITS}g}'):f}"
    return typed if isinstance(typed, str) else flow(typed)


def from_a_field(text: str, unit: str = "") -> str | None:
    """A bare number is in the unit that the field shows. An empty field removes its key."""
    text = " ".join(text.split())
    with suppress(InputError):
        if unit and "%" not in text:
            parse_number(text)
            return f"{text} {_spelt(unit)}"
    return text or None


def as_value(value: float, unit: str, digits: int = 3) -> str:
    """A figure in that metric unit, as the value of a key."""
    return f"{number(value, unit, digits)} {_spelt(unit)}"


def as_place(point: Point) -> list[str]:
    """Millimetres are the coordinates' own unit, and go without saying."""
    unit = shown_unit("mm")
    numbers = (f"{round(shown_value(along, 'mm'), _DECIMALS[unit]):z.10g}" for along in point)
    return [text if unit == "mm" or text == "0" else f"{text} {unit}" for text in numbers]


def place_of(typed: Any) -> Point | None:
    """Of `at` or `pivot`, in mm."""
    pair = [entry(typed, axis) for axis in "xy"] if isinstance(typed, dict) else typed
    with suppress(InputError):
        if isinstance(pair, list) and len(pair) == 2:
            return amount(pair[0], "mm"), amount(pair[1], "mm")
    return None


def is_loaded(group: Any) -> bool:
    """Of `run`, or a driven pulley. A load that cannot be read was surely meant as one."""
    for key, unit in ("power", "kW"), ("load_torque", "N m"), ("damping", "N m s/rad"):
        if (typed := entry(group, key)) is not None:
            with suppress(InputError):
                return bool(amount(typed, unit))
            return True
    return False


def on_grid(point: Point, step: float) -> Point:
    x, y = (step * math.floor(along / step + 0.5) if step else along for along in point)
    return x, y


def _spelt(unit: str) -> str:
    return shown_unit(unit).replace(" ", "*")
