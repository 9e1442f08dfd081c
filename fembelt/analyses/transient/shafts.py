"""The laws of motion of the pulleys and the tensioner, as the conditions of a step in time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fembelt.analyses.conditions import RIGID, Conditions, Equation
from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.transient.differences import Course
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN, Controls, Loads
from fembelt.support.arrays import Floats

MOVER, BELT = -2, -1  # a course has the pulleys' angles, the mover's travel, and the belt's in sectors
_BREAKAWAY = 1.001  # times its load: without a margin, a pulley on the verge would be told to start and to stop in turn


@dataclass(frozen=True)
class Shafts:
    """Over one step. A pulley's TURN is that of the last `period`, less its spin."""

    mounted: Mounted
    course: Course  # so far
    duration: float
    period: float  # since the origins: the whole of a short step; in a long one, the expected time of a sector
    driver_speed: float  # over that period
    spins: Floats  # rad/s: see `Contact.spins`
    torques: Floats  # of the loads, without the damping
    ways: Floats  # in which the pulleys are taken to turn: 1 with the belt, -1 against it, and 0 if they stand
    place: float | None = None  # where a long step holds the sectors

    @property
    def conditions(self) -> Conditions:
        mounted, mover = self.mounted, self.mounted.free_mover
        conditions = mounted.shafts.pushing(mover, self._resistance) if mover else mounted.shafts
        if self.place is None:
            conditions = conditions.turning(DRIVER, (self.driver_speed - self.spins[DRIVER]) * self.period)
        else:
            conditions = conditions.steady(self.place)
        return conditions.for_turns(range(1, len(self.torques)), self._balance).gearing(mounted.model.smooth_pulleys)

    def ways_in(self, state: Balance) -> Floats:
        """A load resists, like a brake: it never turns its pulley, and holds it until the belts pull harder."""
        at, ways = state.unknowns.controls, self.ways.copy()
        for pulley in np.flatnonzero(self.torques).tolist():
            if not ways[pulley]:
                left = self._left(at, state.loads, pulley)
                ways[pulley] = np.sign(left) * (abs(left) > _BREAKAWAY * self.torques[pulley])
            elif ways[pulley] * self._speed(at, pulley) < 0:
                ways[pulley] = 0.0
        return ways

    def mean_speed(self, at: Controls, pulley: int) -> Any:
        """Over the step. In a long one, the driver's turn tells how long the period has turned out."""
        clock = self.driver_speed - self.spins[DRIVER]
        elapsed = self.period if self.place is None else self._turn(at, DRIVER) / clock
        latest = self._turn(at, pulley) / elapsed + self.spins[pulley]
        return self.course.mean_speed(pulley, latest, self.period, self.duration)

    def mean_sliding(self, travel: Any) -> Any:
        """The mover's speed over the step."""
        return (travel - self.course.places[MOVER]) / self.duration

    def travel(self, at: Controls) -> float:
        mover = self.mounted.free_mover
        return float(mover.guide.travel(*at.poses[mover.pulley, CENTRE])) if mover else 0.0

    def _turn(self, at: Controls, pulley: int) -> Any:
        return at.poses[pulley, TURN] * np.sign(self.mounted.model.signed_radii[pulley])

    def _balance(self, pulley: int) -> Equation:
        """J dw/dt + c w + the load = the belts' torque; or, if its load holds it, w = 0."""
        radius, way = self.mounted.model.radii[pulley], self.ways[pulley]
        if self.torques[pulley] and not way:
            return lambda at, _: RIGID * radius * self.period * self._speed(at, pulley)
        return lambda at, loads: (self._left(at, loads, pulley) - way * self.torques[pulley]) / radius

    def _speed(self, at: Controls, pulley: int) -> Any:
        return self.course.speed(pulley, self.mean_speed(at, pulley), self.duration)

    def _left(self, at: Controls, loads: Loads, pulley: int) -> Any:
        """Of the belts' torque, for its load."""
        mounted, speed = self.mounted, self._speed(at, pulley)
        accelerating = mounted.inertias[pulley] * self.course.acceleration(pulley, speed, self.duration)
        taken = accelerating + mounted.loads[pulley].damping * speed
        return mounted.shafts.pull(loads, pulley) * mounted.model.radii[pulley] - taken

    def _resistance(self, travel: Any) -> Any:
        mover, course, dt = self.mounted.free_mover, self.course, self.duration
        assert mover
        speed = course.speed(MOVER, self.mean_sliding(travel), dt)
        return mover.mass * course.acceleration(MOVER, speed, dt) + mover.damping * speed
