"""The layered belt, meshed by pygmsh."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, repeat
from typing import Any

import numpy as np

from fembelt.meshing.bricks import BRICK_TYPES, as_grids, hoop_first, radius_and_z, swept
from fembelt.meshing.gmsh_session import cells_as_asked, geometry
from fembelt.meshing.outline import Outline
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Floats

_VTK_FROM_GMSH = [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26]


def generate_ring(
    outline: Outline, order: int, along: int, across: int, through: Sequence[int], grading: float = 1.0
) -> RingMesh:
    """Mesh one sector, with `through` cells in each strip. The others are the same but for a rotation.

    Each cell is `grading` times as wide as its neighbour towards the belt's middle.
    """
    radii = _of_equal_area(outline, across, *through) if outline.is_round and order == 1 else outline.radii
    with geometry() as model:
        if outline.is_round:
            faces = [_draw_half_disc(model, radii, across, *through)]
        else:
            faces = draw_section(model, outline, across, through, grading)
        for face in faces:
            model.revolve(face, (0, 0, 1), (0, 0, 0), 2 * math.pi / along, num_layers=1, recombine=True)
        sector = model.generate_mesh(order=order)
    count = across * sum(through) + sum(through[: outline.tie_band])
    bricks = cells_as_asked(sector, BRICK_TYPES[order], count, radii)
    cells = bricks[:, _VTK_FROM_GMSH[: bricks.shape[1]]].astype(np.int64)  # pygmsh keeps Gmsh's node order
    quads = radius_and_z(hoop_first(sector.points[as_grids(cells)])[:, 0])
    return outline.with_ribs(swept(quads, outline.layers_at(quads[..., 0].mean(axis=(1, 2))), along))


def _of_equal_area(outline: Outline, across: int, through: int) -> Floats:
    """The circle's ends, moved out until its straight-sided cells have its area, and so the belt's stiffness."""
    steps = [math.pi / 4 / across] * (2 * across) + [math.pi / 2 / through] * through
    return outline.radii.mean() + (outline.radii - outline.radii.mean()) * math.sqrt(math.pi / sum(np.sin(steps)))


def _draw_half_disc(model: Any, radii: Floats, across: int, through: int) -> Any:
    """A regular grid with its corners at 45 deg."""
    middle, radius = radii.mean(), np.ptp(radii) / 2
    centre = model.add_point((middle, 0, 0))
    angles = np.radians([0, 45, 135, 180])
    corners = [model.add_point((middle + radius * math.cos(a), 0, round(radius * math.sin(a), 12))) for a in angles]
    sides = [model.add_circle_arc(start, centre, end) for start, end in pairwise(corners)]
    sides.append(model.add_line(corners[-1], corners[0]))
    for side, cells in zip(sides, (across, through) * 2, strict=True):
        model.set_transfinite_curve(side, cells + 1, "Progression", 1.0)
    face = model.add_plane_surface(model.add_curve_loop(sides))
    model.set_transfinite_surface(face, "Left", [])
    model.set_recombined_surfaces([face])
    return face


def draw_section(model: Any, outline: Outline, across: int, through: Sequence[int], grading: float = 1.0) -> list[Any]:
    """Draw the strips in the plane y = 0, and then any tie band beside them: regular grids that share their lines."""

    def line(start: Any, end: Any, cells: int, growth: float = 1.0) -> Any:
        curve = model.add_line(start, end)
        model.set_transfinite_curve(curve, cells + 1, "Progression", growth)
        return curve

    def column(near: list[Any], half_widths: Iterable[float], cells: int) -> tuple[list[Any], list[Any]]:
        """The faces between the lines `near` and those half widths, and their lines on the far side."""
        starts = [near[0].points[0], *(side.points[1] for side in near)]
        ends = [model.add_point((start.x[0], 0, z)) for start, z in zip(starts, half_widths, strict=False)]
        rungs, far = [line(*pair, cells, grading) for pair in zip(starts, ends, strict=True)], downwards(ends)
        loops = zip(rungs, far, rungs[1:], near, strict=False)
        return [model.add_plane_surface(model.add_curve_loop([a, b, -c, -d])) for a, b, c, d in loops], far

    def downwards(points: list[Any]) -> list[Any]:
        return [line(*pair, cells) for pair, cells in zip(pairwise(points), through, strict=False)]

    middle = downwards([model.add_point((radius, 0, 0)) for radius in outline.radii])
    faces, flank = column(middle, outline.half_widths, across)
    if outline.tie_band:
        faces += column(flank[: outline.tie_band], repeat(outline.half_width), 1)[0]
    for face in faces:
        model.set_transfinite_surface(face, "Left", [])
    model.set_recombined_surfaces(faces)
    return faces
