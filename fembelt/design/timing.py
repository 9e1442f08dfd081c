"""Sizing a synchronous (toothed) belt drive by the catalogue procedure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from fembelt.catalogue import tension
from fembelt.catalogue.timing import TimingBelt, Width, timing_belt, tolerances_mm
from fembelt.design import inputs
from fembelt.design import timing_service as service
from fembelt.design.figures import Figures, Groups, Shown
from fembelt.design.inputs import Reader, Value, at_most_one, count, exactly_one, listed, number
from fembelt.design.two_pulleys import PulleyPair, belt_speed_m_s, rad_s
from fembelt.display import figure
from fembelt.errors import InputError

FULL_MESH = 6  # teeth; each one fewer costs a fifth of the capacity
TEETH = (4, 10_000)  # the fewest and the most that a pulley may be given
LEAST_MESH = 2  # teeth
_HOURS_OF_A_YEAR = 366 * 24
_DEGREES_PER_RADIAN = 57.3  # as the procedure rounds it
_OFF_PITCH = 0.25  # teeth: a stock length that is nearer to a whole number than this was only rounded
_TENSION_SHARE = 0.9  # of a V-belt's initial tension, as the procedure has it


@dataclass(frozen=True, kw_only=True)
class TimingDrive(Figures):
    groups: ClassVar[Groups] = {
        "To order": (
            Shown("_belt", "belt"),
            Shown("_width", "width"),
            Shown("_driver", "driving pulley"),
            Shown("_driven", "driven pulley"),
        ),
        "To fit": (
            Shown("centre_distance_mm", "centre distance", 5),
            Shown("centre_tolerance_mm", "tolerance on it, either way", 2),
            Shown("length_tolerance_mm", "tolerance on the belt's length, either way", 2),
            Shown("trial_length_mm", "length for the centre distance that was asked", 5),
            Shown("span_mm", "length of each free span"),
            Shown("initial_tension_n", "initial tension of each span, roughly", 2),
        ),
        "Running": (
            Shown("ratio", "speed ratio"),
            Shown("driven_speed_rpm", "driven speed"),
            Shown("belt_speed_m_s", "belt speed", 3),
            Shown("effective_pull_n", "pull, tight less slack", 3),
            Shown("wrap_deg", "wrap on the small pulley"),
            Shown("teeth_in_mesh", "teeth in mesh on it"),
            Shown("min_teeth", "fewest teeth allowed at its speed"),
        ),
        "Duty": (
            Shown("power_kw", "power transmitted", 3),
            Shown("_service", "service factor"),
            Shown("design_power_kw", "design power, with that factor", 3),
        ),
        "Capacity": (
            Shown("capacity_kw", "power that this belt can carry", 3),
            Shown("mesh_factor", "factor for the teeth in mesh"),
            Shown("width_factor", "factor for the width"),
            Shown("estimated_width_mm", "first estimate of the width", 3),
        ),
    }

    belt_type: str
    pitch_mm: float
    power_kw: float | None = None
    overload_factor: float | None = None
    idler_factor: float | None = None
    ratio_factor: float | None = None
    hours_factor: float | None = None
    service_factor: float | None = None
    design_power_kw: float | None = None
    min_teeth: int | None = None
    driver_teeth: int
    driven_teeth: int
    driver_mm: float
    driven_mm: float
    ratio: float
    driven_speed_rpm: float | None = None
    trial_length_mm: float | None
    belt_teeth: int
    length_mm: float
    length_tolerance_mm: float | None
    centre_distance_mm: float
    approximate_centre_distance_mm: float  # by the catalogue's series, as is the approximate wrap
    centre_tolerance_mm: float | None
    span_mm: float
    wrap_deg: float
    approximate_wrap_deg: float
    teeth_in_mesh: int
    mesh_factor: float
    estimated_width_mm: float | None = None
    width_mm: float | None = None
    width_code: str | None = None
    width_factor: float | None = None
    capacity_kw: float | None = None
    belt_speed_m_s: float | None = None
    effective_pull_n: float | None = None
    initial_tension_n: float | None = None

    @property
    def _belt(self) -> str:
        pitch, length = figure(self.pitch_mm, "mm"), figure(self.length_mm, "mm", 5)
        return f"{self.belt_type}, {self.belt_teeth} teeth at a pitch of {pitch}, {length} long"

    @property
    def _width(self) -> str | None:
        return None if self.width_mm is None else f"{figure(self.width_mm, 'mm', 3)} (width code {self.width_code})"

    @property
    def _driver(self) -> str:
        return f"{self.driver_teeth} teeth, {figure(self.driver_mm, 'mm')} pitch diameter"

    @property
    def _driven(self) -> str:
        return f"{self.driven_teeth} teeth, {figure(self.driven_mm, 'mm')} pitch diameter"

    @property
    def _service(self) -> str | None:
        if self.service_factor is None:
            return None
        added = {"idlers": self.idler_factor, "the speed-up": self.ratio_factor, "the hours": self.hours_factor}
        terms = "".join(f", {term:+g} for {cause}" for cause, term in added.items() if term)
        return f"{self.service_factor:.3g}" + (terms and f": {self.overload_factor:g} for overload{terms}")


def timing_drive(
    belt_type: str,
    *,
    speed: Value | None = None,
    base_capacity: Value | None = None,
    power: Value | None = None,
    torque: Value | None = None,
    driver_teeth: Value | None = None,
    driven_teeth: Value | None = None,
    ratio: Value | None = None,
    centre: Value | None = None,
    belt_teeth: Value | None = None,
    stock_lengths: Value | Sequence[Value] = (),
    overload_factor: Value | None = None,
    load_class: int | str | None = None,
    driver_class: int | str = 1,
    hours: Value | None = None,
    hours_a_year: Value | None = None,
    severe: bool = False,
    idlers: str | Sequence[str] = (),
    ratio_factor: Value | None = None,
    mass: Value | None = None,
    wrap_factor: Value | None = None,
) -> TimingDrive:
    """`base_capacity` is the maker's rating of the reference width, at the small pulley's teeth and speed.

    Without it there is no width, and the power, its service factor and the speed may be left out too.
    """
    (at_most_one if base_capacity is None else exactly_one)(power=power, torque=torque)
    (at_most_one if base_capacity is None else exactly_one)(overload_factor=overload_factor, load_class=load_class)
    exactly_one(centre_distance=centre, belt_teeth=belt_teeth)
    at_most_one(overload_factor=overload_factor, severe_service=severe or None)
    at_most_one(belt_teeth=belt_teeth, stock_lengths=listed(stock_lengths) or None)
    read, belt = Reader(), timing_belt(belt_type)
    speed_rpm = read.optional("speed", speed, "rotational speed")
    base_kw = read.optional("base capacity", base_capacity, "power")
    z1, z2 = _teeth(belt, speed_rpm, driver_teeth, driven_teeth, ratio)
    pair = PulleyPair(z1 * belt.pitch_mm / math.pi, z2 * belt.pitch_mm / math.pi)
    min_teeth = _check_teeth(read, belt, min(z1, z2), speed_rpm * z1 / min(z1, z2)) if speed_rpm else None
    drive = _geometry(read, belt, pair, (z1, z2), centre, belt_teeth, listed(stock_lengths))
    if speed_rpm is None:
        if power is not None or torque is not None:
            raise InputError("A power or a torque needs the driver's speed.")
        return replace(
            drive, warnings=(*read.warnings, "For the width, give the speed, the duty and the base capacity.")
        )

    v = belt_speed_m_s(pair.driver, speed_rpm)
    drive = replace(drive, min_teeth=min_teeth, driven_speed_rpm=speed_rpm * z1 / z2, belt_speed_m_s=v)
    power_kw = read.optional("power", power, "power")
    if torque is not None:
        power_kw = read.quantity("torque", torque, "torque") * rad_s(speed_rpm) / 1e3
    if power_kw:
        drive = replace(drive, power_kw=power_kw, effective_pull_n=1e3 * power_kw / v)
    if not power_kw or (overload_factor is None and load_class is None):
        needs = "the load class" if power_kw else "the power, the load class"
        return replace(drive, warnings=(*read.warnings, f"For the width, give {needs} and the base capacity."))

    daily = None if hours is None else inputs.hours("hours a day", hours, 24)
    yearly = None if hours_a_year is None else inputs.hours("hours a year", hours_a_year, _HOURS_OF_A_YEAR)
    if load_class is None:
        ko = number("overload factor", overload_factor, 1, 10)
    else:
        ko = service.overload_factor(belt, load_class, driver_class, daily, severe)
    if not belt.is_p_type and (yearly or (daily and load_class is None)):
        read.warn(f"For {belt.name}, hours count only by the day, and only with a load class.")
    ki, kh = service.idler_factor(idlers), service.hours_factor(belt, daily, yearly)
    kr = service.speed_up_factor(z1, z2) if ratio_factor is None else number("ratio factor", ratio_factor, 0, 2)
    design_kw = power_kw * (ko + ki + kr + kh)
    if base_kw is None:
        width = figure(belt.reference_width_mm, "mm", 3)
        point = f"{min(z1, z2)} teeth and {speed_rpm * z1 / min(z1, z2):g} rpm"
        read.warn(f"For the width, give the base capacity: the maker's for {width} at {point}.")
    else:
        drive = _with_width(drive, belt, design_kw, base_kw * drive.mesh_factor)
    return replace(
        drive,
        overload_factor=ko,
        idler_factor=ki,
        ratio_factor=kr,
        hours_factor=kh,
        service_factor=ko + ki + kr + kh,
        design_power_kw=design_kw,
        initial_tension_n=_initial_tension(read, design_kw, v, drive.wrap_deg, mass, wrap_factor),
        warnings=tuple(read.warnings),
    )


def _geometry(
    read: Reader,
    belt: TimingBelt,
    pair: PulleyPair,
    pulley_teeth: tuple[int, int],
    centre: Value | None,
    belt_teeth: Value | None,
    stock: Sequence[Value],
) -> TimingDrive:
    z1, z2 = pulley_teeth
    trial_mm = None if centre is None else pair.length(read.quantity("centre distance", centre, "length"))
    if trial_mm is None:
        teeth = count("number of belt teeth", belt_teeth, 10, 100_000)
    else:
        teeth = _nearest_belt(read, belt, pair, trial_mm, stock)
    length_mm = teeth * belt.pitch_mm
    centre_mm, approximate_mm = pair.centres(length_mm), pair.approximate_centres(length_mm)
    tolerances = tolerances_mm(length_mm)
    if tolerances is None:
        read.warn(f"The table of tolerances ends at belts of {figure(2000, 'mm')}, so none are given.")
    wrap_deg = math.degrees(min(pair.wraps(centre_mm)))
    in_mesh = math.floor(min(z1, z2) * wrap_deg / 360)
    return TimingDrive(
        belt_type=belt.name,
        pitch_mm=belt.pitch_mm,
        driver_teeth=z1,
        driven_teeth=z2,
        driver_mm=pair.driver,
        driven_mm=pair.driven,
        ratio=z2 / z1,
        trial_length_mm=trial_mm,
        belt_teeth=teeth,
        length_mm=length_mm,
        length_tolerance_mm=tolerances[0] if tolerances else None,
        centre_distance_mm=centre_mm,
        approximate_centre_distance_mm=approximate_mm,
        centre_tolerance_mm=tolerances[1] if tolerances else None,
        span_mm=pair.span(centre_mm),
        wrap_deg=wrap_deg,
        approximate_wrap_deg=180 - _DEGREES_PER_RADIAN * pair.offset / approximate_mm,
        teeth_in_mesh=in_mesh,
        mesh_factor=_mesh_factor(in_mesh, wrap_deg),
    )


def _with_width(drive: TimingDrive, belt: TimingBelt, design_kw: float, reference_kw: float) -> TimingDrive:
    width = _width(belt, design_kw, reference_kw)
    return replace(
        drive,
        estimated_width_mm=design_kw / reference_kw * belt.reference_width_mm,
        width_mm=width.width_mm,
        width_code=width.code,
        width_factor=width.factor,
        capacity_kw=reference_kw * width.factor,
    )


def _teeth(
    belt: TimingBelt, speed_rpm: float | None, driver: Value | None, driven: Value | None, ratio: Value | None
) -> tuple[int, int]:
    """Both pulleys' teeth. From a ratio alone, the small pulley gets the fewest that its speed allows."""
    z1 = None if driver is None else count("number of driver teeth", driver, *TEETH)
    z2 = None if driven is None else count("number of driven teeth", driven, *TEETH)
    if z1 and z2 and ratio is None:
        return z1, z2
    if ratio is None or (z1 and z2):
        raise InputError("Give the teeth of both pulleys, or else the ratio and the teeth of at most one.")
    i = inputs.speed_ratio(ratio)
    if z1:
        return z1, max(1, round(z1 * i))
    if z2:
        return max(1, round(z2 / i)), z2
    if speed_rpm is None:
        raise InputError("The fewest teeth depend on the speed: give it, or one pulley's teeth.")
    small = belt.min_teeth(speed_rpm / min(i, 1))
    if small is None:
        raise InputError(f"There is no table of the fewest teeth for {belt.name}: give one pulley's teeth.")
    # A speed-up is rounded down, so that the small pulley stays within its band of speeds.
    return (small, round(small * i)) if i >= 1 else (math.floor(small / i + 1e-9), small)


