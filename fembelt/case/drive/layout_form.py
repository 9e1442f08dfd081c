"""Fitting a belt to pulleys that have their places: what is given, what is found, and what cannot be."""

import math

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import Fit, Misfit, misfit, overstretched, positive_tension, size
from fembelt.case.drive.names import part_names
from fembelt.display import fixed
from fembelt.geometry import Fault, Layout, Mover, faults
from fembelt.geometry.take_up import Stuck, lever, rest_position, tightening
from fembelt.reading import Mistake
from fembelt.reading.document import Key

_CHOICES = (
    "With all pulleys fixed, give belt.length or a tension under mount. With a slide, give both. With a tensioner, "
    "give no tension, and belt.length if you have it"
)
_LEAST_LEVER = 0.005  # of the tension: a mover with less has no hold on the belt


def layout_fit(drive: CaseDrive) -> Fit:
    """Raises `Misfit`."""
    layout, length = drive.layout, drive.belt.length
    _refuse(layout, [fault for fault in faults(layout) if len(fault.pulleys) == 2])  # overlaps: there is no path
    mover = drive.mover(layout)
    _require_enough(drive, mover)
    if mover and tightening(layout, mover.pulley, mover.guide) != mover.guide:
        why = "the tensioner pushes the pulley away from the belt. Turn its direction by 180 deg"
        misfit(_key_of(layout, mover), why, layout, Fault(why, (mover.pulley,)))
    if mover and length:
        layout = layout.moved(mover.pulley, mover.guide.point(_travel(drive, mover, length)))
    _refuse(layout, faults(layout))
    if mover and lever(layout, mover.pulley, mover.guide) < _LEAST_LEVER:
        why = "the arm is at its dead centre" if mover.guide.curvature else "it moves along the belt, not into it"
        misfit(_key_of(layout, mover), f"{why}, so it cannot tension it", layout, Fault(why, (mover.pulley,)))
    if length is None:
        tension = _held_tension(drive, layout, mover) if mover else positive_tension(drive, layout)
        length = layout.path.length / (1 + tension / drive.axial_stiffness)
    fit = Fit(layout, mover, length, drive.axial_stiffness, drive.belt.count, part_names(layout), start=layout)
    _require_taut(drive, fit)
    return fit


def _require_enough(drive: CaseDrive, mover: Mover | None) -> None:
    layout, length, target = drive.layout, drive.belt.length, drive.mount.target
    if drive.mount.centre_distance:
        misfit(("mount", "centre_distance"), f"in a layout `at` places the shafts. {_CHOICES}", layout)
    if target == "shaft_load" and len(layout.pulleys) > 2:
        misfit(("mount", target), f"this is for two pulleys. {_CHOICES}", layout)
    if mover and not length and mover.within_stops(0.0):
        why = "to find the belt's length the pulley stays at `at`, so the stops must lie on both sides of 0"
        misfit((*_key_of(layout, mover), "stops"), why, layout)
    if mover and mover.force:
        too_much, too_little = "the tensioner sets the tension" * bool(target), ""
    elif mover:
        too_much, too_little = "", "a slide needs belt.length and a tension" * (not (length and target))
    else:
        too_much = "between fixed pulleys the length sets the tension" * bool(length and target)
        too_little = "nothing sets the tension" * (not (length or target))
    if too_much:
        misfit(("mount", target or ""), f"too much is given: {too_much}. {_CHOICES}", layout)
    if too_little:
        misfit(("mount",) if length else ("belt", "length"), f"too little is given: {too_little}. {_CHOICES}", layout)
    if drive.run and drive.run.hold == "shaft_load" and not mover:
        misfit(("run", "hold"), "no shaft can give way: make one pulley a slide or a tensioner", layout)


def _held_tension(drive: CaseDrive, layout: Layout, mover: Mover) -> float:
    return mover.push(0.0) / drive.belt.count / lever(layout, mover.pulley, mover.guide)


def _travel(drive: CaseDrive, mover: Mover, length: float) -> float:
    layout = drive.layout

    def surplus(moved: Layout, travel: float, path: float, gain: float) -> float:
        tension = drive.axial_stiffness * (path / length - 1)
        if mover.force:
            return drive.belt.count * max(tension, 0.0) * gain - mover.push(travel)
        return tension - positive_tension(drive, moved)

    try:
        travel = rest_position(layout, mover, surplus)
        path = layout.moved(mover.pulley, mover.guide.point(travel)).path.length
        if mover.force and path <= length:
            raise Stuck(travel, "it meets its stop" if mover.is_on_stop(travel) else "its spring has no push left")
    except Stuck as stuck:
        moved = layout.moved(mover.pulley, mover.guide.point(stuck.travel))
        what = "tensioner" if mover.force else "slide"
        verb, wrong = (
            ("take up", "long") if stuck.travel > 0 or layout.path.length < length else ("make room for", "short")
        )
        message = (
            f"the {what} cannot {verb} the belt, which is too {wrong}: it has {size(length)}, and the path is "
            f"{fixed(layout.path.length, 'mm', 1)} with the pulley at `at`. After {way(mover, stuck.travel)}, "
            f"{stuck.reason.partition('. ')[0]}{_what_would_suit(drive, mover)}"
        )
        misfit(_key_of(layout, mover), message, moved, stuck.fault or Fault(message, (mover.pulley,)))
    return travel


def way(mover: Mover, travel: float) -> str:
    """How far it has moved, or its arm has swung."""
    bend = abs(mover.guide.curvature)
    return f"{math.degrees(bend * abs(travel)):.0f} deg" if bend else fixed(abs(travel), "mm", 0)


def length_as_drawn(drive: CaseDrive, mover: Mover) -> float | None:
    """Of the belt that leaves the mover at its `at`, or at the stop nearest to that; None if no belt can lie so."""
    layout = drive.layout.moved(mover.pulley, mover.guide.point(travel := mover.within_stops(0.0)))
    if faults(layout) or (gain := lever(layout, mover.pulley, mover.guide)) < _LEAST_LEVER:
        return None
    tension = mover.push(travel) / drive.belt.count / gain if mover.force else drive.asked_tension(layout.path)
    return layout.path.length / (1 + tension / drive.axial_stiffness)


def _what_would_suit(drive: CaseDrive, mover: Mover) -> str:
    if not (length := length_as_drawn(drive, mover)):
        return ""
    stock = " or ".join(drive.belt.in_stock(length))
    return f". A belt of {fixed(length, 'mm', 0)} would suit{f', such as {stock}' if stock else ''}"


def _require_taut(drive: CaseDrive, fit: Fit) -> None:
    target = drive.mount.target
    key = ("mount", target) if target else _key_of(fit.layout, fit.mover) if fit.mover else ("belt", "length")
    if too_short := overstretched(fit):
        misfit(key, too_short, fit.layout)
    if fit.stretch <= 0:
        why = f"the path round the pulleys is {fixed(fit.path_length, 'mm', 1)}, so its {size(fit.length)} hang slack"
        misfit(key, f"the belt is too long: {why}. Shorten it, or make one pulley a slide or a tensioner", fit.layout)


def _refuse(layout: Layout, found: list[Fault]) -> None:
    if found:
        keys = [("pulleys", layout.names[(fault.pulleys or fault.spans)[-1]]) for fault in found]
        mistakes = [Mistake(key, fault.message, True) for key, fault in zip(keys, found, strict=True)]
        raise Misfit(mistakes, layout, tuple(found))


def _key_of(layout: Layout, mover: Mover) -> Key:
    return "pulleys", layout.names[mover.pulley], "tensioner" if mover.force else "slide"
