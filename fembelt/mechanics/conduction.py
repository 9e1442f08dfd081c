"""Steady conduction of heat in a slice of the belt, which stands for all of it, and in pulleys of one temperature each.

A lap is short beside the time that heat takes to cross the belt, so a point of the surface sees its mean over the lap:

    -div(k grad T) = q in the slice;    -k dT/dn = (1 - sum s_i) h T + sum s_i c (T - T_i) - w on its surface.

T counts from the air's temperature. s_i is the share of the lap for which the point lies on pulley i, c the conductance
of that contact, and w the belt's share of the heat of sliding. A pulley sheds what it receives to the air.
Units are mm, W and K.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, ElementQuad2, MeshQuad
from skfem.helpers import dot, grad

from fembelt.geometry import Face
from fembelt.meshing.pitch import ToothedRing
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Floats, Ints

_INTO_THE_BELT = 0.5  # of the heat of sliding: it arises in the middle of the contact's resistance
_ALONG_AN_EDGE = (
    np.array([[4, -1, 2], [-1, 4, 2], [2, 2, 16]]) / 30
)  # the integral of u v: its two ends, and its middle


@BilinearForm
def _conduction(u: Any, v: Any, _: Any) -> Any:
    return dot(grad(u), grad(v))


@BilinearForm
def _product(u: Any, v: Any, _: Any) -> Any:
    return u * v


class Seat(NamedTuple):
    """A pulley, as the heat sees it."""

    face: Face
    share: float  # of the lap
    sliding: float  # W
    to_air: float  # W/K


class Rises(NamedTuple):
    """Above the air."""

    nodes: Floats  # of a sector
    mean: float
    peak: float
    pulleys: Floats
    to_air: float  # W


@dataclass(frozen=True, eq=False)
class Slice:
    """The section; or of a toothed belt, whose section varies, the side view of a pitch."""

    ring: RingMesh
    belts: int
    length: float

    def rises(
        self,
        sources: Floats,
        seats: Sequence[Seat],
        conductivity: float,
        contact: float,
        cooling: float,
        scales: Sequence[float] = (1.0,),
    ) -> list[Rises]:
        """`sources`, (cells,), are in W. There is a result for each of the `scales` of all cooling by the air."""
        (cells, _, volumes), (edges, _, areas) = self._cells, self._edges
        count, touching = int(cells.max()) + 1, np.array([self._is_on(seat.face) for seat in seats])
        shares = touching * np.array([seat.share for seat in seats])[:, None]
        pulleys, size = count + np.arange(len(seats)), count + len(seats)

        def spread(weights: Floats, dofs: Ints, integrals: Floats) -> Floats:
            return np.bincount(dofs.ravel(), (weights[:, None] * integrals).ravel(), size).astype(float)

        # A toothed belt's two sides are no edges of its slice.
        sides = 2 / self.ring.width if isinstance(self.ring, ToothedRing) else 0.0
        edge_sums, cell_sums = areas.sum(axis=2), volumes.sum(axis=2)
        to_air = _matrix(size, (cells, cooling * sides * volumes), (edges, _by(cooling * (1 - shares.sum(0)), areas)))
        to_air += coo_array(([seat.to_air for seat in seats], (pulleys, pulleys)), (size, size))
        within = _matrix(size, (cells, conductivity * self._cells[1]), (edges, _by(contact * shares.sum(0), areas)))
        heat = spread(sources / cell_sums.sum(axis=1), cells, cell_sums)
        links = np.zeros((len(seats), size))
        for link, own, seat, share, on in zip(links, pulleys, seats, shares, touching, strict=True):
            link[:] = -spread(contact * share, edges, edge_sums)
            link[own] = -link.sum() / 2  # it is added twice, with the transpose
            heat += spread(_INTO_THE_BELT * seat.sliding * on / edge_sums[on].sum(), edges, edge_sums)
            heat[own] += (1 - _INTO_THE_BELT) * seat.sliding
        rows, columns = np.nonzero(links)
        ends = np.r_[pulleys[rows], columns], np.r_[columns, pulleys[rows]]
        within += coo_array((np.tile(links[rows, columns], 2), ends), (size, size))

        def solved(scale: float) -> Rises:
            rise = spsolve(within + scale * to_air, heat)
            mean = np.vdot(cell_sums, rise[cells]) / cell_sums.sum()
            shed = scale * (to_air @ rise).sum()
            return Rises(self._at_the_nodes(rise[cells]), float(mean), float(rise[:count].max()), rise[count:], shed)

        return [solved(scale) for scale in scales]

    @cached_property
    def _grids(self) -> tuple[Floats, Ints]:
        """The points, and each cell's as a grid. A pitch's far face has its own, which are tied to the near face's."""
        if not isinstance(ring := self.ring, ToothedRing):
            return ring.section_points, ring.section_cells
        far = ring.side_view[: ring.quads.max() + 1 - len(ring.side_view)] + np.array([0, 1])
        return np.r_[ring.side_view, far] * [1, 2 * np.pi * ring.pitch_radius / ring.along], ring.quads

    @cached_property
    def _corners(self) -> tuple[Ints, Ints]:
        """Which of the points are vertices, and the cells' (4, cells) among those."""
        grids = self._grids[1]
        vertices, cells = np.unique(grids[:, [0, -1, -1, 0], [0, 0, -1, -1]].T, return_inverse=True)
        return vertices, np.ascontiguousarray(cells.reshape(4, -1))

    @cached_property
    def _basis(self) -> Basis:
        """Biquadratic, which has the parabola across a slab exactly, on however few cells."""
        vertices, cells = self._corners
        return Basis(MeshQuad(self._grids[0][vertices].T.copy(), cells), ElementQuad2(), intorder=4)

    @cached_property
    def _numbers(self) -> Ints:
        """Of the basis's functions."""
        places = self._basis.doflocs.T.copy()
        if not isinstance(self.ring, ToothedRing):
            return np.arange(len(places))
        twins, pitch = np.arange(len(places)), places[:, 1].max()
        near, far = (np.flatnonzero(np.abs(places[:, 1] - end) < 1e-9 * pitch) for end in (0, pitch))
        twins[far[np.argsort(places[far, 0])]] = near[np.argsort(places[near, 0])]
        return np.unique(twins, return_inverse=True)[1]

    @property
    def _depth(self) -> float:
        """What a unit of the slice's area stands for, in all the belts."""
        ring = self.ring
        return self.belts * (ring.width * ring.along if isinstance(ring, ToothedRing) else ring.repeats * self.length)

    @cached_property
    def _cells(self) -> tuple[Ints, Floats, Floats]:
        """(cells, 9): unknowns; (cells, 9, 9): the integrals of the products of their gradients, and of themselves."""
        basis = self._basis
        gradients, products = (self._depth * form.elemental(basis).tolocal() for form in (_conduction, _product))
        return self._numbers[basis.element_dofs.T], gradients, products

    @cached_property
    def _edges(self) -> tuple[Ints, Ints, Floats]:
        """Of the belt's surface: their unknowns, their ends among the points, and the integrals of the products."""
        mesh, ring = self._basis.mesh, self.ring
        facets = mesh.boundary_facets()
        ends = self._corners[0][mesh.facets[:, facets]].T
        if isinstance(ring, ToothedRing):
            is_free = np.any([np.isin(ends, outline).all(axis=1) for outline in ring.outlines.values()], axis=0)
        else:
            is_free = ~ring.mirrors[:, ends].all(axis=-1).any(axis=0)
        # They are straight. A FacetBasis would invert the mapping to find its points, which can fail on a thin cell.
        facets, ends, dofs = facets[is_free], ends[is_free], self._basis.dofs
        unknowns = np.c_[dofs.nodal_dofs[0, mesh.facets[:, facets]].T, dofs.facet_dofs[0, facets]]
        lengths = np.linalg.norm(np.diff(self._grids[0][ends], axis=1)[:, 0], axis=1)
        return self._numbers[unknowns], ends, self._depth * lengths[:, None, None] * _ALONG_AN_EDGE

    def _is_on(self, face: Face) -> Any:
        ring = self.ring
        nodes = ring.outlines[face] if isinstance(ring, ToothedRing) else ring.sides(face)
        return np.isin(self._edges[1], nodes).all(axis=1)

    def _at_the_nodes(self, by_cell: Floats) -> Floats:
        (points, grids), ring = self._grids, self.ring
        values, order = np.zeros(len(points)), grids.shape[1] - 1
        for function, place in enumerate(order * self._basis.elem.doflocs):
            if not (place % 1).any():
                values[grids[:, int(place[0]), int(place[1])]] = by_cell[:, function]
        return values[: len(ring.side_view)].repeat(2) if isinstance(ring, ToothedRing) else np.tile(values, ring.order)


def _by(weights: Floats, matrices: Floats) -> Floats:
    return weights[:, None, None] * matrices


def _matrix(size: int, *parts: tuple[Ints, Floats]) -> Any:
    """From unknowns (n, k) and their matrices (n, k, k)."""
    entries = (np.broadcast_arrays(values, dofs[:, :, None], dofs[:, None]) for dofs, values in parts)
    values, rows, columns = (np.concatenate([part.ravel() for part in each]) for each in zip(*entries, strict=True))
    return coo_array((values, (rows, columns)), (size, size)).tocsc()
