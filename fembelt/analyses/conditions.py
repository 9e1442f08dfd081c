"""What is prescribed in a step, apart from the belt's own equilibrium: one equation for each control.

Equations take the controls and their conjugate loads, with the pulleys' loads those on all the belts. They are scaled
to newtons, and are differentiated by a complex step, so they must be analytic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fembelt.case.drive.drive import Load
from fembelt.geometry import Mover
from fembelt.mechanics.terms import CENTRE, DRIVER, GAP, TURN, Controls, Loads, X, Y, places, split
from fembelt.support.arrays import Floats

ANCHORED = 1  # the pulley in the middle of whose wrap sector 0 stays
RIGID = 1e3  # N/mm: weighs an error in a prescribed position against the forces
_NUDGE = 1e-30

Equation = Callable[[Controls, Loads], Any]  # it is met at 0


@dataclass(frozen=True)
class Conditions:
    equations: tuple[Equation, ...]
    radii: Floats  # negative where the belt turns a pulley clockwise
    anchor: Floats  # the belt's direction at the held section
    steps: Floats  # the turn of each toothed pulley in a step, and 0 for the others
    phase: float  # of a toothed driver: where its grooves stand when the sectors are in their usual place
    finds_length: bool = False
    gauged_spans: tuple[int, ...] = ()  # whose mean tension an equation reads

    @classmethod
    def prescribing(
        cls, controls: Controls, radii: Floats, anchor: Floats, steps: Floats, phase: float
    ) -> "Conditions":
        """Every control has the given value, so with no holding force the belt is free to travel."""

        def fixing(pulley: int, freedom: int) -> Equation:
            value, scale = float(controls.poses[pulley, freedom]), radii[pulley] if freedom == TURN else 1.0
            return lambda at, _: RIGID * scale * (at.poses[pulley, freedom] - value)

        others: tuple[Equation, ...] = (
            lambda at, _: at.holding_force - controls.holding_force,
            lambda at, _: RIGID * (at.length - controls.length),
            lambda at, _: RIGID * at.drift,
        )
        return cls(
            (*(fixing(*place) for place in np.ndindex(controls.poses.shape)), *others), radii, anchor, steps, phase
        )

    def unmet(self, controls: Floats, loads: Floats) -> Floats:
        """Both are flat."""
        at, named = Controls(*split(controls)), Loads(*split(loads))
        return np.array([equation(at, named) for equation in self.equations])

    def slopes(self, controls: Floats, loads: Floats) -> tuple[Floats, Floats]:
        """Of `unmet`, by the controls and by the loads."""
        count = len(loads)
        nudged = np.append(controls, loads)[:, None] + 1j * _NUDGE * np.eye(2 * count)
        slopes = self.unmet(nudged[:count], nudged[count:]).imag / _NUDGE
        return slopes[:, :count], slopes[:, count:]

    def turning(self, pulley: int, angle: float) -> "Conditions":
        """Turn a pulley with the belt."""
        radius = self.radii[pulley]
        return self._with(
            self._of.poses[pulley, TURN],
            lambda at, _: RIGID * (radius * at.poses[pulley, TURN] - angle * abs(radius)),
        )

    def pushing(self, mover: Mover, resistance: Callable[[Any], Any] = lambda _: 0.0) -> "Conditions":
        """The mover stays on its guide, where its spring or weight balances the belts' pull, or else on a stop.

        `resistance` is the force of its mass and its damper, by its travel.
        """

        def balance(at: Controls, loads: Loads) -> Any:
            (x, y), (force_x, force_y) = at.poses[mover.pulley, CENTRE], loads.pulleys[mover.pulley, CENTRE]
            along_x, along_y = mover.guide.tangent(x, y)
            travel = mover.guide.travel(x, y)
            unmet = along_x * force_x + along_y * force_y + resistance(travel) - mover.push(travel)
            return _between_stops(unmet, travel, mover.stops)

        return self._guiding(mover, balance)

    def clamping(self, pulley: int, force: float) -> "Conditions":
        """Its two sheaves are pressed together with that force."""
        return self._with(self._of.poses[pulley, GAP], lambda _, loads: -loads.pulleys[pulley, GAP] / 2 - force)

    def tracking(self, least: float, most: float) -> "Conditions":
        """The belt settles with its held section between those z, or else is held at one and drifts on."""
        return self._with(
            self._of.drift, lambda at, loads: _between_stops(-RIGID * at.drift, loads.held_across, (least, most))
        )

    def undrifting(self) -> "Conditions":
        return self._with(self._of.drift, lambda at, _: RIGID * at.drift)

    def tensioning(
        self, spans: tuple[int, ...], tension: Callable[[Floats], float], slide: Mover | None
    ) -> "Conditions":
        """Those spans have the mean tension that the pulleys' poses ask for: by the slide, or else by the length.

        What is asked changes so little with the poses that its slope is left out.
        """

        def gauge(at: Controls, loads: Loads) -> Any:
            return loads.tension - tension(at.poses.real.reshape(*at.poses.shape[:2], -1)[..., 0])

        conditions = replace(self, gauged_spans=spans, finds_length=not slide)
        return conditions._guiding(slide, gauge) if slide else conditions._with(self._of.length, gauge)

    def taking_up(self, mover: Mover) -> "Conditions":
        """The belt is of the length that leaves the mover at the start of its guide."""
        return replace(self, finds_length=True)._with(
            self._of.length, lambda at, _: RIGID * mover.guide.travel(*at.poses[mover.pulley, CENTRE])
        )

    def holding_belt(self) -> "Conditions":
        """Hold one section from travelling. With the drive at rest, and symmetric or smooth, that takes no force."""
        return self._with(self._of.holding_force, self._anchoring(0.0))

    def steady(self, place: float = 0.0) -> "Conditions":
        """Find the driver's turn per sector of travel, by fixing where along the path the sectors stand.

        A toothed driver's turn is known. Where its grooves stand fixes the sectors' place.
        """
        if self.steps[DRIVER]:
            return self.turning(DRIVER, self.phase + place / self.radii[DRIVER])
        return self._with(self._of.poses[DRIVER, TURN], self._anchoring(place))

    def braking(self, loads: Sequence[Load], speed: float, share: float = 1.0) -> "Conditions":
        """Every pulley but the driver turns against that share of its load."""

        def balance(pulley: int) -> Equation:
            return lambda at, found: self.pull(found, pulley) - share * self.demand(at, pulley, loads[pulley], speed)

        return self.for_turns(range(1, len(loads)), balance)

    def slipping(self, loads: Sequence[Load], speed: float, slip: float) -> "Conditions":
        """The loads keep their proportions, and rise until the loaded pulleys lag the driver by `slip` on average."""
        first, *_ = loaded = [pulley for pulley, load in enumerate(loads) if load]

        def lag(at: Controls, _: Loads) -> Any:
            travel = sum(self.travel(at, pulley) for pulley in loaded) / len(loaded)
            return RIGID * (travel - (1 - slip) * self.travel(at, DRIVER))

        def in_proportion(pulley: int) -> Equation:
            def alike(at: Controls, found: Loads) -> Any:
                own, theirs = (self.demand(at, each, loads[each], speed) for each in (pulley, first))
                return (self.pull(found, pulley) * theirs - self.pull(found, first) * own) / (own + theirs)

            return lag if pulley == first else alike

        return self.braking(loads, speed, 0.0).for_turns(loaded, in_proportion)

    def gearing(self, pulleys: Sequence[int]) -> "Conditions":
        """These pulleys keep pace with the driver: nothing else would fix the turn of one without friction."""
        return self.for_turns(
            pulleys, lambda pulley: lambda at, _: RIGID * (self.travel(at, pulley) - self.travel(at, DRIVER))
        )

    def place(self, at: Controls, loads: Loads) -> Any:
        """How far along the path the sectors stand."""
        return loads.held_at - self.anchor @ at.poses[ANCHORED, CENTRE]

    def travel(self, at: Controls, pulley: int) -> Any:
        """Of its datum circle, in the step."""
        return self.radii[pulley] * (self.steps[pulley] + at.poses[pulley, TURN] * (not self.steps[pulley]))

    def pull(self, loads: Loads, pulley: int) -> Any:
        """With which its torque holds the belts back, at its datum circle."""
        return -loads.pulleys[pulley, TURN] / self.radii[pulley]

    def demand(self, at: Controls, pulley: int, load: Load, speed: float) -> Any:
        """The pull that a load asks for, with the driver at that speed."""
        radius = abs(self.radii[pulley])
        if not (load.power or load.damping):
            return load.torque / radius
        pace = self.travel(at, pulley) / self.travel(at, DRIVER)
        return load.at(pace * speed * abs(self.radii[DRIVER]) / radius) / radius

    @cached_property
    def _of(self) -> Controls:
        """The row of each control's equation."""
        return places(len(self.radii))

    def _guiding(self, mover: Mover, along: Equation) -> "Conditions":
        rows, guide = self._of.poses[mover.pulley], mover.guide
        return self._with(rows[X], along)._with(
            rows[Y], lambda at, _: RIGID * guide.offset(*at.poses[mover.pulley, CENTRE])
        )

    def _anchoring(self, place: float) -> Equation:
        return lambda at, loads: RIGID * (self.place(at, loads) - place)

    def for_turns(self, pulleys: Sequence[int], equation: Callable[[int], Equation]) -> "Conditions":
        equations = list(self.equations)
        for pulley in pulleys:
            equations[self._of.poses[pulley, TURN]] = equation(pulley)
        return replace(self, equations=tuple(equations))

    def _with(self, row: int, equation: Equation) -> "Conditions":
        return replace(self, equations=(*self.equations[:row], equation, *self.equations[row + 1 :]))


def _between_stops(unmet: Any, place: Any, stops: tuple[float, float]) -> Any:
    """On a stop, an equation gives way to the place: it is the median of the three."""
    for stop, side in zip(stops, (-1, 1), strict=True):
        if np.isfinite(stop):
            beyond = RIGID * (place - stop)
            unmet = np.where(side * np.real(beyond - unmet) >= 0, beyond, unmet)
    return unmet
