"""The whole belt in its deformed position, with its fields, as a VTK file."""

from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

from fembelt.meshing.pitch import ToothedRing
from fembelt.meshing.whole import Images, images_of
from fembelt.results.state.lap import first_sector
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.state.stresses import turned
from fembelt.support.arrays import Floats, Ints

_MIRRORED_VECTOR = np.array([1, 1, -1])
_MIRRORED_TENSOR = np.array([1, 1, 1, 1, -1, -1])
# Swapping a brick's two faces across the belt keeps its mirror image the right way out.
_MIRRORED_NODES = np.r_[4:8, 0:4, 12:16, 8:12, 16:24, 25, 24, 26]


def belt_fields(snapshot: Snapshot, temperatures: Floats | None = None) -> meshio.Mesh:
    """Each material has its own points, so that nothing is smeared across a border. Points follow the material."""
    recovery, ring, state = snapshot.recovery, snapshot.model.ring, snapshot.state
    nodes, touch = recovery.copy_nodes, snapshot.touch
    images = images_of(ring, nodes)

    def whole(values: NDArray[Any], mirror: Ints | int = 1, kind: type = np.float32) -> NDArray[Any]:
        """From (sector, copy, ...) of the mesh."""
        both: NDArray[Any] = np.roll(
            np.concatenate([values, values * mirror], axis=1, dtype=kind), -state.relabelled, axis=0
        )
        return both.take(images.sources + len(nodes) * (images.signs < 0), axis=1).reshape(-1, *values.shape[2:])

    def on_surface(values: NDArray[Any]) -> NDArray[Any]:
        nodal = np.zeros((len(values), ring.sector_nodes, *values.shape[2:]), values.dtype)
        nodal[:, snapshot.model.contact.nodes] = values
        return snapshot.repeated(nodal[:, nodes])

    frame, axes = snapshot.model.frame, np.eye(3)
    axes[:2, :2] = frame.vector_out(*np.eye(2))
    placed = snapshot.positions[:, nodes] @ axes.T + [*frame.origin, 0]
    points = whole(placed, _MIRRORED_VECTOR, float)
    points[:, 2] += np.tile(images.shifts, ring.along)
    sectors = (np.arange(ring.along) - first_sector(snapshot)) % ring.along
    planes = ring.sector_points[nodes, 1]
    stress_free = ring.with_length(snapshot.belt_length - snapshot.model.length).points
    # Across the belt, sliding is measured away from its middle, as it is in a mirror image.
    outwards = np.c_[np.ones(len(nodes)), np.where(ring.sector_points[nodes, 2] < 0, -1, 1)]
    point_data = {
        "von_mises": whole(snapshot.von_mises.T),
        "displacement": whole(placed - np.roll(stress_free, state.relabelled, axis=0)[:, nodes], _MIRRORED_VECTOR),
        "cauchy_stress": whole(turned(snapshot.stress, axes).T, _MIRRORED_TENSOR),
        "strain": whole(turned(snapshot.spread(recovery.log_strain(state.balance)), axes).T, _MIRRORED_TENSOR),
        "contact_pressure": whole(on_surface(touch.pressure)),
        "sliding_direction": whole(on_surface(snapshot.sliding_direction) * outwards),
        "position": whole((sectors[:, None] + planes) * snapshot.sector_length),
        "contact_state": whole(on_surface(snapshot.contact_state), kind=np.int8),
    }
    if temperatures is not None:
        point_data["temperature"] = whole(np.tile(temperatures[nodes], (ring.along, 1)))
    if isinstance(ring, ToothedRing):
        point_data["on_root"] = whole(np.tile(np.isin(nodes, ring.root_nodes), (ring.along, 1)), kind=np.int8)
    cell_data = {"material": recovery.cell_materials.astype(np.int16), "layer": ring.cell_layers.astype(np.int16)}
    if snapshot.ends_run:
        volumes = snapshot.model.copies * ring.along * snapshot.model.solid.discretisation.sector_basis.dx.sum(axis=1)
        cell_data["hysteresis_loss"] = (snapshot.hysteresis.sum(axis=1) / volumes).astype(np.float32)
    return meshio.Mesh(
        points,
        [("hexahedron" if ring.order == 1 else "hexahedron27", _cells(snapshot, images))],
        point_data,
        {name: [np.tile(values, ring.repeats * ring.along)] for name, values in cell_data.items()},
    )


def _cells(snapshot: Snapshot, images: Images) -> NDArray[np.int32]:
    """By sector, then image, then cell of the section."""
    recovery, ring = snapshot.recovery, snapshot.model.ring
    copy_of = np.zeros((len(recovery.materials), ring.sector_nodes), int)
    copy_of[recovery.copy_materials, recovery.copy_nodes] = np.arange(len(recovery.copy_nodes))
    following, nodes = np.divmod(ring.first_cells, ring.sector_nodes)
    first = following * len(images.sources) + images.numbers[:, copy_of[recovery.cell_materials[:, None], nodes]]
    inside_out = first[0 if snapshot.model.frame.mirrored else 1 :: 2]
    inside_out[:] = inside_out[..., _MIRRORED_NODES[: nodes.shape[-1]]]
    starts = len(images.sources) * np.arange(ring.along, dtype=np.int32)
    cells = starts[:, None] + first.ravel().astype(np.int32)
    cells[-1] %= ring.along * len(images.sources)
    return cells.reshape(-1, nodes.shape[-1])
