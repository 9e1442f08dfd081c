"""A transient run's schedule: the driver's speed and the share of the loads, linear between its rows."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import Field, ValidationError, ValidationInfo

from fembelt.errors import InputError
from fembelt.reading import Mistake, Record, fold
from fembelt.reading.fields import Between, Quantity
from fembelt.reading.record import mistakes_in, notes_of, refuse
from fembelt.reading.table import Table, parse_table, read_table
from fembelt.units import quoted

MAX_ROWS = 2000
MOST_CHANGE = 0.04  # in one step of a run: of the highest speed, and of the whole load
_SHORTEST = 1e-6  # s, between two rows
_LONGEST_PATH = 1000  # characters
_HEADINGS = {
    **dict.fromkeys(("time", "t", "seconds"), "time"),
    **dict.fromkeys(("speed", "n", "rpm", "driver_speed", "motor_speed"), "speed"),
    **dict.fromkeys(("load", "load_share", "share"), "load"),
}
_UNITS_IN_NAMES = {"s": "s", "seconds": "s", "ms": "ms", "min": "min", "rpm": "rpm", "rad_s": "rad/s", "%": "%"}


class ScheduleRow(Record):
    MEANT: ClassVar[Mapping[str, str]] = _HEADINGS

    time: Annotated[float, Quantity("time", "0 s", "1000 h")] = Field(description="Later than that of the row before.")
    speed: Annotated[float, Quantity("rotational speed", "0 rpm", "200000 rpm", written_in=("rpm",))] = Field(
        description="Of the driver."
    )
    load: Annotated[float, Between(0, 10, "It is a share of the loads: for half, write 0.5 or 50 %")] = Field(
        default=1.0, description="The share of each pulley's load_torque or power."
    )


class Schedule:
    """The rows as functions of time."""

    def __init__(self, rows: Sequence[tuple[float, float, float]]) -> None:
        """Each is a time, a speed and a share."""
        self.times, self.speeds, self.shares = zip(*rows, strict=True)

    def speed(self, time: float) -> float:
        return self._between(self.speeds, time)

    def share(self, time: float) -> float:
        return self._between(self.shares, time)

    def angle(self, time: float) -> float:
        """Through which the driver has turned."""
        row = self.row_before(time)
        return float(self._angles[row] + (time - self.times[row]) * (self.speeds[row] + self.speed(time)) / 2)

    def row_before(self, time: float) -> int:
        """The row that starts the stretch in which the time lies, or which starts at it."""
        return min(max(bisect_right(self.times, time) - 1, 0), len(self.times) - 2)

    def _between(self, values: Sequence[float], time: float) -> float:
        row = self.row_before(time)
        way = (time - self.times[row]) / (self.times[row + 1] - self.times[row])
        return float((1 - way) * values[row] + way * values[row + 1])

    @cached_property
    def _angles(self) -> list[float]:
        stretches = pairwise(zip(self.times, self.speeds, strict=True))
        return [*accumulate(((t1 - t0) * (w0 + w1) / 2 for (t0, w0), (t1, w1) in stretches), initial=0.0)]


def read_schedule(given: Any, info: ValidationInfo) -> tuple[ScheduleRow, ...]:
    """From a list of rows, the path of a CSV file, or such a file's text."""
    if isinstance(given, str | Path):
        return _from_table(_table(str(given), info), info)
    if not isinstance(given, list | tuple):
        raise InputError(
            f"expected a list of rows, as in `- {{time: 0, speed: 0}}`, or a CSV file, got {quoted(given)}"
        )
    rows, mistakes = _rows(given, info)
    refuse(mistakes)
    return rows


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """Of typed rows, for `read_schedule`."""
    return "time,speed,load\n" + "".join("{time},{speed},{load}\n".format(**row) for row in rows)


