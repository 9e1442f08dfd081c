"""Keeping one source for a drive's tension, and one for its belt's length, while the rest changes.

A layout is in one of five states: its belt's length follows the pulleys, at a tension under `mount`; a slide takes up a
given belt, at such a tension; a tensioner sets the tension; a variator's sheaves do; or a given belt on fixed pulleys.
"""

import math
from typing import Any

from fembelt.case.belt.marked import as_group, plain_shape
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.catalogue.markings import read_marking
from fembelt.designer.editing.draft import Draft
from fembelt.designer.quantities import as_place, as_value, is_loaded
from fembelt.errors import InputError
from fembelt.geometry import Layout
from fembelt.reading import fold
from fembelt.reading.document import entry
from fembelt.results.summary.string import string_summary

_UNKNOWN_TENSION = 100.0  # N, to start from where the case has none that can be worked out
_PLAIN_STRETCH = "0.5 %"  # likewise, for a belt without a recommended tension


def has_length(draft: Draft) -> bool:
    belt = as_group(draft.get("belt"))
    return any(entry(belt, key) for key in ("marking", "length", "teeth"))


def targets(draft: Draft) -> list[str]:
    """The keys of `mount` that set the tension, or the centres."""
    return [key for key in MOUNT_TARGETS if draft.get("mount", key) is not None]


def as_layout(draft: Draft) -> None:
    """Give the short form's pulleys their places, with the driver at the origin. It slides, as it did."""
    if draft.is_placed:
        return
    layout, case = drawn(draft), draft.before.case
    draft.list_pulleys(draft.pulleys())
    for index, pulley in enumerate(layout.pulleys):
        draft.set_pulley(index, {"at": as_place(pulley.centre)})
    draft.set({"mount.centre_distance": None, "mount.seated": None, "mount.max_step": None})
    if case and fold(draft.get("run", "hold")) == "shaft_load":  # a weight holds it
        draft.set_pulley(0, {"tensioner": {"direction": "180 deg", "force": as_value(case.fit.shaft_load, "N", 4)}})
        draft.set({"run.hold": None})
    elif has_length(draft) and draft.with_key("axial_force") is None:
        draft.set_pulley(0, {"slide": {"direction": "180 deg"}})
    keep_tension(draft)


def drawn(draft: Draft) -> Layout:
    """The layout as the page shows it."""
    return draft.layout if draft.before.is_placed else from_the_driver(draft.layout)


def from_the_driver(layout: Layout) -> Layout:
    return layout.seen_from(layout.own_frame)


def fix_sheaves(draft: Draft) -> None:
    """A variator's become a plain groove, at the diameter that the belt had found."""
    if (index := draft.with_key("axial_force")) is None:
        return
    case, name = draft.before.case, draft.name(index)
    size = {"diameter": as_value(case.pulleys[name].diameter, "mm", 5)} if case else {}
    if not (size or draft.of_pulley(index, "outside_diameter")):
        raise InputError(f"The pulley {name} needs a diameter in place of its axial force: type one first.")
    draft.set_pulley(index, {"axial_force": None, **size})
    draft.notes.append(f"The pulley {name} now has a fixed groove, in place of its axial force.")


def free_length(draft: Draft) -> None:
    """Let the belt's length follow the layout. A slide is left where it stands."""
    if not has_length(draft):
        return
    as_layout(draft)
    fix_sheaves(draft)
    if (slide := draft.with_key("slide")) is not None:
        place = {"at": as_place(drawn(draft).pulleys[slide].centre)} if draft.before.layout else {}
        draft.set_pulley(slide, {"slide": None, **place})
    if marking := entry(as_group(draft.get("belt")), "marking"):
        name = read_marking(marking).section.name
        draft.set({"belt.section.name": name})  # this spells the marking out, with its ribs, market or width
        draft.set({"belt.section": name} if draft.get("belt", "section") == {"name": name} else {})
    draft.set({"belt.length": None, "belt.teeth": None})
    draft.notes.append("The belt's length now follows the layout. Choose a belt in stock when the pulleys are placed.")


