"""Running in time: the driver is turned, and the belt turns the other pulleys against their loads.

Sectors are renumbered as the belt travels, so that each number stays at its place on the path. With a step of one
sector a settled drive then repeats itself exactly: the last state predicts the next, and one tangent serves them all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fembelt.analyses.equilibrium import Balance, Step, travel_in
from fembelt.analyses.model import BeltModel
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.state import State, hub_loads, rolling_turns, turns
from fembelt.case.drive.drive import Load
from fembelt.case.settings import Run
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.contact import Origin
from fembelt.mechanics.coulomb import TINY
from fembelt.mechanics.inertia import Acceleration
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN, Unknowns
from fembelt.solvers.stepping import Stepper
from fembelt.support.arrays import Floats
from fembelt.support.plane import length

_END = 1 - 1e-12  # of the run's angle, for round-off
_FIRST_STEP = 1 / 8  # of a sector
_SMALLEST_STEP = 1e-3
_RAMP_FORCE = 0.02  # the share of the shaft load that may go into accelerating the belt
_GROSS_SLIP = 0.6  # of its speed: a pulley that has lost so much has stalled
_MANY_LAPS, _RIPPLE_STEPS = 8, 60  # see `averaging_angle`
_GAMMA = 0.3  # of the test for stick: a point then starts a step much as its place ended the last
_STILL = 2e-5  # of a sector: a drift below this is the solver's noise, which would grow if it were extrapolated


class Turning(NamedTuple):
    """What the next step starts from."""

    last: Unknowns
    origin: Origin
    drift: Floats  # the velocity of the path itself, w
    mode_drift: Floats
    shaft_drift: Floats  # (pulleys, 2): the velocity of each centre
    rate: float  # sectors a second
    pitch: float  # the driver's turn for one sector of travel
    ratios: Floats  # each pulley's turn over the driver's
    angles: Floats
    relabelled: int = 0
    phase: float = 0.0  # sectors of travel that have not been renumbered
    step: float = _FIRST_STEP
    steps: int = 0
    iterations: int = 0
    cutbacks: int = 0


@dataclass(frozen=True)
class Ramp:
    """The driver's speed rises evenly with time, and the loads with it, until the driver has turned by `angle`."""

    speed: float
    angle: float

    def time(self, angle: float) -> float:
        return (2 * math.sqrt(angle * self.angle) if angle < self.angle else angle + self.angle) / self.speed

    def duration(self, start: float, angle: float) -> float:
        """Of a step. At full speed it does not depend on where the step starts, even in its last digit."""
        return angle / self.speed if start >= self.angle else self.time(start + angle) - self.time(start)

    def share(self, angle: float) -> float:
        return min(1.0, math.sqrt(angle / self.angle))


def turn(mounted: Mounted, start: Turning | None = None) -> Iterator[State]:
    """Turn the driver through the run's angle, yielding each converged state. Raises NoEquilibrium."""
    newton, model, run, total = mounted.solver.newton, mounted.model, mounted.run, mounted.run.total_angle
    ramp, at = _ramp(model, run, mounted.balance), start or _at_rest(mounted.balance)
    stepper = Stepper(newton, min(at.step, run.max_step), _SMALLEST_STEP * run.max_step, run.max_step, at.cutbacks)
    newton.restart_count(at.iterations)
    settled: Balance | None = None  # of the last step, if that was one sector long and ended as it began

    def attempt(size: float) -> tuple[float, Balance, Turning]:
        travel = _travel(model, at, size, total)
        if settled and travel == 1:
            return travel, settled, at._replace(angles=at.angles + turns(settled), relabelled=at.relabelled + 1)
        return travel, *_advance(mounted, ramp, at, travel)

    while at.angles[DRIVER] < _END * total:
        try:
            (travel, balance, after), _ = stepper.step(attempt)
        except NoEquilibrium as cause:
            raise NoEquilibrium(f"at a driver angle of {at.angles[DRIVER]:.4g} rad, {cause}") from None
        if balance is not settled:
            is_even = newton.iterations == at.iterations and travel == 1 and at.angles[DRIVER] >= ramp.angle
            settled = balance if is_even and _repeats(at, after) else None
        step_time, reached = ramp.duration(at.angles[DRIVER], travel * at.pitch), after.angles[DRIVER]
        at = after._replace(
            step=stepper.size, steps=at.steps + 1, iterations=newton.iterations, cutbacks=stepper.cutbacks
        )
        progress, counts = reached / total if reached < _END * total else 1.0, (at.iterations, at.cutbacks)
        yield State(
            balance,
            progress,
            *counts,
            at,
            ramp.time(reached),
            step_time,
            tuple(at.angles),
            travel,
            at.relabelled,
            is_averaged=True,
        )


def averaging_angle(model: BeltModel, total: float) -> float:
    """The end of a run over which its means are taken: the last lap of the belt, or the last quarter.

    After many laps only the ripple of the mesh is left to average, and some 60 steps do for that.
    """
    lap = model.length / model.radii[DRIVER]
    if total >= _MANY_LAPS * lap:
        return lap * min(1, _RIPPLE_STEPS / model.ring.along)
    return lap if total >= 2 * lap else min(lap, total / 4)


