"""How many elements a case's mesh has."""

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple, Protocol

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import Fit
from fembelt.case.materials.models import Material
from fembelt.case.settings import Mesh
from fembelt.case.size.edges import cells_for, cells_for_crowns, grading_for, lifted_strip
from fembelt.catalogue.toothed import ToothProfile

FEWEST_ALONG = 240  # of the default mesh, however large the pulleys
ELEMENT_ARC = 0.093  # rad of the smallest pulley that one element of the default mesh covers

# Against the default mesh: the factor along, the count across, the factor through.
PRESETS = {"coarse": (0.5, 1, 1.0), "default": (1.0, 2, 1.0), "fine": (1.5, 3, 1.5)}

_ALONG_STEP = 4  # the count along is a multiple of it, so that the ring has nodes on both axes of its symmetry
_THROUGH_FLAT, _THROUGH, _THROUGH_LAYERED = 2, 4, 5  # of the default mesh: one flat layer; others; three or more
_CLEAR_WEIGHT = 3  # times as thick as the others are a rib's cells that bear nothing
_HAIR = 0.01  # the relative margin that keeps a cut off a limit
_SAME_DEPTH = 0.004  # of the belt's height: a root so near a layer's face is taken to lie on it
_NEAR_DEPTH = 0.02  # likewise, for where a pulley's flank ends
_MOST_FOR_EDGES = 100_000  # elements: a belt so long does without the cells for its edges, and is warned of that
_MOST_PITCHES_SOLVED = 500
_BLOCKS = 6  # of each sector: the tangent's, and its factors'
_BEARING_CELLS = 2  # more than its strips, for the part of a rib that bears


class Meshable(Protocol):
    """The parts of a case that decide its size. A `Case` is one, and checks its own size as it is read."""

    @property
    def mesh(self) -> Mesh: ...
    @property
    def materials(self) -> Mapping[str, Material]: ...
    @property
    def drive(self) -> CaseDrive: ...
    @property
    def fit(self) -> Fit: ...


@dataclass(frozen=True)
class Strips:
    """The section, cut at the depths where a row of nodes must lie."""

    depths: tuple[float, ...]  # from the back to the inner face
    layers: tuple[int, ...]  # of each strip
    backing: int = 0  # how many lie above a rib's root
    clear: int = 0  # how many lie above the pulleys' flanks


class PitchCells(NamedTuple):
    """A skin of cells follows a tooth's outline, round a core. The rows above have the lands' and the tip's columns."""

    land: int  # from the middle of a land to that of the root's fillet
    flank: int  # from there to the tip's corner
    tip: int  # across it; an even number
    skin: int  # rows
    extra_rows: int  # above the skin, beyond one a layer

    def suited_to(self, profile: ToothProfile) -> "PitchCells":
        """With more where the outline decides how the teeth share the pull."""
        if profile.stands_on_its_teeth:
            return self._replace(tip=self.tip + 2)
        if not profile.has_published_groove:  # it fits closely, and so bears on the whole flank
            return self._replace(land=self.land + 1, flank=self.flank + 2)
        return self if profile.name.startswith("HTD") else self._replace(land=self.land + 2)  # a trapezoid's are long

    def cells(self, rows: int) -> int:
        return (rows + self.skin) * (2 * self.land + self.tip) + self.flank * (2 * self.skin + self.tip)


PITCH_PRESETS = {
    "coarse": PitchCells(2, 4, 2, 1, 0),
    "default": PitchCells(3, 6, 4, 1, 0),
    "fine": PitchCells(5, 9, 6, 2, 2),
}


