"""All that is kept of a state, as plain arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import meshio

from fembelt.results.state.fields import belt_fields
from fembelt.results.state.lap import Table, lap_table
from fembelt.results.state.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class KeptState:
    """Each part is worked out when it is first wanted. A pickle has them all, and no snapshot."""

    snapshot: Snapshot
    with_loss: bool = False

    @cached_property
    def fields(self) -> meshio.Mesh:
        return belt_fields(self.snapshot, self.with_loss)

    @cached_property
    def lap(self) -> Table:
        return lap_table(self.snapshot)

    @cached_property
    def centres(self) -> list[tuple[float, float]]:
        """Of the pulleys, in the user's axes."""
        return [self.snapshot.model.frame.point_out(*centre) for centre in self.snapshot.centres]

    def __getstate__(self) -> dict[str, Any]:
        return {"fields": self.fields, "lap": self.lap, "centres": self.centres}
