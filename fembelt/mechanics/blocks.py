"""The form in which every term hands over its tangent."""

from typing import NamedTuple

import numpy as np

from fembelt.kernels import lanes
from fembelt.support.arrays import Floats, Ints


class SectorBlocks(NamedTuple):
    """3 x 3 blocks between pairs of nodes, in the same pattern for every sector.

    Nodes count from the sector's first one, and run on into the next sector.
    """

    rows: Ints  # (pairs,)
    columns: Ints  # (pairs,)
    values: Floats  # (pairs, 3, 3, sectors), or (pairs, 3, 3, 1) if all sectors are alike

    @property
    def packed(self) -> Floats:
        return lanes.pack(self.values)


class PackedBlocks(NamedTuple):
    """The same, as kernels write and read them."""

    rows: Ints
    columns: Ints
    packed: Floats  # (packs of sectors, pairs, 3, 3, LANES)
    sectors: int

    @property
    def values(self) -> Floats:
        return lanes.unpack(self.packed, self.sectors)


Blocks = SectorBlocks | PackedBlocks


class Border(NamedTuple):
    """The rows, or the columns, that join some further unknowns to the nodes. Entries at one place add up."""

    which: Ints  # (entries,): the further unknown
    sectors: Ints
    nodes: Ints
    values: Floats  # (entries, 3)

    @classmethod
    def of(cls, dense: Floats, first: int = 0) -> "Border":
        """From (unknown, sector, node, 3), with the unknowns counted from `first`."""
        which, sectors, nodes = used = np.nonzero(np.abs(dense) @ np.ones(3))
        return cls(first + which, sectors, nodes, dense[used])

    @classmethod
    def joined(cls, *parts: "Border") -> "Border":
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))

    def mixed(self, matrix: Floats) -> "Border":
        """The rows `matrix @ self`."""
        rows, entries = np.divmod(np.flatnonzero((matrix != 0).take(self.which, axis=1)), len(self.which))
        weighted = matrix[rows, self.which[entries], None] * self.values.take(entries, axis=0)
        return Border(rows, self.sectors[entries], self.nodes[entries], weighted)
