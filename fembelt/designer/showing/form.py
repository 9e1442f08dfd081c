"""The form's fields. They come from the keys as typed, so a case with a mistake still has them."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.case.belt.marked import as_group, plain_shape
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.catalogue.belt_materials import belt_materials
from fembelt.catalogue.completion import markings_starting, sections_starting
from fembelt.catalogue.markings import read_marking
from fembelt.catalogue.tension import USUAL_FRICTION
from fembelt.designer.editing.tension import from_the_driver, likeliest_to_slide
from fembelt.designer.quantities import Unit, in_a_field, place_of
from fembelt.designer.sketch import Sketch, typed_at
from fembelt.display import figure, fixed, number, shown_unit
from fembelt.reading import fold
from fembelt.reading.document import entry

Field = dict[str, Any]

_MOST_OFFERS = 8
_USUAL_LENGTH = 1500.0  # mm, by which markings are ranked while there is no layout
_PLAIN = {"flat": "a flat belt, by width and material", "round": "a round belt, by diameter and material"}
_TAKE_UPS = {
    "fixed": "is fixed",
    "slide": "slides, then is locked",
    "tensioner": "is a tensioner",
    "arm": "is a tensioner on an arm",
}
# By the key of `mount`: the choice, and its field's label, key and unit.
_TENSIONS: Mapping[str, tuple[str, str, str, Unit]] = {
    "tension": ("as recommended", "", "", ""),
    "span_tension": ("by the span's tension", "Span tension", "span_tension", "N"),
    "frequency": ("by a plucked span", "Frequency", "frequency", "Hz"),
    "deflection": ("by a push at mid-span", "Push", "deflection.force", "N"),
    "stretch": ("by the belt's stretch", "Stretch", "stretch", "%"),
    "shaft_load": ("by the shaft load", "Shaft load", "shaft_load", "N"),
    "centre_distance": ("by the centre distance", "Centres", "centre_distance", "mm"),
}


def form(sketch: Sketch) -> dict[str, Any] | None:
    if sketch.document.mistakes or not isinstance(sketch.document.data, dict):
        return None
    return {
        "name": _of_the_case(sketch, "name", "Name of the drive", hint="Belt drive"),
        "belt": list(_belt(sketch)),
        "stock": _stock(sketch),
        "duty": [*_tension(sketch), *_running(sketch)],
        "pulleys": [
            {"name": name, "fields": list(_pulley(sketch, index, name))}
            for index, name in enumerate(sketch.pulley_names)
        ],
    }


def offers(sketch: Sketch, typed: str) -> list[dict[str, str]]:
    """What a half-typed marking may become, each with a few words on it."""
    length = sketch.layout.path.length if sketch.layout else _USUAL_LENGTH
    found = {shape: words for shape, words in _PLAIN.items() if shape.startswith(typed.strip().lower())}
    for section in sections_starting(typed):
        size = f"{number(section.pitch or section.top_width, 'mm', 3)} {shown_unit('mm')}"
        found[section.name] = f"{section.family}, {f'ribs of {size}' if section.is_ribbed else f'{size} wide'}"
    for marking in markings_starting(typed, length, _MOST_OFFERS):
        found[marking.text] = f"{figure(marking.length, 'mm')} long"
    return [{"value": value, "detail": detail} for value, detail in found.items()]


def _field(key: str, label: str, value: str, action: Mapping[str, Any], unit: Unit = "", **more: Any) -> Field:
    """`key` is the case's, by which a mistake finds its field. A `hint` stands in an empty one."""
    return {"key": key, "label": label, "value": value, "unit": shown_unit(unit), "action": action, **more}


def _choice(key: str, label: str, value: str, action: Mapping[str, Any], choices: Mapping[str, str]) -> Field:
    return _field(
        key,
        label,
        value,
        action,
        choices=list(({value: value} | dict(choices) if value not in choices else choices).items()),
    )


def _of_the_case(sketch: Sketch, key: str, label: str, unit: Unit = "", **more: Any) -> Field:
    value = in_a_field(sketch.typed(*key.split(".")), unit)
    return _field(key, label, value, {"do": "set", "key": key, "unit": unit}, unit, **more)


