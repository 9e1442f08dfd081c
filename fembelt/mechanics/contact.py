"""Frictional contact between the belt's surface nodes and rigid pulleys of any shape.

`coulomb` has the law, and `contact_points` the kernels. Arrays over the surface are (sector, surface node, ...).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fembelt.mechanics import contact_points as kernels
from fembelt.mechanics.blocks import Blocks, Border
from fembelt.mechanics.damping import Dampers
from fembelt.mechanics.pulleys import RigidPulley, curvature, turned_axes
from fembelt.mechanics.terms import CENTRE, GAP, TURN, Lead, Loads, Matrices, Share, Unknowns, flat, places, split
from fembelt.support.arrays import Bools, Floats, Ints, preceding

# The penalty's share in the expected pressure: just enough to notice a point that has come to touch.
_TRUST_IN_GAP = 0.02
_ACROSS = np.array([0.0, 0.0, 1.0])


class Origin(NamedTuple):
    """Where the surface's material points were a step ago."""

    points: Floats
    centres: Floats  # (pulleys, 2)
    traction: Floats
    forces: Floats


@dataclass(frozen=True, eq=False)
class Contact:
    pulleys: Sequence[RigidPulley]
    nodes: Ints  # the surface nodes of a sector
    shares: Floats  # (sector, surface node): the sectors of belt that each point bears for
    areas: Floats  # (pulley, surface node), of one sector, stress-free; 0 off the face that the pulley bears on
    normal_penalty: Floats  # (pulley, surface node), MPa/mm
    stick_penalty: Floats
    friction: Floats  # (pulley,)
    sweep_stiffness: Floats  # (surface node,): see `contact_points.sweep`
    gamma: float = 1.0  # of the test for stick
    origin: Origin | None = None  # None in steady running, where each point comes from its upstream neighbour's place
    upstream: float = 0.0  # so much of that place, and of the pulleys' centres, is added to a given origin
    spins: Floats | float = 0.0  # (pulley,): a further turn in the step, by which a round pulley slides under the belt
    freedoms: int = GAP  # so many of each pulley's may be unknown: one more if any has its gap free
    drifts: bool = False  # whether the drift may be

    def scaled(self, factor: float) -> "Contact":
        return replace(self, normal_penalty=factor * self.normal_penalty, stick_penalty=factor * self.stick_penalty)

    @property
    def inherited(self) -> float:
        """The share of its upstream neighbour's motion that a point's origin has."""
        return self.upstream if self.origin else 1.0

    def respond(self, at: Unknowns, lead: Lead | None = None) -> "Touch":
        points = at.positions.take(self.nodes, axis=1)
        origin = self.origin or Origin(-at.controls.drift * _ACROSS, np.zeros(2), *np.zeros((2, *points.shape)))
        if share := self.inherited:
            origin = origin._replace(
                points=origin.points + share * preceding(points), centres=origin.centres + share * at.poses[:, CENTRE]
            )
        placing, count = self._placing(at.poses, origin.centres), points.size // 3
        arm, own, own_normal, *found = np.empty((8, count, 3))
        geometry = kernels.Geometry(np.empty(count, np.int64), arm, own, np.empty(count), own_normal, np.empty(count))
        kernels.locate(points.reshape(-1, 3), self.areas, placing, geometry)
        for index, pulley in enumerate(self.pulleys):
            its = np.flatnonzero(geometry.pulley == index)
            geometry.gap[its], own_normal[its] = pulley.surface.measure(own.take(its, axis=0))
        pairs = geometry.pulley.reshape(self.shares.shape) * len(self.nodes) + np.arange(len(self.nodes))
        law, tractions = kernels.PointLaw(*self._constants.take(pairs.ravel(), axis=1)), kernels.Tractions(*found)
        law.area[:] *= self.shares.ravel()
        kernels.press(_rows(origin.points), _rows(origin.traction), law, placing, geometry, tractions)
        return Touch(self, at, origin, law, placing, geometry, tractions)

    def linearise(self, response: "Touch") -> "ContactTangent":
        return ContactTangent(response)

    def _placing(self, poses: Floats, earlier_centres: Floats) -> kernels.Placing:
        centres, (axes, screws, radii, steps, offsets) = np.zeros((2, len(poses), 3)), self._fixtures
        centres[:, :, :2], centres[:, :, 2] = (poses[:, CENTRE], earlier_centres), offsets
        turned, turns = turned_axes(axes, poses[:, TURN]), turned_axes(axes, np.where(steps, steps, poses[:, TURN]))
        return kernels.Placing(
            centres[0],
            centres[1],
            turned,
            turns @ axes.swapaxes(1, 2),
            screws,
            radii,
            1.0 * (steps != 0),
            poses[:, GAP].copy(),
            self.spins + np.zeros(len(poses)),
            np.full(len(poses), self.inherited),
        )

    @cached_property
    def _fixtures(self) -> tuple[Floats, ...]:
        return tuple(
            np.array([getattr(one, key) for one in self.pulleys])
            for key in ("axes", "screws", "radius", "step", "offset")
        )

    @cached_property
    def _constants(self) -> Floats:
        """(field of a PointLaw, pulley and surface node)."""
        fields = (
            self.areas,
            self.normal_penalty,
            self.stick_penalty,
            self.friction[:, None],
            self.gamma,
            self.sweep_stiffness,
        )
        return np.array(np.broadcast_arrays(*fields), float).reshape(len(fields), -1)


