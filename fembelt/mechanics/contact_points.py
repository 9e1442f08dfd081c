"""Compiled work on the belt's surface nodes. Point p is surface node p % nodes of sector p // nodes.

Vectors are in the drive's axes. A point's *arm* reaches to it from its pulley's centre. Derivatives are by its motion
u over that pulley, and by the motion u0 of its *origin*, the place where its material was a step ago.
"""

from typing import Annotated, NamedTuple

import numpy as np

from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import Floats1, Floats2, Floats3, Ints1, Storage, formula
from fembelt.mechanics.coulomb import friction_tangent, limited, magnitude, projector, tangential, tangential_by_normal
from fembelt.mechanics.tensors import outer, transposed
from fembelt.mechanics.terms import GAP, TURN
from fembelt.support.arrays import Floats

OPEN, STICKS, SLIDES = range(3)
_GAP, _TURN = int(GAP), int(TURN)

Arrows1 = Annotated[Floats, Storage(1, (3,))]
Arrows2 = Annotated[Floats, Storage(2, (3,))]
Arrows3 = Annotated[Floats, Storage(3, (3,))]
Matrices1 = Annotated[Floats, Storage(1, (3, 3))]
Matrices3 = Annotated[Floats, Storage(3, (3, 3))]


class Placing(NamedTuple):
    """Of each pulley."""

    centres: Arrows1
    earlier_centres: Arrows1
    axes: Matrices1  # at the end of the step
    turns: Matrices1  # the rotation in the step
    screws: Arrows3  # (pulley, freedom, shift or spin)
    radii: Floats1
    meshing: Floats1  # 1 if it has teeth, so that its TURN also carries the points' origins round; else 0
    gaps: Floats1
    spins: Floats1  # taken along the rim: as a rotation, a large one would cut the corner, and seem to slide inwards
    inherited: Floats1  # see `Contact.inherited`


class PointLaw(NamedTuple):
    """The constants of `coulomb`, at each point."""

    area: Floats1
    normal_penalty: Floats1
    stick_penalty: Floats1
    friction: Floats1
    gamma: Floats1
    sweep_stiffness: Floats1


class Geometry(NamedTuple):
    pulley: Ints1
    arm: Arrows1
    own: Arrows1  # the arm in the pulley's own axes, from a flank that has moved with the gap
    gap: Floats1
    own_normal: Arrows1
    side: Floats1  # of the pulley's middle plane: 1 or -1


class Tractions(NamedTuple):
    """By the penalty law."""

    normal: Arrows1
    slip: Arrows1  # in the step
    pulled: Arrows1  # t0 - k r, of which the elastic traction is the tangential part
    traction: Arrows1
    forces: Arrows1


class Linearised(NamedTuple):
    """At each point that is expected to touch, the next traction is `traction` + by_motion u + by_origin u0."""

    points: Ints1
    pressure: Floats1  # that is expected
    curvature: Matrices1  # in the pulley's own axes
    traction: Arrows1
    by_motion: Matrices1
    by_origin: Matrices1
    forces: Arrows1  # at u = u0 = 0; these two are of all points
    regimes: Ints1


class Slopes(NamedTuple):
    """Of the residual, which is minus the forces on the belt, and of the pulleys' loads."""

    blocks: Matrices3  # (sector, own or next sector's point, surface node)
    by_pose: Arrows2  # (touching point, freedom)
    loads_by_position: Arrows2
    loads_by_origin: Arrows2
    loads_by_pose: Floats3  # (pulley, freedom, freedom)


@formula
def _cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])


@formula
def _from_axis(arm: Floats, axes: Floats) -> float:
    return magnitude(tangential(arm, axes[:, 2]))