def _rows(given: Sequence[Any], info: ValidationInfo) -> tuple[tuple[ScheduleRow, ...], list[Mistake]]:
    if len(given) > MAX_ROWS:
        why = f"the schedule has {len(given)} rows, and the limit is {MAX_ROWS}. Leave out those on a straight line"
        return (), [Mistake((MAX_ROWS,), why)]
    rows, mistakes = [], []
    for index, typed in enumerate(given):
        try:
            rows.append(ScheduleRow.model_validate(typed, context=info.context))
        except ValidationError as error:
            mistakes += [Mistake((index, *key), why) for key, why, _ in mistakes_in(error)]
    return tuple(rows), mistakes or list(_mistakes_of_order(rows))


def _mistakes_of_order(rows: Sequence[ScheduleRow]) -> Iterator[Mistake]:
    if len(rows) < 2:
        yield Mistake((), f"a schedule needs at least two rows, its start and its end, and this has {len(rows)}")
    elif not any(row.speed for row in rows):
        yield Mistake((), "the driver never turns: every speed is 0")
    for index, (before, row) in enumerate(pairwise(rows), 1):
        if row.time < before.time:
            yield Mistake((index, "time"), f"the times must rise, and {row.time:.10g} s follows {before.time:.10g} s")
        elif row.time - before.time < _SHORTEST:
            why = (
                f"the row before is at {before.time:.10g} s too. For a sudden change, put this one a millisecond later"
            )
            yield Mistake((index, "time"), why)


def _table(given: str, info: ValidationInfo) -> Table:
    def is_column(heading: str) -> bool:
        return _column(heading) is not None

    if "\n" in given.strip():
        return parse_table(given, "the table", is_column)
    if not 0 < len(given) < _LONGEST_PATH or "\0" in given:
        raise InputError(f"expected a file's path, got {quoted(given)}")
    if (folder := (info.context or {}).get("folder", Path.cwd())) is None:
        raise InputError("a case in the designer can name no file. List the rows, or use `fembelt run`")
    return read_table(Path(folder, given.strip().replace("\\", "/")), is_column)


def _column(heading: str) -> tuple[str, str] | None:
    """The key that a heading stands for, and the unit in its name: `time_s`, `Speed, rpm` and `n / rpm` have one."""
    name = fold(heading.replace(",", " ").replace("/", " ").replace(" in ", " "))
    if name in _HEADINGS:
        return _HEADINGS[name], _UNITS_IN_NAMES.get(name, "")
    for ending, unit in _UNITS_IN_NAMES.items():
        if name.endswith(f"_{ending}") and (key := _HEADINGS.get(name.removesuffix(f"_{ending}"))):
            return key, unit
    return None


def _from_table(table: Table, info: ValidationInfo) -> tuple[ScheduleRow, ...]:
    columns = {heading: _column(heading) for heading in table.columns}
    keys = [column[0] for column in columns.values() if column]
    for key in ScheduleRow.model_fields:
        if keys.count(key) > 1 or (key not in keys and key != "load"):
            found = "more than one" if key in keys else "no"
            raise table.document().error(
                [((), f"it has {found} column of the {key}: expected time, speed and, if any, load")]
            )

    first = table.rows[0].cells
    has_units = len(table.rows) > 1 and not any(character.isdigit() for cell in first.values() for character in cell)
    units = {heading: cell.strip("()[]- ") for heading, cell in first.items()} if has_units else {}
    document = replace(table, rows=table.rows[has_units:]).document()

    def keyed(cells: Mapping[str, str]) -> dict[str, str]:
        known = (
            (column[0], cell, units.get(name) or column[1]) for name, cell in cells.items() if (column := columns[name])
        )
        return {key: f"{cell} {unit}".strip() if cell[-1].isdigit() else cell for key, cell, unit in known}

    typed = [keyed(cells) for cells in document.data]
    rows, mistakes = _rows(typed, info)
    if "load" in keys:  # an empty cell may mean none, all, or as above
        mistakes += [
            Mistake((index, "load"), "the cell is empty") for index, row in enumerate(typed) if "load" not in row
        ]
    if mistakes:
        document.mistakes += [(document.place(key), key[1:], why) for key, why, _ in mistakes]
        raise document.error()
    name, others = Path(table.source).name, [quoted(heading) for heading, column in columns.items() if not column]
    notes_of(info).extend([*table.notes, *(f"The column {heading} of {name} is ignored." for heading in others)])
    return rows
