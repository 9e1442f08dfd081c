"""Test curves from CSV files, as laboratories and their machines save them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fembelt.display import figure
from fembelt.errors import InputError
from fembelt.reading import Document, fold
from fembelt.reading.table import Row, read_table
from fembelt.regression.columns import Column, Specimen, columns_and_rows, quantity_of
from fembelt.regression.curves import Curve
from fembelt.regression.cycles import loading
from fembelt.regression.origin import from_unloaded
from fembelt.units import quoted

# A test's name is known by a word in it. The first that matches holds.
_TESTS = {
    "biaxial": r"bi_?ax",
    "planar": r"planar|pure_?shear|plane_(strain|tension)",
    "uniaxial": r"uni_?ax|^(simple_)?(tension|tensile|compression)$",
}
_UNLOADED = 0.02  # of the largest load: an estimate of a load cell's noise and drift
_NOT_ZEROED = 0.1  # of the travel
_UNKNOWN = Specimen()


def read_curves(path: Path, specimen: Specimen = _UNKNOWN, cycle: int | None = None) -> tuple[list[Curve], list[str]]:
    """A loading curve for each kind of test in the file, and what was assumed or done in reading it."""
    table = read_table(path, lambda name: bool(quantity_of(name)))
    report, notes = Document(None, table.source), list(table.notes)
    strain, stress, rows = columns_and_rows(table, specimen, notes)
    named = next((name for name in table.columns if quantity_of(name) == "test"), "")
    points: dict[str, list[tuple[float, float]]] = {}
    label = ""
    for row in rows:
        label = row.cells.get(named, label)  # a sheet may name a test only at its first point
        try:
            test = _test(label, path)
            x, y = _point(row, strain, stress, specimen, "compress" in fold(label))
        except InputError as error:
            report.mistakes.append((row.line, (), str(error)))
        else:
            points.setdefault(test, []).append((x, y))
    if report.mistakes:
        raise report.error()
    notes += _about_the_unnamed(rows, named, path)
    curves = [Curve(path.name, test, *np.array(xy).T) for test, xy in points.items()]
    if strain.quantity == "extension" and specimen.gauge_length:
        curves = [_from_first_reading(curve, specimen.gauge_length, notes) for curve in curves]
    return [_prepared(curve, cycle, report, notes) for curve in curves], notes


def _test(label: str, path: Path) -> str:
    test = next((test for test, words in _TESTS.items() if re.search(words, fold(label or path.stem))), None)
    if label and not test:
        raise InputError(f"test: expected uniaxial, biaxial or planar, got {quoted(label)}")
    return test or "uniaxial"


def _about_the_unnamed(rows: Sequence[Row], named: str, path: Path) -> Iterator[str]:
    test, blank = _test("", path), [named not in row.cells for row in rows]
    taken = f"taken as {test}{' from its name' * (test != 'uniaxial')}"
    if not named:
        if test != "uniaxial":
            yield f"{path.name} names no `test`, and is {taken}."
    elif all(blank):
        yield f"The column {quoted(named)} of {path.name} is empty, so every point is {taken}."
    elif any(blank):
        first = blank.index(False)
        ways = [f"those before line {rows[first].line} are {taken}"] * bool(first)
        ways += [f"{'the others' if first else 'they'} belong to the test named above them"] * any(blank[first:])
        where = f"{sum(blank)} of its {len(rows)} rows"
        yield f"The column {quoted(named)} of {path.name} is empty in {where}: {', and '.join(ways)}."


def _point(row: Row, strain: Column, stress: Column, specimen: Specimen, compressed: bool) -> tuple[float, float]:
    """The nominal strain and stress."""
    values = []
    for column in strain, stress:
        try:
            values.append(column.read(row, specimen))
        except InputError as error:
            raise InputError(f"{column.name}: {error}") from None
    x, y = values
    if compressed or stress.has("compress"):  # machines count it positive
        x, y = _shortened(x, strain), -abs(y)
    if x <= -1 and strain.quantity != "extension":  # which may not have been zeroed
        raise InputError(f"{strain.name}: a stretch is above 0, and a strain above -100 %")
    return x, y / (1 + x) if stress.is_true and x > -1 else y


def _shortened(strain: float, column: Column) -> float:
    if strain <= 0 or column.quantity == "stretch":
        return strain
    return 1 / (1 + strain) - 1 if column.is_true else -strain


def _from_first_reading(curve: Curve, gauge_length: float, notes: list[str]) -> Curve:
    """A crosshead's position need not be 0 when the specimen is unloaded."""
    first, loads = curve.strain[0], np.abs(curve.stress)
    # A smaller offset could be a first reading that came late, and is left to `from_unloaded`.
    if abs(first) <= _NOT_ZEROED * np.ptp(curve.strain) or loads[0] > _UNLOADED * loads.max():
        return curve
    reading = figure(first * gauge_length, "mm")
    notes.append(f"The extension of {curve} reads {reading} without load, and is counted from there.")
    return replace(curve, strain=curve.strain - first)


def _prepared(record: Curve, cycle: int | None, report: Document, notes: list[str]) -> Curve:
    curve, reloaded = loading(record, cycle, notes)
    whole = curve.before_break()
    if flaw := next(whole.flaws(), None):
        raise report.error([((), f"the {curve.test} points are not a test curve: {flaw}")])
    if dropped := len(curve.strain) - len(whole.strain):
        notes.append(
            f"The {curve.test} specimen of {curve.source} broke: {dropped} points after its peak are left out."
        )
    return from_unloaded(whole, reloaded, notes)
