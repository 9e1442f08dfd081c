"""A direct solver for a ring of sectors, bordered by a few unknowns that may touch them all.

The matrix is cyclic block tridiagonal. *Cuts* divide the ring into arcs, whose inner sectors are eliminated with just
the part of the border that they touch. Arcs are independent: the cores share them, and one that has not changed keeps
its factors. The cuts then form a smaller ring, the *hub*, which is eliminated as one arc. Sector 0 and the border are
solved last, with pivoting, so the ring itself may be singular. Time and memory are linear in the number of sectors.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fembelt.kernels import lanes
from fembelt.kernels.lanes import LANES
from fembelt.mechanics.blocks import Blocks, Border
from fembelt.solvers.arc import Arc, Edge, Pattern, tiles
from fembelt.support.arrays import Bools, Floats, Ints
from fembelt.support.threads import in_parallel


class RingSolver:
    """Solves [[K, right], [below, corner]] [u, q] = [f, g]. It owns its storage, and is refilled by `factorise`."""

    def __init__(self, sectors: int, free: Bools, border: int, cuts: Sequence[int]) -> None:
        """`free`, (node, 3), marks the unknowns of a sector; the others are held at zero. Sector 0 is always a cut."""
        self._free, self._border = np.flatnonzero(free), border
        size = len(self._free)
        numbers = np.full(free.size, -1)
        numbers[self._free] = np.arange(size)
        self._numbers = np.concatenate([numbers, np.where(numbers < 0, -1, numbers + size)]).reshape(-1, 3)
        self._cuts = sorted({0, *map(int, cuts)})
        self._arcs = [Arc(*ends) for ends in pairwise([*self._cuts, sectors])]
        self._arc_of = np.searchsorted(self._cuts, np.arange(sectors), side="right") - 1
        self._pairs: list[bytes] = []

        self._hub = Arc(0, len(self._cuts))
        ends = np.full((2, tiles(size) * LANES), -1)  # in a remainder: the next cut, then this one
        ends[:, :size] = np.add.outer([size, 0], np.arange(size))
        self._hub_pattern = Pattern(size, border, [(ends.repeat(ends.size), np.tile(ends.ravel(), ends.size))])
        self._hub_values = lanes.zeros(tiles(len(self._cuts)), ends.size, ends.size)

    def factorise(
        self,
        terms: Sequence[Blocks],
        right: Border | Floats,
        below: Border | Floats,
        corner: Floats,
        changed: Bools | None = None,
    ) -> None:
        """Dense `right` and `below` are (border, sector, node, 3). Raises LinAlgError if the matrix is singular.

        `changed` marks the sectors whose share of the matrix differs from the last call's; by default, all.
        """
        if (pairs := [term.rows.tobytes() + term.columns.tobytes() for term in terms]) != self._pairs:
            self._pairs, self._pattern = pairs, Pattern(len(self._free), self._border, list(map(self._entries, terms)))
        values = self._pattern.terms([term.packed for term in terms])
        rights, belows = self._edges(right), self._edges(below)

        def factorise_arc(cut: int) -> None:
            arc, ends = self._arcs[cut], self._hub_values.shape[1]
            arc.factorise(self._pattern, values, rights[cut], belows[cut])
            self._hub_values[cut // LANES, :, :, cut % LANES] = arc.remainder[:ends, :ends]

        stale = [cut for cut, arc in enumerate(self._arcs) if changed is None or changed[arc.start : arc.stop].any()]
        in_parallel(factorise_arc, sorted(stale, key=lambda cut: self._arcs[cut].start - self._arcs[cut].stop))
        self._factorise_hub(corner.copy())

    def solve(self, f: Floats, g: Floats) -> tuple[Floats, Floats]:
        size, g = len(self._free), np.array(g, float)
        u, hub = lanes.zeros(len(f), tiles(size)), lanes.empty(len(self._cuts), tiles(size))
        unknowns, first = u.reshape(len(f), -1)[:, :size], hub[0].reshape(-1)[:size]
        unknowns[:] = f.reshape(len(f), -1).take(self._free, axis=1)
        for arc in self._arcs:
            arc.reduce(u, g)
        hub[:] = u[self._cuts]
        self._hub.reduce(hub, g)
        last = np.linalg.solve(self._last, np.concatenate([first, g]))
        first[:], q = last[:size], last[size:]
        self._hub.complete(hub, q)
        u[self._cuts] = hub
        for arc in self._arcs:
            arc.complete(u, q)
        motion = np.zeros(f.shape)
        motion.reshape(len(f), -1)[:, self._free] = unknowns
        return motion, q

    def _factorise_hub(self, corner: Floats) -> None:
        size, cuts, hub = len(self._free), len(self._cuts), self._hub
        span = tiles(size) * LANES
        right, below = np.zeros((2, cuts, self._border, size))
        for cut, arc in enumerate(self._arcs):
            rows, columns = (slice(2 * span, 2 * span + len(which)) for which in (arc.rows, arc.columns))
            for at, end in ((cut + 1) % cuts, slice(size)), (cut, slice(span, span + size)):
                right[at, arc.columns] += arc.remainder[end, columns].T
                below[at, arc.rows] += arc.remainder[rows, end]
            corner[arc.rows[:, None], arc.columns] += arc.remainder[rows, columns]
        whole, pattern = np.arange(self._border), self._hub_pattern
        hub.factorise(pattern, pattern.terms([self._hub_values]), Edge(whole, right), Edge(whole, below))

        closed = hub.remainder  # it ends where it starts
        closed[span : 2 * span] += closed[:span]
        closed[:, span : 2 * span] += closed[:, :span]
        kept = np.r_[span : span + size, 2 * span : 2 * span + self._border]
        self._last = closed[kept][:, kept]
        self._last[size:, size:] += corner
        if not np.linalg.slogdet(self._last).sign:
            raise np.linalg.LinAlgError("the hub is singular")

    def _entries(self, term: Blocks) -> tuple[Ints, Ints]:
        rows, columns = np.broadcast_arrays(self._numbers[term.rows][:, :, None], self._numbers[term.columns][:, None])
        return rows.ravel(), columns.ravel()

    def _edges(self, border: Border | Floats) -> list[Edge]:
        """Each arc's part."""
        which, sectors, nodes, values = border if isinstance(border, Border) else Border.of(border)
        arcs, touched = self._arc_of[sectors], np.zeros((len(self._arcs), self._border), bool)
        touched[arcs, which] = True
        own = np.cumsum(touched, axis=1) - 1
        shape = len(self._arc_of), own.max() + 1, len(self._numbers) // 2, 3
        places = 3 * ((sectors * shape[1] + own[arcs, which]) * shape[2] + nodes)[:, None] + np.arange(3)
        dense = np.bincount(places.ravel(), values.ravel(), math.prod(shape)).astype(float, copy=False)
        free = dense.reshape(*shape[:2], 3 * shape[2]).take(self._free, axis=2)
        return [
            Edge(np.flatnonzero(row), free[arc.start : arc.stop]) for arc, row in zip(self._arcs, touched, strict=True)
        ]
