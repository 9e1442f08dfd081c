"""A belt maker's test data: a YAML file with units, and the fatigue tests in it or in a CSV file."""

import re
import statistics
import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo

from fembelt.errors import InputError
from fembelt.fatigue.belt import GRAVITY, BeltTests, FatigueTest, built_in_belts
from fembelt.reading import Document, Record, fold, read_table, read_yaml, validate
from fembelt.reading.fields import AnyCase, Between, Quantity, Text, choose
from fembelt.reading.record import notes_of
from fembelt.units import in_unit, parse_number, parse_quantity, quoted, typed_number

MAX_LISTED = 200  # values in a list, which bounds the size of a table
_TIME_UNITS = ("h", "hr", "hrs", "hours", "min", "s")

# A CSV heading, folded: what it holds and perhaps a unit, as in load_kg, life_h or hours.
_LOAD = re.compile(r"(?:test_|shaft_|dead_)?(?:load|weight|force)(?:[_/]+(?:in_)?(kgf?|k?n|dan|lbf?))?")
_LIFE = re.compile(r"(?:fatigue_)?(?:life|lifetime|time|(hours))(?:_to_failure)?(?:[_/]+(?:in_)?(h|hrs?|hours|min|s))?")
_DENSITIES = 400, 5000  # kg/m^3: outside these, a unit is wrong
_SHORTEST_LENGTH = 5.14  # diameters: 2 + pi, round two pulleys that touch


def _unit(typed: object, example: str) -> str:
    """Test reports are in kg as often as in N, and in hours rather than seconds: no unit is assumed."""
    typed_number(typed)
    unit = re.search(r"[^\W\d]+(?=\.?$)", unicodedata.normalize("NFKC", str(typed)).strip())
    if not unit:
        raise InputError(f"{quoted(typed)} needs a unit, as in {example} (in a CSV file, put it in the heading)")
    return unit[0].lower()


def _load(typed: object, info: ValidationInfo) -> float:
    unit = _unit(typed, "200 kg or 1960 N")
    if unit in ("kg", "kgf"):
        kind = "mass" if unit == "kg" else "force"
        newtons = round(in_unit(parse_quantity(typed, kind), kind, unit), 9) * GRAVITY
    elif unit == "lb":
        newtons = parse_quantity(f"{typed_number(typed)} lbf", "force")
    else:
        newtons = parse_quantity(typed, "force", notes_of(info))
    if not 1 <= newtons <= 1e7:
        raise InputError(f"expected a load of 1 N to 10000 kN, got {quoted(typed)}")
    return newtons


def _life(typed: object) -> float:
    _unit(typed, "82 h")
    hours = parse_quantity(typed, "time") / 3600
    if not 1e-3 <= hours <= 1e6:
        raise InputError(f"expected a life of 0.001 h to 1000000 h, got {quoted(typed)}")
    return hours


def _strain(typed: object) -> float:
    strain = parse_number(typed)
    if not 0.005 <= strain <= 0.5:
        raise InputError(f"expected 0.5 % to 50 %, written as in 10.88 % or 0.1088, got {quoted(typed)}")
    return strain


def _one_or_more(typed: object) -> object:
    if isinstance(typed, list) and not 0 < len(typed) <= MAX_LISTED:
        raise InputError(f"expected 1 to {MAX_LISTED} values, got {len(typed)}")
    return typed if isinstance(typed, list) else [typed]


def _tests_or_their_file(typed: object, info: ValidationInfo) -> object:
    if not isinstance(typed, str) or not info.context:
        return typed or []
    return _read_rows(info.context["folder"] / typed.replace("\\", "/"), notes_of(info))


Load = Annotated[float, BeforeValidator(_load)]
Diameter = Annotated[float, Quantity("length", "10 mm", "5 m")]
OneOrMore = BeforeValidator(_one_or_more)


class _Test(Record):
    load: Load
    life: Annotated[float, BeforeValidator(_life)]


class _Rows(Record):
    tests: tuple[_Test, ...]


