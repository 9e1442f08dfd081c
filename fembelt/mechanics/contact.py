"""Penalty contact with Coulomb friction, between the belt's surface nodes and rigid pulleys.

A pulley's pose is its centre (x, y) and the angle through which it turns in the step. Friction lives in the surface's
own directions, round the pulley and up its flank, so a stuck point's traction turns with the pulley by itself.
Arrays over the surface are (sector, surface node, ...).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import Floats2, Floats3, Ints2
from fembelt.mechanics.surfaces import Cone
from fembelt.support.arrays import Bools, Floats, Ints

TINY = 1e-100  # keeps 0 / 0 out of a direction


class Origin(NamedTuple):
    """Where the surface's material points were a step ago."""

    points: Floats
    centres: Floats  # (pulleys, 2)
    traction: Floats


class PointLaw(NamedTuple):
    """The constants of the contact at each surface node, against the pulley that it meets."""

    area: Floats2
    normal_penalty: Floats2
    stick_penalty: Floats2
    friction: Floats2
    n_r: Floats2  # the radial and axial parts of the pulley's normal
    n_z: Floats2


class Touch(NamedTuple):
    """The contact at every surface node, against the pulley nearest to it."""

    pulley: Ints
    law: PointLaw
    arm: Floats  # (..., 2) from that pulley's axis
    origin_arm: Floats
    gap: Floats
    slip: Floats  # (..., 2) in the step: round the pulley and up the flank
    pressure: Floats
    trial: Floats  # (..., 2) the traction if the point stuck
    traction: Floats  # (..., 2) on the belt
    sliding: Bools
    forces: Floats  # (..., 3) on the belt
    loads: Floats  # (pulleys, 3): each pulley's force (x, y) and torque on the belt


@dataclass(frozen=True, eq=False)
class Contact:
    cones: Sequence[Cone]
    nodes: Ints  # the surface nodes of a sector
    sector_nodes: int
    areas: Floats  # (pulleys, surface nodes), stress-free; 0 off the face that the pulley bears on
    normal_penalty: Floats  # (pulleys, surface nodes), MPa/mm
    stick_penalty: Floats
    friction: Floats  # (pulleys,)

    def scaled(self, factor: float) -> "Contact":
        return replace(self, normal_penalty=factor * self.normal_penalty, stick_penalty=factor * self.stick_penalty)

    def touch(self, points: Floats, poses: Floats, origin: Origin | None) -> Touch:
        """Without an `origin` the motion is steady: each point comes from its upstream neighbour's place."""
        if origin is None:
            origin = Origin(np.roll(points, 1, axis=0), poses[:, :2], np.zeros(2))
        gaps = np.array([cone.gap(points, pose[:2]) for cone, pose in zip(self.cones, poses, strict=True)])
        gaps += np.where(self.areas > 0, 0.0, np.inf)[:, None]
        pulley, gap = gaps.argmin(axis=0), gaps.min(axis=0)
        *_, n_r, n_z = law = self._law(pulley)
        arm = points[..., :2] - poses[:, :2].take(pulley, axis=0)
        origin_arm = origin.points[..., :2] - origin.centres.take(pulley, axis=0)
        r, lift = length(arm), points[..., 2] - origin.points[..., 2]
        swept = np.arctan2(cross(origin_arm, arm), dot(origin_arm, arm))
        slip = np.stack([r * (swept - poses[pulley, 2]), n_r * lift - n_z * (r - length(origin_arm))], axis=-1)

        pressure = law.normal_penalty * np.maximum(-gap, 0.0)
        trial = origin.traction - law.stick_penalty[..., None] * slip
        sliding = length(trial) >= law.friction * pressure
        traction = returned(trial, sliding, law.friction * pressure)
        forces, loads = self.forces(pulley, law, arm, pressure, traction)
        return Touch(pulley, law, arm, origin_arm, gap, slip, pressure, trial, traction, sliding, forces, loads)

    def forces(
        self, pulley: Ints, law: PointLaw, arm: Floats, pressure: Floats, traction: Floats
    ) -> tuple[Floats, Floats]:
        """The force on each node, and each pulley's resultant force and torque."""
        forces, loads = np.empty((*pulley.shape, 3)), np.zeros((len(self.cones), 3))
        arm, pressure, traction = map(np.ascontiguousarray, (arm, pressure, traction))
        _add_up(pulley, law, arm, pressure, traction, forces, loads)
        return forces, loads

    def _law(self, pulley: Ints) -> PointLaw:
        return PointLaw(*self._constants.take(pulley * len(self.nodes) + np.arange(len(self.nodes)), axis=1))

    @cached_property
    def _constants(self) -> Floats:
        """(field of a PointLaw, pulley and surface node)."""
        normals = np.array([(cone.normal_r, cone.normal_z) for cone in self.cones]).T[..., None]
        fields = self.areas, self.normal_penalty, self.stick_penalty, self.friction[:, None], *normals
        return np.array(np.broadcast_arrays(*fields), float).reshape(len(fields), -1)


@kernel
def _add_up(
    pulley: Ints2, law: PointLaw, arm: Floats3, pressure: Floats2, traction: Floats3, forces: Floats3, loads: Floats2
) -> None:
    for s in range(pulley.shape[0]):
        for n in range(pulley.shape[1]):
            area, n_r, n_z, x, y = law.area[s, n], law.n_r[s, n], law.n_z[s, n], arm[s, n, 0], arm[s, n, 1]
            normal, hoop, up = area * pressure[s, n], area * traction[s, n, 0], area * traction[s, n, 1]
            r, radial = math.sqrt(x * x + y * y), n_r * normal - n_z * up
            f_x, f_y = (x * radial - y * hoop) / r, (y * radial + x * hoop) / r
            forces[s, n, 0], forces[s, n, 1], forces[s, n, 2] = f_x, f_y, n_z * normal + n_r * up
            loads[pulley[s, n], 0] += f_x
            loads[pulley[s, n], 1] += f_y
            loads[pulley[s, n], 2] += r * hoop


def returned(trial: Floats, sliding: Bools, limit: Floats) -> Floats:
    """Coulomb's return mapping: a sliding point keeps the trial's direction, at the length mu p."""
    return trial * np.where(sliding, limit / (length(trial) + TINY), 1.0)[..., None]


def dot(a: Floats, b: Floats) -> Floats:
    """Of vectors with two components, like `cross` and `length`."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))
