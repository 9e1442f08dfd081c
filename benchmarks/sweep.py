"""A sweep on two cores against one, and the first run's compilation: python benchmarks/sweep.py [--help]"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

from measure import FEMBELT, Measurement, measure

CASE = Path(__file__).resolve().parents[1] / "cases" / "industrial-drive.yaml"
SPEED_UP, COMPILE_SECONDS = 1.7, 60  # the targets


def sweep(points: int, preset: str, cores: int) -> Measurement:
    """Powers from 1 to 6 kW, into a new folder. The sweep starts a worker for each core that it is pinned to."""
    powers = ",".join(f"{1 + 5 * point / (points - 1):.4f}kW" for point in range(points))
    with tempfile.TemporaryDirectory() as out:
        options = ["--set", f"mesh.preset={preset}", "--vary", f"run.power={powers}", "--out", out, "--json"]
        run = measure([FEMBELT, "sweep", CASE, *options], cores)
    if (converged := json.loads(run.stdout)["counts"]["converged"]) != points:
        sys.exit(f"Only {converged} of {points} points converged.")
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=20)
    parser.add_argument("--preset", default="default", help="of the mesh")
    asked = parser.parse_args()
    if asked.points < 2 or len(os.sched_getaffinity(0)) < 2:
        sys.exit("This needs two points and two cores.")

    with tempfile.TemporaryDirectory() as kernels:
        os.environ["NUMBA_CACHE_DIR"] = kernels
        cold, warm = sweep(2, "coarse", 2), sweep(2, "coarse", 2)
        one, two = (sweep(asked.points, asked.preset, cores) for cores in (1, 2))

    print(f"{asked.points} points of {CASE.stem}, on the {asked.preset} mesh, as whole processes.\n")
    print("| cores | wall, s | CPU, s | in the points, s | largest process, MB |\n|---|---|---|---|---|")
    for cores, run in enumerate((one, two), 1):
        solving = sum(row["seconds"] for row in json.loads(run.stdout)["rows"])
        print(f"| {cores} | {run.wall_s:.1f} | {run.cpu_s:.1f} | {solving:.1f} | {run.peak_memory_mb:.0f} |")
    print(f"\nTwo cores are {one.wall_s / two.wall_s:.2f} times as fast as one (target: at least {SPEED_UP}).")
    print(
        f"Compiling adds {cold.wall_s - warm.wall_s:.1f} s of wall time (target: under {COMPILE_SECONDS}) and "
        f"{cold.cpu_s - warm.cpu_s:.1f} s of CPU to the first sweep on two cores."
    )


if __name__ == "__main__":
    main()
