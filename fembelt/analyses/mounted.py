"""A mounted drive, from which every kind of running starts."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.equilibrium import Balance, Solver
from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import span_tensions
from fembelt.analyses.steady import FIRM, Settled, Stage, Start, SteadyDrive
from fembelt.analyses.teeth.engaging import under_load
from fembelt.case import Run
from fembelt.case.drive.drive import Load
from fembelt.errors import SlipError
from fembelt.geometry import Mover
from fembelt.mechanics.terms import CENTRE, DRIVER
from fembelt.solvers.newton import TOLERANCE


@dataclass(frozen=True)
class Mounted:
    solver: Solver
    balance: Balance
    run: Run
    loads: tuple[Load, ...]
    inertias: list[float]
    working: list[int]  # the driver, and then the pulleys that are loaded
    steady_model: BeltModel  # with the sectors that steady running solves
    seated: Settled | None = None  # None for a belt that was pulled on as a ring
    known: dict[str, Settled] = field(default_factory=dict)  # steady states by name: of a like drive, then its own

    @property
    def model(self) -> BeltModel:
        return self.balance.model

    @property
    def loaded(self) -> list[int]:
        return [pulley for pulley, load in enumerate(self.loads) if load]

    @cached_property
    def tension(self) -> float:
        return float(span_tensions(self.balance).mean())

    @property
    def belt_speed(self) -> float:
        return float(self.run.speed * self.model.radii[DRIVER])

    @property
    def centrifugal_tension(self) -> float:
        return self.model.mass_per_length * self.belt_speed**2

    @property
    def is_locked(self) -> bool:
        """Whether no shaft gives way while the drive runs."""
        mover = self.model.mover
        return not (mover and (mover.force or self.run.hold == "shaft_load"))

    @cached_property
    def free_mover(self) -> Mover | None:
        """A tensioner; or a slide, if the run holds its load."""
        if self.is_locked or (mover := self.model.mover) is None:
            return None
        along = mover.guide.tangent(*self.balance.unknowns.poses[mover.pulley, CENTRE])
        weight = float(self.balance.loads.pulleys[mover.pulley, CENTRE] @ along)
        return mover if mover.force else replace(mover, force=weight)

    @cached_property
    def shafts(self) -> Conditions:
        shafts = self.model.fixed_at(self.balance.unknowns.controls)
        return shafts.pushing(self.free_mover) if self.free_mover else shafts

    @cached_property
    def steady(self) -> SteadyDrive:
        return SteadyDrive(self.solver, self.shafts, self.loads, self.run.speed)

    @cached_property
    def start(self) -> Start:
        """Turning slowly, without load. Raises NoEquilibrium."""
        if self.seated:
            return self.seated.start
        return self.steady.laid(self.steady_model, self.balance.unknowns.controls, self.tension).start

    @cached_property
    def idle(self) -> Settled:
        """At speed and without load. Raises NoEquilibrium, or SlipError if the driver cannot move the belt."""
        self.require_grip()
        return self.reach("idle", Stage(inertia=1.0, compliance=FIRM), TOLERANCE)

    def reach(self, name: str, stage: Stage, tolerance: float) -> Settled:
        """From the known state of that name if it serves, and else from `start`."""
        model = self.seated.balance.model if self.seated else self.steady_model
        in_mesh = under_load(self.seated, self.loaded * bool(stage.load)) if self.seated and model.is_toothed else None
        stage = stage._replace(place=in_mesh.stage.place) if in_mesh else stage
        found = self.steady.again(self.known.get(name), model, stage, tolerance)
        self.known[name] = found or self.steady.follow(in_mesh or self.start, stage, tolerance)
        return self.known[name]

    def require_grip(self) -> None:
        """Raises SlipError for a drive that has no friction where it needs it, or whose belt flies off."""
        model, at = self.model, self.balance.unknowns.controls
        if model.is_toothed:
            return
        for pulley, name in enumerate(model.layout.names):
            if (pulley == DRIVER or self.loads[pulley]) and not model.contact.friction[pulley]:
                raise SlipError(pulley=name)
        # The tension at which the belt is as long as its path round the pulleys, with no sink left.
        surplus = model.neutral_length - model.length
        stretch = model.path(at.poses, surplus / math.tau).length / (at.length + surplus) - 1
        if (
            self.is_locked
            and not model.clamp
            and self.centrifugal_tension > max(self.tension, stretch * model.axial_stiffness)
        ):
            raise SlipError
