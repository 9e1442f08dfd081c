"""Runs that follow a schedule: python benchmarks/starts.py [FIRST_SEED COUNT [--processes N]]

Without seeds: the published start against the settled run of its drive, and the memory of ten times its duration, as
whole processes. With them: seeded starts, shocks and stops, each against the steady run that it should end as.
"""

import argparse
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from measure import FEMBELT, Measurement, measure

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))


def run(name: str, *changes: str) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        sets = [word for change in changes for word in ("--set", change)]
        case = ROOT / "cases" / f"{name}.yaml"
        return measure([FEMBELT, "run", case, "--out", folder, "--no-report", "--no-pictures", *sets])


def cost() -> None:
    run("flat-benchmark")
    settled, start = run("flat-benchmark"), run("flat-start")
    print(f"The start takes {start.cpu_s:.1f} s, {start.cpu_s / settled.cpu_s:.1f} times the settled run.")

    def swinging(swings: int) -> Measurement:
        rows = (f"{{time: {row / 4}, speed: 12 rad/s, load: {row % 2}}}" for row in range(2 * swings + 1))
        return run("flat-start", f"run.schedule=[{', '.join(rows)}]")

    short, long = swinging(2), swinging(20)
    print(
        f"Under a load that keeps changing, ten times the duration takes {long.cpu_s / short.cpu_s:.1f} times as long, "
        f"and {long.peak_memory_mb / short.peak_memory_mb:.3f} times the memory."
    )


def judged(seed: int) -> dict:
    from plausible_starts import KINDS, random_start

    import fembelt

    case = random_start(seed)
    row = {"seed": seed, "kind": KINDS[seed % 3], "pulleys": len(case.pulleys), "belt": case.belt.section.name}
    try:
        steady, started = fembelt.solve(case.in_steady_running()).summary["run"], time.process_time()
        results = fembelt.solve(case)
    except fembelt.SolveError as error:
        return row | {"fails": str(error)}
    run, schedule = results.summary["run"], results.summary["schedule"]
    figures = [
        (own[key], theirs[key])
        for key, parts in (("tension_n", lambda run: run["spans"]), ("speed_rpm", lambda run: run["pulleys"].values()))
        for own, theirs in zip(parts(run), parts(steady), strict=True)
    ]
    return row | {
        "steps": len(results.history["step"]),
        "cutbacks": run["cutbacks"],
        "cpu_s": time.process_time() - started,
        "slid_s": sum(slide["duration_s"] for slide in schedule["sliding"].values()),
        "off_steady": max(abs(own / theirs - 1) for own, theirs in figures),
        "imbalance": abs(schedule["energy"]["imbalance"]),
    }


def campaign(seeds: range, processes: int | None) -> None:
    rows = []
    with ProcessPoolExecutor(processes) as pool:
        for row in pool.map(judged, seeds):
            print(*(f"{key} {x:{'.3g' if isinstance(x, float) else ''}}" for key, x in row.items()), flush=True)
            rows += [] if "fails" in row else [row]
    print(f"\nOf {len(seeds)}, {len(rows)} converge, and in {sum(row['slid_s'] > 0 for row in rows)} the belt slides.")
    for name in "steps", "cpu_s", "off_steady", "imbalance":
        print(f"{name}: median {median(row[name] for row in rows):.3g}, highest {max(row[name] for row in rows):.3g}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int, nargs="?")
    parser.add_argument("count", type=int, nargs="?", default=30)
    parser.add_argument("--processes", type=int)
    asked = parser.parse_args()
    cost() if asked.first is None else campaign(range(asked.first, asked.first + asked.count), asked.processes)
