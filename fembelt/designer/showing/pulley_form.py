"""The fields of one pulley."""

from collections.abc import Iterator
from typing import Any

from fembelt.designer.editing.alignment import FACE_KEYS, SHEAVE_KEYS, suited_keys
from fembelt.designer.editing.teeth import profile_in
from fembelt.designer.editing.tension import from_the_driver
from fembelt.designer.quantities import Unit, in_a_field, place_of
from fembelt.designer.showing.fields import Field, choice, field, of_the_case
from fembelt.designer.sketch import Sketch
from fembelt.display import number
from fembelt.reading import fold
from fembelt.units import in_unit

_SIDES = {"inside": "inside the belt", "flat": "inside, flat", "back": "on the back"}
_SIDES_WITH_TEETH = {"inside": "toothed", "flat": "plain roller", "back": "on the back"}
_MOUNTINGS = {"fixed": "fixed", "slide": "on a slide", "tensioner": "tensioner", "arm": "tensioner arm"}
_LOADS: tuple[tuple[str, str, Unit], ...] = ("power", "Load: power", "kW"), ("load_torque", "or torque", "N m")
_SHEAVES: tuple[tuple[str, str, Unit, str], ...] = (
    ("groove_width", "Groove width", "mm", "the belt's"),
    ("axial_force", "or axial force", "N", "none"),
)


