"""One contact for any surface: its law on a groove, and its tangent on crowns, teeth and tilted axes."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fembelt.mechanics.contact import Contact, Origin
from fembelt.mechanics.inertia import Acceleration
from fembelt.mechanics.pulleys import Cone, RigidPulley
from fembelt.mechanics.terms import TURN, Controls, Unknowns, flat, split

MU, RADIUS, HALF_ANGLE = 0.3, 90.0, np.radians(20)
GROOVE = RigidPulley(Cone.flank(RADIUS, 10.0, 40.0), RADIUS)


@dataclass(frozen=True)
class Shaped:
    """r = RADIUS + wave cos(teeth angle) - crown z^2. The gap is exact to first order, as a penalty needs."""

    crown: float = 0.0
    wave: float = 0.0
    teeth: int = 30

    def height(self, points):
        x, y, z = np.moveaxis(points, -1, 0)
        return np.hypot(x, y) - RADIUS - self.wave * np.cos(self.teeth * np.arctan2(y, x)) + self.crown * z**2

    def measure(self, points):
        x, y, z = np.moveaxis(points, -1, 0)
        r = np.hypot(x, y)
        round_it = self.wave * self.teeth * np.sin(self.teeth * np.arctan2(y, x)) / r
        slope = np.stack([(x - round_it * y) / r, (y + round_it * x) / r, 2 * self.crown * z], axis=-1)
        size = np.linalg.norm(slope, axis=-1)
        return self.height(points) / size, slope / size[..., None]


TILT = Rotation.from_rotvec([0.05, -0.08, 0.3]).as_matrix()
PULLEYS = {
    "groove": GROOVE,
    "tilted groove": replace(GROOVE, axes=TILT),
    "crown": RigidPulley(Shaped(crown=0.01), RADIUS),
    "tilted teeth": RigidPulley(Shaped(wave=1.0), RADIUS, TILT),
}


def contact_on(pulley, points, friction=MU, **fields):
    one = np.ones((1, 1))
    constants = one, 300 * one, 30 * one, np.full(1, friction), np.full(1, 10.0)
    return Contact([pulley], np.arange(1), np.ones((len(points), 1)), *constants, **fields)


def unknowns_at(points, pose):
    nothing = np.zeros(points.shape)
    return Unknowns(points, Controls(np.array([pose], float)), nothing[:, :0], nothing, nothing[..., 0].copy())


def on_flank(angles, radius=RADIUS, depth=0.01):
    """(points, 1, 3), pressed in by `depth`."""
    z = 5 + (radius - RADIUS) * np.tan(HALF_ANGLE) + depth / np.cos(HALF_ANGLE)
    return np.stack([radius * np.cos(angles), radius * np.sin(angles), z + 0 * angles], axis=-1)[:, None]


def touch(points, before, turn=0.0, traction=0.0, pulley=GROOVE, friction=MU):
    origin = Origin(before, np.zeros((1, 2)), traction + 0 * before, 0 * before)
    return contact_on(pulley, points, friction, origin=origin).respond(unknowns_at(points, [0, 0, turn, 0]))


def pressed_on(pulley, turn, depth, random):
    """Forty points on the surface as it stands after that turn, in the drive's axes."""
    own = on_flank(np.linspace(0.2, 1.4, 40) - turn)
    own[..., 2] += random.normal(0, 0.01, (40, 1))
    for _ in range(6):
        gap, normal = pulley.surface.measure(own)
        own -= (gap + depth)[..., None] * normal
    return own @ (pulley.axes @ Rotation.from_rotvec([0, 0, turn]).as_matrix()).T


def test_pressure_is_the_penalty_times_the_depth_and_never_pulls():
    points = np.concatenate([on_flank(np.ones(1), depth=depth) for depth in (0.02, -0.02)])
    assert touch(points, points).pressure.ravel() == pytest.approx([6.0, 0.0])


def test_sliding_traction_equals_mu_times_pressure_and_opposes_the_slip():
    random = np.random.default_rng(0)
    angles = random.uniform(0, 6, 50)
    found = touch(on_flank(angles), on_flank(angles + random.normal(0, 0.05, 50), RADIUS + 1))
    assert found.sliding.all()
    direction = found.slip / np.linalg.norm(found.slip, axis=-1, keepdims=True)
    assert found.traction == pytest.approx(-MU * found.pressure[..., None] * direction)


def test_a_point_that_turns_with_its_pulley_keeps_its_traction():
    angles = np.linspace(0, 6, 7)
    slid = touch(on_flank(angles), on_flank(angles + 1e-4, RADIUS + 0.005))
    found = touch(on_flank(angles + 0.4), on_flank(angles), turn=0.4, traction=slid.traction)
    assert not found.sliding.any() and np.abs(slid.on_surface(slid.traction)).min() > 0.1
    assert found.on_surface(found.traction) == pytest.approx(slid.on_surface(slid.traction))


