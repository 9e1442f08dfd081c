"""The work that takes longer than an estimate, one job at a time."""

import gc
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from fembelt.case.settings import Run
from fembelt.designer.sketch import Sketch
from fembelt.errors import Cancelled, SolveError
from fembelt.results.folder import Results

_IDLE = 0.25  # s. On Windows, Ctrl-C does not end an endless wait
_JOBS_A_COLLECTION = 8  # while there is no idle moment for one


@dataclass
class Job:
    work: Callable[[threading.Event], Any]
    cancel: threading.Event = field(default_factory=threading.Event)
    outcome: Future[Any] = field(default_factory=Future)


class Worker:
    """Any thread submits jobs, and one does them. A job cancels the earlier ones of its kind."""

    def __init__(self) -> None:
        self._waiting: dict[str, Job] = {}
        self._latest: dict[str, threading.Event] = {}
        self._changed = threading.Condition()
        self._is_stopped = False
        self._last: tuple[tuple[str, Run | None], Results] | None = None

    def submit(self, kind: str, work: Callable[[threading.Event], Any]) -> Job:
        job = Job(work)
        with self._changed:
            if kind in self._latest:
                self._latest[kind].set()
            if overtaken := self._waiting.pop(kind, None):
                overtaken.outcome.set_exception(Cancelled())
            self._waiting[kind], self._latest[kind] = job, job.cancel
            self._changed.notify()
        return job

    def stop(self) -> None:
        self._is_stopped = True
        for cancel in list(self._latest.values()):
            cancel.set()

    def work(self) -> None:
        """Until `stop`. A cancelled solve leaves its arrays in cycles, so garbage is collected between jobs."""
        uncollected = 0
        while not self._is_stopped:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting, _IDLE)
                job = self._waiting.pop(next(iter(self._waiting))) if self._waiting else None
            if job:
                _do(job)
                uncollected += 1
            if uncollected >= (_JOBS_A_COLLECTION if job else 1):
                gc.collect()
                uncollected = 0

    def solved(self, sketch: Sketch, cancel: threading.Event) -> Results:
        """For a job: from the last answer, or that very one. A drive that slips or is not solved has results too."""
        from fembelt.simulation import solve

        asked = sketch.text, sketch.valid_case().run  # one text may be solved as it is, or as the page shows it
        if self._last and self._last[0] == asked:
            return self._last[1]
        try:
            results = solve(sketch.case_to_solve(), start=self._last and self._last[1], cancel=cancel)
        except SolveError as error:
            results = error.results
        self._last = asked, results
        return results


def _do(job: Job) -> None:
    try:
        if job.cancel.is_set():
            raise Cancelled
        job.outcome.set_result(job.work(job.cancel))
    except Exception as error:
        job.outcome.set_exception(error)
