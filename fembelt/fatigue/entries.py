"""Fatigue tests as they are typed, in a YAML list or a CSV file: a load, a life, and whether the belt failed."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, ValidationInfo

from fembelt.errors import InputError
from fembelt.fatigue.belt import GRAVITY, PEAKS_PER_PASS, BeltTests, FatigueTest
from fembelt.fatigue.runouts import is_runout
from fembelt.reading import Document, Record, validate
from fembelt.reading.record import notes_of
from fembelt.units import in_unit, parse_number, parse_quantity, plain_text, quoted, typed_number

COUNTS = {"cycles": 1, "peaks": 1, "laps": PEAKS_PER_PASS, "passes": PEAKS_PER_PASS}  # the load peaks in each
_MULTIPLES = {"k": 1e3, "kilo": 1e3, "thousand": 1e3, "m": 1e6, "mega": 1e6, "mio": 1e6, "million": 1e6}
_COUNTED = re.compile(
    r"(?P<number>.*?\d)(?:[ x\u00d7*]+(?:10\^|1e)(?P<power>\d)"
    rf"| ?(?P<multiple>{'|'.join(_MULTIPLES)})s?\.?)?"
    rf" ?(?:of )?(?P<count>{'|'.join(COUNTS)})",
    re.IGNORECASE,
)
_LINES_NAMED = 10
_CYCLE_NOTE = (
    "A cycle is taken as one load peak, which is one passage over one pulley: a lap of the test rig has "
    f"{PEAKS_PER_PASS}. If the lives count laps of the belt, write `laps` for `cycles`."
)


class Entry(NamedTuple):
    keys: Mapping[str, Any]  # the load and the life
    others: Mapping[str, str]  # whatever else may mark a run-out, by its heading


class _Life(NamedTuple):
    amount: float
    is_peaks: bool  # or else hours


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


def _life(typed: object, info: ValidationInfo) -> _Life:
    _unit(typed, "82 h or 9e6 cycles")
    if counted := _COUNTED.fullmatch(plain_text(typed)):
        return _Life(_peaks(counted, notes_of(info)), True)
    hours = parse_quantity(typed, "time") / 3600
    if not 1e-3 <= hours <= 1e6:
        raise InputError(f"expected a life of 0.001 h to 1000000 h, got {quoted(typed)}")
    return _Life(hours, False)


def _peaks(counted: re.Match[str], notes: list[str]) -> float:
    unit, multiple = counted["count"].lower(), _MULTIPLES.get((counted["multiple"] or "").lower(), 1)
    count = parse_number(counted["number"]) * multiple * 10 ** int(counted["power"] or 0)
    if not 1e3 <= count <= 1e12:
        raise InputError(f"expected a life of 1000 to 1e12 {unit}, got {quoted(counted[0])}")
    if unit == "cycles":
        notes.append(_CYCLE_NOTE)
    return count * COUNTS[unit]


Load = Annotated[float, BeforeValidator(_load)]


class _Failure(Record):
    load: Load
    life: Annotated[_Life, BeforeValidator(_life)]


class _Failures(Record):
    tests: dict[int, _Failure]  # by their place in the list, for the line of a mistake


def with_tests(belt: BeltTests, entries: Sequence[Entry], document: Document) -> BeltTests:
    """The belt with those tests that ended in a failure. `document` knows their lines, and what was assumed."""
    failed, runouts = {}, []
    for index, (keys, others) in enumerate(entries):
        try:
            if is_runout(str(keys.get("life", "")), others, document.notes):
                runouts.append(str(document.place(("tests", index))))
            else:
                failed[index] = keys
        except InputError as error:
            document.mistakes.append((document.place(("tests", index)), (), str(error)))
    tests = validate(replace(document, data={"tests": failed}), _Failures).tests.values()
    if runouts:
        left_out = _left_out(list(dict.fromkeys(runouts)), len(runouts), Path(document.source).name)
        if len(tests) < 2:
            raise InputError(f"{left_out} That leaves {len(tests)}, and an S-N curve needs at least two failures.")
        document.notes.append(left_out)
    per_hour = belt.peaks_per_hour(belt.test_speed_m_per_s, belt.length)
    return replace(
        belt,
        tests=tuple(
            FatigueTest(test.load, test.life.amount / (per_hour if test.life.is_peaks else 1)) for test in tests
        ),
        test_notes=tuple(dict.fromkeys(document.notes)),
        last_printed_rpm=(),
    )


def _left_out(lines: Sequence[str], count: int, file: str) -> str:
    where = f"line{'s' * (len(lines) > 1)} {', '.join(lines[:_LINES_NAMED])}{', ...' * (len(lines) > _LINES_NAMED)}"
    what = "1 run-out is" if count == 1 else f"{count} run-outs are"
    return f"{what} left out of the S-N curve, as a belt that was stopped unbroken gives no life ({file}, {where})."
