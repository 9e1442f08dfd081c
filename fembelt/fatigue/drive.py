"""A rating put to work on an open two-pulley drive: how many belts it needs, and how long they last."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fembelt.catalogue import service_factors
from fembelt.catalogue.sections import standard_section
from fembelt.display import figure, shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.fatigue.belt import belt_speed, pulley_rpm
from fembelt.fatigue.rating import Rating
from fembelt.fatigue.sn_curve import Life, miner_life
from fembelt.geometry import open_belt_centres, open_belt_wraps

_SAME_SPEED = 1.01  # a test's speed is rounded, so a hundredth more is not faster


@dataclass(frozen=True)
class Drive:
    """Datum diameters and the belt's length in mm, and the driver's speed."""

    driver: float
    driven: float
    length: float
    speed_rpm: float

    def __post_init__(self) -> None:
        for name in ("driver", "driven", "length"):
            if not 10 <= getattr(self, name) <= 1e6:
                what = "belt's length" if name == "length" else f"{name} pulley"
                least, most, given = (figure(size, "mm") for size in (10, 1e6, getattr(self, name)))
                raise InputError(f"The {what} must be between {least} and {most}, not {given}.")
        require_between("The speed in rpm", self.speed_rpm, 1e-3, 1e6)

    @property
    def centres(self) -> float:
        return open_belt_centres(self.length, self.driver / 2, self.driven / 2)

    @property
    def wrap(self) -> float:
        """On the small pulley, in rad."""
        return min(open_belt_wraps(self.centres, self.driver / 2, self.driven / 2))

    @property
    def speed_m_per_s(self) -> float:
        return belt_speed(self.driver, self.speed_rpm)

    @property
    def small(self) -> float:
        return min(self.driver, self.driven)

    @property
    def small_rpm(self) -> float:
        return pulley_rpm(self.small, self.speed_m_per_s)


@dataclass(frozen=True)
class BeltCount:
    """z = C3 P_motor / (C1 C2 P), rounded up."""

    exact: float
    basic_power_w: float  # P, at the small pulley
    wrap_factor: float  # C1
    length_factor: float  # C2
    service_factor: float  # C3
    life_hours: float  # that the rating stands for
    warnings: tuple[str, ...]

    @property
    def belts(self) -> int:
        return math.ceil(self.exact * (1 - 1e-12))  # round-off must not cost a belt


def count_belts(rating: Rating, drive: Drive, power_w: float, service_factor: float = 1.0) -> BeltCount:
    """The belts that carry a motor's power. A larger second pulley earns no credit."""
    require_between("The power", power_w, 1e-3, 1e9, "W")
    require_between("The service factor", service_factor, 1, 5)
    point, speed = (drive.small, drive.small_rpm), drive.speed_m_per_s
    wrap_factor = rating.belt.wrap_factor(drive.wrap)
    basic = rating.power_w(*point, drive.length if rating.life_hours else None)
    if rating.mode == "physical" and speed > rating.max_speed_m_per_s:
        raise InputError(
            f"The belt would run at {figure(speed, 'm/s')}, above the limit of "
            f"{figure(rating.max_speed_m_per_s, 'm/s')}. Use smaller pulleys, or raise the limit with --max-speed."
        )
    if min(basic, rating.power_w(*point, drive.length)) <= 0:
        raise InputError(
            f"{rating.belt.name} carries no power on a {figure(drive.small, 'mm')} pulley at "
            f"{drive.small_rpm:.0f} rpm: bending and speed use up its whole endurance tension."
        )
    if rating.endurance_tension(speed, drive.length) >= rating.belt.break_load:
        raise InputError("For so short a life the S-N curve passes the breaking load. Ask for a longer life.")
    length_factor = rating.length_factor(*point, drive.length)
    exact = service_factor * power_w / (wrap_factor * length_factor * basic)
    warnings = rating.warnings(speed, drive.length) + _drive_warnings(rating, drive.small, speed)
    if not rating.covers(*point, drive.length):
        warnings.append("The small pulley runs past the speed of greatest power, where the table is blank.")
    if exact > rating.belt.max_ribs:
        warnings.append(f"That is more than the {rating.belt.max_ribs} ribs of the widest banded belt.")
    hours = rating.rated_hours(speed)
    return BeltCount(exact, basic, wrap_factor, length_factor, service_factor, hours, tuple(warnings))


def service_factor(load_class: int, driver_class: int, hours_per_day: float) -> float:
    """C3. The thesis's bands are 3-5, 8-10 and 16-24 hours a day; hours between two take the higher."""
    require_between("The hours a day", hours_per_day, 0, 24)
    return service_factors.service_factor(load_class, driver_class, (hours_per_day > 5) + (hours_per_day > 10))


def drive_life(rating: Rating, drive: Drive, power_w: float, belts: int = 1) -> Life:
    """The life at a steady power, with the belts just tight enough not to slip: T_T = P / (z k V)."""
    require_between("The power", power_w, 0, 1e9, "W")
    require_between("The number of belts", belts, 1, 1000)
    grip = rating.power_factor * rating.belt.wrap_factor(drive.wrap)
    return life_at_tension(rating, drive, power_w / (belts * grip * drive.speed_m_per_s))


def life_at_tension(rating: Rating, drive: Drive, tight_tension: float) -> Life:
    """The life at this tight-side tension in N, which leaves out rho V^2. The driver's peak is first."""
    return life_on_pulleys(rating, [tight_tension] * 2, (drive.driver, drive.driven), drive.speed_m_per_s, drive.length)


def life_on_pulleys(
    rating: Rating, tensions: Sequence[float], diameters: Sequence[float], speed_m_per_s: float, length: float
) -> Life:
    """The same for any number of pulleys, each with the tension of its tighter span."""
    peaks = [rating.tensions(*pulley, speed_m_per_s).peak for pulley in zip(tensions, diameters, strict=True)]
    if max(peaks) >= rating.belt.break_load:
        raise InputError(
            f"The belt would break at once: its peak tension of {figure(max(peaks), 'N', 3)} is above its "
            f"breaking load of {figure(rating.belt.break_load, 'N', 3)}."
        )
    life = miner_life(rating.curve, peaks, passes_per_second=speed_m_per_s * 1e3 / length)
    about_the_drive = _drive_warnings(rating, min(diameters), speed_m_per_s)
    return replace(life, warnings=(*rating.cautions(), *life.warnings, *about_the_drive))


def require_between(what: str, value: float, lowest: float, highest: float, unit: str = "") -> None:
    if not lowest <= value <= highest:
        what += f" in {shown_unit(unit)}" if unit else ""
        value, lowest, highest = (shown_value(each, unit) for each in (value, lowest, highest))
        raise InputError(f"{what} must be between {lowest:g} and {highest:g}, not {value:g}.")


def _drive_warnings(rating: Rating, small: float, speed_m_per_s: float) -> list[str]:
    belt, found = rating.belt, []
    smallest = standard_section(belt.section).min_pulley if belt.section else belt.pulleys[0]
    if small < smallest:
        found.append(f"A {figure(small, 'mm')} pulley is below this section's minimum of {figure(smallest, 'mm')}.")
    if speed_m_per_s > _SAME_SPEED * belt.test_speed_m_per_s:
        running, tested = figure(speed_m_per_s, "m/s", 3), figure(belt.test_speed_m_per_s, "m/s")
        found.append(f"At {running} the belt runs faster than in its tests ({tested}).")
    return found
