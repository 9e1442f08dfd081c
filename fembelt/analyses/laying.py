"""The belt laid on its path. Steady running forgets how a belt was mounted, so it may start from the answer's shape."""

from dataclasses import replace
from itertools import product

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.continuation import ROUGH
from fembelt.analyses.equilibrium import Balance, Equilibrium, Step, Unknowns
from fembelt.analyses.interpolation import along_path
from fembelt.analyses.model import BeltModel
from fembelt.mechanics.contact import Contact, Origin
from fembelt.mechanics.primal_dual import expecting
from fembelt.solvers.newton import NotConverged
from fembelt.support.arrays import Floats

_SOFTENING = 0.1  # of the contact, while the belt sinks in


def lay(equilibrium: Equilibrium, shafts: Conditions, centres: Floats, tension: float) -> Balance:
    """At rest and without friction: this settles the belt's sink and its bending, in three to five iterations.

    A soft wedge under a high pressure is squeezed down a smooth groove. It is then laid with friction; failing that,
    on a softer contact, and with the shafts held so that sinking relieves it.
    """
    model = equilibrium.model
    ways = [(shafts, _SOFTENING), (model.fixed_at(centres), _SOFTENING**2)]
    for (conditions, softening), grip in product(ways, (0, 1)):
        contact = replace(model.contact.scaled(softening), friction=grip * model.contact.friction)
        guess = on_path(model, contact, centres, tension)
        origin = Origin(guess.positions[:, contact.nodes], centres, guess.duals[..., :2])
        try:
            return equilibrium.solve(Step(contact, conditions.holding_belt(), origin), guess, ROUGH)
        except ArithmeticError as error:
            equilibrium.forget_tangent()
            cause = str(error)
    raise NotConverged(cause)


def on_path(model: BeltModel, contact: Contact, centres: Floats, tension: float) -> Unknowns:
    """Rigid sections at equal steps of the neutral line, expected to press on the wraps as that tension would."""
    ring = model.ring
    neutral = model.neutral_length / (2 * np.pi)
    path = model.path(centres, neutral - model.length / (2 * np.pi))
    line, heading, parts = along_path(path, ring.order * ring.along)
    radius, z = ring.section_points.T
    plane = line[:, None] - 1j * heading[:, None] * (radius - neutral)
    positions = np.stack(np.broadcast_arrays(plane.real, plane.imag, z), axis=-1).reshape(ring.points.shape)
    poses = np.pad(centres, ((0, 0), (0, 1)))

    touch = contact.touch(positions[:, contact.nodes], poses, None)
    on_wrap = 2 * touch.pulley == parts[:: ring.order, None]
    pressure = on_wrap * (tension / (model.radii * model.bearing_widths))[touch.pulley]
    duals = expecting(touch, np.zeros(touch.forces.shape), pressure)
    return Unknowns(positions, np.zeros(model.solid.mode_shape), poses, 0.0, duals)
