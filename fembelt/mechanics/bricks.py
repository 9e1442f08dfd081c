"""Compiled work on a strip of bricks. Lanes hold consecutive sectors, and brick e is cell e % cells of pack e // cells.

`fields` says what a field is. A brick's first functions belong to nodes, and any others to incompatible modes, which
are condensed out brick by brick.
"""

from typing import Annotated, NamedTuple

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import (
    LANES,
    Floats2,
    Floats3,
    Ints2,
    Ints3,
    Moduli1,
    Storage,
    Tensors1,
    Tensors2,
    Tensors3,
    Vectors2,
)
from fembelt.mechanics.tensors import (
    cofactor,
    identity,
    inverse,
    minus_product,
    plus_outer,
    plus_product,
    transposed,
    zero_tensor,
    zero_vector,
)
from fembelt.support.arrays import Floats

Gradients = Annotated[Floats, Storage(3, (3,))]


class BrickTable(NamedTuple):
    """In the belt's axes all sectors are alike, so one sector's tables serve them all."""

    gradients: Gradients  # (cell, function, Gauss point)
    weighted: Gradients  # the same, times each point's volume
    pressures: Floats3  # (cell, 4, Gauss point): functions that are orthonormal over the brick, times sqrt(bulk)


class Condensed(NamedTuple):
    """The block LU factors that eliminate each brick's modes, last first. Both are (brick, mode, function)."""

    lower: Tensors3  # K[a, m], and at m itself the inverted pivot
    upper: Tensors3  # that inverse times K[m, b]


@kernel
def gradients(table: BrickTable, places: Ints2, nodes: int, field: Vectors2, F: Tensors1) -> None:
    """F[i, J] = dx_i/dX_J at (brick, Gauss point). `places` are those of (cell, function) in a field."""
    cells, functions, points = table.gradients.shape
    for e in range(len(field) * cells):
        pack, cell = e // cells, e % cells
        for q in range(points):
            total = zero_tensor()
            for a in range(1, functions):
                x = field[pack, places[cell, a]]
                if a < nodes:
                    x -= field[pack, places[cell, 0]]  # keeps round-off at the scale of the brick, not of the belt
                total = plus_outer(total, x, table.gradients[cell, a, q])
            F[e * points + q] = total


@kernel
def add_forces(table: BrickTable, places: Ints2, P: Tensors1, field: Vectors2) -> None:
    """f[a, i] += integral of P_iJ dv_a/dX_J."""
    cells, functions, points = table.gradients.shape
    for e in range(len(field) * cells):
        pack, cell = e // cells, e % cells
        for a in range(functions):
            total = zero_vector()
            for q in range(points):
                total += P[e * points + q] @ table.weighted[cell, a, q]
            field[pack, places[cell, a]] += total


@kernel
def stiffness(
    table: BrickTable,
    symmetric: bool,
    F: Tensors1,
    A: Moduli1,
    half: Annotated[Floats, Storage(1, (3, 3, 3), LANES)],
    g: Vectors2,
    K: Tensors3,
) -> None:
    """K[e, a, b] = integral of dv_a/dX_J A[i, k, J, L] du_b/dX_L, plus the projected bulk stiffness g[a] (x) g[b].

    `half`, (Gauss point,), and `g`, (function, pressure function), are scratch.
    """
    cells, functions, points = table.gradients.shape
    pressures = table.pressures.shape[1]
    for e in range(len(K)):
        cell = e % cells
        for a in range(functions):
            for m in range(pressures):
                g[a, m] = zero_vector()
        for q in range(points if pressures else 0):
            H = cofactor(F[e * points + q])
            for a in range(functions):
                dJ = H @ table.weighted[cell, a, q]
                for m in range(pressures):
                    g[a, m] = plus_outer(g[a, m], dJ, table.pressures[cell, m, q])
        for b in range(functions):
            for q in range(points):
                half[q] = A[e * points + q] @ table.gradients[cell, b, q]
            for a in range(b + 1 if symmetric else functions):
                total = zero_tensor()
                for q in range(points):
                    total = plus_product(total, half[q], table.weighted[cell, a, q])
                for m in range(pressures):
                    total = plus_outer(total, g[a, m], g[b, m])
                K[e, a, b] = total
                if symmetric and a < b:
                    K[e, b, a] = transposed(total)


@kernel
def condense_and_add(
    K: Tensors3, symmetric: bool, springs: Floats2, slots: Ints3, condensed: Condensed, blocks: Tensors2
) -> None:
    """Add K_uu - K_um K_mm^-1 K_mu to blocks[pack, slots[cell, a, b]]. `springs`, (cell, mode), stiffen the modes."""
    cells, nodes, functions = len(slots), slots.shape[1], K.shape[1]
    lower, upper = condensed
    for e in range(len(K)):
        pack, cell = e // cells, e % cells
        for a in range(functions - 1, -1, -1):
            for b in range(functions - 1, -1, -1):
                nodal = max(a, b) < nodes
                if nodal and symmetric and b < a:
                    break
                total = K[e, a, b]
                for m in range(max(max(a, b) + 1 - nodes, 0), functions - nodes):
                    total = minus_product(total, lower[e, m, a], upper[e, m, b])
                if nodal:
                    blocks[pack, slots[cell, a, b]] += total
                    if symmetric and a < b:
                        blocks[pack, slots[cell, b, a]] += transposed(total)
                elif a < b:
                    lower[e, b - nodes, a] = total
                elif a == b:
                    lower[e, a - nodes, a] = inverse(total + springs[cell, a - nodes] * identity())
                else:
                    upper[e, a - nodes, b] = lower[e, a - nodes, a] @ total


@kernel
def reduce(condensed: Condensed, places: Ints2, first: int, field: Vectors2) -> None:
    """Pass the modes' forces to the functions from `first`. Each mode is left with its motion if those are held."""
    (cells, functions), modes, lower = places.shape, condensed.lower.shape[1], condensed.lower
    for e in range(len(lower)):
        pack, cell = e // cells, e % cells
        for m in range(modes - 1, -1, -1):
            own = functions - modes + m
            relaxed = field[pack, places[cell, own]] = lower[e, m, own] @ field[pack, places[cell, own]]
            for a in range(first, own):
                field[pack, places[cell, a]] -= lower[e, m, a] @ relaxed


@kernel
def complete(condensed: Condensed, places: Ints2, field: Vectors2) -> None:
    """After `reduce`, and with the nodes' motion in the field: the modes' whole motion."""
    (cells, functions), modes, upper = places.shape, condensed.upper.shape[1], condensed.upper
    for e in range(len(upper)):
        pack, cell = e // cells, e % cells
        for m in range(modes):
            own = functions - modes + m
            for b in range(own):
                field[pack, places[cell, own]] -= upper[e, m, b] @ field[pack, places[cell, b]]
