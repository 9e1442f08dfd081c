"""Standard pulley diameters and belt lengths, in mm and in rising order."""

from fembelt.catalogue.sections import standard_section
from fembelt.catalogue.tables import choose, rows

__all__ = ["datum_diameters", "datum_lengths", "length_series"]


def datum_diameters(section: str) -> tuple[float, ...]:
    table = {row["section"]: row["diameters_mm"] for row in rows("datum_diameters")}
    return tuple(map(float, table[standard_section(section).name].split()))


def length_series(section: str) -> tuple[str, ...]:
    """The series in which the section is made, the usual one first."""
    return tuple(_lengths(section))


def datum_lengths(section: str, series: str | None = None) -> tuple[float, ...]:
    table = _lengths(section)
    name = next(iter(table)) if series is None else choose(f"length series of {section}", series, table)
    return tuple(map(float, table[name].split()))


def _lengths(section: str) -> dict[str, str]:
    name = standard_section(section).name
    return {row["series"]: row["lengths_mm"] for row in rows("datum_lengths") if row["section"] == name}
