"""From a case and its mesh to the terms of the equations."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fembelt.analyses.conditions import ANCHORED, DRIVER, Conditions
from fembelt.analyses.interpolation import along_path
from fembelt.analyses.laws import law_of
from fembelt.analyses.stiffnesses import Stiffnesses
from fembelt.case import Case, Pulley, Section
from fembelt.geometry import BeltPath, Circle, Frame, Layout, Mover, tangent_path
from fembelt.mechanics.contact import Contact
from fembelt.mechanics.discretisation import Discretisation
from fembelt.mechanics.solid import Solid
from fembelt.mechanics.surfaces import Cone
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Bools, Floats

_STICK_SHARE = 0.1  # of the normal penalty
_WRAP_MARGIN = 3  # sectors: a belt touches the flanks before it is seated


@dataclass(frozen=True, eq=False)
class BeltModel:
    """In the axes of `frame`, where the belt runs anticlockwise: every layout is solved as if it were drawn so."""

    ring: RingMesh
    solid: Solid
    contact: Contact
    mass_matrix: Floats  # between the nodes of a sector
    frame: Frame
    layout: Layout  # as a string would lie, under `expected_tension`
    mover: Mover | None
    expected_tension: float
    belts: int
    length: float
    neutral_length: float
    axial_stiffness: float
    bending_stiffness: float
    bearing_widths: Floats  # a tension T on a pulley of radius R gives a pressure of about T / (R bearing width)

    @property
    def copies(self) -> int:
        """How many times the mesh goes into all the drive's belts."""
        return self.belts * self.ring.repeats

    @cached_property
    def signed_radii(self) -> Floats:
        """Of the datum circles; negative on the belt's back."""
        return np.array([circle.signed_radius for circle in self.layout.path.pulleys])

    @property
    def radii(self) -> Floats:
        return np.abs(self.signed_radii)

    @property
    def centres(self) -> Floats:
        return np.array([pulley.centre for pulley in self.layout.pulleys])

    @property
    def smooth_pulleys(self) -> list[int]:
        return [pulley for pulley, friction in enumerate(self.contact.friction) if pulley != DRIVER and not friction]

    @cached_property
    def anchor(self) -> Floats:
        """The belt's direction at sector 0."""
        heading = self.layout.path.apex_heading(ANCHORED)
        return np.array([math.cos(heading), math.sin(heading)]).round(15)

    @property
    def mass_per_length(self) -> float:
        """Of one belt."""
        return float(self.ring.repeats * self.masses.sum() / self.sector_length)

    @property
    def masses(self) -> Floats:
        return self.mass_matrix.sum(axis=1)

    @property
    def sector_length(self) -> float:
        return self.length / self.ring.along

    @cached_property
    def datum_weights(self) -> Floats:
        return self._line_weights(self.length)

    @cached_property
    def neutral_weights(self) -> Floats:
        return self._line_weights(self.neutral_length)

    @cached_property
    def free(self) -> Bools:
        """(node, 3): all motions but z on a plane of symmetry."""
        free = np.ones((self.ring.sector_nodes, 3), dtype=bool)
        free[:, 2] = ~np.tile(self.ring.on_mirror, self.ring.order)
        return free

    def path(self, poses: Floats, offset: float = 0.0) -> BeltPath:
        """Of the datum line, or of the one that lies `offset` nearer to the belt's back."""
        circles = zip(poses[:, :2].tolist(), (self.signed_radii + offset).tolist(), strict=True)
        return tangent_path([Circle((x, y), abs(radius), radius < 0) for (x, y), radius in circles])

    def fixed_at(self, centres: Floats) -> Conditions:
        return Conditions.prescribing(np.pad(centres, ((0, 0), (0, 1))), self.signed_radii, self.anchor)

    @property
    def span_ends(self) -> list[int]:
        """Sectors just inside each span that is long enough to have an inside."""
        parts = along_path(self.layout.path, self.ring.along)[2]
        ends: list[int] = []
        for span in range(len(self.radii)):
            inside = np.flatnonzero(parts == 2 * span + 1)
            margin = min(_WRAP_MARGIN, len(inside) // 2)
            ends += inside[[margin, -1 - margin]].tolist() if len(inside) > 2 * margin + 1 else []
        return ends or [self.ring.along // 2]

    def symmetrised(self, positions: Floats) -> Floats:
        """The mean of a belt and its mirror image in the line of centres."""
        planes = positions.reshape(self.ring.order * self.ring.along, -1, 3)
        return ((planes + np.roll(planes[::-1], 1, axis=0) * [1, -1, 1]) / 2).reshape(positions.shape)

    def _line_weights(self, length: float) -> Floats:
        """(nodes of a sector,): interpolates the line of that stress-free length, on the plane of symmetry."""
        radius, z = self.ring.section_points.T
        central = np.flatnonzero(z == 0)
        central = central[np.argsort(radius[central])]
        weights = np.zeros(self.ring.sector_nodes)
        weights[central] = [np.interp(length / math.tau, radius[central], one) for one in np.eye(len(central))]
        return weights


def build_model(case: Case, ring: RingMesh, length: float | None = None) -> BeltModel:
    """`length` replaces the estimated length of a belt, and of its `ring`, where that is still to be found."""
    fit = case.fit
    ring = ring.with_length(length - fit.length) if length else ring
    discretisation, frame = Discretisation(ring), fit.layout.own_frame if case.pulleys.are_placed else Frame()
    stiffnesses = Stiffnesses(case, discretisation)
    laws = [law_of(case.materials[layer.material]) for layer in case.belt.layers]
    neutral_length, bending_stiffness = stiffnesses.neutral_line
    return BeltModel(
        ring,
        Solid(discretisation, laws, case.solver.assembly, stiffnesses.bracing),
        _contact(case, stiffnesses),
        discretisation.mass_matrix(stiffnesses.densities),
        frame,
        fit.layout.seen_from(frame),
        fit.mover and replace(fit.mover, guide=fit.mover.guide.seen_from(frame)),
        fit.span_tension,
        case.belt.count,
        length or fit.length,
        neutral_length,
        case.axial_stiffness,
        bending_stiffness,
        stiffnesses.bearing_widths,
    )


def _surface(section: Section, pulley: Pulley) -> Cone:
    if pulley.is_grooved(section):
        return Cone.flank(pulley.radius, section.datum_width, pulley.groove_angle)
    return Cone.cylinder(pulley.outside_radius(section))


def _contact(case: Case, stiffnesses: Stiffnesses) -> Contact:
    """Each pulley bears on one face of the belt."""
    discretisation, faces = stiffnesses.discretisation, stiffnesses.faces
    areas = {face: discretisation.face_areas(face) for face in set(faces)}
    areas = {face: shares * (shares > 1e-9 * shares.max()) for face, shares in areas.items()}
    nodes = np.flatnonzero(sum(areas.values()))
    penalties = {face: stiffnesses.nodal_penalties(face, nodes, shares[nodes]) for face, shares in areas.items()}
    normal = np.array([penalties[face] for face in faces])
    return Contact(
        [_surface(case.belt.section, pulley) for _, pulley in case.pulleys],
        nodes,
        discretisation.ring.sector_nodes,
        np.array([areas[face][nodes] for face in faces]),
        normal,
        _STICK_SHARE * normal,
        np.array([case.contact.friction if one.friction is None else one.friction for _, one in case.pulleys]),
    )
