"""What a view is asked for: a result folder, one of its saved states, and a choice among names."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fembelt.display import figure, fixed, shown_by_default_in, shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.geometry import Layout
from fembelt.reading.fields import choose
from fembelt.results.folder import Results, damaged, field_path, open_results
from fembelt.results.names import cord_sheet, pulley_column
from fembelt.results.store import filenames
from fembelt.results.store.migration import upgraded
from fembelt.units import parse_number, parse_quantity

if TYPE_CHECKING:
    import meshio

Source = Results | str | PathLike[str]
StateName = str | int | None

_KINDS = {"mm": "length", "MPa": "stress", "°C": "temperature"}


@contextmanager
def reading(source: Source) -> Iterator[Results]:
    """Open a folder of any format for drawing, by default in its case's units.

    A figure or a column that its files lack is told as their fault.
    """
    results = source if isinstance(source, Results) else open_results(source)
    try:
        with shown_by_default_in(results.case.units):
            yield upgraded(results)
    except KeyError as missing:
        raise InputError(f"{results.folder} is damaged or half-written: {missing} is missing. Run it again.") from None


def chosen(what: str, typed: object, choices: Iterable[str]) -> str:
    choices = tuple(choices)
    try:
        return str(typed) if str(typed) in choices else choose(typed, choices)
    except InputError as error:
        raise InputError(f"No such {what}: {error}") from None


def typed_amount(typed: float | str, unit: str) -> float:
    """In that metric unit, as a bare number is. Text must name its unit if the picture shows another."""
    if not isinstance(typed, str):
        return typed
    try:
        bare = parse_number(typed)
    except InputError:
        if not unit:
            raise
        return parse_quantity(typed, _KINDS[unit])
    if shown_value(bare, unit) != bare:
        raise InputError(f"In US units, {bare:g} needs its unit: write {bare:g}{shown_unit(unit)} or {bare:g}{unit}.")
    return bare


def materials(results: Results) -> list[str]:
    """In the order of the field `material`."""
    return list(dict.fromkeys(layer.material for layer in results.case.belt.layers))


def peak_text(results: Results, material: str, peak: float) -> str:
    """With no more digits than the mesh gives it."""
    if material in results.summary.get("mount", {}).get("mesh_dependent_peaks", ()):
        return f"{figure(peak, 'MPa', 2)} on this mesh"
    return figure(peak, "MPa")


def stressed_materials(results: Results) -> list[str]:
    """Those whose stress is the belt's: not the sheet that stands for a toothed belt's cords."""
    return [name for name in materials(results) if name != cord_sheet(results.case)]


def require_teeth(results: Results, what: str) -> None:
    if not results.case.belt.section.toothed:
        raise InputError(f"The {what} is of a toothed belt, and this belt has no teeth.")


def is_seated(results: Results) -> bool:
    """Whether the belt was seated, which has an end to show but no way there."""
    return bool(results.case.mount.seated) and "mount" in results.states


def ends_unsettled(summary: Mapping[str, Any]) -> bool:
    """Whether a run that follows time ends at rest or still changing. Its powers and losses then mean nothing."""
    return "schedule" in summary and not summary.get("run", {}).get("settled")


def steps(results: Results, stage: str | None = None) -> dict[str, Any]:
    """The history's columns, for one stage or for all."""
    history = results.history if (results.folder / filenames.HISTORY).exists() or results.states else {}
    kept = slice(None) if stage is None else history.get("stage", np.array([])) == stage
    return {name: column[kept] for name, column in history.items()}


def step_count(results: Results, stage: str | None = None) -> int:
    return len(steps(results, stage).get("step", ()))


