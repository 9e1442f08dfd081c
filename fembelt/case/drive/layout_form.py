"""Fitting a belt to pulleys that have their places: what is given, what is found, and what cannot be."""

import math

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import MAX_STRETCH, Fit, Misfit, misfit, positive_tension
from fembelt.case.drive.names import part_names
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
    if target == "centre_distance" or (target == "shaft_load" and len(layout.pulleys) > 2):
        why = "in a layout `at` places the shafts" if target == "centre_distance" else "this is for two pulleys"
        misfit(("mount", target), f"{why}. {_CHOICES}", layout)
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
            raise Stuck(travel, "its spring has no push left")
    except Stuck as stuck:
        moved = layout.moved(mover.pulley, mover.guide.point(stuck.travel))
        bend, what = abs(mover.guide.curvature), "tensioner" if mover.force else "slide"
        way = f"{math.degrees(bend * abs(stuck.travel)):.0f} deg" if bend else f"{abs(stuck.travel):.0f} mm"
        verb, size = ("take up", "long") if stuck.travel > 0 else ("make room for", "short")
        message = (
            f"the {what} cannot {verb} the belt, which is too {size}: it has {length:g} mm, and the path is "
            f"{layout.path.length:.1f} mm with the pulley at `at`. After {way}, {stuck.reason.partition('. ')[0]}"
        )
        misfit(_key_of(layout, mover), message, moved, stuck.fault or Fault(message, (mover.pulley,)))
    return travel


def _require_taut(drive: CaseDrive, fit: Fit) -> None:
    path, target = f"the path round the pulleys is {fit.path_length:.1f} mm", drive.mount.target
    key = ("mount", target) if target else _key_of(fit.layout, fit.mover) if fit.mover else ("belt", "length")
    if fit.stretch > MAX_STRETCH:
        stretch = f"{100 * fit.stretch:.1f} % (the limit is {100 * MAX_STRETCH:g} %)"
        misfit(
            key,
            f"the belt is too short for this: {path}, which would stretch its {fit.length:g} mm by {stretch}",
            fit.layout,
        )
    if fit.stretch <= 0:
        advice = "Shorten it, or make one pulley a slide or a tensioner"
        misfit(key, f"the belt is too long: {path}, so its {fit.length:g} mm hang slack. {advice}", fit.layout)


def _refuse(layout: Layout, found: list[Fault]) -> None:
    if found:
        keys = [("pulleys", layout.names[(fault.pulleys or fault.spans)[-1]]) for fault in found]
        mistakes = [Mistake(key, fault.message, True) for key, fault in zip(keys, found, strict=True)]
        raise Misfit(mistakes, layout, tuple(found))


def _key_of(layout: Layout, mover: Mover) -> Key:
    return "pulleys", layout.names[mover.pulley], "tensioner" if mover.force else "slide"
