"""Many runs of one case, on Dask, into one table."""

import time
from collections.abc import Mapping
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import dataclass, field
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fembelt.case import Case, load_case
from fembelt.display import shown_by_default_in
from fembelt.errors import InputError
from fembelt.results.store.claim import claiming
from fembelt.results.store.earlier import discard_earlier, earlier_kept, setting_aside
from fembelt.studies.sweep.folder import CHART, RECORDS, STATUSES, Row, SweepFolder, records_in, sweep_files
from fembelt.studies.sweep.points import Designs, Progress, Vary, plan_sweep
from fembelt.studies.sweep.task import Job
from fembelt.support.files import remove
from fembelt.support.held import tolerating
from fembelt.support.optional import optional

if TYPE_CHECKING:
    from distributed import Client

MAX_WORKERS = 256
_WRITING_SHARE = 0.02  # of the time, at most, goes to rewriting the table as points come in


@dataclass(frozen=True)
class Sweep:
    folder: Path
    columns: list[str]  # those of the input
    rows: list[Row] = field(repr=False)  # as in sweep.csv
    solved: int  # by this call; the other points were in the folder, repeats or invalid
    warnings: list[str]

    @property
    def counts(self) -> dict[str, int]:
        """How many points have each status."""
        return {status: sum(row["status"] == status for row in self.rows) for status in STATUSES}


def sweep(
    case: Case | str | PathLike[str],
    vary: Vary = (),
    *,
    out: str | PathLike[str],
    designs: Designs | None = None,
    scheduler: "str | Client | None" = None,
    workers: int | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Simulate each design with each combination of `vary`, as in `{"contact.friction": [0.2, 0.3]}`.

    `designs` is a CSV file, or a list of mappings from keys to values. Points that `out` already holds are not solved
    again, unless `overwrite` is set. Without a `scheduler`, an address or a Dask client, `workers` local processes do
    the work. The result's `rows` are those of sweep.csv, as dictionaries by the summary's dotted keys.
    """
    if workers is not None and scheduler is not None:
        raise InputError("A scheduler has its own workers: give --workers or --scheduler, not both.")
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"The number of workers must be between 1 and {MAX_WORKERS}, not {workers}.")
    case = case if isinstance(case, Case) else load_case(case)
    plan, folder = plan_sweep(case, vary, designs, progress), Path(out)
    replaced = (lambda: sweep_files(folder)) if overwrite else None
    with claiming(folder, [RECORDS]), tolerating(folder) as refusals:
        with setting_aside(folder, replaced, begun=lambda: bool(records_in(folder))):
            store = SweepFolder(folder, plan)
            jobs = {each.digest: each.job for each in plan.points if each.job and each.digest not in store.outcomes}
            if jobs:
                remove(folder / CHART)
                with _client(scheduler, workers, len(jobs)) as client:
                    _collect(client, jobs, store, progress or (lambda stage, done: None))
        done = Sweep(folder, plan.columns, store.rows(), len(jobs), list(plan.notes))
        if done.counts["converged"] or done.counts["slipping"]:
            discard_earlier(folder)
        else:
            done.warnings.extend(earlier_kept(folder))
        with optional("The table is saved, but its chart could not be drawn.", done.warnings.extend):
            _draw(done, plan.keys, case)
        done.warnings.extend(refusals.warnings())
    return done


def _client(scheduler: "str | Client | None", workers: int | None, points: int) -> "AbstractContextManager[Client]":
    from fembelt.studies.sweep.cluster import local_client, remote_client

    if scheduler is None:
        return local_client(workers, points)
    return remote_client(scheduler) if isinstance(scheduler, str) else nullcontext(scheduler)


def _collect(client: "Client", jobs: Mapping[str, Job], store: SweepFolder, progress: Progress) -> None:
    """Each point is on disk as soon as it is known. The table follows, and is up to date however this ends."""
    from fembelt.studies.sweep.dispatch import dispatch

    done, written, due = 0, 0, 0.0
    progress("solving", 0.0)
    try:
        with closing(dispatch(client, jobs, lambda news: progress(news, 0.0))) as arrivals:
            for finished in arrivals:
                if finished:
                    store.add(*finished)
                    done += 1
                    if done == len(jobs) - 1:
                        with suppress(Exception):  # the chart's turn to fail comes later
                            import_module("fembelt.views.charts.sweep")  # slow, and a core is idle by now
                if done > written and (start := time.monotonic()) > due:
                    store.write()
                    written, due = done, start + (time.monotonic() - start) / _WRITING_SHARE
                progress("solving", done / len(jobs))
    finally:
        store.write()


def _draw(done: Sweep, keys: list[str], case: Case) -> None:
    from fembelt.views.charts.sweep import sweep_chart
    from fembelt.views.style import save_figure

    with shown_by_default_in(case.units):
        save_figure(sweep_chart(done.rows, keys, case.name), done.folder / CHART)