class PulleyForm:
    def __init__(self, sketch: Sketch, index: int) -> None:
        self._sketch, self._index, self._name = sketch, index, sketch.pulley_names[index]
        self._profile = profile_in(sketch.typed("belt"))
        is_flat = self._typed("teeth") is None if self._profile else fold(self._typed("surface")) == "flat"
        self._side = "back" if fold(self._typed("side")) == "back" else "flat" if is_flat else "inside"

    def fields(self) -> Iterator[Field]:
        yield field("", "Name", self._name, self._action("rename"))
        sides = _SIDES_WITH_TEETH if self._profile else _SIDES
        yield choice(self._key("side"), "Runs", self._side, self._action("side"), sides)
        yield from self._place()
        yield from self._size() if self._typed("teeth") is None else [self._keyed("teeth", "Teeth", "", is_wide=True)]
        yield from self._loads() if self._index else [self._speed()]
        yield from self._mounting()
        yield from self._across()
        yield from (each | {"is_tucked": True} for each in self._inertia_and_damping())

    def _place(self) -> Iterator[Field]:
        """The short form's centres are a result, until one is typed."""
        sketch = self._sketch
        drawn = sketch.layout and not sketch.is_placed and from_the_driver(sketch.layout).pulleys[self._index].centre
        for axis, each in enumerate(self._coordinates("at", "", "pulley")):
            yield each | ({"hint": "about " * bool(drawn[axis]) + number(drawn[axis], "mm", 3)} if drawn else {})

    def _size(self) -> Iterator[Field]:
        case, belt = self._sketch.case, self._sketch.belt
        pulley = list(case.pulleys)[self._index][1] if case else None
        standard = belt.section.standard if belt and self._side == "inside" else None
        label, hint = f"{standard.line.title()} diameter" if standard else "Diameter", pulley and pulley.diameter
        is_alone = self._side != "inside" and self._typed("diameter") is not None  # a plain pulley has only the one
        yield self._keyed("diameter", label, "mm", hint=number(hint, "mm", 5) if hint else "", is_wide=is_alone)
        if self._typed("pitch_diameter") is not None:
            yield self._keyed("pitch_diameter", "or pitch diameter", "mm")
        elif not is_alone:
            outside = number(2 * pulley.outside_radius(belt.section), "mm", 5) if pulley and belt else ""
            yield self._keyed("outside_diameter", "or outside diameter", "mm", hint=outside)

    def _speed(self) -> Field:
        """A typed speed would take the place of a schedule, so with one the field is only read."""
        sketch = self._sketch
        if sketch.typed("run", "schedule") is None or sketch.typed("run", "speed") is not None:
            return of_the_case(sketch, "run.speed", "Speed", "rpm", hint="at rest")
        run = sketch.case and sketch.case.run
        highest = number(in_unit(run.speed, "rotational speed", "rpm"), "rpm", 6) if run else ""
        return field("run.schedule", "Schedule's top speed", highest, {}, "rpm", is_read_only=True)

    def _loads(self) -> Iterator[Field]:
        sketch, keys = self._sketch, [key for key, _, _ in _LOADS]
        is_in_run = len(sketch.pulley_names) == 2 and any(sketch.typed("run", key) for key in keys)
        is_idle = not (is_in_run or any(map(self._typed, keys)))
        for key, label, unit in _LOADS:
            load = of_the_case(sketch, f"run.{key}", label, unit) if is_in_run else self._keyed(key, label, unit)
            yield load | ({"hint": "damping" if self._typed("damping") else "none"} if is_idle else {})

    def _mounting(self) -> Iterator[Field]:
        is_on_arm, is_pushed = self._typed("tensioner.pivot") is not None, bool(self._typed("tensioner"))
        # The short form's driver slides, unless sheaves take up the belt.
        slides = self._typed("slide") or not (self._sketch.is_placed or self._index or self._sketch.has_axial_force)
        how = "arm" if is_on_arm else "tensioner" if is_pushed else "slide" if slides else "fixed"
        key, action = self._key("tensioner" if is_pushed else "slide"), self._action("take-up")
        yield choice(key, "Mounting", how, action, _MOUNTINGS, is_wide=bool(self._index) and how != "slide")
        if is_on_arm:
            yield from self._coordinates("tensioner.pivot", "Pivot ", "pivot")
            yield self._keyed("tensioner.torque", "Arm's torque", "N m")
            yield self._keyed("tensioner.stiffness", "Spring rate", "N m/deg", hint="0")
        elif is_pushed:
            yield self._keyed("tensioner.force", "Force", "N")
            yield self._keyed("tensioner.direction", "Towards", "deg")
            yield self._keyed("tensioner.stiffness", "Spring rate", "N/mm", hint="0, as of a dead weight", is_wide=True)
        elif self._typed("slide"):
            yield self._keyed("slide.direction", "Along", "deg")
        if is_pushed:
            yield from self._stops("deg" if is_on_arm else "mm")

    def _across(self) -> Iterator[Field]:
        """A key that is typed keeps its field, so that it can be cleared even where it does not suit."""
        belt = self._sketch.belt
        suited = suited_keys(belt.section, self._sketch.typed("pulleys", self._name)) if belt else ()
        if suited == FACE_KEYS or any(map(self._typed, FACE_KEYS)):
            pulley = self._sketch.case and list(self._sketch.case.pulleys)[self._index][1]
            face = number(pulley.face_for(belt.whole_width), "mm") if pulley and belt else ""
            yield self._keyed("crown", "Crown", "mm", hint="none")
            yield self._keyed("face_width", "Face width", "mm", hint=face)
        if suited == SHEAVE_KEYS or any(map(self._typed, SHEAVE_KEYS)):
            for key, label, unit, hint in _SHEAVES:
                action = self._action("sheaves", key=key)
                yield field(self._key(key), label, in_a_field(self._typed(key), unit), action, unit, hint=hint)
        is_tilted = self._typed("tilt") is not None
        yield self._keyed("offset", "Offset along its axis", "mm", hint="0", is_wide=is_tilted)
        for key, label in (("angle", "Tilt"), ("towards", "Tilted towards"))[: 1 + is_tilted]:
            value, action = in_a_field(self._typed(f"tilt.{key}"), "deg"), self._action("tilt", key=key)
            yield field(self._key(f"tilt.{key}"), label, value, action, "deg", hint="0")

    def _inertia_and_damping(self) -> Iterator[Field]:
        hint = "0" if self._index else "it turns evenly"
        yield self._keyed("inertia", "Inertia, with all on its shaft", "kg m^2", hint=hint, is_wide=True)
        if self._index or self._typed("damping") is not None:  # the motor bears its own, so the belt feels none
            yield self._keyed("damping", "Damping, a load that rises with speed", "N m s/rad", hint="0", is_wide=True)
        if not self._typed("tensioner"):
            return
        is_on_arm = self._typed("tensioner.pivot") is not None
        yield self._keyed("tensioner.mass", "Pulley's mass" if is_on_arm else "Moving mass", "kg", hint="0")
        if is_on_arm or self._typed("tensioner.inertia") is not None:
            yield self._keyed("tensioner.inertia", "Arm's inertia", "kg m^2", hint="0")
        unit: Unit = "N m s/rad" if is_on_arm else "N s/m"
        yield self._keyed("tensioner.damping", "Tensioner's damping", unit, hint="0", is_wide=True)

    def _stops(self, unit: Unit) -> Iterator[Field]:
        stops = self._typed("tensioner.stops")
        for end, label in enumerate(("Stop, outwards", "Stop, into the belt")):
            value = in_a_field(stops[end] if isinstance(stops, list) and len(stops) == 2 else None, unit)
            action = self._action("stop", end=end, unit=unit)
            yield field(self._key("tensioner.stops"), label, value, action, unit, hint="none")

    def _coordinates(self, key: str, label: str, part: str) -> Iterator[Field]:
        place = place_of(self._typed(key))
        for axis, letter in enumerate("xy"):
            value, action = number(place[axis], "mm", 6) if place else "", self._action("place", part=part, axis=axis)
            yield field(self._key(f"{key}.{axis}"), f"{label}{letter}", value, action, "mm")

    def _keyed(self, key: str, label: str, unit: Unit, **more: Any) -> Field:
        action = self._action("set", key=key, unit=unit)
        return field(self._key(key), label, in_a_field(self._typed(key), unit), action, unit, **more)

    def _action(self, do: str, **details: Any) -> dict[str, Any]:
        return {"do": do, "pulley": self._index, **details}

    def _typed(self, key: str) -> Any:
        return self._sketch.typed("pulleys", self._name, *key.split("."))

    def _key(self, key: str) -> str:
        return f"pulleys.{self._name}.{key}"
