"""The arguments of a calculation, read as people type them and checked by name."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fembelt.display import shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.units import in_unit, parse_number, parse_quantity, quoted

Value = str | float

# The unit in which the handbooks' formulas take each kind, and a range far wider than any real drive.
_KINDS = {
    "length": ("mm", 1.0, 1e6),
    "force": ("N", 1e-6, 1e9),
    "angle": ("deg", 1e-3, 360.0),
    "rotational speed": ("rpm", 1e-3, 1e6),
    "linear speed": ("m/s", 1e-6, 1e3),
    "torque": ("N*m", 1e-9, 1e9),
    "power": ("kW", 1e-9, 1e6),
    "mass per length": ("kg/m", 1e-6, 1e3),
}


class Reader:
    """Reads arguments into the handbooks' units, and gathers the warnings of one calculation."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def quantity(self, name: str, value: Value | None, kind: str, least: float | None = None) -> float:
        unit, low, high = _KINDS[kind]
        with _about(name):
            number = in_unit(parse_quantity(value, kind, self.warnings), kind, unit)
        low = low if least is None else least
        if not low <= number <= high:
            slip = " A bare number means mm." if kind == "length" and 0 < number < low else ""
            unit = unit.replace("*", " ")
            span = f"{shown_value(low, unit):.3g} to {shown_value(high, unit):g} {shown_unit(unit)}"
            raise InputError(f"The {name} must be from {span}, not {quoted(value)}.{slip}")
        return float(f"{number:.14g}")  # so that 1800 rpm is still 1800 after its trip through rad/s

    def optional(self, name: str, value: Value | None, kind: str) -> float | None:
        return None if value is None else self.quantity(name, value, kind)

    def warn(self, message: str) -> None:
        self.warnings.append(message)


def number(name: str, value: Value | None, low: float, high: float) -> float:
    with _about(name):
        result = parse_number(value)
    if not low <= result <= high:
        percent = f" For a percentage write {result:g}%." if high < 1 <= result <= 100 * high else ""
        raise InputError(f"The {name} must be from {low:g} to {high:g}, not {quoted(value)}.{percent}")
    return result


def count(name: str, value: Value | None, low: int, high: int) -> int:
    result = number(name, value, low, high)
    if not result.is_integer():
        raise InputError(f"The {name} must be a whole number, not {quoted(value)}.")
    return int(result)


def speed_ratio(value: Value) -> float:
    """Driver speed over driven speed, as `3` or `3:1`."""
    first, colon, second = unicodedata.normalize("NFKC", str(value)).partition(":")
    if colon:
        value = number("ratio", first, 1e-3, 1e6) / number("ratio", second, 1e-3, 1e6)
    return number("ratio", value, 1e-3, 1e3)


def hours(name: str, value: Value, most: float) -> float:
    """A running time, in which a bare number means hours."""
    with _about(name):
        has_unit = any(character.isalpha() for character in str(value)[-1:])
        result = parse_quantity(value, "time") / 3600 if has_unit else parse_number(value)
    if not 0 < result <= most:
        raise InputError(f"The {name} must be above 0 and at most {most:g}, not {quoted(value)}.")
    return result


def listed(values: Value | Sequence[Value]) -> list[Value]:
    """One value, several, or `200rpm,400rpm`. A bare comma between digits stays a decimal comma."""
    items = [values] if isinstance(values, str | int | float) else values
    return [part for item in items for part in re.split(r";|,\s|(?<=\D),", str(item)) if part.strip()]


def at_most_one(**arguments: object) -> None:
    given = [name.replace("_", " ") for name, value in arguments.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"Give the {' or the '.join(given)}, not both: one settles the other.")


def exactly_one(**arguments: object) -> None:
    at_most_one(**arguments)
    if all(value is None for value in arguments.values()):
        raise InputError(f"Give the {' or the '.join(arguments).replace('_', ' ')}.")


@contextmanager
def _about(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"The {name}: {error}.") from None
