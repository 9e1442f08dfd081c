"""What a belt maker measured on one belt, and what follows from it without a fatigue law."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

GRAVITY = 9.8  # m/s^2: the value with which the built-in tests, and so all tests, turn kg into N
FRICTION = 1 / 6
PEAKS_PER_PASS = 2  # one on each pulley
_RIG_CENTRES = 1.4, 4  # diameters: the usual 0.7 to 2 times the sum of both pulleys'


@dataclass(frozen=True)
class FatigueTest:
    """A belt run to failure while a dead weight pulls its two equal pulleys apart."""

    shaft_load: float  # N
    hours: float


@dataclass(frozen=True)
class BeltTests:
    """One section's tensile and fatigue tests, in mm, N and MPa unless a name says otherwise."""

    name: str
    length: float  # L0, of the tested belt
    mass_kg_per_m: float
    area: float
    cord_depth: float  # h, from the belt's back
    break_load: float
    break_strain: float
    test_pulley: float  # diameter
    pulleys: tuple[float, ...]  # the diameters to tabulate, rising
    tests: tuple[FatigueTest, ...] = ()
    test_speed_m_per_s: float = 30.0
    test_tension_ratio: float | None = None  # tight / slack on the rig; None for the slip limit
    angle: float = 40.0  # between the flanks, in degrees
    friction: float = FRICTION
    endurance_peaks: float = 1e8
    max_ribs: int = 8
    section: str | None = None  # the standard section, if it is one
    thesis_power_factor: float = 0.784
    last_printed_rpm: tuple[tuple[float, float], ...] = ()  # (diameter, rpm): where the thesis ends a column
    notes: tuple[str, ...] = ()  # what had to be assumed in reading the data
    test_notes: tuple[str, ...] = ()  # likewise of the fatigue tests, and which were left out

    @property
    def modulus(self) -> float:
        """E, the secant to the breaking point."""
        return self.break_load / self.area / self.break_strain

    @property
    def bending_constant(self) -> float:
        """M = E h A in N mm: bending round a pulley of diameter D adds the tension M / D."""
        return self.modulus * self.cord_depth * self.area

    def tension_ratio(self, wrap: float = math.pi) -> float:
        """r = exp(mu theta / sin beta): tight over slack tension when the belt is about to slip."""
        return math.exp(self.friction * wrap / math.sin(math.radians(self.angle / 2)))

    def grip(self, wrap: float = math.pi) -> float:
        """k = 1 - 1/r: the share of the tight side's tension that can drive."""
        return 1 - 1 / self.tension_ratio(wrap)

    def wrap_factor(self, wrap: float) -> float:
        """C1 = k(theta) / k(pi), for a wrap in rad."""
        return self.grip(wrap) / self.grip()

    def peaks_per_hour(self, speed_m_per_s: float, length: float) -> float:
        return PEAKS_PER_PASS * 3600 * speed_m_per_s * 1e3 / length

    def peaks_survived(self, test: FatigueTest) -> float:
        return test.hours * self.peaks_per_hour(self.test_speed_m_per_s, self.length)


@dataclass(frozen=True)
class RigLimits:
    """A test rig with two equal pulleys should have 1.4 D < C < 4 D, and so L = 2 C + pi D within bounds."""

    min_centres: float
    max_centres: float
    min_length: float
    max_length: float
    speed_rpm: float


def rig_limits(diameter: float, speed_m_per_s: float = 30.0) -> RigLimits:
    near, far, arcs = (times * diameter for times in (*_RIG_CENTRES, math.pi))
    return RigLimits(near, far, 2 * near + arcs, 2 * far + arcs, pulley_rpm(diameter, speed_m_per_s))


def belt_speed(diameter: float, speed_rpm: float) -> float:
    """V = pi D n / 60, in m/s."""
    return math.pi * diameter * speed_rpm / 60e3


def pulley_rpm(diameter: float, speed_m_per_s: float) -> float:
    return speed_m_per_s / belt_speed(diameter, 1)


@cache
def built_in_belts() -> dict[str, BeltTests]:
    text = (Path(__file__).parent / "data" / "chu2007.toml").read_text(encoding="utf-8")
    return {name: _built_in(name, data) for name, data in tomllib.loads(text).items()}


def _built_in(name: str, data: dict[str, Any]) -> BeltTests:
    return BeltTests(
        name=name,
        section=name,
        length=data["length_mm"],
        mass_kg_per_m=data["mass_kg_per_m"],
        area=data["area_mm2"],
        cord_depth=data["cord_depth_mm"],
        break_load=data["break_load_kgf"] * GRAVITY,
        break_strain=data["break_strain"],
        test_pulley=data["test_pulley_mm"],
        pulleys=tuple(data["pulleys_mm"]),
        tests=tuple(FatigueTest(test["kg"] * GRAVITY, test["hours"]) for test in data["tests"]),
        last_printed_rpm=tuple(zip(data["pulleys_mm"], data.get("last_printed_rpm", ()), strict=False)),
        **{key: data[key] for key in ("endurance_peaks", "max_ribs", "thesis_power_factor") if key in data},
    )
