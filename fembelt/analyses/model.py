"""From a case and its mesh to the terms of the equations."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fembelt.analyses.conditions import ANCHORED, Conditions
from fembelt.analyses.laws import law_of
from fembelt.analyses.stations import part_starts, wrap_middles
from fembelt.analyses.stiffnesses import Stiffnesses, ToothStiffnesses
from fembelt.case import Case, Pulley
from fembelt.case.pulleys.pulley import GROOVE_ARC
from fembelt.geometry import BeltPath, Circle, Frame, Layout, Mover, tangent_path
from fembelt.geometry.alignment import Plane
from fembelt.mechanics.contact import Contact
from fembelt.mechanics.discretisation import Discretisation
from fembelt.mechanics.inertia import Acceleration, Inertia
from fembelt.mechanics.pulleys import Cone, Crown, RigidPulley, RoundGroove, Teeth
from fembelt.mechanics.solid import Solid
from fembelt.mechanics.spacing import Spacing, for_nodes
from fembelt.mechanics.supports import Supports, Upright
from fembelt.mechanics.terms import CENTRE, DRIVER, GAP, Controls, Freedom, Unknowns
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Bools, Floats, Ints

_STICK_SHARE = 0.1  # of the normal penalty
_UPRIGHT = 0.01  # of a sector's axial stiffness. A tenth of this leaves the side forces in grooves, and slows Newton
_WRAP_MARGIN = 3  # sectors: a belt touches the flanks before it is seated
_LONG_SPAN = 40  # solved sectors: it pays to keep the factors of so many while only the contact changes


@dataclass(frozen=True, eq=False)
class BeltModel:
    """In the axes of `frame`, where the belt runs anticlockwise: every layout is solved as if it were drawn so."""

    ring: RingMesh
    spacing: Spacing
    solid_for: Callable[[Spacing], Solid]
    contact_for: Callable[[Floats], Contact]  # from the points' shares
    mass_matrix: Floats  # between the nodes of a sector
    frame: Frame
    layout: Layout  # as a string would lie, under `expected_tension`
    mover: Mover | None
    expected_tension: float
    belts: int
    length: float  # of the belt as it is meshed, which is an estimate if it is still to be found
    neutral_length: float
    axial_stiffness: float
    bending_stiffness: float
    braced_bending: float  # what the springs against bowing add to it
    raised_shears: dict[str, float]  # by material: see `Stiffnesses.raised_shears`
    bearing_widths: Floats  # a tension T on a pulley of radius R gives a pressure of about T / (R bearing width)
    sector_round_off: float  # of one sector's residual, in N
    steps: Floats  # (pulleys,): the turn of each toothed one for a pitch of travel; 0 for the others
    surplus: float  # of a toothed belt that is cut to fit: by how much it is longer than the mesh's whole pitches
    planes: list[Plane]  # as they are solved: all in line, unless the ring is whole
    laterals: list[float]  # of the belt's middle from each pulley's, as a string would run
    lane: tuple[float, float] | None  # the z between which a belt that no pulley guides is to settle
    clamp: tuple[int, float] | None  # the pulley whose sheaves are pressed together, and with what force
    rolls: bool  # a round belt that is out of line does, so freely that no state is found unless it is kept upright

    def spaced(self, spacing: Spacing) -> "BeltModel":
        if np.array_equal(spacing.stations, self.spacing.stations):
            return self
        return replace(self, spacing=replace(spacing, clamp=self.spacing.clamp))

    @cached_property
    def round_off(self) -> float:
        """Of the residual. A long sector's bricks count many times, and so do their errors."""
        return self.sector_round_off * float(np.linalg.norm(self.spacing.counts))

    @property
    def is_toothed(self) -> bool:
        return bool(self.steps[DRIVER])

    @cached_property
    def solid(self) -> Solid:
        return self.solid_for(self.spacing)

    @cached_property
    def contact(self) -> Contact:
        """Long sectors lie in the spans, and touch nothing."""
        shares = self.spacing.plane_shares * self.spacing.is_resolved[:, None]
        return self.contact_for(for_nodes(shares, self.ring.sector_nodes, self.ring.inner_nodes))

    def inertia(
        self, acceleration: Callable[[float], Acceleration] | None = None, rate: float = 0.0, driver_speed: float = 0.0
    ) -> Inertia:
        """A toothed driver's turn for a sector is known, and so is the rate."""
        if self.is_toothed:
            rate, driver_speed = driver_speed / self.steps[DRIVER], 0.0
        masses = self.mass_matrix / self.length
        return Inertia(masses, self.spacing, self.ring.inner_nodes, acceleration, rate, driver_speed)

    @cached_property
    def supports(self) -> Supports:
        held, plane = np.outer(self.masses / self.masses.sum(), [*self.anchor, 0]), len(self.ring.section_points)
        held[plane:] = 0.0
        clamped = np.zeros((len(self.spacing), *held.shape), bool)
        if self.spacing.is_half:  # its ends stay on the line of centres, and its empty sector where it is
            clamped[[0, -1], :plane, 1] = clamped[-1, plane:] = True
        across = np.outer(self.datum_weights, [0, 0, 1.0]) if self.lane else None
        return Supports(held, clamped, len(self.radii), across)

    @cached_property
    def upright_supports(self) -> Supports:
        """They also keep the sections of a whole belt from twisting."""
        radius, z = self.ring.section_points.T
        central = np.flatnonzero(z == 0)
        axes = self.pulley_shares @ np.array([plane.axis for plane in self.planes])
        springs = _UPRIGHT * self.axial_stiffness / self.sector_length * axes[:, :, None] * axes[:, None]
        ends = central[[radius[central].argmin(), radius[central].argmax()]]
        return replace(self.supports, upright=Upright(ends, springs))

    @cached_property
    def moving(self) -> Bools:
        """(sector, node, 3): the motions that are unknown."""
        return self.free & ~self.supports.clamped

    @property
    def rest(self) -> Controls:
        """Each pulley where a string would have it."""
        poses = np.zeros((len(self.radii), len(Freedom)))
        poses[:, CENTRE] = self.centres
        return Controls(poses, 0.0, self.length + self.surplus)

    def unknowns(self, positions: Floats, controls: Controls) -> Unknowns:
        """With no modes and no contact forces."""
        surface = self.contact.shares.shape
        return Unknowns(
            positions, controls, np.zeros(self.solid.mode_shape), np.zeros((*surface, 3)), np.zeros(surface)
        )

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
        return [
            pulley
            for pulley, friction in enumerate(self.contact.friction)
            if pulley != DRIVER and not (friction or self.steps[pulley])
        ]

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
        free[:, 2] = ~self.ring.is_held_across
        return free

    @cached_property
    def numbers(self) -> Ints:
        """(node, 3): of the unknowns, for the ring solver. Those that the sector before touches come last."""
        ring, (rows, columns, _, _) = self.ring, self.solid.pattern
        rank = np.zeros(ring.sector_nodes, int)
        rank[rows[(rows < ring.sector_nodes) & (columns >= ring.sector_nodes)]] = 1
        rank[self.contact.nodes], rank[: len(ring.section_points)], rank[self.masses != 0] = 2, 2, 2
        own = np.flatnonzero(ring.twins == np.arange(ring.sector_nodes))
        own = own[np.argsort(rank[own], kind="stable")]
        numbers = np.full(self.free.shape, -1)
        numbers[own] = np.where(self.free[own], np.cumsum(self.free[own]).reshape(-1, 3) - 1, -1)
        return numbers[ring.twins]

    def path(self, poses: Floats, offset: float = 0.0) -> BeltPath:
        """Of the datum line, or of the one that lies `offset` nearer to the belt's back."""
        circles = zip(poses[:, CENTRE].tolist(), (self.signed_radii + offset).tolist(), strict=True)
        return tangent_path([Circle((x, y), abs(radius), radius < 0) for (x, y), radius in circles])

    def fixed_at(self, controls: Controls) -> Conditions:
        """With those centres and that length, and nothing turning. A variator's gap and a drift are always found."""
        poses = np.zeros(controls.poses.shape)
        poses[:, CENTRE] = controls.poses[:, CENTRE]
        fixed, phase = (
            Controls(poses, 0.0, controls.length),
            self.centred_phases(self.rest)[DRIVER] if self.is_toothed else 0.0,
        )
        conditions = Conditions.prescribing(fixed, self.signed_radii, self.anchor, self.steps, phase)
        conditions = conditions.clamping(*self.clamp) if self.clamp else conditions
        return conditions.tracking(*self.lane) if self.lane else conditions

    def places(self, shares: Floats, length: float) -> Floats:
        """(sector, share): as in `stations`, of the points at those shares of each sector, in a belt of that length."""
        counts = self.spacing.grown(length / self.length if self.is_toothed else 1.0)[:, None]
        return (
            np.cumsum(counts, axis=0) - counts + np.where(shares > 0, (counts - 1) / 2 + shares, 0.0)
        ) / counts.sum()

    def centred_phases(self, controls: Controls) -> Floats:
        """(pulleys,): the angle of a groove that is centred on its tooth in mid-wrap, if the belt stretches evenly."""
        path = self.path(controls.poses)
        middles, teeth = wrap_middles(path), self.places(np.array([0.5]), controls.length)
        beyond = (teeth - middles + 0.5) % 1 - 0.5
        nearest = beyond[np.abs(beyond).argmin(axis=0), np.arange(len(middles))]
        apexes = np.array([path.apex_heading(pulley) for pulley in range(len(middles))])
        return apexes - math.pi / 2 + nearest * path.length / self.radii

    @cached_property
    def neutral_path(self) -> BeltPath:
        """Of the neutral line, as a string would lie."""
        return self.path(self.centres, (self.neutral_length - self.length) / math.tau)

    @cached_property
    def span_stations(self) -> Floats:
        """(span, 2): where each starts and ends on that path."""
        starts = part_starts(self.neutral_path) * self.ring.along
        return np.column_stack([starts[1::2], np.roll(starts[::2], -1)])

    @cached_property
    def mid_span_sectors(self) -> list[int]:
        return self.spacing.sector_at(self.span_stations.mean(axis=1)).tolist()

    def carried_by_pulleys(self, pose_change: Floats) -> Floats:
        """(sector, 1, 3): how far their shifts take the belt. In a span they are blended: a jump would tear it."""
        shifts = np.zeros((len(self.spacing), 1, 3))
        shifts[:, 0, :2] = self.pulley_shares @ pose_change[:, CENTRE]
        return shifts

    @cached_property
    def pulley_shares(self) -> Floats:
        """(sector, pulley): 1 on the pulley's wrap, and falling evenly to 0 along its two spans."""
        leaving, stations = np.eye(len(self.radii)), self.spacing.stations
        at_ends = np.stack([leaving, np.roll(leaving, 1, axis=1)], axis=-1).swapaxes(0, 1)  # (pulley, span, end)
        ends, along = self.span_stations.ravel(), self.ring.along
        return np.column_stack([np.interp(stations, ends, shares.ravel(), period=along) for shares in at_ends])

    @property
    def cuts(self) -> list[int]:
        """For the ring solver: one near each end of a long span, and enough to leave an arc two pulleys at most."""
        ends = self.spacing.sector_at(self.span_stations + np.array([_WRAP_MARGIN, -_WRAP_MARGIN])).tolist()
        cuts, pulleys, met = list[int](), len(ends), {ANCHORED}
        for span in (*range(ANCHORED, pulleys), *range(ANCHORED)):
            (start, end), ahead = ends[span], (span + 1) % pulleys
            here = (
                [start, end] if end - start > _LONG_SPAN else [self.mid_span_sectors[span]] * (len(met | {ahead}) > 2)
            )
            cuts, met = cuts + here, {ahead} if here else met | {ahead}
        return cuts

    def _line_weights(self, length: float) -> Floats:
        """(nodes of a sector,): interpolates the line of that stress-free length, on the plane of symmetry."""
        radius, z = self.ring.section_points.T
        central = np.flatnonzero(z == 0)
        central = central[np.argsort(radius[central])]
        weights = np.zeros(self.ring.sector_nodes)
        weights[central] = [np.interp(length / math.tau, radius[central], one) for one in np.eye(len(central))]
        return weights


