"""A sweep's points: every design with every combination of the varied values, each made into a job for a worker."""

import hashlib
import itertools
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from fembelt.case import Case, case_to_yaml, case_warnings
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.reading import fold, read_table
from fembelt.studies.sweep.task import Job, MeshFile
from fembelt.units import KINDS, quoted
from fembelt.version import __version__

MAX_POINTS = 10_000
_CHECKED_AT_ONCE = 100  # points, in about a second
_BARE = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_TAKEN = ("point", "status", "seconds", "error", "warnings")

Progress = Callable[[str, float], None]
Vary = Mapping[str, Iterable[Any]] | Iterable[str]
Designs = str | PathLike[str] | Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Point:
    values: dict[str, Any]  # as typed, by column
    job: Job | None = None  # None if the values make no valid case
    digest: str = ""  # the same for jobs that have the same answer
    warnings: list[str] = field(default_factory=list)
    error: str = ""


@dataclass(frozen=True)
class Plan:
    columns: list[str]
    keys: list[str]  # the columns that change the case; the others are labels
    points: list[Point]
    notes: list[str]


def plan_sweep(case: Case, vary: Vary, designs: Designs | None, progress: Progress | None = None) -> Plan:
    """The designs change slowest, and the last varied key fastest."""
    axes = _axes(vary)
    columns, rows, notes = ([], [{}], []) if designs is None else _designs(designs)
    labels = [name for name in columns if not _is_key(name)]
    if labels:
        notes.append(f"Not keys of a case, so only copied to the table: {', '.join(map(quoted, labels[:10]))}.")
    columns += [key for key, _ in axes]
    if len(columns) == len(labels):
        raise InputError(
            "There is nothing to sweep. Give --vary KEY=V1,V2,..., or --designs with a column for each key."
        )
    if clash := [name for name in labels if name in _TAKEN]:
        raise InputError(f"The table has a column {quoted(clash[0])} of its own. Give the designs' another heading.")
    if twice := [name for index, name in enumerate(columns) if fold(name) in map(fold, columns[:index])]:
        raise InputError(f"{quoted(twice[0])} is varied twice. Give all its values in one place.")
    if (count := len(rows) * math.prod(len(values) for _, values in axes)) > MAX_POINTS:
        raise InputError(f"The sweep has {count} points, and the limit is {MAX_POINTS}. Split it up.")

    grid = [dict(zip(dict(axes), values, strict=True)) for values in itertools.product(*dict(axes).values())]
    maker = _Maker(case, labels)
    points = []
    for row, values in itertools.product(rows, grid):
        points.append(maker.point(row | values))
        if progress and count > _CHECKED_AT_ONCE:
            progress("checking the points", len(points) / count)
    if not any(point.job for point in points):
        raise InputError(f"No point of the sweep is a valid case. In the first: {points[0].error}")
    return Plan(columns, [name for name in columns if name not in labels], points, notes)


class _Maker:
    def __init__(self, case: Case, labels: list[str]) -> None:
        self._case, self._labels = case, labels
        self._mesh_file = cache(_read_mesh_file)

    def point(self, values: dict[str, Any]) -> Point:
        try:
            case = self._case.with_changes({key: values[key] for key in values if key not in self._labels})
            if missing := case.missing_mesh_file():
                raise missing
            mesh, mesh_digest = self._mesh_file(case.mesh.file) if case.mesh.file else (None, "")
        except InputError as error:
            return Point(values, error=" ".join(str(error).replace("override: ", "").split()))
        # The job names no path of this machine, which workers need not share.
        portable = case.mesh.model_copy(update={"file": Path(mesh.name) if mesh else None})
        text = case_to_yaml(case.model_copy(update={"mesh": portable}))
        digest = hashlib.sha256(f"{__version__}{mesh_digest}{text}".encode()).hexdigest()[:20]
        with shown_in("metric"):  # as in a summary, so that none is in the table twice
            return Point(values, Job(text, mesh), digest, case_warnings(case))