def _belt(sketch: Sketch) -> Iterator[Field]:
    belt, case = as_group(sketch.typed("belt")), sketch.case
    section = entry(belt, "section")
    name = entry(belt, "marking") or (entry(section, "name") if isinstance(section, dict) else section)
    hint = "a section of your own" if isinstance(section, dict) else "such as SPA 1250"
    yield _field("belt.marking", "Marking or section", in_a_field(name), {"do": "belt"}, hint=hint, completes=True)
    if shape := plain_shape(section):
        for key in ("width", "thickness") if shape == "flat" else ("diameter",):
            yield _of_the_case(sketch, f"belt.{key}", key.title(), "mm")
        material, action = in_a_field(entry(belt, "material")), {"do": "set", "key": "belt.material"}
        yield _choice("belt.material", "Material", material, action, {name: name for name in belt_materials()})
    if entry(belt, "ribs") or (case and case.belt.ribs):
        yield _of_the_case(sketch, "belt.ribs", "Ribs", hint=str(case.belt.ribs) if case else "")
    hint = number(case.fit.length, "mm", 5) if case else ""
    yield _field("belt.length", "Length", in_a_field(entry(belt, "length"), "mm"), {"do": "length"}, "mm", hint=hint)
    yield _of_the_case(sketch, "belt.count", "Belts side by side", hint="1")


def _stock(sketch: Sketch) -> dict[str, Any] | None:
    """The belts next to the length that the pulleys need where they were placed, and the pulley that would slide."""
    belt, names = as_group(sketch.typed("belt")), sketch.pulley_names
    is_given = bool(entry(belt, "marking") or entry(belt, "length"))
    if not sketch.layout:
        return None
    layout, pulleys = sketch.layout, [(name, sketch.typed("pulleys", name)) for name in names]
    for index, (_, pulley) in enumerate(pulleys):
        layout = layout.moved(index, place_of(entry(pulley, "at")) or layout.pulleys[index].centre)
    length = layout.path.length / (1 + (sketch.case.fit.stretch if sketch.case else 0.0))
    belts = []
    for text in _next_in_stock(sketch, length):
        own = read_marking(text).length
        is_fitted = is_given and sketch.case is not None and abs(own - sketch.case.fit.length) < 0.01
        belts.append(
            {
                "marking": text,
                "detail": f"{'+' * (own >= length)}{fixed(own - length, 'mm', 0)}",
                "is_fitted": is_fitted,
            }
        )
    mover = next((i for i, (_, one) in enumerate(pulleys) if entry(one, "slide") or entry(one, "tensioner")), None)
    return {
        "belts": belts,
        "is_given": is_given,
        "sliding": likeliest_to_slide(pulleys) if mover is None else mover,
        "can_choose": sketch.is_placed and (mover is None or bool(entry(pulleys[mover][1], "slide"))),
        "slides": mover is not None,
    }


def _next_in_stock(sketch: Sketch, length: float) -> list[str]:
    """Also for a case whose belt does not fit."""
    belt = sketch.belt
    if not belt:
        return []
    near = belt.in_stock(length)
    further = [read_marking(text).length + step for text, step in zip(near, (-1, 1), strict=False)]
    markings = {text for around in (length, *further) for text in belt.in_stock(around)}
    return sorted(markings, key=lambda text: read_marking(text).length)


def _tension(sketch: Sketch) -> Iterator[Field]:
    pulleys = [sketch.typed("pulleys", name) for name in sketch.pulley_names]
    given = next((key for key in reversed(MOUNT_TARGETS) if sketch.typed("mount", key) is not None), None)
    if given is None and any(entry(pulley, "tensioner") for pulley in pulleys):
        yield _choice("mount", "Tension", "by the tensioner", {"do": "tension"}, {})
        return
    left_out = ["centre_distance"] * sketch.is_placed + ["shaft_load"] * (len(pulleys) > 2)
    left_out += ["tension"] * bool(sketch.belt and not sketch.belt.section.angle)
    choices = {key: row[0] for key, row in _TENSIONS.items() if key == given or key not in left_out}
    is_a_force = given == "tension" and fold(sketch.typed("mount", given))[:1].isdigit()
    chosen = "span_tension" if is_a_force else given or "by the belt's length"
    yield _choice(f"mount.{given or ''}".strip("."), "Tension", chosen, {"do": "tension"}, choices)
    if given and chosen != "tension":
        _, label, key, unit = _TENSIONS[chosen]
        field = _of_the_case(sketch, f"mount.{key}", label, unit)
        yield field | ({"value": in_a_field(sketch.typed("mount", given), unit)} if is_a_force else {})
    if given == "deflection":
        distance = sketch.typed("mount", given, "distance")
        yield _of_the_case(
            sketch, "mount.deflection.distance", "Moves it by", "" if "%" in str(distance) else "mm", hint="span / 64"
        )


def _running(sketch: Sketch) -> Iterator[Field]:
    friction = sketch.case.contact.friction if sketch.case else USUAL_FRICTION
    yield _of_the_case(sketch, "run.speed", "Driver's speed", "rpm", hint="at rest")
    yield _of_the_case(sketch, "run.service_factor", "Service factor", hint="1")
    yield _of_the_case(sketch, "contact.friction", "Friction", hint=f"{friction:g}")