def build_model(case: Case, ring: RingMesh) -> BeltModel:
    """With every sector of the ring."""
    fit = case.fit
    discretisation, frame = Discretisation(ring), fit.layout.own_frame if case.pulleys.are_placed else Frame()
    profile = case.belt.section.toothed
    stiffnesses = (ToothStiffnesses if profile else Stiffnesses)(case, discretisation)
    length = ring.along * profile.pitch if profile else fit.length
    laws = [law_of(material) for material in stiffnesses.materials]
    neutral_length, bending_stiffness = stiffnesses.neutral_line
    drive, clamped = case.drive, case.pulleys.clamped
    planes = [plane.seen_from(frame) if ring.is_whole else plane.in_line for plane in drive.planes]
    laterals = drive.track(fit.layout.path, fit.span_tension).laterals if ring.is_whole else [0.0] * len(planes)
    lane = _lane(case, laterals) if ring.is_whole else None
    model = BeltModel(
        ring,
        Spacing.whole(ring.along),
        partial(Solid, discretisation, laws, case.solver.assembly, stiffnesses.bracing),
        _contact(case, stiffnesses, planes, drifts=bool(lane)),
        discretisation.mass_matrix(stiffnesses.densities),
        frame,
        fit.layout.seen_from(frame),
        fit.mover and replace(fit.mover, guide=fit.mover.guide.seen_from(frame)),
        fit.span_tension,
        case.belt.count,
        length,
        neutral_length,
        case.axial_stiffness,
        bending_stiffness,
        stiffnesses.braced_bending,
        stiffnesses.raised_shears,
        stiffnesses.bearing_widths,
        stiffnesses.round_off,
        np.array([math.tau / pulley.teeth if pulley.teeth else 0.0 for _, pulley in case.pulleys]),
        fit.length - length,
        planes,
        laterals,
        lane,
        None if clamped is None else (clamped, list(case.pulleys)[clamped][1].axial_force or 0.0),
        ring.is_whole and case.belt.section.is_round,
    )
    if not profile:
        return model
    longest = max(model.span_stations, key=lambda ends: (ends[1] - ends[0]) % ring.along)
    return replace(model, spacing=replace(model.spacing, clamp=float(longest.mean())))


