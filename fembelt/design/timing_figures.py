"""A synchronous drive's figures, and how they are shown."""

from dataclasses import dataclass
from typing import ClassVar

from fembelt.design.figures import Figures, Groups, Records, Shown
from fembelt.display import figure


@dataclass(frozen=True)
class NearBelt:
    """One on either side of the centres that were asked."""

    marking: str | None
    teeth: int
    length_mm: float
    centre_distance_mm: float
    centre_change_mm: float  # its centres less those that were asked


@dataclass(frozen=True, kw_only=True)
class TimingDrive(Figures):
    groups: ClassVar[Groups] = {
        "To order": (
            Shown("marking", "marking"),
            Shown("_belt", "belt"),
            Shown("_width", "width"),
            Shown("cord", "cords"),
            Shown("_driver", "driving pulley"),
            Shown("_driven", "driven pulley"),
        ),
        "To install": (
            Shown("centre_distance_mm", "centre distance", 5),
            Shown("_centre_change", "against the one that was asked"),
            Shown("centre_tolerance_mm", "tolerance on it, either way", 2),
            Shown("length_tolerance_mm", "tolerance on the belt's length, either way", 2),
            Shown("trial_length_mm", "length for the centre distance that was asked", 5),
            Shown("span_mm", "length of each free span"),
            Shown("recommended_tension_n", "recommended tension of each span, at rest", 3),
            Shown("span_frequency_hz", "frequency of a plucked span at that tension", 3),
            Shown("tension_rule", "rule for that tension"),
            Shown("initial_tension_n", "initial tension by the V-belts' formula, roughly", 2),
        ),
        "Belts next to the centres that were asked": Records(
            "near_belts",
            (
                Shown("marking", "marking"),
                Shown("teeth", "teeth", 6),
                Shown("length_mm", "length", 6),
                Shown("centre_distance_mm", "centres", 5),
                Shown("centre_change_mm", "less those asked", 3),
            ),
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
            Shown("capacity_source", "by"),
            Shown("_mesh_factor", "factor for the teeth in mesh"),
            Shown("width_factor", "factor for the width"),
            Shown("length_factor", "factor for the length", 3),
            Shown("estimated_width_mm", "first estimate of the width", 3),
        ),
    }

    belt_type: str
    pitch_mm: float
    marking: str | None = None
    cord: str | None = None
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
    driver_speed_rpm: float | None = None
    driven_speed_rpm: float | None = None
    trial_length_mm: float | None
    belt_teeth: int
    length_mm: float
    length_tolerance_mm: float | None
    centre_distance_mm: float
    approximate_centre_distance_mm: float  # by the catalogue's series, as is the approximate wrap
    centre_tolerance_mm: float | None
    centre_change_mm: float | None = None  # this belt's centres less those that were asked
    near_belts: tuple[NearBelt, ...] = ()
    span_mm: float
    wrap_deg: float
    approximate_wrap_deg: float
    teeth_in_mesh: int
    mesh_factor: float
    estimated_width_mm: float | None = None
    width_mm: float | None = None
    width_code: str | None = None
    width_factor: float | None = None
    length_factor: float | None = None
    capacity_kw: float | None = None
    capacity_source: str | None = None
    belt_speed_m_s: float | None = None
    effective_pull_n: float | None = None
    initial_tension_n: float | None = None
    recommended_tension_n: float | None = None
    tension_rule: str | None = None
    span_frequency_hz: float | None = None

    @property
    def _belt(self) -> str:
        pitch, length = figure(self.pitch_mm, "mm"), figure(self.length_mm, "mm", 5)
        return f"{self.belt_type}, {self.belt_teeth} teeth at a pitch of {pitch}, {length} long"

    @property
    def _width(self) -> str | None:
        code = f" (width code {self.width_code})" if self.width_code else ""
        return None if self.width_mm is None else figure(self.width_mm, "mm", 3) + code

    @property
    def _centre_change(self) -> str | None:
        if (change := self.centre_change_mm) is None:
            return None
        return f"{figure(abs(change), 'mm', 3)} {'more' if change > 0 else 'less'}" if round(change, 3) else "the same"

    @property
    def _mesh_factor(self) -> float | None:
        """Tooth forces are counted tooth by tooth, and have no such factor."""
        return None if self.capacity_source and not self.width_factor else self.mesh_factor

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
