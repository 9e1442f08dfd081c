"""One step in time, seen from a frame that travels along the belt's path.

Friction needs each point's *origin*: where its material was a moment ago.

- A *short* step covers a sector of travel or less, and follows the material. The origin is the point itself, a step
  ago. Sectors are renumbered as the belt moves on, so that each number stays at its place on the path.
- In a *long* step the sectors stand still, and the belt flows through them. The origin is the upstream neighbour, one
  sector of travel ago, which is interpolated in time. With one sector this is the short step, and with very many it is
  steady running. So its length is bounded only by how fast the drive changes.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fembelt.analyses.conditions import Conditions
from fembelt.analyses.equilibrium import Balance, Solver, Step, travel_in
from fembelt.analyses.model import BeltModel
from fembelt.analyses.steady import Stage, creeping_contact
from fembelt.mechanics.contact import Origin
from fembelt.mechanics.coulomb import TINY
from fembelt.mechanics.inertia import Acceleration
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN, Unknowns
from fembelt.support.arrays import Floats, preceding

_GAMMA = 0.3  # of the test for stick: a point then starts a step much as its place ended the last
_LONG_GAMMA = 0.03  # likewise: with that of steady running, a point that barely touches keeps sliding to and fro
_STILL = 2e-5  # of a sector: a drift below this is the solver's noise, which would grow if it were extrapolated


class Motion(NamedTuple):
    """The belt at the end of a step. Velocities are means over that step."""

    last: Unknowns
    origin: Origin
    drift: Floats  # the velocity of the path itself, w
    mode_drift: Floats
    shaft_drift: Floats  # (pulleys, 2): the velocity of each centre
    rate: float = 0.0  # of the frame, in sectors a second
    relabelled: int = 0
    phase: float = 0.0  # sectors of travel that have not been renumbered

    @classmethod
    def unchanging(cls, state: Balance, rate: float = 0.0) -> "Motion":
        last = state.unknowns
        still = np.zeros_like(last.positions), np.zeros_like(last.modes), np.zeros_like(last.poses[:, CENTRE])
        return cls(last, state.touch.as_origin, *still, rate)


class Stride(NamedTuple):
    """What is known or expected of a step. Turns are counted with the belt, over the time since the origins."""

    duration: float
    rate: float  # of the frame, in sectors a second
    conditions: Conditions
    turns: Floats  # (pulleys,): a guess, without the spins
    spins: Floats | float = 0.0  # see `Contact.spins`
    clock: float = 0.0  # of a long step: the driver's speed without its spin, whose turn then gives the true rate


def short_step(solver: Solver, model: BeltModel, at: Motion, stride: Stride) -> tuple[Balance, Motion, float]:
    """Also returns by how many sectors the belt on the driver outran the frame. Raises NoEquilibrium."""
    last, travel = at.last, round(stride.rate * stride.duration, 14)
    renumber = round(at.phase + travel)
    path, modes, drift, mode_drift = (
        model.spacing.downstream(field, travel - renumber)
        for field in (last.positions, last.modes, at.drift, at.mode_drift)
    )
    tractions, pressures = (
        np.roll(each, renumber - round(travel), axis=0) for each in (last.tractions, last.pressures)
    )
    carried = last._replace(positions=path, modes=modes, tractions=tractions, pressures=pressures)
    start = at._replace(
        last=carried,
        drift=drift,
        mode_drift=mode_drift,
        relabelled=at.relabelled + renumber,
        phase=at.phase + travel - renumber,
    )
    renumbered = {key: np.roll(getattr(at.origin, key), renumber, axis=0) for key in ("points", "traction", "forces")}
    balance, after = _solved(solver, model, start, stride, origin=at.origin._replace(**renumbered), gamma=_GAMMA)
    grip = np.sum(balance.touch.pressure * (balance.touch.pulley == DRIVER), axis=1)
    ahead = travel_in(model.spacing.slope(path), balance.unknowns.positions - path)
    return balance, after, float(grip @ ahead / (grip.sum() + TINY))


def long_step(solver: Solver, model: BeltModel, at: Motion, stride: Stride, before: float) -> tuple[Balance, Motion]:
    """`before` is the duration of the last step. Raises NoEquilibrium.

    With m the mean velocity in this step, m0 that in the last, and s the time of a sector, the parabola through three
    states gives y(t - s) = y(t) - s m - k (m - m0), where k = s (dt - s) / (dt + dt0).
    """
    dt, sector, earlier = stride.duration, 1 / stride.rate, at.origin
    bend = sector * (dt - sector) / (dt + before)
    past = (sector + bend) / dt  # the weight of the last state
    origin = Origin(
        preceding(past * earlier.points + bend * at.drift[:, model.contact.nodes]),
        past * earlier.centres + bend * at.shaft_drift,
        np.zeros_like(earlier.traction),
        preceding(past * earlier.forces),
    )
    law = {"stick_penalty": creeping_contact(model, Stage()).stick_penalty, "gamma": _LONG_GAMMA}
    return _solved(solver, model, at, stride, origin=origin, upstream=1 - past, **law)


def with_the_belt(model: BeltModel, before: Motion, after: Motion, duration: float, overrun: float) -> Motion:
    """The end of a short step, as seen from the frame that kept pace with the belt."""
    phase = after.phase + overrun
    path, modes = (
        model.spacing.downstream(field, phase - before.phase) for field in (before.last.positions, before.last.modes)
    )
    return after._replace(
        drift=(after.last.positions - path) / duration,
        mode_drift=(after.last.modes - modes) / duration,
        rate=after.rate + overrun / duration,
        phase=phase,
    )


def _solved(solver: Solver, model: BeltModel, at: Motion, stride: Stride, **contact: object) -> tuple[Balance, Motion]:
    """`at` has been carried to where its sectors will stand."""
    last, dt, way = at.last, stride.duration, np.sign(model.signed_radii)
    lead = dt if dt * np.abs(at.drift).max() > _STILL * model.sector_length else 0.0
    poses = last.poses.copy()
    poses[:, TURN] = way * stride.turns
    poses[:, CENTRE] += lead * at.shaft_drift
    guess = last._replace(
        positions=last.positions + lead * at.drift,
        controls=last.controls._replace(poses=poses, holding_force=0.0),
        modes=last.modes + lead * at.mode_drift,
    )
    acceleration = partial(Acceleration.stepping, dt=dt, last_rate=at.rate, path=last.positions, drift=at.drift)
    inertia = model.inertia(acceleration, stride.rate, stride.clock)
    touching = replace(model.contact, spins=way * stride.spins, **contact)  # type: ignore[arg-type]
    balance = solver.solve(Step(model, stride.conditions, touching, inertia, travels=True), guess)
    found = balance.unknowns
    return balance, at._replace(
        last=found,
        origin=balance.touch.as_origin,
        drift=(found.positions - last.positions) / dt,
        mode_drift=(found.modes - last.modes) / dt,
        shaft_drift=(found.poses - last.poses)[:, CENTRE] / dt,
        rate=stride.clock / found.poses[DRIVER, TURN] if stride.clock else stride.rate,
    )
