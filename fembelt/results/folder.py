"""A result folder, opened for reading."""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from fembelt.errors import InputError
from fembelt.results.store import filenames
from fembelt.support.held import latest

if TYPE_CHECKING:
    import pyvista
    from numpy.typing import NDArray

    from fembelt.case import Case

    Table = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Results:
    """The outcome of a simulation. Everything but the summary is read from the folder on use."""

    folder: Path
    summary: dict[str, Any]

    @property
    def status(self) -> str:
        """converged, slipping, failed or interrupted."""
        return str(self.summary["status"])

    @cached_property
    def case(self) -> "Case":
        from fembelt.case import load_case

        return load_case(self._file(filenames.CASE))

    @cached_property
    def history(self) -> "Table":
        """The columns of history.csv, a row a step."""
        return self._table(filenames.HISTORY)

    @cached_property
    def traction(self) -> "Table":
        """The columns of traction.csv, which `run.margin` and `fembelt traction` write."""
        return self._table(filenames.TRACTION)

    @property
    def states(self) -> list[str]:
        """Which of "mount", "run" and "peak" (the instant of the run's highest stress) the folder holds."""
        return [state for state in filenames.STATES if ("mount" if state == "mount" else "run") in self._concluded]

    @cached_property
    def frames(self) -> list[dict[str, Path]]:
        """For each frame of the time series, the files of its parts: belt, driver and driven."""
        frames: dict[str, dict[str, Path]] = {}
        if (index := latest(self.folder / filenames.SERIES)).exists():
            try:
                for entry in ElementTree.parse(index).iter("DataSet"):
                    frames.setdefault(entry.attrib["timestep"], {})[entry.attrib["name"]] = (
                        self.folder / entry.attrib["file"]
                    )
            except (ElementTree.ParseError, KeyError):
                raise damaged(index) from None
        return list(frames.values())

    def lap(self, state: str | None = None) -> "Table":
        """The columns of a state's table along the belt; by default, the last stage's."""
        return self._table(filenames.lap_file(self._state(state)))

    def field(self, state: str | int | None = None) -> "pyvista.UnstructuredGrid":
        """The whole belt with its fields, in a named state or a numbered frame; by default, the last stage."""
        import pyvista

        path = field_path(self, state)
        grid = pyvista.UnstructuredGrid()
        with pyvista.vtk_verbosity("off"), suppress(pyvista.VTKExecutionError):
            grid = pyvista.UnstructuredGrid(pyvista.XMLUnstructuredGridReader(path).read())
        if "von_mises" not in grid.point_data:
            raise damaged(path)
        return grid

    def save(self, folder: str | PathLike[str]) -> "Results":
        """Write the results to a new folder, as is needed to keep those of `solve`, or of `simulate` without `out`."""
        if Path(folder).exists() and (not Path(folder).is_dir() or any(Path(folder).iterdir())):
            raise InputError(f"{folder} already exists. Choose another name.")
        self._write(Path(folder))
        return open_results(folder)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['name']!r}: {self.status}, in {self.folder}>"

    def _repr_html_(self) -> str:
        from fembelt.display import shown_by_default_in
        from fembelt.results.verdict.headlines import headlines_html
        from fembelt.results.verdict.judging import as_shown

        with shown_by_default_in(self.case.units if "findings" in self.summary else None):
            return headlines_html(as_shown(self))

    def _write(self, folder: Path) -> None:
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)

    @property
    def _holder(self) -> str:
        return str(self.folder)

    @property
    def _concluded(self) -> list[str]:
        return [stage for stage in ("mount", "run") if "peak_von_mises_mpa" in self.summary.get(stage, {})]

    def _state(self, state: str | None) -> str:
        if state is None and self._concluded:
            return self._concluded[-1]
        if state is None or state not in self.states:
            held = f"only {', '.join(self.states)}" if self.states else "no finished stage"
            raise InputError(f"{self._holder} holds {held}{f', not {state!r}' if state else ''}.{self._why()}")
        return state

    def _file(self, name: str | Path) -> Path:
        if not (path := latest(self.folder / name)).is_file():
            raise InputError(f"{self.folder} has no {name}.{self._why()}")
        return path

    def _why(self) -> str:
        if self.status == "interrupted":
            return " The run is incomplete: `fembelt run CASE --out FOLDER --resume` continues it."
        return "" if self.status == "converged" else f" The run ended as {self.status}."

    def _table(self, name: str) -> "Table":
        import numpy as np

        from fembelt.results.store.tables import read_rows

        path = self._file(name)
        try:
            rows = list(read_rows(path))
        except (ValueError, TypeError):
            raise damaged(path) from None
        return {column: np.array([row[column] for row in rows]) for column in (rows[0] if rows else ())}


def open_results(folder: str | PathLike[str]) -> Results:
    """Open a result folder, complete or not: see its `status`."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(
            f"{folder} is {'a file, not a result folder' if folder.exists() else 'missing: no such result folder'}."
        )
    if not (path := latest(folder / filenames.SUMMARY)).is_file():
        if (folder / filenames.LOCK).exists():
            raise InputError(f"{folder} is incomplete: its run stopped before it wrote anything. Run it again.")
        raise InputError(f"{folder} is not a fembelt result folder: it has no {filenames.SUMMARY}.")
    try:
        summary = json.loads(path.read_bytes())
    except (ValueError, OSError, RecursionError):
        raise damaged(path) from None
    if not isinstance(summary, dict) or not isinstance(summary.get("format"), int) or "fembelt_version" not in summary:
        raise InputError(f"{folder} is not a fembelt result folder: its {filenames.SUMMARY} is another program's.")
    if summary["format"] > filenames.FORMAT:
        raise InputError(
            f"{folder} has format {summary['format']}, from fembelt {summary['fembelt_version']}; this release reads "
            f"formats up to {filenames.FORMAT}. Upgrade fembelt."
        )
    if not {"name", "status", "warnings"} <= summary.keys():
        raise damaged(path)
    return Results(folder, summary)


def field_path(results: Results, state: str | int | None) -> Path:
    """The file of a named state or a numbered frame."""
    if not isinstance(state, int):
        path = results._file(filenames.field_file(results._state(state)))
    elif -len(results.frames) <= state < len(results.frames):
        path = results._file(results.frames[state]["belt"].relative_to(results.folder))
    else:
        raise InputError(
            f"{results.folder} has {len(results.frames)} frames, counted from 0: there is no frame {state}."
        )
    # VTK is not shown a file that was cut short: it would fill the terminal with its own complaints.
    if not path.read_bytes().rstrip().endswith(b"</VTKFile>"):
        raise damaged(path)
    return path


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged or half-written. Run the case again.")
