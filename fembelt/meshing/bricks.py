"""From bricks in any numbering to the ring's section, in one numbering."""

import numpy as np

from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Floats, Ints

BRICK_TYPES = {1: "hexahedron", 2: "hexahedron27"}  # meshio's names, by order

_DECIMALS = 9  # of a millimetre
_ROUND_OFF = 1e-7  # mm; Gmsh places nodes to about 1e-12 of the radius
_SAME_NODE = 0.01  # of the shortest distance between two nodes of a cell


def as_grids(cells: Ints) -> Ints:
    """(cells, 8 or 27) in VTK's order -> (cells, n, n, n) along each brick's own right-handed axes."""
    n = round(cells.shape[1] ** (1 / 3))
    model = RingMesh(2, np.zeros((n * n, 2)), np.arange(n * n).reshape(1, n, n), np.zeros(1, dtype=int))
    place_in_vtk = np.argmax(model.sector_cells[0, ..., None] == model.cells[0, 0], axis=-1)
    return cells[:, place_in_vtk]


def radius_and_z(points: Floats) -> Floats:
    return np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], axis=-1)


def hoop_first(bricks: Floats) -> Floats:
    """Turn bricks (cells, n, n, n, xyz) so that their first axis runs anticlockwise round the z axis."""
    choices = np.stack([np.moveaxis(bricks, axis, 1) for axis in (1, 2, 3)])
    start, end = choices[:, :, 0, 0, 0], choices[:, :, -1, 0, 0]
    turn = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
    axis, cell = np.abs(turn).argmax(axis=0), np.arange(len(bricks))
    turned = choices[axis, cell]
    clockwise = turn[axis, cell] < 0
    turned[clockwise] = turned[clockwise, ::-1]
    return turned


def upright(quads: Floats) -> Floats:
    """Turn quadrilaterals (cells, n, n, radius and z) to run outwards, and then towards +z."""
    sides = [quads, quads.swapaxes(1, 2)]
    choices = np.stack([side[:, ::i, ::j] for side in sides for i in (1, -1) for j in (1, -1)])
    first = (choices[:, :, -1] - choices[:, :, 0]).sum(axis=2)
    second = (choices[:, :, :, -1] - choices[:, :, :, 0]).sum(axis=2)
    right_handed = first[..., 0] * second[..., 1] > first[..., 1] * second[..., 0]
    # Aiming a little off the radius settles the tie of a cell that stands on its corner.
    outwards = first @ [1, 0.01] / np.linalg.norm(first, axis=-1)
    return choices[np.where(right_handed, outwards, -np.inf).argmax(axis=0), np.arange(len(quads))]


def node_tolerance(quads: Floats) -> float:
    """The distance within which two nodes of a section are the same one."""
    return _SAME_NODE * min(float(np.linalg.norm(np.diff(quads, axis=axis), axis=-1).min()) for axis in (1, 2))


def swept(quads: Floats, layers: Ints, along: int) -> RingMesh:
    """The ring of a section's quadrilaterals, its nodes and cells numbered by radius and then z."""
    quads = upright(quads)
    tolerance = node_tolerance(quads)
    radius, z = quads.reshape(-1, 2).T
    points = np.column_stack([_levelled(radius, _ROUND_OFF), np.where(z < tolerance, 0.0, z)])
    places = np.column_stack([_levelled(values, tolerance) for values in points.T])
    _, first, nodes = np.unique(places, axis=0, return_index=True, return_inverse=True)
    cells = nodes.reshape(quads.shape[:3])
    order = np.lexsort(cells.reshape(len(cells), -1).T[::-1])
    return RingMesh(along, points[first].round(_DECIMALS), cells[order], layers[order])


def _levelled(values: Floats, tolerance: float) -> Floats:
    """Give values that lie within `tolerance` of each other the lowest of them."""
    rising = np.sort(values)
    levels = rising[np.diff(rising, prepend=-np.inf) > tolerance]
    return levels[np.searchsorted(levels, values, side="right") - 1]
