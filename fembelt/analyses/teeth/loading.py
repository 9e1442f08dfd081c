"""A toothed drive under other loads than the run's: its torsional stiffness, and its curve of torque against lag."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.modes import given_masses
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.state import torques
from fembelt.analyses.stations import wrap_middles
from fembelt.analyses.steady import SMOOTH, Settled, Stage, Start, SteadyDrive
from fembelt.analyses.teeth.engaging import under_load
from fembelt.analyses.teeth.state import lags
from fembelt.case.drive.drive import Load
from fembelt.errors import InputError, NoEquilibrium
from fembelt.mechanics.terms import CENTRE, DRIVER
from fembelt.solvers.newton import TOLERANCE
from fembelt.solvers.stepping import Stepper
from fembelt.support.arrays import Floats

log = logging.getLogger(__name__)

_PROBE = 0.2  # of a pulley's torque: over a smaller change, the onset of single points of contact would show
_PROBE_TOLERANCE = 1e-4  # of the reactions, and so about a thousandth of that change
_LEAST_PULL = 0.5  # of the tension at rest
_FIRST_PULL, _GROWTH = 0.4, 0.2  # a step of the curve: so much of the tension at rest, or of the load so far
_SMALLEST_STEP = 0.1  # of that


def compliances(mounted: Mounted, running: Settled) -> Floats:
    """Between the coordinates of `modes`, in mm/N, as far as they are toothed pulleys or a mover with a mass.

    They are taken without friction, which would hold a light load within the backlash, where the stiffness is nil.
    Where no state is found, a row and its column are 0.
    """
    model = running.balance.model
    probes = {pulley: partial(_by_torque, mounted, running, pulley) for pulley in np.flatnonzero(model.steps)[1:]}
    if given_masses(mounted, running.balance)[-1]:
        probes[len(model.radii)] = partial(_by_push, mounted, running)
    found = np.zeros((len(model.radii) + 1,) * 2)
    for coordinate, probe in probes.items():
        try:
            found[:, coordinate] = probe()
        except NoEquilibrium as cause:
            log.info("the torsional stiffness is not known: %s", cause)
    is_known = np.diag(found) != 0
    return (found + found.T) / 2 * np.outer(is_known, is_known)


def _by_torque(mounted: Mounted, running: Settled, pulley: int) -> Floats:
    """Up to the run's torque. A pulley with next to no load is given one, in place of the others'."""
    model = running.balance.model
    own, least = torques(running.balance)[pulley], _LEAST_PULL * model.belts * mounted.tension * model.radii[pulley]
    top, others = (own, mounted.loads) if own >= least else (least, [Load()] * len(mounted.loads))

    def drive(torque: float) -> SteadyDrive:
        return replace(mounted.steady, loads=[Load(torque) if i == pulley else load for i, load in enumerate(others)])

    loaded = [index for index, load in enumerate(others) if load or index == pulley]
    high = _smoothly(drive(top), under_load(running if own >= least else mounted.seated or running, loaded))
    low = _smoothly(drive((1 - _PROBE) * top), high.start)
    return (_coordinates(low.balance) - _coordinates(high.balance)) / (_PROBE * top / model.radii[pulley])


def _by_push(mounted: Mounted, running: Settled) -> Floats:
    mover = mounted.free_mover
    assert mover and mover.force
    harder = mounted.shafts.pushing(replace(mover, force=(1 + _PROBE) * mover.force))
    low = _smoothly(mounted.steady, under_load(running, mounted.loaded))
    high = _smoothly(replace(mounted.steady, shafts=harder), low.start)
    return (_coordinates(high.balance) - _coordinates(low.balance)) / (_PROBE * mover.force)


def _smoothly(drive: SteadyDrive, guess: Start) -> Settled:
    stage = guess.stage._replace(load=1.0, inertia=1.0, compliance=SMOOTH)
    return drive.follow(guess._replace(stage=stage), stage, _PROBE_TOLERANCE)


def _coordinates(state: Balance) -> Floats:
    """A lag counts from an evenly stretched belt, and a tensioner that moves changes how much of that lies where."""
    model, at = state.model, state.unknowns.controls
    middles = wrap_middles(model.path(at.poses))
    travel = model.mover.guide.travel(*at.poses[model.mover.pulley, CENTRE]) if model.mover else 0.0
    return np.r_[-lags(state) * model.radii - (middles - middles[DRIVER]) % 1 * at.length, travel]


def with_a_load(mounted: Mounted) -> Mounted:
    """A drive without loads is given one, on its first toothed pulley after the driver."""
    if any(mounted.loads):
        return mounted
    if not len(others := np.flatnonzero(mounted.model.steps)[1:]):
        raise InputError("The driver is this drive's only toothed pulley, so it has none to carry a torque to.")
    loads = tuple(Load(torque=1e3 * (index == others[0])) for index in range(len(mounted.loads)))
    return replace(mounted, loads=loads, working=[DRIVER, int(others[0])])


def lag_curve(mounted: Mounted) -> Iterator[Settled]:
    """At speed, as all loads rise together from nothing. It goes on until the solver finds no further state."""
    drive, loaded = mounted.steady, mounted.working[1:]
    yield (last := mounted.reach("idle", Stage(inertia=1.0), TOLERANCE))
    controls = last.balance.unknowns.controls
    pull = sum(mounted.shafts.demand(controls, index, mounted.loads[index], mounted.run.speed) for index in loaded)
    first, stepper = (
        _FIRST_PULL * mounted.model.belts * mounted.tension / pull,
        Stepper(drive.solver.newton, 1.0, _SMALLEST_STEP),
    )

    def attempt(size: float) -> Settled:
        guess = under_load(last, loaded)
        load = last.stage.load + size * max(first, _GROWTH * last.stage.load)
        return drive.solve(guess._replace(stage=guess.stage._replace(load=load)), TOLERANCE)

    while True:
        try:
            last, _ = stepper.step(attempt)
        except NoEquilibrium as cause:
            log.info("the curve ends: %s", cause)
            return
        yield last
