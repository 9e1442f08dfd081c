"""The keys of a pulley that takes up the belt: a slide, or a tensioner."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema, field_validator

from fembelt.errors import InputError
from fembelt.geometry import Guide, Mover
from fembelt.geometry.path import Point
from fembelt.reading import Mistake, Record
from fembelt.reading.document import entry
from fembelt.reading.fields import Quantity
from fembelt.units import quoted

_STRAIGHT = Quantity("linear stiffness", "0 N/mm", "100000 N/mm")
_TURNING = Quantity("torsional stiffness", "0 N*m/deg", "100000 N*m/deg", written_in=("N*m/deg",))
_DASHPOT = Quantity("linear damping", "0 N*s/m", "1e9 N*s/m", written_in=("N*s/m",))
_DAMPER = Quantity("rotational damping", "0 N*m*s/rad", "1e7 N*m*s/rad", written_in=("N*m*s/rad",))
_TRAVEL, _SWING = Quantity("length", "-100 m", "100 m"), Quantity("angle", "-180 deg", "180 deg")
_ON_A_LINE, _ON_AN_ARM = {"stiffness": _STRAIGHT, "damping": _DASHPOT}, {"stiffness": _TURNING, "damping": _DAMPER}


def _is_on_arm(info: ValidationInfo) -> bool:
    """A key that is wrong is absent from what has been read, and was surely given."""
    return bool(info.data.get("pivot", True) or info.data.get("torque", True))


def _pair(given: Any) -> Any:
    if isinstance(given, Mapping) and len(given) == 2 and None not in (named := [entry(given, key) for key in "xy"]):
        return named
    if not isinstance(given, list | tuple) or len(given) != 2:
        got = f"{len(given)} in a list" if isinstance(given, list | tuple) else quoted(given)
        raise InputError(f"expected two coordinates in brackets, as in [230, 28], got {got}")
    return given


Coordinate = Annotated[float, Quantity("length", "-100 m", "100 m")]
Place = Annotated[
    tuple[Coordinate, Coordinate],
    BeforeValidator(_pair),
    WithJsonSchema({"type": "array", "minItems": 2, "maxItems": 2, "x-takes": "[x, y], two lengths"}),
]
Direction = Annotated[float, Quantity("angle", "-360 deg", "360 deg")]
MomentOfInertia = Annotated[float, Quantity("moment of inertia", "0 kg*m^2", "1e7 kg*m^2", written_in=("kg*m^2",))]
Damping = Annotated[float, _DAMPER]


class Slide(Record):
    direction: Direction = Field(description="Of the line along which it is moved, anticlockwise from +x.")

    def mover(self, pulley: int, at: Point) -> Mover:
        return Mover(pulley, Guide(at, math.radians(self.direction)))


class Tensioner(Record):
    direction: Direction | None = Field(default=None, description="In which it is pushed, anticlockwise from +x.")
    force: Annotated[float, Quantity("force", "0.01 N", "10000 kN")] | None = Field(
        default=None, description="Its push, with the pulley at `at`."
    )
    pivot: Place | None = Field(default=None, description="Of an arm, in place of direction and force.")
    torque: Annotated[float, Quantity("torque", "0.001 N*m", "1000 kN*m", written_in=("N*m",))] | None = Field(
        default=None, description="With which the arm tightens the belt, with the pulley at `at`."
    )
    stiffness: Annotated[
        float, WithJsonSchema({"type": ["string", "number"], "x-takes": "force per length, or torque per angle"})
    ] = Field(default=0.0, description="By which the push falls as it takes up the belt. 0 is a dead weight.")
    stops: (
        Annotated[
            tuple[float, float],
            WithJsonSchema(
                {"type": "array", "minItems": 2, "maxItems": 2, "x-takes": "[LEAST, MOST], lengths or angles"}
            ),
        ]
        | None
    ) = Field(default=None, description="Of its travel, or of an arm's swing, from `at` into the belt.")
    inertia: MomentOfInertia | None = Field(default=None, description="Of an arm about its pivot, without the pulley.")
    mass: Annotated[float, Quantity("mass", "0 kg", "1000 t", written_in=("kg",))] | None = Field(
        default=None, description="Of the pulley; without an arm, of all that moves with it. Its weight is not added."
    )
    damping: (
        Annotated[float, WithJsonSchema({"type": ["string", "number"], "x-takes": "force or torque, per speed"})] | None
    ) = Field(default=None, description="Viscous, against its travel or swing.")

    def mover(self, pulley: int, at: Point) -> Mover:
        mass, damping = self.mass or 0.0, self.damping or 0.0
        least, most = self.stops or (-math.inf, math.inf)
        if self.pivot is None or self.torque is None:
            guide = Guide(at, math.radians(self.direction or 0.0))
            return Mover(pulley, guide, self.force, self.stiffness, (least, most), mass, damping)
        arm = math.dist(self.pivot, at)
        stops = arm * math.radians(least), arm * math.radians(most)
        moving = mass + (self.inertia or 0.0) / arm**2, damping / arm**2
        return Mover(pulley, Guide.arm(self.pivot, at), self.torque / arm, self.stiffness / arm**2, stops, *moving)

    @property
    def quantities(self) -> dict[str, Quantity]:
        """Of the keys whose kind depends on whether it has an arm."""
        return _ON_AN_ARM if self.pivot else _ON_A_LINE

    @field_validator("stiffness", "damping", mode="before")
    @classmethod
    def _of_its_kind(cls, given: Any, info: ValidationInfo) -> float | None:
        key = str(info.field_name)
        if given is None:
            return cls.model_fields[key].get_default()
        return (_ON_AN_ARM if _is_on_arm(info) else _ON_A_LINE)[key].read(given, info)

    @field_validator("stops", mode="before")
    @classmethod
    def _least_and_most(cls, given: Any, info: ValidationInfo) -> tuple[float, float] | None:
        if given is None:
            return None
        if not isinstance(given, list | tuple) or len(given) != 2:
            raise InputError(f"expected its two ends in brackets, as in [-10, 25], got {quoted(given)}")
        least, most = ((_SWING if _is_on_arm(info) else _TRAVEL).read(end, info) for end in given)
        if least >= most:
            raise InputError("the first stop, which is further out of the belt, must be less than the second")
        return least, most

    def mistakes(self) -> Iterator[Mistake]:
        given = [key for key in ("direction", "force", "pivot", "torque") if getattr(self, key) is not None]
        if given not in (["direction", "force"], ["pivot", "torque"]):
            yield Mistake((), f"expected direction and force, or pivot and torque; got {', '.join(given) or 'neither'}")
        elif self.inertia and not self.pivot:
            yield Mistake(
                ("inertia",), "this is for an arm. Give this tensioner's mass, and the pulley its own inertia"
            )
