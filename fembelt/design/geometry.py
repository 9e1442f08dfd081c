"""Lengths, wraps, speeds and power of a two-pulley drive, as far as the inputs settle them."""

import math
from dataclasses import dataclass
from typing import Any

from fembelt.catalogue import textbook
from fembelt.catalogue.textbook import Groove, TextbookSection
from fembelt.design.figures import Figures
from fembelt.design.inputs import Reader, Value, at_most_one, number
from fembelt.design.two_pulleys import PulleyPair, belt_speed_m_s
from fembelt.errors import InputError
from fembelt.units import in_unit, parse_quantity

STRETCH_ALLOWANCE = 25.4 / 3000  # cut from a length that was taped round the pulleys
TENSION_RATIO = 7 / 3  # the textbook's suggestion for tight over slack
LONGEST_USUAL_CENTRES_MM = 9000  # a longer drive gets a warning
VBELT_SPEEDS_M_S = (5.5, 55)  # the usual range; outside it a drive gets a warning


@dataclass(frozen=True, kw_only=True)
class DriveGeometry(Figures):
    title = "Belt drive"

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
    power_w: float | None = None
    power_ps: float | None = None
    power_hp: float | None = None
    section: TextbookSection | None = None
    driver_groove: Groove | None = None
    driven_groove: Groove | None = None


@dataclass(frozen=True, kw_only=True)
class TextbookTables(Figures):
    title = "Textbook tables"

    sections: tuple[TextbookSection, ...]
    grooves: tuple[Groove, ...]


def textbook_tables(section: str | None = None) -> TextbookTables:
    """The textbook's sections and grooves: all of them, or those of one section."""
    sections = textbook.textbook_sections() if section is None else (textbook.textbook_section(section),)
    names = {each.name for each in sections}
    return TextbookTables(sections=sections, grooves=tuple(g for g in textbook.grooves() if g.section in names))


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
) -> DriveGeometry:
    """Any three of the two diameters and the two speeds give the fourth; `centre` gives `length` and back."""
    at_most_one(centre_distance=centre, length=length)
    at_most_one(power=power, pull=pull)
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
        figures |= _loads(read, v, power, pull)
    if section is not None:
        figures["section"] = textbook.textbook_section(section)
        figures["driver_groove"] = textbook.textbook_groove(section, d1)
        figures["driven_groove"] = None if d2 is None else textbook.textbook_groove(section, d2)
        slowest, fastest = VBELT_SPEEDS_M_S
        if v is not None and not slowest <= v <= fastest:
            read.warn(f"The belt runs at {v:.3g} m/s; V-belts suit {slowest} to {fastest} m/s.")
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
                f"These speeds need a pulley of {diameter:.3g} mm under a belt {self.thickness:g} mm thick. "
                "Use a larger pulley on the other shaft, or a thinner belt."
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
        read.warn(f"Belt drives seldom have their centres more than {LONGEST_USUAL_CENTRES_MM} mm apart.")
    driver_wrap, driven_wrap = pair.wraps(centre_mm)
    return approximate | {
        "centre_distance_mm": centre_mm,
        "length_mm": length_mm,
        "cut_length_mm": length_mm * (1 - STRETCH_ALLOWANCE),
        "span_mm": pair.span(centre_mm),
        "driver_wrap_deg": math.degrees(driver_wrap),
        "driven_wrap_deg": math.degrees(driven_wrap),
    }


def _loads(read: Reader, v: float, power: Value | None, pull: Value | None) -> dict[str, float]:
    pull_n = read.quantity("pull", pull, "force") if power is None else 1e3 * read.quantity("power", power, "power") / v
    read.warn(
        "The tight and slack tensions assume the textbook's ratio of 7 : 3. "
        "Real ones depend on how tightly the belt is fitted; only their difference follows from the power."
    )
    own_power = pull_n * v * parse_quantity("1 W", "power")
    return {
        "effective_pull_n": pull_n,
        "effective_pull_kgf": in_unit(pull_n, "force", "kgf"),
        "tight_tension_n": pull_n * TENSION_RATIO / (TENSION_RATIO - 1),
        "slack_tension_n": pull_n / (TENSION_RATIO - 1),
        "power_w": pull_n * v,
        "power_ps": in_unit(own_power, "power", "metric_horsepower"),
        "power_hp": in_unit(own_power, "power", "hp"),
    }
