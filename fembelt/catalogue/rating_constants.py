"""Constants of the V-belt rating formula, fitted to published tables, and the chart of sections."""

import math
from dataclasses import dataclass

from fembelt.catalogue.sections import standard_section
from fembelt.catalogue.tables import choose, rows
from fembelt.errors import InputError

__all__ = ["SOURCES", "RatingConstants", "chart_section", "constant_sets", "maker_rating", "rating_constants"]

SOURCES = {
    "gb": "textbook tables of the GB/T 13575.1 type",
    "optibelt": "Optibelt's catalogue tables",
    "rma": "the RMA's formula, as quoted second-hand",
}
RATED_HOURS = 25_000  # the life that a rating stands for

C_ZONE_RPM, C_ZONE_KW = (1350, 2400), 75  # on the chart of sections, where C reaches beyond its line


@dataclass(frozen=True)
class RatingConstants:
    """P1 = u (C1 - C2 / D - C3 u^2 - C4 lg u) with u = D omega, in kW, mm and rad/s, for one belt or one rib.

    Each set rates a different make of belt, so never compare across sets.
    """

    name: str
    c1: float
    c2: float
    c3: float
    c4: float
    base_length_mm: float
    tabled_diameters_mm: tuple[float, float]
    tabled_speeds_rpm: tuple[float, float]
    residual_kw: float  # the worst over the table
    mass_kg_m: float
    diameter_offset_mm: float  # D less the pulley's datum or effective diameter

    @property
    def scale(self) -> float:
        """k, which turns P1 / u into a tension in N: it makes the term in C3 the centrifugal tension."""
        return self.mass_kg_m / (4e6 * self.c3)

    def basic(self, diameter: float, u: float) -> float:
        """P1 / u."""
        return self.c1 - self.c2 / diameter - self.c3 * u**2 - self.c4 * math.log10(u)

    def length_bonus(self, length: float) -> float:
        """What P / u gains as a longer belt is bent less often."""
        return self.c4 * math.log10(length / self.base_length_mm)

    def terms(self, small: float, large: float, length: float, speed_rpm: float) -> tuple[float, float, float]:
        """P1, and the bonuses for the ratio and the length, in kW. The speed is the small pulley's."""
        small, large = (max(diameter + self.diameter_offset_mm, 1e-3) for diameter in (small, large))
        u = small * speed_rpm * math.pi / 30
        damage_on_large = 10 ** (self.c2 / self.c4 * (1 / large - 1 / small))  # over that on the small pulley
        return (
            u * self.basic(small, u),
            self.c4 * u * math.log10(2 / (1 + damage_on_large)),
            u * self.length_bonus(length),
        )


def constant_sets(section: str) -> tuple[str, ...]:
    """The sets that cover the section, the usual one first."""
    return tuple(_by_set(section))


def rating_constants(section: str, name: str | None = None) -> RatingConstants:
    table, standard = _by_set(section), standard_section(section)
    if not table:
        raise InputError(f"The catalogue has no power rating for section {standard.name}.")
    row = table[next(iter(table)) if name is None else choose(f"set of constants for {section}", name, table)]
    return RatingConstants(
        name=row["set"],
        c1=float(row["c1_kw_s_per_mm"]),
        c2=float(row["c2_kw_s"]),
        c3=float(row["c3_kw_s3_per_mm3"]),
        c4=float(row["c4_kw_s_per_mm"]),
        base_length_mm=float(row["l0_mm"]),
        tabled_diameters_mm=(float(row["fit_min_diameter_mm"]), float(row["fit_max_diameter_mm"])),
        tabled_speeds_rpm=(float(row["fit_min_rpm"] or 0), float(row["fit_max_rpm"])),
        residual_kw=float(row["max_residual_kw"]),
        mass_kg_m=float(row["mass_kg_per_m"] or round(standard.mass_per_length * 1e6, 6)),
        diameter_offset_mm=standard.pitch_minus_diameter if row["set"] == "rma" else 0.0,
    )


def maker_rating(section: str) -> RatingConstants | None:
    """The makers' rating of one belt or rib of that section, in either market, banded or not; None if there is none."""
    name = next((name for name in constant_sets(section) if name != "gb"), None)
    return rating_constants(section, name) if name else None


def chart_section(design_power_kw: float, speed_rpm: float) -> str:
    """The classical section that Lou's chart advises for the small pulley's speed."""
    section = "E"
    for line in rows("section_chart"):
        if speed_rpm > float(line["coefficient_rpm"]) * design_power_kw ** float(line["exponent"]):
            section = line["smaller"]
            break
    # In its band of speeds C reaches beyond the C-D line. It is barred above, as larger sections must be.
    if section in "CDE" and speed_rpm > C_ZONE_RPM[1]:
        return "B"
    if section in "DE" and speed_rpm >= C_ZONE_RPM[0] and design_power_kw <= C_ZONE_KW:
        return "C"
    return section


def _by_set(section: str) -> dict[str, dict[str, str]]:
    name = standard_section(section).name
    return {row["set"]: row for row in rows("rating_constants") if name in row["section"].split()}
