"""Seeded, plausible drives with default settings: python benchmarks/random_drives.py [FIRST_SEED [COUNT]]

Each one's slip limit is traced, and it is then run at its share of that. One process a core.
"""

import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import fembelt

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from plausible_drives import imbalances, loaded_random_drive

BALANCED = 0.01


def solve(seed: int) -> dict:
    started = time.process_time()
    try:
        results = fembelt.simulate(loaded_random_drive(seed), frames=False)
    except fembelt.FembeltError as error:
        return {"seed": seed, "error": str(error)}
    run = results.summary["run"]
    figures = {"slip": run["slip"], "efficiency": run["efficiency"], "cpu_s": time.process_time() - started}
    return {"seed": seed} | figures | imbalances(results)


def main() -> None:
    first, count = (*map(int, sys.argv[1:]), *(0, 100)[len(sys.argv) - 1 :])
    os.environ["FEMBELT_THREADS"] = "1"
    rows = []
    with ProcessPoolExecutor() as pool:
        for row in pool.map(solve, range(first, first + count)):
            print(*(f"{key} {value:.4g}" if key != "error" else value for key, value in row.items()), flush=True)
            rows += [] if "error" in row else [row]
    unbalanced = sum(max(row["moments"], row["power"]) > BALANCED or row["efficiency"] > 1 for row in rows)
    print(f"\n{len(rows)} of {count} converge, and {unbalanced} of those are out of balance by over {BALANCED:.0%}.")
    for name in "moments", "power", "efficiency", "cpu_s":
        values = [row[name] for row in rows]
        print(f"{name}: median {median(values):.3g}, highest {max(values):.3g}")


if __name__ == "__main__":
    main()
