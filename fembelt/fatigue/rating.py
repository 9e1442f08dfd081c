"""From a belt's tests to the power that it can carry (Chu 2007, chapters 2 and 3, corrected).

On each pulley the tension peaks at T_p = T_T + T_B + T_C: the tight side's, M / D for bending, and rho V^2.
The tests give the peak that is endured for a chosen life; what bending and speed leave of it can drive.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from fembelt.display import figure, number
from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests, FatigueTest, belt_speed, rig_limits
from fembelt.fatigue.sn_curve import SNCurve, fit_sn_curve

MAX_SPEED_M_PER_S = 30.0  # the default limit of a rating; --max-speed raises it
_POOR_R_SQUARED = 0.8  # an estimate of where scatter deserves a warning
_SAME_RATIO = 1.01  # a test's ratio of tensions is rounded


@dataclass(frozen=True)
class Tensions:
    """The three parts of the peak tension on a pulley, in N."""

    tight: float
    bending: float
    centrifugal: float

    @property
    def peak(self) -> float:
        return self.tight + self.bending + self.centrifugal


@dataclass(frozen=True)
class Rating:
    """One belt on two equal pulleys. Diameters and lengths are in mm; `length=None` is the tested length."""

    mode: ClassVar[str] = "physical"

    belt: BeltTests
    life_hours: float | None = None  # rate for this life, instead of the belt's `endurance_peaks`
    max_speed_m_per_s: float = MAX_SPEED_M_PER_S

    @property
    def test_tension_ratio(self) -> float:
        return self.belt.test_tension_ratio or self.belt.tension_ratio()

    @property
    def power_factor(self) -> float:
        """K in P = K V T_T."""
        return self.belt.grip()

    def tensions(self, tight: float, diameter: float, speed_m_per_s: float) -> Tensions:
        belt = self.belt
        return Tensions(tight, belt.bending_constant / diameter, belt.mass_kg_per_m * speed_m_per_s**2)

    def test_tensions(self, test: FatigueTest) -> Tensions:
        """The two spans share the dead weight in the ratio r : 1."""
        tight = test.shaft_load * self.test_tension_ratio / (self.test_tension_ratio + 1)
        return self.tensions(tight, self.belt.test_pulley, self.belt.test_speed_m_per_s)

    @cached_property
    def curve(self) -> SNCurve:
        """The S-N curve on peak tension, in N."""
        belt = self.belt
        if not belt.tests:
            raise InputError(
                f"{belt.name} has no fatigue data, only a tensile test (E = {figure(belt.modulus, 'MPa')}, "
                f"M = {figure(belt.bending_constant / 1e3, 'N m')}), so it cannot be rated. Supply the "
                "loads and lives of at least two tests, with --tests FILE.csv or in a file of test data."
            )
        loads = [self.test_tensions(test).peak for test in belt.tests]
        if max(loads) >= belt.break_load:
            raise InputError(
                f"A fatigue test of {belt.name} has a peak tension of {figure(max(loads), 'N', 3)}, but the belt "
                f"breaks at {figure(belt.break_load, 'N', 3)}. Check the units of the loads."
            )
        return fit_sn_curve(loads, [belt.peaks_survived(test) for test in belt.tests])

    def rated_peaks(self, speed_m_per_s: float, length: float | None = None) -> float:
        """N_e. For the same hours a longer belt bends less often."""
        return self.rated_hours(speed_m_per_s) * self.belt.peaks_per_hour(speed_m_per_s, length or self.belt.length)

    def rated_hours(self, speed_m_per_s: float) -> float:
        """The life that a rating at this belt speed stands for."""
        belt = self.belt
        return self.life_hours or belt.endurance_peaks / belt.peaks_per_hour(speed_m_per_s, belt.length)

    def endurance_tension(self, speed_m_per_s: float | None = None, length: float | None = None) -> float:
        """T_pf = F N_e^-B. Only `life_hours` makes it depend on the speed, which defaults to the tests'."""
        return self.curve.load_at(self.rated_peaks(speed_m_per_s or self.belt.test_speed_m_per_s, length))

    def power_w(self, diameter: float, speed_rpm: float, length: float | None = None) -> float:
        """P = K V (T_pf - M/D - rho V^2), whether or not the rating `covers` the point."""
        if not all(0 < value < math.inf for value in (diameter, speed_rpm, 1 if length is None else length)):
            raise InputError("A rating needs a positive pulley diameter, speed and belt length.")
        speed = belt_speed(diameter, speed_rpm)
        unloaded = self.tensions(0, diameter, speed).peak
        return self.power_factor * speed * (self.endurance_tension(speed, length) - unloaded)

    def length_factor(self, diameter: float, speed_rpm: float, length: float) -> float:
        """C2, for equal hours. `life_hours` counts the peaks of the belt in use, which leaves it at 1."""
        if self.life_hours:
            return 1.0
        return self.power_w(diameter, speed_rpm, length) / self.power_w(diameter, speed_rpm)

    def covers(self, diameter: float, speed_rpm: float, length: float | None = None) -> bool:
        """Whether a table shows this point: within the speed limit, and while more speed gives more power."""
        speed = belt_speed(diameter, speed_rpm)
        unloaded = self.tensions(0, diameter, speed)
        endurance = self.endurance_tension(speed, length)
        if speed > self.max_speed_m_per_s or endurance >= self.belt.break_load:
            return False
        if self.life_hours:
            endurance *= 1 - self.curve.exponent  # d(V T_pf)/dV, as T_pf now falls with V^-B
        return endurance >= unloaded.bending + 3 * unloaded.centrifugal  # dP/dV >= 0

    @property
    def life_statement(self) -> str:
        if self.life_hours:
            return f"Rated for a life of {self.life_hours:g} h."
        speed = self.belt.test_speed_m_per_s
        hours = self.rated_hours(speed)
        return (
            f"Rated for {self.belt.endurance_peaks:.3g} load peaks of a {figure(self.belt.length, 'mm')} belt: "
            f"a life of {hours:.{0 if hours > 10 else 2}f} h at {figure(speed, 'm/s')}, "
            "and longer in proportion at a lower belt speed."
        )

    def warnings(self, speed_m_per_s: float | None = None, length: float | None = None) -> list[str]:
        """What a reader of this rating should know; by default at the tests' speed and length."""
        extrapolated = self.curve.extrapolation(self.endurance_tension(speed_m_per_s, length))
        return self.cautions() + ([extrapolated] if extrapolated else [])

    def cautions(self) -> list[str]:
        """The warnings that hold wherever these tests are used."""
        belt, found = self.belt, [*self.belt.notes, *self.belt.test_notes]
        if self.curve.r_squared < _POOR_R_SQUARED:
            found.append(f"The tests scatter widely about the S-N curve (R^2 = {self.curve.r_squared:.2f}).")
        if (belt.test_tension_ratio or 0) > _SAME_RATIO * belt.tension_ratio():
            found.append(f"The test belt would slip above a tension ratio of {belt.tension_ratio():.3g}.")
        rig = rig_limits(belt.test_pulley)
        if not rig.min_length <= belt.length <= rig.max_length:
            found.append(
                f"The test rig breaks the rule 1.4 D < C < 4 D: on {figure(belt.test_pulley, 'mm')} pulleys the belt "
                f"should be {number(rig.min_length, 'mm', 3)} to {figure(rig.max_length, 'mm', 3)} long, "
                f"not {figure(belt.length, 'mm')}."
            )
        return found
