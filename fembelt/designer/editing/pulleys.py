"""Moving, adding and removing pulleys, and letting one take up the belt."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Literal

from fembelt.case.pulleys.pulleys import MAX_PULLEYS
from fembelt.catalogue.makers_rules import min_idler
from fembelt.designer.editing import teeth, tension
from fembelt.designer.editing.draft import Draft
from fembelt.designer.quantities import as_place, as_value, on_grid, place_of
from fembelt.display import shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.geometry import Layout, PlacedPulley, faults
from fembelt.geometry.path import Point
from fembelt.reading import fold
from fembelt.reading.document import entry, spelling
from fembelt.reading.fields import read_name
from fembelt.units import quoted

TakeUp = Literal["fixed", "slide", "tensioner", "arm"]

_LOADS_OF_A_RUN = ("power", "load_torque")
_LOADS = (*_LOADS_OF_A_RUN, "damping")
_ROUND_SIZE = {"mm": 5.0, "in": 0.25}  # to which a new pulley's diameter and place are rounded
# By how much a new pulley deflects its span, as shares of that span's length. The first that is possible is taken.
_DEFLECTIONS = {False: (0.3, 0.5, 0.8, 0.15, 1.2, 2.0, 4.0), True: (0.14, 0.08, 0.04, 0.02)}
_ARM = 1.5  # times its pulley's radius


def move(draft: Draft, index: int, to: Point) -> None:
    """The belt keeps its length if another pulley or a variator can take it up. An arm's pivot goes along."""
    draft.name(index)
    drawn = tension.drawn(draft).pulleys[index].centre if draft.before.layout else None
    tension.as_layout(draft)
    if draft.with_key("slide", "tensioner") in (None, index) and draft.with_key("axial_force") is None:
        tension.free_length(draft)
    start = drawn or place_of(draft.of_pulley(index, "at")) or to
    if pivot := place_of(draft.of_pulley(index, "tensioner", "pivot")):
        moved = pivot[0] + to[0] - start[0], pivot[1] + to[1] - start[1]
        draft.set_pulley(index, {"tensioner.pivot": as_place(moved)})
    draft.set_pulley(index, {"at": as_place(to)})


def add(draft: Draft, span: int, on_back: bool) -> None:
    """An idler in the middle of that span. It is as small as the makers advise."""
    draft.name(span)
    if len(draft.names) >= MAX_PULLEYS:
        raise InputError(f"A drive has at most {MAX_PULLEYS} pulleys.")
    layout, case = tension.drawn(draft), draft.before.case
    _loads_to_the_pulley(draft)
    tension.as_layout(draft)
    tension.free_length(draft)
    step = _ROUND_SIZE[shown_unit("mm")] / shown_value(1.0, "mm")
    radii = [case.pulleys.radii[index] for index in case.drive.working] if case else [p.radius for p in layout.pulleys]
    diameter = min_idler(2 * min(radii), on_back)
    diameter = step * math.ceil(diameter / step) if on_back else diameter
    places = [on_grid(place, step) for place in _places_on(layout, span, diameter / 2, on_back)]
    place = next((at for at in places if _is_possible(layout, span, at, diameter / 2, on_back)), places[0])
    pulley = {"at": as_place(place), "diameter": as_value(diameter, "mm", 4)} | ({"side": "back"} if on_back else {})
    if not on_back and (profile := teeth.profile_in(draft.get("belt"))):
        pulley = {"at": pulley["at"], "teeth": str(teeth.nearest_teeth(profile, diameter))}
    pulleys = draft.pulleys()
    pulleys.insert(span + 1, (_new_name(draft, "idler" if on_back else "pulley"), pulley))
    draft.list_pulleys(pulleys)
    draft.selected = span + 1


def remove(draft: Draft, index: int) -> None:
    name, was_tensioner = draft.name(index), bool(draft.of_pulley(index, "tensioner"))
    inside = [other for other, pulley in draft.pulleys() if other != name and fold(entry(pulley, "side")) != "back"]
    if len(inside) < 2:
        raise InputError("A drive needs at least two pulleys inside its belt.")
    tension.free_length(draft)
    draft.list_pulleys(pair for pair in draft.pulleys() if pair[0] != name)
    if index == 0:
        draft.set_pulley(0, dict.fromkeys(_LOADS))
        draft.notes.append(f"The pulley {draft.name(0)} now drives.")
    tension.keep_tension(draft, afresh=was_tensioner)
    draft.selected = max(index - 1, 0)


def rename(draft: Draft, index: int, typed: str) -> None:
    old, new = draft.name(index), read_name(typed)
    if any(fold(new) == fold(name) for name in draft.names if name != old):
        raise InputError(f"Another pulley is named {quoted(new)}.")
    tension.as_layout(draft)
    draft.list_pulleys((new if name == old else name, pulley) for name, pulley in draft.pulleys())
    if isinstance(span := draft.get("mount", "span"), list):
        draft.set({"mount.span": [new if fold(end) == fold(old) else end for end in span]})


