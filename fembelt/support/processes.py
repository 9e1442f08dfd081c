"""What the processes that fembelt starts have in common."""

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
