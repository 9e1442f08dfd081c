"""The laws of motion of the pulleys and the tensioner, as the conditions of a step in time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fembelt.analyses.conditions import Conditions, Equation, median
from fembelt.analyses.mounted import Mounted
from fembelt.analyses.transient.differences import Course
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN, Controls, Loads
from fembelt.support.arrays import Floats

MOVER, BELT = -2, -1  # a course has the pulleys' angles, the mover's travel, and the belt's in sectors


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

    def elapsed(self, at: Controls) -> Any:
        """The `period` as it turns out. In a long step the driver is the clock."""
        return self.period if self.place is None else self._turn(at, DRIVER) / (self.driver_speed - self.spins[DRIVER])

    def mean_speed(self, at: Controls, pulley: int) -> Any:
        latest = self._turn(at, pulley) / self.elapsed(at) + self.spins[pulley]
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
        """J dw/dt + c w + the load = the belts' torque. A load resists, like a brake: it holds a pulley that stands."""
        mounted, course, dt = self.mounted, self.course, self.duration
        radius, inertia, damping = mounted.model.radii[pulley], mounted.inertias[pulley], mounted.loads[pulley].damping
        brake = self.torques[pulley] / radius
        # About the slope of what is `left` by the speed, so that Newton's method changes branch at the right place.
        slope = (inertia / dt + damping) / radius + self._span_stiffnesses[pulley] * radius * dt

        def balance(at: Controls, loads: Loads) -> Any:
            speed = course.speed(pulley, self.mean_speed(at, pulley), dt)
            taken = inertia * course.acceleration(pulley, speed, dt) + damping * speed
            left = mounted.shafts.pull(loads, pulley) - taken / radius
            return median(left - brake, -slope * speed, left + brake) if brake else left

        return balance

    def _resistance(self, travel: Any) -> Any:
        mover, course, dt = self.mounted.free_mover, self.course, self.duration
        assert mover
        speed = course.speed(MOVER, self.mean_sliding(travel), dt)
        return mover.mass * course.acceleration(MOVER, speed, dt) + mover.damping * speed

    @cached_property
    def _span_stiffnesses(self) -> Floats:
        """Of the two at each pulley."""
        model = self.mounted.model
        spans = model.belts * model.axial_stiffness / np.array([span.length for span in model.layout.path.spans])
        return spans + np.roll(spans, 1)
