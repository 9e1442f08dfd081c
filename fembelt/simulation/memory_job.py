"""A job that writes no file."""

import threading
from os import PathLike

from fembelt.case import Case, load_case
from fembelt.errors import Cancelled
from fembelt.results.folder import Results
from fembelt.results.memory import Memory, ResultsInMemory
from fembelt.results.recorder import Recorder
from fembelt.simulation.stages import Progress, Simulation


def solve(
    case: Case | str | PathLike[str],
    *,
    start: Results | None = None,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
) -> Results:
    """Mount the belt, run it if the case says so, and return the results without writing a file.

    `start` is an earlier result of `solve`. That of a like drive saves most of the time, and changes the answer by no
    more than the solver's tolerance; any other is ignored. Once `cancel` is set, Cancelled is raised within an
    iteration. `progress` is called with a stage's name and the share of it done.
    Raises SolveError, or its kind SlipError, if there is no solution; its `results` hold the steps that did converge.
    """

    def watch() -> None:
        if cancel is not None and cancel.is_set():
            raise Cancelled("The solve was cancelled.")

    watch()
    case, memory = case if isinstance(case, Case) else load_case(case), Memory()
    recorder, earlier = Recorder(case, memory), start.solution if isinstance(start, ResultsInMemory) else None
    simulation = Simulation(case, progress, watch, earlier)
    failure = simulation.carry_out(Simulation.simulate, recorder)
    results = ResultsInMemory(case, recorder.summary, memory, simulation.solution)
    if failure:
        failure.results = results
        raise failure
    return results
