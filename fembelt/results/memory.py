"""Results that are kept in memory."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fembelt.case import Case
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.results.state.kept import KeptState
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.store.claim import claiming
from fembelt.results.store.tables import TEXT_COLUMNS, Record
from fembelt.results.store.writer import FolderWriter
from fembelt.results.summary.stages import Figures
from fembelt.results.summary.traction import Point

if TYPE_CHECKING:
    import pyvista

    from fembelt.results.folder import Table


class Memory:
    """An observer of a `Recorder`."""

    def __init__(self) -> None:
        self.steps: list[tuple[Record, KeptState | None]] = []
        self.states: dict[str, KeptState] = {}
        self.traction: list[Point] = []

    def keep_summary(self, summary: Figures) -> None:
        """The recorder has it."""

    def keep_step(self, row: Record, kept: KeptState) -> None:
        ends_stage = kept.snapshot.state.progress == 1
        self.steps.append((row, kept if ends_stage else None))
        self.states |= {kept.snapshot.stage: kept} if ends_stage else {}

    def keep_peak(self, snapshot: Snapshot) -> None:
        self.states["peak"] = self.states["run"] if snapshot.ends_run else KeptState(snapshot)

    def keep_traction(self, points: list[Point]) -> None:
        self.traction = points

    def keep_place(self, summary: Figures, **place: Any) -> None:
        """Nothing outlives the process, so nothing can be resumed."""

    def earlier_rows(self) -> Iterable[Record]:
        return ()


class ResultsInMemory(Results):
    """Those of `solve`. Pictures and lives are made from a folder, so `folder` writes a temporary one on first use."""

    def __init__(self, case: Case, summary: Figures, memory: Memory, solution: Any) -> None:
        """`solution` is what a later solve may start from. A pickle leaves it out."""
        vars(self).update(case=case, summary=summary, _memory=memory, solution=solution)

    _memory: Memory
    solution: Any

    @cached_property
    def folder(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="fembelt-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self._write(folder)
        return folder

    @cached_property
    def history(self) -> "Table":
        frames = iter(range(len(self._memory.steps)))
        numbered = enumerate(self._memory.steps, 1)
        return _columns([{"step": n, "frame": next(frames) if kept else np.nan} | row for n, (row, kept) in numbered])

    @cached_property
    def traction(self) -> "Table":
        if not self._memory.traction:
            raise InputError(f"{self._holder} has no traction curve: solve the case with run.margin: true.")
        return _columns(self._memory.traction)

    def lap(self, state: str | None = None) -> "Table":
        lap = self._memory.states[self._state(state)].lap
        return {name: values.astype(str if name in TEXT_COLUMNS else float) for name, values in lap.items()}

    def field(self, state: str | int | None = None) -> "pyvista.UnstructuredGrid":
        import pyvista

        if isinstance(state, int):
            return super().field(state)
        return pyvista.from_meshio(self._memory.states[self._state(state)].fields).copy()

    def __getstate__(self) -> dict[str, Any]:
        return {"case": self.case, "summary": self.summary, "_memory": self._memory, "solution": None}

    def __repr__(self) -> str:
        return f"<Results of {self.summary['name']!r}: {self.status}, in memory>"

    @property
    def _holder(self) -> str:
        return "This result"

    def _write(self, folder: Path) -> None:
        if "folder" in vars(self):  # a life or pictures may have joined it there
            return super()._write(folder)
        with claiming(folder):
            writer = FolderWriter(folder, self.case)
            writer.begin(frames=True)
            for step in self._memory.steps:
                writer.write_step(*step)
            if peak := self._memory.states.get("peak"):
                writer.write_state("peak", peak)
            if self._memory.traction:
                writer.keep_traction(self._memory.traction)
            writer.keep_summary(self.summary)


def _columns(rows: Sequence[dict[str, Any]]) -> "Table":
    names = rows[0] if rows else ()
    return {name: np.array([row[name] for row in rows], str if name in TEXT_COLUMNS else float) for name in names}
