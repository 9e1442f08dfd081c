"""Sizing a synchronous (toothed) belt drive by the catalogue procedure.

The design power is Pd = P (Ko + Ki + Kr + Kh), and the width is the narrowest with Pd < Ps Km Kb. Km is 1 from six
teeth in mesh, and 0.2 less for each one fewer. Centres and wraps are exact: the catalogue's series misses by more than
the tolerance on short drives of a high ratio, and is kept only as the `approximate_` figures. The initial tension,
given a mass, is 0.9 times the handbooks' of a V-belt, and so only rough.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from fembelt.case.drive.tension import span_frequency
from fembelt.catalogue import tension
from fembelt.catalogue.markings import toothed_marking_in
from fembelt.catalogue.tables import choose
from fembelt.catalogue.timing import TimingBelt, timing_belt, tolerances_mm
from fembelt.catalogue.toothed import Cord, Cords
from fembelt.catalogue.toothed_markings import ToothedMarking
from fembelt.catalogue.toothed_ratings import mesh_factor
from fembelt.design import inputs
from fembelt.design import timing_service as service
from fembelt.design.inputs import Reader, Value, at_most_one, count, exactly_one, listed, number
from fembelt.design.timing_figures import NearBelt, TimingDrive
from fembelt.design.timing_width import Sizing
from fembelt.design.two_pulleys import PulleyPair, belt_speed_m_s, rad_s
from fembelt.display import figure
from fembelt.errors import InputError

TEETH = (4, 10_000)  # the fewest and the most that a pulley may be given
LEAST_MESH = 2  # teeth
_HOURS_OF_A_YEAR = 366 * 24
_DEGREES_PER_RADIAN = 57.3  # as the procedure rounds it
_OFF_PITCH = 0.25  # teeth: a stock length that is nearer to a whole number than this was only rounded
_LONGEST_TABLED = 2000  # mm. A longer belt's centres are judged by this one's tolerance
_TENSION_SHARE = 0.9  # of a V-belt's initial tension, as the procedure has it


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
    width: Value | None = None,
    cord: str | None = None,
) -> TimingDrive:
    """`belt_type` may be a marking, which gives the belt's teeth and width too.

    The width comes from the makers' ratings, or from `base_capacity`: a rating of the reference width, at the small
    pulley's teeth and speed. For the geometry alone, the speed and the duty may be left out.
    """
    (at_most_one if base_capacity is None else exactly_one)(power=power, torque=torque)
    (at_most_one if base_capacity is None else exactly_one)(overload_factor=overload_factor, load_class=load_class)
    read, (belt, marked) = Reader(), _named(belt_type)
    if marked:
        at_most_one(marking=marked, belt_teeth=belt_teeth)
        at_most_one(marking=marked.width, width=width)
        belt_teeth, width = marked.teeth, marked.width or width
    if centre is None and belt_teeth is None:
        raise InputError("Give the centre distance or the belt teeth.")
    at_most_one(overload_factor=overload_factor, severe_service=severe or None)
    at_most_one(belt_teeth=belt_teeth, stock_lengths=listed(stock_lengths) or None)
    speed_rpm = read.optional("speed", speed, "rotational speed")
    base_kw = read.optional("base capacity", base_capacity, "power")
    sizing = Sizing(belt, _cords(belt, cord), base_kw, read.optional("width", width, "length"))
    z1, z2 = _teeth(belt, speed_rpm, driver_teeth, driven_teeth, ratio)
    pair = PulleyPair(z1 * belt.pitch_mm / math.pi, z2 * belt.pitch_mm / math.pi)
    min_teeth = _check_teeth(read, belt, min(z1, z2), speed_rpm * z1 / min(z1, z2)) if speed_rpm else None
    drive = _geometry(read, belt, pair, (z1, z2), centre, belt_teeth, listed(stock_lengths))
    if speed_rpm is None:
        if power is not None or torque is not None:
            raise InputError("A power or a torque needs the driver's speed.")
        return replace(sizing.sized(read, drive), warnings=tuple(read.warnings))

    v = belt_speed_m_s(pair.driver, speed_rpm)
    drive = replace(drive, driver_speed_rpm=speed_rpm, driven_speed_rpm=speed_rpm * z1 / z2)
    drive = replace(drive, min_teeth=min_teeth, belt_speed_m_s=v)
    power_kw = read.optional("power", power, "power")
    if torque is not None:
        power_kw = read.quantity("torque", torque, "torque") * rad_s(speed_rpm) / 1e3
    if power_kw:
        drive = replace(drive, power_kw=power_kw, effective_pull_n=1e3 * power_kw / v)
    if power_kw and (overload_factor is not None or load_class is not None):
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
        drive = replace(drive, overload_factor=ko, idler_factor=ki, ratio_factor=kr, hours_factor=kh)
        drive = replace(drive, service_factor=ko + ki + kr + kh, design_power_kw=power_kw * (ko + ki + kr + kh))
    drive = _with_tension(read, sizing.sized(read, drive), sizing.cords, mass, wrap_factor)
    return replace(drive, warnings=tuple(read.warnings))


def _named(typed: str) -> tuple[TimingBelt, ToothedMarking | None]:
    try:
        return timing_belt(str(typed)), None
    except InputError:
        if not (marked := toothed_marking_in(str(typed))):
            raise
    return timing_belt(marked.section.name), marked


def _cords(belt: TimingBelt, cord: str | None) -> Cords | None:
    if belt.profile:
        return belt.profile.cords(None if cord is None else choose("cord", cord, get_args(Cord)))
    if cord is not None:
        raise InputError(f"There are no data on the cords of {belt.name}: leave out the cord.")
    return None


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
    asked = read.optional("centre distance", centre, "length")
    trial_mm, near = None, []
    if asked:
        trial_mm = pair.length(asked)
        near = _near_belts(read, belt, pair, trial_mm, stock)
    if trial_mm is None or belt_teeth is not None:
        teeth = count("number of belt teeth", belt_teeth, 10, 100_000)
    else:
        teeth = min(near, key=lambda teeth: abs(teeth - trial_mm / belt.pitch_mm))
    centres = {teeth: pair.centres(teeth * belt.pitch_mm) for teeth in near}
    length_mm = teeth * belt.pitch_mm
    centre_mm, approximate_mm = pair.centres(length_mm), pair.approximate_centres(length_mm)
    tolerances = tolerances_mm(length_mm)
    if tolerances is None:
        read.warn(f"The table of tolerances ends at belts of {figure(_LONGEST_TABLED, 'mm')}, so none are given.")
    _, allowed = tolerances_mm(min(length_mm, _LONGEST_TABLED)) or (0, 0)
    if asked and trial_mm and belt_teeth is not None and abs(centre_mm - asked) > allowed:
        read.warn(
            f"The centres and the belt disagree by {figure(abs(centre_mm - asked), 'mm', 3)}: {teeth} teeth need "
            f"{figure(centre_mm, 'mm', 5)}, not {figure(asked, 'mm', 5)}. There the belt is "
            f"{figure(abs(length_mm - trial_mm), 'mm', 3)} too "
            f"{'long: move a shaft, or add an idler' if centre_mm > asked else 'short, and cannot be fitted'}."
        )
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
        centre_change_mm=centre_mm - asked if asked else None,
        near_belts=tuple(NearBelt(None, z, z * belt.pitch_mm, at, at - asked) for z, at in centres.items() if asked),
        span_mm=pair.span(centre_mm),
        wrap_deg=wrap_deg,
        approximate_wrap_deg=180 - _DEGREES_PER_RADIAN * pair.offset / approximate_mm,
        teeth_in_mesh=in_mesh,
        mesh_factor=_mesh_factor(in_mesh, wrap_deg),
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
    elif teeth < fewest and not belt.has_binding_minimum:
        read.warn(f"The small pulley has {teeth} teeth, and {belt.name} usually has {fewest} or more: ask the maker.")
    elif teeth < fewest:
        raise InputError(
            f"The small pulley has {teeth} teeth; {belt.name} needs at least {fewest} at {speed_rpm:g} rpm."
        )
    return fewest


def _near_belts(read: Reader, belt: TimingBelt, pair: PulleyPair, trial_mm: float, stock: Sequence[Value]) -> list[int]:
    """The teeth of the next shorter and longer belts that go round. With no stock, any whole number is one."""
    wanted = trial_mm / belt.pitch_mm
    options = [read.quantity("stock length", length, "length") / belt.pitch_mm for length in stock]
    options = options or [math.floor(wanted), math.floor(wanted) + 1]
    for teeth in options:
        if abs(teeth - round(teeth)) > _OFF_PITCH:
            raise InputError(
                f"A stock length of {figure(teeth * belt.pitch_mm, 'mm', 6)} is not a whole number of "
                f"{figure(belt.pitch_mm, 'mm')} teeth; {figure(round(teeth) * belt.pitch_mm, 'mm', 6)} is."
            )
    long_enough = [round(teeth) for teeth in options if pair.takes(round(teeth) * belt.pitch_mm)]
    shorter, longer = sorted(z for z in long_enough if z <= wanted), sorted(z for z in long_enough if z > wanted)
    return shorter[-1:] + longer[:1] or [round(max(options))]


def _mesh_factor(in_mesh: int, wrap_deg: float) -> float:
    if in_mesh < LEAST_MESH:
        raise InputError(
            f"Fewer than {LEAST_MESH} teeth are in mesh. At this wrap of {wrap_deg:.0f} deg the small pulley needs "
            f"{math.ceil(LEAST_MESH * 360 / wrap_deg)} teeth or more; a longer centre distance adds wrap."
        )
    return mesh_factor(in_mesh)


def _with_tension(
    read: Reader, drive: TimingDrive, cords: Cords | None, mass: Value | None, wrap_factor: Value | None
) -> TimingDrive:
    """The tension is the one that a case recommends for this duty."""
    if not (drive.effective_pull_n and (v := drive.belt_speed_m_s)):
        return drive
    pull, given = drive.effective_pull_n * (drive.service_factor or 1), read.optional("mass", mass, "mass per length")
    if given and drive.design_power_kw:
        read.warn("The initial tension is a rough value: the procedure borrows the formula of V-belts.")
        if wrap_factor is None:
            k_wrap = tension.wrap_factor(math.radians(drive.wrap_deg))
        else:
            k_wrap = number("wrap factor", wrap_factor, 0.1, 1.25)
        handbook = tension.handbook_tension(1e3 * drive.design_power_kw / v, k_wrap)
        drive = replace(drive, initial_tension_n=_TENSION_SHARE * (handbook + given * v**2))
    kg_m = given or (1e6 * cords.mass_per_length * drive.width_mm if cords and drive.width_mm else 0.0)
    if not kg_m:
        read.warn(f"For the span's frequency, give the belt's {'width or its ' * bool(cords)}mass per metre.")
    newtons, rule = tension.toothed_tension(pull, kg_m * v**2)
    if cords and cords.is_in_rubber and drive.width_mm and pull > (allowed := cords.allowed_force * drive.width_mm):
        whose = "an estimate" if "allowed" in cords.estimated else "SDP/SI's handbook, for any pulley and speed"
        read.warn(
            f"The design pull of {figure(pull, 'N', 3)} is over the cords' working tension of "
            f"{figure(allowed, 'N', 3)} ({whose})."
        )
    hertz = span_frequency(newtons, drive.span_mm, kg_m / 1e6) if kg_m else None
    return replace(drive, recommended_tension_n=newtons, tension_rule=rule, span_frequency_hz=hertz)
