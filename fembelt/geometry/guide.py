"""How a pulley may move: along a circle, of which a straight line is the case without curvature."""

import math
from dataclasses import dataclass
from typing import Any

from fembelt.geometry.layout import Frame
from fembelt.geometry.path import Point

_ON_STOP = 1e-3  # mm: a solved position is far nearer than this


@dataclass(frozen=True)
class Guide:
    """Travel is measured along it from `start`. The last three methods take arrays and complex numbers too."""

    start: Point
    heading: float
    curvature: float = 0.0  # positive if it bends to the left

    @classmethod
    def arm(cls, pivot: Point, start: Point) -> "Guide":
        """Anticlockwise round the pivot."""
        x, y = start[0] - pivot[0], start[1] - pivot[1]
        return cls(start, math.atan2(y, x) + math.pi / 2, 1 / math.hypot(x, y))

    @property
    def pivot(self) -> Point | None:
        return self._placed(0.0, 1 / self.curvature) if self.curvature else None

    def reversed(self) -> "Guide":
        return Guide(self.start, self.heading + math.pi, -self.curvature)

    def seen_from(self, frame: Frame) -> "Guide":
        sign = -1 if frame.mirrored else 1
        return Guide(frame.point_in(*self.start), sign * (self.heading - frame.heading), sign * self.curvature)

    def point(self, travel: float) -> Point:
        if not (bend := self.curvature):
            return self._placed(travel, 0.0)
        return self._placed(math.sin(bend * travel) / bend, (1 - math.cos(bend * travel)) / bend)

    def tangent(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The direction of travel at a point on it."""
        return (
            math.cos(self.heading) - self.curvature * (y - self.start[1]),
            math.sin(self.heading) + self.curvature * (x - self.start[0]),
        )

    def offset(self, x: Any, y: Any) -> Any:
        """How far a point near it lies to its left."""
        ahead, left = self._local(x, y)
        return left - self.curvature * (ahead**2 + left**2) / 2

    def travel(self, x: Any, y: Any) -> Any:
        import numpy as np  # checking a case does without it

        ahead, left = self._local(x, y)
        bend = self.curvature
        return 2 * np.arctan(bend * ahead / (2 - bend * left)) / bend if bend else ahead

    def _local(self, x: Any, y: Any) -> tuple[Any, Any]:
        cos, sin, x, y = math.cos(self.heading), math.sin(self.heading), x - self.start[0], y - self.start[1]
        return cos * x + sin * y, cos * y - sin * x

    def _placed(self, ahead: float, left: float) -> Point:
        return Frame(self.start, self.heading).point_out(ahead, left)


@dataclass(frozen=True)
class Mover:
    """The one pulley that takes up the belt. Its guide points the way that tightens it."""

    pulley: int
    guide: Guide
    force: float | None = None  # a tensioner's push along the guide at its start; a slide has none, and is locked
    stiffness: float = 0.0
    stops: tuple[float, float] = (-math.inf, math.inf)  # of its travel
    mass: float = 0.0  # that moves with it, an arm's included
    damping: float = 0.0  # force per speed of travel

    def within_stops(self, travel: float) -> float:
        return min(max(travel, self.stops[0]), self.stops[1])

    def is_on_stop(self, travel: float) -> bool:
        return not self.stops[0] + _ON_STOP < travel < self.stops[1] - _ON_STOP

    def push(self, travel: Any) -> Any:
        return (self.force or 0.0) - self.stiffness * travel
