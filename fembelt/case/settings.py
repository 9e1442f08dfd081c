"""How the drive is mounted, run, meshed and solved."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, ValidationInfo, WithJsonSchema, field_validator

from fembelt.case.pulleys.pulley import Friction, LoadTorque, Power
from fembelt.case.schedule import MAX_ROWS, ScheduleRow, read_schedule
from fembelt.catalogue.tension import USUAL_FRICTION
from fembelt.errors import InputError
from fembelt.reading import Mistake, Record, fold
from fembelt.reading.fields import AnyCase, Between, Flag, Quantity, Text
from fembelt.reading.record import refuse
from fembelt.units import plain_text, quoted

MOUNT_TARGETS = ("centre_distance", "shaft_load", "span_tension", "frequency", "deflection", "tension", "stretch")
_READ_WHEN_SEATED = MOUNT_TARGETS[3:]
MAX_STRETCH = 0.3  # more than twice what breaks a V-belt, so surely a slip of the keys
MESH_COUNTS = ("along", "across", "through")

Force = Annotated[float, Quantity("force", "0.01 N", "10000 kN")]
HeatTransfer = Annotated[float, Quantity("heat-transfer coefficient", "0.1 W/m^2/K", "100000 W/m^2/K")]
USUAL_AMBIENT = 20.0  # °C
_SET_BY_A_SCHEDULE = ("speed", "angle", "duration")


class ContactSettings(Record):
    friction: Friction = Field(
        default=USUAL_FRICTION,
        description="Coulomb's coefficient, without the wedge effect. The default is an estimate.",
    )
    penalty_scale: Annotated[float, Between(0.001, 1000)] = Field(
        default=1.0,
        description="Multiplies the derived contact penalties, to test a result against them.",
    )


class Deflection(Record):
    force: Force = Field(description="That pushes the middle of the span of one belt.")
    distance: Annotated[float, Quantity("length", "0.1 mm", "1 m")] | None = Field(
        default=None, description="By which it gives way: a length, or per cent of the span. Default: 1/64 of the span."
    )
    share: Annotated[float, Between(0.0005, 0.25, "For 2 %, write 2 % or 0.02")] | None = Field(
        default=None, description="Of the span, in place of distance."
    )

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        is_share = "share" not in given and plain_text(given.get("distance")).endswith("%")
        return given | {"distance": None, "share": given["distance"]} if is_share else given

    def mistakes(self) -> Iterator[Mistake]:
        if self.distance and self.share:
            yield Mistake(("share",), "give distance or share, not both")


class Mount(Record):
    centre_distance: Annotated[float, Quantity("length", "5 mm", "50 m")] | None = Field(
        default=None,
        description="Between the shafts; center_distance is accepted too. With a tension, it finds the belt's length.",
    )
    shaft_load: Force | None = Field(default=None, description="The force on each shaft, at rest.")
    span_tension: Force | None = Field(default=None, description="The tension in each span of one belt, at rest.")
    frequency: Annotated[float, Quantity("frequency", "0.1 Hz", "5000 Hz")] | None = Field(
        default=None, description="Of a plucked span, at rest."
    )
    deflection: Deflection | None = Field(default=None, description="The tension as a gauge reads it.")
    tension: Annotated[Literal["recommended"], AnyCase()] | None = Field(
        default=None, description="What `design vbelt` gives for the run's load, after running in."
    )
    stretch: Annotated[float, Between(0.00001, MAX_STRETCH, "For 10 %, write 10 % or 0.1")] | None = Field(
        default=None, description="By which the path round the pulleys is longer than the belt, as in 10 %."
    )
    span: (
        Annotated[tuple[Text, Text], WithJsonSchema({"type": "array", "x-takes": "[FROM, TO], two pulleys' names"})]
        | None
    ) = Field(default=None, description="Where frequency and deflection are read. Default: the longest span.")
    seated: Flag = Field(
        default=False,
        description="The tension is that after turning the drive by hand. Always so in a layout, with the last "
        "four ways to give it, and if the length is to be found.",
    )
    max_step: Annotated[float, Quantity("length", "0.1 mm", "10 m")] | None = Field(
        default=None,
        description="Mount in equal steps of about this travel, to follow friction's path. Default: a few, by load.",
    )

    @property
    def target(self) -> str | None:
        """The key that gives the tension."""
        return next((key for key in reversed(MOUNT_TARGETS) if getattr(self, key) is not None), None)

    @property
    def finds_length(self) -> bool:
        """Whether it gives both the centres and the tension."""
        return bool(self.centre_distance) and self.target != "centre_distance"

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        targets = [key for key in MOUNT_TARGETS if given.get(key) is not None]
        if len(targets) > 1 or set(targets) & set(_READ_WHEN_SEATED):
            given = {"seated": True} | given
        if "span_tension" not in given and fold(given.get("tension"))[:1].isdigit():  # a force needs no other key
            return given | {"span_tension": given["tension"], "tension": None}
        return given

    @field_validator("span", mode="before")
    @classmethod
    def _two_names(cls, given: Any) -> Any:
        if given is not None and (not isinstance(given, list | tuple) or len(given) != 2):
            raise InputError(f"expected two pulleys' names in brackets, as in [motor, fan], got {quoted(given)}")
        return given

    def mistakes(self) -> Iterator[Mistake]:
        given = [key for key in MOUNT_TARGETS if getattr(self, key) is not None]
        if len(given) > 1 + self.finds_length:
            got = " and ".join(given)
            yield Mistake(tuple(given[-1:]), f"expected exactly one of {', '.join(MOUNT_TARGETS)}, got {got}")
        elif self.target in _READ_WHEN_SEATED and not self.seated:
            yield Mistake(("seated",), f"mount.{self.target} is always that of a seated belt: leave this key out")
        elif self.finds_length and not self.seated:
            yield Mistake(("seated",), "a length is always found for a seated belt: leave this key out")


class Cooling(Record):
    belt: HeatTransfer | None = Field(default=None, description="From the belt to the air. Default: by its speed.")
    pulleys: HeatTransfer | None = Field(default=None, description="From each pulley. Default: by its size and speed.")


class Run(Record):
    MEANT: ClassVar[Mapping[str, str]] = dict.fromkeys(("temperature", "air", "airtemperature"), "ambient")

    method: Annotated[Literal["steady", "transient"], AnyCase()] = Field(
        default="steady", description="Solve the settled state directly, or turn the driver step by step."
    )
    schedule: tuple[ScheduleRow, ...] | None = Field(
        default=None,
        description=f"A transient run, in place of speed and duration: up to {MAX_ROWS} rows, or a CSV file of them.",
    )
    speed: Annotated[float, Quantity("rotational speed", "0.001 rpm", "200000 rpm", written_in=("rpm",))] = Field(
        description="Of the driver. With a schedule, leave it out: its highest speed stands for it."
    )
    load_torque: LoadTorque | None = Field(
        default=None,
        description="Resisting, on the second of two pulleys. Of more, each has its own.",
    )
    power: Power | None = Field(default=None, description="Delivered at the driven pulley, in place of load_torque.")
    service_factor: Annotated[float, Between(1, 10)] | None = Field(
        default=None, description="The load times this is the design power, for the maker's tension and rating."
    )
    angle: Annotated[float, Quantity("rotation", "0.001 rad")] | None = Field(
        default=None,
        description="How far the driver turns in a transient run. Default: three laps of the belt.",
    )
    duration: Annotated[float, Quantity("time", "0.001 ms")] | None = Field(
        default=None, description="In place of angle."
    )
    hold: Annotated[Literal["centres", "shaft_load"], AnyCase()] = Field(
        default="centres",
        description="What stays as mounted while the drive runs; a dead weight holds the shaft load.",
    )
    margin: Flag = Field(default=False, description="Also find the slip limit, and the load's margin to it.")
    max_step: Annotated[float, Between(0.0001, 1)] = Field(
        default=1.0, description="The largest transient step, in elements of belt travel. At 1, a schedule's are free."
    )
    ambient: Annotated[float, Quantity("temperature", "-80 °C", "250 °C")] | None = Field(
        default=None, description=f"The air's temperature. Default: {USUAL_AMBIENT:g} °C."
    )
    cooling: Cooling | None = Field(default=None, description="Heat-transfer coefficients, in place of the estimates.")

    @property
    def air(self) -> float:
        """Its temperature."""
        return USUAL_AMBIENT if self.ambient is None else self.ambient

    @property
    def mean_share(self) -> float:
        """Of the loads, over a schedule's time; 1 without one."""
        if not (rows := self.schedule):
            return 1.0
        stretches = ((end.time - start.time) * (start.load + end.load) / 2 for start, end in pairwise(rows))
        return sum(stretches) / (rows[-1].time - rows[0].time)

    @property
    def derived_keys(self) -> tuple[str, ...]:
        """Those that follow from the others, and so are not written."""
        return ("speed",) if self.schedule else ()

    @property
    def total_angle(self) -> float:
        """How far the driver turns in a transient run, in rad."""
        return self.angle or (self.duration or 0.0) * self.speed

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        unloaded = given.get("load_torque") is None and given.get("power") is None
        if given.get("schedule") is not None:
            refuse(
                Mistake((key,), f"the schedule gives the {key}: leave this key out")
                for key in _SET_BY_A_SCHEDULE
                if given.get(key) is not None
            )
            given = {"method": "transient"} | given | {"speed": None}
        return given | {"load_torque": 0} if unloaded else given

    @field_validator("schedule", mode="before")
    @classmethod
    def _in_any_form(cls, given: Any, info: ValidationInfo) -> tuple[ScheduleRow, ...] | None:
        return None if given is None else read_schedule(given, info)

    @field_validator("speed", mode="wrap")
    @classmethod
    def _or_the_schedules_highest(cls, given: Any, handler: Any, info: ValidationInfo) -> float:
        if "schedule" not in info.data and given is None:  # it is wrong, and is reported
            return math.nan
        rows = info.data.get("schedule")
        return max(row.speed for row in rows) if rows else handler(given)

    def mistakes(self) -> Iterator[Mistake]:
        if self.schedule and self.method == "steady":
            yield Mistake(("method",), "a schedule is a transient run. For the settled state, give speed in its place")
        for first, second in (("load_torque", "power"), ("angle", "duration")):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                yield Mistake((second,), f"give {first} or {second}, not both")