@dataclass(frozen=True)
class MeshSize:
    order: int
    along: int
    across: int  # over half the width, of the belt or of a rib
    layers: tuple[int, ...]  # cells through each strip, from the back inwards
    tie_band: int = 0  # cells beside the rib, in one column
    grading: float = 1.0  # the width of a cell over that of its neighbour towards the belt's middle
    pitch: PitchCells | None = None  # of a toothed belt, whose sector is one pitch
    is_whole: bool = False  # whether both halves are solved

    @property
    def through(self) -> int:
        return sum(self.layers)

    @property
    def elements(self) -> int:
        """In half the belt, or half a rib."""
        if self.pitch:
            return self.along * self.pitch.cells(self.through - self.pitch.skin)
        return self.along * (self.across * self.through + self.tie_band)

    @property
    def nodes_per_sector(self) -> int:
        if self.pitch:
            return 2 * (self.elements // self.along + 2 * self.pitch.land + self.pitch.tip)
        beside = self.tie_band and self.order * (self.order * self.tie_band + 1)
        return self.order * ((self.order * self.across + 1) * (self.order * self.through + 1) + beside)

    @property
    def unknowns(self) -> int:
        return 3 * self.along * self.nodes_per_sector

    @property
    def memory_bytes(self) -> int:
        if self.pitch:  # little more than the wraps is solved, and the two sides of its slice move as one
            return solver_bytes(min(self.along, _MOST_PITCHES_SOLVED), self.nodes_per_sector // 3)
        return solver_bytes(self.along, self.nodes_per_sector * (1 + self.is_whole))


def solver_bytes(sectors: int, nodes_per_sector: int) -> int:
    """An estimate of the memory for solving on a ring: its dense blocks of 8-byte numbers, three unknowns a node."""
    return sectors * _BLOCKS * 8 * (3 * nodes_per_sector) ** 2


def mesh_size(case: Meshable) -> MeshSize:
    """The case's own counts, and its preset's for those that it leaves out."""
    size = _unrefined(case)
    if not (factor := case.mesh.refine):
        return size

    def more(cells: int) -> int:
        return math.ceil(factor * cells)

    layers = tuple(map(more, size.layers))
    if pitch := size.pitch:
        finer = PitchCells(more(pitch.land), more(pitch.flank), 2 * more(pitch.tip // 2), layers[-1], pitch.extra_rows)
        return replace(size, layers=layers, pitch=finer)
    tie_band = sum(layers[: strips_of(case).backing]) if size.tie_band else 0
    grading = size.grading ** (size.across / more(size.across))
    return replace(size, across=more(size.across), layers=layers, tie_band=tie_band, grading=grading)


def _unrefined(case: Meshable) -> MeshSize:
    mesh, belt = case.mesh, case.drive.belt
    if profile := belt.section.toothed:
        pitch = PITCH_PRESETS[mesh.preset].suited_to(profile)
        teeth = belt.teeth or round(case.fit.length / profile.pitch)
        thicknesses = [layer.thickness for layer in belt.layers[:-1]]
        rows = *_shared(len(thicknesses) + pitch.extra_rows, thicknesses), pitch.skin
        return MeshSize(order=1, along=teeth, across=1, layers=rows, pitch=pitch)
    finer_along, across, finer_through = PRESETS[mesh.preset]
    along = finer_along * max(FEWEST_ALONG, case.fit.length / (ELEMENT_ARC * min(case.drive.radii)))
    strips = strips_of(case)
    count = len(strips.layers)
    through = _THROUGH_LAYERED if count >= 3 else _THROUGH_FLAT if count == 1 and belt.section.is_flat else _THROUGH
    thicknesses = [lower - upper for upper, lower in pairwise(strips.depths)]
    least = count + math.ceil(_BEARING_CELLS / mesh.order) if belt.ribs else 0
    if belt.ribs:
        through = max(through, count + _BEARING_CELLS)
        thicknesses[: strips.clear] = [thickness / _CLEAR_WEIGHT for thickness in thicknesses[: strips.clear]]
    cells = _shared(mesh.through or max(least, math.ceil(finer_through * through / mesh.order)), thicknesses)
    edge = lifted_strip(case.drive, case.materials, case.fit.span_tension), belt.section.top_width / 2
    for_edges = 0 if mesh.across or mesh.preset == "coarse" else math.ceil(finer_through * cells_for(*edge))
    for_edges *= along * for_edges * sum(cells) <= _MOST_FOR_EDGES
    for_crowns = math.ceil(finer_through * cells_for_crowns(case.drive))
    return MeshSize(
        order=mesh.order,
        along=mesh.along or _ALONG_STEP * math.ceil(along / mesh.order / _ALONG_STEP),
        across=mesh.across or math.ceil(max(across, for_edges, for_crowns) / mesh.order),
        layers=cells,
        tie_band=sum(cells[: strips.backing]) if belt.section.has_tie_band else 0,
        grading=grading_for(*edge) ** (mesh.order / finer_through) if for_edges and not for_crowns else 1.0,
        is_whole=case.drive.is_solved_whole,
    )


def strips_of(case: Meshable) -> Strips:
    """The layers. A rib is also cut at its root, and where the lowest of the pulleys' flanks ends."""
    section = case.drive.belt.section
    faces = [0.0, *accumulate(layer.thickness for layer in case.drive.belt.layers[:-1]), section.height]
    depths = list(faces)

    def cut(depth: float, tolerance: float) -> float:
        nearest = min(depths[1:-1], key=lambda other: abs(other - depth), default=math.inf)
        if abs(nearest - depth) <= tolerance * section.height:
            return nearest
        bisect.insort(depths, depth)
        return depth

    root = reach = 0.0
    if case.drive.belt.ribs:
        root = reach = cut(section.root_depth, _SAME_DEPTH)
        if tops := [pulley.flank_top(section) for _, pulley in case.drive.pulleys if pulley.is_grooved(section)]:
            below_root = root + (1 + _HAIR) * _NEAR_DEPTH * section.height  # the root itself never bears
            above_tip = (1 - _HAIR) * section.height
            reach = cut(min(max(section.datum_depth - min(tops), below_root), above_tip), _NEAR_DEPTH)
    layers = tuple(bisect.bisect_right(faces, depth) - 1 for depth in depths[:-1])
    return Strips(tuple(depths), layers, depths.index(root), depths.index(reach))


def _shared(cells: int, thicknesses: list[float]) -> tuple[int, ...]:
    """One cell for each strip, and each further one to the strip whose cells are thickest."""
    shares = [1] * len(thicknesses)
    for _ in range(cells - len(shares)):
        shares[max(range(len(shares)), key=lambda strip: round(thicknesses[strip] / shares[strip], 9))] += 1
    return tuple(shares)
