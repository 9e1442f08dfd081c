"""Steady running under load: the traction curve up to gross slip, and the state at a given load on it."""

import math
from collections.abc import Iterator
from functools import partial

from fembelt.analyses.conditions import DRIVEN, DRIVER, TURN
from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.model import HALVES
from fembelt.analyses.predictors import extrapolated_along
from fembelt.analyses.sliding import downstream
from fembelt.analyses.state import datum_slip, friction_work, load_torque, shaft_load
from fembelt.analyses.steady import FINAL_TOLERANCE, FIRM_CREEP, LOOSE_CREEP, SteadyDrive
from fembelt.analyses.transient import demanded_torque
from fembelt.errors import SlipError, SolveError
from fembelt.solvers.newton import NotConverged
from fembelt.solvers.stepping import StepSize

_SLIP_GROWTH = 1.5  # from one point of the curve to the next
_RIPPLE = 0.003  # of the power in
_PHASES = 4
_LIFTED = 0.05  # of the mounted shaft load: what the wedge may keep of it once the belt has lifted
_LOAD_TOLERANCE = 1e-5
_LEVEL = 0.01  # the curve has levelled off when dln torque / dln slip is below this


def settle(drive: SteadyDrive) -> Balance:
    """The settled state under the run's load. Raises SlipError if friction cannot carry it."""
    idle = _idling(drive)
    try:
        try:
            return _loaded(drive, idle)
        except ArithmeticError:
            return _found_on_curve(drive)
    except ArithmeticError as cause:
        raise _no_steady_state(cause) from None


def phases(drive: SteadyDrive, settled: Balance) -> list[Balance]:
    """The settled state with its sectors at several places along the path, to be averaged.

    The torque ripples as nodes enter and leave the grooves, and one place freezes that ripple at some value. It shows
    as an error in the power balance, and matters only under a light load.
    """
    model, torque, states = drive.model, load_torque(settled), [settled]
    sector = model.path(settled.unknowns.poses).length / model.ring.along

    def shifted(start: Balance, count: int, done: int) -> Balance:
        last = start.unknowns
        guess = last._replace(positions=downstream(last.positions, 1 / count), modes=downstream(last.modes, 1 / count))
        step_at = partial(drive.at_torque, torque, place=sector * done / count)
        return drive.tightened(step_at, drive.equilibrium.solve(step_at(LOOSE_CREEP), guess))

    power_in, power_out = HALVES * settled.touch.loads[:, TURN] * settled.unknowns.poses[:, TURN] * [1, -1]
    if abs(power_in - power_out - friction_work(model, settled)) < _RIPPLE * power_in and power_out < power_in:
        return states
    try:
        for done in range(1, _PHASES):
            states.append(shifted(states[-1], _PHASES, done))
    except ArithmeticError as cause:
        raise _no_steady_state(cause) from None
    return states


def traction_curve(drive: SteadyDrive) -> Iterator[Balance]:
    """Settled states from no load to gross slip. The slip is prescribed, since the torque levels off."""
    try:
        last = drive.gripping(lambda creep: drive.at_torque(0.0, creep), _idling(drive), LOOSE_CREEP, FIRM_CREEP)
    except ArithmeticError as cause:
        raise _no_steady_state(cause) from None
    yield last
    model, newton, before = drive.model, drive.equilibrium.newton, last
    idle_slip = slip = datum_slip(model, last)
    size, previous = StepSize(1.0, 0.02, 1.0), math.inf
    while slip < drive.largest_slip:
        step, iterations = (
            size.size * max(drive.strain / 4, (_SLIP_GROWTH - 1) * (slip - idle_slip)),
            newton.iterations,
        )
        step = min(step, drive.largest_slip - slip + 1e-12)
        try:
            guess = extrapolated_along(before.unknowns, last.unknowns, step / previous)
            found = drive.slipping_by(slip + step, guess)
        except ArithmeticError as cause:
            try:
                size.failed(size.size, cause)
                size.largest = 1.3 * size.size  # the curve only gets harder
            except NotConverged:
                if is_gross_slip(last):
                    return
                reached = f"beyond {load_torque(last) / 1e3:.4g} N m and {100 * slip:.2f} % slip, {cause}"
                raise _no_steady_state(reached) from None
            continue
        size.succeeded(newton.iterations - iterations)
        yield found
        gain = 1 - load_torque(last) / load_torque(found)
        before, last, previous, slip = last, found, step, slip + step
        if is_gross_slip(last) and gain < _LEVEL * step / (slip - idle_slip):
            return


