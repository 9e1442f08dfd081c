"""Changes to a case that may mend a finding. None is printed before it has been tried: see `account`."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from fembelt.case.drive.layout_form import length_as_drawn
from fembelt.catalogue.markings import marking_of, read_marking
from fembelt.catalogue.sections import raw_edge_twin
from fembelt.catalogue.sizes import datum_diameters
from fembelt.display import figure, percent, shown_unit, shown_value
from fembelt.geometry import open_belt_length
from fembelt.results.findings.finding import Remedy
from fembelt.results.findings.inspection import Inspection
from fembelt.results.findings.limits import NEAR
from fembelt.units import in_unit

_MOST_BELTS, _MOST_RIBS, _MOST_BANDED = 12, 24, 5  # that are advised: more share the load unevenly, or are not made
_MOST_GAIN = 2.5  # by which pulleys are advised to grow
_SPARE = 1.02  # keeps a figure off its limit, where the solver and the string differ a little


def typed(value: float, unit: str, rounding: Callable[[float], int] = round, digits: int = 3) -> str:
    """As a key's value, in the units that are shown."""
    shown = shown_value(value, unit)
    step = 10.0 ** (math.floor(math.log10(shown)) + 1 - digits)
    return f"{rounding(round(shown / step, 9)) * step:.10g}{shown_unit(unit).replace(' ', '*')}"


def spoken(value: str) -> str:
    """What `typed` gave, in a sentence."""
    number = value.rstrip("abcdefghijklmnopqrstuvwxyzNW*/")
    return f"{number} {value[len(number) :].replace('*', ' ')}"


def is_slack(drive: Inspection) -> bool:
    return (drive.tension or drive.tension_at_rest) < (1 - NEAR) * drive.limits.needed_tension


def tensioned(drive: Inspection, tension: float) -> Iterator[Remedy]:
    """By whatever sets this drive's tension."""
    case, mover, now = drive.case, drive.case.fit.mover, drive.tension or drive.tension_at_rest
    if abs(tension - now) < NEAR * now / 2 or tension <= 0:
        return
    if mover and mover.force:
        yield from _pushed(drive, tension - now)
        return
    if (clamped := case.pulleys.clamped) is not None:
        name, pulley = list(case.pulleys)[clamped]
        force = typed((pulley.axial_force or 0.0) * tension / now, "N")
        yield Remedy(
            f"press the sheaves of {name} together with {spoken(force)}", {f"pulleys.{name}.axial_force": force}
        )
        return
    if drive.section.has_tension_rule and drive.limits.is_loaded and tension == drive.limits.recommended:
        action, keys = f"to the recommended {figure(tension, 'N', 3)}", {"mount.tension": "recommended"}
    else:
        keys = {"mount.span_tension": typed(tension, "N")}
        action = f"to {spoken(keys['mount.span_tension'])}"
    changes: dict[str, Any] = keys | ({} if case.mount.seated else {"mount.seated": "true"})
    if case.belt.teeth and not mover:  # whole teeth leave no choice of length that is fine enough
        yield from (
            _on_a_slide(drive, index).along_with(Remedy(f"set the tension {action}", changes))
            for index in _by_ease_of_moving(drive)
        )
        return
    if case.belt.length and not mover:
        action += ", with a belt of the length that the run then finds"
        changes |= _without_length(drive)
    yield Remedy(f"set the tension {action}", changes)


def _by_ease_of_moving(drive: Inspection) -> list[int]:
    """The idlers, the driver, and then the loads."""
    return sorted(range(len(drive.names)), key=lambda index: (bool(drive.drive.loads[index]), not index))


def _on_a_slide(drive: Inspection, index: int) -> Remedy:
    name, (x, y) = drive.names[index], drive.case.fit.layout.path.pull(index)
    return Remedy(
        f"put {name} on a slide", {f"pulleys.{name}.slide.direction": round(math.degrees(math.atan2(-y, -x)))}
    )


def _pushed(drive: Inspection, more: float) -> Iterator[Remedy]:
    """The spans beside a tensioner have a tension in proportion to its push."""
    mover = drive.case.fit.mover
    assert mover and mover.force
    name, at_rest = drive.names[mover.pulley], drive.tension_at_rest
    force = mover.force + mover.push(drive.case.fit.travel) * max(more / at_rest, -0.9)
    if force > 0:
        bend = abs(mover.guide.curvature)
        key, value = ("torque", typed(force / bend / 1e3, "N m")) if bend else ("force", typed(force, "N"))
        yield Remedy(f"set the tensioner's {key} to {spoken(value)}", {f"pulleys.{name}.tensioner.{key}": value})


def stretched(drive: Inspection, stretch: float) -> Iterator[Remedy]:
    mover = drive.case.fit.mover
    if (mover and mover.force) or drive.section.angle:
        yield from tensioned(drive, stretch * drive.case.axial_stiffness)
        return
    changes = {"mount.stretch": f"{100 * stretch:.2g}%"} | (_without_length(drive) if not mover else {})
    yield Remedy(f"fit the belt with a stretch of {percent(stretch, 2)}", changes)


