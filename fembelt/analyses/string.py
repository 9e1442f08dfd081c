"""Steady running of an elastic string on its pulleys.

The same stress-free length u passes every point each second, so a span with the tension T moves at v = u (1 + T / EA).
What presses it on the pulleys is the effective tension P = T - q u v, and so

    1 + T / EA = (EA + P) / (EA - q u^2).

A load raises P by its pull. On each pulley the string sticks at the P with which it arrives, and then slides to the one
with which it leaves, by the capstan law. The stress-free lengths of all spans and arcs add up to the belt's.

A toothed belt does not slide: its teeth hand the pull over along the whole wrap, and every pitch circle moves at u. It
carries any load, but its slack span's P cannot fall below 0.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from fembelt.case import Case, Pulley
from fembelt.case.drive.variator import clamping_force
from fembelt.errors import SolveError
from fembelt.geometry import BeltPath, Layout, Mover
from fembelt.geometry.faults import misses
from fembelt.geometry.take_up import lever

_CLOSED = 1e-12  # of the belt's length: leaves the tensions right to 1e-12 EA
_SETTLED = 1e-12  # change of a speed from one pass to the next, as a share of the driver's
_MOST_PASSES = 100
_LARGEST_EXPONENT = 12  # of the capstan law: beyond it, the slack span's tension would be lost in round-off
_STRIDE = 0.2  # of the mover's radius or arm: a step of the search, too short to jump a dead centre


@dataclass(frozen=True)
class RunningString:
    """Of one belt. Span i leaves pulley i, and the last runs onto the driver."""

    layout: Layout
    effective: list[float]  # P of each span
    tensions: list[float]
    speeds: list[float]  # of each span, and so of the pitch circle that it meets
    sliding_arcs: list[float]  # rad
    load_factor: float  # the multiple of the case's loads that it carries
    weakest: int  # the pulley on which it would slip first
    content: float  # the stress-free length that lies on this path


def running_string(case: Case, load_factor: float = 1.0) -> RunningString:
    """Under that multiple of the loads, or at the slip limit if that comes first.

    A string that its speed lifts off the pulleys has no effective tension. Raises SolveError if a mover finds no rest.
    """
    string = _String(case, load_factor)
    if (clamped := case.pulleys.clamped) is not None:
        return string.between_sheaves(clamped, list(case.pulleys)[clamped][1], case.frictions[clamped])
    return (
        string.with_free_mover(mover) if (mover := _free_mover(case)) else string.between_fixed_shafts(case.fit.layout)
    )


def wedge_frictions(case: Case) -> list[float]:
    """mu / sin(half the groove's angle). It is an upper bound: a real belt spends some on sliding across the groove."""
    return [
        friction / (math.sin(math.radians(pulley.groove_angle / 2)) if pulley.is_grooved(case.belt.section) else 1.0)
        for (_, pulley), friction in zip(case.pulleys, case.frictions, strict=True)
    ]


def _free_mover(case: Case) -> Mover | None:
    """A tensioner, or a slide that keeps the load with which it was mounted."""
    fit, mover = case.fit, case.fit.mover
    if mover and not mover.force and case.run and case.run.hold == "shaft_load":
        return replace(mover, force=fit.belts * fit.span_tension * lever(fit.layout, mover.pulley, mover.guide))
    return mover if mover and mover.force else None


class _String:
    def __init__(self, case: Case, load_factor: float) -> None:
        drive, self.fit = case.drive, case.fit
        self.stiffness, self.mass, self.speed = drive.axial_stiffness, drive.mass_per_length, drive.belt_speed
        self.frictions, self.load_factor = wedge_frictions(case), load_factor
        self.has_teeth = bool(case.belt.section.toothed)
        self.loads, self.radii = drive.loads, drive.pitch_radii
        self.speeds = [self.speed] * len(self.loads)  # of the last state: the next one starts from them

    def between_fixed_shafts(self, layout: Layout) -> RunningString:
        """The unknown is the tight span's effective tension."""
        length = self.fit.length

        def shortfall(tight: float) -> float:
            return 1 - self.state(layout, {-1: 1.0}, tight).content / length

        slackest = self.state(layout, {-1: 1.0}, 0.0)
        if slackest.content <= length:
            return slackest
        least = slackest.effective[-1]
        tight = _root(shortfall, max(self.fit.span_tension, least), 1 / self.stiffness, self.stiffness, low=least)
        if tight is None:
            raise SolveError("The elastic-string estimate finds no tension at which the belt fits its path.")
        return self.state(layout, {-1: 1.0}, tight)

    def between_sheaves(self, index: int, pulley: Pulley, friction: float) -> RunningString:
        """They yield until the belt pushes back with their force. That moves it too little to change its path."""
        layout, force = self.fit.layout, (pulley.axial_force or 0.0) / self.fit.belts

        def excess(tight: float) -> float:
            effective = self.state(layout, {-1: 1.0}, tight).effective
            ends = effective[index - 1], effective[index]
            return clamping_force(*ends, layout.path.wraps[index], pulley.groove_angle, friction) / force - 1

        start = self.fit.span_tension
        if (tight := _root(excess, start, 1 / start, start, low=0.0)) is None:
            raise SolveError("The elastic-string estimate finds no tension at which the sheaves are in balance.")
        return self.state(layout, {-1: 1.0}, tight)

    def with_free_mover(self, mover: Mover) -> RunningString:
        """The unknown is its travel. Its push, along the guide, is balanced by the two spans beside it."""
        mounted, index, guide = self.fit.layout, mover.pulley, mover.guide
        start = float(guide.travel(*mounted.pulleys[index].centre))

        def at(travel: float) -> RunningString | None:
            layout = mounted.moved(index, guide.point(travel))
            if lever(layout, index, guide) <= 0 or (len(layout.pulleys) > 2 and misses(layout, index)):
                return None
            x, y = guide.tangent(*layout.pulleys[index].centre)
            arriving, leaving = (
                x * math.cos(span.heading) + y * math.sin(span.heading)
                for span in (layout.path.spans[index - 1], layout.path.spans[index])
            )
            push = max(mover.push(travel), 0.0) / self.fit.belts
            return self.state(layout, {index - 1: arriving, index: -leaving}, push)

        def surplus(travel: float) -> float:
            state = at(travel)
            return state.content / self.fit.length - 1 if state else math.copysign(math.inf, travel - start)

        for stop, side in zip(mover.stops, (-1, 1), strict=True):
            if math.isfinite(stop) and at(stop) and side * surplus(stop) <= 0:  # it would go on beyond this stop
                return self.between_fixed_shafts(mounted.moved(index, guide.point(stop)))
        gain = lever(mounted, index, guide)
        slope = gain / self.fit.length + mover.stiffness / (self.fit.belts * gain * self.stiffness)
        size = min(mounted.pulleys[index].radius, 1 / abs(guide.curvature) if guide.curvature else math.inf)
        travel = _root(surplus, start, slope, _STRIDE * size)
        if travel is None or (state := at(travel)) is None:
            raise SolveError(
                f"The pulley {mounted.names[index]} finds no place of rest as the drive runs: "
                "it passes its dead centre, or leaves the belt."
            )
        return state

    def state(self, layout: Layout, weights: Mapping[int, float], force: float) -> RunningString:
        """The one in which sum(weights[i] P_i) = force, whatever length of belt that takes."""
        return (self._meshing if self.has_teeth else self._gripping)(layout, weights, force)

    def _meshing(self, layout: Layout, weights: Mapping[int, float], force: float) -> RunningString:
        """If that force is too small for the loads, the tight span has their pull all the same."""
        path, count, centrifugal = layout.path, len(self.speeds), self.mass * self.speed**2
        ahead = [self.load_factor * pull for pull in _ahead(self._pulls())]
        relief = sum(share * ahead[span] for span, share in weights.items())
        tight = max((force + relief) / sum(weights.values()), ahead[0])
        effective = [tight - pull for pull in ahead]
        content = (self.stiffness - centrifugal) * sum(
            span.length / (self.stiffness + effective[i])
            + circle.radius * wrap / (self.stiffness + (effective[i - 1] + effective[i]) / 2)
            for i, (circle, wrap, span) in enumerate(zip(path.pulleys, path.wraps, path.spans, strict=True))
        )
        tensions = [p + centrifugal for p in effective]
        return RunningString(layout, effective, tensions, self.speeds, [0.0] * count, self.load_factor, 0, content)

    def _gripping(self, layout: Layout, weights: Mapping[int, float], force: float) -> RunningString:
        path, stiffness = layout.path, self.stiffness
        exponents = (friction * wrap for friction, wrap in zip(self.frictions, path.wraps, strict=True))
        ratios = [math.exp(-min(exponent, _LARGEST_EXPONENT)) for exponent in exponents]  # slack over tight, at least
        for _ in range(_MOST_PASSES):  # a power's pull depends on the speed, which depends a little on the pulls
            effective, factor, weakest = self._loaded(ratios, weights, force)
            before, self.speeds = (
                self.speeds,
                [self.speed * (stiffness + p) / (stiffness + effective[-1]) for p in effective],
            )
            if (
                not any(load.power or load.damping for load in self.loads)
                or math.dist(before, self.speeds) < _SETTLED * self.speed
            ):
                break
        # The root of q v u^2 + (EA + P) u = v EA, in the span that runs onto the driver.
        tight = stiffness + effective[-1]
        flow = 2 * self.speed * stiffness / (tight + math.sqrt(tight**2 + 4 * self.mass * self.speed**2 * stiffness))
        tensions = [p + self.mass * flow * speed for p, speed in zip(effective, self.speeds, strict=True)]
        arcs = [
            0.0 if effective[i] == effective[i - 1] else abs(math.log(effective[i] / effective[i - 1])) / friction
            for i, friction in enumerate(self.frictions)
        ]
        content = (stiffness - self.mass * flow**2) * self._compliance(path, effective, arcs)
        return RunningString(layout, effective, tensions, self.speeds, arcs, factor, weakest, content)

    def _loaded(
        self, ratios: list[float], weights: Mapping[int, float], force: float
    ) -> tuple[list[float], float, int]:
        """The effective tensions, the load factor f, and the weakest pulley.

        Span i has P_i = P - f b_i, where b_i is the pull of the loads between it and the driver. Each pulley's capstan
        law then bounds f / P.
        """
        pulls = self._pulls()
        ahead = _ahead(pulls)
        needs = [ahead[0], *(ahead[i - 1] - ratios[i] * ahead[i] if pulls[i] else 0.0 for i in range(1, len(ratios)))]
        bounds = [(1 - ratio) / need if need else math.inf for ratio, need in zip(ratios, needs, strict=True)]
        bound, weight = min(bounds), sum(weights.values())
        relief = sum(share * ahead[span] for span, share in weights.items())
        # A mover that the loads push into the belt harder than they use up its grip sets no limit.
        is_limited = bound < math.inf and weight > bound * relief
        factor = min(self.load_factor, bound * force / (weight - bound * relief)) if is_limited else self.load_factor
        tight = (force + factor * relief) / weight
        return [tight - factor * pull for pull in ahead], factor, bounds.index(bound)

    def _pulls(self) -> list[float]:
        pairs = enumerate(zip(self.loads, self.radii, strict=True))
        return [load.at(self.speeds[i - 1] / radius) / radius / self.fit.belts for i, (load, radius) in pairs]

    def _compliance(self, path: BeltPath, effective: list[float], arcs: list[float]) -> float:
        """The integral of ds / (EA + P) round the path. P is exponential in the angle over a sliding arc."""
        total, stiffness = 0.0, self.stiffness
        for i, (circle, wrap, span) in enumerate(zip(path.pulleys, path.wraps, path.spans, strict=True)):
            arriving, leaving = effective[i - 1], effective[i]
            total += span.length / (stiffness + leaving) + circle.radius * (wrap - arcs[i]) / (stiffness + arriving)
            if arcs[i]:
                stretched = abs(math.log((stiffness + leaving) / (stiffness + arriving))) / self.frictions[i]
                total += circle.radius * (arcs[i] - stretched) / stiffness
        return total


def _ahead(pulls: list[float]) -> list[float]:
    """For each span, the pull of the loads between it and the driver."""
    return [*accumulate(pulls[:0:-1], initial=0.0)][::-1]


def _root(
    rising: Callable[[float], float], start: float, slope: float, stride: float, low: float = -math.inf
) -> float | None:
    """The secant method in steps of at most `stride`, and bisection where it would leave the bracket."""
    place, high, last = start, math.inf, None
    for _ in range(_MOST_PASSES):
        if abs(value := rising(place)) < _CLOSED:
            return place
        low, high = (place, high) if value < 0 else (low, place)
        if math.isfinite(value):
            if last and (value - last[1]) * (place - last[0]) > 0:
                slope = (value - last[1]) / (place - last[0])
            last = place, value
        ahead = place - max(-stride, min(value / slope, stride))
        place = ahead if low < ahead < high else (low + high) / 2
    return None
