"""Field types for a `Record`: quantities with units, numbers, counts, choices and text."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema
from pydantic_core import core_schema

from fembelt.errors import InputError
from fembelt.reading.document import fold, nearest
from fembelt.reading.record import notes_of
from fembelt.units import KINDS, in_unit, parse_number, parse_quantity, quoted, typed_number

MAX_TEXT = 200


@dataclass(frozen=True)
class Quantity:
    """Marks a float as one of `units.KINDS`: `Annotated[float, Quantity("length", "2 mm", "20 m")]`.

    A value outside `low` to `high` is taken for a slip of the unit. It is shown in a unit of `written_in`.
    """

    kind: str
    low: str | None = None
    high: str | None = None
    or_zero: bool = False
    written_in: tuple[str, ...] = ()

    def read(self, typed: object, info: ValidationInfo) -> float:
        value = parse_quantity(typed, self.kind, notes_of(info))
        if self._allows(value) or (self.or_zero and value == 0):
            return value
        unit = (*self.written_in, KINDS[self.kind].unit)[0]
        got = f"{in_unit(value, self.kind, unit):g} {unit}"
        shown = got if str(typed) in (got, got.split()[0]) else f"{quoted(typed)}, which is {got}"
        raise InputError(f"expected {self.span}, got {shown}{self._likely_unit(typed)}")

    @property
    def span(self) -> str:
        limits = f"{self.low} to {self.high}" if self.low and self.high else ""
        limits = limits or (f"at least {self.low}" if self.low else f"at most {self.high}" if self.high else "")
        return f"0, or {limits}" if self.or_zero else limits

    def _allows(self, value: float) -> bool:
        low = parse_quantity(self.low, self.kind) if self.low else -math.inf
        return low <= value <= (parse_quantity(self.high, self.kind) if self.high else math.inf)

    def _likely_unit(self, typed: object) -> str:
        number = typed_number(typed)
        for unit in KINDS[self.kind].mix_ups:
            if number > 0 and self._allows(number * KINDS[self.kind].units[unit]):
                return f". Is the unit wrong: did you mean {number:g} {unit}?"
        return ""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_before_validator_function(self.read, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        kind = KINDS[self.kind]
        types = [{"type": "string"}, *([] if kind.zeros else [{"type": "number"} if kind.bare else {"const": 0}])]
        return {"anyOf": types, "x-takes": ", ".join(filter(None, [self.kind, self.span]))}


@dataclass(frozen=True)
class Between:
    """Marks a float as a pure number, or an int as a count, from `low` to `high`."""

    low: float = -math.inf
    high: float = math.inf
    advice: str = ""  # for a value that is too high

    def read(self, typed: object, whole: bool) -> float:
        value = parse_number(typed)
        if not self.low <= value <= self.high or (whole and not value.is_integer()):
            advice = f". {self.advice}" if self.advice and value > self.high else ""
            raise InputError(f"expected a {self._span(whole)}, got {quoted(typed)}{advice}")
        return int(value) if whole else value

    def _span(self, whole: bool) -> str:
        limits = f" from {self.low:g} to {self.high:g}" if math.isfinite(self.low) else ""
        return ("whole number" if whole else "number") + limits.replace(" to inf", " up")

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda typed: self.read(typed, source is int), handler(source)
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        described = handler(schema)
        limits = {"minimum": self.low, "maximum": self.high}
        finite = {name: limit for name, limit in limits.items() if math.isfinite(limit)}
        is_whole = described["type"] == "integer"
        percentage = {} if is_whole else {"type": ["number", "string"], "pattern": "% *$"}
        return described | finite | percentage | {"x-takes": self._span(is_whole)}


@dataclass(frozen=True)
class AnyCase:
    """Marks a `Literal` as a choice that may be typed in any letter case."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda typed: choose(typed, get_args(source)), handler(source)
        )


def choose(typed: object, choices: tuple[str, ...]) -> str:
    """The one of `choices` that was typed."""
    word = fold(typed).replace("_", "") if isinstance(typed, str) else ""
    for choice in choices:
        if fold(choice).replace("_", "") == word:
            return choice
    guess = nearest(word, choices)
    hint = f"; did you mean {guess}?" if guess else ""
    raise InputError(f"expected one of {', '.join(choices)}, got {quoted(typed)}{hint}")


def _flag(typed: object) -> bool:
    word = fold(typed) if isinstance(typed, str | bool) else ""
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"expected true or false, got {quoted(typed)}")
    return word in ("true", "yes", "on", "1")


def read_name(typed: object) -> str:
    """One line of a user's text, with runs of any white space made single spaces."""
    text = str(typed) if isinstance(typed, str | int | float) else ""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if not text or len(text) > MAX_TEXT or not text.replace("\u200d", "").isprintable():
        raise InputError(f"expected a line of printable text, up to {MAX_TEXT} characters, got {quoted(typed)}")
    return text


Text = Annotated[str, BeforeValidator(read_name), WithJsonSchema({"type": ["string", "number"], "x-takes": "text"})]
Flag = Annotated[bool, BeforeValidator(_flag)]
Number = Annotated[float, Between()]
Count = Annotated[int, Between(0)]

Length = Annotated[float, Quantity("length")]
Area = Annotated[float, Quantity("area")]
Force = Annotated[float, Quantity("force")]
Stress = Annotated[float, Quantity("stress")]
Angle = Annotated[float, Quantity("angle")]
Rotation = Annotated[float, Quantity("rotation")]
RotationalSpeed = Annotated[float, Quantity("rotational speed")]
LinearSpeed = Annotated[float, Quantity("linear speed")]
Torque = Annotated[float, Quantity("torque")]
Power = Annotated[float, Quantity("power")]
Density = Annotated[float, Quantity("density")]
Mass = Annotated[float, Quantity("mass")]
MassPerLength = Annotated[float, Quantity("mass per length")]
Time = Annotated[float, Quantity("time")]
