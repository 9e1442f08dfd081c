"""What the processes that fembelt starts have in common."""

import os

# For a process that works beside others. A library reads its variable as it loads, and for Apple's Accelerate
# (VECLIB) that is the only way: threadpoolctl cannot limit it.
ONE_THREAD = dict.fromkeys(
    (
        "FEMBELT_THREADS",
        "MKL_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)


def has_second_core() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores > 1 and os.environ.get("FEMBELT_THREADS") != "1"
