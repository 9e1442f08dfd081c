"""From a job's converged states to its summary, history and named states, which an observer keeps."""

import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from fembelt.analyses.equilibrium import Balance
from fembelt.analyses.model import BeltModel
from fembelt.analyses.modes import Mode
from fembelt.analyses.state import State
from fembelt.case import Case
from fembelt.display import shown_in
from fembelt.errors import SlipError, SolveError
from fembelt.results.findings.account import account, noted
from fembelt.results.findings.limits import Limits
from fembelt.results.names import mesh_dependent_peaks
from fembelt.results.state.kept import KeptState
from fembelt.results.state.lap import arcs
from fembelt.results.state.row import history_row, repeated_row
from fembelt.results.state.seats import seats
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.state.stresses import NodalRecovery
from fembelt.results.store import filenames
from fembelt.results.store.tables import Record
from fembelt.results.summary import teeth
from fembelt.results.summary.alignment import add_alignment
from fembelt.results.summary.modes import modes_figures
from fembelt.results.summary.stages import Figures, RunTally, add_speed_losses, mount_figures, run_figures
from fembelt.results.summary.string import slip_keys, string_summary
from fembelt.results.summary.temperature import temperatures
from fembelt.results.summary.traction import Point, traction_limits, traction_points
from fembelt.results.verdict.judging import judged
from fembelt.support.arrays import Floats
from fembelt.version import __version__


class Observer(Protocol):
    """Where results are kept: in memory, or in a folder."""

    def keep_summary(self, summary: Figures) -> None: ...

    def keep_step(self, row: Record, kept: KeptState) -> None:
        """A row of the history. The last of a stage is also the state of that name."""

    def keep_peak(self, snapshot: Snapshot) -> None: ...

    def keep_traction(self, points: list[Point]) -> None: ...

    def keep_place(self, summary: Figures, **place: Any) -> None:
        """What a run that is interrupted would go on from: the fields of a `Checkpoint`."""

    def earlier_rows(self) -> Iterable[Record]:
        """Those that a resumed run had kept."""