class _File(Record):
    name: Text | None = None
    based_on: Annotated[Literal["SPZ", "SPA", "SPB", "SPC"], AnyCase()] | None = None
    length: Annotated[float, Quantity("length", "100 mm", "50 m")]
    area: Annotated[float, Quantity("area", "5 mm^2", "5000 mm^2")]
    mass_per_length: Annotated[float, Quantity("mass per length", "5 g/m", "10 kg/m", written_in=("kg/m",))]
    cord_depth: Annotated[float, Quantity("length", "0.05 mm", "30 mm")]
    break_load: Annotated[tuple[Load, ...], OneOrMore]
    break_strain: Annotated[tuple[Annotated[float, BeforeValidator(_strain)], ...], OneOrMore]
    test_pulley: Diameter
    pulleys: Annotated[tuple[Diameter, ...], OneOrMore]
    tests: Annotated[tuple[_Test, ...], BeforeValidator(_tests_or_their_file)] = ()
    test_speed: Annotated[float, Quantity("linear speed", "1 m/s", "100 m/s", written_in=("m/s",))] = 30e3
    test_tension_ratio: Annotated[float, Between(1, 1000)] | None = None
    angle: Annotated[float, Quantity("angle", "20 deg", "90 deg")] = BeltTests.angle
    friction: Annotated[float, Between(0.01, 2)] = BeltTests.friction
    endurance_peaks: Annotated[float, Between(1e3, 1e12)] = BeltTests.endurance_peaks
    max_ribs: Annotated[int, Between(1, 100)] = BeltTests.max_ribs
    thesis_power_factor: Annotated[float, Between(0.1, 2)] = BeltTests.thesis_power_factor

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        try:
            base = built_in_belts()[choose(given.get("based_on"), tuple(built_in_belts()))]
        except InputError:  # absent, or reported with its key
            return given
        same = ("length", "area", "cord_depth", "break_strain", "test_pulley", "endurance_peaks", "max_ribs")
        defaults = {key: getattr(base, key) for key in (*same, "thesis_power_factor")} | {
            "mass_per_length": f"{base.mass_kg_per_m} kg/m",
            "break_load": f"{base.break_load} N",
            "pulleys": list(base.pulleys),
            "tests": [{"load": f"{test.shaft_load} N", "life": f"{test.hours} h"} for test in base.tests],
        }
        return defaults | given


def read_belt(path: Path) -> BeltTests:
    document = read_yaml(path)
    data = validate(document, _File, folder=path.parent)
    same = ("length", "area", "cord_depth", "test_pulley", "test_tension_ratio", "angle", "friction")
    belt = BeltTests(
        name=data.name or "".join(sign if sign.isprintable() else "?" for sign in path.stem),
        section=data.based_on,
        mass_kg_per_m=in_unit(data.mass_per_length, "mass per length", "kg/m"),
        break_load=statistics.fmean(data.break_load),
        break_strain=statistics.fmean(data.break_strain),
        pulleys=tuple(sorted(set(data.pulleys))),
        tests=tuple(FatigueTest(test.load, test.life) for test in data.tests),
        test_speed_m_per_s=data.test_speed / 1e3,
        notes=tuple(dict.fromkeys(document.notes)),
        **{key: getattr(data, key) for key in (*same, "endurance_peaks", "max_ribs", "thesis_power_factor")},
    )
    _refuse_implausible(belt, document)
    return belt


def with_tests_from(belt: BeltTests, path: Path) -> BeltTests:
    """The same belt, with the fatigue tests of a CSV file in place of its own."""
    notes = list(belt.notes)
    tests = tuple(FatigueTest(test.load, test.life) for test in _read_rows(path, notes))
    return replace(belt, tests=tests, last_printed_rpm=(), notes=tuple(dict.fromkeys(notes)))


def _refuse_implausible(belt: BeltTests, document: Document) -> None:
    """Each value is in range by now, but a slip of a unit can still show between two of them."""
    density = belt.mass_kg_per_m / belt.area * 1e6
    found: list[tuple[tuple[str, ...], str]] = []
    if not _DENSITIES[0] <= density <= _DENSITIES[1]:
        found.append((("area",), f"with mass_per_length it gives {density:.4g} kg/m^3; check both units"))
    if belt.length <= _SHORTEST_LENGTH * belt.test_pulley:
        found.append((("length",), f"too short to pass round two test pulleys of {belt.test_pulley:g} mm"))
    if found:
        raise document.error(found)


def _read_rows(path: Path, notes: list[str]) -> tuple[_Test, ...]:
    table = read_table(path, lambda name: bool(_LOAD.fullmatch(name) or _LIFE.fullmatch(name)))
    used = {}
    for key, pattern in (("load", _LOAD), ("life", _LIFE)):
        found = [(column, match) for column in table.columns if (match := pattern.fullmatch(fold(column)))]
        if len(found) != 1:
            raise InputError(
                f"{path} has {'several columns' if found else 'no column'} for the {key}. It needs one for "
                "the load and one for the life, headed as in `load (kg)` and `life (h)`."
            )
        column, match = found[0]
        unit = match[match.lastindex] if match.lastindex else ""
        used[key] = column, {"n": "N", "kn": "kN", "dan": "daN"}.get(unit, unit)
    if ignored := [quoted(column) for column in table.columns if column not in dict(used.values())]:
        notes.append(f"Columns of {path.name} that were not used: {', '.join(ignored[:10])}.")

    rows = table.rows
    below = {key: (column, rows[0].cells.get(column, "").strip("()[]")) for key, (column, _) in used.items()}
    if all(unit.isalpha() for _, unit in below.values()) and below["life"][1].lower() in _TIME_UNITS:
        used, rows = below, rows[1:]  # a row of units under the header
    document = Document({"tests": []}, table.source, notes=notes)
    for index, row in enumerate(rows):
        cells = {key: _with_unit(row.cells.get(column, ""), unit) for key, (column, unit) in used.items()}
        document.data["tests"].append({key: cell or None for key, cell in cells.items()})
        document.mark(("tests", index), row.line)
    return validate(document, _Rows).tests


def _with_unit(cell: str, unit: str) -> str:
    return f"{cell} {unit}".strip() if cell[-1:].isdigit() else cell