class Touch:
    """The contact at every surface node, against the pulley nearest to it. Forces and tractions act on the belt."""

    def __init__(
        self,
        contact: Contact,
        at: Unknowns,
        origin: Origin,
        law: kernels.PointLaw,
        placing: kernels.Placing,
        geometry: kernels.Geometry,
        tractions: kernels.Tractions,
    ) -> None:
        self.contact, self.at, self.points, shape = contact, at, (law, placing, geometry, tractions), at.pressures.shape
        self.origin = origin
        self.dampers: Dampers | None = None
        self.pulley, self.gap = geometry.pulley.reshape(shape), geometry.gap.reshape(shape)
        self.area, self.normal_penalty, _, self.friction, *_ = (constant.reshape(shape) for constant in law)
        self.arm, self.normal, self.slip, self._pulled, self.traction, self.forces = (
            vectors.reshape(*shape, 3) for vectors in (geometry.arm, *tractions)
        )
        self.share = self.share_of(tractions.forces)

    @property
    def loads(self) -> Floats:
        """(pulley, freedom)."""
        return split(self.share.loads)[0]

    @cached_property
    def pressure(self) -> Floats:
        return self.normal_penalty * np.maximum(-self.gap, 0.0) * (self.area > 0)

    @cached_property
    def elastic_traction(self) -> Floats:
        """That a point would have if it stuck."""
        return self._pulled - self.normal * np.sum(self._pulled * self.normal, axis=-1, keepdims=True)

    @cached_property
    def sliding(self) -> Bools:
        return np.linalg.norm(self.elastic_traction, axis=-1) >= self.friction * self.pressure

    @cached_property
    def work(self) -> tuple[Floats, Floats]:
        """That each point's friction, and its pressure, take in the step: by the trapezoidal rule.

        A pressure's work is nil over a whole wrap. But a point that lands or leaves within a step flies for part of it,
        and the rule charges friction and pressure alike for that flight. The two errors are of opposite sign, so only
        the sum is the work that is lost.
        """
        placing, origin = self.points[1], self.origin
        earlier = origin.forces + self.contact.inherited * preceding(self.forces)
        turns, start = placing.turns[self.pulley], origin.points - placing.earlier_centres[self.pulley]
        force, arm = (np.einsum("snij,snj->sni", turns, each) for each in (earlier, start))
        mean, spun = (force + self.forces) / 2, np.zeros(3)
        if placing.spins.any():
            spun = np.cross((placing.spins[:, None] * placing.axes[..., 2])[self.pulley], self.arm)
        rolled = self.slip + spun
        sliding = np.sum(self.forces * spun - mean * rolled, axis=-1)
        return sliding, -np.sum(mean * (self.arm - arm - rolled), axis=-1)

    @property
    def as_origin(self) -> Origin:
        """Of the next step."""
        return Origin(self.at.positions[:, self.contact.nodes], self.at.poses[:, CENTRE], self.traction, self.forces)

    def on_surface(self, vectors: Floats) -> Floats:
        """(..., 2): their parts round the pulley's axis, and up its flank."""
        around = np.cross(self.points[1].axes[self.pulley, :, 2], self.arm)
        around /= np.linalg.norm(around, axis=-1, keepdims=True)
        return np.stack([np.sum(vectors * axis, axis=-1) for axis in (around, np.cross(self.normal, around))], axis=-1)

    @cached_property
    def linear(self) -> kernels.Linearised:
        """Which points touch, and how their friction changes, follow the iterates and not the penalty law."""
        law, _, geometry, _ = self.points
        iterates = self.at.pressures.ravel()
        expected = iterates + _TRUST_IN_GAP * (-law.normal_penalty * geometry.gap - iterates)
        points = np.flatnonzero((expected > 0) & (law.area > 0))
        matrices, owners = np.empty((3, len(points), 3, 3)), geometry.pulley[points]
        for index, pulley in enumerate(self.contact.pulleys):
            own, normals = (each.take(points[owners == index], axis=0) for each in (geometry.own, geometry.own_normal))
            matrices[0, owners == index] = curvature(pulley.surface, own, normals)
        traction, forces = np.empty((len(points), 3)), np.zeros(geometry.arm.shape)
        linear = kernels.Linearised(
            points,
            expected[points],
            matrices[0],
            traction,
            matrices[1],
            matrices[2],
            forces,
            np.zeros(len(forces), np.int64),
        )
        swept = np.ones(len(forces))  # in a short step a point does not depend on its neighbour
        if self.contact.inherited:
            kernels.sweep(
                len(self.contact.nodes), _rows(self.at.tractions), *self.points, linear, np.zeros(forces.shape), swept
            )
        kernels.linearise(swept, _rows(self.at.tractions), *self.points, linear)
        if self.dampers:
            _, placing, _, tractions = self.points
            self.dampers.add_to(linear, owners, law.area[points], tractions.normal[points], placing.meshing)
        return linear

    def damp(self, shared: float, earlier: "Touch | None") -> None:
        """Before it is linearised: see `damping`. `earlier` is the iterate before."""
        places = self.points[2].own.reshape(self.arm.shape)
        if earlier and earlier.dampers:
            self.dampers = earlier.dampers.next(shared, places, self.at.pressures, self.contact.sweep_stiffness)
        else:
            self.dampers = Dampers.first(shared, places)

    def share_of(self, forces: Floats) -> Share:
        loads, residual = np.zeros(self.at.poses.shape), np.zeros(self.at.positions.shape)
        kernels.add_loads(forces, *self.points[1:3], loads)
        residual[:, self.contact.nodes] = -forces.reshape(len(residual), -1, 3)
        return Share(residual, flat(Loads(loads)))

    def expecting(self, pressure: Floats) -> Floats:
        """Iterates with which the points that are given a pressure are taken to touch, whatever their gap."""
        doubt = _TRUST_IN_GAP * self.normal_penalty * np.maximum(self.gap, 0.0)
        return np.where(pressure > 0, (pressure + doubt) / (1 - _TRUST_IN_GAP), 0.0)


