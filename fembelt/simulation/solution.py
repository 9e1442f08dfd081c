"""What one job leaves for the next to start from."""

from dataclasses import dataclass, field
from typing import Any

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.model import BeltModel
from fembelt.analyses.steady import Settled
from fembelt.case import Case

_LOADS = {"load_torque", "power"}


@dataclass
class Solution:
    case: Case
    model: BeltModel  # with the sectors that steady running solves
    mounted: Balance | None = None
    steady: dict[str, Settled] = field(default_factory=dict)  # "seated", "idle" and "running", as far as found

    def mounts_as(self, case: Case) -> bool:
        """Whether that case has this very model and mounted state. A mesh file may have changed since."""
        return not case.mesh.file and _without_loads(case) == _without_loads(self.case)


def _without_loads(case: Case) -> tuple[Any, ...]:
    """The speed stays, as the bricks' bracing depends on it; so does the fit, which a recommended tension changes."""
    pulleys = [(name, pulley.model_dump(exclude=_LOADS)) for name, pulley in case.pulleys]
    run = case.run and (case.run.speed, case.run.method)
    return case.belt, case.materials, pulleys, case.contact, case.mount, case.mesh, case.solver, case.fit, run
