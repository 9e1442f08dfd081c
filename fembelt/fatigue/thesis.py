"""The rating as Chu (2007) printed it. Each method is one departure from `Rating`. Not for design.

The rounded constants, the table's rho V^2 and SPZ's 1e7 peaks are not stated in the thesis: they are what reproduces
its numbers. It rates no SPB belt, so that section's peaks, power factor and ribs are assumed. Its table 3-5 prints a
centrifugal tension of 349.754 N, but adds 349.576 N into its peaks.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

from fembelt.fatigue.belt import FRICTION, FatigueTest
from fembelt.fatigue.rating import Rating, Tensions
from fembelt.fatigue.table import ROW_RPM

PI = 3.14  # as the thesis rounds it
ROUNDED_FRICTION = 0.167  # likewise
NOT_FOR_DESIGN = "Thesis mode reproduces the tables of Chu (2007) with their errors. It is not for design."


@dataclass(frozen=True)
class ThesisRating(Rating):
    mode: ClassVar[str] = "thesis"

    @property
    def test_tension_ratio(self) -> float:
        friction = ROUNDED_FRICTION if self.belt.friction == FRICTION else self.belt.friction
        return math.exp(friction * PI / math.sin(self.belt.angle / 2 * PI / 180))

    @property
    def power_factor(self) -> float:
        """Typed in rather than derived, and for SPA upside down."""
        return self.belt.thesis_power_factor

    def test_tensions(self, test: FatigueTest) -> Tensions:
        """The radial force summed over the arc is taken for a tension: in the tests, but not in the table."""
        tensions = super().test_tensions(test)
        return replace(tensions, centrifugal=PI * tensions.centrifugal)

    def rated_peaks(self, speed_m_per_s: float, length: float | None = None) -> float:
        return self.belt.endurance_peaks

    def power_w(self, diameter: float, speed_rpm: float, length: float | None = None) -> float:
        power = super().power_w(diameter, speed_rpm, length)
        return power * self.length_factor(diameter, speed_rpm, length or self.belt.length)

    def length_factor(self, diameter: float, speed_rpm: float, length: float) -> float:
        """Equation 3-42: a ratio of logarithms of lengths, which holds in mm only."""
        curve = self.curve
        offset = math.log10(math.e) / curve.exponent * (self.endurance_tension() / curve.coefficient - 1)
        offset += math.log10(2 * self.belt.test_speed_m_per_s)
        return (math.log10(length) - offset) / (math.log10(self.belt.length) - offset)

    def covers(self, diameter: float, speed_rpm: float, length: float | None = None) -> bool:
        """There is no speed limit: a column ends as printed, or else with its first row that falls."""
        if self.power_w(diameter, speed_rpm, length) <= 0:
            return False
        if last_rpm := dict(self.belt.last_printed_rpm).get(diameter):
            return speed_rpm <= last_rpm
        above = (math.ceil(speed_rpm / ROW_RPM) - 1) * ROW_RPM
        return above <= ROW_RPM or self.power_w(diameter, above) >= self.power_w(diameter, above - ROW_RPM)

    def cautions(self) -> list[str]:
        found = [NOT_FOR_DESIGN]
        if self.power_factor > 1:
            found.append(
                f"These powers are unsafe: K = {self.power_factor:g} cannot exceed 1, and alone makes them "
                f"{self.power_factor / self.belt.grip():.2f} times too high."
            )
        return found + super().cautions()
