"""A mounted drive, from which every kind of running starts."""

from dataclasses import dataclass, replace
from functools import cached_property

from fembelt.analyses.conditions import DRIVER, Conditions
from fembelt.analyses.equilibrium import Balance, Equilibrium
from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import span_tensions
from fembelt.analyses.steady import SteadyDrive
from fembelt.case import Run
from fembelt.case.drive.drive import Load


@dataclass(frozen=True)
class Mounted:
    equilibrium: Equilibrium
    balance: Balance
    run: Run
    loads: tuple[Load, ...]
    seated: SteadyDrive | None = None  # None for a belt that was pulled on as a ring

    @property
    def model(self) -> BeltModel:
        return self.equilibrium.model

    @cached_property
    def tension(self) -> float:
        return float(span_tensions(self.model, self.balance).mean())

    @property
    def belt_speed(self) -> float:
        return float(self.run.speed * self.model.radii[DRIVER])

    @property
    def centrifugal_tension(self) -> float:
        return self.model.mass_per_length * self.belt_speed**2

    @cached_property
    def shafts(self) -> Conditions:
        """A slide is locked, unless the run holds its load. A tensioner stays free."""
        centres, mover = self.balance.unknowns.poses[:, :2], self.model.mover
        shafts = self.model.fixed_at(centres)
        if mover and not mover.force and self.run.hold == "shaft_load":
            weight = self.balance.loads[mover.pulley, :2] @ mover.guide.tangent(*centres[mover.pulley])
            mover = replace(mover, force=float(weight))
        return shafts.pushing(mover) if mover and mover.force else shafts

    @cached_property
    def steady(self) -> SteadyDrive:
        """Raises ArithmeticError if the belt cannot be laid."""
        if self.seated:
            drive = replace(self.seated, shafts=self.shafts, start=self.balance.unknowns)
        else:
            drive = SteadyDrive.laid(self.equilibrium, self.shafts, self.balance.unknowns.poses[:, :2], self.tension)
        return replace(drive, speed=self.run.speed, loads=self.loads)