class Mesh(Record):
    preset: Annotated[Literal["coarse", "default", "fine"], AnyCase()] = Field(
        default="default", description="Gives the counts that are left out."
    )
    order: Annotated[int, Between(1, 2)] = Field(default=1, description="Bricks of 8 nodes, or of 27.")
    along: Annotated[int, Between(16, 20_000)] | None = Field(default=None, description="Elements round the belt.")
    across: Annotated[int, Between(1, 50)] | None = Field(default=None, description="Elements over half the width.")
    through: Annotated[int, Between(1, 100)] | None = Field(default=None, description="Elements over the whole height.")
    refine: Annotated[float, Between(1, 8)] | None = Field(
        default=None, description="Multiplies the counts across and through, or those of a toothed belt's pitch."
    )
    spans: Annotated[Literal["shortened", "full"], AnyCase()] = Field(
        default="shortened", description="In steady running one sector stands for many in the spans; full solves all."
    )
    file: Path | None = Field(
        default=None, description="A mesh file in place of the counts, relative to the case file."
    )

    @field_validator("file", mode="before")
    @classmethod
    def _beside_the_case(cls, given: object, info: ValidationInfo) -> Path | None:
        if given is None:
            return None
        if not isinstance(given, str | Path) or not 0 < len(str(given)) < 1000 or "\0" in str(given):
            raise InputError(f"expected a file's path, got {quoted(given)}")
        if (folder := (info.context or {}).get("folder", Path.cwd())) is None:
            raise InputError("a case in the designer can name no file. Leave this key out, or use `fembelt run`")
        return Path(folder, str(given).replace("\\", "/"))

    def mistakes(self) -> Iterator[Mistake]:
        for key in (*MESH_COUNTS, "refine"):
            if self.file and getattr(self, key):
                yield Mistake((key,), f"give a mesh file or {key}, not both")


class SolverSettings(Record):
    assembly: Annotated[Literal["compiled", "skfem"], AnyCase()] = Field(
        default="compiled",
        description="skfem assembles through scikit-fem's forms: the same answer, more slowly.",
    )
