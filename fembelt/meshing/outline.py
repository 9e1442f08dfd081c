"""The belt's section as the case gives it."""

from dataclasses import dataclass, replace

import numpy as np

from fembelt.case import Case
from fembelt.case.size.mesh import strips_of
from fembelt.geometry import Face
from fembelt.meshing.ring import Ribs, RingMesh
from fembelt.support.arrays import Floats, Ints

_SLACK = 0.005  # of the belt's height: a mesh file's coordinates are rounded, or read off a drawing
_ROUND_SLACK = 0.04  # likewise: the corners of a polygon of the circle's area lie outside it
_ON_MIRROR = 0.02  # of the narrowest cell's width


@dataclass(frozen=True, eq=False)
class Outline:
    """Half the section of the stress-free ring, or half a rib, at the faces of its strips from the back inwards."""

    radii: Floats
    half_widths: Floats  # above a rib's root, that of the root
    layers: Ints  # of each strip
    ribs: Ribs | None = None
    tie_band: int = 0  # how many strips go on beside the rib, to half a pitch
    is_round: bool = False  # the circle within its one strip

    @property
    def half_width(self) -> float:
        return self.ribs.pitch / 2 if self.ribs else float(self.half_widths[0])

    @property
    def slack(self) -> float:
        """How far a mesh may depart from it."""
        return (_ROUND_SLACK if self.is_round else _SLACK) * float(np.ptp(self.radii))

    @property
    def layer_radii(self) -> Floats:
        """Of the layers' faces."""
        return self.radii[np.flatnonzero(np.diff(self.layers, prepend=-1, append=-1))]

    def layers_at(self, radius: Floats) -> Ints:
        return self.layers[np.searchsorted(-self.radii[1:-1], -radius)]

    def distances(self, points: Floats) -> dict[str, Floats]:
        """How far points (..., radius and z) lie inside each of the sides; for the flank, along z."""
        radius, z = points[..., 0], points[..., 1]
        sides = {
            Face.BACK: self.radii[0] - radius,
            Face.BASE: radius - self.radii[-1],
            "mid-plane": z,
            Face.FLANK: np.interp(radius, self.radii[::-1], self.half_widths[::-1]) - z,
        }
        if self.is_round:
            outwards = radius - self.radii.mean()
            inside = self.half_width - np.hypot(outwards, z)
            lower, upper = (np.maximum(np.abs(inside), side * outwards) for side in (1, -1))
            return {"mid-plane": z, Face.UNDERSIDE: lower, Face.BACK: upper, Face.FLANK: inside}
        if self.tie_band:
            sides |= {"gap's middle": self.half_width - z, "tie band": radius - self.radii[self.tie_band]}
        return sides

    def with_ribs(self, mesh: RingMesh) -> RingMesh:
        """A mesh of this outline, told how it repeats. Its last nodes are put exactly on the second mirror."""
        if not self.ribs:
            return mesh
        radius, z = mesh.section_points.T
        outermost = z.max() - z < _ON_MIRROR * np.ptp(mesh.section_points[mesh.section_cells, 1], axis=(1, 2)).min()
        return replace(mesh, section_points=np.c_[radius, np.where(outermost, self.half_width, z)], ribs=self.ribs)


def outline_of(case: Case) -> Outline:
    section, strips = case.belt.section, strips_of(case)
    depths = np.array(strips.depths)
    radii = case.fit.length / (2 * np.pi) + section.datum_depth - depths
    half_widths = np.array([section.flank_width_at(depth) / 2 for depth in depths])
    if not (case.belt.ribs and section.pitch):
        return Outline(radii, half_widths, np.array(strips.layers), is_round=section.is_round)
    half_widths[: strips.backing + 1] = (section.top_width if section.has_tie_band else section.pitch) / 2
    ribs = Ribs(case.belt.ribs, section.pitch, (1 + _SLACK) * section.height - depths[strips.clear])
    return Outline(radii, half_widths, np.array(strips.layers), ribs, strips.backing if section.has_tie_band else 0)
