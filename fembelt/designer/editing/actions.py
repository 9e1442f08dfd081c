"""What the page may ask to be done to a case. A field of the form adds its text as the `value`."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from fembelt.designer.editing import alignment, belt, pulleys, teeth, tension
from fembelt.designer.editing.draft import Draft
from fembelt.designer.quantities import Unit, amount, as_place, from_a_field, on_grid, place_of
from fembelt.designer.sketch import Sketch
from fembelt.display import shown_in
from fembelt.errors import InputError

Index = Annotated[int, Field(ge=0)]
Distance = Annotated[FiniteFloat, Field(ge=-1e6, le=1e6)]  # mm: ten times the reach of any layout

# The keys that go with each choice of how a pulley meets the belt.
_SIDES = {"inside": (None, None), "flat": (None, "flat"), "back": ("back", None)}


class _Action(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def carry_out(self, draft: Draft) -> None:
        raise NotImplementedError


class Set(_Action):
    """One dotted key, of the case or of a pulley."""

    do: Literal["set"]
    key: str
    pulley: Index | None = None
    unit: Unit = ""
    value: str

    def carry_out(self, draft: Draft) -> None:
        changes = {self.key: from_a_field(self.value, self.unit)}
        draft.set(changes) if self.pulley is None else draft.set_pulley(self.pulley, changes)


class Apply(_Action):
    """The changes of a remedy."""

    do: Literal["apply"]
    changes: dict[str, str | int | float | None]

    def carry_out(self, draft: Draft) -> None:
        draft.set(self.changes)


class Drag(_Action):
    """From where it is drawn, onto a grid of `step`."""

    do: Literal["drag"]
    pulley: Index
    part: Literal["pulley", "pivot"] = "pulley"
    by: tuple[Distance, Distance]
    step: Annotated[float, Field(ge=1e-3, le=1e6)] = 1.0

    def carry_out(self, draft: Draft) -> None:
        start = place_of(draft.of_pulley(self.pulley, "tensioner", "pivot")) if self.part == "pivot" else None
        x, y = start or tension.drawn(draft).pulleys[self.pulley].centre
        snapped = on_grid((x + self.by[0], y + self.by[1]), self.step)
        to = snapped[0] if self.by[0] else x, snapped[1] if self.by[1] else y
        if start:
            draft.set_pulley(self.pulley, {"tensioner.pivot": as_place(to)})
        else:
            pulleys.move(draft, self.pulley, to)


class Place(_Action):
    """One coordinate, as it is typed."""

    do: Literal["place"]
    pulley: Index
    part: Literal["pulley", "pivot"] = "pulley"
    axis: Literal[0, 1]
    value: str

    def carry_out(self, draft: Draft) -> None:
        along = amount(from_a_field(self.value, "mm"), "mm")
        tension.as_layout(draft)
        key = ("tensioner", "pivot") if self.part == "pivot" else ("at",)
        x, y = place_of(draft.of_pulley(self.pulley, *key)) or (0.0, 0.0)
        to = (x, along) if self.axis else (along, y)
        if self.part == "pivot":
            draft.set_pulley(self.pulley, {"tensioner.pivot": as_place(to)})
        else:
            pulleys.move(draft, self.pulley, to)


class Add(_Action):
    do: Literal["add"]
    span: Index
    side: Literal["inside", "back"]

    def carry_out(self, draft: Draft) -> None:
        pulleys.add(draft, self.span, self.side == "back")


class Remove(_Action):
    do: Literal["remove"]
    pulley: Index

    def carry_out(self, draft: Draft) -> None:
        pulleys.remove(draft, self.pulley)


class Rename(_Action):
    do: Literal["rename"]
    pulley: Index
    value: str

    def carry_out(self, draft: Draft) -> None:
        pulleys.rename(draft, self.pulley, self.value)


class Drive(_Action):
    do: Literal["drive"]
    pulley: Index

    def carry_out(self, draft: Draft) -> None:
        pulleys.make_driver(draft, self.pulley)


class Reverse(_Action):
    do: Literal["reverse"]

    def carry_out(self, draft: Draft) -> None:
        pulleys.reverse(draft)


class Side(_Action):
    do: Literal["side"]
    pulley: Index
    value: Literal["inside", "flat", "back"]

    def carry_out(self, draft: Draft) -> None:
        side, surface = _SIDES[self.value]
        if profile := teeth.profile_in(draft.get("belt")):  # a pulley without teeth is then plain in any case
            (teeth.make_toothed if self.value == "inside" else teeth.make_plain)(draft, self.pulley, profile)
        draft.set_pulley(self.pulley, {"side": side, "surface": None if profile else surface})


class TakeUp(_Action):
    do: Literal["take-up"]
    pulley: Index
    value: pulleys.TakeUp

    def carry_out(self, draft: Draft) -> None:
        pulleys.take_up(draft, self.pulley, self.value)


class Stop(_Action):
    """One end of a tensioner's travel. The other starts as its mirror image, and an empty one removes both."""

    do: Literal["stop"]
    pulley: Index
    end: Literal[0, 1]
    unit: Literal["mm", "deg"]
    value: str

    def carry_out(self, draft: Draft) -> None:
        stops, typed = draft.of_pulley(self.pulley, "tensioner", "stops"), from_a_field(self.value, self.unit)
        if typed is not None and not (isinstance(stops, list) and len(stops) == 2):
            stops = 2 * [typed.removeprefix("-") if typed.startswith("-") else f"-{typed}"]
        if typed is not None:
            stops = [stops[0], typed] if self.end else [typed, stops[1]]
        draft.set_pulley(self.pulley, {"tensioner.stops": typed and stops})


