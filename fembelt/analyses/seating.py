"""Seating: the belt is laid on its path, and the drive is turned by hand, without load, as a fitter does.

That is steady running without speed. No static state will do in its place: friction keeps a belt that was only pulled
on from sinking into its grooves, and one without friction sinks too far.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.continuation import ROUGH
from fembelt.analyses.equilibrium import Balance, Equilibrium
from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import span_tensions
from fembelt.analyses.steady import SteadyDrive
from fembelt.case.drive.drive import CaseDrive
from fembelt.errors import SlipError, SolveError
from fembelt.solvers.newton import TOLERANCE, NotConverged

_MET = 2e-4  # of the tension
_TRIES = 12


class Seated(NamedTuple):
    drive: SteadyDrive
    balance: Balance


def seat(equilibrium: Equilibrium, drive: CaseDrive, remodel: Callable[[float], BeltModel]) -> Seated:
    """`remodel` gives the model of a belt of another length, for a case that leaves that to be found."""
    try:
        steady = _laid(equilibrium, drive)
        seated = Seated(steady, steady.running(0.0))
        if drive.belt.length is None:  # roughly at first: a large change is cheaper under a loose grip
            seated = _of_the_right_length(seated, drive, remodel, 2 * ROUGH)
        steady = seated.drive
        seated = Seated(steady, steady.tightened(partial(steady.at_load, 0.0), seated.balance, TOLERANCE))
        if drive.belt.length is None:
            return _of_the_right_length(seated, drive, remodel, _MET)
        return _at_the_right_tension(seated, drive) if _slides(equilibrium.model, drive) else seated
    except ArithmeticError as cause:
        raise SolveError(f"The belt could not be seated: {cause}.") from None


def _laid(equilibrium: Equilibrium, drive: CaseDrive) -> SteadyDrive:
    model = equilibrium.model
    if not model.contact.friction[0]:
        raise SlipError("The belt slips: without friction the driver does not move it.", pulley=model.layout.names[0])
    return SteadyDrive.laid(equilibrium, _shafts(model, drive), model.centres, model.expected_tension)


def _slides(model: BeltModel, drive: CaseDrive) -> bool:
    return bool(model.mover and not model.mover.force and not drive.mount.centre_distance)


def _shafts(model: BeltModel, drive: CaseDrive, tension: float | None = None) -> Conditions:
    shafts = model.fixed_at(model.centres)
    if model.mover and model.mover.force:
        return shafts.pushing(model.mover)
    if model.mover and _slides(model, drive):
        return shafts.tensioning(model.mover, model.belts * (tension or model.expected_tension))
    return shafts


def _at_the_right_tension(seated: Seated, drive: CaseDrive) -> Seated:
    """A string's pull on the slide is not quite a belt's, which also resists bending."""
    model, pull = seated.drive.model, seated.drive.model.expected_tension
    for _ in range(_TRIES):
        found, asked = _tensions(model, drive, seated.balance)
        if abs(found / asked - 1) < _MET:
            return seated
        pull += asked - found
        seated = _again(seated, replace(seated.drive, shafts=_shafts(model, drive, pull)))
    raise NotConverged("the tension was not met")


def _of_the_right_length(seated: Seated, drive: CaseDrive, remodel: Callable[[float], BeltModel], met: float) -> Seated:
    """The secant method, on how much too long a string would be."""
    first, slope, tried = seated.drive.model, 1.0, None
    stretch = first.length * first.expected_tension / first.axial_stiffness
    for _ in range(_TRIES):
        model = seated.drive.model
        if model.mover:
            surplus = model.path(seated.balance.unknowns.poses).length - model.layout.path.length
        else:
            found, asked = _tensions(model, drive, seated.balance)
            surplus = stretch * (1 - found / asked)
        if abs(surplus) < met * stretch * (5 if model.mover else 1):
            return seated
        if tried:
            slope = float(np.clip((surplus - tried[1]) / (model.length - tried[0]), 0.1, 2))
        tried = model.length, surplus
        equilibrium = Equilibrium(remodel(model.length - surplus / slope))
        equilibrium.newton.restart_count(seated.drive.equilibrium.newton.iterations)
        seated = _again(seated, replace(seated.drive, equilibrium=equilibrium))
    raise NotConverged("the belt's length was not found")


def _tensions(model: BeltModel, drive: CaseDrive, balance: Balance) -> tuple[float, float]:
    """The one found and the one asked for. A gauge reads one span; otherwise it is their mean."""
    path, tensions = model.path(balance.unknowns.poses), span_tensions(model, balance)
    is_gauged = drive.mount.frequency or drive.mount.deflection
    return float(tensions[drive.gauged_span(path)] if is_gauged else tensions.mean()), drive.asked_tension(path)


def _again(seated: Seated, steady: SteadyDrive) -> Seated:
    """After a small change: with the same grip, or else by letting go and gripping again."""
    unloaded, last = partial(steady.at_load, 0.0), seated.balance
    try:
        return Seated(
            steady, steady.equilibrium.solve(unloaded(last.step.creep), last.unknowns, max(last.error, TOLERANCE))
        )
    except ArithmeticError:
        loose = replace(steady, start=last.unknowns).running(0.0)
        return Seated(steady, steady.tightened(unloaded, loose, TOLERANCE))