def make_driver(draft: Draft, index: int) -> None:
    """The pulley that drove takes its load."""
    draft.name(index)
    _loads_to_the_pulley(draft)
    tension.as_layout(draft)
    loads = {key: draft.of_pulley(index, key) for key in _LOADS}
    draft.set_pulley(index, dict.fromkeys(_LOADS))
    draft.set_pulley(0, loads)
    draft.list_pulleys(draft.pulleys()[index:] + draft.pulleys()[:index])
    draft.selected = 0


def reverse(draft: Draft) -> None:
    """The belt runs the other way round, so that its slack span and its tight one change places."""
    draft.name(1)
    driver, *others = draft.pulleys()
    draft.list_pulleys([driver, *reversed(others)])
    draft.selected = 0


def take_up(draft: Draft, index: int, how: TakeUp) -> None:
    """One pulley at most takes up the belt, so any other becomes fixed."""
    draft.name(index)
    tension.as_layout(draft)
    earlier = draft.with_key("slide", "tensioner")
    if how == "fixed" and earlier != index:
        return
    tension.fix_sheaves(draft)
    had_tensioner = draft.with_key("tensioner") is not None
    own = draft.of_pulley(index, "tensioner")
    if how == "fixed":
        tension.free_length(draft)
    if earlier is not None:
        draft.set_pulley(earlier, {"slide": None, "tensioner": None})
    if how == "slide":
        draft.set_pulley(index, {"slide": {"direction": tension.into_the_belt(draft, index)}})
        draft.set({} if tension.has_length(draft) else _nearest_belt(draft))
    elif how != "fixed":
        draft.set_pulley(index, {"tensioner": _tensioner(draft, index, is_on_arm=how == "arm")})
        draft.set_pulley(index, {"tensioner.mass": entry(own, "mass")})  # the one key that suits both kinds
        if lost := [key for key in ("stiffness", "stops", "inertia", "damping") if entry(own, key) is not None]:
            draft.notes.append(f"The new tensioner has none of the old one's {', '.join(lost)}.")
    tension.keep_tension(draft, afresh=had_tensioner)


def _tensioner(draft: Draft, index: int, is_on_arm: bool) -> dict[str, object]:
    force, layout = tension.hub_load(draft, index), tension.drawn(draft)
    if not is_on_arm:
        return {"direction": tension.into_the_belt(draft, index), "force": as_value(force, "N")}
    (x, y), (pull_x, pull_y) = layout.pulleys[index].centre, layout.path.pull(index)
    arm, heading = _ARM * layout.pulleys[index].radius, math.atan2(pull_y, pull_x) + math.pi / 2
    pivot = on_grid((x + arm * math.cos(heading), y + arm * math.sin(heading)), 1.0)
    return {"pivot": as_place(pivot), "torque": as_value(force * arm / 1e3, "N m")}


def _nearest_belt(draft: Draft) -> dict[str, str]:
    """The next longer one in stock, or else one of just the length."""
    case = draft.before.case
    length = case.fit.length if case else draft.layout.path.length
    if case and (stock := case.belt.in_stock(length)):
        draft.notes.append(f"A slide takes up a given belt: {stock[-1]} is in stock.")
        return {"belt.marking": stock[-1]}
    return {"belt.length": as_value(length, "mm", 4)}


def _places_on(layout: Layout, index: int, radius: float, on_back: bool) -> Iterator[Point]:
    span = layout.path.spans[index]
    outwards = span.heading + math.pi / 2 * (1 if layout.clockwise else -1)
    for share in _DEFLECTIONS[on_back]:
        away = (share * span.length - radius) * (-1 if on_back else 1)
        yield span.middle[0] + away * math.cos(outwards), span.middle[1] + away * math.sin(outwards)


def _is_possible(layout: Layout, span: int, centre: Point, radius: float, on_back: bool) -> bool:
    pulleys = list(layout.pulleys)
    pulleys.insert(
        span + 1, PlacedPulley("", centre, radius + layout.to_back * on_back, radius + layout.to_back, on_back)
    )
    return not faults(replace(layout, pulleys=tuple(pulleys)))


def _new_name(draft: Draft, stem: str) -> str:
    taken = set(map(fold, draft.names))
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if fold(name) not in taken)


def _loads_to_the_pulley(draft: Draft) -> None:
    """`run` can hold the load only of the second of two pulleys."""
    if isinstance(run := draft.get("run"), dict) and len(draft.names) == 2:
        loads = {key: run.pop(spelling(run, key), None) for key in _LOADS_OF_A_RUN}
        draft.set_pulley(1, {key: load for key, load in loads.items() if load is not None})
