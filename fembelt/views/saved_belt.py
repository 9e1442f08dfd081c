"""The geometry of a saved belt: its planes of nodes, its datum line, its wraps, and cuts through it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fembelt.case import Case, Pulley
from fembelt.catalogue.toothed import ToothProfile
from fembelt.errors import InputError
from fembelt.geometry import Face, Layout
from fembelt.meshing.bricks import as_grids
from fembelt.meshing.outline import outline_of
from fembelt.meshing.pulleys import opened
from fembelt.results.names import pulley_column, pulley_phrase, span_names
from fembelt.results.pulley_surfaces import Pose
from fembelt.support.arrays import Bools, Floats, Ints
from fembelt.views.source import SavedState

if TYPE_CHECKING:
    import meshio

OUT_OF_PLANE = np.array([0.0, 0.0, 1.0])

_CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
_REAR, _FRONT = [0, 1, 5, 4], [3, 2, 6, 7]  # a brick's faces across the belt, corner for corner
_ON_A_TOOTH = 0.002  # of the pitch: more than round-off, and less than the thinnest brick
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
    """Planes are counted in the direction of travel, from the middle of the span onto the first pulley.

    A plane has the points from there to the next. Those of a toothed belt are a whole pitch, and others lie flat.
    """

    state: SavedState

    @property
    def case(self) -> Case:
        return self.state.results.case

    @property
    def teeth(self) -> ToothProfile | None:
        return self.case.belt.section.toothed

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

    @property
    def temperatures(self) -> Floats:
        """(points,)."""
        if "temperature" in self.grid.point_data:
            return np.asarray(self.grid["temperature"], float)
        results = self.state.results
        if "temperature" in results.summary.get("run", {}):
            raise InputError("Only the state run has a temperature: it is that of the settled drive, once it is warm.")
        why = "only a drive that ends in settled running has one"
        if results.summary.get("run", {}).get("settled"):
            why = "an earlier release solved it. Run the case again"
        raise InputError(f"{results.folder} has no temperature: {why}.")

    @cached_property
    def plane_of(self) -> Ints:
        """(points,)."""
        mesh, ranks = self.state.results.summary["mesh"], np.argsort(np.argsort(self.grid["position"]))
        return ranks // (len(ranks) // (mesh["along"] * mesh["order"]))

    @cached_property
    def planes(self) -> Ints:
        """(planes, points of a plane), each in the same order."""
        return np.argsort(self.plane_of, kind="stable").reshape(self.plane_of.max() + 1, -1)

    @property
    def spacing(self) -> float:
        """Between planes, on the stress-free datum line."""
        return self.length / len(self.planes)

    @cached_property
    def shares(self) -> Floats:
        """(points,): of the way from its plane to the next."""
        shares = np.empty(len(self.points))
        shares[self.planes] = self.grid["position"][self.planes[0]] / self.spacing
        return shares

    @property
    def body_height(self) -> float:
        """From the back to the base, or to the lands between the teeth."""
        return self.case.belt.section.height - (self.teeth.tooth_height if self.teeth else 0.0)

    @cached_property
    def section_coordinates(self) -> Floats:
        """(2, points): the depth below the back, and z, in the stress-free belt."""
        x, y, z = (self.points - self.grid["displacement"]).T
        ring = len(self.planes) * self.teeth.pitch if self.teeth else self.length  # a clamp takes up any odd length
        back = ring / math.tau + self.case.belt.section.datum_depth
        coordinates = np.array([back - np.hypot(x, y), z])
        # All planes are alike, and their mean loses the round-off of a drive that lies far from the origin.
        coordinates[:, self.planes] = coordinates[:, self.planes].mean(axis=1, keepdims=True)
        return coordinates

    @cached_property
    def line(self) -> Floats:
        """(planes, 3): the datum line, from a straight fit through the depth of each plane."""
        flat = self.planes[:, self.shares[self.planes[0]] == 0]
        below_datum = self.section_coordinates[0, flat[0]] - self.case.belt.section.datum_depth
        weights = np.linalg.pinv(np.vander(below_datum, 2))[1]
        return weights @ self.points[flat]

    @cached_property
    def heading(self) -> Floats:
        """(planes, 3): the direction of travel."""
        chords = np.roll(self.line, -1, axis=0) - np.roll(self.line, 1, axis=0)
        return chords / np.linalg.norm(chords, axis=1, keepdims=True)

    @cached_property
    def outwards(self) -> Floats:
        """(planes, 3): towards the belt's back."""
        return np.cross(self.heading, -OUT_OF_PLANE if self.layout.clockwise else OUT_OF_PLANE)

    def at_points(self, directions: Floats) -> Floats:
        """(points, 3), from a unit vector for each plane."""
        own, ahead = directions[self.plane_of], np.roll(directions, -1, axis=0)[self.plane_of]
        blended = own + self.shares[:, None] * (ahead - own)
        return blended / np.linalg.norm(blended, axis=1, keepdims=True)

    def pose(self, index: int) -> Pose:
        pulley = self.layout.pulleys[index]
        phase = self.state.row[pulley_column(pulley.name, "phase_deg")] if self.case.pulleys[pulley.name].teeth else 0
        return Pose.of(self.case, index, pulley.centre, float(phase))

    def pulley(self, index: int) -> Pulley:
        """As it is in this state. A variator's sheaves stand where the belt's flanks press on them."""
        section, pulley = self.case.belt.section, self.case.pulleys[self.layout.names[index]]
        if not pulley.axial_force:
            return pulley
        pressed = self.points[self.grid["contact_pressure"] > 0]
        x, y, z = self.pose(index).in_its_axes(pressed[self.nearest_pulleys(pressed) == index]).T
        slope = math.tan(math.radians(pulley.groove_angle / 2))
        gaps = np.abs(z) - pulley.datum_groove_width(section) / 2 - slope * (np.hypot(x, y) - pulley.radius)
        return opened(section, pulley, float(np.median(gaps)) if len(gaps) else 0.0)

    def nearest_pulleys(self, points: Floats) -> Ints:
        """By their rims."""
        return (np.linalg.norm(points[..., None, :] - self.centres, axis=-1) - self.case.drive.radii).argmin(axis=-1)

    @cached_property
    def centres(self) -> Floats:
        """(pulleys, 3)."""
        return np.array([self.pose(index).placed(np.zeros(3)) for index in range(len(self.layout.pulleys))])

    @cached_property
    def middles(self) -> Ints:
        """(2 pulleys,): the plane in the middle of wrap i at 2 i, and of the span that leaves it at 2 i + 1."""
        path = self.layout.path
        apexes = (circle.tangent_point(path.apex_heading(index)) for index, circle in enumerate(path.pulleys))
        places = np.array([[apex, span.middle] for apex, span in zip(apexes, path.spans, strict=True)])
        planes = self.line + self.shares.mean() * (np.roll(self.line, -1, axis=0) - self.line)
        return np.linalg.norm(planes[:, :2] - places.reshape(-1, 1, 2), axis=2).argmin(axis=1)

    @cached_property
    def wraps(self) -> dict[int, range]:
        """For each pulley that the belt touches, the planes from its first contact to its last."""
        touching = np.flatnonzero(self.grid["contact_state"][self.planes].any(axis=1))
        nearest = self.nearest_pulleys(self.line[touching])
        on = {int(index): touching[nearest == index] for index in np.unique(nearest)}
        return {index: range(planes.min(), planes.max() + 1) for index, planes in on.items()}

    @cached_property
    def faces(self) -> dict[Face, Bools]:
        """(points,) of each surface that a pulley can bear on."""
        section, (depth, z) = self.case.belt.section, self.section_coordinates
        if teeth := self.teeth:
            above = teeth.tooth.measure(np.abs(self.shares - 0.5) * teeth.pitch, self.body_height - depth)[0]
            return {Face.BACK: depth < _ON_A_TOOTH * teeth.pitch, Face.TEETH: above < _ON_A_TOOTH * teeth.pitch}
        outline = outline_of(self.case)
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

    def from_the_side(self, kept: Bools, values: Floats) -> tuple[Floats, Floats, Ints]:
        """As `cut`, but along the belt. A toothed one is a single brick wide, and alike all the way across."""
        bricks = np.flatnonzero(kept)
        return self.points[self.bricks[bricks, :4]], values[self.bricks[bricks, :4]], bricks

    def in_section(self, plane: float, corners: Floats) -> Floats:
        """The corners of a `cut` across the belt and above its datum line; on a pulley, from its middle and circle."""
        behind, ahead = int(plane), (int(plane) + 1) % len(self.planes)
        datum = self.line[behind] + plane % 1 * (self.line[ahead] - self.line[behind])
        across, heights = corners[..., 2] - datum[2], (corners - datum) @ self.outwards[behind]
        if (on := self.pulley_at(plane)) is not None:
            own = self.pose(on).in_its_axes(corners)
            above = np.linalg.norm(own[..., :2], axis=-1) - self.pulley(on).datum_radius(self.case.belt.section)
            across, heights = own[..., 2], -above if self.layout.pulleys[on].on_back else above
        return np.stack([across, heights], axis=-1)

    @cached_property
    def section_faces(self) -> tuple[Ints, Ints]:
        """The points (faces, 4) of `stress_free_section`, and its bricks."""
        bricks = np.flatnonzero(self.offsets(0) == 0)
        return self.bricks[bricks, :4] if self.teeth else self.bricks[bricks][:, _REAR], bricks

    def stress_free_section(self) -> tuple[Floats, Ints]:
        """The corners (faces, 4, 2) of one slice of bricks, as z and the depth below the back; and those bricks.

        A toothed belt is seen from the side, with the distance from its tooth's middle in place of z.
        """
        (faces, bricks), (depth, z) = self.section_faces, self.section_coordinates
        along = (self.plane_of + self.shares - 0.5) * self.teeth.pitch if self.teeth else z
        return np.c_[along, depth][faces], bricks


def _first_order(mesh: "meshio.Mesh") -> BrickFields:
    """Split each 27-node brick into eight on the same nodes."""
    cells = bricks = np.asarray(mesh.cells[0].data, np.int64)
    if cells.shape[1] != 8:
        lattice = as_grids(cells)
        bricks = np.stack([lattice[:, i : i + 2, j : j + 2, k : k + 2] for i, j, k in _CORNERS], axis=-1).reshape(-1, 8)
    cell_data = {name: np.repeat(values, len(bricks) // len(cells)) for name, (values,) in mesh.cell_data.items()}
    return BrickFields(np.asarray(mesh.points, float), bricks, mesh.point_data, cell_data)
