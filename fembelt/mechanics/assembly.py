"""The three integrals of a solid over a strip of bricks, by kernels on scikit-fem's tables for one sector.

`forms` has the same integrals as scikit-fem forms. Arrays are packed as `bricks` describes.
"""

from typing import NamedTuple, Protocol

import numpy as np

from fembelt.kernels import lanes
from fembelt.mechanics import bricks
from fembelt.mechanics.discretisation import Discretisation, belt_axes
from fembelt.support.arrays import Floats, Ints


class Cells(NamedTuple):
    """Some cells of the section."""

    numbers: Ints
    places: Ints  # (cell, function), in a field
    pressures: Floats  # (cell, 4 or 0, Gauss point): see `bricks.BrickTable`
    symmetric: bool  # their tangent


class Integrals(Protocol):
    def gradient(self, field: Floats) -> Floats:
        """F[i, J] = dx_i/dX_J, with J in the belt's axes."""

    def add_forces(self, P: Floats, field: Floats) -> None:
        """f[a, i] += integral of P_iJ dv_a/dX_J."""

    def stiffness(self, F: Floats, A: Floats, K: Floats) -> None:
        """K[brick, a, b, i, k] = integral of dv_a/dX_J A[i, k, J, L] du_b/dX_L, with the bulk stiffness added."""


class Tables:
    def __init__(self, discretisation: Discretisation, cells: Cells, sectors: int) -> None:
        basis, self._cells, self._nodes = discretisation.sector_basis, cells, discretisation.cell_nodes.shape[1]
        in_space = np.array([function[0].grad for function in basis.basis])
        G = np.einsum("amcq,mJcq->caqJ", in_space, belt_axes(basis))[cells.numbers]
        self._table = bricks.BrickTable(G.copy(), (G * basis.dx[cells.numbers, None, :, None]).copy(), cells.pressures)

    def gradient(self, field: Floats) -> Floats:
        cells, _, points, _ = self._table.gradients.shape
        F = lanes.empty(len(field) * cells * points, 3, 3)
        bricks.gradients(self._table, self._cells.places, self._nodes, field, F)
        return F

    def add_forces(self, P: Floats, field: Floats) -> None:
        bricks.add_forces(self._table, self._cells.places, P, field)

    def stiffness(self, F: Floats, A: Floats, K: Floats) -> None:
        _, functions, points, _ = self._table.gradients.shape
        scratch = lanes.empty(points, 3, 3, 3), lanes.empty(functions, 4, 3)
        bricks.stiffness(self._table, self._cells.symmetric, F, A, *scratch, K)
