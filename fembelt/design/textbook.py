"""The textbook's sections and grooves, as tables."""

from dataclasses import dataclass
from typing import ClassVar

from fembelt.catalogue import textbook
from fembelt.catalogue.textbook import Groove, TextbookSection
from fembelt.design.figures import Figures, Groups, Records, Shown

SECTION_COLUMNS = (
    Shown("name", "section"),
    Shown("top_width_mm", "top width", 3),
    Shown("height_mm", "height", 3),
    Shown("area_mm2", "area", 3),
    Shown("break_load_kgf", "breaking load", 3),
    Shown("flexed_break_load_kgf", "after flexing", 3),
    Shown("allowable_tension_kgf", "allowed tension", 3),
)
GROOVE_COLUMNS = (
    Shown("section", "section"),
    Shown("from_mm", "pulleys from", 3),
    Shown("to_mm", "up to", 3),
    Shown("angle_deg", "angle"),
    Shown("width_mm", "pitch width"),
    Shown("above_mm", "depth above pitch"),
    Shown("below_mm", "depth below pitch"),
    Shown("pitch_mm", "spacing"),
    Shown("edge_mm", "to the edge"),
    Shown("r3_min_mm", "radius r3 from", 2),
    Shown("r3_max_mm", "up to", 2),
)


@dataclass(frozen=True, kw_only=True)
class TextbookTables(Figures):
    groups: ClassVar[Groups] = {
        "The textbook's sections": Records("sections", SECTION_COLUMNS),
        "Their grooves": Records("grooves", GROOVE_COLUMNS),
    }

    sections: tuple[TextbookSection, ...]
    grooves: tuple[Groove, ...]


def textbook_tables(section: str | None = None) -> TextbookTables:
    """The textbook's sections and grooves: all of them, or those of one section."""
    sections = textbook.textbook_sections() if section is None else (textbook.textbook_section(section),)
    names = {each.name for each in sections}
    return TextbookTables(sections=sections, grooves=tuple(g for g in textbook.grooves() if g.section in names))
