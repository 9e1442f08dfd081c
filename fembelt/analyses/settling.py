"""The settled state under the run's loads."""

import logging
from functools import partial

from fembelt.analyses.conditions import DRIVER
from fembelt.analyses.continuation import ROUGH
from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.interpolation import downstream
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.predictors import extrapolated_along
from fembelt.analyses.state import friction_work, is_gross_slip, torques, turns
from fembelt.analyses.steady import FINAL_TOLERANCE, LOOSE_CREEP, SteadyDrive
from fembelt.analyses.traction import (
    idling,
    load_factor,
    mean_slip,
    no_steady_state,
    overload,
    require_friction,
    traction_curve,
    working_pulleys,
)
from fembelt.errors import SolveError
from fembelt.solvers.newton import NotConverged
from fembelt.support.arrays import Floats

log = logging.getLogger(__name__)

_RIPPLE = 0.003  # of the power in
_PHASES = 4
_LOAD_TOLERANCE = 1e-5
_SLOW = 0.1  # a centrifugal tension below this share of the whole leaves the belt where it sits in its grooves


def settle(mounted: Mounted) -> Balance:
    """Raises SlipError if friction cannot carry the loads."""
    require_friction(mounted)
    if _centrifugal_share(mounted) > 0.8:
        idling(mounted)  # it may lift off
    try:
        try:
            return _directly(mounted.steady)
        except ArithmeticError as cause:
            if not any(mounted.loads):
                raise
            log.info("walking the traction curve: %s", cause)
            return _found_on_curve(mounted)
    except ArithmeticError as cause:
        raise no_steady_state(cause) from None


def free_turns(mounted: Mounted) -> Floats | None:
    """(pulleys,): how far each turns without load, for a unit turn of the driver; None if not needed or found."""
    if not any(mounted.loads):
        return None
    try:
        free = mounted.balance if mounted.seated and _centrifugal_share(mounted) < _SLOW else idling(mounted)
    except SolveError as error:
        log.info("the speed without load is not known: %s", error)
        return None
    return turns(mounted.model, free) / turns(mounted.model, free)[DRIVER]


def phases(drive: SteadyDrive, settled: Balance) -> list[Balance]:
    """The settled state with its sectors at several places along the path, to be averaged.

    The torque ripples as nodes enter and leave the grooves, and one place freezes that ripple at some value. It shows
    as an error in the power balance, and matters only under a light load.
    """
    model, states = drive.model, [settled]
    sector = model.path(settled.unknowns.poses).length / model.ring.along

    def shifted(start: Balance, done: int) -> Balance:
        last, step_at = start.unknowns, partial(drive.at_load, 1.0, place=sector * done / _PHASES)
        positions, modes = (downstream(field, 1 / _PHASES) for field in (last.positions, last.modes))
        loose = drive.equilibrium.solve(step_at(LOOSE_CREEP), last._replace(positions=positions, modes=modes), ROUGH)
        return drive.tightened(step_at, loose, FINAL_TOLERANCE)

    work_in, *taken = torques(model, settled) * turns(model, settled)
    if abs(work_in - sum(taken) - friction_work(model, settled).sum()) < _RIPPLE * work_in and sum(taken) < work_in:
        return states
    try:
        for done in range(1, _PHASES):
            states.append(shifted(states[-1], done))
    except ArithmeticError as cause:
        log.info("keeping one position of the sectors: at another, %s", cause)
        return [settled]
    return states


def _centrifugal_share(mounted: Mounted) -> float:
    return mounted.centrifugal_tension / mounted.tension


def _directly(drive: SteadyDrive) -> Balance:
    """Raise the loads, and then the grip. It gives up early: near the limit, the slip must be prescribed."""
    loose = drive.running(1.0)
    if any(drive.loads) and is_gross_slip(loose, working_pulleys(drive)):
        raise NotConverged("the load is near the limit")
    return drive.tightened(partial(drive.at_load, 1.0), loose, FINAL_TOLERANCE)


def _found_on_curve(mounted: Mounted) -> Balance:
    """Walk the traction curve until it passes the load, and close in on that by the secant method."""
    curve: list[Balance] = []

    def surplus(state: Balance) -> float:
        return load_factor(mounted.steady, state) - 1

    for state in traction_curve(mounted):
        curve.append(state)
        if surplus(state) >= 0:
            break
    drive = mounted.steady
    if error := overload(mounted, curve):
        raise error
    far, near = sorted(curve[-2:], key=lambda state: -abs(surplus(state)))
    for _ in range(20):
        start, other = (mean_slip(drive, state) for state in (near, far))
        share = surplus(near) / (surplus(near) - surplus(far))
        guess = extrapolated_along(far.unknowns, near.unknowns, -share)
        rough = drive.slipping_by(start + share * (other - start), guess)
        far, near = near, drive.equilibrium.solve(rough.step, rough.unknowns, FINAL_TOLERANCE)
        if abs(surplus(near)) < _LOAD_TOLERANCE * max(1.0, 1e-3 * load_factor(drive, curve[-1])):
            return near
    raise NotConverged("the load was not met")
