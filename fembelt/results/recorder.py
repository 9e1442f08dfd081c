"""Writing a result folder as a run goes, so that it opens at any moment."""

import hashlib
import json
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from fembelt.analyses.model import BeltModel
from fembelt.analyses.state import State
from fembelt.case import Case, case_to_yaml, case_warnings
from fembelt.errors import InputError
from fembelt.reading import write_table
from fembelt.results.state.fields import belt_fields
from fembelt.results.state.lap import arcs, lap_table
from fembelt.results.state.row import history_row, repeated_row
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.state.stresses import NodalRecovery
from fembelt.results.store import filenames
from fembelt.results.store.checkpoint import Checkpoint, save_checkpoint
from fembelt.results.store.series import Frame, Series, frames_due
from fembelt.results.store.tables import Record, append_row, read_rows
from fembelt.results.store.vtu import write_vtu
from fembelt.results.summary.stages import Figures, mount_figures, run_figures, takes_the_lead
from fembelt.results.summary.traction import traction_limits, traction_points
from fembelt.results.verdict.advice import seating_warnings, slip_warnings
from fembelt.results.verdict.judging import judged
from fembelt.support.arrays import Floats
from fembelt.support.files import cut_back, remove, write_text
from fembelt.version import __version__


@dataclass
class Notes:
    """How far the files have got. A checkpoint keeps them, and a resumed run cuts the files back to them."""

    summary: Figures
    mesh_digest: str = ""
    steps: int = 0
    history_bytes: int = 0
    frames: list[Frame] = field(default_factory=list)
    pulley_files: dict[str, str] = field(default_factory=dict)
    frames_made: int = 0  # in this stage, by `frames_due`
    peak: float = 0.0  # of the run so far
    peak_step: int = 0


