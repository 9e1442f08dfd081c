"""Time a command as a whole process, start-up and children included. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

FEMBELT = str(Path(sys.executable).with_name("fembelt"))
THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


@dataclass(frozen=True)
class Measurement:
    cpu_s: float  # user + system
    wall_s: float
    peak_memory_mb: float  # resident, of the largest process; never below that of the measuring script
    stdout: str


def measure(command: Sequence[str | Path], cores: int = 1, cwd: Path | None = None) -> Measurement:
    """Run `command` pinned to `cores` cores, with as many threads. A failure ends the benchmark."""
    pinned = sorted(os.sched_getaffinity(0))[-cores:]
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=cwd,
            env=os.environ | dict.fromkeys(THREAD_VARIABLES, str(cores)),
            stdout=stdout,
            stderr=stderr,
            preexec_fn=lambda: os.sched_setaffinity(0, pinned),
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        printed = stdout.read()
        if process.returncode:
            words = " ".join(map(str, command))
            sys.exit(f"{words} exited with {process.returncode}:\n{printed[-2000:]}{stderr.read()[-2000:]}")
    return Measurement(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, printed)
