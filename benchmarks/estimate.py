"""`fembelt.estimate` beside the 3D solve, on seeded drives: python benchmarks/estimate.py [FIRST_SEED [COUNT]]

Prints, for each kind of drive, the median and the range of the estimate's deviation, and its time.
"""

import argparse
import sys
from pathlib import Path
from statistics import median
from time import process_time
from timeit import repeat

import fembelt

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from plausible_drives import thin_belt, wide_drive
from plausible_layouts import random_layout

KINDS = {"thin": thin_belt, "wide": wide_drive, "layouts": random_layout}


def tension_setter(case: fembelt.Case) -> str:
    """What decides the running tension. If a length does, the belt's seating in its grooves counts."""
    is_held = case.run.hold == "shaft_load" or (case.fit.mover and case.fit.mover.force)
    is_read_seated = case.mount.seated and case.mount.target not in (None, "centre_distance")
    return "a force" if is_held or is_read_seated else "a length"


def deviations(ours: dict, solved: dict, setter: str) -> dict[str, float]:
    """In %, each of the span or the pulley that departs most. Tensions are shares of the highest."""
    spans, pulleys = list(zip(ours["spans"], solved["spans"], strict=True)), solved["pulleys"]
    tight = max(span["tension_n"] for span in solved["spans"])
    lost = max(pulleys, key=lambda name: pulleys[name]["speed_loss"] or 0.0)
    found = {
        f"tension set by {setter}": [(one["tension_n"] - other["tension_n"]) / tight for one, other in spans],
        "speed": [ours["pulleys"][name]["speed_rad_s"] / one["speed_rad_s"] - 1 for name, one in pulleys.items()],
    }
    if pulleys[lost]["speed_loss"]:
        found["speed loss, of itself"] = [ours["pulleys"][lost]["speed_loss"] / pulleys[lost]["speed_loss"] - 1]
    return {name: 100 * max(values, key=abs) for name, values in found.items()}


def compare(case: fembelt.Case) -> dict[str, float]:
    ours, times = fembelt.estimate(case), repeat(lambda: fembelt.estimate(case), timer=process_time, number=1)
    row = {"estimate, ms": 1e3 * median(times)}
    try:
        solved = fembelt.simulate(case, frames=False).summary
    except fembelt.SolveError as error:
        solved = error.results.summary
    if ours["status"] == solved["status"] == "converged":
        return row | deviations(ours["run"], solved["run"], tension_setter(case))
    print(f"{case.name}: {ours['status']} as a string, {solved['status']} in 3D")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=24)
    asked = parser.parse_args()
    for kind, drive in KINDS.items():
        rows = [compare(drive(seed)) for seed in range(asked.first, asked.first + asked.count)]
        for name in dict.fromkeys(name for row in rows for name in row):
            values = [row[name] for row in rows if name in row]
            spread = f"median {median(values):+.3g}, {min(values):+.3g} to {max(values):+.3g}"
            print(f"{kind}, {name} ({len(values)}): {spread}", flush=True)


if __name__ == "__main__":
    main()