class ContactTangent:
    def __init__(self, touch: Touch) -> None:
        contact, linear, (sectors, nodes) = touch.contact, touch.linear, touch.contact.shares.shape
        pulleys, freedoms = len(contact.pulleys), contact.freedoms
        borders, own = np.empty((3, len(linear.points), freedoms, 3)), np.zeros((pulleys, freedoms, freedoms))
        out = kernels.Slopes(np.zeros((sectors, 2, nodes, 3, 3)), borders[0], borders[1], borders[2], own)
        kernels.differentiate(*touch.points, linear, out)

        poses, (sector, node) = places(pulleys).poses[:, :freedoms], np.divmod(linear.points, nodes)
        by_pose = Border(poses[touch.pulley[sector, node]], sector, contact.nodes[node], out.by_pose)
        by_position = [by_pose._replace(values=out.loads_by_position)]
        if contact.inherited:
            by_position.append(by_pose._replace(sectors=(sector - 1) % sectors, values=out.loads_by_origin))
        by_control, touched = np.zeros((len(flat(touch.at.controls)),) * 2), np.zeros(sectors, bool)
        by_control[poses[:, :, None], poses[:, None]], touched[sector], touched[sector - 1] = own, True, True
        rows = np.concatenate([contact.nodes, contact.nodes + touch.at.positions.shape[1]])
        blocks = Blocks(rows, np.tile(contact.nodes, 2), out.blocks.reshape(sectors, -1, 3, 3, 1))
        by_controls = [by_pose]
        if contact.drifts:  # it moves every origin towards -z
            drift, by_origin = places(pulleys).drift, out.blocks[sector - 1, 1, node]
            by_controls.append(
                by_pose._replace(controls=np.full((len(node), 1), drift), values=-by_origin[:, None, :, 2])
            )
            np.subtract.at(by_control[:, drift], by_pose.controls, out.loads_by_origin[..., 2])
        self.matrices = Matrices(blocks, by_controls, by_position, by_control, touched)

    def staleness(self, response: Touch) -> float:
        """1 at the least, so that every new factorisation has it anew: it is cheap, and changes most."""
        return 1.0

    def renew(self, response: Touch, staleness: float) -> None:
        return None

    def condensed(self, response: Touch) -> Share:
        return response.share_of(response.linear.forces)

    def recovered(self, response: Touch, motion: Floats, control_change: Floats) -> dict[str, Floats]:
        at = response.at
        tractions, pressures = np.zeros(at.tractions.shape), np.zeros(at.pressures.shape)
        motion = motion.take(response.contact.nodes, axis=1)
        poses, *_, drift = split(control_change)
        (law, placing, geometry, found), of_origins = response.points, _rows(preceding(motion) - drift * _ACROSS)
        iterates = _rows(tractions), pressures.ravel()
        kernels.predict(_rows(motion), of_origins, poses, law, placing, geometry, found, response.linear, *iterates)
        return {"tractions": tractions - at.tractions, "pressures": pressures - at.pressures}


def _rows(vectors: Floats) -> Floats:
    return np.ascontiguousarray(vectors).reshape(-1, 3)
