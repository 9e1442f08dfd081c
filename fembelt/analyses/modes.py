"""Rotational modes: the pulleys and the tensioner as masses, on the springs of the 3D belt.

Coordinates are lengths: how far each pulley's datum circle has turned with the belt, and then the mover's travel. With
C their compliance, the driver held, and M their masses, the eigenvalues of C M are 1 / w^2.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fembelt.analyses.equilibrium import Balance, Equilibrium
from fembelt.analyses.mounted import Mounted
from fembelt.case.drive.drive import Load
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN, X, places, split
from fembelt.support.arrays import Floats

_HELD = 2.0  # times the friction: a point that mounting left on the limit does not slide under a small vibration


class Mode(NamedTuple):
    frequency: float  # Hz
    shape: Floats  # of the coordinates; the largest is 1


def rotational_modes(
    mounted: Mounted, state: Balance, compliance: Floats | None = None, is_driver_free: bool = True
) -> list[Mode]:
    """In rising order: one for each mass that the case gives. Raises NoEquilibrium if the belt holds none of them.

    A driver without inertia turns evenly. A free one's mode at 0 Hz is left out.
    """
    given = given_masses(mounted, state)
    given[DRIVER] *= is_driver_free
    if not (count := np.count_nonzero(given[1:])):
        return []
    if compliance is None:
        compliance = _tangent_compliance(mounted, state)
    masses = _with_the_belt(mounted, state, given, np.diag(compliance) != 0)
    together = np.r_[np.ones(len(given) - 1), 0.0]
    # A free drive keeps its momentum: the driver recoils by this row, times the others' motion against it.
    recoil = masses * together / (masses @ together) if given[DRIVER] else np.zeros_like(masses)
    absolute = np.eye(len(masses)) - np.outer(together, recoil)
    values, vectors = np.linalg.eig(compliance @ (masses[:, None] * absolute))
    slowest = [index for index in np.argsort(-values.real)[:count] if values[index].real > 1e-12 * values.real.max()]
    shapes = (absolute @ vectors).T[slowest]
    return [
        Mode(1 / (math.tau * math.sqrt(value)), (shape / shape[np.abs(shape).argmax()]).real)
        for value, shape in zip(values.real[slowest], shapes, strict=True)
    ]


def given_masses(mounted: Mounted, state: Balance) -> Floats:
    """Of the coordinates. A pulley without friction takes no part, nor a tensioner on its stop."""
    model, mover = state.model, mounted.free_mover
    masses = np.r_[np.divide(mounted.inertias, model.radii**2), 0.0]
    masses[model.smooth_pulleys] = 0.0
    if mover and not mover.is_on_stop(mover.guide.travel(*state.unknowns.poses[mover.pulley, CENTRE])):
        masses[-1] = mover.mass
    return masses


def _with_the_belt(mounted: Mounted, state: Balance, given: Floats, moves: Floats) -> Floats:
    """Each pulley carries its wrap and half its spans. One whose compliance is not known moves with its neighbours."""
    model, path = state.model, state.model.path(state.unknowns.poses)
    spans = np.array([span.length for span in path.spans])
    lengths = model.radii * path.wraps + (spans + np.roll(spans, 1)) / 2
    masses = given + np.r_[model.belts * model.mass_per_length * lengths, 0.0]
    known = [DRIVER, *np.flatnonzero(moves[:-1])]
    for pulley in set(range(len(lengths))) - set(known):
        behind = np.searchsorted(known, pulley) - 1
        np.add.at(masses, [known[behind], known[(behind + 1) % len(known)]], masses[pulley] / 2)
        masses[pulley] = 0.0
    return masses


def _tangent_compliance(mounted: Mounted, state: Balance) -> Floats:
    """Under a force too brief for the belt to travel: the points' origins stay, and those that slide go on sliding."""
    model, contact, at, mover = state.model, state.step.contact, state.unknowns, mounted.free_mover
    if state.step.travels:
        contact = replace(contact, origin=state.touch.origin, upstream=0.0, drifts=False)
    else:
        contact = replace(contact, origin=state.touch.as_origin, friction=_HELD * contact.friction)
        at = at.posed(at.poses * (np.arange(at.poses.shape[1]) != TURN))
    conditions = mounted.shafts.undrifting().braking([Load()] * len(model.radii), 0.0).gearing(model.smooth_pulleys)
    equilibrium = Equilibrium(model)
    equilibrium.linearise(equilibrium.evaluate(replace(state.step, conditions=conditions, contact=contact), at))
    rows, compliance = places(len(model.radii)).poses, np.zeros((len(model.radii) + 1,) * 2)
    # A force along a coordinate adds to the belts' pull on a pulley, and to the push of the mover.
    forces = {pulley: (rows[pulley, TURN], 1.0) for pulley in range(1, len(rows)) if pulley not in model.smooth_pulleys}
    if mover and given_masses(mounted, state)[-1]:
        forces[len(rows)] = rows[mover.pulley, X], -1.0
    for coordinate, (row, sign) in forces.items():
        poses = sign * split(equilibrium.yielding(state, row))[0]
        along = mover.guide.tangent(*at.poses[mover.pulley, CENTRE]) @ poses[mover.pulley, CENTRE] if mover else 0.0
        compliance[list(forces), coordinate] = np.r_[model.signed_radii * poses[:, TURN], along][list(forces)]
    return compliance