def relieved(drive: Inspection, share: float) -> Iterator[Remedy]:
    """Each belt, rib or millimetre of width is left that share of its load: there are more, or the load is less."""
    belt, standard = drive.case.belt, drive.standard
    if share <= 0:
        return
    runs_alone = standard and (standard.is_ribbed or standard.is_variator)
    most_ribs = _MOST_BANDED if belt.section.has_tie_band else _MOST_RIBS
    if belt.ribs and (ribs := math.ceil(belt.ribs / share)) <= most_ribs:
        yield Remedy(f"fit a belt of {ribs} ribs", {"belt.ribs": ribs})
    if drive.section.is_flat:
        width = typed(drive.section.top_width / share, "mm", math.ceil, 2)
        for key in "belt.width", "belt.section.top_width":  # only the one by which the case gives it is valid
            yield Remedy(f"fit a belt {spoken(width)} wide", {key: width})
    elif (
        not (runs_alone or drive.case.pulleys.clamped is not None)
        and (count := math.ceil(belt.count / share)) <= _MOST_BELTS
    ):
        yield Remedy(f"fit {count} belts side by side", {"belt.count": count})
    yield lightened(drive, share)


def lightened(drive: Inspection, share: float) -> Remedy:
    loads = {}
    for name, pulley, load in zip(drive.names, (one for _, one in drive.case.pulleys), drive.drive.loads, strict=True):
        owner = f"pulleys.{name}" if pulley.power or pulley.load_torque else "run"
        if load.power:
            loads[f"{owner}.power"] = typed(share * in_unit(load.power, "power", "kW"), "kW", math.floor)
        elif load.torque:
            loads[f"{owner}.load_torque"] = typed(share * in_unit(load.torque, "torque", "N*m"), "N m", math.floor)
        if load.damping:
            loads[f"pulleys.{name}.damping"] = typed(share * load.damping / 1e3, "N m s/rad", math.floor)
    amount = f"load to {spoken(*loads.values())}" if len(loads) == 1 else f"loads to {percent(share, 2)} of these"
    return Remedy(f"lower the {amount}", loads)


def on_larger_pulleys(drive: Inspection, share: float, *gains: float) -> Iterator[Remedy]:
    """For a pair of pulleys whose belts may keep under half their load: that is better than three times the belts."""
    if len(drive.names) == 2 and share < 1 / 2:
        small = min((0, 1), key=drive.drive.radii.__getitem__)
        for gain in (gain for gain in gains if gain <= _MOST_GAIN):
            least = drive.case.pulleys.radii[small] * 2 + (gain - 1) * 2 * drive.drive.pitch_radii[small]
            yield from _resized(drive, _in_proportion(drive, small, _in_stock(drive, small, least)))


def cogged(drive: Inspection) -> Iterator[Remedy]:
    """A raw-edge belt runs in the grooves of the wrapped one, carries more, and takes smaller pulleys."""
    standard = drive.standard
    if not (standard and drive.section.is_as_standard and (twin := raw_edge_twin(standard))):
        return
    keys = {"belt.section.name": twin.name}
    if drive.case.belt.marking and (marking := marking_of(twin, drive.case.fit.length, drive.case.belt.ribs)):
        keys = {"belt.marking": marking.replace(" ", "")}
    yield Remedy(f"fit cogged belts of section {twin.name}, which run in the same grooves", keys)


def slowed(drive: Inspection, share: float) -> Iterator[Remedy]:
    assert drive.case.run
    speed = typed(share / _SPARE * in_unit(drive.case.run.speed, "rotational speed", "rpm"), "rpm", math.floor)
    yield Remedy(
        f"run {drive.names[0]} at no more than {spoken(speed)}", {} if drive.case.run.schedule else {"run.speed": speed}
    )


def enlarged(drive: Inspection, index: int, least: float) -> Iterator[Remedy]:
    """That pulley. Of two, the other grows in proportion if it can, which keeps the speed."""
    yield from cogged(drive)
    diameter = _in_stock(drive, index, least)
    if len(drive.names) == 2:
        yield from _resized(drive, _in_proportion(drive, index, diameter))
    yield from _resized(drive, [diameter if i == index else 2 * r for i, r in enumerate(drive.case.pulleys.radii)])


def _in_proportion(drive: Inspection, index: int, diameter: float) -> list[float]:
    """All the diameters, once that pulley has this one and the pitch circles have grown alike."""
    radii, pitch_radii = drive.case.pulleys.radii, drive.drive.pitch_radii
    growth = (diameter / 2 - radii[index]) / pitch_radii[index]
    return [2 * (radius + growth * pitch) for radius, pitch in zip(radii, pitch_radii, strict=True)]