@dataclass(frozen=True)
class SavedState:
    """A named state or a numbered frame, with its row of the history."""

    results: Results
    name: str | int
    row: dict[str, Any]

    @property
    def is_running(self) -> bool:
        return bool(self.row["stage"] == "run")

    @property
    def layout(self) -> Layout:
        """With each pulley where it is in this state."""
        placed = self.results.case.fit.layout
        for index, name in enumerate(placed.names):
            x, y = (float(self.row[pulley_column(name, key)]) for key in ("x_mm", "y_mm"))
            placed = placed.moved(index, (x, y))
        return placed

    @property
    def field(self) -> "meshio.Mesh":
        """Shared between views, so never changed."""
        path = field_path(self.results, self.name)
        with suppress(Exception):  # whichever its parser, decoder or zlib raises
            file = path.stat()
            mesh = _read_vtu(path.absolute(), file.st_ino, file.st_mtime_ns, file.st_size)
            if "von_mises" in mesh.point_data:
                return mesh
        raise damaged(path)

    @property
    def lap(self) -> dict[str, Any]:
        if isinstance(self.name, int):
            raise InputError("The lap is kept for the states mount, run and peak, not for frames.")
        lap = self.results.lap(self.name)
        if len(lap.get("position_mm", ())) != self.results.summary["mesh"]["along"]:
            raise damaged(self.results.folder / filenames.lap_file(self.name))
        return lap

    @property
    def caption(self) -> str:
        if not self.is_running:
            stage = "mounted" if self.name == "mount" else "mounting"
            centres = self.row.get("centre_distance_mm")
            return f"{stage} at {fixed(centres, 'mm', 1)} centres" if centres else stage
        if (run := self.results.case.run) and run.method == "steady":
            is_an_instant = self.name == "peak" and self.results.case.belt.section.toothed
            return "running steadily" + ", the instant of the highest stress" * bool(is_an_instant)
        when = f"running, driver turned {figure(self.row['driver_angle_rad'], 'rad')}"
        if self.results.case.drive.follows_time:
            when = f"at {self.row['time_s']:.6g} s" + ", the end" * (self.name == "run")
        return when + (", the instant of the highest stress" if self.name == "peak" else "")


@lru_cache(maxsize=1)  # a report draws one state many times over
def _read_vtu(path: Path, *version: int) -> "meshio.Mesh":
    """`version` tells the file from one that replaces it. Not by VTK, so that a process that charts does without it."""
    import meshio

    return meshio.vtu.read(path)


def saved_state(results: Results, name: StateName = None) -> SavedState:
    """By default the last finished stage, or else the last frame of a run that stopped."""
    results = upgraded(results)
    if name is None:
        finished = [state for state in results.states if state != "peak"]
        if not finished and not results.frames:
            raise InputError(f"{results.folder} has no saved state to draw: its run is {results.status}.")
        name = finished[-1] if finished else -1
    if isinstance(name, str) and name.removeprefix("-").isdecimal():
        name = int(name)
    if isinstance(name, int | np.integer):
        if not -len(results.frames) <= name < len(results.frames):
            raise InputError(f"{results.folder} has {len(results.frames)} frames, from 0: there is no frame {name}.")
        name = int(name) % len(results.frames)
    elif (name := chosen("state (or give a frame's number)", name, filenames.STATES)) not in results.states:
        raise InputError(f"{results.folder} has no state {name}. It has: {', '.join(results.states) or 'none'}.")
    return SavedState(results, name, _row(results, name))


def finished_stage(results: Results, name: StateName = None) -> str | None:
    """`mount` or `run`: by default the last that finished, if any did."""
    stages = [stage for stage in results.states if stage != "peak"]
    if name is None:
        return stages[-1] if stages else None
    if (name := chosen("stage", name, ("mount", "run"))) not in stages:
        raise InputError(f"{results.folder} has no state {name}. It has: {', '.join(stages) or 'none'}.")
    return name


def refuse_damaged(results: Results) -> None:
    """Read the named states through, so that damage is found before anything is drawn."""
    for name in results.states:
        state = saved_state(results, name)
        _ = state.field, state.lap


def _row(results: Results, name: str | int) -> dict[str, Any]:
    table = steps(results, None if isinstance(name, int) else "mount" if name == "mount" else "run")
    if not len(table.get("step", ())) or (isinstance(name, str) and not _reaches_the_end(results, name, table)):
        raise damaged(results.folder / filenames.HISTORY)
    index = -1  # also for the frame that a failed run adds after its last row
    if name == "peak":
        where = results.summary["run"]["peak_location"]
        # Rows share an angle in a steady run, and while a driver stands.
        away = np.hypot(table["peak_x_mm"] - where["x_mm"], table["peak_y_mm"] - where["y_mm"])
        index = np.lexsort((away, np.abs(table["driver_angle_rad"] - where["driver_angle_rad"])))[0]
    elif isinstance(name, int) and name in table["frame"]:
        index = (table["frame"] == name).argmax()
    return {column: values[index] for column, values in table.items()}


def _reaches_the_end(results: Results, name: str, table: dict[str, Any]) -> bool:
    stage, column = ("mount", "max_penetration_mm") if name == "mount" else ("run", "driver_angle_rad")
    return bool(np.isclose(table[column][-1], results.summary[stage][column], rtol=1e-9))
