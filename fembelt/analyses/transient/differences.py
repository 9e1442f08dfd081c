"""Speeds and accelerations by backward differences of the second order (BDF2).

The rate at a step's end is m + dt / (dt + dt0) (m - m0), where m is the mean rate over this step, and m0 that over the
last. It is stable at any step. With n steps to a period it adds a damping ratio of (2 pi / n)^3 / 4: 0.2 % at 30.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fembelt.support.arrays import Floats


class Course(NamedTuple):
    """Of several coordinates, at the end of a step. `which` picks some of them."""

    places: Floats
    speeds: Floats
    accelerations: Floats
    mean_speeds: Floats
    mean_accelerations: Floats
    duration: float = math.inf  # of the step

    @classmethod
    def even(cls, places: Floats, speeds: Floats) -> "Course":
        return cls(places, speeds, np.zeros_like(speeds), speeds, np.zeros_like(speeds))

    def mean_speed(self, which: Any, latest: Any, period: float, dt: float) -> Any:
        """Over a step, from that over its last `period`."""
        lead = (dt - period) / (dt + self.duration)
        return (latest + lead * self.mean_speeds[which]) / (1 + lead)

    def speed(self, which: Any, mean: Any, dt: float) -> Any:
        return mean + dt / (dt + self.duration) * (mean - self.mean_speeds[which])

    def acceleration(self, which: Any, speed: Any, dt: float) -> Any:
        mean = (speed - self.speeds[which]) / dt
        return mean + dt / (dt + self.duration) * (mean - self.mean_accelerations[which])

    def after(self, means: Floats, speeds: Floats, dt: float) -> "Course":
        accelerations = self.acceleration(slice(None), speeds, dt)
        return Course(self.places + dt * means, speeds, accelerations, means, (speeds - self.speeds) / dt, dt)
