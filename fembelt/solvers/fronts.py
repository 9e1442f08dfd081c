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
    formula,
    in_lane,
    with_lane,
)
from fembelt.support.arrays import Floats

TILE = 8
PARTS = (
    1 if LANES == TILE else 2
)  # of a tile, by columns: a whole one and its factors would not fit the 16 registers of AVX2

Columns1 = Annotated[Floats, Storage(1, (), TILE)]
Columns2 = Annotated[Floats, Storage(2, (), TILE)]
Tiles2 = Annotated[Floats, Storage(2, (TILE,), TILE)]


class Front(NamedTuple):
    """Four views of one matrix. In a product, the left tile is taken by columns, and the right one entry by entry."""

    tiles: Tiles2
    parts: Annotated[Floats, Storage(3, (TILE // PARTS,), TILE)]
    part_entries: Annotated[Floats, Storage(3, (TILE // PARTS, TILE))]
    flat: Floats1
    rows: Ints1  # an entry's place in `flat` is the sum of these for its row and column
    columns: Ints1


class Column(NamedTuple):
    """Two views of one vector over the front's slots."""

    tiles: Columns1
    entries: Annotated[Floats, Storage(1, (TILE,))]


class Entries(NamedTuple):
    values: Floats3  # (pack of sectors, entry, sector in the pack)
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
def cleared(element: Floats) -> Floats:
    return 0 * element


@formula
def less_product(total: Floats, left: Floats, right: Floats) -> Floats:
    for k in range(TILE):
        total = total - left[k] * right[:, k]
    return total


@formula
def inverted(tile: Floats) -> Floats:
    """By Gauss-Jordan elimination on its columns."""
    for p in range(TILE):
        pivot = with_lane(tile[p], p, 1.0) * (1 / in_lane(tile[p], p))
        tile = np.array([with_lane(column, p, 0.0) - in_lane(column, p) * pivot for column in tile])
        tile[p] = pivot
    return tile


@kernel
def add_border(
    controls: Ints2, sectors: Ints1, nodes: Ints1, values: Floats3, slots: Ints2, numbers: Ints2, dense: Floats3
) -> None:
    """Add a `Border` to dense[sector, slots[sector, control], numbers[node, axis]]. A held unknown's number is -1."""
    for entry in range(len(sectors)):
        sector = sectors[entry]
        for k in range(controls.shape[1]):
            for i in range(3):
                if numbers[nodes[entry], i] >= 0:
                    dense[sector, slots[sector, controls[entry, k]], numbers[nodes[entry], i]] += values[entry, k, i]


@kernel
def eliminate(
    start: int,
    terms: tuple[Entries, Entries, Entries, Entries],
    right: Edge,
    below: Edge,
    front: Front,
    factors: Factors,
) -> None:
    """Leave in an empty front what the arc adds to its end (in the first slot), its start and the border."""
    flat, rows, columns = front.flat, front.rows, front.columns
    size, span = right.values.shape[2], factors.slot * TILE
    for step in range(len(right.values)):
        sector, is_first = start + step, 0 if step else 1
        for number in range(4):
            values, sources, places = (
                terms[0] if number == 0 else terms[1] if number == 1 else terms[2] if number == 2 else terms[3]
            )
            pack, lane = sector // values.shape[2], sector % values.shape[2]
            for entry in range(len(sources)):
                flat[places[is_first, entry]] += values[pack, sources[entry], lane]
        for j in range(size):
            own = 2 * span * is_first + j
            for q in range(right.used):
                flat[rows[own] + columns[3 * span + q]] += right.values[step, q, j]
            for q in range(below.used):
                flat[rows[3 * span + q] + columns[own]] += below.values[step, q, j]
        if step:
            for spare in range(size, span):
                flat[rows[spare] + columns[spare]] = 1.0
            _factorise_sector(front, factors, step - 1)
            _advance(front.tiles, factors.slot, len(factors.reach))


def _factorise_sector(front: Front, factors: Factors, step: int) -> None:
    """Crout's order: each tile takes all its updates at once, while it is in registers."""
    lower, upper, reach, slot = factors
    tiles, lowers, uppers = front.tiles, 0, upper.shape[1]
    for i in range(len(reach)):
        for j in range(len(reach)):
            first, last = max(reach[i], reach[j]), min(min(i, j), slot)
            if first > last:
                continue
            for part in range(PARTS if first < last else 0):
                strip = front.parts[i, j, part]
                for k in range(first, last):
                    strip = less_product(strip, tiles[i, k], front.part_entries[k, j, part])
                front.parts[i, j, part] = strip
            if i < slot and j > i:
                uppers -= 1
                for part in range(PARTS):
                    front.parts[i, j, part] = front.part_entries[i, j, part] @ tiles[i, i]
                upper[len(upper) - 1 - step, uppers] = tiles[i, j]
            elif j < slot:
                if i == j:
                    tiles[i, i] = inverted(tiles[i, i])
                lower[step, lowers] = tiles[i, j]
                lowers += 1


def _advance(tiles: Floats, slot: int, size: int) -> None:
    """Move the second slot into the first, and empty it."""
    for i in range(slot, size):
        for j in range(slot, size if i < 2 * slot else 2 * slot):
            to_i, to_j = i - slot if i < 2 * slot else i, j - slot if j < 2 * slot else j
            tiles[to_i, to_j] = tiles[i, j]
            tiles[i, j] = cleared(tiles[i, j])
    for i in range(slot):
        for j in range(slot, 2 * slot):
            tiles[i, j] = tiles[j, i] = cleared(tiles[i, j])


@kernel
def forwards(factors: Factors, u: Columns2, work: Column) -> None:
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
            w[i], w[slot + i] = w[slot + i], cleared(w[i])


@kernel
def backwards(factors: Factors, u: Columns2, work: Column) -> None:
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
