"""A belt maker's test data: a YAML file with units, and the fatigue tests in it or in a CSV file."""

import statistics
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from fembelt.display import figure
from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests, built_in_belts
from fembelt.fatigue.csv_tests import with_tests_from
from fembelt.fatigue.entries import COUNTS, Entry, Load, with_tests
from fembelt.fatigue.runouts import tells_the_outcome
from fembelt.reading import Document, Record, fold, read_yaml, validate
from fembelt.reading.fields import AnyCase, Between, Quantity, Text, choose
from fembelt.units import in_unit, parse_number, quoted

MAX_LISTED = 200  # values in a list, which bounds the size of a table
_DENSITIES = 400, 5000  # kg/m^3: outside these, a unit is wrong
_SHORTEST_LENGTH = 5.14  # diameters: 2 + pi, round two pulleys that touch


def _strain(typed: object) -> float:
    strain = parse_number(typed)
    if not 0.005 <= strain <= 0.5:
        raise InputError(f"expected 0.5 % to 50 %, written as in 10.88 % or 0.1088, got {quoted(typed)}")
    return strain


def _one_or_more(typed: object) -> object:
    if isinstance(typed, list) and not 0 < len(typed) <= MAX_LISTED:
        raise InputError(f"expected 1 to {MAX_LISTED} values, got {len(typed)}")
    return typed if isinstance(typed, list) else [typed]


def _tests_or_their_file(typed: object) -> object:
    if isinstance(typed, str) and typed:
        return typed
    if typed and not (isinstance(typed, list) and all(isinstance(test, Mapping) for test in typed)):
        raise InputError("expected the name of a CSV file, or a list of tests such as {load: 200 kg, life: 82 h}")
    return typed or []


Diameter = Annotated[float, Quantity("length", "10 mm", "5 m")]
OneOrMore = BeforeValidator(_one_or_more)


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
    tests: Annotated[Any, BeforeValidator(_tests_or_their_file)] = ()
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
    data = validate(document, _File)
    same = ("length", "area", "cord_depth", "test_pulley", "test_tension_ratio", "angle", "friction")
    belt = BeltTests(
        name=data.name or "".join(sign if sign.isprintable() else "?" for sign in path.stem),
        section=data.based_on,
        mass_kg_per_m=in_unit(data.mass_per_length, "mass per length", "kg/m"),
        break_load=statistics.fmean(data.break_load),
        break_strain=statistics.fmean(data.break_strain),
        pulleys=tuple(sorted(set(data.pulleys))),
        test_speed_m_per_s=data.test_speed / 1e3,
        notes=tuple(dict.fromkeys(document.notes)),
        **{key: getattr(data, key) for key in (*same, "endurance_peaks", "max_ribs", "thesis_power_factor")},
    )
    _refuse_implausible(belt, document)
    if isinstance(data.tests, str):
        return with_tests_from(belt, path.parent / data.tests.replace("\\", "/"))
    return with_tests(belt, [_entry(test) for test in data.tests], Document(None, document.source, document.places))


def _entry(typed: Mapping[Any, Any]) -> Entry:
    """A life may stand under the name of its count, as in `cycles: 9e6`."""
    outcome = {key: "" if value is None else str(value) for key, value in typed.items() if tells_the_outcome(key)}
    keys = {fold(key): value for key, value in typed.items() if key not in outcome}
    if "life" not in keys and (count := next((key for key in keys if key in COUNTS), None)):
        keys["life"] = f"{keys.pop(count)} {count}"
    return Entry(keys, outcome)


def _refuse_implausible(belt: BeltTests, document: Document) -> None:
    """Each value is in range by now, but a slip of a unit can still show between two of them."""
    density = belt.mass_kg_per_m / belt.area * 1e6
    found: list[tuple[tuple[str, ...], str]] = []
    if not _DENSITIES[0] <= density <= _DENSITIES[1]:
        found.append((("area",), f"with mass_per_length it gives {figure(density, 'kg/m^3')}; check both units"))
    if belt.length <= _SHORTEST_LENGTH * belt.test_pulley:
        found.append((("length",), f"too short to pass round two test pulleys of {figure(belt.test_pulley, 'mm')}"))
    if found:
        raise document.error(found)