def _pulley(sketch: Sketch, index: int, name: str) -> Iterator[Field]:
    typed, own, belt = sketch.typed("pulleys", name), {"pulley": index}, sketch.belt
    valid = list(sketch.case.pulleys)[index][1] if sketch.case else None

    def keyed(key: str, label: str, unit: Unit, **more: Any) -> Field:
        value, action = in_a_field(typed_at(typed, *key.split(".")), unit), {"do": "set", "key": key, "unit": unit}
        return _field(f"pulleys.{name}.{key}", label, value, action | own, unit, **more)

    def coordinates(key: str, label: str, part: str, place: tuple[float, float] | None) -> Iterator[Field]:
        for axis, letter in enumerate("xy"):
            action = {"do": "place", "part": part, "axis": axis} | own
            value = number(place[axis], "mm", 6) if place else ""
            yield _field(f"pulleys.{name}.{key}.{axis}", f"{label}{letter}", value, action, "mm")

    yield _field(f"pulleys.{name}", "Name", name, {"do": "rename"} | own)
    side = (
        "back"
        if fold(entry(typed, "side")) == "back"
        else "flat"
        if fold(entry(typed, "surface")) == "flat"
        else "inside"
    )
    sides = {"inside": "inside the belt", "flat": "inside, no groove", "back": "on the belt's back"}
    yield _choice(f"pulleys.{name}.side", "Runs", side, {"do": "side"} | own, sides) | {"is_narrow": True}
    drawn = from_the_driver(sketch.layout).pulleys[index].centre if sketch.layout and not sketch.is_placed else None
    yield from coordinates("at", "", "pulley", drawn or place_of(entry(typed, "at")))
    line = belt.section.standard.line.title() if belt and belt.section.standard and side == "inside" else ""
    yield keyed(
        "diameter",
        f"{line} diameter" if line else "Diameter",
        "mm",
        hint=number(valid.diameter, "mm", 5) if valid else "",
    )
    if entry(typed, "pitch_diameter") is not None:
        yield keyed("pitch_diameter", "Pitch diameter", "mm")
    else:
        outside = number(2 * valid.outside_radius(belt.section), "mm", 5) if valid and belt else ""
        yield keyed("outside_diameter", "or outside diameter", "mm", hint=outside)
    if index:
        is_in_run = len(sketch.pulley_names) == 2 and any(sketch.typed("run", key) for key in ("power", "load_torque"))
        loads: tuple[tuple[str, str, Unit], ...] = ("power", "Load: power", "kW"), ("load_torque", "or torque", "N m")
        is_idle = not (is_in_run or any(entry(typed, key) for key, _, _ in loads))
        for key, label, unit in loads:
            field = _of_the_case(sketch, f"run.{key}", label, unit) if is_in_run else keyed(key, label, unit)
            yield field | ({"hint": "none: it idles"} if is_idle and key == "power" else {})
    tensioner = entry(typed, "tensioner")
    is_on_arm = entry(tensioner, "pivot") is not None
    how = "arm" if is_on_arm else "tensioner" if tensioner else "slide" if entry(typed, "slide") else "fixed"
    slides_unsaid = not sketch.is_placed and index == 0 and sketch.typed("mount", "centre_distance") is None
    key = f"pulleys.{name}.{'slide' if how == 'slide' else 'tensioner'}"
    yield _choice(key, "Its shaft", "slide" if slides_unsaid else how, {"do": "take-up"} | own, _TAKE_UPS)
    if how == "slide":
        yield keyed("slide.direction", "Along", "deg")
    elif is_on_arm:
        yield from coordinates("tensioner.pivot", "Pivot ", "pivot", place_of(entry(tensioner, "pivot")))
        yield keyed("tensioner.torque", "Arm's torque", "N m")
        yield keyed("tensioner.stiffness", "Spring rate", "N m/deg", hint="0")
    elif tensioner:
        yield keyed("tensioner.force", "Force", "N")
        yield keyed("tensioner.direction", "Towards", "deg")
        yield keyed("tensioner.stiffness", "Spring rate", "N/mm", hint="0: a dead weight", is_wide=True)
    if tensioner:
        stops = entry(tensioner, "stops")
        travel: Unit = "deg" if is_on_arm else "mm"
        for end, label in enumerate(("Stop, outwards", "Stop, into the belt")):
            value = in_a_field(stops[end] if isinstance(stops, list) and len(stops) == 2 else None, travel)
            action = {"do": "stop", "end": end, "unit": travel} | own
            yield _field(f"{key}.stops.{end}", label, value, action, travel, hint="none")
