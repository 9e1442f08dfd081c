"""Following a schedule: the driver's speed is given, and the other pulleys have inertia, damping and loads."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.modes import rotational_modes
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.settling import settle
from fembelt.analyses.state import State, rolling_turns, span_tensions, turns
from fembelt.analyses.transient.by_angle import default_ramp
from fembelt.analyses.transient.differences import Course
from fembelt.analyses.transient.pacing import STEPS_A_PERIOD, Trend, judged
from fembelt.analyses.transient.shafts import BELT, MOVER, Shafts
from fembelt.analyses.transient.steps import Motion, Stride, long_step, short_step, with_the_belt
from fembelt.case.schedule import MOST_CHANGE, Schedule
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.terms import CENTRE, DRIVER, Loads, split
from fembelt.solvers.stepping import Stepper
from fembelt.support.arrays import Floats

_STEPS_A_LAP = 30  # at most, for the tensions' sake: they even out as the belt travels, over a good part of a lap
_HIGHEST_MODE = 4  # times the first: faster ones are not followed, and so are damped
_SWINGS = 8  # periods after each row, for which even a faint ringing is followed
_FAINT = 0.015  # of the tension at rest: a ringing that the mesh's ripple may account for,
_RIPPLE_STEPS = 15  # if a sector passes in fewer of the finest steps than this
_SMALLEST_STEP = 1e-3  # of the shortest that accuracy asks for
_BOLDER = 1.4  # than a continuation: points that start to slide take iterations, however short the step
_LEAST_TRAVEL = 0.2  # sectors, of a step that aligns them
_ROLLING = 0.15  # of the belt's speed: what a pulley gains or loses beyond this is its spin
_STANDING = 1e-5  # of its highest speed: below it a pulley's is the solver's noise
_FULL_POWER = 0.1  # a pulley that has lost up to so much of its speed still takes its whole power


class Following(NamedTuple):
    """What the next step starts from."""

    motion: Motion
    course: Course
    time: float
    tensions: Trend
    ringing: Trend  # see `_Follower.impedances`
    step: float
    is_aligned: bool  # the sectors stand as in steady running, so that long steps come to its very figures
    steps: int = 0
    iterations: int = 0
    cutbacks: int = 0


def schedule_of(mounted: Mounted) -> Schedule:
    """The case's, or else the ramp of any transient run."""
    run = mounted.run
    if run.schedule:
        return Schedule([(row.time, row.speed, row.load) for row in run.schedule])
    ramp = default_ramp(mounted)
    return Schedule([(0.0, 0.0, 0.0), *((ramp.time(angle), run.speed, 1.0) for angle in (ramp.angle, run.total_angle))])


def follow(mounted: Mounted, start: Following | None = None) -> Iterator[State]:
    """Yield each converged state. Raises NoEquilibrium, or SlipError if the first row has a speed and overloads it."""
    return _Follower(mounted).states(start)


