"""One pulley, with the groove that a belt needs where the case does not give them."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from fembelt.case.belt.section import RIM_ABOVE_BELT, Section, WedgeAngle
from fembelt.case.pulleys.movers import Damping, Direction, MomentOfInertia, Place, Slide, Tensioner
from fembelt.catalogue.toothed import FEWEST_TEETH, MOST_PULLEY_TEETH, ToothProfile
from fembelt.display import figure
from fembelt.geometry import Face
from fembelt.reading import Mistake, Record
from fembelt.reading.fields import AnyCase, Between, Quantity

Diameter = Annotated[float, Quantity("length", "5 mm", "10 m")]
LoadTorque = Annotated[float, Quantity("torque", "0 N*m", "1000 kN*m", written_in=("N*m",))]
Power = Annotated[float, Quantity("power", "0 W", "10000 kW", written_in=("kW", "W"))]
Friction = Annotated[float, Between(0, 2)]
GrooveLength = Annotated[float, Quantity("length", "0.05 mm", "1 m", or_zero=True)]
MOST_TILT = 10  # deg: the model takes the angles as small
_FACE = 1.25  # of a plain pulley, times the belt's width
_MOST_CROWN = 0.1  # of the face's width: more is a rim, not a crown
_SMALLEST = 5  # mm, as for `Diameter`: one that is found from an outside diameter may be less
_LEAST_CORE = 1.1  # times the belt's depth to its datum line, for that line's radius: some metal must be left
_LEAST_REACH = 0.05  # of the belt's height, by which the ribs must enter the grooves
_ROUND_BELT_WEDGE = 40.0  # deg, of a V-groove for a round belt
_GROOVE_CLEARANCE = 1.1  # a round groove's radius over the belt's. An estimate: it is cut a little larger
_OVERSIZE, _MEASURED = 0.15, 0.002  # mm, and a share: how far a toothed pulley's diameter may be from its teeth's
GROOVE_ARC = math.radians(70)  # from its bottom, beyond which its sides are straight

GROOVE_KEYS = ("groove_angle", "groove_depth", "rim_height")
DIAMETERS = ("diameter", "outside_diameter", "pitch_diameter")


def nearest_pulleys(profile: ToothProfile, pitch_diameter: float) -> str:
    fewer = max(math.floor(math.pi * pitch_diameter / profile.pitch), FEWEST_TEETH)
    return " and ".join(
        f"{teeth} teeth ({figure(profile.pitch_diameter(teeth), 'mm')})" for teeth in (fewer, fewer + 1)
    )


def _from_the_belt() -> float:
    return math.nan  # until `Pulley.for_belt`


class Tilt(Record):
    angle: Annotated[float, Quantity("angle", f"-{MOST_TILT} deg", f"{MOST_TILT} deg")] = Field(
        description="By which the +z end of the pulley's axis leans."
    )
    towards: Direction = Field(
        description="Anticlockwise from +x. Along the line of centres it is toe, and across that twist."
    )

    @property
    def lean(self) -> tuple[float, float]:
        """The axis is along (x, y, 1)."""
        size, towards = math.tan(math.radians(self.angle)), math.radians(self.towards)
        return size * math.cos(towards), size * math.sin(towards)


class Pulley(Record):
    MEANT: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("od", "da", "outerdiameter", "outsidedia"), "outside_diameter"),
        **dict.fromkeys(("pd", "pcd", "pitchdia"), "pitch_diameter"),
        **dict.fromkeys(("d", "dd", "size", "datumdiameter", "effectivediameter"), "diameter"),
        "hp": "power",
        **dict.fromkeys(("j", "wk2", "wr2", "momentofinertia"), "inertia"),
        **dict.fromkeys(("z", "grooves", "toothcount"), "teeth"),
    }

    at: Place | None = Field(default=None, description="Its centre. Two pulleys named driver and driven need none.")
    diameter: Diameter = Field(
        default_factory=_from_the_belt,
        description="The datum diameter, or the effective one if the belt is sold by that. Of a plain roller, its own.",
    )
    outside_diameter: Diameter | None = Field(default=None, description="In place of diameter: what a calliper reads.")
    pitch_diameter: Diameter | None = Field(default=None, description="In place of diameter: what sets the speed.")
    teeth: Annotated[int, Between(FEWEST_TEETH, MOST_PULLEY_TEETH)] | None = Field(
        default=None, description="In place of diameter, under a toothed belt. One without them is a plain roller."
    )
    side: Annotated[Literal["inside", "back"], AnyCase()] | None = Field(
        default=None, description="`back` is a plain roller on the belt's back."
    )
    surface: Annotated[Literal["grooved", "flat", "round"], AnyCase()] | None = Field(
        default=None,
        description="`grooved` is a V. `flat` is plain, as in a V-flat drive. `round` is a round belt's default.",
    )
    load_torque: LoadTorque | None = Field(default=None, description="Resisting. With neither this nor power it idles.")
    power: Power | None = Field(default=None, description="That it takes out, in place of load_torque.")
    inertia: MomentOfInertia | None = Field(default=None, description="With all that its shaft carries.")
    damping: Damping | None = Field(default=None, description="A further load: a torque in proportion to its speed.")
    friction: Friction | None = Field(default=None, description="In place of contact.friction.")
    slide: Slide | None = Field(default=None, description="It is moved to tension the belt, and then locked.")
    tensioner: Tensioner | None = Field(default=None, description="It is pushed into the belt, and stays free.")
    groove_angle: WedgeAngle = Field(
        default_factory=_from_the_belt,
        description="Default: the standard's for this diameter, or the belt's.",
    )
    groove_depth: GrooveLength = Field(
        default_factory=_from_the_belt,
        description="From the rim to the bottom. Default: the standard's, or a belt's height of clearance.",
    )
    rim_height: GrooveLength = Field(
        default_factory=_from_the_belt,
        description="Above the datum circle. Default: a tenth of the belt's height above its back.",
    )
    groove_width: GrooveLength | None = Field(
        default=None,
        description="At outside_diameter: of an adjustable, worn or wrong groove. The belt finds its depth.",
    )
    axial_force: Annotated[float, Quantity("force", "0.01 N", "10000 kN")] | None = Field(
        default=None, description="In place of diameter and of a tension: it presses a variator's sheaves together."
    )
    offset: Annotated[float, Quantity("length", "-1 m", "1 m")] | None = Field(
        default=None, description="Along its axis, towards +z, the viewer."
    )
    tilt: Tilt | None = Field(default=None, description="Of its axis.")
    crown: Annotated[float, Quantity("length", "0.001 mm", "100 mm", or_zero=True)] | None = Field(
        default=None, description="Of a plain pulley: the height of an arc over face_width. The diameter is at its top."
    )
    face_width: Annotated[float, Quantity("length", "1 mm", "10 m")] | None = Field(
        default=None, description=f"Of a plain pulley. Default: {_FACE} times the belt's width."
    )

    @property
    def is_out_of_line(self) -> bool:
        return bool(self.offset or (self.tilt and self.tilt.angle))

    @property
    def is_adjustable(self) -> bool:
        """Whether the belt's diameter on it is found, and not given."""
        return bool(self.groove_width or self.axial_force)

    @property
    def derived_keys(self) -> tuple[str, ...]:
        """Those that follow from the others, and so are not written."""
        return ("diameter", "rim_height") + ("groove_depth",) * bool(self.axial_force) if self.is_adjustable else ()

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def is_plain(self) -> bool:
        """Whether it is a roller whose `diameter` is its own."""
        return self.side == "back" or self.surface == "flat"

    def is_grooved(self, section: Section) -> bool:
        """Whether it has a V-groove."""
        return not (self.is_plain or section.is_flat or self.has_round_groove(section))

    def has_round_groove(self, section: Section) -> bool:
        return section.is_round and not self.is_plain and self.surface != "grooved"

    def guides(self, section: Section) -> bool:
        """Whether it holds the belt in its middle. A toothed pulley is taken to have flanges."""
        return bool(self.teeth) or not (self.is_plain or section.is_flat)

    def face_for(self, belt_width: float) -> float:
        return self.face_width or _FACE * belt_width

    def crown_radius(self, belt_width: float) -> float:
        return self.face_for(belt_width) ** 2 / 8 / self.crown + self.crown / 2 if self.crown else math.inf

    def has_default_groove(self, section: Section) -> bool:
        if self.is_adjustable:
            return False
        default = self.model_copy(update=dict.fromkeys(GROOVE_KEYS, math.nan)).for_belt(section)
        return all(getattr(self, key) == getattr(default, key) for key in GROOVE_KEYS)

    def groove_arc(self, section: Section) -> tuple[float, float]:
        """Of a round groove: how far its arc's centre lies from the axis, and its radius."""
        return self.radius + (_GROOVE_CLEARANCE - 1) * section.height / 2, _GROOVE_CLEARANCE * section.height / 2

    def datum_groove_width(self, section: Section) -> float:
        """Of a V-groove on its datum circle, so that the unloaded belt sits there."""
        return section.datum_width / (math.cos(math.radians(self.groove_angle / 2)) if section.is_round else 1)

    def face(self, section: Section) -> Face:
        """That of the belt, on which this pulley bears."""
        if self.side == "back":
            return Face.BACK
        if section.toothed:
            return Face.TEETH
        return Face.UNDERSIDE if section.is_round else Face.FLANK if self.is_grooved(section) else Face.BASE

    def datum_radius(self, section: Section) -> float:
        """Of the circle on which the belt's datum line runs."""
        return self.radius + (self._face_to_datum(section) if self.is_plain else 0.0)

    def pitch_radius(self, section: Section) -> float:
        """Of the circle on which the cords run."""
        return self.radius + self._pitch_over_diameter(section)

    def outside_radius(self, section: Section) -> float:
        return self.radius + (self.rim_height if self.is_adjustable else self._rim_over_diameter(section))

    def tip_radius(self, section: Section) -> float:
        """Between the grooves for a ribbed belt: of the arc that touches two flanks and the rim. Others have edges."""
        if section.pitch is None or section.has_tie_band:
            return 0.0
        half_angle = math.radians(self.groove_angle / 2)
        sharp_tip = (section.pitch - section.datum_width) / 2 / math.tan(half_angle)
        return max(sharp_tip - self.rim_height, 0.0) / (1 / math.sin(half_angle) - 1)

    def flank_top(self, section: Section) -> float:
        """How far above the datum circle the groove's straight flank ends."""
        return self.rim_height - self.tip_radius(section) * (1 - math.sin(math.radians(self.groove_angle / 2)))

    def for_belt(self, section: Section) -> Self:
        """This pulley, with whatever was left out derived from the belt."""
        if self.is_adjustable:
            return self if self.axial_force or self._mismatch_of_sheaves(section) else self._at_its_depth(section)
        if profile := section.toothed:
            if self.teeth and self._has_the_pitch_of(profile):
                sizes = dict.fromkeys(DIAMETERS) | {"diameter": profile.pitch_diameter(self.teeth)}
                return self.model_copy(
                    update=sizes | {key: 0.0 for key in GROOVE_KEYS if math.isnan(getattr(self, key))}
                )
            if not self.teeth and not self.is_plain and not self.surface:
                return self.model_copy(update={"surface": "flat"}).for_belt(section)
        if self.teeth:
            return self  # see `mismatches`
        if given := self.outside_diameter or self.pitch_diameter:
            over = self._rim_over_diameter(section) if self.outside_diameter else self._pitch_over_diameter(section)
            diameters = dict.fromkeys(DIAMETERS) | {"diameter": round(given - 2 * over, 9)}
            return self.model_copy(update=diameters).for_belt(section)
        groove = dict.fromkeys(GROOVE_KEYS, 0.0)
        if self.is_grooved(section):
            rim, standard = self._rim_height(section), section.standard
            angle = standard.groove_angle(self.diameter) if standard else section.angle or _ROUND_BELT_WEDGE
            depth = section.standard_groove_depth(rim) or round(rim + self._room_below(section), 6)
            groove = {"groove_angle": angle, "groove_depth": depth, "rim_height": rim}
        return self.model_copy(update={key: groove[key] for key in groove if math.isnan(getattr(self, key))})

    def running_at(self, diameter: float, section: Section) -> Self:
        """A variator's sheaves, with the belt at that datum diameter. Their flanks go on as deep as it needs."""
        plain = self.model_copy(update={"diameter": diameter, "outside_diameter": None, "axial_force": None})
        plain = plain.for_belt(section)
        rim = (self.outside_diameter - diameter) / 2 if self.outside_diameter else plain.rim_height
        depth = rim + plain._room_below(section)
        return self.model_copy(
            update={"diameter": diameter, "groove_angle": plain.groove_angle, "rim_height": rim, "groove_depth": depth}
        )

    def mismatches(self, section: Section, belt_width: float) -> Iterator[tuple[str, str]]:
        """The keys that do not suit the belt once `for_belt` has filled them in, and why."""
        yield from self._mismatches_of_the_face(section, belt_width)
        if self.is_adjustable:
            if why := self._mismatch_of_sheaves(section) or self._mismatch_of_depth(section):
                yield "groove_width" if self.groove_width else "axial_force", why
            return
        if why := self._mismatch_of_teeth(section):
            yield "teeth" if self.teeth else "surface", why
            return
        below = section.height - section.datum_depth
        facing = self._face_to_datum(section)
        least_radius = _LEAST_CORE * facing + RIM_ABOVE_BELT * section.height
        if not self.teeth and (self.diameter < _SMALLEST or self.datum_radius(section) <= least_radius):
            yield (
                "diameter",
                f"{self.diameter:g} mm is too small for a belt {section.height:g} mm high to wrap",
            )
        elif self.surface == "round" and not section.is_round:
            yield "surface", "a round groove is for a round belt: give belt.section: round, or leave this key out"
        elif not self.is_grooved(section):
            for key in ("groove_angle", "groove_depth"):
                if getattr(self, key):
                    what = "a flat belt runs on a cylinder" if section.is_flat else "a plain pulley is a cylinder"
                    what = (
                        "a round groove fits the belt; for a V give surface: grooved"
                        if self.has_round_groove(section)
                        else what
                    )
                    yield key, f"{what}: leave this key out"
        elif not self.groove_angle:
            yield (
                "groove_angle",
                f"a V-belt needs a groove: expected about the belt's {section.angle:g} deg",
            )
        elif self.groove_depth <= self.rim_height + below:
            reach = f"reaches {self.rim_height + below:.4g} mm below the rim even before it is tensioned"
            yield "groove_depth", f"the belt bottoms in a groove {self.groove_depth:g} mm deep: it {reach}"
        elif self.groove_depth - self.rim_height >= self.radius:
            yield "diameter", f"{self.diameter:g} mm is too small for a groove {self.groove_depth:g} mm deep"
        elif section.pitch:
            yield from self._mismatches_of_ribs(section)

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in given.items() if key != "diameter" or value is not None}

    def mistakes(self) -> Iterator[Mistake]:
        given = [key for key in DIAMETERS if not math.isnan(getattr(self, key) or math.nan)]
        if self.groove_width and self.axial_force:
            yield Mistake(("axial_force",), "give groove_width or axial_force, not both: the force finds the gap")
        elif self.groove_width and given != ["outside_diameter"]:
            yield Mistake(("groove_width",), "it is measured at the rim: give outside_diameter, and no other diameter")
        elif self.axial_force and (self.teeth or given not in ([], ["outside_diameter"])):
            yield Mistake(
                ("axial_force",), "the belt finds its own diameter. Give none, or the sheaves' outside_diameter"
            )
        elif self.is_adjustable and not math.isnan(self.rim_height):
            yield Mistake(("rim_height",), "in an adjustable groove it follows from outside_diameter: leave it out")
        elif self.axial_force and not math.isnan(self.groove_depth):
            yield Mistake(("groove_depth",), "a variator's sheaves are taken as deep as the belt needs: leave it out")
        elif not (given or self.teeth or self.axial_force):
            why = "give diameter or outside_diameter or pitch_diameter; or teeth, under a toothed belt"
            yield Mistake(("diameter",), f"this key is missing: {why}")
        elif len(given) > 1:
            yield Mistake((given[1],), f"give {given[0]} or {given[1]}, not both")
        if self.load_torque is not None and self.power is not None:
            yield Mistake(("power",), "give load_torque or power, not both")
        if self.side == "back" and self.surface in ("grooved", "round"):
            yield Mistake(("surface",), "a roller on the belt's back is plain")
        if self.teeth and (self.side == "back" or self.surface):
            yield Mistake(("teeth",), "a toothed pulley runs inside the belt, and has no other surface")
        if self.at and self.tensioner and self.tensioner.pivot and math.dist(self.at, self.tensioner.pivot) < 1:
            yield Mistake(("tensioner", "pivot"), "the arm has no length: its pivot is at the pulley's centre")

    def _at_its_depth(self, section: Section) -> Self:
        """With the diameter at which the groove is as wide as the unloaded belt."""
        assert self.outside_diameter and self.groove_width
        usual = self.model_copy(update={"groove_width": None, "rim_height": math.nan}).for_belt(section)
        spare = self.groove_width - usual.datum_groove_width(section)
        rim = round(spare / 2 / math.tan(math.radians(usual.groove_angle / 2 or 90)), 9)
        found = {"diameter": self.outside_diameter - 2 * rim, "groove_angle": usual.groove_angle, "rim_height": rim}
        deep = round(rim + self.model_copy(update=found)._room_below(section), 6)
        is_known = section.standard or not math.isnan(self.groove_depth)
        return self.model_copy(update=found | {"groove_depth": usual.groove_depth if is_known else deep})

    def _mismatch_of_sheaves(self, section: Section) -> str | None:
        if section.toothed or not self.is_grooved(section) or self.groove_angle == 0:
            return "this is for a V-groove, and this pulley has none"
        return "this is for single belts, and not for a ribbed or a banded one" if section.pitch else None

    def _mismatch_of_depth(self, section: Section) -> str | None:
        if math.isnan(self.diameter):  # it is still to be found
            return None
        below, on = section.height - section.datum_depth, figure(self.diameter, "mm", 4)
        if self.rim_height <= -below:
            return f"the belt does not enter the groove at all: it would run on {on}, wholly above the rim"
        if self.radius <= _LEAST_CORE * below + RIM_ABOVE_BELT * section.height:
            return "the groove is so wide that the belt would fall through it to the shaft"
        return None

    def _mismatches_of_the_face(self, section: Section, belt_width: float) -> Iterator[tuple[str, str]]:
        face = self.face_for(belt_width)
        if self.guides(section):
            for key in ("crown", "face_width"):
                if getattr(self, key):
                    yield key, "this is for a plain pulley, and not for one with grooves or teeth"
        elif face <= belt_width:
            yield "face_width", f"the face must be wider than the belt's {figure(belt_width, 'mm')}"
        elif (self.crown or 0.0) > _MOST_CROWN * face:
            yield "crown", f"expected at most a tenth of the face's {figure(face, 'mm')}. About 1 % is usual"

    def _has_the_pitch_of(self, profile: ToothProfile) -> bool:
        """A diameter beside its teeth may be the pitch one or the outside one."""
        given = self.outside_diameter or self.pitch_diameter or self.diameter
        sizes = profile.pitch_diameter(self.teeth or 0), profile.outside_diameter(self.teeth or 0)
        return math.isnan(given) or any(abs(given - size) < _OVERSIZE + _MEASURED * size for size in sizes)

    def _mismatch_of_teeth(self, section: Section) -> str | None:
        if not (profile := section.toothed):
            return "they need a toothed belt: give a diameter, or a belt such as 600-5M-15" if self.teeth else None
        if not self.teeth:
            return None if self.is_plain else "a toothed belt takes pulleys with teeth, and plain rollers"
        if self._has_the_pitch_of(profile):
            return None
        given, line = (
            self.outside_diameter or self.pitch_diameter or self.diameter,
            "outside" if self.outside_diameter else "pitch",
        )
        on_pitch = given + profile.pitch_less_outside * bool(self.outside_diameter)
        own = (profile.outside_diameter if self.outside_diameter else profile.pitch_diameter)(self.teeth)
        return (
            f"{self.teeth} teeth on {figure(given, 'mm')} are of another pitch, about "
            f"{figure(math.pi * on_pitch / self.teeth, 'mm', 3)}, than the {figure(profile.pitch, 'mm')} of "
            f"{profile.name}. Its pulley of {self.teeth} teeth has a{'n' * (line == 'outside')} {line} diameter of "
            f"{figure(own, 'mm')}, and the nearest to this size have {nearest_pulleys(profile, on_pitch)}"
        )

    def _mismatches_of_ribs(self, section: Section) -> Iterator[tuple[str, str]]:
        root, top = section.datum_depth - section.root_depth, self.flank_top(section)
        if self.rim_height >= root:
            yield (
                "rim_height",
                f"the {'tie band' if section.has_tie_band else 'backing'} lands on a rim {self.rim_height:g} mm above "
                f"the datum circle: the ribs' roots are {root:.4g} mm above it even before the belt is tensioned",
            )
        elif section.height - section.datum_depth + top < _LEAST_REACH * section.height:
            yield "rim_height", "the ribs do not reach the grooves' flanks: raise the rim, or check belt.section"

    def _face_to_datum(self, section: Section) -> float:
        return section.datum_depth if self.side == "back" else section.height - section.datum_depth

    def _pitch_over_diameter(self, section: Section) -> float:
        to_cords = (section.datum_depth - section.pitch_depth) * (-1 if self.side == "back" else 1)
        return to_cords + (self._face_to_datum(section) if self.is_plain else 0.0)

    def _rim_height(self, section: Section) -> float:
        return section.rim_height if math.isnan(self.rim_height) else self.rim_height

    def _rim_over_diameter(self, section: Section) -> float:
        if self.teeth and section.toothed:
            return -section.toothed.pitch_less_outside / 2
        if not self.is_grooved(section):
            return 0.0 if self.is_plain or section.is_round else -self._face_to_datum(section)
        return section.standard.outside_minus_diameter / 2 if section.standard else self._rim_height(section)

    def _room_below(self, section: Section) -> float:
        """A belt's height of clearance, unless the flanks meet or the axis comes first."""
        below = section.height - section.datum_depth
        angle = self.groove_angle if self.groove_angle > 0 else section.angle or _ROUND_BELT_WEDGE
        apex = section.datum_width / (2 * math.tan(math.radians(angle / 2)))
        return min(below + section.height, apex, (below + self.radius) / 2)
