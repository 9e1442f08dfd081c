"""The textbook's V-belt sections M and A to E (not the ISO ones of those names), and their grooves."""

from dataclasses import dataclass

from fembelt.catalogue.tables import choose, rows
from fembelt.display import figure
from fembelt.errors import InputError

__all__ = ["Groove", "TextbookSection", "grooves", "textbook_groove", "textbook_section", "textbook_sections"]


@dataclass(frozen=True)
class TextbookSection:
    name: str
    top_width_mm: float
    height_mm: float
    area_mm2: float
    break_load_kgf: float
    flexed_break_load_kgf: float
    allowable_tension_kgf: float


@dataclass(frozen=True)
class Groove:
    section: str
    from_mm: float  # the pulley diameters that take this groove
    to_mm: float | None
    angle_deg: float
    width_mm: float  # at the pitch line
    above_mm: float  # depth above and below the pitch line
    below_mm: float
    pitch_mm: float | None
    edge_mm: float
    r3_min_mm: float
    r3_max_mm: float


def textbook_sections() -> tuple[TextbookSection, ...]:
    return tuple(TextbookSection(*_cells(row)) for row in rows("textbook_sections"))


def textbook_section(name: str) -> TextbookSection:
    table = {section.name: section for section in textbook_sections()}
    return table[choose("textbook section", name, table)]


def grooves() -> tuple[Groove, ...]:
    return tuple(Groove(*_cells(row)) for row in rows("textbook_grooves"))


def textbook_groove(section: str, diameter_mm: float) -> Groove:
    """The groove for a pulley; a diameter on the boundary of two rows gets the smaller angle."""
    name = textbook_section(section).name
    own = [groove for groove in grooves() if groove.section == name]
    if diameter_mm < own[0].from_mm:
        smaller = [groove.section for groove in grooves() if groove.from_mm <= diameter_mm]
        other = f", or section {smaller[-1]}" if smaller else ""
        raise InputError(
            f"A pulley of {figure(diameter_mm, 'mm', 6)} is below the groove table of section {name}: "
            f"use {figure(own[0].from_mm, 'mm', 6)} or more{other}."
        )
    return next(groove for groove in own if groove.to_mm is None or diameter_mm <= groove.to_mm)


def _cells(row: dict[str, str]) -> list:
    name, *numbers = row.values()
    return [name, *(float(number) if number else None for number in numbers)]
