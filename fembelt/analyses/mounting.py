"""Mounting: the driver is pulled away from the driven pulley, starting inside the stress-free ring."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fembelt.analyses import predictors
from fembelt.analyses.conditions import DRIVEN, DRIVER, Conditions, X
from fembelt.analyses.equilibrium import Balance, Equilibrium, Step, Unknowns
from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import State, centre_distance, shaft_load, span_tensions
from fembelt.arrays import Floats
from fembelt.case.settings import Mount
from fembelt.errors import SolveError
from fembelt.mechanics.contact import Origin
from fembelt.solvers.newton import NotConverged
from fembelt.solvers.stepping import StepSize

_SLACK_STEP = 0.25  # of the travel that takes up the slack
_APPROACH = 0.6  # of what is left of that travel
_TAUT_STEPS = 4  # at least; friction remembers the path
_STRAIN_STEP = 0.03
_SLACK_PENETRATION = 0.005  # of the belt's height
_STIFFENING = 6  # of the contact, at most, from one step to the next


class Mounting(NamedTuple):
    """What the next step starts from."""

    last: Unknowns
    before: Unknowns
    traction: Floats
    softening: float
    step: float
    iterations: int = 0
    cutbacks: int = 0


def mount(equilibrium: Equilibrium, target: Mount, start: Mounting | None = None) -> Iterator[State]:
    """Pull the pulleys apart until `target` is met, yielding each converged state."""
    model = equilibrium.model
    ring = stress_free(model)
    first, fit, goal = _distance(ring), model.fitting_distance, _expected_distance(model, target)
    taut_step = (goal - fit) / max(_TAUT_STEPS, math.ceil(2 * (goal - fit) / model.length / _STRAIN_STEP))
    finest = taut_step if goal > fit else (fit - goal) / 2
    finest = max(finest, 5e-4 * model.length if goal <= fit else 2e-4 * model.length)
    at = start or Mounting(ring, ring, ring.duals[..., :2], model.slack_softening, 0.6 * _SLACK_STEP * (fit - first))
    size = StepSize(at.step, 1e-3 * finest, max(finest, _SLACK_STEP * (fit - first)), at.cutbacks)
    equilibrium.newton.restart_count(at.iterations)
    finished = False
    while not finished:
        distance, iterations = _distance(at.last), equilibrium.newton.iterations
        travel = min(size.size, max(finest, _APPROACH * (fit - distance), (distance - max(fit, goal)) / 2))
        if target.centre_distance and distance + 1.1 * travel >= goal:
            travel, finished = goal - distance, True
        softening = at.softening if distance + travel < fit else min(1.0, _STIFFENING * at.softening)
        try:
            balance = _pull(equilibrium, at, travel, softening)
            finished = finished or _shortfall(model, balance, target) <= 0
            if finished:
                balance = _finish(equilibrium, balance, target, softening)
        except ArithmeticError as cause:
            finished = False
            pass
            try:
                size.failed(travel, cause)
            except NotConverged:
                raise SolveError(
                    f"Mounting stopped at a centre distance of {distance:.1f} mm: {cause}. "
                    "Try another mesh (mesh.preset), a softer contact (contact.penalty_scale=0.3) or less tension."
                ) from None
            continue
        size.succeeded(equilibrium.newton.iterations - iterations)
        at = Mounting(
            balance.unknowns,
            at.last,
            balance.touch.traction,
            softening,
            size.size,
            equilibrium.newton.iterations,
            size.cutbacks,
        )
        progress = 1.0 if finished else min(0.99, (centre_distance(balance) - first) / (goal - first))
        yield State(balance, progress, equilibrium.newton.iterations, size.cutbacks, at)


def stress_free(model: BeltModel) -> Unknowns:
    """The circular ring, with the pulleys just touching it from inside."""
    poses = np.zeros((len(model.pulleys), 3))
    poses[[DRIVER, DRIVEN], X] = (model.length / math.tau - model.radii[[DRIVER, DRIVEN]]) * [-1, 1]
    duals = np.zeros((model.ring.along, len(model.contact.nodes), 3))
    return Unknowns(model.ring.points, np.zeros(model.solid.mode_shape), poses, 0.0, duals)


def _distance(unknowns: Unknowns) -> float:
    return float(unknowns.poses[DRIVEN, X] - unknowns.poses[DRIVER, X])


def _expected_distance(model: BeltModel, target: Mount) -> float:
    """Exact if it is the target; otherwise a thin belt's, which only paces the steps."""
    if target.centre_distance:
        return target.centre_distance
    return model.distance_at(target.span_tension or (target.shaft_load or 0.0) / 2)


def _shortfall(model: BeltModel, balance: Balance, target: Mount) -> float:
    """The share of the target force that is still to come."""
    if target.shaft_load:
        return 1 - shaft_load(balance) / target.shaft_load
    if target.span_tension:
        return 1 - float(span_tensions(model, balance).mean()) / target.span_tension
    return 1.0


def _pull(equilibrium: Equilibrium, at: Mounting, travel: float, softening: float) -> Balance:
    model, guess = equilibrium.model, _predicted(equilibrium.model, at, travel)
    origin = Origin(at.last.positions[:, model.contact.nodes], at.last.poses[:, :2], at.traction)
    conditions = Conditions.prescribing(guess.poses, model.radii).holding_belt()
    return equilibrium.solve(Step(model.contact.scaled(softening), conditions, origin), guess)


def _finish(equilibrium: Equilibrium, balance: Balance, target: Mount, softening: float) -> Balance:
    """Solve the last step again until the contact has its full stiffness and the target is met exactly."""
    model = equilibrium.model
    for _ in range(12):
        shortfall = 0.0 if target.centre_distance else _shortfall(model, balance, target)
        if softening == 1 and abs(shortfall) < 1e-4:
            return balance
        softening = min(1.0, _STIFFENING * softening)
        conditions = balance.step.conditions
        if not target.centre_distance:
            conditions = conditions.loading(DRIVER, X, -shaft_load(balance) / (1 - shortfall))
        step = Step(model.contact.scaled(softening), conditions, balance.step.origin)
        balance = equilibrium.solve(step, balance.unknowns)
    raise NotConverged("the target force was not met")


def _predicted(model: BeltModel, at: Mounting, travel: float) -> Unknowns:
    earlier, distance, fit = _distance(at.before), _distance(at.last), model.fitting_distance
    if earlier == distance:
        guess = predictors.oval(model, at.last, travel)
    elif distance + travel <= fit:
        guess = predictors.bent_further(model, at.before, at.last, travel, travel / (distance - earlier))
    elif earlier < fit:  # the belt comes taut, and how it bent is no guide to how it stretches
        bending = min(travel, 0.5 * (distance - earlier))
        guess = predictors.bent_further(model, at.before, at.last, bending, 0.5)
        guess = predictors.stretched(guess, travel - bending)
    else:
        guess = predictors.extrapolated(at.before, at.last, travel / (distance - earlier), False)
    poses = at.last.poses.copy()
    poses[DRIVER, X] -= travel
    return guess._replace(poses=poses)
