"""What a drive's pulleys and spans are called."""

import re
from dataclasses import dataclass

from fembelt.geometry import Layout

_LONGEST_WORD = 28  # characters, so that a group's name fits within Gmsh's limit in any script


@dataclass(frozen=True)
class PulleyNames:
    phrase: str  # in a sentence, after "the"
    stem: str  # of its files: the user's name may be no file's
    group: str  # in a mesh file


@dataclass(frozen=True)
class SpanNames:
    phrase: str  # in a sentence, after "the"
    key: str  # as a user types it
    label: str  # in a chart: a template for the names of its two pulleys, which the chart may shorten


@dataclass(frozen=True)
class PartNames:
    """In the order of travel."""

    pulleys: tuple[PulleyNames, ...]
    spans: tuple[SpanNames, ...]


def part_names(layout: Layout) -> PartNames:
    numbered = enumerate(layout.names, start=1)
    return PartNames(
        tuple(PulleyNames(f"pulley {name}", f"pulley{n}", group_name(f"pulley{n}", name)) for n, name in numbered),
        tuple(SpanNames(f"span from {a} to {b}", f"{a} to {b}", "{} → {}") for a, b in layout.span_ends),
    )


def group_name(stem: str, name: str) -> str:
    """For a mesh file, which a quotation mark or a line break in the user's name would damage."""
    word = re.sub(r"\W+", "_", name)
    return f"{stem}_{word[:_LONGEST_WORD]}"
