"""Figures that a case expects of its own results."""

import re
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, WithJsonSchema, field_validator

from fembelt.errors import InputError
from fembelt.reading import Record, fold
from fembelt.reading.fields import Between, Text
from fembelt.reading.record import notes_of
from fembelt.units import in_unit, parse_number, parse_quantity

# How a key of the summary ends, and the kind and the unit that this stands for.
_UNITS = {
    "mm": ("length", "mm"),
    "n": ("force", "N"),
    "mpa": ("stress", "MPa"),
    "nm": ("torque", "N*m"),
    "w": ("power", "W"),
    "rpm": ("rotational speed", "rpm"),
    "rad_s": ("rotational speed", "rad/s"),
    "rad": ("rotation", "rad"),
    "deg": ("angle", "deg"),
    "hz": ("frequency", "Hz"),
}
_ENDING = re.compile(rf"(?:^|\.)\w+_({'|'.join(_UNITS)})$")
_BY_MATERIAL = re.compile(r"(?<=von_mises_mpa)\..*")  # the only figures whose unit is not in their last part


class ReferenceFigure(Record):
    figure: Text = Field(description="A dotted key of the summary, such as mount.peak_von_mises_mpa.fibre.")
    value: Annotated[float, WithJsonSchema({"type": ["number", "string"], "x-takes": "number, or quantity"})] = Field(
        description="A bare number is in the unit that the figure's key ends in."
    )
    tolerance: Annotated[
        float,
        Between(0, 1, "It is a share of the value, as in 5 % or 0.05"),
        WithJsonSchema({"type": ["number", "string"], "x-takes": "number from 0 to 1"}),
    ] = Field(description="A share of the value, as in 5 % or 0.05.")
    source: Text | None = Field(default=None, description="Whose figure it is.")

    @field_validator("value", mode="before")
    @classmethod
    def _in_the_unit_of_its_figure(cls, typed: Any, info: ValidationInfo) -> float:
        try:
            return parse_number(typed)
        except InputError as error:
            if "figure" not in info.data:
                return 0.0  # the figure's own mistake is reported, and without it no unit can be judged
            if not (known := _kind_and_unit(info.data["figure"])):
                hint = f": the key {info.data['figure']} ends in none. Is it spelt right?" * ("a unit" in str(error))
                raise InputError(f"{error}{hint}") from None
        # Rounded, so that 1450 rpm is 1450 after its way through rad/s.
        return float(f"{in_unit(parse_quantity(typed, known[0], notes_of(info)), *known):.14g}")


def unit_of(figure: str) -> str:
    """As it is shown; none for a pure number."""
    known = _kind_and_unit(figure)
    return known[1].replace("*", " ") if known else ""


def _kind_and_unit(figure: str) -> tuple[str, str] | None:
    ending = _ENDING.search(_BY_MATERIAL.sub("", fold(figure)))
    return _UNITS[ending[1]] if ending else None
