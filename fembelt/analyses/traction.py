"""The traction curve: steady running as all loads rise together, up to gross slip."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fembelt.analyses.conditions import DRIVER
from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.predictors import extrapolated_along
from fembelt.analyses.state import datum_slips, hub_loads, is_gross_slip, slipping_pulley, torques, turns
from fembelt.analyses.steady import FIRM_CREEP, SteadyDrive
from fembelt.case.drive.drive import Load
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.errors import SlipError, SolveError
from fembelt.mechanics.contact import length
from fembelt.solvers.newton import TOLERANCE, NotConverged
from fembelt.solvers.stepping import StepSize

_SLIP_GROWTH = 1.5  # from one point of the curve to the next
_LIFTED = 0.05  # of the mounted hub load: what the wedge may keep of it once the belt has lifted
_LEVEL = 0.01  # the curve has levelled off when dln torque / dln slip is below this


def loaded_pulleys(drive: SteadyDrive) -> list[int]:
    return [pulley for pulley, load in enumerate(drive.loads) if load]


def working_pulleys(drive: SteadyDrive) -> list[int]:
    return [DRIVER, *loaded_pulleys(drive)]


def load_factor(drive: SteadyDrive, state: Balance) -> float:
    """How many times its loads the drive carries in a state of the curve."""
    controls, loads, shafts = state.unknowns.poses.ravel(), state.loads.ravel(), drive.shafts
    pulls = sum(shafts.pull(loads, pulley) for pulley in loaded_pulleys(drive))
    return float(pulls / sum(shafts.demand(controls, i, drive.loads[i], drive.speed) for i in loaded_pulleys(drive)))


def mean_slip(drive: SteadyDrive, state: Balance) -> float:
    return float(datum_slips(drive.model, state)[loaded_pulleys(drive)].mean())


def largest_slip(mounted: Mounted) -> float:
    """The curve's end. A V-belt's torque creeps up for ever, as its sliding turns along the groove."""
    return min(max(0.2, 3 * mounted.tension / mounted.model.axial_stiffness), 0.6)


def to_be_loaded(mounted: Mounted) -> Mounted:
    """Two pulleys have a curve even without a load of their own."""
    return mounted if any(mounted.loads) else replace(mounted, loads=(Load(), Load(torque=1e3)))


def idling(mounted: Mounted) -> Balance:
    """At speed and without load, with a firm grip. Raises SlipError if the driver cannot move the belt."""
    require_friction(mounted)
    mover, speed, centrifugal = mounted.model.mover, mounted.belt_speed, mounted.centrifugal_tension
    is_locked = mounted.run.hold == "centres" and not (mover and mover.force)
    try:
        drive = mounted.steady
        loose = drive.running(0.0)
        grip, at_rest = (length(hub_loads(state))[DRIVER] for state in (loose, mounted.balance))
        if centrifugal < mounted.tension or grip > _LIFTED * at_rest:
            return drive.tightened(partial(drive.at_load, 0.0), loose, TOLERANCE, FIRM_CREEP)
    except ArithmeticError as cause:
        if not is_locked or centrifugal < 0.8 * mounted.tension:
            raise no_steady_state(cause) from None
    raise SlipError(
        f"The belt slips: at {speed / 1e3:.3g} m/s its centrifugal tension, {centrifugal:.4g} N, lifts it off the "
        f"pulleys, as it is mounted with {mounted.tension:.4g} N. The drive carries 0 N m. Raise the tension."
    )


def require_friction(mounted: Mounted) -> None:
    for pulley, name in enumerate(mounted.model.layout.names):
        if (pulley == DRIVER or mounted.loads[pulley]) and not mounted.model.contact.friction[pulley]:
            raise SlipError(
                f"The belt slips on the pulley {name}: without friction the drive carries 0 N m.", 0.0, name
            )


def traction_curve(mounted: Mounted) -> Iterator[Balance]:
    """Settled states from no load to gross slip. The slip is prescribed, since the torque levels off."""
    yield (idle := idling(mounted))
    drive = mounted.steady
    newton, working, loaded = drive.equilibrium.newton, working_pulleys(drive), loaded_pulleys(drive)

    def lost(state: Balance) -> float:
        """The share of its speed, on the pulley that loses most."""
        paces = [1 - datum_slips(drive.model, each)[loaded] for each in (state, idle)]
        return float(1 - np.min(paces[0] / paces[1]))

    before = last = idle
    size, previous, spread = StepSize(1.0, 0.02, 1.0), math.inf, 1 - mean_slip(drive, idle)
    while (loss := lost(last)) < largest_slip(mounted) - 1e-3:
        step = size.size * max(drive.strain / 4, (_SLIP_GROWTH - 1) * loss)
        stop = USABLE_SPEED_LOSS if loss < USABLE_SPEED_LOSS - 1e-3 else largest_slip(mounted)
        step, iterations = spread * (stop - loss if loss + 1.2 * step > stop else step), newton.iterations
        try:
            guess = extrapolated_along(before.unknowns, last.unknowns, step / previous)
            found = drive.slipping_by(mean_slip(drive, last) + step, guess)
        except ArithmeticError as cause:
            try:
                size.failed(size.size, cause)
                size.largest = 1.3 * size.size  # the curve only gets harder
            except NotConverged:
                if is_gross_slip(last, working):
                    return
                torque = torques(drive.model, last)[DRIVER] / 1e3
                reached = f"beyond {torque:.4g} N m on the driver and {100 * loss:.2f} % speed loss, {cause}"
                raise no_steady_state(reached) from None
            continue
        size.succeeded(newton.iterations - iterations)
        yield found
        torque, earlier = (torques(drive.model, state)[loaded].sum() for state in (found, last))
        rise = max(lost(found) - loss, step / 1.5)  # where one pulley slips alone, its loss outruns the mean
        before, last, previous, spread = last, found, step, step / rise
        if is_gross_slip(last, working) and 1 - earlier / torque < _LEVEL * rise / lost(last):
            return


def overload(mounted: Mounted, curve: list[Balance]) -> SlipError | None:
    """The error to raise if no state on the curve carries the run's loads."""
    drive = mounted.steady
    factor = max(load_factor(drive, state) for state in curve)
    if factor >= 1:
        return None
    model, name = drive.model, slipping_pulley(drive.model, curve[-1], working_pulleys(drive))
    if len(drive.loads) > 2:
        torque = max(torques(model, state)[DRIVER] for state in curve)
        why = f"the drive carries at most {100 * factor:.3g} % of its loads, with {torque / 1e3:.4g} N m on the driver"
    else:
        torque, load = max(torques(model, state)[1] for state in curve), drive.loads[1]
        power = max(torques(model, state)[1] * np.divide(*turns(model, state)[::-1]) for state in curve) * drive.speed
        asked = f"{load.power / 1e6:.4g} kW" if load.power else f"{load.torque / 1e3:.4g} N m"
        why = (
            f"the load is {asked}, but the drive carries at most {torque / 1e3:.4g} N m on the driven pulley, and "
            f"delivers at most {power / 1e6:.4g} kW"
        )
    advice = "Lower the load, or raise the tension or that pulley's wrap."
    return SlipError(f"The belt slips on the pulley {name}: {why}. {advice}", float(torque) / 1e3, name)


def no_steady_state(cause: object) -> SolveError:
    return SolveError(f"No steady state was found: {cause}. Try more tension, or run.method=transient.")