def _lane(case: Case, laterals: list[float]) -> tuple[float, float] | None:
    """On cylinders a belt has no steady place, and is held as it was laid. On crowns it may go to the faces' edges."""
    planes, room = case.drive.planes, case.drive.room[ANCHORED]
    if any(plane.guides for plane in planes):
        return None
    middle = planes[ANCHORED].offset
    if not any(plane.crowning for plane in planes):
        return middle + laterals[ANCHORED], middle + laterals[ANCHORED]
    return middle - room, middle + room


def _rigid(case: Case, pulley: Pulley) -> RigidPulley:
    section = case.belt.section
    if pulley.teeth and section.toothed:
        teeth = Teeth(section.toothed.groove(pulley.teeth))
        return RigidPulley(teeth, pulley.outside_radius(section), step=math.tau / pulley.teeth)
    if pulley.is_grooved(section):
        return RigidPulley(
            Cone.flank(pulley.radius, pulley.datum_groove_width(section), pulley.groove_angle), pulley.radius
        )
    if pulley.has_round_groove(section):
        return RigidPulley(RoundGroove(*pulley.groove_arc(section), GROOVE_ARC), pulley.radius)
    radius, is_crowned = pulley.outside_radius(section), pulley.crown and not section.is_solved_as_a_strip
    surface = Crown(radius, pulley.crown_radius(case.belt.whole_width)) if is_crowned else Cone.cylinder(radius)
    return RigidPulley(surface, radius)