def _resized(drive: Inspection, diameters: list[float]) -> Iterator[Remedy]:
    case, changes, words = drive.case, {}, []
    for (name, pulley), diameter in zip(case.pulleys, diameters, strict=True):
        if diameter != pulley.diameter:
            outside = diameter + 2 * pulley.outside_radius(drive.section) - pulley.diameter
            key = "diameter" if drive.section.is_round else "outside_diameter"
            size = changes[f"pulleys.{name}.{key}"] = typed(outside, "mm", math.ceil, 4)
            words.append(f"{spoken(size)} for {name}")
    what = "a pulley" if len(words) == 1 else "pulleys"
    remedy = Remedy(f"use {what} with an outside diameter of {' and '.join(words)}", changes)
    yield from with_a_belt_to_suit(drive, remedy, diameters)


def with_a_belt_to_suit(drive: Inspection, remedy: Remedy, diameters: list[float]) -> Iterator[Remedy]:
    """For a remedy that gives the pulleys those diameters: the same belt, then one that leaves the shafts in place."""
    case, mover = drive.case, drive.case.fit.mover
    if not (case.belt.length and case.mount.target in (None, "centre_distance") and not (mover and mover.force)):
        yield remedy
    if case.belt.length:
        grown = zip(diameters, case.pulleys.radii, case.fit.wraps, strict=True)
        length = case.fit.length + sum((diameter / 2 - radius) * wrap for diameter, radius, wrap in grown)
        for longer in lengthened(drive, length):
            yield remedy.along_with(longer)


def _in_stock(drive: Inspection, index: int, least: float) -> float:
    standard, pulley = drive.standard, drive.case.pulleys[drive.names[index]]
    if not standard or standard.is_ribbed or pulley.is_plain:
        return least
    return next((size for size in datum_diameters(standard.name, standard.market) if size >= least - 1e-6), least)


def lengthened(drive: Inspection, length: float, at_least: bool = False) -> Iterator[Remedy]:
    """A belt that can be bought, the nearer one first; or else one of just that length."""
    case, fixed_shafts = drive.case, drive.case.mount.target in (None, "centre_distance") and not drive.case.fit.give
    if profile := drive.section.toothed:
        yield from _of_whole_teeth(drive, length / profile.pitch, at_least, fixed_shafts)
        return
    markings = sorted(case.belt.in_stock(length), key=lambda marking: abs(read_marking(marking).length - length))
    for marking in [] if fixed_shafts else markings:
        if read_marking(marking).length >= length or not at_least:
            yield Remedy(f"fit the belt {marking}", {"belt.marking": marking.replace(" ", "")})
    exact = typed(length, "mm", math.ceil, 5 if fixed_shafts else 4)
    yield Remedy(f"fit a belt {spoken(exact)} long", {"belt.length": exact})


def _of_whole_teeth(drive: Inspection, pitches: float, at_least: bool, fixed_shafts: bool) -> Iterator[Remedy]:
    """Shafts that were fixed have to move to such a belt, and keep its tension."""
    case, tension = drive.case, typed(max(drive.tension_at_rest, drive.limits.recommended), "N")
    held = Remedy(f"move the shafts to a tension of {spoken(tension)}", {"mount.span_tension": tension})
    for teeth in dict.fromkeys([math.ceil(pitches)] if at_least else [round(pitches), math.ceil(pitches)]):
        belt = Remedy(f"fit a belt of {teeth} teeth", {"belt.teeth": teeth})
        if not fixed_shafts:
            yield belt
        elif case.fit.mover:
            yield belt.along_with(held)
        else:
            yield from (
                belt.along_with(_on_a_slide(drive, index)).along_with(held) for index in _by_ease_of_moving(drive)
            )


def as_drawn(drive: Inspection) -> Iterator[Remedy]:
    """The belt that brings a tensioner back to its `at`."""
    mover = drive.case.fit.mover
    if mover and mover.force and drive.case.belt.length and (length := length_as_drawn(drive.drive, mover)):
        yield from lengthened(drive, length)


def moved_apart(drive: Inspection, centres: float) -> Iterator[Remedy]:
    """The short form's shafts."""
    case = drive.case
    if case.pulleys.are_placed:
        return
    distance = typed(_SPARE * centres, "mm", math.ceil)
    if case.mount.finds_length:
        yield Remedy(f"set the shafts {spoken(distance)} apart", {"mount.centre_distance": distance})
        return
    held = {"mount.span_tension": typed(drive.tension_at_rest, "N")} if case.mount.centre_distance else {}
    length = open_belt_length(_SPARE * centres, *drive.drive.radii)
    for longer in lengthened(drive, length, at_least=True):
        yield Remedy(f"{longer.action}, which sets the shafts further apart", {**longer.changes, **held})


def _without_length(drive: Inspection) -> dict[str, Any]:
    """A marking gives a length too, and makes way for its section."""
    return ({"belt.section.name": drive.section.name} if drive.case.belt.marking else {}) | {"belt.length": None}