class Tilt(_Action):
    do: Literal["tilt"]
    pulley: Index
    key: Literal["angle", "towards"]
    value: str

    def carry_out(self, draft: Draft) -> None:
        alignment.tilt(draft, self.pulley, self.key, from_a_field(self.value, "deg"))


class Sheaves(_Action):
    do: Literal["sheaves"]
    pulley: Index
    key: Literal["groove_width", "axial_force"]
    value: str

    def carry_out(self, draft: Draft) -> None:
        draft.name(self.pulley)
        if self.key == "groove_width":
            alignment.set_groove_width(draft, self.pulley, from_a_field(self.value, "mm"))
        else:
            alignment.set_axial_force(draft, self.pulley, from_a_field(self.value, "N"))


class ChooseBelt(_Action):
    """`sliding` is the pulley that takes it up, if none does yet."""

    do: Literal["belt"]
    sliding: Index | None = None
    value: str

    def carry_out(self, draft: Draft) -> None:
        if not self.value.strip():
            raise InputError("Give a marking such as SPA 1250 or 600-5M-15, a section such as SPA, or flat or round.")
        belt.choose(draft, self.value, self.sliding)


class Length(_Action):
    do: Literal["length"]
    key: Literal["length", "teeth"] = "length"
    sliding: Index | None = None
    value: str

    def carry_out(self, draft: Draft) -> None:
        belt.set_length(draft, self.key, from_a_field(self.value, "mm" * (self.key == "length")), self.sliding)


class Width(_Action):
    """Of a toothed belt."""

    do: Literal["width"]
    value: str

    def carry_out(self, draft: Draft) -> None:
        belt.set_size(draft, "width", from_a_field(self.value, "mm"))


class TensionBy(_Action):
    do: Literal["tension"]
    value: str

    def carry_out(self, draft: Draft) -> None:
        belt.give_tension_by(draft, self.value)


_OfPulleys = Drag | Place | Add | Remove | Rename | Drive | Reverse | Side | TakeUp | Stop | Tilt | Sheaves
Action = Annotated[Set | Apply | _OfPulleys | ChooseBelt | Length | Width | TensionBy, Field(discriminator="do")]


def edited(sketch: Sketch, action: _Action) -> Draft:
    """Raises InputError if it cannot be done. A change that makes the case wrong can: its mistakes are then shown."""
    with shown_in(sketch.units):
        draft = Draft(sketch)
        action.carry_out(draft)
        if sketch.typed("run", "schedule") and not draft.get("run", "schedule"):  # a remedy's speed would oust it
            raise InputError("The schedule gives the speed: change its rows in the case file.")
        if draft.names:
            teeth.keep_teeth(draft)
            alignment.keep_suited(draft)
            tension.keep_tension(draft)
    return draft
