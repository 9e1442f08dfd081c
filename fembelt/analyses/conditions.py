"""What is prescribed in a step, apart from the belt's own equilibrium: one equation for each control.

The controls are each pulley's x, y and turn, and last a force that can hold the belt from circulating. Each has a
conjugate load: the pulley's forces and torque on all the belts, and the held section's position along its path.
Equations are scaled to newtons, and are differentiated by a complex step, so they must be analytic.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fembelt.case.drive.drive import Load
from fembelt.geometry import Mover
from fembelt.support.arrays import Floats

X, Y, TURN = range(3)
DRIVER = 0
ANCHORED = 1  # the pulley in the middle of whose wrap sector 0 stays
_STIFFNESS = 1e3  # N/mm: weighs an error in a prescribed position against the forces
_NUDGE = 1e-30

Equation = Callable[[Any, Any], Any]  # of the controls and the loads; it is met at 0


@dataclass(frozen=True)
class Conditions:
    equations: tuple[Equation, ...]
    radii: Floats  # negative where the belt turns a pulley clockwise
    anchor: Floats  # the belt's direction at the held section
    symmetric: bool = False  # about the x axis

    @classmethod
    def prescribing(cls, poses: Floats, radii: Floats, anchor: Floats) -> "Conditions":
        """Every pulley is where `poses` puts it, and the belt is free to travel."""
        scales = _STIFFNESS * np.column_stack([np.ones((len(radii), 2)), radii]).ravel()
        fixed = map(_fixing, range(poses.size), poses.ravel().tolist(), scales.tolist())
        return cls((*fixed, _fixing(-1, 0.0, 1.0)), radii, anchor)

    def unmet(self, controls: Floats, loads: Floats) -> Floats:
        return np.array([equation(controls, loads) for equation in self.equations])

    def slopes(self, controls: Floats, loads: Floats) -> tuple[Floats, Floats]:
        """Of `unmet`, by the controls and by the loads."""
        nudged = np.append(controls, loads)[:, None] + 1j * _NUDGE * np.eye(2 * len(loads))
        slopes = self.unmet(*np.split(nudged, 2)).imag / _NUDGE
        return slopes[:, : len(loads)], slopes[:, len(loads) :]

    def turning(self, pulley: int, angle: float) -> "Conditions":
        """Turn a pulley with the belt."""
        radius, row = self.radii[pulley], 3 * pulley + TURN
        return self._with(row, _fixing(row, math.copysign(angle, radius), _STIFFNESS * radius))

    def pushing(self, mover: Mover, push: Callable[[Any], Any] | None = None) -> "Conditions":
        """The mover stays on its guide, and is pushed along it: by its own spring, or by `push` of the controls."""
        x, y, guide = 3 * mover.pulley + X, 3 * mover.pulley + Y, mover.guide

        def balance(controls: Any, loads: Any) -> Any:
            along_x, along_y = guide.tangent(controls[x], controls[y])
            force = push(controls) if push else mover.push(guide.travel(controls[x], controls[y]))
            return along_x * loads[x] + along_y * loads[y] - force

        return self._with(x, balance)._with(y, lambda controls, _: _STIFFNESS * guide.offset(controls[x], controls[y]))

    def tensioning(self, mover: Mover, tension: float) -> "Conditions":
        """Push the mover as hard as a string of that tension pulls at it, wherever it goes."""
        pulley, count = mover.pulley, len(self.radii)

        def push(controls: Any) -> Any:
            arriving = self._heading(controls, (pulley - 1) % count, pulley)
            leaving = self._heading(controls, pulley, (pulley + 1) % count)
            along = mover.guide.tangent(controls[3 * pulley + X], controls[3 * pulley + Y])
            return tension * sum(along[axis] * (arriving[axis] - leaving[axis]) for axis in (X, Y))

        return self.pushing(mover, push)

    def holding_belt(self, symmetric: bool = False) -> "Conditions":
        """Hold one section from travelling. With the drive at rest, and symmetric or smooth, that takes no force."""
        return replace(self._with(-1, self._anchoring(0.0)), symmetric=symmetric)

    def steady(self, place: float = 0.0) -> "Conditions":
        """Find the driver's turn per sector of travel, by fixing where along the path the sectors stand."""
        return self._with(3 * DRIVER + TURN, self._anchoring(place))

    def braking(self, loads: Sequence[Load], speed: float, share: float = 1.0) -> "Conditions":
        """Every pulley but the driver turns against that share of its load."""
        conditions = self
        for pulley in range(1, len(loads)):

            def balance(controls: Any, forces: Any, pulley: int = pulley) -> Any:
                return self.pull(forces, pulley) - share * self.demand(controls, pulley, loads[pulley], speed)

            conditions = conditions._with(3 * pulley + TURN, balance)
        return conditions

    def slipping(self, loads: Sequence[Load], speed: float, slip: float) -> "Conditions":
        """The loads keep their proportions, and rise until the loaded pulleys lag the driver by `slip` on average."""
        first, *others = loaded = [pulley for pulley, load in enumerate(loads) if load]

        def lag(controls: Any, _: Any) -> Any:
            travel = sum(self.travel(controls, pulley) for pulley in loaded) / len(loaded)
            return _STIFFNESS * (travel - (1 - slip) * self.travel(controls, DRIVER))

        conditions = self.braking(loads, speed, 0.0)._with(3 * first + TURN, lag)
        for pulley in others:

            def alike(controls: Any, forces: Any, pulley: int = pulley) -> Any:
                own, theirs = (self.demand(controls, each, loads[each], speed) for each in (pulley, first))
                return (self.pull(forces, pulley) * theirs - self.pull(forces, first) * own) / (own + theirs)

            conditions = conditions._with(3 * pulley + TURN, alike)
        return conditions

    def gearing(self, pulleys: Sequence[int]) -> "Conditions":
        """These pulleys keep pace with the driver: nothing else would fix the turn of one without friction."""
        conditions = self
        for pulley in pulleys:

            def pace(controls: Any, _: Any, pulley: int = pulley) -> Any:
                return _STIFFNESS * (self.travel(controls, pulley) - self.travel(controls, DRIVER))

            conditions = conditions._with(3 * pulley + TURN, pace)
        return conditions

    def travel(self, controls: Any, pulley: int) -> Any:
        """Of its datum circle, in the step."""
        return self.radii[pulley] * controls[3 * pulley + TURN]

    def pull(self, loads: Any, pulley: int) -> Any:
        """With which its torque holds the belts back, at its datum circle."""
        return -loads[3 * pulley + TURN] / self.radii[pulley]

    def demand(self, controls: Any, pulley: int, load: Load, speed: float) -> Any:
        """The pull that a load asks for, with the driver at that speed."""
        if not load.power:
            return load.torque / abs(self.radii[pulley])
        pace = self.travel(controls, pulley) / self.travel(controls, DRIVER)
        return load.power / (pace * speed * abs(self.radii[DRIVER]))

    def _anchoring(self, place: float) -> Equation:
        x, y = 3 * ANCHORED + X, 3 * ANCHORED + Y
        return lambda at, loads: _STIFFNESS * (loads[-1] - self.anchor[X] * at[x] - self.anchor[Y] * at[y] - place)

    def _heading(self, controls: Any, start: int, end: int) -> tuple[Any, Any]:
        """The unit vector along the tangent from one pulley to another."""
        x, y = (controls[3 * end + axis] - controls[3 * start + axis] for axis in (X, Y))
        step, squared = self.radii[end] - self.radii[start], x**2 + y**2
        length = np.sqrt(squared - step**2)
        return (length * x + step * y) / squared, (length * y - step * x) / squared

    def _with(self, row: int, equation: Equation) -> "Conditions":
        equations = list(self.equations)
        equations[row] = equation
        return replace(self, equations=tuple(equations))


def _fixing(row: int, value: float, scale: float) -> Equation:
    return lambda controls, _: scale * (controls[row] - value)
