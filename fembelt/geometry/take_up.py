"""Where a slide or a tensioner comes to rest against a thin, elastic string."""

import math
from collections.abc import Callable

from fembelt.geometry.faults import Fault, faults, misses
from fembelt.geometry.guide import Guide, Mover
from fembelt.geometry.layout import Layout

_STEP = 0.05  # of the mover's radius or arm: too short to jump anything
_LONGEST_STRIDE = 4  # times the first step, which the steps grow to as the mover goes far
_HALVINGS = 50  # take a step down to round-off


class Stuck(Exception):
    """The mover got no further than `travel`."""

    def __init__(self, travel: float, reason: str, fault: Fault | None = None) -> None:
        self.travel, self.reason, self.fault = travel, reason, fault


def lever(layout: Layout, pulley: int, guide: Guide) -> float:
    """By how much the path grows for a unit of travel. It is also the belt's force along the guide, per tension."""
    (x, y), (ahead_x, ahead_y) = layout.path.pull(pulley), guide.tangent(*layout.pulleys[pulley].centre)
    return -(x * ahead_x + y * ahead_y)


def tightening(layout: Layout, pulley: int, guide: Guide) -> Guide:
    """The guide or its reverse: the one that presses the pulley into the belt, even if it does not yet touch it."""
    is_wrong = (lever(layout, pulley, guide) < 0) != (layout.path.wraps[pulley] > math.pi and misses(layout, pulley))
    return guide.reversed() if is_wrong else guide


def rest_position(layout: Layout, mover: Mover, surplus: Callable[[Layout, float, float, float], float]) -> float:
    """The nearest travel at which surplus(layout, travel, path length, lever) rises through 0, or else the stop in
    its way. Raises `Stuck`.
    """
    index, guide = mover.pulley, mover.guide

    def look(travel: float) -> tuple[float, Stuck | None]:
        moved = layout.moved(index, guide.point(travel))
        if len(moved.pulleys) > 2 and misses(moved, index):
            return surplus(moved, travel, moved.without(index).path.length, 0.0), None
        gain, found = lever(moved, index, guide), faults(moved)
        stop = Stuck(travel, found[0].message, found[0]) if found else None
        if gain <= 0:
            stop = Stuck(travel, "it would pass its dead centre" if guide.curvature else "it tightens the belt no more")
        return surplus(moved, travel, moved.path.length, gain), stop

    size = min(layout.pulleys[index].radius, 1 / abs(guide.curvature) if guide.curvature else math.inf)
    reach = math.pi / abs(guide.curvature) if guide.curvature else layout.path.length
    first, earlier_stop = look(near := mover.within_stops(0.0))
    sign = 1.0 if first < 0 else -1.0
    while abs(near) < reach:
        far = mover.within_stops(near + sign * _STEP * min(_LONGEST_STRIDE * size, max(size, abs(near))))
        if far == near:
            return near
        value, stop = look(far)
        if sign * value >= 0:
            for _ in range(_HALVINGS):
                middle = (near + far) / 2
                near, far = (near, middle) if sign * look(middle)[0] >= 0 else (middle, far)
            return far
        if stop and not (earlier_stop and stop.fault):  # it may move out of a fault, but not into one
            raise stop
        if sign < 0 and len(layout.pulleys) > 2 and misses(layout.moved(index, guide.point(far)), index):
            raise Stuck(far, "it leaves the belt")
        near, earlier_stop = far, stop
    raise Stuck(near, "it never meets the belt")
