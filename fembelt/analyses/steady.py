"""Settled running, solved directly.

The ring is uniform, so in a settled drive each sector takes the place of the next after one sector of travel, and time
drops out. Slip is a point's position less its upstream neighbour's, turned with the pulley; acceleration is the
second difference along the belt. The pulleys' turns per sector are unknowns.

A stuck point keeps no memory here: it creeps, in proportion to its traction. The solution is reached by letting it
creep freely at first, and gripping harder and harder.
"""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fembelt.analyses.conditions import TURN, Conditions
from fembelt.analyses.continuation import ROUGH, follow
from fembelt.analyses.equilibrium import Balance, Equilibrium, Step, Unknowns
from fembelt.analyses.laying import lay
from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import rolling_turns
from fembelt.case.drive.drive import Load
from fembelt.mechanics.contact import TINY
from fembelt.solvers.newton import TOLERANCE
from fembelt.support.arrays import Floats

log = logging.getLogger(__name__)

# The slip that a stuck point has at the limit of friction, as multiples of the belt's strain.
FREE_CREEP = 10.0
EASY_CREEP = 1.0
LOOSE_CREEP = 0.2
FIRM_CREEP = 0.03
TIGHT_CREEP = 0.005
_SERVICE_STRAIN = 0.02  # an overstretched belt earns no more creep than this: it would show as a loss
FINAL_TOLERANCE = 1e-7  # the driver's torque may be a thousandth of the moments that it is the difference of


@dataclass(frozen=True)
class SteadyDrive:
    """A drive at its speed. Its methods raise ArithmeticError where they find no equilibrium."""

    equilibrium: Equilibrium
    shafts: Conditions
    start: Unknowns  # turning slowly without load, or nearly so
    tension: float
    penetrations: Floats  # (pulleys,): how deep the belt typically presses into each
    speed: float = 0.0  # the driver's
    loads: Sequence[Load] = ()

    @classmethod
    def laid(cls, equilibrium: Equilibrium, shafts: Conditions, centres: Floats, tension: float) -> "SteadyDrive":
        """Without speed or load. `tension` is an estimate."""
        model, rest = equilibrium.model, lay(equilibrium, shafts, centres, tension)
        poses, touch = rest.unknowns.poses.copy(), rest.touch
        poses[:, TURN] = rolling_turns(model, rest)
        start = rest.unknowns._replace(poses=poses, duals=rest.unknowns.duals * [0, 0, 1], holding_force=0.0)
        weights = (touch.pressure * touch.law.area).ravel()
        depths, totals = (
            np.bincount(touch.pulley.ravel(), w, len(poses)) for w in (-touch.gap.ravel() * weights, weights)
        )
        softening = rest.step.contact.normal_penalty.max() / model.contact.normal_penalty.max()
        penetrations = softening * np.where(totals > 0, depths / (totals + TINY), depths.sum() / (totals.sum() + TINY))
        if not penetrations.min() > 0:
            raise FloatingPointError("the belt hangs slack once it has sunk into its grooves")
        return cls(equilibrium, shafts, start, tension, penetrations, 0.0, [Load()] * len(poses))

    @property
    def model(self) -> BeltModel:
        return self.equilibrium.model

    @property
    def strain(self) -> float:
        return self.tension / self.model.axial_stiffness

    def at_load(self, share: float, creep: float, speed: float = 1.0, place: float = 0.0) -> Step:
        """`share` and `speed` are shares of the run's; `place` is how far along the path the sectors stand, in mm."""
        return self._step(self.shafts.steady(place).braking(self.loads, self.speed, share), creep, speed)

    def at_slip(self, slip: float, creep: float) -> Step:
        return self._step(self.shafts.steady().slipping(self.loads, self.speed, slip), creep, 1.0)

    def running(self, share: float) -> Balance:
        """Roughly: at its speed, under that share of its loads, and with a loose grip."""

        def starting(done: float) -> Step:
            return self.at_load(done * share / 2, FREE_CREEP * (EASY_CREEP / FREE_CREEP) ** done, done**0.5)

        def loading(done: float) -> Step:
            return self.at_load((1 + done) * share / 2, EASY_CREEP * (LOOSE_CREEP / EASY_CREEP) ** done)

        started = follow(self.equilibrium, starting, self.start, smallest=0.02)
        return follow(self.equilibrium, loading, started.unknowns)

    def gripping(self, step_at: Callable[[float], Step], start: Balance, creep: float, tolerance: float) -> Balance:
        """Continuation from the creep of `start`."""
        ratio, loose = creep / start.step.creep, start.step.creep
        return follow(self.equilibrium, lambda done: step_at(loose * ratio**done), start.unknowns, tolerance, 0.3)

    def tightened(
        self, step_at: Callable[[float], Step], loose: Balance, tolerance: float, creep: float = TIGHT_CREEP
    ) -> Balance:
        """With the tightest grip that Newton finds.

        Under a tight grip the border of stick moves by one sector an iteration. And where friction locks the belt in
        its groove, it leaves the pulley in jerks, which a looser grip smooths.
        """
        starts = [loose]
        try:
            starts.append(self.gripping(step_at, loose, FIRM_CREEP, ROUGH))
            return self.equilibrium.solve(step_at(creep), starts[-1].unknowns, tolerance)
        except ArithmeticError as cause:
            log.info("keeping a looser grip: with a tighter one, %s", cause)
        for start in reversed(starts):
            with suppress(ArithmeticError):
                return self.equilibrium.solve(start.step, start.unknowns, tolerance)
        return self.gripping(step_at, loose, EASY_CREEP, tolerance)

    def slipping_by(self, slip: float, guess: Unknowns) -> Balance:
        """With a firm grip. If Newton fails, let go and grip again."""
        try:
            return self.equilibrium.solve(self.at_slip(slip, FIRM_CREEP), guess)
        except ArithmeticError:
            loose = self.equilibrium.solve(self.at_slip(slip, LOOSE_CREEP), guess)
        return self.gripping(partial(self.at_slip, slip), loose, FIRM_CREEP, TOLERANCE)

    def _step(self, conditions: Conditions, creep: float, speed: float) -> Step:
        contact = self.model.contact
        slip_at_limit = creep * min(self.strain, _SERVICE_STRAIN) * self.model.sector_length
        stick_penalty = (contact.friction * self.penetrations)[:, None] * contact.normal_penalty / slip_at_limit
        return Step(
            replace(contact, stick_penalty=stick_penalty),
            conditions.gearing(self.model.smooth_pulleys),
            None,
            steady_speed=speed * self.speed,
            creep=creep,
        )
