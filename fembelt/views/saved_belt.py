"""The geometry of a saved belt: its planes of nodes, its datum line, its wraps, and cuts through it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fembelt.case import Case
from fembelt.geometry import Face, Layout
from fembelt.meshing.bricks import as_grids
from fembelt.meshing.outline import outline_of
from fembelt.results.names import pulley_phrase, span_names
from fembelt.support.arrays import Bools, Floats, Ints
from fembelt.views.source import SavedState

if TYPE_CHECKING:
    import meshio

OUT_OF_PLANE = np.array([0.0, 0.0, 1.0])

_CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
_REAR, _FRONT = [0, 1, 5, 4], [3, 2, 6, 7]  # a brick's faces across the belt, corner for corner
_OUTLINE_TOLERANCE = 0.006  # of the height: a mesh file may be this far from the case's section


@dataclass(frozen=True, eq=False)
class BrickFields:
    """A saved state on eight-node bricks. `grid[name]` is a field at the points."""

    points: Floats
    bricks: Ints
    point_data: dict[str, Any]
    cell_data: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.point_data[name]


@dataclass(frozen=True, eq=False)
class SavedBelt:
    """Planes are counted in the direction of travel, from the middle of the span onto the first pulley."""

    state: SavedState

    @property
    def case(self) -> Case:
        return self.state.results.case

    @cached_property
    def layout(self) -> Layout:
        return self.state.layout

    @property
    def length(self) -> float:
        """Stress-free. A case may leave it to be found."""
        return float(self.state.results.summary.get("mount", {}).get("belt_length_mm", self.case.fit.length))

    @cached_property
    def grid(self) -> BrickFields:
        return _first_order(self.state.field)

    @property
    def points(self) -> Floats:
        return self.grid.points

    @property
    def bricks(self) -> Ints:
        return self.grid.bricks

    @cached_property
    def plane_of(self) -> Ints:
        """(points,)."""
        return np.unique(self.grid["position"], return_inverse=True)[1]

    @cached_property
    def planes(self) -> Ints:
        """(planes, points of a plane), each in the same order."""
        return np.argsort(self.plane_of, kind="stable").reshape(self.plane_of.max() + 1, -1)

    @property
    def spacing(self) -> float:
        """Between planes, on the stress-free datum line."""
        return self.length / len(self.planes)

    @cached_property
    def section_coordinates(self) -> Floats:
        """(2, points): the depth below the back, and z, in the stress-free belt."""
        x, y, z = (self.points - self.grid["displacement"]).T
        back = self.length / math.tau + self.case.belt.section.datum_depth
        coordinates = np.array([back - np.hypot(x, y), z])
        # All planes are alike, and their mean loses the round-off of a drive that lies far from the origin.
        coordinates[:, self.planes] = coordinates[:, self.planes].mean(axis=1, keepdims=True)
        return coordinates

    @cached_property
    def line(self) -> Floats:
        """(planes, 3): the datum line, from a straight fit through the depth of each plane."""
        below_datum = self.section_coordinates[0, self.planes[0]] - self.case.belt.section.datum_depth
        weights = np.linalg.pinv(np.vander(below_datum, 2))[1]
        return weights @ self.points[self.planes]

    @cached_property
    def heading(self) -> Floats:
        """(planes, 3): the direction of travel."""
        chords = np.roll(self.line, -1, axis=0) - np.roll(self.line, 1, axis=0)
        return chords / np.linalg.norm(chords, axis=1, keepdims=True)

    @cached_property
    def outwards(self) -> Floats:
        """(planes, 3): towards the belt's back."""
        return np.cross(self.heading, -OUT_OF_PLANE if self.layout.clockwise else OUT_OF_PLANE)

    @cached_property
    def centres(self) -> Floats:
        """(pulleys, 3)."""
        return np.array([[*pulley.centre, 0.0] for pulley in self.layout.pulleys])

    @cached_property
    def middles(self) -> Ints:
        """(2 pulleys,): the plane in the middle of wrap i at 2 i, and of the span that leaves it at 2 i + 1."""
        path = self.layout.path
        apexes = (circle.tangent_point(path.apex_heading(index)) for index, circle in enumerate(path.pulleys))
        places = np.array([[apex, span.middle] for apex, span in zip(apexes, path.spans, strict=True)])
        return np.linalg.norm(self.line[:, :2] - places.reshape(-1, 1, 2), axis=2).argmin(axis=1)

    @cached_property
    def wraps(self) -> dict[int, range]:
        """For each pulley that the belt touches, the planes from its first contact to its last."""
        touching = np.flatnonzero(self.grid["contact_state"][self.planes].any(axis=1))
        gaps = np.linalg.norm(self.line[touching, None] - self.centres, axis=2) - self.case.drive.radii
        on = {int(index): touching[gaps.argmin(axis=1) == index] for index in np.unique(gaps.argmin(axis=1))}
        return {index: range(planes.min(), planes.max() + 1) for index, planes in on.items()}

    @cached_property
    def faces(self) -> dict[Face, Bools]:
        """(points,) of each surface that a pulley can bear on."""
        section, outline, (depth, z) = self.case.belt.section, outline_of(self.case), self.section_coordinates
        if section.pitch:  # from the middle of the nearest rib
            z = (z + section.pitch * (self.case.belt.ribs or 1) / 2) % section.pitch - section.pitch / 2
        gaps = outline.distances(np.c_[outline.radii[0] - depth, np.abs(z)])
        gaps[Face.FLANK] = np.maximum(np.abs(gaps[Face.FLANK]), section.root_depth - depth)  # no backing is a flank
        tolerance = max(_OUTLINE_TOLERANCE * section.height, outline.slack)
        return {face: gaps[face] < tolerance for face in Face if face in gaps}

    @cached_property
    def bearing(self) -> list[Face]:
        """The face that each pulley bears on."""
        return [pulley.face(self.case.belt.section) for _, pulley in self.case.pulleys]

    def pulley_at(self, plane: float) -> int | None:
        return next((index for index, wrap in self.wraps.items() if round(plane) in wrap), None)

    def place(self, plane: float) -> str:
        if (pulley := self.pulley_at(plane)) is not None:
            return f"on the {pulley_phrase(self.case, self.layout.names[pulley])}"
        return f"in the {span_names(self.case)[np.searchsorted(self.middles[::2], plane) - 1]}"

    def offsets(self, plane: int) -> Ints:
        """(bricks,): by how many planes each brick's rear face is ahead of `plane`, the short way round."""
        half = len(self.planes) // 2
        return (self.plane_of[self.bricks[:, 0]] - plane + half) % len(self.planes) - half

    def cut(self, plane: float, kept: Bools, values: Floats) -> tuple[Floats, Floats, Ints]:
        """At any place between two planes: the corners (faces, 4, 3), the values at them, and the bricks cut."""
        cut = np.flatnonzero(kept & (self.offsets(int(plane)) == 0))
        rear, front, share = self.bricks[cut][:, _REAR], self.bricks[cut][:, _FRONT], plane % 1
        corners = (1 - share) * self.points[rear] + share * self.points[front]
        return corners, (1 - share) * values[rear] + share * values[front], cut

    def in_section(self, plane: float, corners: Floats) -> Floats:
        """The corners of a `cut` as z and the height above the datum line, or above its circle on a pulley."""
        behind, ahead = int(plane), (int(plane) + 1) % len(self.planes)
        datum = self.line[behind] + plane % 1 * (self.line[ahead] - self.line[behind])
        heights = (corners - datum) @ self.outwards[behind]
        if (on := self.pulley_at(plane)) is not None:
            pulley = self.layout.pulleys[on]
            above = np.linalg.norm(corners[..., :2] - pulley.centre, axis=-1) - pulley.radius
            heights = -above if pulley.on_back else above
        return np.stack([corners[..., 2], heights], axis=-1)

    def stress_free_section(self) -> tuple[Floats, Ints]:
        """The corners (faces, 4, 2) of one slice of bricks, as z and the depth below the back; and those bricks."""
        bricks = np.flatnonzero(self.offsets(0) == 0)
        return self.section_coordinates[::-1].T[self.bricks[bricks][:, _REAR]], bricks


def _first_order(mesh: "meshio.Mesh") -> BrickFields:
    """Split each 27-node brick into eight on the same nodes."""
    cells = bricks = np.asarray(mesh.cells[0].data, np.int64)
    if cells.shape[1] != 8:
        lattice = as_grids(cells)
        bricks = np.stack([lattice[:, i : i + 2, j : j + 2, k : k + 2] for i, j, k in _CORNERS], axis=-1).reshape(-1, 8)
    cell_data = {name: np.repeat(values, len(bricks) // len(cells)) for name, (values,) in mesh.cell_data.items()}
    return BrickFields(np.asarray(mesh.points, float), bricks, mesh.point_data, cell_data)
