"""The forms in which a term hands over its matrices."""

from typing import NamedTuple

import numpy as np

from fembelt.support.arrays import Floats, Ints


class Blocks(NamedTuple):
    """3 x 3 blocks between pairs of nodes, in the same pattern for every sector.

    Nodes count from the sector's first one, and run on into the next sector. A block that is a multiple of the
    identity may be given as that one number.
    """

    rows: Ints  # (pairs,)
    columns: Ints  # (pairs,)
    values: Floats  # (packs, pairs, 3, 3, sectors in a pack), or (packs, pairs, sectors in a pack)


class Border(NamedTuple):
    """Rows, or columns, that join controls to nodes. Entries at one place add up."""

    controls: Ints  # (entries, k)
    sectors: Ints  # (entries,)
    nodes: Ints
    values: Floats  # (entries, k, 3)

    @classmethod
    def of(cls, control: int, dense: Floats, first_sector: int = 0) -> "Border":
        """For one control, from (sector, node, 3)."""
        sectors, nodes = np.divmod(np.arange(dense.size // 3), dense.shape[1])
        return cls(np.full((len(nodes), 1), control), first_sector + sectors, nodes, dense.reshape(-1, 1, 3))
