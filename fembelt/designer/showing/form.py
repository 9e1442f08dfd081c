"""The form's fields. They come from the keys as typed, so a case with a mistake still has them."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from fembelt.case.belt.marked import as_group, plain_shape
from fembelt.case.settings import MOUNT_TARGETS, USUAL_AMBIENT
from fembelt.catalogue.belt_materials import belt_materials
from fembelt.catalogue.tension import USUAL_FRICTION
from fembelt.catalogue.toothed import Cord, ToothProfile
from fembelt.designer.editing.teeth import profile_in
from fembelt.designer.quantities import Unit, in_a_field
from fembelt.designer.showing.belts import stock
from fembelt.designer.showing.fields import Field, choice, field, of_the_case
from fembelt.designer.showing.pulley_form import PulleyForm
from fembelt.designer.sketch import Sketch
from fembelt.display import number
from fembelt.reading import fold
from fembelt.reading.document import entry

# By the key of `mount`: the choice, and its field's label, key and unit.
_TENSIONS: Mapping[str, tuple[str, str, str, Unit]] = {
    "tension": ("recommended", "", "", ""),
    "span_tension": ("as a force", "Span tension", "span_tension", "N"),
    "frequency": ("by plucking", "Frequency", "frequency", "Hz"),
    "deflection": ("by a push", "Push", "deflection.force", "N"),
    "stretch": ("by stretch", "Stretch", "stretch", "%"),
    "shaft_load": ("by shaft load", "Shaft load", "shaft_load", "N"),
    "centre_distance": ("by centres", "Centres", "centre_distance", "mm"),
}


def form(sketch: Sketch) -> dict[str, Any] | None:
    if sketch.document.mistakes or not isinstance(sketch.document.data, dict):
        return None
    return {
        "name": of_the_case(sketch, "name", "Name of the drive", hint="Belt drive", is_wide=True),
        "belt": list(_belt(sketch)),
        "stock": stock(sketch),
        "duty": [*_tension(sketch), *_running(sketch)],
        "pulleys": [
            {"name": name, "fields": list(PulleyForm(sketch, index).fields())}
            for index, name in enumerate(sketch.pulley_names)
        ],
    }


def _belt(sketch: Sketch) -> Iterator[Field]:
    belt, case = as_group(sketch.typed("belt")), sketch.case
    section = entry(belt, "section")
    name = entry(belt, "marking") or (entry(section, "name") if isinstance(section, dict) else section)
    hint = "a section of your own" if isinstance(section, dict) else "such as SPA 1250"
    yield field(
        "belt.marking", "Marking or section", in_a_field(name), {"do": "belt"}, hint=hint, completes=True, is_wide=True
    )
    yield of_the_case(sketch, "belt.count", "Belts side by side", hint="1")
    if shape := plain_shape(section):
        for key in ("width", "thickness") if shape == "flat" else ("diameter",):
            yield of_the_case(sketch, f"belt.{key}", key.title(), "mm")
        material, action = in_a_field(entry(belt, "material")), {"do": "set", "key": "belt.material"}
        yield choice("belt.material", "Material", material, action, {name: name for name in belt_materials()})
    if profile := profile_in(belt):
        yield from _of_a_toothed_belt(sketch, belt, profile)
    if entry(belt, "ribs") or (case and case.belt.ribs):
        yield of_the_case(sketch, "belt.ribs", "Ribs", hint=str(case.belt.ribs) if case else "")
    hint = number(sketch.belt.length, "mm", 6) if sketch.belt and sketch.belt.length else "free"
    yield field("belt.length", "Length", in_a_field(entry(belt, "length"), "mm"), {"do": "length"}, "mm", hint=hint)


def _of_a_toothed_belt(sketch: Sketch, typed: Any, profile: ToothProfile) -> Iterator[Field]:
    belt = sketch.belt
    hint = number(belt.section.top_width, "mm", 5) if belt else ""
    yield field("belt.width", "Width", in_a_field(entry(typed, "width"), "mm"), {"do": "width"}, "mm", hint=hint)
    cord = fold(in_a_field(entry(typed, "cord"))) or profile.cords().material
    yield choice("belt.cord", "Cords", cord, {"do": "set", "key": "belt.cord"}, {name: name for name in get_args(Cord)})
    hint = str(belt.teeth) if belt and belt.teeth else "cut to fit"
    action = {"do": "length", "key": "teeth"}
    yield field("belt.teeth", "Belt's teeth", in_a_field(entry(typed, "teeth")), action, hint=hint)


def _tension(sketch: Sketch) -> Iterator[Field]:
    pulleys = [sketch.typed("pulleys", name) for name in sketch.pulley_names]
    given = next((key for key in reversed(MOUNT_TARGETS) if sketch.typed("mount", key) is not None), None)
    if given is None and any(entry(pulley, "tensioner") for pulley in pulleys):
        yield choice("mount", "Tension", "by tensioner", {"do": "tension"}, {})
        return
    if sketch.has_axial_force and given in (None, "centre_distance"):
        yield choice("mount", "Tension", "by the sheaves", {"do": "tension"}, {})
        yield from [of_the_case(sketch, "mount.centre_distance", "Centres", "mm")] * (not sketch.is_placed)
        return
    left_out = ["centre_distance"] * sketch.is_placed + ["shaft_load"] * (len(pulleys) > 2)
    left_out += ["tension"] * bool(sketch.belt and not sketch.belt.section.has_tension_rule)
    choices = {key: row[0] for key, row in _TENSIONS.items() if key == given or key not in left_out}
    is_a_force = given == "tension" and fold(sketch.typed("mount", given))[:1].isdigit()
    chosen = "span_tension" if is_a_force else given or "by belt length"
    yield choice(f"mount.{given or ''}".strip("."), "Tension", chosen, {"do": "tension"}, choices)
    if given and chosen != "tension":
        _, label, key, unit = _TENSIONS[chosen]
        amount = of_the_case(sketch, f"mount.{key}", label, unit)
        yield amount | ({"value": in_a_field(sketch.typed("mount", given), unit)} if is_a_force else {})
    if given == "deflection":
        distance = sketch.typed("mount", given, "distance")
        yield of_the_case(
            sketch, "mount.deflection.distance", "Moves it by", "" if "%" in str(distance) else "mm", hint="span / 64"
        )


def _running(sketch: Sketch) -> Iterator[Field]:
    friction = sketch.case.contact.friction if sketch.case else USUAL_FRICTION
    yield of_the_case(sketch, "run.service_factor", "Service factor", hint="1")
    yield of_the_case(sketch, "contact.friction", "Friction", hint=f"{friction:g}")
    if sketch.typed("run"):  # a drive at rest makes no heat
        usual = number(USUAL_AMBIENT, "°C")
        yield of_the_case(sketch, "run.ambient", "Air temperature", "°C", hint=usual, is_tucked=True)