def _contact(case: Case, stiffnesses: Stiffnesses, planes: list[Plane], drifts: bool) -> Callable[[Floats], Contact]:
    """Each pulley bears on one face of the belt."""
    discretisation, faces = stiffnesses.discretisation, stiffnesses.faces
    areas = {face: discretisation.face_areas(face) for face in set(faces)}
    areas = {face: shares * (shares > 1e-9 * shares.max()) for face, shares in areas.items()}
    nodes = np.flatnonzero(sum(areas.values()))
    penalties = {face: stiffnesses.nodal_penalties(face, nodes, shares[nodes]) for face, shares in areas.items()}
    normal = np.array([stiffnesses.softening(index) * penalties[face] for index, face in enumerate(faces)])
    bearing = np.array([areas[face][nodes] for face in faces])
    pulleys = [
        replace(_rigid(case, pulley), axes=np.array(plane.axes), offset=plane.offset)
        for (_, pulley), plane in zip(case.pulleys, planes, strict=True)
    ]
    friction = np.array(case.frictions)
    return lambda shares: Contact(
        pulleys,
        nodes,
        shares[:, nodes],
        bearing,
        normal,
        _STICK_SHARE * normal,
        friction,
        stiffnesses.sweep_stiffness(nodes),
        freedoms=GAP if case.pulleys.clamped is None else len(Freedom),
        drifts=drifts,
    )