def _check_teeth(read: Reader, belt: TimingBelt, teeth: int, speed_rpm: float) -> int | None:
    fewest = belt.min_teeth(speed_rpm)
    if fewest is None:
        read.warn(f"There is no table of the fewest teeth for {belt.name}: check {teeth} with the maker.")
    elif teeth < fewest:
        raise InputError(
            f"The small pulley has {teeth} teeth; {belt.name} needs at least {fewest} at {speed_rpm:g} rpm."
        )
    return fewest


def _nearest_belt(read: Reader, belt: TimingBelt, pair: PulleyPair, trial_mm: float, stock: Sequence[Value]) -> int:
    """The teeth of the stock belt nearest to the trial length; with no stock, any whole number is one."""
    wanted = trial_mm / belt.pitch_mm
    if not stock:
        return max(round(wanted), math.floor(pair.shortest_belt / belt.pitch_mm) + 1)
    options = [read.quantity("stock length", length, "length") / belt.pitch_mm for length in stock]
    for teeth in options:
        if abs(teeth - round(teeth)) > _OFF_PITCH:
            raise InputError(
                f"A stock length of {figure(teeth * belt.pitch_mm, 'mm', 6)} is not a whole number of "
                f"{figure(belt.pitch_mm, 'mm')} teeth; {figure(round(teeth) * belt.pitch_mm, 'mm', 6)} is."
            )
    long_enough = [round(teeth) for teeth in options if pair.takes(round(teeth) * belt.pitch_mm)]
    return min(long_enough, key=lambda teeth: abs(teeth - wanted), default=round(max(options)))


