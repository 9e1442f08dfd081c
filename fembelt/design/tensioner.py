"""The force that a tensioner on the slack span must give at start-up. Centrifugal tension is ignored."""

import math
from dataclasses import asdict, dataclass, replace
from typing import ClassVar

from fembelt.design.figures import Figures, Groups, Shown
from fembelt.design.inputs import Reader, Value, exactly_one, number
from fembelt.design.two_pulleys import PulleyPair, rad_s
from fembelt.errors import InputError
from fembelt.units import KINDS

GRAVITY = KINDS["force"].units["kgf"]
ROLLER_MARGIN_MM = 10  # by which a roller is wider than its belt
USUAL_START_FACTORS = 2, 5  # times the running torque

_START = (
    Shown("running_torque_nm", "running torque", 3),
    Shown("starting_torque_nm", "starting torque", 3),
    Shown("pull_n", "pull at start-up, tight less slack", 3),
)


@dataclass(frozen=True, kw_only=True)
class _Start(Figures):
    speed_rad_s: float | None
    running_torque_nm: float
    starting_torque_nm: float
    pull_n: float


@dataclass(frozen=True, kw_only=True)
class BeltTensioner(_Start):
    groups: ClassVar[Groups] = {
        "To order": (
            Shown("tensioner_force_n", "least force of the tensioner", 3),
            Shown("roller_width_mm", "width of its roller", 3),
        ),
        "Load": (
            *_START,
            Shown("tight_tension_n", "tension of the tight span", 3),
            Shown("slack_tension_n", "tension of the slack span", 3),
        ),
        "Grip": (
            Shown("wrap_deg", "wrap"),
            Shown("effective_friction", "friction, with any groove's wedge", 3),
            Shown("tension_ratio", "tight over slack tension when it slips", 3),
        ),
    }

    wrap_deg: float
    effective_friction: float
    tension_ratio: float
    slack_tension_n: float
    tight_tension_n: float
    tensioner_force_n: float
    roller_width_mm: float | None


@dataclass(frozen=True, kw_only=True)
class ChainTensioner(_Start):
    groups: ClassVar[Groups] = {
        "To order": (
            Shown("tensioner_force_n", "least force of the tensioner", 3),
            Shown("breaking_load_n", "least breaking load of the chain", 3),
        ),
        "Load": (*_START, Shown("safety_factor", "safety factor on that pull")),
    }

    safety_factor: float
    breaking_load_n: float
    tensioner_force_n: float | None


def belt_tensioner(
    *,
    driver: Value,
    service_factor: Value,
    friction: Value,
    span_angle: Value,
    power: Value | None = None,
    speed: Value | None = None,
    torque: Value | None = None,
    wrap: Value | None = None,
    driven: Value | None = None,
    centre: Value | None = None,
    groove_angle: Value = 0,
    belt_width: Value | None = None,
) -> BeltTensioner:
    """T1 - T0 = pull and T1 = T0 exp(eta wrap); the roller must push with more than 2 T0 cos(span_angle / 2).

    Both angles are whole: `groove_angle` between the flanks (0 for a flat belt), `span_angle` between the two
    spans at the roller. Without `wrap`, it is the smaller one of an open drive with `driven` and `centre`.
    """
    read = Reader()
    driver_mm = read.quantity("driver diameter", driver, "length")
    start = _start(read, driver_mm, service_factor, power, speed, torque)
    wrap_deg = _wrap_deg(read, driver_mm, wrap, driven, centre)
    groove_deg = read.quantity("groove angle", groove_angle, "angle", least=0)
    if groove_deg and not 10 <= groove_deg <= 180:
        raise InputError(f"The groove angle must be from 10 to 180 deg, or 0 if flat, not {groove_deg:g} deg.")
    span_deg = read.quantity("span angle", span_angle, "angle", least=0)
    if span_deg >= 180:
        raise InputError(f"The span angle must be under 180 deg, a straight belt, not {span_deg:g} deg.")
    eta = number("friction", friction, 0.01, 2) / (math.sin(math.radians(groove_deg / 2)) if groove_deg else 1)
    grip = math.exp(eta * math.radians(wrap_deg))
    slack = start.pull_n / (grip - 1)
    width_mm = read.optional("belt width", belt_width, "length")
    return BeltTensioner(
        **asdict(replace(start, warnings=tuple(read.warnings))),
        wrap_deg=wrap_deg,
        effective_friction=eta,
        tension_ratio=grip,
        slack_tension_n=slack,
        tight_tension_n=slack + start.pull_n,
        tensioner_force_n=2 * slack * math.cos(math.radians(span_deg / 2)),
        roller_width_mm=width_mm and width_mm + ROLLER_MARGIN_MM,
    )


def chain_tensioner(
    *,
    driver: Value,
    service_factor: Value,
    power: Value | None = None,
    speed: Value | None = None,
    torque: Value | None = None,
    safety_factor: Value = 10,
    mass: Value | None = None,
    centre: Value | None = None,
) -> ChainTensioner:
    """The breaking load that a chain or toothed belt needs; its tensioner carries the slack span's weight."""
    read = Reader()
    start = _start(read, read.quantity("driver diameter", driver, "length"), service_factor, power, speed, torque)
    safety = number("safety factor", safety_factor, 1, 100)
    mass_kg_m = read.optional("mass", mass, "mass per length")
    centre_mm = read.optional("centre distance", centre, "length")
    weight = mass_kg_m * GRAVITY * centre_mm / 1e3 if mass_kg_m and centre_mm else None
    if weight is None:
        read.warn("For the tensioner's force, give the chain's mass per metre and the centre distance.")
    return ChainTensioner(
        **asdict(replace(start, warnings=tuple(read.warnings))),
        safety_factor=safety,
        breaking_load_n=safety * start.pull_n,
        tensioner_force_n=weight,
    )


def _start(
    read: Reader,
    driver_mm: float,
    service_factor: Value,
    power: Value | None,
    speed: Value | None,
    torque: Value | None,
) -> _Start:
    exactly_one(power=power, torque=torque)
    speed_rpm = read.optional("speed", speed, "rotational speed")
    if torque is not None:
        running = read.quantity("torque", torque, "torque")
    elif speed_rpm is None:
        raise InputError("Give the driver's speed with the power.")
    else:
        running = 1e3 * read.quantity("power", power, "power") / rad_s(speed_rpm)
    factor = number("service factor", service_factor, 1, 20)
    low, high = USUAL_START_FACTORS
    if not low <= factor <= high:
        read.warn(f"The service factor for starting is usually from {low} to {high}, not {factor:g}.")
    return _Start(
        speed_rad_s=speed_rpm and rad_s(speed_rpm),
        running_torque_nm=running,
        starting_torque_nm=factor * running,
        pull_n=2e3 * factor * running / driver_mm,
    )


def _wrap_deg(read: Reader, driver_mm: float, wrap: Value | None, driven: Value | None, centre: Value | None) -> float:
    if wrap is not None and driven is None and centre is None:
        return read.quantity("wrap", wrap, "angle", least=10)
    if wrap is not None or driven is None or centre is None:
        raise InputError("Give either the wrap, or the driven diameter and the centre distance.")
    pair = PulleyPair(driver_mm, read.quantity("driven diameter", driven, "length"))
    return math.degrees(min(pair.wraps(read.quantity("centre distance", centre, "length"))))