def is_gross_slip(balance: Balance) -> bool:
    """Whether the belt slides over the whole of some pulley's arc."""
    touch = balance.touch
    return any(touch.sliding[(touch.pulley == pulley) & (touch.gap < 0)].all() for pulley in range(len(touch.loads)))


def slipping(drive: SteadyDrive, curve: list[Balance]) -> SlipError | None:
    """The error to raise if no state on the curve carries the run's load."""
    if any(load_torque(state) >= _torque_at(drive, state) for state in curve[1:]):
        return None
    torque, run = max(map(load_torque, curve)), drive.run
    power = max(load_torque(state) * _ratio(state) for state in curve) * run.speed
    asked = f"{run.power / 1e6:.4g} kW" if run.power else f"{(run.load_torque or 0) / 1e3:.4g} N m"
    return SlipError(
        f"The belt slips: the load is {asked}, but the drive carries at most {torque / 1e3:.4g} N m on the driven "
        f"pulley, and delivers at most {power / 1e6:.4g} kW. Lower the load, or raise the tension or the wrap.",
        torque / 1e3,
    )


def _idling(drive: SteadyDrive) -> Balance:
    model = drive.model
    if model.contact.friction == 0:
        raise SlipError("The belt slips: without friction the drive carries 0 N m, and the belt does not move.")
    speed = drive.run.speed * model.radii[DRIVER]
    centrifugal = HALVES * model.masses.sum() / model.sector_length * speed**2
    try:
        if centrifugal < drive.tension or shaft_load(drive.idling) > _LIFTED * shaft_load(drive.mounted):
            return drive.idling
    except ArithmeticError as cause:
        if drive.run.hold != "centres" or centrifugal < 0.8 * drive.tension:
            raise _no_steady_state(cause) from None
    raise SlipError(
        f"The belt slips: at {speed / 1e3:.3g} m/s its centrifugal tension, {centrifugal:.4g} N, lifts it off the "
        f"pulleys, as it is mounted with {drive.tension:.4g} N. The drive carries 0 N m. Raise the tension."
    )


def _loaded(drive: SteadyDrive, idle: Balance) -> Balance:
    """Raise the torque, and then the grip. It gives up early: near the limit, the slip must be prescribed."""
    torque = _torque_at(drive, idle)
    first = min(1.0, 0.5 * drive.tension * drive.model.radii[DRIVEN] / max(torque, 1e-9))
    state = drive.follow(lambda share: drive.at_torque(share * torque, LOOSE_CREEP), idle.unknowns, first, first / 5)
    if is_gross_slip(state):
        raise NotConverged("the load is near the limit")
    torque = _torque_at(drive, state)
    state = drive.tightened(partial(drive.at_torque, torque), state)
    for _ in range(7):  # a power asks for a torque that depends on the slip
        carried, torque = torque, _torque_at(drive, state)
        if math.isclose(carried, torque, rel_tol=_LOAD_TOLERANCE):
            return state
        state = drive.reloaded(state, torque)
    raise NotConverged("the power was not met")


def _found_on_curve(drive: SteadyDrive) -> Balance:
    """Walk the traction curve until it passes the load, and close in on that by the secant method."""
    curve: list[Balance] = []

    def surplus(state: Balance) -> float:
        return load_torque(state) - _torque_at(drive, state)

    for state in traction_curve(drive):
        curve.append(state)
        if len(curve) > 1 and surplus(state) >= 0:
            break
    if error := slipping(drive, curve):
        raise error
    far, near = sorted(curve[-2:], key=lambda state: -abs(surplus(state)))
    for _ in range(20):
        start, other = (datum_slip(drive.model, state) for state in (near, far))
        share = surplus(near) / (surplus(near) - surplus(far))
        guess = extrapolated_along(far.unknowns, near.unknowns, -share)
        rough = drive.slipping_by(start + share * (other - start), guess)
        far, near = near, drive.equilibrium.solve(rough.step, rough.unknowns, FINAL_TOLERANCE)
        if abs(surplus(near)) < _LOAD_TOLERANCE * max(load_torque(near), 1e-3 * load_torque(curve[-1])):
            return near
    raise NotConverged("the load was not met")


def _ratio(state: Balance) -> float:
    return float(state.unknowns.poses[DRIVEN, TURN] / state.unknowns.poses[DRIVER, TURN])


def _torque_at(drive: SteadyDrive, state: Balance) -> float:
    return demanded_torque(drive.run, _ratio(state))


def _no_steady_state(cause: object) -> SolveError:
    return SolveError(
        f"No steady state was found: {cause}. Try more tension, another mesh (mesh.preset), a softer contact "
        "(contact.penalty_scale=0.3) or run.method=transient."
    )
