"""Why a belt cannot take the path that a layout gives it."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from fembelt.display import fixed
from fembelt.geometry.layout import Layout
from fembelt.geometry.path import Point, Span

LEAST_WRAP = math.radians(0.5)


class Fault(NamedTuple):
    message: str
    pulleys: tuple[int, ...] = ()
    spans: tuple[int, ...] = ()


def faults(layout: Layout) -> list[Fault]:
    """Those of the most basic kind only, since one fault brings others in its train."""
    for kind in _overlaps, _crossings, _missed, _cuts:
        if found := list(kind(layout)):
            return found
    return []


def misses(layout: Layout, index: int) -> bool:
    """Whether the belt would have to bend the wrong way to touch that pulley: its two spans then cross."""
    path = layout.path
    wrap = path.wraps[index]
    return wrap < LEAST_WRAP or (wrap > math.pi and _cross(path.spans[index - 1], path.spans[index]))


def _overlaps(layout: Layout) -> Iterator[Fault]:
    for (i, one), (j, other) in combinations(enumerate(layout.pulleys), 2):
        apart, need = math.dist(one.centre, other.centre), max(one.rim + other.rim, one.radius + other.radius)
        if apart <= need:
            why = f"their centres are {fixed(apart, 'mm', 1)} apart, and need more than {fixed(need, 'mm', 1)}"
            yield Fault(f"the pulleys {one.name} and {other.name} overlap: {why}", (i, j))


def _crossings(layout: Layout) -> Iterator[Fault]:
    spans = layout.path.spans
    for i, j in combinations(range(len(spans)), 2):
        neighbours = len(spans) > 2 and j - i in (1, len(spans) - 1)
        if not neighbours and _cross(spans[i], spans[j]):
            advice = "List the pulleys in the order in which the belt meets them, each on its right side"
            yield Fault(f"the belt crosses itself: {_named(layout, i)} cuts {_named(layout, j)}. {advice}", (), (i, j))


def _missed(layout: Layout) -> Iterator[Fault]:
    wraps = layout.path.wraps
    missed = [index for index in range(len(wraps)) if misses(layout, index)]
    turned = sum(-wrap if pulley.on_back else wrap for pulley, wrap in zip(layout.pulleys, wraps, strict=True))
    if not missed and abs(turned - math.tau) > 1:
        missed = [wraps.index(max(wraps))]
    for index in missed:
        pulley, names = layout.pulleys[index], layout.names
        between = f"between {names[index - 1]} and {names[(index + 1) % len(names)]}"
        side = "leave out side: back" if pulley.on_back else "give it side: back"
        advice = f"Move it into the belt, check the order, or {side}"
        yield Fault(f"the belt misses the pulley {pulley.name}, {between}. {advice}", (index,))


def _cuts(layout: Layout) -> Iterator[Fault]:
    for i, span in enumerate(layout.path.spans):
        for j, pulley in enumerate(layout.pulleys):
            if j in (i, (i + 1) % len(layout.pulleys)):
                continue
            is_inside = (_side(span, pulley.centre) > 0) != layout.clockwise
            need = max(pulley.rim, pulley.radius) + (layout.to_inside if is_inside else layout.to_back)
            if (depth := need - _distance(span, pulley.centre)) > 0:
                yield Fault(
                    f"{_named(layout, i)} cuts the pulley {pulley.name}, by {fixed(depth, 'mm', 1)}", (j,), (i,)
                )


def _named(layout: Layout, span: int) -> str:
    return "the span from {} to {}".format(*layout.span_ends[span])


def _side(span: Span, point: Point) -> float:
    """How far the point lies to the left of the span."""
    return math.cos(span.heading) * (point[1] - span.start[1]) - math.sin(span.heading) * (point[0] - span.start[0])


def _cross(one: Span, other: Span) -> bool:
    return all(_side(a, b.start) * _side(a, b.end) < -1e-12 for a, b in ((one, other), (other, one)))


def _distance(span: Span, point: Point) -> float:
    along = math.cos(span.heading) * (point[0] - span.start[0]) + math.sin(span.heading) * (point[1] - span.start[1])
    return math.hypot(_side(span, point), max(-along, along - span.length, 0.0))