class Recorder:
    def __init__(self, folder: Path, case: Case, notes: str | None = None) -> None:
        self.folder, self.case, self._started = folder, case, time.perf_counter()
        heading = {
            "format": filenames.FORMAT,
            "fembelt_version": __version__,
            "name": case.name,
            "status": "interrupted",
        }
        fresh = Notes(heading | {"warnings": case_warnings(case), "mesh": None, "seconds": 0.0})
        self.notes = Notes(**json.loads(notes)) if notes else fresh
        self._earlier_seconds = self.summary["seconds"]
        self._last: Snapshot | None = None
        self._row: dict[str, Any] = {}  # of the last state, as is its highest stress
        self._highest = 0.0
        self._peak: Snapshot | None = None
        self._series: Series | None = None
        self.writes_states = True
        self.write_summary()

    @property
    def summary(self) -> Figures:
        return self.notes.summary

    def begin(self, model: BeltModel, frames: bool) -> None:
        ring = model.ring
        digest = hashlib.sha256(ring.points.round(6).tobytes() + ring.cell_layers.tobytes()).hexdigest()
        if self.notes.mesh_digest not in ("", digest):
            raise InputError(f"The mesh has changed since {self.folder} was begun. Start again with --force.")
        self.notes.mesh_digest = digest
        self.adopt(model)
        self._series = Series(self.folder, self.case, self.notes.frames, self.notes.pulley_files) if frames else None
        self.summary["mesh"] = {
            "order": ring.order,
            "along": ring.along,
            "section_cells": len(ring.section_cells),
            "elements": ring.along * len(ring.section_cells),
            "unknowns": ring.along * int(model.free.sum()),
            "materials": self._recovery.materials,
        }
        cut_back(self.folder / filenames.HISTORY, self.notes.history_bytes)
        write_text(self.folder / filenames.CASE, case_to_yaml(self.case))
        self.write_summary()

    def adopt(self, model: BeltModel) -> None:
        """The model of the states to come. Finding a belt's length replaces the first."""
        self._model = model
        self._recovery = NodalRecovery(model.solid, [layer.material for layer in self.case.belt.layers])

    def record(self, stage: str, state: State) -> None:
        """Add a row to the history. A stage's last state also gets its own files."""
        notes, frame = self.notes, None
        last, snapshot = self._last, self._snapshot(stage, state)
        if last and state.restart and last.stage == stage == "run" and last.state.balance is state.balance:
            self._row = repeated_row(self._row, snapshot)
        else:
            self._row, self._highest = history_row(snapshot), float(snapshot.von_mises.max())
        self._last, notes.steps, highest = snapshot, notes.steps + 1, self._highest
        if stage == "run" and takes_the_lead(highest, notes.steps, notes.peak, notes.peak_step):
            notes.peak, notes.peak_step, self._peak = highest, notes.steps, snapshot
        if state.progress == 1:
            self._write_state(stage, snapshot)
            notes.frames_made = 0
            frame = self._series and self._series.add(snapshot, filenames.field_file(stage))
        elif self._series and state.restart and (due := frames_due(snapshot)) > notes.frames_made:
            notes.frames_made, frame = due, self._series.add(snapshot)
        row = {"step": notes.steps, "frame": frame} | self._row
        notes.history_bytes = append_row(self.folder / filenames.HISTORY, row)

    def end_mounting(self) -> None:
        *_, last = self._rows("mount")
        self._conclude("mount", mount_figures(self.case, last), [])

    def end_running(self, window_start: float, free_turns: Floats | None) -> None:
        assert self._last is not None
        self._write_peak()
        self._conclude("run", *run_figures(self.case, self._rows("run"), window_start, free_turns, self._last))

    def write_traction(self, states: Iterable[tuple[State, float]]) -> Figures:
        """The traction curve's table, from each state and the multiple of the loads that it carries."""
        rows = []
        for state, factor in states:
            snapshot = self._snapshot("run", state)
            rows.append(history_row(snapshot) | {"load_factor": factor, "hysteresis_loss_w": snapshot.hysteresis.sum()})
        points = traction_points(self.case, rows)
        write_table(self.folder / filenames.TRACTION, list(points[0]), (list(point.values()) for point in points))
        return traction_limits(points)

    def checkpoint(self, **place: Any) -> None:
        self._write_peak()
        self._clock()
        save_checkpoint(self.folder / filenames.CHECKPOINT, Checkpoint(json.dumps(asdict(self.notes)), **place))

    def finish(self, status: str, error: str | None = None) -> None:
        self.summary["status"] = status
        self.summary.update(judged(self.case, self.summary))
        if error:
            self.summary["error"] = error
        self.write_summary()
        if status in ("converged", "slipping"):
            remove(self.folder / filenames.CHECKPOINT)

    def keep_last_state(self) -> None:
        """After a failure, end the series with the last state that did converge."""
        if self._series and self._last and self._last.state.progress < 1:
            self._series.add(self._last)

    def write_summary(self) -> None:
        self._clock()
        write_text(self.folder / filenames.SUMMARY, json.dumps(self.summary, indent=2, allow_nan=False) + "\n")

    def _snapshot(self, stage: str, state: State) -> Snapshot:
        return Snapshot(self.case, self._model, self._recovery, stage, state)

    def _clock(self) -> None:
        self.summary["seconds"] = round(self._earlier_seconds + time.perf_counter() - self._started, 2)

    def _rows(self, stage: str) -> Iterable[Record]:
        return (row for row in read_rows(self.folder / filenames.HISTORY) if row["stage"] == stage)

    def _conclude(self, stage: str, figures: Figures, warnings: list[str]) -> None:
        assert self._last is not None
        figures = self.summary[stage] = {"belt_length_mm": self._model.length} | figures | {"arcs": arcs(self._last)}
        self.summary["warnings"] += [*warnings, *seating_warnings(self.case, self._last)]
        if stage == "run":
            for name, pulley in figures["pulleys"].items():
                pulley["slip_deg"] = figures["arcs"][name]["slip_deg"]
            self.summary["warnings"] += slip_warnings(self.case, figures)
        self.write_summary()

    def _write_peak(self) -> None:
        if self._peak:
            self._write_state("peak", self._peak)
            self._peak = None

    def _write_state(self, name: str, snapshot: Snapshot) -> None:
        if not self.writes_states:
            return
        write_vtu(self.folder / filenames.field_file(name), belt_fields(snapshot, with_loss=name == "run"))
        table = lap_table(snapshot)
        rows = (
            [_cell(value) for value in row] for row in zip(*(column.tolist() for column in table.values()), strict=True)
        )
        write_table(self.folder / filenames.lap_file(name), list(table), rows)


def _cell(value: float | str) -> float | str | None:
    return value if isinstance(value, str) else None if value != value else float(f"{value:.7g}")
