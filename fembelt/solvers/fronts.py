"""Compiled Gaussian elimination along an arc of sectors, in square tiles that fit the processor's registers.

The *front* is a dense matrix over four slots of unknowns: the sector in hand, the next one, the arc's first one, and
the border. Each slot is a whole number of tiles. A tile is stored by columns, and a column is one vector of lanes.
No rows are exchanged: a sector that is clamped to its neighbours needs none.
"""

from typing import Annotated, NamedTuple

import numpy as np

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import (
    LANES,
    Floats1,
    Floats3,
    Ints1,
    Ints2,
    Storage,
    Scalars1,
    Scalars2,
    formula,
    in_lane,
    with_lane,
)
from fembelt.support.arrays import Floats

Tiles2 = Annotated[Floats, Storage(2, (LANES,), True)]


class Front(NamedTuple):
    """Three views of one matrix. In a product, the left tile is taken by columns, and the right one entry by entry."""

    tiles: Tiles2
    entries: Annotated[Floats, Storage(2, (LANES, LANES))]
    flat: Floats1
    rows: Ints1  # an entry's place in `flat` is the sum of these for its row and column
    columns: Ints1


class Column(NamedTuple):
    """Two views of one vector over the front's slots."""

    tiles: Scalars1
    entries: Annotated[Floats, Storage(1, (LANES,))]


class Term(NamedTuple):
    values: Floats3  # (pack of sectors, entry, lane); one pack stands for all if they are alike
    sources: Ints1  # the entries that are used
    places: Ints2  # in the flat front: for a sector inside an arc, and for its first


class Edge(NamedTuple):
    """The rows, or the columns, of the border that an arc touches."""

    values: Floats3  # (sector of the arc, one of them, unknown)
    used: int


class Factors(NamedTuple):
    """The tiles of L, with the inverted pivots, and those of U, each in the order in which substitution reads them."""

    lower: Tiles2  # (sector inside the arc, tile)
    upper: Tiles2
    reach: Ints1  # for each row or column of tiles, the first tile of the sector in hand that it is coupled to
    slot: int  # tiles a sector


@formula
def zero_column() -> float:
    return 0.0


@formula
def zero_tile() -> Floats:
    return np.zeros(LANES)


@formula
def less_product(total: Floats, left: Floats, right: Floats) -> Floats:
    for k in range(LANES):
        total = total - right[:, k] * left[k]
    return total


@formula
def inverted(tile: Floats) -> Floats:
    """By Gauss-Jordan elimination on its columns."""
    for p in range(LANES):
        pivot = with_lane(tile[p], p, 1.0) * (1 / in_lane(tile[p], p))
        tile = np.array([with_lane(column, p, 0.0) - in_lane(column, p) * pivot for column in tile])
        tile[p] = pivot
    return tile


@kernel
def eliminate(
    start: int, terms: tuple[Term, Term, Term], right: Edge, below: Edge, front: Front, factors: Factors
) -> None:
    """Leave in an empty front what the arc adds to its end (in the first slot), its start and the border."""
    flat, rows, columns = front.flat, front.rows, front.columns
    size, span = right.values.shape[2], factors.slot * LANES
    for step in range(len(right.values)):
        sector, is_first = start + step, 0 if step else 1
        for number in range(3):
            values, sources, places = terms[0] if number == 0 else terms[1] if number == 1 else terms[2]
            pack = sector // LANES if len(values) > 1 else 0
            for entry in range(len(sources)):
                flat[places[is_first, entry]] += values[pack, sources[entry], sector % LANES]
        for j in range(size):
            own = 2 * span * is_first + j
            for q in range(right.used):
                flat[rows[own] + columns[3 * span + q]] += right.values[step, q, j]
            for q in range(below.used):
                flat[rows[3 * span + q] + columns[own]] += below.values[step, q, j]
        if step:
            for spare in range(size, span):
                flat[rows[spare] + columns[spare]] = 1.0
            _factorise_sector(front.tiles, front.entries, factors, step - 1)
            _advance(front.tiles, factors.slot, len(factors.reach))


def _factorise_sector(tiles: Floats, entries: Floats, factors: Factors, step: int) -> None:
    """Crout's order: each tile takes all its updates at once, while it is in registers."""
    lower, upper, reach, slot = factors
    lowers, uppers = 0, upper.shape[1]
    for i in range(len(reach)):
        for j in range(len(reach)):
            first, last = max(reach[i], reach[j]), min(min(i, j), slot)
            if first > last:
                continue
            total = tiles[i, j]
            for k in range(first, last):
                total = less_product(total, tiles[i, k], entries[k, j])
            tiles[i, j] = total
            if i < slot and j > i:
                uppers -= 1
                tiles[i, j] = upper[len(upper) - 1 - step, uppers] = entries[i, j] @ tiles[i, i]
            elif j < slot:
                tiles[i, j] = lower[step, lowers] = inverted(total) if i == j else total
                lowers += 1


def _advance(tiles: Floats, slot: int, size: int) -> None:
    """Move the second slot into the first, and empty it."""
    for i in range(slot, size):
        for j in range(slot, size if i < 2 * slot else 2 * slot):
            to_i, to_j = i - slot if i < 2 * slot else i, j - slot if j < 2 * slot else j
            tiles[to_i, to_j] = tiles[i, j]
            tiles[i, j] = zero_tile()
    for i in range(slot):
        for j in range(slot, 2 * slot):
            tiles[i, j] = tiles[j, i] = zero_tile()


@kernel
def forwards(factors: Factors, u: Scalars2, work: Column) -> None:
    """Reduce the right-hand sides inside an arc, (sector, tile). `work` comes empty, and gains what is passed on."""
    reach, slot, w = factors.reach, factors.slot, work.tiles
    for step in range(len(u)):
        tile = 0
        for i in range(len(reach)):
            total = w[i]
            for k in range(reach[i], min(i, slot)):
                total -= work.entries[k] @ factors.lower[step, tile]
                tile += 1
            w[i] = total
            if i < slot:
                w[i] += u[step, i]
                w[i] = u[step, i] = work.entries[i] @ factors.lower[step, tile]
                tile += 1
        for i in range(slot):
            w[i], w[slot + i] = w[slot + i], zero_column()


@kernel
def backwards(factors: Factors, u: Scalars2, work: Column) -> None:
    """Turn the reduced right-hand sides into the solution. `work` has that at the arc's end, start and border."""
    reach, slot, w = factors.reach, factors.slot, work.tiles
    for step in range(len(u) - 1, -1, -1):
        tile = 0
        for i in range(slot):
            w[slot + i] = w[i]
        for i in range(slot - 1, -1, -1):
            total = u[step, i]
            for j in range(len(reach) - 1, i, -1):
                if reach[j] <= i:
                    total -= work.entries[j] @ factors.upper[len(u) - 1 - step, tile]
                    tile += 1
            w[i] = u[step, i] = total
