"""The traction curve: steady running as all loads rise together, up to gross slip."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.predictors import extrapolated_along
from fembelt.analyses.state import datum_slips, is_gross_slip, slipping_pulley, torques
from fembelt.analyses.steady import FIRM, Settled, Stage, Start
from fembelt.case.drive.drive import Load
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.errors import NoEquilibrium, SlipError
from fembelt.mechanics.terms import DRIVER
from fembelt.solvers.newton import TOLERANCE
from fembelt.solvers.stepping import Stepper

_SLIP_GROWTH = 1.5  # from one point of the curve to the next
_FIRST_SLIP = 0.25  # of the belt's strain: the curve is straight up to about there
_LEVEL = 0.01  # the curve has levelled off when dln torque / dln slip is below this
_LANDED = 1e-3  # of speed loss: a point so near to the usable one, or to the curve's end, stands for it
_SMALLEST_STEP = 0.02  # of the usual one
_GROSS_SLIP, _GROSS_STRAINS, _MOST_SLIP = 0.2, 3, 0.6  # see `largest_slip`
_ANY_LOAD = Load(torque=1e3)


def load_factor(mounted: Mounted, state: Balance) -> float:
    """How many times its loads the drive carries in a state of the curve."""
    drive, at, shafts, loaded = mounted.steady, state.unknowns.controls, mounted.shafts, mounted.working[1:]
    pulls = sum(shafts.pull(state.loads, pulley) for pulley in loaded)
    return float(pulls / sum(shafts.demand(at, pulley, drive.loads[pulley], drive.speed) for pulley in loaded))


def largest_slip(mounted: Mounted) -> float:
    """The curve's end. A V-belt's torque creeps up for ever, as its sliding turns along the groove.

    A stretchy belt loses some multiple of its strain by elastic slip alone.
    """
    return min(max(_GROSS_SLIP, _GROSS_STRAINS * mounted.tension / mounted.model.axial_stiffness), _MOST_SLIP)


def to_be_loaded(mounted: Mounted) -> Mounted:
    """A drive without a load of its own has a curve too: that of the pulley which could take one."""
    loads = tuple(_ANY_LOAD if pulley in mounted.working[1:] else Load() for pulley in range(len(mounted.loads)))
    return mounted if any(mounted.loads) else replace(mounted, loads=loads)


def traction_curve(mounted: Mounted) -> Iterator[Settled]:
    """Settled states from no load to gross slip. The slip is prescribed, since the torque levels off."""
    yield (idle := mounted.idle)
    drive, working, loaded = mounted.steady, mounted.working, mounted.working[1:]
    strain, end = mounted.tension / mounted.model.axial_stiffness, largest_slip(mounted)

    def mean_slip(state: Settled) -> float:
        return float(datum_slips(state.balance)[loaded].mean())

    def lost(state: Settled) -> float:
        """The share of its speed, on the pulley that loses most."""
        paces = [1 - datum_slips(each.balance)[loaded] for each in (state, idle)]
        return float(1 - np.min(paces[0] / paces[1]))

    def attempt(size: float) -> Settled:
        step = size * usual * spread
        guess = extrapolated_along(before.balance, last.balance, step / previous)
        stage = Stage(inertia=1.0, compliance=FIRM, slip=mean_slip(last) + step)
        return drive.solve(Start(stage, last.balance.model, guess), TOLERANCE)

    before = last = idle
    stepper, previous, spread = Stepper(drive.solver.newton, 1.0, _SMALLEST_STEP), math.inf, 1 - mean_slip(idle)
    while (loss := lost(last)) < end - _LANDED:
        usual = max(_FIRST_SLIP * strain, (_SLIP_GROWTH - 1) * loss)
        stop = USABLE_SPEED_LOSS if loss < USABLE_SPEED_LOSS - _LANDED else end
        try:
            found, size = stepper.step(attempt, (stop - loss) / usual)
        except NoEquilibrium as cause:
            if is_gross_slip(last.balance, working):
                return
            torque = torques(last.balance)[DRIVER] / 1e3
            raise NoEquilibrium(
                f"beyond {torque:.4g} N m on the driver and {100 * loss:.2f} % speed loss, {cause}"
            ) from None
        yield found
        step = size * usual * spread
        torque, earlier = (torques(state.balance)[loaded].sum() for state in (found, last))
        rise = max(lost(found) - loss, step / _SLIP_GROWTH)  # where one pulley slips alone, its loss outruns the mean
        before, last, previous, spread = last, found, step, step / rise
        if is_gross_slip(last.balance, working) and 1 - earlier / torque < _LEVEL * rise / lost(last):
            return


def overload(mounted: Mounted, curve: Sequence[Balance]) -> SlipError:
    """For a whole curve on which no state carries the run's loads. The findings put it into words."""
    shaft = 1 if len(mounted.loads) == 2 else DRIVER
    return SlipError(
        max_torque_nm=max(float(torques(state)[shaft]) for state in curve) / 1e3,
        pulley=slipping_pulley(curve[-1], mounted.working),
        load_factor=max(load_factor(mounted, state) for state in curve),
    )