def _mesh_factor(in_mesh: int, wrap_deg: float) -> float:
    if in_mesh < LEAST_MESH:
        raise InputError(
            f"Fewer than {LEAST_MESH} teeth are in mesh. At this wrap of {wrap_deg:.0f} deg the small pulley needs "
            f"{math.ceil(LEAST_MESH * 360 / wrap_deg)} teeth or more; a longer centre distance adds wrap."
        )
    return (min(in_mesh, FULL_MESH) - 1) / (FULL_MESH - 1)


def _width(belt: TimingBelt, design_kw: float, reference_kw: float) -> Width:
    """The narrowest width with Pd < Ps Km Kb."""
    for width in belt.widths:
        if design_kw < reference_kw * width.factor * (1 - 1e-12):
            return width
    widest = belt.widths[-1]
    raise InputError(
        f"The design power of {figure(design_kw, 'kW')} is too much for the widest {belt.name} belt, "
        f"{figure(widest.width_mm, 'mm', 3)}, which carries under {figure(reference_kw * widest.factor, 'kW')}. "
        f"It needs a base capacity more than {design_kw / (reference_kw * widest.factor):.3g} times as high: "
        "use larger pulleys or a larger pitch."
    )


def _initial_tension(
    read: Reader, design_kw: float, v: float, wrap_deg: float, mass: Value | None, wrap_factor: Value | None
) -> float | None:
    if mass is None:
        read.warn("For the initial tension, give the belt's mass per metre.")
        return None
    read.warn("The initial tension is a rough value: the procedure borrows the formula of V-belts.")
    if wrap_factor is None:
        k_wrap = tension.wrap_factor(math.radians(wrap_deg))
    else:
        k_wrap = number("wrap factor", wrap_factor, 0.1, 1.25)
    mass_kg_m = read.quantity("mass", mass, "mass per length")
    return _TENSION_SHARE * (tension.handbook_tension(1e3 * design_kw / v, k_wrap) + mass_kg_m * v**2)