@kernel
def locate(points: Arrows1, areas: Floats2, placing: Placing, geometry: Geometry) -> None:
    """Find each point's pulley: the nearest of those that bear on its face. `areas` are (pulley, surface node)."""
    for p in range(len(points)):
        nearest, least = 0, np.inf
        for i in range(len(areas)):
            if areas[i, p % areas.shape[1]] > 0:
                distance = _from_axis(points[p] - placing.centres[i], placing.axes[i]) - placing.radii[i]
                if distance < least:
                    nearest, least = i, distance
        geometry.pulley[p], geometry.arm[p] = nearest, points[p] - placing.centres[nearest]
        axis = placing.screws[nearest, _GAP, 0]
        geometry.side[p] = -1.0 if geometry.arm[p] @ axis < 0 else 1.0
        geometry.own[p] = (geometry.arm[p] - geometry.side[p] * placing.gaps[nearest] * axis) @ placing.axes[nearest]


@kernel
def press(origins: Arrows1, held: Arrows1, law: PointLaw, placing: Placing, geometry: Geometry, out: Tractions) -> None:
    """The penalty law. `held` are the tractions t0 at the origins; both turn with the pulley."""
    for p in range(len(origins)):
        i = geometry.pulley[p]
        n = placing.axes[i] @ geometry.own_normal[p]
        moved = geometry.arm[p] - placing.turns[i] @ (origins[p] - placing.earlier_centres[i])
        moved = moved - placing.spins[i] * _cross(placing.screws[i, _TURN, 1], geometry.arm[p])
        pulled = placing.turns[i] @ held[p] - law.stick_penalty[p] * moved
        pressure = law.normal_penalty[p] * max(-geometry.gap[p], 0.0)
        traction = limited(tangential(pulled, n), law.friction[p] * pressure)
        out.normal[p], out.slip[p], out.pulled[p], out.traction[p] = n, tangential(moved, n), pulled, traction
        out.forces[p] = law.area[p] * (pressure * n + traction)


@kernel
def add_loads(forces: Arrows1, placing: Placing, geometry: Geometry, loads: Floats2) -> None:
    """(pulley, freedom): the work of the forces in a unit of each freedom."""
    for p in range(len(forces)):
        i, moment = geometry.pulley[p], _cross(geometry.arm[p], forces[p])
        for k in range(loads.shape[1]):
            way = geometry.side[p] if k == _GAP else 1.0
            loads[i, k] += way * (placing.screws[i, k, 0] @ forces[p]) + placing.screws[i, k, 1] @ moment


@kernel
def sweep(
    nodes: int,
    iterates: Arrows1,
    law: PointLaw,
    placing: Placing,
    geometry: Geometry,
    at: Tractions,
    linear: Linearised,
    relief: Arrows1,
    swept: Floats1,
) -> None:
    """Follow each row of points downstream, and find by how much each would be beyond sticking.

    In steady motion a point inherits its upstream neighbour's traction. Newton's method alone would learn that a point
    sticks only once its neighbour does: one sector an iteration. Here a point's `relief`, the change that the return
    mapping makes to its traction, is passed on at once, as in Kalker's FASTSIM. At convergence there is none.
    """
    for _ in range(2):  # the ring closes in the middle of a wrap
        for a in range(len(linear.points)):
            p = linear.points[a]
            n, limit = at.normal[p], law.friction[p] * linear.pressure[a]
            t, upstream = limited(tangential(iterates[p], n), limit), relief[(p - nodes + len(relief)) % len(relief)]
            share = law.sweep_stiffness[p] / (law.sweep_stiffness[p] + law.stick_penalty[p])
            pulled = t + (1 - share) * (placing.turns[geometry.pulley[p]] @ upstream) + share * (at.pulled[p] - t)
            trial = tangential(pulled, n)
            relief[p], swept[p] = limited(trial, limit) - t, magnitude(trial) - limit


