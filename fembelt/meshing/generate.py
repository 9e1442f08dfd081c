"""The layered belt, meshed by pygmsh."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fembelt.meshing.bricks import as_grids, hoop_first, radius_and_z, swept
from fembelt.meshing.gmsh_session import geometry
from fembelt.meshing.outline import Outline
from fembelt.meshing.ring import RingMesh

_VTK_FROM_GMSH = [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26]


def generate_ring(outline: Outline, order: int, along: int, across: int, through: Sequence[int]) -> RingMesh:
    """Mesh one sector, with `through` cells in each layer. The others are the same but for a rotation."""
    with geometry() as model:
        for face in draw_section(model, outline, across, through):
            model.revolve(face, (0, 0, 1), (0, 0, 0), 2 * math.pi / along, num_layers=1, recombine=True)
        sector = model.generate_mesh(order=order)
    (bricks,) = (block.data for block in sector.cells if block.dim == 3)
    cells = bricks[:, _VTK_FROM_GMSH[: bricks.shape[1]]].astype(np.int64)  # pygmsh keeps Gmsh's node order
    quads = radius_and_z(hoop_first(sector.points[as_grids(cells)])[:, 0])
    return swept(quads, outline.layers_at(quads[..., 0].mean(axis=(1, 2))), along)


def draw_section(model: Any, outline: Outline, across: int, through: Sequence[int]) -> list[Any]:
    """Draw one face a layer in the plane y = 0, each a regular grid that shares its lines with the next."""

    def line(start: Any, end: Any, cells: int) -> Any:
        curve = model.add_line(start, end)
        model.set_transfinite_curve(curve, cells + 1, "Progression", 1.0)
        return curve

    rungs = [
        line(model.add_point((radius, 0, 0)), model.add_point((radius, 0, half_width)), across)
        for radius, half_width in zip(outline.radii, outline.half_widths, strict=True)
    ]
    faces = []
    for (outer, inner), cells in zip(pairwise(rungs), through, strict=True):
        middle, flank = (line(*ends, cells) for ends in zip(outer.points, inner.points, strict=True))
        faces.append(model.add_plane_surface(model.add_curve_loop([outer, flank, -inner, -middle])))
        model.set_transfinite_surface(faces[-1], "Left", [])
    model.set_recombined_surfaces(faces)
    return faces
