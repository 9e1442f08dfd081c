"""Lengths, wraps, speeds and power of a two-pulley drive, as far as the inputs settle them."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from fembelt.catalogue import textbook
from fembelt.catalogue.textbook import Groove, TextbookSection
from fembelt.design.figures import Figures, Groups, Records, Shown
from fembelt.design.inputs import Reader, Value, at_most_one, number
from fembelt.design.textbook import GROOVE_COLUMNS, SECTION_COLUMNS
from fembelt.design.two_pulleys import PulleyPair, belt_speed_m_s
from fembelt.display import figure, system_in_force
from fembelt.errors import InputError
from fembelt.units import in_unit, parse_quantity

STRETCH_ALLOWANCE = 25.4 / 3000  # cut from a length that was taped round the pulleys
TENSION_RATIO = 7 / 3  # the textbook's suggestion for tight over slack
LONGEST_USUAL_CENTRES_MM = 9000  # a longer drive gets a warning
VBELT_SPEEDS_M_S = (5.5, 55)  # the usual range; outside it a drive gets a warning


@dataclass(frozen=True, kw_only=True)
class DriveGeometry(Figures):
    groups: ClassVar[Groups] = {
        "Belt and pulleys": (
            Shown("length_mm", "belt length", 5),
            Shown("centre_distance_mm", "centre distance", 5),
            Shown("driver_mm", "driving pulley's diameter"),
            Shown("driven_mm", "driven pulley's diameter"),
            Shown("driver_wrap_deg", "wrap on the driving pulley"),
            Shown("driven_wrap_deg", "wrap on the driven pulley"),
            Shown("span_mm", "length of each free span"),
            Shown("cut_length_mm", "length to cut a joined belt, for its stretch"),
            Shown("approximate_length_mm", "belt length by the handbooks' approximation", 5),
            Shown("approximate_centre_distance_mm", "centre distance by the handbooks' approximation", 5),
        ),
        "Running": (
            Shown("driver_speed_rpm", "driving speed"),
            Shown("driven_speed_rpm", "driven speed"),
            Shown("ratio", "speed ratio"),
            Shown("driven_turns", "the driven pulley turns"),
            Shown("belt_speed_m_s", "belt speed", 3),
        ),
        "Load": (
            Shown("_limit", "limit"),
            Shown("_power", "power"),
            Shown("driver_torque_nm", "torque on the driving pulley", 3),
            Shown("driven_torque_nm", "torque on the driven pulley", 3),
            Shown("tight_tension_n", "tension of the tight span", 3),
            Shown("slack_tension_n", "tension of the slack span", 3),
            Shown("_pull", "pull, tight less slack"),
        ),
        "The textbook's section": Records("_sections", SECTION_COLUMNS),
        "Its groove on each pulley, the driving one first": Records("_grooves", GROOVE_COLUMNS),
    }

    driver_mm: float | None = None
    driven_mm: float | None = None
    crossed: bool = False
    centre_distance_mm: float | None = None
    approximate_centre_distance_mm: float | None = None
    length_mm: float | None = None
    approximate_length_mm: float | None = None
    cut_length_mm: float | None = None
    span_mm: float | None = None
    driver_wrap_deg: float | None = None
    driven_wrap_deg: float | None = None
    ratio: float | None = None
    driven_turns: str | None = None
    driver_speed_rpm: float | None = None
    driven_speed_rpm: float | None = None
    belt_speed_m_s: float | None = None
    effective_pull_n: float | None = None
    effective_pull_kgf: float | None = None
    tight_tension_n: float | None = None
    slack_tension_n: float | None = None
    friction: float | None = None  # with it, the load is the most that the belt carries
    driver_torque_nm: float | None = None
    driven_torque_nm: float | None = None
    power_w: float | None = None
    power_ps: float | None = None
    power_hp: float | None = None
    section: TextbookSection | None = None
    driver_groove: Groove | None = None
    driven_groove: Groove | None = None

    @property
    def _limit(self) -> str | None:
        if self.friction is None:
            return None
        return f"At this load the belt starts to slip, with a friction of {self.friction:g} and no centrifugal tension."

    @property
    def _power(self) -> str | None:
        return _also(self.power_w, "W", figure(self.power_ps or 0, "PS", 3), figure(self.power_hp or 0, "hp", 3))

    @property
    def _pull(self) -> str | None:
        return _also(self.effective_pull_n, "N", figure(self.effective_pull_kgf or 0, "kgf", 3))

    @property
    def _sections(self) -> list[TextbookSection]:
        return [self.section] if self.section else []

    @property
    def _grooves(self) -> list[Groove]:
        return [groove for groove in (self.driver_groove, self.driven_groove) if groove]


def _also(value: float | None, unit: str, *in_other_units: str) -> str | None:
    if value is None:
        return None
    return figure(value, unit, 3) + (f" ({', '.join(in_other_units)})" if system_in_force() == "metric" else "")


def drive_geometry(
    driver: Value | None = None,
    driven: Value | None = None,
    *,
    centre: Value | None = None,
    length: Value | None = None,
    crossed: bool = False,
    speed: Value | None = None,
    driven_speed: Value | None = None,
    thickness: Value = 0,
    slip: Value = 0,
    power: Value | None = None,
    pull: Value | None = None,
    section: str | None = None,
    tension: Value | None = None,
    friction: Value | None = None,
) -> DriveGeometry:
    """Any three of the two diameters and the two speeds give the fourth; `centre` gives `length` and back.

    The tight span's `tension` and a `friction` give the most that the belt carries, by the capstan law.
    """
    at_most_one(centre_distance=centre, length=length)
    at_most_one(power=power, pull=pull)
    at_most_one(power=power, tension=tension)
    at_most_one(pull=pull, tension=tension)
    if (tension is None) != (friction is None):
        raise InputError("The capstan law needs both the tension of the tight span and the friction.")
    read = Reader()
    belt = _Belt(read.quantity("thickness", thickness, "length", least=0), number("slip", slip, 0, 0.5))
    d1, d2, n1, n2 = belt.complete(
        read.optional("driver diameter", driver, "length"),
        read.optional("driven diameter", driven, "length"),
        read.optional("speed", speed, "rotational speed"),
        read.optional("driven speed", driven_speed, "rotational speed"),
    )
    figures: dict[str, Any] = {}
    if d2 is not None:
        figures["ratio"] = belt.ratio(d1, d2)
        figures["driven_turns"] = "the opposite way" if crossed else "the same way"
    if centre is not None or length is not None:
        if d2 is None:
            raise InputError("Lengths and wraps need the driven diameter, or both speeds.")
        figures |= _layout(read, PulleyPair(d1, d2, crossed), centre, length)
    v = None if n1 is None else belt_speed_m_s(d1, n1)
    if power is not None or pull is not None:
        if v is None:
            raise InputError("Power and pull are tied by the belt's speed: give the driver's speed too.")
        figures |= _loads(*_assumed_tensions(read, v, power, pull), d1, d2, v)
    elif tension is not None:
        if "span_mm" not in figures:
            raise InputError("The capstan law needs the wrap: give the centre distance or the belt's length too.")
        tight, mu = read.quantity("tension", tension, "force"), number("friction", friction, 0.01, 5)
        wrap = math.radians(min(figures["driver_wrap_deg"], figures["driven_wrap_deg"]))
        figures |= {"friction": mu} | _loads(tight, tight * math.exp(-mu * wrap), d1, d2, v)
        if v is None:
            read.warn("For the power, give the driver's speed.")
        if section is not None:
            read.warn("The friction is taken as given. For a groove's wedge, divide it by the sine of half the angle.")
    if section is not None:
        figures["section"] = textbook.textbook_section(section)
        figures["driver_groove"] = textbook.textbook_groove(section, d1)
        figures["driven_groove"] = None if d2 is None else textbook.textbook_groove(section, d2)
        slowest, fastest = VBELT_SPEEDS_M_S
        if v is not None and not slowest <= v <= fastest:
            usual = f"{figure(slowest, 'm/s')} to {figure(fastest, 'm/s')}"
            read.warn(f"The belt runs at {figure(v, 'm/s', 3)}; V-belts suit {usual}.")
    return DriveGeometry(
        driver_mm=d1,
        driven_mm=d2,
        crossed=crossed,
        driver_speed_rpm=n1,
        driven_speed_rpm=n2,
        belt_speed_m_s=v,
        warnings=tuple(read.warnings),
        **figures,
    )


@dataclass(frozen=True)
class _Belt:
    """n2 / n1 = (d1 + t) / (d2 + t) (1 - S)."""

    thickness: float
    slip: float

    def ratio(self, d1: float, d2: float) -> float:
        return (d2 + self.thickness) / (d1 + self.thickness) / (1 - self.slip)

    def complete(
        self, d1: float | None, d2: float | None, n1: float | None, n2: float | None
    ) -> tuple[float, float | None, float | None, float | None]:
        t = self.thickness
        if d1 and d2 and n1 and n2:
            raise InputError(
                "Give three of the two diameters and the two speeds, not all four: "
                f"these pulleys turn {n1:g} rpm into {n1 / self.ratio(d1, d2):g} rpm."
            )
        if n1 and n2 and d1:
            d2 = self._positive((d1 + t) * n1 / n2 * (1 - self.slip) - t)
        elif n1 and n2 and d2:
            d1 = self._positive((d2 + t) * n2 / n1 / (1 - self.slip) - t)
        elif d1 and d2 and n1:
            n2 = n1 / self.ratio(d1, d2)
        elif d1 and d2 and n2:
            n1 = n2 * self.ratio(d1, d2)
        if d1 is None:
            raise InputError("Give the driver diameter, or the driven diameter and both speeds.")
        return d1, d2, n1, n2

    def _positive(self, diameter: float) -> float:
        if diameter <= 0:
            raise InputError(
                f"These speeds need a pulley of {figure(diameter, 'mm', 3)} under a belt "
                f"{figure(self.thickness, 'mm')} thick. Use a larger pulley on the other shaft, or a thinner belt."
            )
        return diameter


def _layout(read: Reader, pair: PulleyPair, centre: Value | None, length: Value | None) -> dict[str, float]:
    if length is None:
        centre_mm = read.quantity("centre distance", centre, "length")
        length_mm = pair.length(centre_mm)
        approximate = {"approximate_length_mm": pair.approximate_length(centre_mm)}
    else:
        length_mm = read.quantity("length", length, "length")
        centre_mm = pair.centres(length_mm)
        approximate = {"approximate_centre_distance_mm": pair.approximate_centres(length_mm)}
    if centre_mm > LONGEST_USUAL_CENTRES_MM:
        read.warn(f"Belt drives seldom have their centres more than {figure(LONGEST_USUAL_CENTRES_MM, 'mm', 3)} apart.")
    driver_wrap, driven_wrap = pair.wraps(centre_mm)
    return approximate | {
        "centre_distance_mm": centre_mm,
        "length_mm": length_mm,
        "cut_length_mm": length_mm * (1 - STRETCH_ALLOWANCE),
        "span_mm": pair.span(centre_mm),
        "driver_wrap_deg": math.degrees(driver_wrap),
        "driven_wrap_deg": math.degrees(driven_wrap),
    }


def _assumed_tensions(read: Reader, v: float, power: Value | None, pull: Value | None) -> tuple[float, float]:
    pull_n = read.quantity("pull", pull, "force") if power is None else 1e3 * read.quantity("power", power, "power") / v
    read.warn(
        "The tight and slack tensions assume the textbook's ratio of 7 : 3. "
        "Real ones depend on how tightly the belt is fitted; only their difference follows from the power."
    )
    return pull_n * TENSION_RATIO / (TENSION_RATIO - 1), pull_n / (TENSION_RATIO - 1)


def _loads(tight: float, slack: float, d1: float, d2: float | None, v: float | None) -> dict[str, float | None]:
    pull = tight - slack
    loads = {
        "effective_pull_n": pull,
        "effective_pull_kgf": in_unit(pull, "force", "kgf"),
        "tight_tension_n": tight,
        "slack_tension_n": slack,
        "driver_torque_nm": pull * d1 / 2e3,
        "driven_torque_nm": d2 and pull * d2 / 2e3,
    }
    if v is None:
        return loads
    own_power = pull * v * parse_quantity("1 W", "power")
    return loads | {
        "power_w": pull * v,
        "power_ps": in_unit(own_power, "power", "metric_horsepower"),
        "power_hp": in_unit(own_power, "power", "hp"),
    }
