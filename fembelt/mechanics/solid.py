"""The belt's body, in total Lagrangian form: internal forces and their tangent.

Positions are (sector, node, 3). Incompatible modes are vectors too, (sector, cell and mode, 3), and turn with the belt.
Values at Gauss points are packed, (pack of sectors * cell * point, ..., LANES); `Solid.by_sector` unpacks them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fembelt.kernels import lanes
from fembelt.kernels.lanes import LANES
from fembelt.mechanics import bricks, tensors
from fembelt.mechanics.assembly import Cells, Integrals, Tables
from fembelt.mechanics.blocks import PackedBlocks
from fembelt.mechanics.discretisation import Discretisation
from fembelt.mechanics.materials import Law, PackedStress
from fembelt.support.arrays import Floats, Ints
from fembelt.support.threads import in_parallel

_BLOCKS_AT_ONCE = 4000  # of bricks' matrices, packed: with more they leave the cache, with fewer Python takes the time


class InvertedBrick(ArithmeticError):
    """A Gauss point has det F <= 0."""


@dataclass(frozen=True, eq=False)
class Strip:
    """The cells of the section that share a law, all round the ring."""

    cells: Ints
    places: Ints  # (cell, function), in a field
    law: Law
    integrals: Integrals
    weights: Floats  # (cell, point): volumes
    projection: Floats  # (cell, point, point): on the functions that are linear in a brick, times the bulk modulus
    mode_springs: Floats  # (cell, mode), N/mm: they keep a long, compressed brick from buckling on its own

    def mean_stress(self, J: Floats) -> Floats:
        """K (J - 1), projected. This is what prevents locking."""
        stress, by_brick = lanes.zeros(len(J)), (-1, *self.weights.shape, LANES)
        if self.law.bulk:
            np.matmul(self.projection, (J - 1).reshape(by_brick), out=stress.reshape(by_brick))
        return stress


class StripResponse(NamedTuple):
    F: Floats
    J: Floats
    stress: PackedStress


class SolidResponse(NamedTuple):
    forces: Floats  # on the nodes, like the positions
    mode_forces: Floats
    face_forces: Floats  # the part of `forces` that comes from the sector behind: the traction on a cut
    strips: list[StripResponse]


class Solid:
    def __init__(
        self, discretisation: Discretisation, layer_laws: Sequence[Law], assembly: str, bracing: Floats
    ) -> None:
        """`bracing`, (cells,), is a modulus against the mode that bows a brick along the belt."""
        self.discretisation = discretisation
        ring, basis = discretisation.ring, discretisation.sector_basis
        modes = basis.Nbfun - discretisation.cell_nodes.shape[1]
        self.mode_shape, self.packs = (ring.along, modes * basis.nelems, 3), math.ceil(ring.along / LANES)
        springs = np.zeros((basis.nelems, modes))
        if modes:
            bowing = basis.basis[-2][0].grad
            springs[:, 1] = bracing * np.sum(bowing * bowing * basis.dx, axis=(0, 2))
        self._mode_springs = springs.reshape(-1, 1).repeat(3, axis=1)
        mode_places = 2 * ring.sector_nodes + np.arange(springs.size).reshape(springs.shape)
        places = np.hstack([discretisation.cell_nodes, mode_places]).astype(np.int64)
        linear = np.array([_linear_functions(basis.X, weights) for weights in basis.dx])

        def strip(law: Law) -> Strip:
            cells = np.flatnonzero([layer_laws[layer] == law for layer in ring.cell_layers])
            psi, own = np.sqrt(law.bulk) * linear[cells, : 4 if law.bulk else 0], places[cells].copy()
            integrals = _assembly(assembly)(discretisation, Cells(cells, own, psi.copy(), law.symmetric))
            projection = np.einsum("cmp,cmq,cq->cpq", psi, psi, basis.dx[cells])
            return Strip(cells, own, law, integrals, basis.dx[cells], projection, springs[cells])

        self.strips = [strip(law) for law in dict.fromkeys(layer_laws[layer] for layer in ring.cell_layers)]
        blocks = basis.Nbfun**2 * max(len(strip.cells) for strip in self.strips)
        self.packs_at_once = max(_BLOCKS_AT_ONCE // blocks, 1) if assembly == "compiled" else self.packs

    def respond(self, positions: Floats, modes: Floats) -> SolidResponse:
        field = self.field(positions, modes)
        forces, responses = lanes.zeros(*field.shape[:-1]), []
        for strip in self.strips:
            F = strip.integrals.gradient(field)
            J = lanes.empty(len(F))
            tensors.determinants(F, J)
            if not J.min() > 0:
                raise InvertedBrick("an element turned inside out")
            stress = strip.law.packed_stress(F, strip.mean_stress(J))
            strip.integrals.add_forces(stress.nominal, forces)
            responses.append(StripResponse(F, J, stress))
        (own, from_behind), on_modes = self.nodal_parts(forces), self.modal_part(forces)
        return SolidResponse(own + from_behind, on_modes + self._mode_springs * modes, from_behind, responses)

    def expected_volumes(self, start: SolidResponse, motion: Floats, mode_change: Floats) -> list[Floats]:
        """Each strip's J after a motion, to first order."""
        field, volumes = self.field(motion, mode_change), []
        for strip, at in zip(self.strips, start.strips, strict=True):
            volumes.append(lanes.empty(len(at.J)) if strip.law.bulk else at.J)
            if strip.law.bulk:
                tensors.changed_determinants(at.F, strip.integrals.gradient(field), volumes[-1])
        return volumes

    def by_sector(self, packed: Floats) -> Floats:
        """A strip's values at its Gauss points, as (..., cell, point, sector)."""
        by_brick = packed.reshape(self.packs, -1, len(self.discretisation.sector_basis.W), *packed.shape[1:])
        return np.moveaxis(lanes.unpack(by_brick, self.mode_shape[0]), (0, 1), (-3, -2))

    def field(self, nodal: Floats, modal: Floats) -> Floats:
        """As kernels take it: see `bricks`."""
        nodes = nodal.shape[1]
        field = lanes.empty(self.packs, 2 * nodes + modal.shape[1], 3)
        for values, ahead, first in (nodal, 0, 0), (nodal, 1, nodes), (modal, 0, 2 * nodes):
            bricks.to_field(np.ascontiguousarray(values, float), ahead, first, field)
        return field

    def nodal_parts(self, field: Floats) -> tuple[Floats, Floats]:
        """What a field has at each sector's nodes, from its own bricks and from those of the sector behind."""
        own, from_behind = (np.empty(self.discretisation.ring.points.shape) for _ in range(2))
        bricks.from_field(field, 0, 0, own)
        bricks.from_field(field, 1, self.discretisation.ring.sector_nodes, from_behind)
        return own, from_behind

    def modal_part(self, field: Floats) -> Floats:
        modal = np.empty(self.mode_shape)
        bricks.from_field(field, 0, field.shape[1] - modal.shape[1], modal)
        return modal