@pytest.mark.parametrize(("came_from", "sign"), [(1.0, 1), (-1.0, -1)], ids=["seating", "unseating"])
def test_the_wedge_carries_sin_plus_or_minus_mu_cos(came_from, sign):
    found = touch(on_flank(np.zeros(1)), on_flank(np.zeros(1), RADIUS + came_from))
    radial_over_normal = found.forces[0, 0, 0] / found.pressure[0, 0]
    assert radial_over_normal == pytest.approx(np.sin(HALF_ANGLE) + sign * MU * np.cos(HALF_ANGLE))


@pytest.mark.parametrize("name", PULLEYS)
def test_without_friction_each_load_is_the_slope_of_the_penaltys_energy(name):
    points = pressed_on(PULLEYS[name], 0.0, 1e-4, np.random.default_rng(0))
    contact = contact_on(PULLEYS[name], points, friction=0.0)

    def energy(pose):
        return np.sum(contact.respond(unknowns_at(points, pose)).pressure ** 2) / (2 * 300)

    loads = contact.respond(unknowns_at(points, [0, 0, 0, 0])).loads[0]
    slopes = [(energy(h) - energy(-h)) / 2e-8 for h in 1e-8 * np.eye(4)]
    assert loads == pytest.approx(slopes, rel=1e-3, abs=1e-4)
    assert (abs(loads[TURN]) > 0.1) == ("teeth" in name)  # only teeth take a torque from pressure


@pytest.mark.parametrize("gamma", [1.0, 0.1])
@pytest.mark.parametrize("steady", [False, True], ids=["transient", "steady"])
@pytest.mark.parametrize("name", PULLEYS)
def test_the_tangent_is_the_derivative_of_forces_and_loads_on_any_surface(name, steady, gamma):
    random, turn = np.random.default_rng(1), 1.2 / 39
    points = pressed_on(PULLEYS[name], turn, 1e-4, random)
    back = Rotation.from_rotvec(-turn * PULLEYS[name].axes[:, 2]).as_matrix()
    origin = Origin(points @ back.T + random.normal(0, 3e-4, points.shape), np.zeros((1, 2)), 0 * points, 0 * points)
    contact = contact_on(
        PULLEYS[name], points, gamma=gamma, origin=None if steady else origin, freedoms=4, drifts=steady
    )
    at = unknowns_at(points, [0, 0, turn, 0])
    found = contact.respond(at)
    found = contact.respond(at := at._replace(tractions=found.traction, pressures=found.pressure))
    assert found.sliding.any() and (steady or not found.sliding.all())

    motion, change = (
        random.normal(size=points.shape),
        Controls(random.normal(size=(1, 4)) * [1, 1, 0.01, steady], drift=0.7),
    )
    change = flat(change)
    ahead, behind = (
        contact.respond(
            at._replace(positions=points + h * motion, controls=Controls(*split(flat(at.controls) + h * change)))
        ).share
        for h in (1e-8, -1e-8)
    )
    blocks, columns, rows, corner, _ = contact.linearise(found).matrices
    own, upstream = blocks.values[:, 0, ..., 0], blocks.values[:, 1, ..., 0]
    forces = np.einsum("sij,snj->sni", own, motion) + np.roll(np.einsum("sij,snj->sni", upstream, motion), 1, axis=0)
    loads = corner @ change
    for border in columns:
        np.add.at(forces[:, 0], border.sectors, np.einsum("ek,eki->ei", change[border.controls], border.values))
    for border in rows:
        np.add.at(loads, border.controls, np.einsum("eki,ei->ek", border.values, motion[border.sectors, 0]))
    for linear, differences in (forces, ahead.forces - behind.forces), (loads, ahead.loads - behind.loads):
        assert linear == pytest.approx(differences / 2e-8, abs=1e-4 * np.abs(linear).max())


def test_travel_round_a_circle_is_centripetal_and_has_no_drag():
    angles = np.arange(200) * 2 * np.pi / 200
    circle, rate = on_flank(angles) * [1, 1, 0], 3000.0
    centripetal = -((rate * angles[1]) ** 2) * circle
    for scheme in Acceleration.steady(rate), Acceleration.stepping(rate, 1 / rate, rate, circle, 0 * circle):
        assert scheme.at(circle) == pytest.approx(centripetal, abs=1e-4 * np.abs(centripetal).max())
        assert np.cross(circle, scheme.at(circle)) == pytest.approx(0, abs=1e-3)
