"""A direct solver for a ring of sectors, bordered by a few unknowns that touch them all.

The matrix is cyclic block tridiagonal. Sectors 1, 2, ... are eliminated in turn from a small dense front that holds
the sector, the next one, and the hub: sector 0 with the border. The hub is solved last, with pivoting, so the ring
itself may be singular. Time and memory are linear in the number of sectors.
"""

from collections.abc import Sequence

import numpy as np

from fembelt.arrays import Bools, Floats, Ints
from fembelt.jit import kernel
from fembelt.mechanics.blocks import SectorBlocks


class RingSolver:
    """Solves [[K, right], [below, corner]] [u, q] = [f, g]. It owns its storage, and is refilled by `factorise`."""

    def __init__(self, sectors: int, free: Bools, border: int) -> None:
        """`free`, (node, 3), marks the unknowns of a sector; the others are held at zero."""
        self._free = np.flatnonzero(free)
        size = len(self._free)
        numbers = np.full(free.size, -1)
        numbers[self._free] = np.arange(size)
        self._numbers = np.concatenate([numbers, np.where(numbers < 0, -1, numbers + size)]).reshape(-1, 3)
        width = 2 * size + border
        self._inverses = np.empty((sectors, size, size))
        self._uppers = np.empty((sectors, size, width))
        self._lowers = np.empty((sectors, width, size))

    def factorise(self, terms: Sequence[SectorBlocks], right: Floats, below: Floats, corner: Floats) -> None:
        """`right` and `below` are (border, sector, node, 3). Raises LinAlgError if the matrix is singular."""
        rows = tuple(self._numbers[term.rows] for term in terms)
        columns = tuple(self._numbers[term.columns] for term in terms)
        values = tuple(term.values for term in terms)
        factors = self._inverses, self._uppers, self._lowers
        hub = _eliminate(rows, columns, values, self._packed(right), self._packed(below), *factors)
        hub[-len(corner) :, -len(corner) :] += corner
        self._hub_inverse = np.linalg.inv(hub)

    def solve(self, f: Floats, g: Floats) -> tuple[Floats, Floats]:
        packed = self._packed(f)
        hub = np.concatenate([packed[0], g])
        _substitute(self._inverses, self._uppers, self._lowers, self._hub_inverse, packed, hub)
        u = np.zeros(f.shape)
        u.reshape(len(f), -1)[:, self._free] = packed
        return u, hub[-len(g) :]

    def _packed(self, nodal: Floats) -> Floats:
        return np.take(nodal.reshape(*nodal.shape[:-2], -1), self._free, axis=-1)


@kernel
def _add_sector(front: Floats, places: Ints, rows: Ints, columns: Ints, values: Floats, sector: int) -> None:
    for pair in range(len(values)):
        for i in range(3):
            for k in range(3):
                if rows[pair, i] >= 0 and columns[pair, k] >= 0:
                    front[places[rows[pair, i]], places[columns[pair, k]]] += values[pair, i, k, sector]


@kernel
def _add(target: Floats, row: int, column: int, sign: float, source: Floats) -> None:
    """target[row:, column:] += sign * source."""
    for i in range(source.shape[0]):
        line, addend = target[row + i, column:], source[i]
        for j in range(len(addend)):
            line[j] += sign * addend[j]


@kernel
def _take(source: Floats, row: int, column: int, target: Floats) -> None:
    """Move source[row:, column:] into target, leaving zeros."""
    for i in range(target.shape[0]):
        line, copy = source[row + i, column:], target[i]
        for j in range(len(copy)):
            copy[j], line[j] = line[j], 0.0


@kernel
def _invert(M: Floats) -> None:
    """Gauss-Jordan in place. A sector clamped to its neighbours is definite, so it needs no pivots."""
    size = len(M)
    pivot_row = np.empty(size)
    for p in range(size):
        scale, M[p, p] = 1 / M[p, p], 1.0
        for j in range(size):
            pivot_row[j] = scale * M[p, j]
        for i in range(size):
            factor, M[i, p] = M[i, p], 0.0
            for j in range(size):
                M[i, j] -= factor * pivot_row[j]
        for j in range(size):
            M[p, j] = pivot_row[j]


@kernel
def _eliminate(
    rows: tuple[Ints, ...],
    columns: tuple[Ints, ...],
    values: tuple[Floats, ...],
    right: Floats,
    below: Floats,
    inverses: Floats,
    uppers: Floats,
    lowers: Floats,
) -> Floats:
    """Fill D^-1, D^-1 U and L for each sector, and return what is left of the hub."""
    sectors, n, width = uppers.shape
    front, places = np.zeros((n + width, n + width)), np.empty(2 * n, np.int64)
    upper, update = np.empty((n, width)), np.empty((width, width))
    for sector in range(sectors):
        # This sector and the next take turns in the front's first two slots; sector 0 stays in the third.
        here = 2 * n if sector == 0 else 0
        for j in range(n):
            places[j], places[n + j] = here + j, (2 * n if sector == sectors - 1 else n) + j
            for q in range(len(right)):
                front[here + j, 3 * n + q] += right[q, sector, j]
                front[3 * n + q, here + j] += below[q, sector, j]
        for term in range(len(values)):
            _add_sector(front, places, rows[term], columns[term], values[term], sector)
        if sector > 0:
            _take(front, 0, 0, inverses[sector])
            _take(front, 0, n, upper)
            _take(front, n, 0, lowers[sector])
            _invert(inverses[sector])
            np.dot(inverses[sector], upper, uppers[sector])
            np.dot(lowers[sector], uppers[sector], update)
            _add(front, n, n, -1.0, update)
        _advance(front, n)
    hub = np.empty((width - n, width - n))
    _take(front, 2 * n, 2 * n, hub)
    return hub


@kernel
def _advance(front: Floats, n: int) -> None:
    """Move the second slot's rows and columns into the first, which is empty."""
    for i in range(n):
        for j in range(len(front)):
            front[i, j], front[n + i, j] = front[n + i, j], 0.0
    for i in range(len(front)):
        first, second = front[i], front[i, n:]
        for j in range(n):
            first[j], second[j] = second[j], 0.0


@kernel
def _substitute(
    inverses: Floats, uppers: Floats, lowers: Floats, hub_inverse: Floats, u: Floats, hub: Floats
) -> None:
    """Turn the right-hand sides `u`, (sector, unknown), and `hub` into the solution."""
    sectors, n, width = uppers.shape
    local, outer = np.empty(n), np.zeros(width)
    for sector in range(1, sectors):
        for j in range(n):
            local[j] = u[sector, j] - outer[j]
        np.dot(inverses[sector], local, u[sector])
        np.dot(lowers[sector], u[sector], outer)
        for j in range(width - n):
            hub[j] -= outer[n + j]
    np.dot(hub_inverse, hub, outer[n:])
    for j in range(width - n):
        hub[j] = outer[n + j]
    for j in range(n):
        u[0, j] = hub[j]
    for sector in range(sectors - 1, 0, -1):
        np.dot(uppers[sector], outer, local)
        for j in range(n):
            u[sector, j] -= local[j]
            outer[j] = u[sector, j]
