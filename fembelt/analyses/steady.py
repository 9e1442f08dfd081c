"""Settled running, solved directly.

The ring is uniform, so in a settled drive each sector takes the place of the next after one sector of travel, and time
drops out. Slip is a point's position less its upstream neighbour's, turned with the pulley; acceleration is the
second difference along the belt. The pulleys' turns per sector are unknowns.

A stuck point keeps no memory here: it slips a little, in proportion to its traction. Its *compliance* is that slip at
the limit of friction, over the belt's strain. Newton's method starts with a large one, and ends with a small one.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.equilibrium import Balance, Solver, Step
from fembelt.analyses.laying import carried, laid, suits
from fembelt.analyses.model import BeltModel
from fembelt.analyses.spans import outgrows, shortened
from fembelt.case.drive.drive import Load
from fembelt.errors import NoEquilibrium
from fembelt.mechanics.contact import Contact
from fembelt.mechanics.inertia import Acceleration
from fembelt.mechanics.terms import Controls, Unknowns
from fembelt.solvers.stepping import Stepper

log = logging.getLogger(__name__)

FIRM, TIGHT = 0.03, 0.005  # compliances: on the traction curve, and of a result
SMOOTH = 1e4  # the compliance at which friction is gone
ROUGH = 0.1  # the tolerance of a state that is only the start for the next
FINAL_TOLERANCE = 1e-7  # the driver's torque may be a thousandth of the moments that it is the difference of
_TEST_COMPLIANCE = FIRM  # the test for stick is never sharper than the penalty is at this
_SERVICE_STRAIN = 0.02  # an overstretched belt earns no more slip than at this: it would show as a loss
_TOOTHED_STRAIN = 0.01  # a toothed belt slides by the give of its teeth, which is far more than its cords' strain
_SMALLEST_STEP = 0.03  # of the way from one stage to another
_LOADING = 0.4  # of that way; a first cutback ends there


class Stage(NamedTuple):
    """One steady state of a drive."""

    load: float = 0.0  # share of the run's
    inertia: float = 0.0  # likewise: the square of the speed's share
    compliance: float = TIGHT
    firmness: float = 1.0  # share of the normal penalty
    slip: float | None = None  # if it is prescribed, in place of the load
    place: float = 0.0  # how far along the path the sectors stand, in mm

    def towards(self, other: "Stage", share: float) -> "Stage":
        """Stiffnesses change by equal factors, and the rest by equal steps."""
        if share == 1:
            return other
        return other._replace(
            **{
                key: (1 - share) * getattr(self, key) + share * getattr(other, key)
                for key in ("load", "inertia", "place")
            },
            **{
                key: getattr(self, key) ** (1 - share) * getattr(other, key) ** share
                for key in ("compliance", "firmness")
            },
        )


# A belt is first solved on soft contacts, which the errors of a guess cannot strain. Cutting back softens them further,
# until friction is gone: a belt enters a groove at a tenth of its speed, which is a hundred times its strain.
_LAID, _AFLOAT = Stage(compliance=2.0, firmness=0.1), Stage(compliance=SMOOTH, firmness=0.1)
# Without friction teeth stay in the middle of their grooves. On a long wrap the outer ones are laid into the flanks.
_IN_MESH, _SUNK = Stage(compliance=SMOOTH, firmness=0.3), Stage(compliance=SMOOTH, firmness=0.003)
_EASED = 0.5  # the compliance by way of which a step that failed is taken


class Start(NamedTuple):
    """A guess of a stage."""

    stage: Stage
    model: BeltModel
    unknowns: Unknowns
    tension: float = 0.0  # see `Step.guessed_tension`


class Settled(NamedTuple):
    stage: Stage
    balance: Balance

    @property
    def start(self) -> Start:
        return Start(self.stage, self.balance.model, self.balance.unknowns)


@dataclass(frozen=True)
class SteadyDrive:
    """Its methods raise NoEquilibrium."""

    solver: Solver
    shafts: Conditions
    loads: Sequence[Load]
    speed: float = 0.0  # the driver's
    is_laying: bool = False

    def laid(self, model: BeltModel, controls: Controls, tension: float) -> Settled:
        """Roughly, turning slowly without load. `tension` is an estimate."""
        origin, stage = (_SUNK, _IN_MESH) if model.is_toothed else (_AFLOAT, _LAID)
        guess, drive = laid(model, controls, tension, stage.firmness), replace(self, is_laying=True)
        if model.lane:  # a crown hardly steers through so soft a contact, so the belt is held where it was laid
            z = float(model.datum_weights @ guess.positions[0, :, 2])
            drive = replace(drive, shafts=self.shafts.tracking(z, z))
        return drive.follow(Start(origin, model, guess, tension), stage, ROUGH)

    def again(self, earlier: Settled | None, model: BeltModel, stage: Stage, tolerance: float) -> Settled | None:
        """The stage in one step from a like drive's state; None if that does not suit, or lies too far off."""
        if earlier is None or not suits(earlier.balance, model):
            return None
        try:
            return self.solve(Start(stage, model, carried(earlier.balance, model)), tolerance)
        except NoEquilibrium as cause:
            log.info("the earlier state is ignored: from it, %s", cause)
            return None

    def follow(self, start: Start, stage: Stage, tolerance: float) -> Settled:
        """Continuation from `start` to the stage: in one step if it can be, and else in shorter ones.

        A shorter step falls short in everything, so it also has a larger compliance. Where friction locks the belt in
        its groove, it leaves the pulley in jerks, and no steady state may exist at the stage's own. The stiffest one
        that was found under the stage's loads is then the result.
        """
        eased = stage._replace(compliance=max(2 * stage.compliance, _EASED))
        origin, done, stepper = start.stage, 0.0, Stepper(self.solver.newton, 1.0, _SMALLEST_STEP)
        found: Settled | None = None
        is_loading = stage.load != origin.load

        def attempt(size: float) -> Settled:
            """The first part of the way brings the loads, and the rest stiffens the stuck points."""
            way = min(round(done + size, 12), 1.0)
            if way <= _LOADING:
                return self.solve(start._replace(stage=origin.towards(eased, way / _LOADING)), ROUGH)
            between = eased.towards(stage, (way - _LOADING) / (1 - _LOADING))
            return self.solve(start._replace(stage=between), tolerance)

        while done < 1:
            try:
                found, size = stepper.step(
                    attempt, (_LOADING if done < _LOADING and (done or is_loading) else 1) - done
                )
            except NoEquilibrium:
                if found and done > _LOADING:
                    return found
                raise
            start, done = found.start, round(done + size, 12)
        assert found is not None
        return found

    def solve(self, guess: Start, tolerance: float) -> Settled:
        """One stage. If the belt turns out to touch beyond the sectors that were kept, more are kept."""
        (stage, model, unknowns, tension), widening, iterations = guess, 1.0, self.solver.newton.iterations
        while outgrows(balance := self.solver.solve(self.step(stage, model, tension), unknowns, tolerance)):
            while len((wider := shortened(model, widening)).spacing) <= len(model.spacing):
                widening *= 2
            log.info("keeping %d sectors in place of %d", len(wider.spacing), len(model.spacing))
            model, unknowns, tension = wider, carried(balance, wider), 0.0
        log.info("%s after %d iterations", stage, self.solver.newton.iterations - iterations)
        return Settled(stage, balance)

    def step(self, stage: Stage, model: BeltModel, guessed_tension: float = 0.0) -> Step:
        conditions, contact = self.shafts.steady(stage.place), creeping_contact(model, stage)
        if stage.slip is None:
            conditions = conditions.braking(self.loads, self.speed, stage.load)
        else:
            conditions = conditions.slipping(self.loads, self.speed, stage.slip)
        speed = self.speed * math.sqrt(stage.inertia)
        inertia = model.inertia(Acceleration.steady if speed else None, driver_speed=speed)
        return Step(
            model, conditions.gearing(model.smooth_pulleys), contact, inertia, True, guessed_tension, self.is_laying
        )


def creeping_contact(model: BeltModel, stage: Stage) -> Contact:
    """With that compliance. A tension T presses with T / (R w), and strains the belt by T / EA."""
    contact, tension_per_strain = model.contact, max(model.axial_stiffness, model.expected_tension / _SERVICE_STRAIN)
    if model.is_toothed:
        tension_per_strain = model.expected_tension / _TOOTHED_STRAIN
    limit = contact.friction * tension_per_strain / (model.radii * model.bearing_widths)
    mean_penalty = np.average(contact.normal_penalty, axis=1, weights=contact.areas)
    stick = (limit / mean_penalty)[:, None] * contact.normal_penalty / (stage.compliance * model.sector_length)
    gamma = min(1.0, stage.compliance / _TEST_COMPLIANCE)
    return replace(contact, normal_penalty=stage.firmness * contact.normal_penalty, stick_penalty=stick, gamma=gamma)
