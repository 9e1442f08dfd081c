"""Which columns of a laboratory's file hold the strain and the stress, or the extension and the load."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fembelt.errors import InputError
from fembelt.reading import fold
from fembelt.reading.table import Row, Table
from fembelt.units import KINDS, parse_number, parse_quantity, quoted

# A heading is known by a word in it. The first that matches holds.
_HEADINGS = {
    "test": r"^((test|loading|deformation)_)?(test|mode|type|kind)$",
    "stress": r"stress|spannung|sigma|\u03c3|应力|應力",
    "stretch": r"stretch|lambda|\u03bb|(extension|elongation)_ratio",
    "strain": r"strain|elongation|dehnung|epsilon|\u03b5|应变|應變",
    "extension": r"extenso|extension|verlängerung|(^|_)(ext|disp|dl|\u03b4l|delta_l)(\.|_|$)|displacement|deformation"
    r"|deflection|travel|stroke|position|cross_?head|weg(_|$)|位移|伸[长長]|[变變]形",
    "load": r"(^|_)(load(_?cell)?|force)(\W|_|$)|kraft|^f$|[载載]荷|荷重|[负負]荷|力",
}
_NO_READING = r"(^|_)(rate|speed|at|max|maximum|peak|pre|error|std|transverse|lateral)(_|$)"
_ON_THE_SPECIMEN = r"extenso", r"extension|elongation|verlängerung|dehnung"  # nearer than a crosshead's travel
_TRUE = r"true|cauchy|wahre|hencky|(^|_)log"
_UNIT_IN_NAME = re.compile(
    r"(?:[ _,/]|\bin )\s*([kMG]?Pa|[pk]si|N/mm\^?2|N/mm²|pct|percent|[mc]m|in|inch|inches|k?N|kgf?|lb[fs]?)$|(%)$",
    re.IGNORECASE,
)
# In a heading's brackets, where the table takes it for a unit.
_REMARK = re.compile(r"(?<=\d) (nominal|engineering|extension|displacement)\b,?", re.IGNORECASE)
_STRAIN_UNIT = re.compile(r"\s*(?:(\w+) ?/ ?\1|(?<= )1|(?P<per_cent>pct|per ?cent))$", re.IGNORECASE)
_WEIGHT = re.compile(r"(?<=[\d ])(kg|lb|g)s?\.?$", re.IGNORECASE)  # as machines name a force
_BARE = {"extension": "mm", "load": "N"}


class Specimen(NamedTuple):
    """Unloaded, in mm and mm^2."""

    gauge_length: float | None = None
    area: float | None = None


@dataclass(frozen=True)
class Column:
    name: str
    quantity: str
    unit: str  # of its bare numbers

    def has(self, words: str) -> bool:
        return bool(re.search(words, fold(self.name)))

    @property
    def is_true(self) -> bool:
        return self.has(_TRUE) and self.quantity not in _BARE

    def read(self, row: Row, specimen: Specimen) -> float:
        """A strain, or a stress in MPa."""
        if (cell := row.cells.get(self.name)) is None:
            raise InputError("this cell is empty")
        cell = _REMARK.sub("", cell)
        if cell[-1].isdigit():
            cell = f"{cell} {self.unit or _BARE.get(self.quantity, '')}".strip()
        if self.quantity == "stress":
            return parse_quantity(cell, "stress")
        if self.quantity == "load":
            assert specimen.area
            return parse_quantity(_WEIGHT.sub(lambda unit: f"{unit[1].lower()}f", cell), "force") / specimen.area
        if self.quantity == "extension":
            assert specimen.gauge_length
            return parse_quantity(cell, "length") / specimen.gauge_length
        value = parse_number(_STRAIN_UNIT.sub(lambda unit: " %" if unit["per_cent"] else "", cell))
        if self.quantity == "stretch":
            return value - 1
        return math.expm1(min(value, 100)) if self.is_true else value


def quantity_of(heading: str) -> str | None:
    if re.search(_NO_READING, fold(heading)):
        return None
    return next((quantity for quantity, words in _HEADINGS.items() if re.search(words, fold(heading))), None)


def columns_and_rows(table: Table, specimen: Specimen, notes: list[str]) -> tuple[Column, Column, Sequence[Row]]:
    """The columns that give the strain and the stress: the machine's own readings, if the specimen's size is given."""
    units, rows = _units_and_rows(table)
    if not rows:
        raise InputError(f"{table.source}: there are no points below the header.")
    columns = [
        _column(name, quantity, units.get(name) or _unit_in(name), rows[0], specimen)
        for name in table.columns
        if (quantity := quantity_of(name))
    ]
    x = _chosen(table, columns, ("strain", "stretch"), "extension", bool(specimen.gauge_length))
    y = _chosen(table, columns, ("stress",), "load", bool(specimen.area))
    needs = {
        "--gauge-length (the unloaded length that it stretched over, as in 25mm)": (x, specimen.gauge_length),
        "--area (of the unloaded cross-section, as in 12mm2)": (y, specimen.area),
    }
    if lacking := {flag: column for flag, (column, size) in needs.items() if column.quantity in _BARE and not size}:
        held = " and ".join(column.quantity for column in lacking.values())
        raise InputError(f"{table.source} gives the specimen's {held}. Give its {' and its '.join(lacking)}.")
    for flag, (column, size) in needs.items():
        if size and column.quantity not in _BARE:
            notes.append(f"{flag.split()[0]} is not used for {table.source}, which gives the {column.quantity} itself.")
        elif size and not column.unit and any(row.cells.get(column.name, "")[-1:].isdigit() for row in rows):
            notes.append(
                f"{quoted(column.name)} in {table.source} has no unit, and is read in {_BARE[column.quantity]}."
            )
    return x, y, rows


def _units_and_rows(table: Table) -> tuple[dict[str, str], tuple[Row, ...]]:
    """Testing machines write the units in a row of their own, under the names."""
    cells = table.rows[0].cells
    if any(re.match(r"[-+.,]*\d", cell) and cell != "1" for cell in cells.values()) or set(cells.values()) == {"1"}:
        return {}, table.rows
    return {name: cell.strip("()[] -") for name, cell in cells.items()}, table.rows[1:]


def _unit_in(heading: str) -> str:
    match = _UNIT_IN_NAME.search(heading)
    return match[1] or match[2] if match else ""


def _column(name: str, quantity: str, unit: str, first: Row, specimen: Specimen) -> Column:
    """The unit overrules the name: machines write `Elongation (mm)`, `Extension (%)` and `Force (MPa)`."""
    stated = re.sub(r"^[-+.,\d' ]+([eE][-+]?\d+)?\s*", "", first.cells.get(name, "")) or unit
    if quantity == "extension" and (stated == "%" or _STRAIN_UNIT.search(stated)):
        quantity = "strain"
    elif quantity == "load" and _is_unit(stated, "stress"):
        quantity = "stress"
    elif quantity == "strain" and (
        _is_unit(stated, "length") or (not stated and specimen.gauge_length and "elongation" in fold(name))
    ):
        quantity = "extension"
    return Column(name, quantity, unit)


def _is_unit(typed: str, kind: str) -> bool:
    spelt = re.sub(r"^inch(es)?$", "in", fold(typed)).replace("mm2", "mm^2")
    return spelt in map(fold, KINDS[kind].units)


def _chosen(table: Table, columns: list[Column], own: tuple[str, ...], raw: str, raw_first: bool) -> Column:
    """Of several, a nominal one goes before a true one, a strain before a stretch, and the nearest to the specimen."""
    order = (raw, *own) if raw_first else (*own, raw)

    def rank(column: Column) -> tuple[object, ...]:
        nearness = [not column.has(words) for words in _ON_THE_SPECIMEN] if column.quantity == raw else []
        return (column.quantity == raw) != raw_first, column.is_true, order.index(column.quantity), nearness

    found = sorted((column for column in columns if column.quantity in order), key=rank)
    if not found:
        raise InputError(
            f"{table.source} has no column of {own[0]} or {raw}: its columns are "
            f"{', '.join(map(quoted, table.columns[:10]))}. Expected `strain`, `stretch` or `extension`; `stress` "
            "(force over the unloaded area) or `load`; and optionally `test`."
        )
    if len(found) > 1 and rank(found[0]) == rank(found[1]):
        raise InputError(
            f"{table.source} has two columns of {found[0].quantity}, {quoted(found[0].name)} and "
            f"{quoted(found[1].name)}. Remove or rename the one that is not wanted. Put curves one below another "
            "with a `test` column, or in files of their own."
        )
    return found[0]