@kernel
def linearise(
    swept: Floats1,
    iterates: Arrows1,
    law: PointLaw,
    placing: Placing,
    geometry: Geometry,
    at: Tractions,
    out: Linearised,
) -> None:
    """A point that is expected to touch follows the penalty's line, even into tension."""
    for a in range(len(out.points)):
        p = out.points[a]
        axes, n, mu, k = placing.axes[geometry.pulley[p]], at.normal[p], law.friction[p], law.stick_penalty[p]
        out.curvature[a] = bending = axes @ out.curvature[a] @ transposed(axes)
        pressure = -law.normal_penalty[p] * geometry.gap[p]
        t, by_e, by_limit, excess = friction_tangent(
            tangential(iterates[p], n), tangential(at.pulled[p], n), mu * out.pressure[a], law.gamma[p], swept[p]
        )
        out.regimes[p] = SLIDES if excess > 0 else STICKS
        out.by_origin[a] = k * (by_e @ projector(n))
        by_normal = by_e @ tangential_by_normal(at.pulled[p], n) @ bending
        out.by_motion[a] = by_normal - out.by_origin[a] - outer(mu * law.normal_penalty[p] * by_limit, n)
        out.traction[a] = t + mu * (pressure - out.pressure[a]) * by_limit
        out.forces[p] = law.area[p] * (pressure * n + out.traction[a])


@kernel
def differentiate(
    law: PointLaw, placing: Placing, geometry: Geometry, at: Tractions, linear: Linearised, out: Slopes
) -> None:
    """A point's origin moves too, by the `inherited` share of its upstream neighbour's motion."""
    sectors, _, nodes = out.blocks.shape
    for a in range(len(linear.points)):
        p = linear.points[a]
        i, n, arm, area = geometry.pulley[p], at.normal[p], geometry.arm[p], law.area[p]
        force = area * (linear.pressure[a] * n + limited(linear.traction[a], law.friction[p] * linear.pressure[a]))
        pressing = linear.pressure[a] * linear.curvature[a] - outer(law.normal_penalty[p] * n, n)
        K, K0 = (
            area * (pressing + linear.by_motion[a]),
            area * placing.inherited[i] * (linear.by_origin[a] @ placing.turns[i]),
        )
        out.blocks[p // nodes, 0, p % nodes] = -1.0 * K
        out.blocks[(p // nodes + sectors - 1) % sectors, 1, p % nodes] = -1.0 * K0
        for k in range(out.by_pose.shape[1]):
            shift, spin = (geometry.side[p] if k == _GAP else 1.0) * placing.screws[i, k, 0], placing.screws[i, k, 1]
            velocity = shift + _cross(spin, arm)
            carried = area * placing.meshing[i] * (linear.by_origin[a] @ _cross(spin, arm - at.slip[p]))
            out.by_pose[a, k] = K @ velocity + K0 @ shift + carried - _cross(spin, force)
            out.loads_by_position[a, k], out.loads_by_origin[a, k] = velocity @ K + _cross(force, spin), velocity @ K0
            for j in range(out.by_pose.shape[1]):
                way = geometry.side[p] if j == _GAP else 1.0
                its_shift, its_spin = way * placing.screws[i, j, 0], placing.screws[i, j, 1]
                work = (its_shift + _cross(its_spin, arm)) @ out.by_pose[a, k]
                out.loads_by_pose[i, j, k] -= work + _cross(force, its_spin) @ shift


@kernel
def predict(
    motion: Arrows1,
    origin_motion: Arrows1,
    pose_change: Floats2,
    law: PointLaw,
    placing: Placing,
    geometry: Geometry,
    at: Tractions,
    linear: Linearised,
    tractions: Arrows1,
    pressures: Floats1,
) -> None:
    """The next iterates of the touching points, after a step of Newton's method."""
    for a in range(len(linear.points)):
        p = linear.points[a]
        i, u, u0 = geometry.pulley[p], motion[p], origin_motion[p]
        for k in range(pose_change.shape[1]):
            way = geometry.side[p] if k == _GAP else 1.0
            shift, spin = way * pose_change[i, k] * placing.screws[i, k, 0], pose_change[i, k] * placing.screws[i, k, 1]
            carried = placing.meshing[i] * (_cross(spin, geometry.arm[p] - at.slip[p]) @ placing.turns[i])
            u, u0 = u - shift - _cross(spin, geometry.arm[p]), u0 - shift - carried
        pressures[p] = -law.normal_penalty[p] * (geometry.gap[p] + at.normal[p] @ u)
        tractions[p] = linear.traction[a] + linear.by_motion[a] @ u
        tractions[p] += placing.inherited[i] * (linear.by_origin[a] @ (placing.turns[i] @ u0))
