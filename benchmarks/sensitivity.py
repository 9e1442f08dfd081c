"""Does the mesh's error cover the change to a still finer mesh? python benchmarks/sensitivity.py [FIRST_SEED [COUNT]]

The still finer mesh has three times the elements along, and twice those across and through, or each way in a tooth's
pitch. Seeds take turns among rated pairs, layouts, ribbed layouts, wide pairs, and thin and toothed belts.
A drive is covered if every figure that converges is. The cost is against a cold `solve`, in the same process.
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

import fembelt
from fembelt.case.size.mesh import mesh_size
from fembelt.studies.sensitivity.figures import figures_of

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from plausible_drives import thin_belt, wide_drive
from plausible_layouts import random_layout
from rated_drives import within_rating
from toothed_drives import toothed_drive

KINDS = {
    "rated": within_rating,
    "layout": partial(random_layout, pulleys=(3, 5)),
    "wide": wide_drive,
    "ribbed": partial(random_layout, sections=("PK", "PJ", "PL"), pulleys=(3, 4)),
    "thin": thin_belt,
    "toothed": toothed_drive,
}


def judged(seed: int) -> dict:
    kind = list(KINDS)[seed % len(KINDS)]
    case, row = KINDS[kind](seed).with_changes({"mesh.preset": "default"}), {"seed": seed, "kind": kind}
    finest = {"mesh.refine": 2} | ({} if kind == "toothed" else {"mesh.along": 3 * mesh_size(case).along})
    try:
        fembelt.solve(within_rating(0))  # loads the kernels
        times = [time.process_time()]
        own = fembelt.solve(case).summary
        times.append(time.process_time())
        study = fembelt.sensitivity(case)
        times.append(time.process_time())
        finer = fembelt.solve(case.with_changes(finest)).summary
    except fembelt.FembeltError as error:
        return row | {"unsolved": str(error)[:90]}
    errors = {key: found["mesh_error"] for key, found in study["figures"].items()}
    shares = {
        each.key: abs(each.of(finer) - each.of(own)) / (errors[each.key] or 1e-300)
        for each in figures_of(case, own)
        if each.converges
    }
    worst = max(shares, key=shares.get)
    cost = (times[2] - times[1]) / (times[1] - times[0])
    return row | {"cost": cost, "holds": study["verdict"]["holds"], "used": shares[worst], "by": worst, "all": shares}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=30)
    parser.add_argument("--processes", type=int)
    asked, rows = parser.parse_args(), []
    with ProcessPoolExecutor(asked.processes) as pool:
        for row in pool.map(judged, range(asked.first, asked.first + asked.count)):
            print(
                *(f"{key} {x:{'.3g' if isinstance(x, float) else ''}}" for key, x in row.items() if key != "all"),
                flush=True,
            )
            rows += [] if "unsolved" in row else [row]
    shares, costs = [share for row in rows for share in row["all"].values()], [row["cost"] for row in rows]
    covered, slow = sum(row["used"] <= 1 for row in rows), sum(cost > 15 for cost in costs)
    print(f"\nOf {asked.count}, {len(rows)} are solved on every mesh, and {covered} are covered.")
    print(f"Of their {len(shares)} figures, {sum(share <= 1 for share in shares)} are.")
    print(f"The change is {median(shares):.0%} of the error in the median.")
    print(f"The cost is {median(costs):.1f} solves in the median, and {max(costs):.1f} at most; {slow} exceed 15.")


if __name__ == "__main__":
    main()
