"""A CSV file of fatigue tests: which columns hold what, and in which units."""

import re
from pathlib import Path
from typing import NamedTuple

from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests
from fembelt.fatigue.entries import COUNTS, Entry, with_tests
from fembelt.fatigue.runouts import tells_the_outcome
from fembelt.reading import Document, Row, Table, fold, read_table
from fembelt.units import quoted

_COUNT = "|".join(COUNTS)

# A heading, folded: what it holds and perhaps a unit, as in load_kg, life_h, hours or cycles_to_failure.
_LOAD = re.compile(r"(?:test_|shaft_|dead_)?(?:load|weight|force)(?:[_/]+(?:in_)?(kgf?|k?n|dan|lbf?))?")
_LIFE = re.compile(r"(?:fatigue_)?(?:life|lifetime|time|(hours))(?:_to_failure)?(?:[_/]+(?:in_)?(h|hrs?|hours|min|s))?")
_COUNTED_LIFE = re.compile(
    rf"(?:(?:fatigue_)?life(?:time)?[_/,]+(?:in_)?|(?:number|no\.?)_of_|n_|load_|belt_)?((?:k|m|million_)?(?:{_COUNT}))"
    r"(?:_to_failure)?(?:,?_n_?f?)?|n_?f"
)
_LIFE_UNIT = re.compile(rf"h|hrs?|hours|min|s|_?|[^>]*(?:{_COUNT})")
_SPELLINGS = {"n": "N", "kn": "kN", "dan": "daN"}


class _Column(NamedTuple):
    name: str
    unit: str  # of its bare numbers

    def read(self, row: Row) -> str | None:
        cell = row.cells.get(self.name, "")
        is_bare = cell[-1:].isdigit()
        if re.search(_COUNT, self.unit):  # under `cycles (millions)`, a cell has only its multiple
            is_bare = bool(cell) and not re.search(_COUNT, cell, re.IGNORECASE)
        return (f"{cell} {self.unit}".strip() if is_bare else cell) or None


def with_tests_from(belt: BeltTests, path: Path) -> BeltTests:
    """The same belt, with the fatigue tests of a CSV file in place of its own."""
    table = read_table(path, lambda name: any(each.fullmatch(name) for each in (_LOAD, _LIFE, _COUNTED_LIFE)))
    load, life, rows = _column(table, "load", _LOAD), _column(table, "life", _LIFE, _COUNTED_LIFE), table.rows
    load_unit, life_unit = (rows[0].cells.get(column.name, "").strip("()[]") for column in (load, life))
    if load_unit.isalpha() and _LIFE_UNIT.fullmatch(fold(life_unit)):  # a row of units under the header
        load, life, rows = (
            _Column(load.name, load_unit),
            _Column(life.name, life_unit.strip("-") or life.unit),
            rows[1:],
        )

    document = Document(None, table.source, notes=list(table.notes))
    others = [name for name in table.columns if name not in (load.name, life.name)]
    if idle := [quoted(name) for name in others if not tells_the_outcome(name)]:
        document.notes.append(
            f"Columns of {path.name} that were not used, except to find run-outs: {', '.join(idle[:10])}."
        )
    entries = []
    for index, row in enumerate(rows):
        document.mark(("tests", index), row.line)
        keys = {"load": load.read(row), "life": life.read(row)}
        entries.append(Entry(keys, {name: row.cells.get(name, "") for name in others}))
    return with_tests(belt, entries, document)


def _column(table: Table, what: str, *patterns: re.Pattern[str]) -> _Column:
    """The one column that the first of the patterns to find any finds."""
    matches = ([(name, match) for name in table.columns if (match := each.fullmatch(fold(name)))] for each in patterns)
    found = next(filter(None, matches), [])
    if len(found) != 1:
        raise InputError(
            f"{table.source} has {'several columns' if found else 'no column'} for the {what}. It needs one for "
            "the load and one for the life, headed as in `load (kg)`, and `life (h)` or `cycles`."
        )
    name, match = found[0]
    unit = match[match.lastindex].replace("_", " ") if match.lastindex else "cycles" * (match.re is _COUNTED_LIFE)
    return _Column(name, _SPELLINGS.get(unit, unit))
