"""Turning a drive without inertia until it has settled, in short steps of the driver's angle.

With a step of one sector a settled drive repeats itself exactly: the last state predicts the next, and one tangent
serves them all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.model import BeltModel
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.state import State, hub_loads, rolling_turns, turns
from fembelt.analyses.transient.steps import Motion, Stride, short_step
from fembelt.case.drive.drive import Load
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.terms import DRIVER
from fembelt.solvers.stepping import Stepper
from fembelt.support.arrays import Floats
from fembelt.support.plane import length

_END = 1 - 1e-12  # of the run's angle, for round-off
_FIRST_STEP = 1 / 8  # of a sector
_SMALLEST_STEP = 1e-3
_RAMP_FORCE = 0.02  # the share of the shaft load that may go into accelerating the belt
_GROSS_SLIP = 0.6  # of its speed: a pulley that has lost so much has stalled
_MANY_LAPS, _RIPPLE_STEPS = 8, 60  # see `averaging_angle`


class Turning(NamedTuple):
    """What the next step starts from."""

    motion: Motion
    pitch: float  # the driver's turn for one sector of travel
    ratios: Floats  # each pulley's turn over the driver's
    angles: Floats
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
    ramp, at = default_ramp(mounted), start or _at_rest(mounted.balance)
    stepper = Stepper(newton, min(at.step, run.max_step), _SMALLEST_STEP * run.max_step, run.max_step, at.cutbacks)
    newton.restart_count(at.iterations)
    settled: Balance | None = None  # of the last step, if that was one sector long and ended as it began

    def attempt(size: float) -> tuple[float, Balance, Turning]:
        travel = _travel(model, at, size, total)
        if settled and travel == 1:
            motion = at.motion._replace(relabelled=at.motion.relabelled + 1)
            return travel, settled, at._replace(motion=motion, angles=at.angles + turns(settled))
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
            at.motion.relabelled,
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


def default_ramp(mounted: Mounted) -> Ramp:
    model, run = mounted.model, mounted.run
    radius, mass = model.radii[DRIVER], model.copies * model.masses.sum() * model.ring.along
    gentle = mass * run.speed**2 * radius / (2 * _RAMP_FORCE * length(hub_loads(mounted.balance))[DRIVER])
    return Ramp(run.speed, float(min(max(math.pi, gentle), run.total_angle / 2)))


def _at_rest(mounted: Balance) -> Turning:
    rolling = np.abs(rolling_turns(mounted))
    pitch = float(rolling[DRIVER])
    return Turning(Motion.unchanging(mounted), pitch, rolling / pitch, np.zeros(len(rolling)))


def _advance(mounted: Mounted, ramp: Ramp, at: Turning, travel: float) -> tuple[Balance, Turning]:
    model, angle = mounted.model, travel * at.pitch
    reached, dt = at.angles[DRIVER] + angle, ramp.duration(at.angles[DRIVER], angle)
    # A power is turned into a torque at the last step's speeds: at the start a pulley may hardly move.
    speeds = ramp.speed * np.maximum(at.ratios, (1 - _GROSS_SLIP) * model.radii[DRIVER] / model.radii)
    loads = [Load(load.at(speed)) for load, speed in zip(mounted.loads, speeds, strict=True)]
    conditions = mounted.shafts.turning(DRIVER, angle).braking(loads, ramp.speed, ramp.share(reached))
    stride = Stride(dt, travel / dt, conditions.gearing(model.smooth_pulleys), angle * at.ratios)
    balance, motion, overrun = short_step(mounted.solver, model, at.motion, stride)
    ratios = turns(balance) / angle
    if reached > ramp.angle and np.any(ratios * model.radii < (1 - _GROSS_SLIP) * model.radii[DRIVER]):
        raise NoEquilibrium(f"a pulley lost over {100 * _GROSS_SLIP:g} % of its speed")
    return balance, Turning(motion, angle / (travel + overrun), ratios, at.angles + turns(balance))


def _repeats(before: Turning, after: Turning) -> bool:
    """Whether the next step would have the very same equations and first guess."""

    def start(at: Turning) -> tuple[Any, ...]:
        last, origin, *velocities, _, phase = at.motion
        unknowns = last.positions, last.poses, last.modes, last.tractions, last.pressures
        return *unknowns, *origin, *velocities, at.pitch, at.ratios, phase

    has_moved_on = after.motion.relabelled == before.motion.relabelled + 1
    return has_moved_on and all(map(np.array_equal, start(before), start(after)))
