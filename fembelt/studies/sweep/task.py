"""What a worker does with one point of a sweep. A scheduler imports this module too, so it is light."""

import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from fembelt.errors import InputError, SetupError, SolveError
from fembelt.version import __version__

Outcome = dict[str, Any]  # a summary, or only its `status` and `error`

COMPILING = "fembelt-compiling"  # the topic on which workers say so

_LONGEST_WAIT = 120  # s, for another worker's compilation
_FIRST_TO_COMPILE = threading.Lock()  # never released: two threads that both waited would wait for each other
_LAST = threading.local()


class MeshFile(NamedTuple):
    name: str
    content: bytes


class Job(NamedTuple):
    case: str  # as YAML
    mesh: MeshFile | None


def solve_point(text: str, mesh_name: str, mesh_content: bytes, version: str) -> Outcome:
    """Solve a case, starting from this thread's last. Whatever the case itself is to blame for is an outcome."""
    from distributed import get_worker

    from fembelt.case import parse_case
    from fembelt.simulation import solve

    if version != __version__:
        raise SetupError(f"A worker has fembelt {__version__}, but this is {version}. Install the same on both.")
    space = tempfile.TemporaryDirectory(dir=get_worker().local_directory, ignore_cleanup_errors=True)
    with space as scratch, _compiling_in_turn() as progress:
        if mesh_name:
            Path(scratch, mesh_name).write_bytes(mesh_content)
        try:
            _LAST.results = solve(
                parse_case(text, folder=scratch), start=getattr(_LAST, "results", None), progress=progress
            )
            return _LAST.results.summary
        except SolveError as error:
            return error.results.summary
        except InputError as error:
            return {"status": "invalid", "error": str(error).replace(scratch, ".")}


@contextmanager
def _compiling_in_turn() -> Iterator[Callable[[str, float], None]]:
    """A progress callback by which one worker of a machine compiles, and the others then read its kernels from disk.

    A worker that has to compile holds the machine's lock until its first step has converged.
    """
    from distributed import Lock, get_worker

    worker, thread = get_worker(), threading.get_ident()
    with ExitStack() as turn:

        def progress(stage: str, done: float) -> None:
            if stage != "compiling":
                if done > 0:
                    turn.close()
            elif threading.get_ident() == thread and _FIRST_TO_COMPILE.acquire(blocking=False):
                worker.log_event(COMPILING, "")
                lock = Lock(f"{COMPILING}-{socket.gethostname()}")
                if lock.acquire(timeout=_LONGEST_WAIT):
                    turn.callback(lock.release)

        yield progress
