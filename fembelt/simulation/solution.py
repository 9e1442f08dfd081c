"""What one job leaves for the next to start from."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.model import BeltModel
from fembelt.analyses.steady import Settled
from fembelt.case import Case
from fembelt.support.arrays import Floats

_LOADS = {"load_torque", "power"}


class Running(NamedTuple):
    """All that is solved for a steady run."""

    phases: list[Settled]
    free_turns: Floats | None
    compliances: Floats | None  # of a toothed drive


@dataclass
class Solution:
    case: Case
    model: BeltModel  # with the sectors that steady running solves
    mounted: Balance | None = None
    steady: dict[str, Settled] = field(default_factory=dict)  # "seated", "idle" and "running", as far as found
    running: Running | None = None

    def runs_as(self, case: Case) -> bool:
        """Whether that case differs only in what follows from the states: its losses, and its temperature."""
        runs = (each.run and each.run.model_dump(exclude={"ambient", "cooling"}) for each in (case, self.case))
        return self.mounts_as(case) and case.drive.loads == self.case.drive.loads and next(runs) == next(runs)

    def mounts_as(self, case: Case) -> bool:
        """Whether that case has this very model and mounted state. A mesh file may have changed since."""
        return not case.mesh.file and _without_loads(case) == _without_loads(self.case)


def _without_loads(case: Case) -> tuple[Any, ...]:
    """The speed stays, as the bricks' bracing depends on it; so does the fit, which a recommended tension changes."""
    pulleys = [(name, pulley.model_dump(exclude=_LOADS)) for name, pulley in case.pulleys]
    run = case.run and (case.run.speed, case.run.method)
    materials = {name: material.model_dump(exclude={"loss_factor"}) for name, material in case.materials.items()}
    return case.belt, materials, pulleys, case.contact, case.mount, case.mesh, case.solver, case.fit, run
