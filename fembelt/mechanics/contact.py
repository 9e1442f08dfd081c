"""Penalty contact with Coulomb friction, between the belt's surface nodes and rigid pulleys.

A pulley's pose is its centre (x, y) and the angle through which it turns in the step. Friction lives in the surface's
own directions, round the pulley and up its flank, so a stuck point's traction turns with the pulley by itself.
Arrays over the surface are (sector, surface node, ...).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fembelt.arrays import Bools, Floats, Ints
from fembelt.mechanics.blocks import SectorBlocks
from fembelt.mechanics.surfaces import Cone


class Origin(NamedTuple):
    """Where the surface's material points were a step ago."""

    points: Floats
    centres: Floats  # (pulleys, 2)
    traction: Floats


class Touch(NamedTuple):
    """The contact at every surface node, against the pulley nearest to it."""

    pulley: Ints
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


class ContactTangent(NamedTuple):
    """Derivatives of the residual, -forces, and of the loads."""

    blocks: SectorBlocks
    residual_by_pose: Floats  # (sector, surface node, 3, 3 * pulleys)
    loads_by_position: Floats  # (3 * pulleys, sector, surface node, 3)
    loads_by_pose: Floats


@dataclass(frozen=True, eq=False)
class Contact:
    cones: Sequence[Cone]
    nodes: Ints  # the surface nodes of a sector
    sector_nodes: int
    areas: Floats  # (surface nodes,), stress-free
    normal_penalty: Floats  # (surface nodes,), MPa/mm
    stick_penalty: Floats
    friction: float

    def touch(self, points: Floats, poses: Floats, origin: Origin | None) -> Touch:
        """Without an `origin` the motion is steady: each point comes from its upstream neighbour's place."""
        if origin is None:
            origin = Origin(np.roll(points, 1, axis=0), poses[:, :2], np.zeros(2))
        gaps = np.array(
            [
                cone.normal_r * np.hypot(points[..., 0] - x, points[..., 1] - y)
                + (cone.normal_z * points[..., 2] - cone.offset)
                for cone, (x, y, _) in zip(self.cones, poses, strict=True)
            ]
        )
        pulley, gap = gaps.argmin(axis=0), gaps.min(axis=0)
        n_r, n_z = self._normals(pulley)
        arm, origin_arm = points[..., :2] - poses[pulley, :2], origin.points[..., :2] - origin.centres[pulley]
        r, lift = _length(arm), points[..., 2] - origin.points[..., 2]
        swept = np.arctan2(_cross(origin_arm, arm), _dot(origin_arm, arm))
        slip = np.stack([r * (swept - poses[pulley, 2]), n_r * lift - n_z * (r - _length(origin_arm))], axis=-1)

        pressure = self.normal_penalty * np.maximum(-gap, 0.0)
        trial = origin.traction - self.stick_penalty[:, None] * slip
        limit, size = self.friction * pressure, _length(trial)
        sliding = size >= limit
        traction = trial * np.where(sliding, limit / (size + 1e-300), 1.0)[..., None]

        hoop, up = self.areas * traction[..., 0], self.areas * traction[..., 1]
        radial, axial = n_r * self.areas * pressure - n_z * up, n_z * self.areas * pressure + n_r * up
        cos, sin = arm[..., 0] / r, arm[..., 1] / r
        f_x, f_y = cos * radial - sin * hoop, sin * radial + cos * hoop
        loads = np.array([np.bincount(pulley.ravel(), f.ravel(), len(poses)) for f in (f_x, f_y, r * hoop)]).T
        forces = np.stack([f_x, f_y, axial], axis=-1)
        return Touch(pulley, arm, origin_arm, gap, slip, pressure, trial, traction, sliding, forces, loads)

    def tangent(self, touch: Touch, directions: Floats, steady: bool) -> ContactTangent:
        """The consistent tangent once `directions`, an iterate of traction / (mu p), has converged."""
        sector, node = active = np.nonzero(touch.gap < 0)
        sectors, pulleys, pulley = len(touch.gap), len(self.cones), touch.pulley[active]
        by_point, by_origin, by_turn = self._force_slopes(touch, directions, active)
        if not steady:
            by_origin = np.zeros_like(by_origin)
        by_pose = np.concatenate([-(by_point + by_origin)[:, :, :2], by_turn], axis=2)

        # The loads are lever @ force, and the torque's lever moves with the point.
        arm, force = touch.arm[active], touch.forces[active]
        lever = np.zeros_like(by_point)
        lever[:, 0, 0], lever[:, 1, 1], lever[:, 2, 0], lever[:, 2, 1] = 1, 1, -arm[:, 1], arm[:, 0]
        swing = np.zeros_like(by_point)
        swing[:, 2, 0], swing[:, 2, 1] = force[:, 1], -force[:, 0]

        values = np.zeros((2, len(self.nodes), 3, 3, sectors))
        values[0, node, :, :, sector], values[1, node, :, :, sector - 1] = -by_point, -by_origin
        rows = np.concatenate([self.nodes, self.nodes + self.sector_nodes])
        residual_by_pose = np.zeros((*touch.gap.shape, 3, pulleys, 3))
        residual_by_pose[sector, node, :, pulley] = -by_pose
        loads_by_position = np.zeros((pulleys, 3, *touch.gap.shape, 3))
        loads_by_position[pulley, :, sector, node] = lever @ by_point + swing
        loads_by_position[pulley, :, sector - 1, node] += lever @ by_origin
        loads_by_pose = np.zeros((pulleys, 3, pulleys, 3))
        np.add.at(loads_by_pose, (pulley, slice(None), pulley), lever @ by_pose - swing)
        return ContactTangent(
            SectorBlocks(rows, np.tile(self.nodes, 2), values.reshape(-1, 3, 3, sectors)),
            residual_by_pose.reshape(*touch.gap.shape, 3, -1),
            loads_by_position.reshape(-1, *touch.gap.shape, 3),
            loads_by_pose.reshape(3 * pulleys, -1),
        )

    def next_directions(self, before: Touch, directions: Floats, after: Touch) -> Floats:
        """The primal-dual update: the linear prediction of traction / (mu p), cut back to length 1."""
        size = _length(before.trial)[..., None] + 1e-300
        unit, change = before.trial / size, after.trial - before.trial
        if_sliding = unit + (change - directions * _dot(unit, change)[..., None]) / size
        if_stuck = after.trial / (self.friction * after.pressure[..., None] + 1e-100)
        predicted = np.where(before.sliding[..., None], if_sliding, if_stuck)
        predicted = np.clip(predicted, -1e100, 1e100)
        return predicted / np.maximum(_length(predicted), 1.0)[..., None]

    def _normals(self, pulley: Ints) -> Floats:
        return np.array([[cone.normal_r for cone in self.cones], [cone.normal_z for cone in self.cones]])[:, pulley]

    def _force_slopes(
        self, touch: Touch, directions: Floats, active: tuple[Ints, ...]
    ) -> tuple[Floats, Floats, Floats]:
        """Each touching point's force, differentiated by its position, its origin, and its pulley's turn."""
        node, (n_r, n_z) = active[1], self._normals(touch.pulley[active])
        r, radial, hoop, normal, up = _axes(touch.arm[active], n_r, n_z)
        origin_r, _, origin_hoop, _, origin_up = _axes(touch.origin_arm[active], n_r, n_z)
        surface = np.stack([hoop, up], axis=2)
        slip_by_point = np.stack([hoop + touch.slip[active][:, :1] / r * radial, up], axis=1)
        slip_by_origin = -np.stack([r / origin_r * origin_hoop, origin_up], axis=1)

        sliding, trial, w = touch.sliding[active], touch.trial[active], directions[active]
        size = _length(trial) + 1e-300
        unit = trial / size[:, None]
        softening = (self.friction * touch.pressure[active] / size)[:, None, None]
        by_trial = np.where(sliding[:, None, None], softening * (np.eye(2) - _outer(w, unit)), np.eye(2))
        by_slip = -self.stick_penalty[node, None, None] * surface @ by_trial
        by_pressure = normal + self.friction * sliding[:, None] * (surface @ unit[:, :, None])[:, :, 0]

        area, force = self.areas[node, None, None], touch.forces[active]
        turned = np.stack([-force[:, 1], force[:, 0], np.zeros(len(node))], axis=1)
        by_point = by_slip @ slip_by_point - self.normal_penalty[node, None, None] * _outer(by_pressure, normal)
        return (
            area * by_point + _outer(turned / r, hoop),
            area * by_slip @ slip_by_origin,
            -area * r[:, None] * by_slip[:, :, :1],
        )


def _axes(arm: Floats, n_r: Floats, n_z: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The radius, (points, 1), and unit vectors (points, 3): outwards, round, normal to the flank, and up it."""
    r = _length(arm)
    cos, sin = arm.T / r
    radial, hoop = np.stack([cos, sin, 0 * r], axis=1), np.stack([-sin, cos, 0 * r], axis=1)
    normal, up = np.stack([n_r * cos, n_r * sin, n_z], axis=1), np.stack([-n_z * cos, -n_z * sin, n_r], axis=1)
    return r[:, None], radial, hoop, normal, up


def _dot(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _length(a: Floats) -> Floats:
    return np.sqrt(_dot(a, a))


def _outer(a: Floats, b: Floats) -> Floats:
    return a[:, :, None] * b[:, None, :]