def take_up_length(draft: Draft, pulley: int | None) -> None:
    """The belt has been given a length. If nothing takes it up yet, that pulley slides, against the belt's pull."""
    if draft.with_key("axial_force") is not None:
        return
    if not draft.is_placed:
        draft.set({"mount.centre_distance": None})
    elif draft.with_key("slide", "tensioner") is None:
        pulley = likeliest_to_slide(draft.pulleys()) if pulley is None else pulley
        draft.set_pulley(pulley, {"slide": {"direction": into_the_belt(draft, pulley)}})
        draft.notes.append(f"The pulley {draft.name(pulley)} slides to take up the belt.")


def likeliest_to_slide(pulleys: list[tuple[str, Any]]) -> int:
    """An idler, or else the driver: a motor usually stands on rails."""
    idlers = (index for index, (_, pulley) in enumerate(pulleys) if index and not is_loaded(pulley))
    return next(idlers, 0) if len(pulleys) > 2 else 0


def into_the_belt(draft: Draft, pulley: int) -> str:
    x, y = drawn(draft).path.pull(pulley)
    return f"{round(math.degrees(math.atan2(-y, -x))) % 360} deg"


def keep_tension(draft: Draft, afresh: bool = False) -> None:
    """Mend `mount` after a change. A tension that has lost its source stays as it was, unless it is chosen `afresh`."""
    given, names = targets(draft), draft.names
    if isinstance(span := draft.get("mount", "span"), list) and names != draft.before.pulley_names:
        neighbours = [{fold(one), fold(other)} for one, other in zip(names, [*names[1:], names[0]], strict=True)]
        draft.set({} if set(map(fold, span)) in neighbours else {"mount.span": None})
    if draft.with_key("tensioner") is not None:
        draft.set({f"mount.{key}": None for key in given})
        return
    if draft.with_key("axial_force") is not None:
        draft.set({f"mount.{key}": None for key in given if key != "centre_distance"})
        draft.set({"run.hold": None} if draft.get("run", "hold") else {})
        return
    if draft.before.has_axial_force and has_length(draft):  # something else must take the belt up now
        take_up_length(draft, None)
        given = targets(draft)
    if fold(draft.get("run", "hold")) == "shaft_load" and draft.is_placed and draft.with_key("slide") is None:
        draft.set({"run.hold": None})
    is_recommended = fold(draft.get("mount", "tension")) == "recommended"
    is_void = (is_recommended and not _can_recommend(draft)) or (given == ["shaft_load"] and len(names) > 2)
    is_set_by_length = draft.is_placed and has_length(draft) and draft.with_key("slide") is None
    if not (afresh or is_void or not given) or is_set_by_length:
        return
    case, centres = draft.before.case, draft.get("mount", "centre_distance")
    tension: dict[str, str] = {"mount.span_tension": as_value(tension_at_rest(draft), "N", 4)}
    if afresh or not (case and case.fit.span_tension):
        tension = {"mount.tension": "recommended"} if _can_recommend(draft) else tension
        tension = tension if _has_a_rule(draft) else {"mount.stretch": _PLAIN_STRETCH}
    draft.set({f"mount.{key}": None for key in given if key != "centre_distance" or not centres})
    draft.set(tension | ({"mount.seated": None} if "mount.span_tension" not in tension else {}))


def tension_at_rest(draft: Draft) -> float:
    """Of one belt, before the change."""
    return (draft.before.case and draft.before.case.fit.span_tension) or _UNKNOWN_TENSION


def hub_load(draft: Draft, pulley: int) -> float:
    """Before the change, and as the drive runs if it does: a tensioner that pushes so hard keeps its tensions."""
    if case := draft.before.case:
        summary = string_summary(case)
        pulleys = summary.get("run", {}).get("pulleys") or summary["mount"]["pulleys"]
        if load := list(pulleys.values())[pulley]["hub_load_n"]:
            return float(load)
    return _UNKNOWN_TENSION


def _can_recommend(draft: Draft) -> bool:
    loaded = (is_loaded(group) for group in (draft.get("run"), *(pulley for _, pulley in draft.pulleys()[1:])))
    return _has_a_rule(draft) and bool(draft.get("run", "speed") or draft.get("run", "schedule")) and any(loaded)


def _has_a_rule(draft: Draft) -> bool:
    """For its tension: V-belts and toothed belts have one."""
    section, case = entry(as_group(draft.get("belt")), "section"), draft.before.case
    if case and isinstance(section, dict) and section == draft.before.typed("belt", "section"):
        return case.belt.section.has_tension_rule
    return not plain_shape(section)
