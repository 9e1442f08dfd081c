"""Writing a result folder as a run goes, so that it opens at any moment."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from fembelt.case import Case, case_to_yaml
from fembelt.errors import InputError
from fembelt.meshing.ring import RingMesh
from fembelt.reading import write_table
from fembelt.results.pulley_surfaces import PulleySurfaces
from fembelt.results.state.kept import KeptState
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.store import filenames
from fembelt.results.store.checkpoint import Checkpoint, save_checkpoint
from fembelt.results.store.series import Frame, Series, frames_due
from fembelt.results.store.tables import Record, append_row, read_rows
from fembelt.results.store.vtu import write_vtu
from fembelt.results.summary.stages import Figures
from fembelt.results.summary.traction import Point
from fembelt.support.files import cut_back, remove, replacing, write_text
from fembelt.support.held import latest


@dataclass
class Notes:
    """How far the files have got. A checkpoint keeps them, and a resumed run cuts the files back to them."""

    summary: Figures | None = None
    mesh_digest: str = ""
    steps: int = 0
    history_bytes: int = 0
    frames: list[Frame] = field(default_factory=list)
    pulley_files: dict[str, str] = field(default_factory=dict)
    frames_made: int = 0  # in this stage, by `frames_due`


class FolderWriter:
    """An observer of a `Recorder`."""

    def __init__(self, folder: Path, case: Case, start: Checkpoint | None = None) -> None:
        self.folder, self.case, self.notes = folder, case, Notes(**json.loads(start.notes)) if start else Notes()
        self._pulleys = PulleySurfaces(case)
        self._series: Series | None = None
        self._last: Snapshot | None = None

    def begin(self, frames: bool, ring: RingMesh | None = None) -> None:
        """A resumed run must have the `ring` that it was begun with."""
        if ring:
            digest = hashlib.sha256(ring.points.round(6).tobytes() + ring.cell_layers.tobytes()).hexdigest()
            if self.notes.mesh_digest not in ("", digest):
                raise InputError(f"The mesh has changed since {self.folder} was begun. Start again with --force.")
            self.notes.mesh_digest = digest
        if frames:
            self._series = Series(self.folder, self._pulleys, self.notes.frames, self.notes.pulley_files)
        cut_back(self.folder / filenames.HISTORY, self.notes.history_bytes)
        write_text(self.folder / filenames.CASE, case_to_yaml(self.case))

    def keep_summary(self, summary: Figures) -> None:
        write_text(self.folder / filenames.SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
        if summary["status"] in ("converged", "slipping"):
            remove(self.folder / filenames.CHECKPOINT)

    def keep_step(self, row: Record, kept: KeptState) -> None:
        self._last = snapshot = kept.snapshot
        state = snapshot.state
        if state.progress == 1:
            self.write_step(row, kept)
        elif self._series and state.restart and (due := frames_due(snapshot)) > self.notes.frames_made:
            self.notes.frames_made = due
            self._append(row, self._series.add(kept))
        else:
            self.write_step(row)

    def keep_peak(self, snapshot: Snapshot) -> None:
        if not (snapshot is self._last and snapshot.ends_run):
            return self.write_state("peak", KeptState(snapshot))
        for name in filenames.field_file, filenames.lap_file:
            with replacing(self.folder / name("peak")) as scratch:
                shutil.copyfile(latest(self.folder / name("run")), scratch)
        self._write_pulleys("peak", KeptState(snapshot))

    def keep_traction(self, points: list[Point]) -> None:
        write_table(self.folder / filenames.TRACTION, list(points[0]), (list(point.values()) for point in points))

    def keep_place(self, summary: Figures, **place: Any) -> None:
        self.notes.summary = summary
        save_checkpoint(self.folder / filenames.CHECKPOINT, Checkpoint(json.dumps(asdict(self.notes)), **place))

    def earlier_rows(self) -> Iterable[Record]:
        return read_rows(self.folder / filenames.HISTORY) if self.notes.summary else ()

    def keep_last_state(self) -> None:
        """After a failure, end the series with the last state that did converge."""
        if self._series and self._last and self._last.state.progress < 1:
            self._series.add(KeptState(self._last))

    def write_step(self, row: Record, end_of_stage: KeptState | None = None) -> None:
        frame, stage = None, str(row["stage"])
        if end_of_stage:
            self.write_state(stage, end_of_stage)
            self.notes.frames_made = 0
            frame = self._series.add(end_of_stage, filenames.field_file(stage)) if self._series else None
        self._append(row, frame)

    def write_state(self, name: str, state: KeptState) -> None:
        write_vtu(self.folder / filenames.field_file(name), state.fields)
        rows = zip(*(map(_cell, column.tolist()) for column in state.lap.values()), strict=True)
        write_table(self.folder / filenames.lap_file(name), list(state.lap), rows)
        self._write_pulleys(name, state)

    def _write_pulleys(self, name: str, state: KeptState) -> None:
        """Toothed ones fit no other state's belt, and the series has no frame of the peak."""
        if self.case.belt.section.toothed and self._pulleys:
            write_vtu(self.folder / filenames.pulleys_file(name), self._pulleys.mesh(state.poses))

    def _append(self, row: Record, frame: int | None) -> None:
        self.notes.steps += 1
        numbered = {"step": self.notes.steps, "frame": frame} | row
        self.notes.history_bytes = append_row(self.folder / filenames.HISTORY, numbered)


def _cell(value: float | str) -> float | str | None:
    return value if isinstance(value, str) else None if value != value else float(f"{value:.7g}")