class SolidTangent:
    """The stiffness with the modes condensed out. It owns its storage, and is refilled by `update`."""

    def __init__(self, solid: Solid) -> None:
        self.solid = solid
        nodes, ring = solid.discretisation.cell_nodes, solid.discretisation.ring
        span, self._nodes = 2 * ring.sector_nodes, nodes.shape[1]
        pairs, slots = np.unique(nodes[:, :, None] * span + nodes[:, None, :], return_inverse=True)
        self._slots = {strip: slots.reshape(*nodes.shape, -1)[strip.cells].astype(np.int64) for strip in solid.strips}
        self.blocks = PackedBlocks(pairs // span, pairs % span, lanes.empty(solid.packs, len(pairs), 3, 3), ring.along)
        functions = solid.discretisation.sector_basis.Nbfun
        self._condensed = {
            strip: bricks.Condensed(
                *lanes.empty(2, solid.packs * len(strip.cells), functions - self._nodes, functions, 3, 3)
            )
            for strip in solid.strips
        }

    def update(self, response: SolidResponse, volumes: Sequence[Floats]) -> None:
        """The tangent is consistent if `volumes` are the response's own J.

        Far from equilibrium, a stiff bulk modulus turns small errors in those into pressures that buckle the rubber.
        Newton's method on a mixed formulation has the volumes that the last iteration expected instead.
        """
        solid = self.solid
        mean_stresses = [strip.mean_stress(J) for strip, J in zip(solid.strips, volumes, strict=True)]

        def fill(first: int) -> None:
            packs = slice(first, min(first + solid.packs_at_once, solid.packs))
            self.blocks.packed[packs] = 0.0
            for work in zip(solid.strips, response.strips, mean_stresses, strict=True):
                self._add(packs, *work)

        in_parallel(fill, range(0, solid.packs, solid.packs_at_once))  # different sectors share no blocks

    def _add(self, packs: slice, strip: Strip, state: StripResponse, mean_stress: Floats) -> None:
        (cells, points), functions = strip.weights.shape, strip.places.shape[1]
        start, stop = packs.start * cells, packs.stop * cells
        run = slice(start * points, stop * points)
        A, K = lanes.empty((stop - start) * points, 3, 3, 3, 3), lanes.empty(stop - start, functions, functions, 3, 3)
        state.stress.tangent(run, mean_stress[run], A)
        strip.integrals.stiffness(state.F[run], A, K)
        condensed = bricks.Condensed(*(factor[start:stop] for factor in self._condensed[strip]))
        blocks = self.blocks.packed[packs]
        bricks.condense_and_add(K, strip.law.symmetric, strip.mode_springs, self._slots[strip], condensed, blocks)

    def condense(self, forces: Floats, mode_forces: Floats) -> Floats:
        """The nodal forces that stand for both: f_u - K_um K_mm^-1 f_m."""
        field = self.solid.field(np.zeros(forces.shape), mode_forces)
        for strip, condensed in self._condensed.items():
            bricks.reduce(condensed, strip.places, 0, field)
        own, from_behind = self.solid.nodal_parts(field)
        return forces + own + from_behind

    def recover(self, mode_forces: Floats, motion: Floats) -> Floats:
        """The modes that go with a nodal solution: K_mm^-1 (f_m - K_mu u)."""
        field = self.solid.field(motion, mode_forces)
        for strip, condensed in self._condensed.items():
            bricks.reduce(condensed, strip.places, self._nodes, field)
            bricks.complete(condensed, strip.places, field)
        return self.solid.modal_part(field)


def _assembly(name: str) -> type:
    if name == "compiled":
        return Tables
    from fembelt.mechanics.forms import Forms

    return Forms


def _linear_functions(reference_points: Floats, weights: Floats) -> Floats:
    """(4, points), orthonormal under the weights."""
    root = np.sqrt(weights)
    orthonormal, _ = np.linalg.qr((np.vstack([np.ones_like(root), reference_points]) * root).T)
    return orthonormal.T / root
