"""What can be read of the teeth in one converged state. Arrays are over the pulleys, and 0 for a plain roller."""

import math

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.state import datum_line
from fembelt.analyses.stations import wrap_middles
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN
from fembelt.support.arrays import Bools, Floats, Ints, Points, following
from fembelt.support.plane import cross, in_plane


def lags(state: Balance) -> Floats:
    """In rad, behind the driver. They are 0 if the belt stretches evenly, with its teeth centred in their grooves."""
    model, poses = state.model, state.unknowns.poses
    path, around = model.path(poses), _from_the_apexes(state)
    middles = np.angle(around + following(around))
    tooth, pulleys = _nearest(state, middles), np.arange(len(poses))
    steps = np.where(model.steps, model.steps, 1.0)
    apexes = np.array([path.apex_heading(pulley) for pulley in range(len(poses))]) - math.pi / 2
    groove = middles[tooth, pulleys] + _within(poses[:, TURN] - apexes - middles[tooth, pulleys], steps)
    places = model.places(np.array([0.5]), state.unknowns.controls.length)[tooth, 0]
    evenly = _within(places - wrap_middles(path), 1.0) * path.length
    ahead = groove * model.radii - evenly
    return (ahead[DRIVER] - ahead) / model.radii * (model.steps > 0)


def lifts(state: Balance) -> Floats:
    """In mm: how far the cords stand outside the pitch circle at most, between the ends of the wrap."""
    model, around = state.model, _from_the_apexes(state)
    is_within = np.abs(np.angle(around)) <= np.array(model.path(state.unknowns.poses).wraps) / 2
    lifted = np.where(is_within & _is_near(state), np.abs(around) - model.radii, 0.0)
    return lifted.max(axis=0).clip(0.0) * (model.steps > 0)


def tooth_forces(state: Balance, pulley: int) -> Floats:
    """The pull of each pitch in mesh, in the order of travel: onto the belt at the driver, and else off it.

    That is its moment over the pitch radius, of the flank's pressure and of friction on the lands, for all the belts.
    """
    touch, model = state.touch, state.model
    pulls = (
        model.copies * np.sum(cross(touch.arm, touch.forces) * (touch.pulley == pulley), axis=1) / model.radii[pulley]
    )
    return pulls[sectors_in_mesh(state, pulley)] * (1 if pulley == DRIVER else -1)


def sectors_in_mesh(state: Balance, pulley: int) -> Ints:
    """From the first that touches the pulley to the last, in the order of travel."""
    touches = ((state.touch.pulley == pulley) & (state.touch.pressure > 0)).any(axis=1)
    middle = _nearest(state, np.angle(_from_the_apexes(state)))[pulley]
    order = np.roll(np.arange(len(touches)), len(touches) // 2 - middle)
    (touching,) = np.nonzero(touches[order])
    return order[touching[0] : touching[-1] + 1] if len(touching) else touching


def pitch_angles(state: Balance, pulley: int) -> Floats:
    """(sectors,): where on the cords each starts, as seen from that pulley's centre."""
    return np.angle(in_plane(datum_line(state)) - in_plane(state.unknowns.poses[pulley, CENTRE]))


def _from_the_apexes(state: Balance) -> Points:
    """(sector, pulley): where each sector starts, as a complex number from that centre, real in mid-wrap."""
    poses = state.unknowns.poses
    path = state.model.path(poses)
    headings = np.exp(1j * np.array([path.apex_heading(pulley) for pulley in range(len(poses))]))
    return (in_plane(datum_line(state))[:, None] - in_plane(poses[:, CENTRE])) / (-1j * headings)


def _is_near(state: Balance) -> Bools:
    """(sector, pulley): whether it lies on that wrap, or in the nearer half of a span beside it."""
    model = state.model
    middles = model.span_stations.mean(axis=1)
    behind = np.roll(middles, 1)
    return (model.spacing.stations[:, None] - behind) % model.ring.along < (middles - behind) % model.ring.along


def _nearest(state: Balance, angles: Floats) -> Ints:
    """(pulleys,): the sector of each whose angle is nearest to 0."""
    return np.where(_is_near(state), np.abs(angles), np.inf).argmin(axis=0)


def _within(values: Floats, period: Floats | float) -> Floats:
    return (values + period / 2) % period - period / 2