class _Follower:
    def __init__(self, mounted: Mounted) -> None:
        self.mounted, self.model, self.schedule = mounted, mounted.model, schedule_of(mounted)
        self.rolling = np.abs(rolling_turns(mounted.balance))
        self.paces = np.r_[self.rolling, 0.0, 1.0] / self.rolling[DRIVER]  # of a course, as the driver takes it along
        mover, modes = mounted.free_mover, rotational_modes(mounted, mounted.balance, is_driver_free=False)
        # A mass m that swings at w with a speed v is driven by a force m w v. Speeds show the mesh less than forces do.
        masses = np.r_[0.0, np.divide(mounted.inertias, self.model.radii)[1:], mover.mass if mover else 0.0, 0.0]
        self.first_mode = math.tau * modes[0].frequency if modes else 0.0  # rad/s
        self.impedances = masses * self.first_mode / self.model.belts
        fastest = min(modes[-1].frequency, _HIGHEST_MODE * modes[0].frequency) if modes else 0.0
        self.sector_time = float(self.rolling[DRIVER] / mounted.run.speed)
        self.finest = 1 / (STEPS_A_PERIOD * fastest) if fastest else self.sector_time

    def states(self, start: Following | None) -> Iterator[State]:
        newton, (first, *_, end) = self.mounted.solver.newton, self.schedule.times
        if (at := start) is None:
            balance, at = self._beginning()
            newton.restart_count()
            self.mounted.solver.forget_tangent()
            yield self._state(balance, at, 1 / at.motion.rate if at.motion.rate else 0.0, 0.0)
        newton.restart_count(at.iterations)
        smallest = _SMALLEST_STEP * min(self.finest, self.sector_time, *np.diff(self.schedule.times))
        stepper = Stepper(newton, at.step, smallest, math.inf, at.cutbacks)
        while at.time < end:
            stepper.size = self._allowed(at, stepper.size)
            try:
                (balance, after, period), _ = stepper.step(partial(self._advance, at))
            except NoEquilibrium as cause:
                raise NoEquilibrium(f"at {at.time:.4g} s, {cause}") from None
            stands, size = self._judged(after)
            if stands and after.is_aligned and not at.is_aligned:  # that step was shorter than was asked for
                size = max(size, at.step)
            stepper.size = min(_BOLDER * stepper.size, size)
            if stands:
                at = after._replace(
                    step=stepper.size, steps=at.steps + 1, iterations=newton.iterations, cutbacks=stepper.cutbacks
                )
                yield self._state(balance, at, period, 1.0 if at.time == end else (at.time - first) / (end - first))

    def _judged(self, after: Following) -> tuple[bool, float]:
        """Whether the step stands, and how long the next may be."""
        times = self.schedule.times
        sector = 1 / max(abs(after.course.speeds[BELT]), 1 / (times[-1] - times[0]))
        is_faint = after.ringing.fastest < _FAINT * self.first_mode and sector < _RIPPLE_STEPS * self.finest
        is_ripple = is_faint and self._has_rung_out(after.time)
        shortest = max(self.finest, _BOLDER * sector * is_ripple), sector * self.model.ring.along / _STEPS_A_LAP
        return judged(
            after.course.duration, list(zip((after.ringing.excess, after.tensions.excess), shortest, strict=True))
        )

    def _has_rung_out(self, time: float) -> bool:
        """Whether the last row is long past. The mesh's ripple would keep a faint ringing alive for ever."""
        return (time - self.schedule.times[self.schedule.row_before(time)]) * self.first_mode > math.tau * _SWINGS

    def _beginning(self) -> tuple[Balance, Following]:
        """As mounted; or settled, if the first row has a speed."""
        mounted, schedule, balance, speeds = self.mounted, self.schedule, self.mounted.balance, 0 * self.paces
        if speed := schedule.speeds[0]:
            loads = [load._replace(power=load.power * speed / mounted.run.speed) for load in mounted.loads]
            run, shares = mounted.run.model_copy(update={"speed": speed}), schedule.shares
            balance = settle(replace(mounted, run=run, loads=tuple(one.times(shares[0]) for one in loads), known={}))[1]
            speeds = np.r_[turns(balance), 0.0, 1.0] * speed / turns(balance)[DRIVER]
        places = np.zeros_like(speeds)
        if mover := mounted.free_mover:
            places[MOVER] = mover.guide.travel(*balance.unknowns.poses[mover.pulley, CENTRE])
        trends = Trend.level(span_tensions(balance) / mounted.tension), Trend.level(self._swinging(speeds))
        motion, course = Motion.unchanging(balance, float(speeds[BELT])), Course.even(places, speeds)
        step = _BOLDER / speeds[BELT] if speed else min(self.finest, self.sector_time)
        return balance, Following(motion, course, schedule.times[0], *trends, float(step), bool(speed))

    def _allowed(self, at: Following, size: float) -> float:
        """By the schedule's slopes, and by `max_step`."""
        schedule, run, row = self.schedule, self.mounted.run, self.schedule.row_before(at.time)
        speeds, shares, times = (
            np.diff(each[row : row + 2])[0] for each in (schedule.speeds, schedule.shares, schedule.times)
        )
        if change := max(abs(speeds) / run.speed, abs(shares) * any(self.mounted.loads)):
            size = min(size, MOST_CHANGE * times / change)
        while (travel := abs(self._expected(at, size / 2)[BELT]) * size) > run.max_step * 1.001:
            if run.max_step == 1 and self._is_long(at, size):
                break
            size *= max(run.max_step / travel, 0.5)
        return float(size)

    def _is_long(self, at: Following, dt: float) -> bool:
        return bool(self.mounted.run.max_step == 1 and self._expected(at, dt)[BELT] * dt > 1)

    def _expected(self, at: Following, ahead: float) -> Floats:
        """The course's speeds so far `ahead`: all keep pace with the driver, and gain on it as they did."""
        course, schedule = at.course, self.schedule
        gaining = course.mean_accelerations - self.paces * course.mean_accelerations[DRIVER]
        return course.speeds + self.paces * (schedule.speed(at.time + ahead) - course.speeds[DRIVER]) + gaining * ahead

    def _leg(self, at: Following, size: float) -> tuple[float, float, bool, bool]:
        """The next step's duration and end, whether it is long, and whether it leaves the sectors `is_aligned`."""
        next_row = self.schedule.times[self.schedule.row_before(at.time) + 1]
        parts = max(math.ceil((next_row - at.time) / size - 1e-6), 1)  # equal steps, which end on it
        dt = (next_row - at.time) / parts
        if (is_long := self._is_long(at, dt)) and not at.is_aligned:
            behind = -self._place(at.motion) * self.model.ring.along / self.model.neutral_path.length
            travel = (behind - _LEAST_TRAVEL) % 1 + _LEAST_TRAVEL
            if (rate := self._expected(at, dt / 2)[BELT]) * dt > travel:
                return float(travel / rate), float(at.time + travel / rate), False, True
        return dt, next_row if parts == 1 else at.time + dt, is_long, is_long

    def _advance(self, at: Following, size: float) -> tuple[Balance, Following, float]:
        """Also returns the time since the origins."""
        mounted, schedule, course = self.mounted, self.schedule, at.course
        dt, time, is_long, is_aligned = self._leg(at, size)
        period = float(1 / self._expected(at, dt)[BELT]) if is_long else dt
        *expected, _, rate = self._expected(at, dt - period / 2)
        rolling = rate * self.rolling
        spins = expected - np.clip(expected, rolling - _ROLLING * abs(rolling), rolling + _ROLLING * abs(rolling))
        place = self._place(at.motion) if is_long else None
        ways = np.sign(course.speeds[:MOVER])
        ways *= ways * expected > 0
        shafts = Shafts(mounted, course, dt, period, expected[DRIVER], spins, self._torques(at, time), ways, place)
        stride = Stride(dt, rate, shafts.conditions, (expected - spins) * period, spins * period)
        if is_long:
            stride = stride._replace(rate=1 / period, clock=expected[DRIVER] - spins[DRIVER])
        shafts, balance, motion = self._with_the_loads_in_place(at, shafts, stride)
        elapsed = 1 / motion.rate if is_long else dt
        belt = course.mean_speed(BELT, motion.rate, period, dt)
        found = balance.unknowns.controls
        turning = [shafts.mean_speed(found, pulley) for pulley in range(len(spins))]
        means = np.r_[turning, shafts.mean_sliding(shafts.travel(found)), belt]
        speeds = course.speed(slice(None), means, dt)
        means[DRIVER], speeds[DRIVER] = (schedule.angle(time) - schedule.angle(at.time)) / dt, schedule.speed(time)
        speeds[np.abs(speeds) < _STANDING * self.paces * mounted.run.speed] = 0.0
        course = course.after(means, speeds, dt)
        tensions = at.tensions.after(span_tensions(balance) / mounted.tension, dt)
        rippling = abs(belt * dt) if not is_long and self._has_rung_out(time) else 0.0
        ringing = at.ringing.after(self._swinging(speeds), dt, self.finest, rippling)
        return balance, Following(motion, course, time, tensions, ringing, size, is_aligned), elapsed

    def _swinging(self, speeds: Floats) -> Floats:
        return self.impedances * (speeds - self.paces * speeds[DRIVER]) / self.mounted.tension

    def _with_the_loads_in_place(self, at: Following, shafts: Shafts, stride: Stride) -> tuple[Shafts, Balance, Motion]:
        """A step is solved again if a pulley turns out to start or to stop in it."""
        solver, model = self.mounted.solver, self.model
        for _ in range(len(shafts.ways) + 1):
            stride = stride._replace(conditions=shafts.conditions)
            if stride.clock:
                balance, motion = long_step(solver, model, at.motion, stride, at.course.duration)
            else:
                balance, motion, overrun = short_step(solver, model, at.motion, stride)
                motion = with_the_belt(model, at.motion, motion, stride.duration, overrun)
            if np.array_equal(ways := shafts.ways_in(balance), shafts.ways):
                return shafts, balance, motion
            shafts = replace(shafts, ways=ways)
            solver.forget_tangent()
        raise NoEquilibrium("a pulley neither turns nor stands")

    def _place(self, motion: Motion) -> float:
        """Of the sectors along the path, as `Conditions.steady` has it."""
        reactions = Loads(*split(self.model.supports.respond(motion.last).share.loads))
        return float(self.mounted.shafts.place(motion.last.controls, reactions))

    def _torques(self, at: Following, time: float) -> Floats:
        """A power stands for its torque at the highest speed. Elastic slip adds to that, and gross slip does not."""
        speeds, paces = at.course.speeds[:MOVER], self.paces[:MOVER]
        lost = np.abs(1 - speeds / paces / speeds[DRIVER]) if speeds[DRIVER] else np.ones_like(speeds)
        full = paces * (self.mounted.run.speed - speeds[DRIVER] * np.clip(2 * _FULL_POWER - lost, 0.0, lost))
        loads = zip(self.mounted.loads, full, strict=True)
        return self.schedule.share(time) * np.array([load.torque + load.power / speed for load, speed in loads])

    def _state(self, balance: Balance, at: Following, period: float, progress: float) -> State:
        course, speeds = at.course, at.course.speeds[:MOVER]
        dampings = np.array([load.damping for load in self.mounted.loads])
        return State(
            balance,
            progress,
            at.iterations,
            at.cutbacks,
            at,
            at.time,
            period,
            tuple(course.places[:MOVER]),
            abs(float(course.speeds[BELT])) * period,
            at.motion.relabelled,
            is_averaged=bool(at.steps),
            speeds=tuple(speeds),
            loads=tuple(self._torques(at, at.time) * np.sign(speeds) + dampings * speeds),
            belt_speed=float(course.speeds[BELT] * self.model.neutral_path.length / self.model.ring.along),
        )
