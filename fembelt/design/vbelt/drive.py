"""The figures of a V-belt design, and how they are shown."""

from dataclasses import dataclass
from typing import ClassVar

from fembelt.design.figures import Figures, Groups, Records, Shown
from fembelt.display import figure, percent


@dataclass(frozen=True)
class Alternative:
    driver_mm: float
    driven_mm: float
    length_mm: float
    centre_distance_mm: float
    rating_kw: float
    belts: int
    limited_by: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class VBeltDrive(Figures):
    """Ratings and the initial tension are those of one belt; the shaft load is that of all."""

    groups: ClassVar[Groups] = {
        "To order": (
            Shown("order", "belts"),
            Shown("_driver", "driving pulley"),
            Shown("_driven", "driven pulley"),
            Shown("pulley_width_mm", "width of each pulley", 3),
        ),
        "To install": (
            Shown("exact_centre_distance_mm", "centre distance"),
            Shown("overall_length_mm", "length over both pulleys"),
            Shown("_tension", "initial tension"),
            Shown("tension_rule", "rule for that tension"),
            Shown("shaft_load_n", "load on each shaft, at rest", 3),
        ),
        "Running": (
            Shown("driver_speed_rpm", "driving speed"),
            Shown("driven_speed_rpm", "driven speed, without slip", 3),
            Shown("_ratio", "speed ratio"),
            Shown("belt_speed_m_s", "belt speed", 3),
            Shown("passes_hz", "laps of the belt a second", 2),
            Shown("exact_wrap_deg", "wrap on the small pulley", 3),
        ),
        "Number of belts": (
            Shown("power_kw", "power transmitted", 3),
            Shown("service_factor", "service factor", 3),
            Shown("design_power_kw", "design power, with that factor", 3),
            Shown("rating_kw", "rating of one belt on this drive", 3),
            Shown("belts_needed", "belts needed, before rounding up", 3),
            Shown("chart_section", "section that the handbook's chart advises"),
        ),
        "Rating of one belt": (
            Shown("basic_rating_kw", "on two pulleys like the small one", 3),
            Shown("ratio_bonus_kw", "added for the speed ratio", 2),
            Shown("length_bonus_kw", "added for the belt's length", 2),
            Shown("wrap_factor", "factor for the wrap", 3),
            Shown("_source", "source"),
        ),
        "The drives of the highest rating": Records(
            "best",
            (
                Shown("driver_mm", "driving pulley"),
                Shown("driven_mm", "driven pulley"),
                Shown("length_mm", "belt length"),
                Shown("centre_distance_mm", "rough centres", 3),
                Shown("rating_kw", "rating", 3),
                Shown("belts", "belts"),
                Shown("limited_by", "what bars a higher rating"),
            ),
        ),
    }

    order: str
    marking: str | None  # None if the length cannot be written as one
    section: str
    measured_on: str  # the line that diameters and lengths go by: datum or effective
    driver_mm: float
    driven_mm: float
    driver_outside_mm: float
    driven_outside_mm: float
    length_mm: float
    centre_distance_mm: float
    belts: int
    initial_tension_n: float
    tension_rule: str
    shaft_load_n: float
    power_kw: float
    service_factor: float
    design_power_kw: float
    chart_section: str | None
    driver_speed_rpm: float
    driven_speed_rpm: float
    ratio: float
    ratio_error: float
    belt_speed_m_s: float
    passes_hz: float
    wrap_deg: float
    exact_centre_distance_mm: float
    exact_wrap_deg: float
    driver_groove_deg: float
    driven_groove_deg: float
    pulley_width_mm: float
    overall_length_mm: float
    basic_rating_kw: float
    ratio_bonus_kw: float
    length_bonus_kw: float
    wrap_factor: float
    rating_kw: float
    belts_needed: float
    belt_mass_kg_m: float
    conventions: str
    constants: str
    constants_origin: str
    best: tuple[Alternative, ...]

    @property
    def _driver(self) -> str:
        return self._pulley(self.driver_mm, self.driver_outside_mm, self.driver_groove_deg)

    @property
    def _driven(self) -> str:
        return self._pulley(self.driven_mm, self.driven_outside_mm, self.driven_groove_deg)

    def _pulley(self, diameter: float, outside: float, groove_deg: float) -> str:
        size = f"{figure(outside, 'mm')} outside diameter"
        if outside != diameter:
            size = f"{figure(diameter, 'mm')} {self.measured_on} diameter ({figure(outside, 'mm')} outside)"
        return f"{size}, {self.belts} groove{'s' * (self.belts > 1)} of {groove_deg:g} deg for {self.section}"

    @property
    def _tension(self) -> str:
        each = "rib" if "/" in (self.marking or "") else "belt"
        return f"{figure(self.initial_tension_n, 'N', 3)} in each span of each {each}, at rest"

    @property
    def _ratio(self) -> str:
        error = round(self.ratio_error, 3)
        off = f", {percent(abs(error))} {'more' if error > 0 else 'less'} than asked" if error else ""
        return figure(self.ratio, digits=3) + off

    @property
    def _source(self) -> str:
        return f"the {self.constants} constants, {self.constants_origin}"