class Recorder:
    def __init__(self, case: Case, observer: Observer, summary: Figures | None = None) -> None:
        """`summary` is that of a run which is resumed."""
        self.case, self.observer, self._started = case, observer, time.perf_counter()
        self.summary = summary or {
            "format": filenames.FORMAT,
            "fembelt_version": __version__,
            "name": case.name,
            "status": "interrupted",
            "warnings": [],
            "mesh": None,
            "seconds": 0.0,
        }
        if not summary:  # what is known before solving, should the job be interrupted
            with shown_in("metric"):
                known = account(case, self.summary, with_remedies=False)
            self.summary |= {key: known[key] for key in ("warnings", "findings")}
        self._earlier_seconds = self.summary["seconds"]
        self._last: Snapshot | None = None
        self._peak: Snapshot | None = None
        self._row: Record = {}
        self._tally = RunTally(case)
        self._running: Figures = {}
        self._instants: list[Snapshot] = []  # of a toothed drive's running
        self.publish()

    def begin(self, model: BeltModel) -> None:
        ring = model.ring
        self._recovery = NodalRecovery(model.solid, [layer.material for layer in self.case.belt.layers])
        self.summary["mesh"] = {
            "order": ring.order,
            "along": ring.along,
            "solved_sectors": len(model.spacing),
            "section_cells": len(ring.cell_layers),
            "elements": ring.along * len(ring.cell_layers),
            "unknowns": ring.along * (int(model.numbers.max()) + 1),
            "bracing": model.braced_bending / model.bending_stiffness,
            "materials": self._recovery.materials,
        } | ({"raised_shears_mpa": model.raised_shears} if model.raised_shears else {})
        self.publish()

    def begin_running(self, window_start: float = 0.0) -> None:
        """The run's means are taken from that angle of the driver on."""
        self._tally, self._instants = RunTally(self.case, window_start), []
        for row in self.observer.earlier_rows():
            if row["stage"] == "run":
                self._tally.add(row)

    def record(self, stage: str, state: State) -> None:
        last, snapshot = self._last, Snapshot(self.case, self._recovery, stage, state)
        repeats = last and state.restart and last.stage == stage == "run" and last.state.balance is state.balance
        self._last, self._row = snapshot, repeated_row(self._row, snapshot) if repeats else history_row(snapshot)
        if stage == "run" and self._tally.add(self._row):
            self._peak = snapshot
        if stage == "run" and snapshot.model.is_toothed:
            self._instants.append(snapshot)
        field = None
        if snapshot.ends_run:  # the state is kept with its temperatures, which follow from the whole run's losses
            self._running = run_figures(self.case, self._tally, snapshot)
            if self._running["settled"]:
                self._running["temperature"], field = temperatures(self._running, snapshot)
        self.observer.keep_step(self._row, KeptState(snapshot, field))

    def end_mounting(self) -> None:
        assert self._last is not None
        self._conclude("mount", mount_figures(self.case, self._row, self._last.belt_length))

    def end_running(
        self, free_turns: Floats | None, compliance: float | None = None, stiffnesses: Mapping[int, float | None] = {}
    ) -> None:
        """`compliance` is that of a steady state's stuck points. `stiffnesses` are the toothed pulleys', in torsion."""
        self._hand_over_peak()
        self.end_schedule()
        figures = self._running | ({"creep": compliance} if compliance else {})
        if free_turns is not None and (figures["settled"] or not self._tally.schedule):
            add_speed_losses(figures, free_turns)
        if self._instants:
            teeth.add_teeth(figures, self._instants, stiffnesses)
        self._conclude("run", figures)

    def end_schedule(self) -> None:
        """As far as it has been followed."""
        if self._tally.schedule and self._tally.schedule.last:
            self.summary["schedule"] = self._tally.schedule.figures

    def record_modes(self, state: Balance, rotational: Sequence[Mode], speed: float) -> None:
        self.summary["modes"] = modes_figures(self.case, state, rotational, speed)

    def record_traction(self, states: Iterable[tuple[State, float]]) -> Figures:
        """The traction curve's limits, from each state and the multiple of the loads that it carries."""
        rows = []
        for state, factor in states:
            snapshot = Snapshot(self.case, self._recovery, "run", state)
            rows.append(history_row(snapshot) | {"load_factor": factor, "hysteresis_loss_w": snapshot.hysteresis.sum()})
        self.observer.keep_traction(points := traction_points(self.case, rows))
        return traction_limits(points) | {"speed_loss_limit": Limits(self.case).most_speed_loss}

    def record_lags(self, states: Iterable[tuple[State, float]], loaded: list[int]) -> Figures:
        """As `record_traction`, for a toothed drive. It takes states until the curve has reached its end."""
        points = []
        for state, factor in states:
            snapshot = Snapshot(self.case, self._recovery, "run", state)
            points.append(teeth.lag_point(snapshot, history_row(snapshot), loaded, factor))
            if teeth.curve_end(self.case, points[-1]):
                break
        self.observer.keep_traction(points)
        return teeth.lag_limits(self.case, points)

    def checkpoint(self, **place: Any) -> None:
        self._hand_over_peak()
        self._clock()
        self.observer.keep_place(self.summary, **place)

    def finish(self, cause: SolveError | None = None) -> SolveError | None:
        """Judge the job. What ended it early is returned in the words of its finding."""
        summary, run = self.summary, self.case.run
        summary.setdefault("findings", [])  # one that is resumed may be of an earlier release
        if isinstance(cause, SlipError):
            summary |= slip_keys(self.case, cause, run.method if run else "")
        elif cause:
            summary |= {"status": "failed", "estimate": string_summary(self.case)}
            summary |= noted(summary, [str(cause)], "solution", ends_job=True)
        else:
            summary["status"] = "converged"
        summary |= judged(self.case, summary)
        self.publish()
        if isinstance(cause, SlipError):
            return SlipError(summary["error"], cause.max_torque_nm, cause.pulley, cause.load_factor)
        return cause and SolveError(summary["error"])

    def note(self, messages: Iterable[str]) -> None:
        """What befell the job's files."""
        self.summary |= noted(self.summary, messages, "files")
        self.publish()

    def publish(self) -> None:
        self._clock()
        self.observer.keep_summary(self.summary)

    def _clock(self) -> None:
        self.summary["seconds"] = round(self._earlier_seconds + time.perf_counter() - self._started, 2)

    def _conclude(self, stage: str, figures: Figures) -> None:
        last = self._last
        assert last is not None
        figures = self.summary[stage] = (
            {"belt_length_mm": last.belt_length} | figures | {"arcs": arcs(last), "seats": seats(last)}
        )
        figures["mesh_dependent_peaks"] = mesh_dependent_peaks(self.case)
        teeth.add_phases(figures, last)
        add_alignment(figures, last)
        self.summary["mesh"]["solved_sectors"] = len(last.model.spacing)
        if stage == "run":
            for name, pulley in figures["pulleys"].items():
                pulley["slip_deg"] = figures["arcs"][name]["slip_deg"]
        self.publish()

    def _hand_over_peak(self) -> None:
        if self._peak:
            self.observer.keep_peak(self._peak)
            self._peak = None