def _read_mesh_file(path: Path) -> tuple[MeshFile, str]:
    from fembelt.meshing.parse import MAX_BYTES

    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is too large: the limit is {MAX_BYTES / 1e6:.0f} MB.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    return MeshFile(path.name, content), hashlib.sha256(content).hexdigest()


def _axes(vary: Vary) -> list[tuple[str, list[Any]]]:
    pairs: Iterable[tuple[str, Any]]
    pairs = (
        vary.items() if isinstance(vary, Mapping) else map(_key_and_values, [vary] if isinstance(vary, str) else vary)
    )
    axes = []
    for key, given in pairs:
        values = _split(given) if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
        if not (values := [_plain(value) for value in itertools.islice(values, MAX_POINTS + 1)]):
            raise InputError(f"{quoted(key)} is given no values. List them, as in contact.friction=0.2,0.3.")
        if len(values) > MAX_POINTS:
            raise InputError(f"{quoted(key)} has too many values: the limit is {MAX_POINTS} points.")
        axes.append((key.strip(), values))
    return axes


def _key_and_values(typed: str) -> tuple[str, str]:
    key, equals, values = typed.replace("\uff1d", "=").partition("=")
    if not equals or not key.strip():
        raise InputError(f"--vary takes KEY=V1,V2,..., as in contact.friction=0.2,0.3, not {quoted(typed)}.")
    return key, values


def _split(typed: str) -> list[str]:
    """At semicolons if there are any, which leaves commas to decimals; never inside brackets."""
    typed = typed.replace("\uff0c", ",").replace("\uff1b", ";")
    separator, depth, values = ";" if ";" in typed else ",", 0, [""]
    for part in re.split(r"([,;{}\[\]])", typed):
        depth += (part in ("{", "[")) - (part in ("}", "]"))
        if part == separator and not depth:
            values.append("")
        else:
            values[-1] += part
    return [value.strip() for value in values if value.strip()]


def _designs(designs: Designs) -> tuple[list[str], list[dict[str, Any]], list[str]]:
    """Columns, rows and what was assumed in reading them."""
    if isinstance(designs, str | PathLike):
        try:
            table = read_table(designs, _is_key)
        except InputError as error:
            hint = " Head each column with a key of the case, such as contact.friction." * ("no header" in str(error))
            raise InputError(f"{error}{hint}") from None
        return list(table.columns), _with_units([row.cells for row in table.rows]), list(table.notes)
    rows = [{key: _plain(value) for key, value in row.items()} for row in itertools.islice(designs, MAX_POINTS + 1)]
    return list(dict.fromkeys(key for row in rows for key in row)), rows, []


def _with_units(rows: list[dict[str, str]]) -> list[dict[str, Any]]:
    """A row of units below the header is no design: its units belong to the bare numbers under them."""
    known = {fold(unit) for kind in KINDS.values() for unit in kind.units} | {"nm", "%", "_", ""}
    units = {column: cell.strip("()[]") for column, cell in rows[0].items()}
    of_keys = [unit for column, unit in units.items() if _is_key(column)]
    if len(rows) == 1 or not of_keys or not known.issuperset(map(fold, of_keys)):
        return list(rows)
    return [
        {
            column: f"{cell} {units.get(column, '').strip('-')}".strip() if _BARE.fullmatch(cell) else cell
            for column, cell in row.items()
        }
        for row in rows[1:]
    ]


def _is_key(name: str) -> bool:
    """A dotted name is meant as a key even if it is misspelt; `No.` or `remarks` is a label."""
    keys = Case.model_fields.keys() - {"checks", "references", "units"}  # as headings, these are a table's own remarks
    return fold(name) in keys or bool(re.fullmatch(r"[^\W\d]\w+ ?\. ?\w[\w .\[\]-]*", name))


def _plain(value: Any) -> Any:
    """NumPy's numbers as Python's."""
    return value.item() if hasattr(value, "item") and getattr(value, "size", 0) == 1 else value
