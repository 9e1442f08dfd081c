"""Seeded drives with default settings: python benchmarks/random_drives.py KIND [FIRST_SEED [COUNT]] [--processes N]

loaded   two pulleys as a catalogue advises, each at a share of its own traced slip limit
wide     two pulleys from far wider ranges, which may truly slip
layouts  3 to 9 pulleys, V and flat belts, tensioned in every way
ribbed   such layouts with ribbed belts
thin     flat belts of 0.3 to 2 mm, from plastic film to steel
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

import fembelt
from fembelt.analyses.steady import TIGHT

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from plausible_drives import loaded_random_drive, thin_belt, wide_drive
from plausible_layouts import imbalances, random_layout

KINDS = {
    "loaded": loaded_random_drive,
    "wide": wide_drive,
    "thin": thin_belt,
    "layouts": random_layout,
    "ribbed": partial(random_layout, sections=("PK", "PJ", "PK", "PL", "PH", "PK", "PM")),
}
BALANCED = 0.01


def solve(kind: str, seed: int) -> dict:
    try:
        case, started = KINDS[kind](seed), time.process_time()
        results = fembelt.solve(case)
    except fembelt.SlipError as error:
        return {"seed": seed, "slips": str(error)}
    except fembelt.FembeltError as error:
        return {"seed": seed, "fails": str(error)}
    summary, seconds = results.summary, time.process_time() - started
    iterations = summary["mount"]["newton_iterations"] + summary["run"]["newton_iterations"]
    effort = {"sectors": summary["mesh"]["along"], "iterations": iterations, "cpu_s": seconds}
    effort |= {"seated_iterations": iterations} if case.mount.seated else {}
    effort |= {"loose": True} if summary["run"]["creep"] > TIGHT else {}
    if not summary["run"]["power_out_w"]:
        return {"seed": seed, **effort, "idle_power": imbalances(results)["power"]}
    return {"seed": seed, **effort, "efficiency": summary["run"]["efficiency"], **imbalances(results)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=100)
    parser.add_argument("--processes", type=int)
    asked = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(asked.processes) as pool:
        for row in pool.map(partial(solve, asked.kind), range(asked.first, asked.first + asked.count)):
            words = (f"{key} {value:{'.4g' if isinstance(value, float) else ''}}" for key, value in row.items())
            print(*words, flush=True)
            rows.append(row)
    converge, slip = (sum(key in row for row in rows) for key in ("sectors", "slips"))
    unbalanced = sum(max(row["forces"], row["moments"], row["power"]) > BALANCED for row in rows if "power" in row)
    print(f"\nOf {asked.count}, {converge} converge and {slip} slip; {unbalanced} are {BALANCED:.0%} unbalanced.")
    print(f"{sum('loose' in row for row in rows)} end with a looser friction.")
    for name in "forces", "moments", "power", "idle_power", "efficiency", "sectors", "seated_iterations", "cpu_s":
        if values := [row[name] for row in rows if name in row]:
            print(f"{name}: median {median(values):.3g}, highest {max(values):.3g}")


if __name__ == "__main__":
    main()
