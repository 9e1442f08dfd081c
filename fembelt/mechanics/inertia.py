"""The belt's inertia, in a frame that travels along the belt's path.

A material point is at x = y(s + u t, t), where s counts sectors and u is the travel in sectors a second. So

    a = dw/dt + 2 u w' + u^2 y'' + du/dt y',    w = dy/dt.

Differences are central along the belt and backward in time. Settled running has w = 0, which leaves the centripetal
term alone: the scheme damps vibration, but adds no drag on the arcs.

The masses are consistent over the section. Lumped there, they would let the soft corners of a fast belt flutter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fembelt.mechanics.blocks import Blocks, Border
from fembelt.mechanics.spacing import Spacing, for_nodes
from fembelt.mechanics.terms import DRIVER, TURN, Lead, Matrices, PlainTangent, Share, Unknowns, places
from fembelt.support.arrays import Floats, following, preceding

_SAME_INERTIA = 0.02


@dataclass(frozen=True)
class Acceleration:
    """a[s] = behind (x[s - 1] - x[s]) + here x[s] + ahead (x[s + 1] - x[s]) + known[s]."""

    behind: float = 0.0
    here: float = 0.0
    ahead: float = 0.0
    known: Floats | float = 0.0

    @classmethod
    def steady(cls, rate: float) -> "Acceleration":
        return cls(rate**2, 0.0, rate**2)

    @classmethod
    def stepping(cls, rate: float, dt: float, last_rate: float, path: Floats, drift: Floats) -> "Acceleration":
        """`path` and `drift` are y and w at the start of the step, where each point will be at its end."""
        of_change = cls(-rate / dt, 1 / dt**2, rate / dt)  # dw/dt + 2 u w', with w = (x - path) / dt
        half_gain = (rate - last_rate) / (2 * dt)
        return cls(
            of_change.behind + rate**2 - half_gain,
            of_change.here,
            of_change.ahead + rate**2 + half_gain,
            -of_change.at(path) - drift / dt,
        )

    @property
    def weights(self) -> Floats:
        return np.array([self.behind, self.here, self.ahead])

    def at(self, x: Floats, steps: Floats | float = 1.0) -> Floats:
        """With long sectors, `steps` has each node's distance to its like in the next, and a[s] stands for as many."""
        chords = (following(x) - x) / steps
        return self.ahead * chords - self.behind * preceding(chords) + self.here * x + self.known


class InertialForces(NamedTuple):
    share: Share
    weights: Floats  # of the acceleration, for the belt's present length
    at: Unknowns


@dataclass(frozen=True, eq=False)
class Inertia:
    """Where the sectors stand still, their rate is unknown: it is the driver's speed over its turn for one of them."""

    masses: Floats  # between the nodes of a sector, for each mm of the belt's length
    spacing: Spacing
    inner: int  # nodes of a sector: see `Spacing`
    acceleration: Callable[[float], Acceleration] | None = None  # by the rate; None for a belt at rest
    rate: float = 0.0  # sectors a second, if that is known
    driver_speed: float = 0.0  # rad/s, if it is not

    def respond(self, at: Unknowns, lead: Lead | None = None) -> InertialForces:
        forces, weights = self._at_rate(at, 1.0)
        return InertialForces(Share(forces), weights, at)

    def linearise(self, response: InertialForces) -> "InertiaTangent":
        (behind, here, ahead), nodes, poses = response.weights, len(self.masses), response.at.poses
        rows, columns = np.nonzero(self.masses * response.weights.any())
        forwards = self.masses[rows, columns] / (self._steps[:, rows] if rows.size else np.ones((1, 1)))
        own = here * self.masses[rows, columns] - ahead * forwards - behind * preceding(forwards)
        values = np.hstack([own, ahead * forwards, behind * forwards])[..., None].copy()
        blocks = Blocks(np.r_[rows, rows, rows + nodes], np.r_[columns, columns + nodes, columns], values)
        by_turn = []
        if self.driver_speed:  # the forces are quadratic in the rate, so a central difference is exact
            slower, faster = (self._at_rate(response.at, factor)[0] for factor in (0.5, 1.5))
            by_turn.append(Border.of(places(len(poses)).poses[DRIVER, TURN], (slower - faster) / poses[DRIVER, TURN]))
        return InertiaTangent(Matrices(blocks, by_turn), response.weights)

    def _at_rate(self, at: Unknowns, factor: float) -> tuple[Floats, Floats]:
        """The forces and the weights, at so many times the rate."""
        forces, heavy, length = (
            np.zeros(at.positions.shape),
            np.flatnonzero(self.masses.any(axis=0)),
            at.controls.length,
        )
        if self.acceleration is None:
            return forces, np.zeros(3)
        rate = self.driver_speed / at.poses[DRIVER, TURN] if self.driver_speed else self.rate
        acceleration = self.acceleration(factor * rate)
        accelerations = acceleration.at(at.positions, self._steps[..., None])
        forces[:, heavy] = length * self.masses[heavy][:, heavy] @ accelerations[:, heavy]
        return forces, length * acceleration.weights

    @cached_property
    def _steps(self) -> Floats:
        return for_nodes(self.spacing.plane_steps, len(self.masses), self.inner)


@dataclass(frozen=True, eq=False)
class InertiaTangent(PlainTangent):
    matrices: Matrices
    weights: Floats

    def staleness(self, response: InertialForces) -> float:
        change = np.abs(response.weights - self.weights).max()
        return change and change / (_SAME_INERTIA * np.abs([*self.weights, *response.weights]).max())
