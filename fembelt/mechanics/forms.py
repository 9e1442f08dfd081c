"""The statement of the physics: the solid's integrals as scikit-fem forms, over every brick's own geometry.

Inside, fields at Gauss points are (..., brick, point), as scikit-fem has them.
"""

import numpy as np
from skfem import BilinearForm, LinearForm
from skfem.helpers import dot, grad, mul

from fembelt.kernels import lanes
from fembelt.kernels.lanes import LANES
from fembelt.mechanics.assembly import Cells
from fembelt.mechanics.discretisation import Discretisation, belt_axes
from fembelt.support.arrays import Floats

internal_force = LinearForm(lambda v, w: dot(w.P, grad(v)))
internal_stiffness = BilinearForm(lambda u, v, w: dot(grad(v), mul(w.A, grad(u))))


class Forms:
    def __init__(self, discretisation: Discretisation, cells: Cells, sectors: int) -> None:
        in_lanes = lanes.pack(np.arange(sectors, dtype=float)).astype(int)
        numbers = cells.numbers[:, None] + len(discretisation.cell_nodes) * in_lanes[:, None]  # (pack, cell, lane)
        self._basis = discretisation.basis(discretisation.mesh(sectors), numbers.ravel())
        self._axes, self._places = belt_axes(self._basis), cells.places
        self._pressures = np.tile(cells.pressures.repeat(LANES, axis=0), (len(numbers), 1, 1)).swapaxes(0, 1)
        self._nodes, self._points = discretisation.cell_nodes.shape[1], len(self._basis.W)

    def gradient(self, field: Floats) -> Floats:
        x = np.moveaxis(field[:, self._places], -1, 2).reshape(-1, self._places.shape[1], 3)
        x[:, : self._nodes] -= x[:, :1].copy()
        gradients = np.array([grad(function[0]) for function in self._basis.basis])
        F = np.einsum("eai,ameq,mJeq->qiJe", x, gradients, self._axes, optimize=True)
        return lanes.pack(F).reshape(-1, 3, 3, LANES)

    def add_forces(self, P: Floats, field: Floats) -> None:
        f = lanes.pack(self._forces(self._at_points(P))).reshape(len(field), *self._places.shape, 3, LANES)
        for cell, places in enumerate(self._places):
            field[:, places] += f[:, cell]

    def stiffness(self, F: Floats, A: Floats, K: Floats) -> None:
        A = np.einsum("ikJLeq,mJeq,nLeq->ikmneq", self._at_points(A), self._axes, self._axes, optimize=True, order="C")
        matrices = np.empty((*K.shape[1:-1], self._basis.nelems))
        for i, k in np.ndindex(3, 3):
            matrices[:, :, i, k] = internal_stiffness.elemental(self._basis, A=A[i, k]).tolocal().T
        rows = self._at_points(F)
        cofactor = np.cross(rows[[1, 2, 0]], rows[[2, 0, 1]], axis=1)
        for psi in self._pressures:
            g = self._forces(psi * cofactor)
            matrices += np.einsum("aie,bke->abike", g, g)
        K[:] = lanes.pack(matrices)

    def _forces(self, P: Floats) -> Floats:
        """(function, component, brick)."""
        rows = np.einsum("iJeq,mJeq->imeq", P, self._axes)
        return np.stack([internal_force.elemental(self._basis, P=row).tolocal().T for row in rows], axis=1)

    def _at_points(self, packed: Floats) -> Floats:
        return np.moveaxis(lanes.unpack(packed.reshape(-1, self._points, *packed.shape[1:])), 0, -1)
