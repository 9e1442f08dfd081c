"""Mounting: the driver is pulled away from the driven pulley, starting inside the stress-free ring."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.equilibrium import Balance, Solver, Step
from fembelt.analyses.model import BeltModel
from fembelt.analyses.predictors import extrapolated
from fembelt.analyses.ring_mounting.mirror import solve_by_half
from fembelt.analyses.ring_mounting.schedule import Schedule, rod_of, schedule_for
from fembelt.analyses.ring_mounting.shaping import pressed, reshaped
from fembelt.analyses.state import State
from fembelt.case.settings import Mount
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.contact import Contact, Origin
from fembelt.mechanics.spacing import Spacing
from fembelt.mechanics.terms import DRIVER, Unknowns, X
from fembelt.solvers.stepping import Stepper

DRIVEN = 1
_UPPER_SPAN = 1  # the one in the half that is solved
_SMALL_GROWTH = 1.5  # of the load: over less than this, the points that touch stay much the same
_FURTHEST = 2.1  # times the last step: the furthest that it is extrapolated, which allows for a doubled step
_SMALLEST_STEP = 0.005  # of a place in the schedule


class Mounting(NamedTuple):
    """What the next step starts from."""

    last: Unknowns
    before: Unknowns
    origin: Origin
    step: float = 1.0
    place: float = 0.0  # in the schedule
    earlier_place: float = 0.0
    iterations: int = 0
    cutbacks: int = 0


def mount(solver: Solver, model: BeltModel, target: Mount, start: Mounting | None = None) -> Iterator[State]:
    """Pull the pulleys apart until `target` is met, yielding each converged state. Raises NoEquilibrium."""
    schedule, ring, half = schedule_for(model, target), stress_free(model), model.spaced(Spacing.half(model.ring.along))
    at = start or Mounting(ring, ring, model.contact.respond(ring).as_origin._replace(traction=ring.tractions))
    stepper = Stepper(solver.newton, at.step, _SMALLEST_STEP, cutbacks=at.cutbacks)
    solver.newton.restart_count(at.iterations)

    def attempt(size: float) -> tuple[float, Balance]:
        place = round(at.place + size, 12)
        step = _step(model, target, schedule, at, place)
        return place, solve_by_half(solver, half, step, _predicted(model, step.contact, schedule, at, place))

    while at.place < schedule.end:
        try:
            (place, balance), _ = stepper.step(attempt, math.floor(at.place) + 1 - at.place)
        except NoEquilibrium as cause:
            raise NoEquilibrium(f"at a centre distance of {np.ptp(at.last.poses[:, X]):.1f} mm, {cause}") from None
        counts = solver.newton.iterations, stepper.cutbacks
        at = Mounting(balance.unknowns, at.last, balance.touch.as_origin, stepper.size, place, at.place, *counts)
        yield State(balance, place / schedule.end, *counts, at)


def stress_free(model: BeltModel) -> Unknowns:
    """The circular ring, with the pulleys just touching it from inside."""
    poses = np.zeros(model.rest.poses.shape)
    poses[[DRIVER, DRIVEN], X] = (model.length / math.tau - model.radii[[DRIVER, DRIVEN]]) * [-1, 1]
    return model.unknowns(model.ring.points, model.rest._replace(poses=poses))


def _step(model: BeltModel, target: Mount, schedule: Schedule, at: Mounting, place: float) -> Step:
    """The contact stiffens with the load, so that the penetration is about the same throughout."""
    load, is_last = schedule.load(place), place == schedule.end
    contact = model.contact if is_last else model.contact.scaled(load / schedule.final)
    contact = replace(contact, origin=at.origin, friction=contact.friction * (place > schedule.gripping))
    return Step(model, _shafts(model, target if is_last else Mount(), at.last, load), contact, guessed_tension=load / 2)


def _shafts(model: BeltModel, target: Mount, last: Unknowns, load: float) -> Conditions:
    poses, tension = last.poses.copy(), target.span_tension
    poses[DRIVER, X] = poses[DRIVEN, X] - (target.centre_distance or 0.0)
    shafts = model.fixed_at(last.controls._replace(poses=poses))
    if target.centre_distance:
        return shafts
    assert model.mover is not None
    if tension:
        return shafts.tensioning((_UPPER_SPAN,), lambda _: tension, model.mover)
    return shafts.pushing(replace(model.mover, force=model.belts * load))


def _predicted(model: BeltModel, contact: Contact, schedule: Schedule, at: Mounting, place: float) -> Unknowns:
    earlier, last, load = (schedule.load(value) for value in (at.earlier_place, at.place, place))
    rod = rod_of(model)
    is_stretching = at.earlier_place >= schedule.gripping and last > rod.wrapping_load
    if is_stretching and load - last < _FURTHEST * (last - earlier):
        guess = extrapolated(at.before, at.last, (load - last) / (last - earlier))
    else:
        was, now = (rod.shape(value, model.ring.along) for value in (last, load))
        guess = reshaped(model, at.last, was, now)
        if load > _SMALL_GROWTH * last:
            return pressed(model, contact, guess, now, load)
    return guess._replace(tractions=guess.tractions * load / last, pressures=guess.pressures * load / last)
