"""Settled running, solved directly.

The ring is uniform, so in a settled drive each sector takes the place of the next after one sector of travel, and time
drops out. Slip is a point's position less its upstream neighbour's, turned with the pulley; acceleration is the
second difference along the belt. The pulleys' turns per sector are unknowns.

A stuck point keeps no memory here: it creeps, in proportion to its traction. The solution is reached by letting it
creep freely at first, and gripping harder and harder.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fembelt.analyses.conditions import DRIVEN, DRIVER, TURN, Conditions, X
from fembelt.analyses.equilibrium import Balance, Equilibrium, Step, Unknowns
from fembelt.analyses.model import BeltModel
from fembelt.analyses.predictors import extrapolated_along
from fembelt.analyses.state import shaft_load, span_tensions
from fembelt.case.settings import Run
from fembelt.mechanics.contact import Origin
from fembelt.solvers.stepping import StepSize

log = logging.getLogger(__name__)

# The slip that a stuck point has at the limit of friction, as multiples of the belt's strain.
FREE_CREEP = 10.0
LOOSE_CREEP = 0.2
FIRM_CREEP = 0.03
TIGHT_CREEP = 0.005
_SERVICE_STRAIN = 0.02  # an overstretched belt earns no more creep than this: it would show as a loss
FINAL_TOLERANCE = 1e-7  # the driver's torque may be a thousandth of the moments that it is the difference of


@dataclass(frozen=True)
class SteadyDrive:
    """A mounted drive at its speed. Its methods raise ArithmeticError where they find no equilibrium."""

    equilibrium: Equilibrium
    run: Run
    mounted: Balance

    @property
    def model(self) -> BeltModel:
        return self.equilibrium.model

    @cached_property
    def tension(self) -> float:
        return float(span_tensions(self.model, self.mounted).mean())

    @property
    def strain(self) -> float:
        return self.tension / self.model.axial_stiffness

    def at_torque(self, torque: float, creep: float, speed: float = 1.0, place: float = 0.0) -> Step:
        """`speed` is a share of the run's; `place` is how far along the path the sectors stand, in mm."""
        return self._step(self._braked(torque, place), creep, speed)

    def at_slip(self, slip: float, creep: float) -> Step:
        driver, driven = self.model.radii[[DRIVER, DRIVEN]]
        return self._step(self._shafts.steady().gearing(DRIVEN, (1 - slip) * driver / driven), creep, 1.0)

    @property
    def largest_slip(self) -> float:
        """The traction curve's end. A V-belt's torque creeps up for ever, as its sliding turns along the groove."""
        return min(max(0.2, 3 * self.strain), 0.6)

    @cached_property
    def idling(self) -> Balance:
        """Running without load, and with a loose grip."""
        seated = self.follow(self._releasing, self.mounted.unknowns, first=1.0).unknowns
        poses = seated.poses.copy()
        poses[:, TURN] = self.model.path(poses).length / self.model.ring.along / self.model.radii
        guess = seated._replace(poses=poses, duals=seated.duals * [0, 0, 1], holding_force=0.0)
        moving = self.follow(lambda share: self.at_torque(0.0, FREE_CREEP, share**0.5), guess, first=1.0)
        return self.gripping(lambda creep: self.at_torque(0.0, creep), moving, FREE_CREEP, LOOSE_CREEP)

    def gripping(self, step_at: Callable[[float], Step], start: Balance, loose: float, tight: float) -> Balance:
        """Continuation in the creep, by a factor of 7 at first."""
        first = math.log(7, loose / tight)
        return self.follow(lambda share: step_at(loose * (tight / loose) ** share), start.unknowns, first, 0.05, False)

    def tightened(self, step_at: Callable[[float], Step], loose: Balance) -> Balance:
        """With a tight grip if Newton finds that, or else with a firm one.

        Under a tight grip the border of stick moves by one sector an iteration, and on a large pulley it may have far
        to go.
        """
        firm = self.gripping(step_at, loose, LOOSE_CREEP, FIRM_CREEP)
        try:
            return self.equilibrium.solve(step_at(TIGHT_CREEP), firm.unknowns, FINAL_TOLERANCE)
        except ArithmeticError as cause:
            log.info("keeping a firm grip: with a tight one, %s", cause)
            return self.equilibrium.solve(firm.step, firm.unknowns, FINAL_TOLERANCE)

    def reloaded(self, settled: Balance, torque: float) -> Balance:
        """Under a slightly different torque, with the same grip."""
        step = replace(settled.step, conditions=self._braked(torque))
        return self.equilibrium.solve(step, settled.unknowns, FINAL_TOLERANCE)

    def slipping_by(self, slip: float, guess: Unknowns) -> Balance:
        """With a firm grip. If Newton fails, let go and grip again."""
        try:
            return self.equilibrium.solve(self.at_slip(slip, FIRM_CREEP), guess)
        except ArithmeticError:
            loose = self.equilibrium.solve(self.at_slip(slip, LOOSE_CREEP), guess)
        return self.gripping(partial(self.at_slip, slip), loose, LOOSE_CREEP, FIRM_CREEP)

    def follow(
        self,
        step_at: Callable[[float], Step],
        start: Unknowns,
        first: float,
        smallest: float = 0.01,
        extrapolate: bool = True,
    ) -> Balance:
        """Continuation from `start` along step_at(share), from 0 to 1."""
        size, newton = StepSize(first, smallest, 1.0), self.equilibrium.newton
        done, last, before, previous = 0.0, start, start, 1.0
        while True:
            reach = done + size.size if done + 1.2 * size.size < 1 else 1.0
            guess = extrapolated_along(before, last, (reach - done) / previous) if extrapolate else last
            iterations = newton.iterations
            try:
                balance = self.equilibrium.solve(step_at(reach), guess)
            except ArithmeticError as cause:
                size.failed(reach - done, cause)
                continue
            log.info("continuation reached %.3f in %d iterations", reach, newton.iterations - iterations)
            if reach == 1:
                return balance
            size.succeeded(newton.iterations - iterations)
            before, last, previous, done = last, balance.unknowns, reach - done, reach

    @cached_property
    def _shafts(self) -> Conditions:
        conditions = Conditions.prescribing(self.mounted.unknowns.poses, self.model.radii)
        if self.run.hold == "shaft_load":
            return conditions.loading(DRIVER, X, -shaft_load(self.mounted))
        return conditions

    def _braked(self, torque: float, place: float = 0.0) -> Conditions:
        return self._shafts.steady(place).loading(DRIVEN, TURN, -torque)

    def _releasing(self, share: float) -> Step:
        """At rest, with friction taken away: the belt evens out its stretch and seats itself, as running makes it."""
        contact, mounted = self.model.contact, self.mounted.unknowns
        origin = Origin(mounted.positions[:, contact.nodes], mounted.poses[:, :2], self.mounted.touch.traction)
        return Step(replace(contact, friction=(1 - share) * contact.friction), self._shafts.holding_belt(), origin)

    def _step(self, conditions: Conditions, creep: float, speed: float) -> Step:
        contact, touch = self.model.contact, self.mounted.touch
        penetration = -np.average(touch.gap, weights=touch.pressure * contact.areas)
        slip_at_limit = creep * min(self.strain, _SERVICE_STRAIN) * self.model.sector_length
        stick_penalty = contact.friction * contact.normal_penalty * penetration / slip_at_limit
        return Step(
            replace(contact, stick_penalty=stick_penalty),
            conditions,
            None,
            steady_speed=speed * self.run.speed,
        )
