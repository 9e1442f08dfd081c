"""Test curves from CSV files, as laboratories save them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fembelt.errors import InputError
from fembelt.reading import Document, fold
from fembelt.reading.table import Row, Table, read_table
from fembelt.regression.curves import Curve
from fembelt.units import parse_number, parse_quantity, quoted

# A heading, and a test's name, are known by a word in them. The first that matches holds.
_COLUMNS = {
    "stress": r"stress|spannung|sigma|\u03c3|应力|應力",
    "stretch": r"stretch|lambda|\u03bb|(extension|elongation)_ratio",
    "strain": r"strain|elongation|dehnung|epsilon|\u03b5|应变|應變",
    "test": r"^((test|loading|deformation)_)?(test|mode|type|kind)$",
}
_TESTS = {
    "biaxial": r"bi_?ax",
    "planar": r"planar|pure_?shear|plane_(strain|tension)",
    "uniaxial": r"uni_?ax|^(simple_)?(tension|tensile|compression)$",
}
_TRUE = r"true|cauchy|wahre|hencky|(^|_)log"
_UNIT_IN_NAME = re.compile(r"(?:[ _,/]|\bin )\s*([kMG]?Pa|[pk]si|N/mm\^?2|N/mm²|pct|percent)$|(%)$", re.IGNORECASE)
# In a heading's brackets, where the table takes it for a unit.
_REMARK = re.compile(r"(?<=\d) (nominal|engineering|extension|displacement)\b,?", re.IGNORECASE)
_STRAIN_UNIT = re.compile(r"\s*(?:(\w+) ?/ ?\1|(?<= )1|(?P<per_cent>pct|per ?cent))$", re.IGNORECASE)


@dataclass(frozen=True)
class _Column:
    name: str
    quantity: str
    unit: str  # of its bare numbers

    def has(self, words: str) -> bool:
        return bool(re.search(words, fold(self.name)))

    def read(self, row: Row) -> float:
        if (cell := row.cells.get(self.name)) is None:
            raise InputError("this cell is empty")
        cell = _REMARK.sub("", cell)
        if self.unit and cell[-1].isdigit():
            cell = f"{cell} {self.unit}"
        if self.quantity == "stress":
            return parse_quantity(cell, "stress")
        value = parse_number(_STRAIN_UNIT.sub(lambda unit: " %" if unit["per_cent"] else "", cell))
        if self.quantity == "stretch":
            return value - 1
        return math.expm1(min(value, 100)) if self.has(_TRUE) else value


def read_curves(path: Path) -> tuple[list[Curve], list[str]]:
    """A curve for each kind of test in the file, and what was assumed in reading it."""
    table = read_table(path, lambda name: bool(_quantity(name)))
    report, notes = Document(None, table.source), list(table.notes)
    units, rows = _units_and_rows(table)
    strain, stress = (_column(table, units, *quantities) for quantities in (("strain", "stretch"), ("stress",)))
    named = next((name for name in table.columns if _quantity(name) == "test"), "")
    points: dict[str, list[tuple[float, float]]] = {}
    label = ""
    for row in rows:
        label = row.cells.get(named, label)  # a sheet may name a test only at its first point
        try:
            test = _test(label, path)
            x, y = _point(row, strain, stress, "compress" in fold(label))
        except InputError as error:
            report.mistakes.append((row.line, (), str(error)))
        else:
            points.setdefault(test, []).append((x, y))
    if report.mistakes or not points:
        raise report.error([] if rows else [((), "there are no points below the header")])
    if not label and "uniaxial" not in points:
        notes.append(f"{path.name} names no `test`, and is taken as {next(iter(points))} from its name.")
    return [_checked(Curve(path.name, test, *np.array(xy).T), report, notes) for test, xy in points.items()], notes


def _quantity(heading: str) -> str | None:
    if re.search(r"(^|_)(rate|at|max|error|std|transverse|lateral)(_|$)", fold(heading)):
        return None
    return next((quantity for quantity, words in _COLUMNS.items() if re.search(words, fold(heading))), None)


def _units_and_rows(table: Table) -> tuple[dict[str, str], tuple[Row, ...]]:
    """Testing machines write the units in a row of their own, under the names."""
    cells = table.rows[0].cells
    if any(re.match(r"[-+.,]*\d", cell) and cell != "1" for cell in cells.values()) or set(cells.values()) == {"1"}:
        return {}, table.rows
    return {name: cell.strip("()[] -") for name, cell in cells.items()}, table.rows[1:]


def _column(table: Table, units: dict[str, str], *quantities: str) -> _Column:
    """Of several, a nominal one goes before a true one, and a strain before a stretch."""
    found = [
        _Column(name, quantity, units.get(name) or _unit_in(name))
        for quantity in quantities
        for name in table.columns
        if _quantity(name) == quantity
    ]
    if not found:
        raise InputError(
            f"{table.source} has no column of {' or '.join(quantities)}: its columns are "
            f"{', '.join(map(quoted, table.columns[:10]))}. Expected `strain` or `stretch`, `stress` (force over the "
            "unloaded area) and optionally `test`."
        )
    found = [column for column in found if not column.has(_TRUE)] or found
    if len(found) > 1 and found[0].quantity == found[1].quantity:
        raise InputError(
            f"{table.source} has two columns of {found[0].quantity}, {quoted(found[0].name)} and "
            f"{quoted(found[1].name)}. Put curves one below another with a `test` column, or in files of their own."
        )
    return found[0]


def _unit_in(heading: str) -> str:
    match = _UNIT_IN_NAME.search(heading)
    return match[1] or match[2] if match else ""


def _test(label: str, path: Path) -> str:
    test = next((test for test, words in _TESTS.items() if re.search(words, fold(label or path.stem))), None)
    if label and not test:
        raise InputError(f"test: expected uniaxial, biaxial or planar, got {quoted(label)}")
    return test or "uniaxial"


def _point(row: Row, strain: _Column, stress: _Column, compressed: bool) -> tuple[float, float]:
    """The nominal strain and stress."""
    values = []
    for column in strain, stress:
        try:
            values.append(column.read(row))
        except InputError as error:
            raise InputError(f"{column.name}: {error}") from None
    x, y = values
    if compressed or stress.has("compress"):  # machines count it positive
        x, y = _shortened(x, strain), -abs(y)
    if x <= -1:
        raise InputError(f"{strain.name}: a stretch is above 0, and a strain above -100 %")
    return x, y / (1 + x) if stress.has(_TRUE) else y


def _shortened(strain: float, column: _Column) -> float:
    if strain <= 0 or column.quantity == "stretch":
        return strain
    return 1 / (1 + strain) - 1 if column.has(_TRUE) else -strain


def _checked(curve: Curve, report: Document, notes: list[str]) -> Curve:
    whole = curve.before_break()
    if flaw := next(whole.flaws(), None):
        raise report.error([((), f"the {curve.test} points are not a test curve: {flaw}")])
    if dropped := len(curve.strain) - len(whole.strain):
        notes.append(
            f"The {curve.test} specimen of {curve.source} broke: {dropped} points after its peak are left out."
        )
    return whole
