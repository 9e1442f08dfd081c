"""A job that writes a result folder as it goes, and can be resumed from it."""

import logging
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from fembelt.case import Case, case_to_yaml, load_case
from fembelt.errors import InputError, SlipError, SolveError
from fembelt.results.folder import Results, open_results
from fembelt.results.recorder import Recorder
from fembelt.results.store import filenames
from fembelt.results.store.checkpoint import Checkpoint, load_checkpoint
from fembelt.results.store.claim import claiming, own_files
from fembelt.results.store.earlier import discard_earlier, earlier_kept, setting_aside
from fembelt.results.store.writer import FolderWriter
from fembelt.results.verdict.judging import judge_anew
from fembelt.simulation.stages import Progress, Simulation
from fembelt.support.files import appending, remove
from fembelt.support.held import latest, tolerating

Location = str | PathLike[str]


def simulate(
    case: Case | Location,
    out: Location | None = None,
    *,
    overwrite: bool = False,
    resume: bool = False,
    frames: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Mount the belt, run it if the case says so, and return the results.

    They are written to the folder `out`, or else to a temporary one that lasts as long as the returned object.
    `frames=False` leaves out the time series. `progress` is called with a stage's name and the share of it done.
    Raises SolveError, or its kind SlipError, if there is no solution; its `results` hold the steps that did converge.
    """
    return _solved(Simulation.simulate, case, out, overwrite, resume, frames, progress)


def trace_traction(
    case: Case | Location,
    out: Location | None = None,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Mount the belt and find `Results.traction`: its slip against torque at the case's speed, whatever its load."""
    case = case if isinstance(case, Case) else load_case(case)
    if case.run is None:
        raise InputError("A traction curve needs the driver's speed: give run.speed, as in --set run.speed=1450rpm.")
    if len(case.pulleys) > 2 and not any(case.drive.loads):
        raise InputError("A traction curve raises all loads together, but no pulley has a load_torque or power.")
    return _solved(Simulation.trace_traction, case, out, overwrite, False, True, progress)


def _solved(
    work: Callable[[Simulation], None],
    case: Case | Location,
    out: Location | None,
    overwrite: bool,
    resume: bool,
    frames: bool,
    progress: Progress | None,
) -> Results:
    case = case if isinstance(case, Case) else load_case(case)
    if missing := case.missing_mesh_file():
        raise missing
    folder = Path(tempfile.mkdtemp(prefix="fembelt-") if out is None else out)

    def opened() -> Results:
        results = open_results(folder)
        if out is None:
            weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
        return results

    try:
        with claiming(folder):
            if resume and _is_finished(folder, case):
                judge_anew(open_results(folder), case)
                _tidy(folder)
            else:
                _work_in(folder, case, work, _starting_point(folder, overwrite, resume), frames, progress)
    except SolveError as error:
        error.results = opened()
        raise
    except BaseException:
        if out is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    return opened()


def _is_finished(folder: Path, case: Case) -> bool:
    """Whether there is nothing left to resume. Refuses a folder that holds anything else than this case."""
    if not own_files(folder):
        return False
    status, earlier = open_results(folder).status, latest(folder / filenames.CASE)
    if earlier.exists():
        # Written anew, since an earlier release knew fewer keys.
        then, now = (case_to_yaml(each.unjudged()).splitlines() for each in (load_case(earlier), case))
        if then != now:
            was = next((line.strip() for line in then if line not in now), "fewer keys")
            raise InputError(
                f"The case has changed since {folder} was begun (it had `{was}`), so it cannot be resumed. "
                "Use another folder, or start again with --force."
            )
    return status == "converged"


def _tidy(folder: Path) -> None:
    """Finish what held files kept a converged run from doing."""
    with tolerating(folder):
        remove(folder / filenames.CHECKPOINT)
        discard_earlier(folder)


def _starting_point(folder: Path, overwrite: bool, resume: bool) -> Checkpoint | None:
    if resume and (checkpoint := latest(folder / filenames.CHECKPOINT)).exists():
        return load_checkpoint(checkpoint)
    if (earlier := own_files(folder)) and not (overwrite or resume):
        raise InputError(
            f"{folder} already holds {earlier[0].name}. Choose another folder, pass --force to replace the results in "
            "it, or --resume to continue them."
        )
    return None


def _work_in(
    folder: Path,
    case: Case,
    work: Callable[[Simulation], None],
    start: Checkpoint | None,
    frames: bool,
    progress: Progress | None,
) -> None:
    writer, replaced = FolderWriter(folder, case, start), None if start else lambda: own_files(folder)
    with tolerating(folder) as refusals:
        simulation = Simulation(case, progress, resumed=start)  # a bad mesh is found before anything is replaced
        with setting_aside(folder, replaced, begun=lambda: latest(folder / filenames.CHECKPOINT).exists()):
            recorder = Recorder(case, writer, writer.notes.summary)
            writer.begin(frames, simulation.solution.model.ring)
            with _logging_to(folder / filenames.LOG):
                if failure := simulation.carry_out(work, recorder):
                    writer.keep_last_state()
        if failure is None or isinstance(failure, SlipError):
            discard_earlier(folder)
        recorder.note([*(earlier_kept(folder) if recorder.summary["status"] == "failed" else ()), *refusals.warnings()])
    if failure:
        raise failure


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    """Copy this thread's log to the folder."""
    package, thread = logging.getLogger("fembelt"), threading.get_ident()
    with appending(path):  # turns to a stand-in if the log is held
        handler = _QuietFileHandler(latest(path), encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    handler.addFilter(lambda record: record.thread == thread)
    if package.level == logging.NOTSET:
        package.setLevel(logging.INFO)
    package.addHandler(handler)
    try:
        yield
    finally:
        package.removeHandler(handler)
        with suppress(OSError):
            handler.close()


class _QuietFileHandler(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk is reported once, by the next result file, not for every line of the log."""
