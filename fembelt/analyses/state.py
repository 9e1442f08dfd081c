"""A converged state, and the forces that analyses steer by."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fembelt.analyses.equilibrium import Balance
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.mechanics.coulomb import TINY
from fembelt.mechanics.terms import CENTRE, DRIVER, TURN
from fembelt.support.arrays import Floats, Ints, following
from fembelt.support.plane import dot, length

_CRAWL = 0.1  # mm/s: slower sliding is that of a belt which settles in its grooves


@dataclass(frozen=True)
class State:
    balance: Balance
    progress: float  # of its analysis, from 0 to 1
    iterations: int  # so far in its analysis
    cutbacks: int
    restart: Any = None  # what its analysis needs to go on from here
    time: float = 0.0
    step_time: float = 0.0  # since the points' origins: see `transient.steps`
    angles: tuple[float, ...] = ()  # through which the pulleys have turned with the belt, in a transient run
    travel: float = 0.0  # of the belt in that time, in sectors
    relabelled: int = 0  # sector s of the arrays holds the material of sector s - relabelled of the mesh
    is_averaged: bool = False  # with others, whose sectors stand at other places along the path
    speeds: tuple[float, ...] = ()  # of the pulleys at this instant, in a run that follows time
    loads: tuple[float, ...] = ()  # likewise: the torques of their loads and dampers
    belt_speed: float = 0.0  # likewise


def hub_loads(balance: Balance) -> Floats:
    """(pulleys, 2): the belts' pull on each shaft."""
    return -balance.loads.pulleys[:, CENTRE]


def turns(balance: Balance) -> Floats:
    """(pulleys,): in the step, counted with the belt."""
    model = balance.model
    return np.where(model.steps, model.steps, balance.unknowns.poses[:, TURN] * np.sign(model.signed_radii))


def torques(balance: Balance) -> Floats:
    """(pulleys,): that the driver puts in, and that each other pulley takes out."""
    driving = balance.loads.pulleys[:, TURN] * np.sign(balance.model.signed_radii)
    return np.where(np.arange(len(driving)) == DRIVER, driving, -driving)


def datum_slips(balance: Balance) -> Floats:
    """(pulleys,): 1 less each one's datum speed over the driver's."""
    speeds = turns(balance) * balance.model.radii
    return 1 - speeds / speeds[DRIVER]


def datum_line(balance: Balance) -> Floats:
    """(solved sectors, 2): where the datum line, in the plane of symmetry, crosses the start of each."""
    return (balance.model.datum_weights @ balance.unknowns.positions)[:, :2]


def sector_tensions(balance: Balance) -> Floats:
    """(solved sectors,): the force along the belt that crosses each, in one belt."""
    line = datum_line(balance)
    chords = following(line) - line
    return balance.model.ring.repeats * dot(balance.responses[0].pulls, chords) / length(chords)


def rolling_turns(balance: Balance) -> Floats:
    """(pulleys,): how far each turns for one sector of travel, if the neutral line rolls on it as it lies now."""
    model, poses = balance.model, balance.unknowns.poses
    line = np.tensordot(balance.unknowns.positions[:, :, :2], model.neutral_weights, (1, 0))
    radii = length(line - poses[:, None, CENTRE]).min(axis=1)
    return np.copysign(length(following(line) - line).sum() / model.ring.along / radii, model.signed_radii)


def nearest_sectors(line: Floats, points: Any) -> Ints:
    return length(line - np.array(points)[:, None]).argmin(axis=1)


def span_tensions(balance: Balance) -> Floats:
    """(spans,): of one belt, at the middle of each."""
    line, spans = datum_line(balance), balance.model.path(balance.unknowns.poses).spans
    return sector_tensions(balance)[nearest_sectors((line + following(line)) / 2, [s.middle for s in spans])]


def is_gross_slip(balance: Balance, working: list[int]) -> bool:
    """Whether the belt slides over the whole of the arc of one of those pulleys."""
    touch = balance.touch
    return any(touch.sliding[(touch.pulley == pulley) & (touch.pressure > 0)].all() for pulley in working)


def slip_speeds(state: State) -> Floats:
    """(pulleys,): how fast the belt slides round each, if it is in gross slip there; else 0.

    A V-belt may slide up and down its groove over the whole wrap, and still keep pace. So it must also lose speed.
    """
    touch, speeds = state.balance.touch, np.zeros(len(state.balance.model.radii))
    if not state.step_time:
        return speeds
    for pulley in (pulley for pulley in range(len(speeds)) if is_gross_slip(state.balance, [pulley])):
        force = (touch.pulley == pulley) * touch.pressure * touch.area
        speeds[pulley] = abs(np.sum(force * touch.on_surface(touch.slip)[..., 0])) / (force.sum() + TINY)
    speeds[state.balance.model.smooth_pulleys] = 0.0
    least = max(USABLE_SPEED_LOSS * abs(state.belt_speed), _CRAWL)
    return np.where(speeds > least * state.step_time, speeds / state.step_time, 0.0)


def slipping_pulley(balance: Balance, working: list[int]) -> str:
    """Of those pulleys, the one over which the belt slides fastest."""
    touch = balance.touch
    forces = [(touch.pulley == pulley) * touch.pressure * touch.area for pulley in working]
    lag = np.abs(touch.on_surface(touch.slip)[..., 0])
    rates = [np.sum(force * lag) / (force.sum() + TINY) for force in forces]
    return balance.model.layout.names[working[int(np.argmax(rates))]]


def sliding_work(state: State) -> Floats:
    """(pulleys,): what sliding takes on each in the step.

    The pressure's work belongs to it: see `Touch.work`. In one state alone, though, that is mostly the ripple of the
    mesh. It is then left out, and shows as the error in the power balance.
    """
    balance, touch = state.balance, state.balance.touch
    work = touch.work[0] + state.is_averaged * touch.work[1]
    return balance.model.copies * np.bincount(touch.pulley.ravel(), work.ravel(), len(balance.model.radii)).astype(
        float
    )
