"""All that is kept of a state, as plain arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import meshio

from fembelt.mechanics.terms import GAP
from fembelt.results.pulley_surfaces import Pose
from fembelt.results.state.fields import belt_fields
from fembelt.results.state.lap import Table, lap_table
from fembelt.results.state.snapshot import Snapshot
from fembelt.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class KeptState:
    """Each part is worked out when it is first wanted. A pickle has them all, and no snapshot."""

    snapshot: Snapshot
    temperatures: Floats | None = None  # at the nodes of a sector, if the drive has settled

    @cached_property
    def fields(self) -> meshio.Mesh:
        return belt_fields(self.snapshot, self.temperatures)

    @cached_property
    def lap(self) -> Table:
        return lap_table(self.snapshot)

    @cached_property
    def poses(self) -> dict[int, Pose]:
        """Of the pulleys, by their index."""
        frame, centres, phases = self.snapshot.model.frame, self.snapshot.centres, self.snapshot.phases
        case, gaps = self.snapshot.case, self.snapshot.state.balance.unknowns.poses[:, GAP].round(6).tolist()
        return {
            index: Pose.of(case, index, frame.point_out(*centre), phases.get(index, 0.0))._replace(gap=gaps[index])
            for index, centre in enumerate(centres)
        }

    def __getstate__(self) -> dict[str, Any]:
        return {"fields": self.fields, "lap": self.lap, "poses": self.poses}