def _travel(model: BeltModel, at: Turning, size: float, total: float) -> float:
    """The step, in sectors."""
    window, left = averaging_angle(model, total), total - at.angles[DRIVER]
    if size == 1 and left < window:
        # Nodes entering the groove make the torque ripple. Slip one whole sector through the window to average it.
        size = 1 + at.pitch / window
    sectors_left = left / at.pitch
    return sectors_left if sectors_left <= size else min(size, sectors_left / 2)


def _ramp(model: BeltModel, run: Run, mounted: Balance) -> Ramp:
    radius, mass = model.radii[DRIVER], model.copies * model.masses.sum() * model.ring.along
    gentle = mass * run.speed**2 * radius / (2 * _RAMP_FORCE * length(hub_loads(mounted))[DRIVER])
    return Ramp(run.speed, float(min(max(math.pi, gentle), run.total_angle / 2)))


def _at_rest(mounted: Balance) -> Turning:
    last, rolling = mounted.unknowns, np.abs(rolling_turns(mounted))
    pitch = float(rolling[DRIVER])
    still = np.zeros_like(last.positions), np.zeros_like(last.modes), np.zeros_like(last.poses[:, CENTRE])
    return Turning(last, mounted.touch.as_origin, *still, 0.0, pitch, rolling / pitch, np.zeros(len(last.poses)))


def _advance(mounted: Mounted, ramp: Ramp, at: Turning, travel: float) -> tuple[Balance, Turning]:
    model, last, angle = mounted.model, at.last, travel * at.pitch
    reached = at.angles[DRIVER] + angle
    dt = ramp.duration(at.angles[DRIVER], angle)
    renumber = round(at.phase + travel)
    path, modes, drift, mode_drift = (
        model.spacing.downstream(field, travel - renumber)
        for field in (last.positions, last.modes, at.drift, at.mode_drift)
    )
    poses = last.poses.copy()
    poses[:, TURN] = np.copysign(angle, model.signed_radii) * at.ratios
    iterates = (np.roll(field, renumber - round(travel), axis=0) for field in (last.tractions, last.pressures))
    lead = dt if dt * np.abs(drift).max() > _STILL * model.sector_length else 0.0
    poses[:, CENTRE] += lead * at.shaft_drift
    guess = Unknowns(
        path + lead * drift,
        last.controls._replace(poses=poses, holding_force=0.0),
        modes + lead * mode_drift,
        *iterates,
    )

    # A power is turned into a torque at the last step's speeds: at the start a pulley may hardly move.
    speeds = ramp.speed * np.maximum(at.ratios, (1 - _GROSS_SLIP) * model.radii[DRIVER] / model.radii)
    loads = [Load(load.torque + load.power / speed) for load, speed in zip(mounted.loads, speeds, strict=True)]
    conditions = mounted.shafts.turning(DRIVER, angle).braking(loads, ramp.speed, ramp.share(reached))
    conditions = conditions.gearing(model.smooth_pulleys)
    renumbered = {
        name: np.roll(getattr(at.origin, name), renumber, axis=0) for name in ("points", "traction", "forces")
    }
    acceleration = Acceleration.stepping(dt, travel / dt, at.rate, path, drift)
    contact = replace(model.contact, origin=at.origin._replace(**renumbered), gamma=_GAMMA)
    balance = mounted.solver.solve(Step(model, conditions, contact, model.inertia(acceleration), travels=True), guess)

    found = balance.unknowns
    ratios = turns(balance) / angle
    if reached > ramp.angle and np.any(ratios * model.radii < (1 - _GROSS_SLIP) * model.radii[DRIVER]):
        raise NoEquilibrium(f"a pulley lost over {100 * _GROSS_SLIP:g} % of its speed")
    return balance, Turning(
        found,
        balance.touch.as_origin,
        (found.positions - path) / dt,
        (found.modes - modes) / dt,
        (found.poses - last.poses)[:, CENTRE] / dt,
        travel / dt,
        angle / (travel + _overrun(balance, path)),
        ratios,
        at.angles + turns(balance),
        at.relabelled + renumber,
        at.phase + travel - renumber,
    )


def _repeats(before: Turning, after: Turning) -> bool:
    """Whether the next step would have the very same equations and first guess."""

    def start(at: Turning) -> tuple[Floats | float, ...]:
        unknowns = at.last.positions, at.last.poses, at.last.modes, at.last.tractions, at.last.pressures
        return *unknowns, *at.origin, at.drift, at.mode_drift, at.shaft_drift, at.rate, at.pitch, at.ratios, at.phase

    return after.relabelled == before.relabelled + 1 and all(map(np.array_equal, start(before), start(after)))


def _overrun(balance: Balance, path: Floats) -> float:
    """By how many sectors the belt on the driver went further than the step intended."""
    grip = np.sum(balance.touch.pressure * (balance.touch.pulley == DRIVER), axis=1)
    return float(
        grip @ travel_in(balance.model.spacing.slope(path), balance.unknowns.positions - path) / (grip.sum() + TINY)
    )
