"""fembelt beside CalculiX on the same model: whole processes, on one core with one thread.

python benchmarks/calculix.py
"""

import argparse
import json
import shutil
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

from measure import FEMBELT, Measurement, measure

CASES = Path(__file__).resolve().parents[1] / "cases"
CASE_0, CASE_1 = CASES / "thesis-case0.yaml", CASES / "thesis-case1.yaml"
SAME_MODEL = [
    "materials.fibre.strain=green",
    "mesh.order=1",
    "mesh.along=240",
    "mesh.across=2",
    "mesh.through=4",
]
FIGURES_ONLY = ["--no-report", "--no-pictures"]
SAMPLE_SECONDS = 20  # for each of fembelt's jobs, both before and after CalculiX


def set_options(changes: list[str]) -> list[str]:
    return [f"--set={change}" for change in changes]


def run_fembelt(folder: Path, case: Path, options: list[str]) -> Measurement:
    return measure([FEMBELT, "run", case, "--out", folder / "results", "--force", "--json", *options])


def time_jobs(folder: Path, jobs: dict[str, tuple[Path, list[str]]], runs: dict[str, list[Measurement]]) -> None:
    """A shared machine's speed drifts within seconds. A long run averages that out; short ones are repeated."""
    for name, (case, options) in jobs.items():
        print(f"Timing {name}", file=sys.stderr)
        until = time.monotonic() + SAMPLE_SECONDS
        while time.monotonic() < until:
            runs[name].append(run_fembelt(folder, case, options))


def mean(runs: list[Measurement]) -> Measurement:
    cpu, wall = fmean(run.cpu_s for run in runs), fmean(run.wall_s for run in runs)
    return Measurement(cpu, wall, max(run.peak_memory_mb for run in runs), runs[0].stdout)


def fembelt_figures(run: Measurement) -> dict:
    """Those of the last stage, with the iterations of all stages."""
    summary = json.loads(run.stdout)
    stages = [summary[name] for name in ("mount", "run") if summary.get(name)]
    return stages[-1] | {"iterations": sum(stage["newton_iterations"] for stage in stages)}


def run_calculix(folder: Path, changes: list[str]) -> tuple[Measurement, dict]:
    deck = folder / "belt.inp"
    measure([FEMBELT, "export", CASE_0, "--format", "calculix", "--out", deck, *set_options(changes)])
    return measure(["ccx", "-i", deck.stem], cwd=folder), calculix_figures(deck, changes)


def calculix_figures(deck: Path, changes: list[str]) -> dict:
    # Imported after the timing, because a child's peak memory starts from its parent's.
    from fembelt.case import load_case
    from fembelt.export.calculix_output import read_mounted
    from fembelt.meshing.belt import belt_mesh

    case = load_case(CASE_0, changes)
    mounted = read_mounted(deck, case, belt_mesh(case))
    if abs(mounted.centre_distance_mm - case.fit.centre_distance) > 0.01:
        sys.exit(f"CalculiX stopped at a centre distance of {mounted.centre_distance_mm:.1f} mm.")
    return asdict(mounted)


def print_comparison(rows: list[tuple[str, Measurement, dict]]) -> None:
    """The first row is CalculiX's, and the second is fembelt's on the same model."""
    _, reference, theirs = rows[0]
    print("| run | CPU, s | wall, s | memory, MB | iterations | shaft load, N | fibre peak, MPa ", end="")
    print("| CalculiX's CPU / this | this / CalculiX's CPU |\n" + "|---" * 9 + "|")
    for name, run, figures in rows:
        print(
            f"| {name} | {run.cpu_s:.2f} | {run.wall_s:.2f} | {run.peak_memory_mb:.0f} "
            f"| {figures['iterations']} | {figures['shaft_load_n']:.0f} "
            f"| {figures['peak_von_mises_mpa']['fibre']:.1f} "
            f"| {reference.cpu_s / run.cpu_s:.1f} | {run.cpu_s / reference.cpu_s:.3f} |"
        )
    if len(rows) > 1:
        ours = rows[1][2]
        load = ours["shaft_load_n"] / theirs["shaft_load_n"] - 1
        peak = ours["peak_von_mises_mpa"]["fibre"] / theirs["peak_von_mises_mpa"]["fibre"] - 1
        print(f"\nfembelt against CalculiX on the same model: shaft load {load:+.2%}, fibre peak {peak:+.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calculix-only", action="store_true", help="leave out fembelt's runs")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change the shared model")
    arguments = parser.parse_args()
    if not shutil.which("ccx"):
        sys.exit("CalculiX (ccx) is not installed. On Debian and Ubuntu: apt install calculix-ccx")
    changes = [*SAME_MODEL, *arguments.set]
    jobs = {
        "fembelt, the same model": (CASE_0, [*set_options(changes), *FIGURES_ONLY]),
        "fembelt, the same model, with pictures and report": (CASE_0, set_options(changes)),
        "fembelt, Case 0 as shipped": (CASE_0, FIGURES_ONLY),
        "fembelt, Case 1 as shipped (350 rad)": (CASE_1, FIGURES_ONLY),
    }
    if arguments.calculix_only:
        jobs = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder, runs = Path(scratch), {name: [] for name in jobs}
        if jobs:
            print("Warming the kernels", file=sys.stderr)
            run_fembelt(folder, CASE_0, set_options(changes))
            run_fembelt(folder, CASE_1, ["--set=run.angle=1 rad", *FIGURES_ONLY])
        time_jobs(folder, jobs, runs)
        print("Timing CalculiX, which takes minutes", file=sys.stderr)
        rows = [("CalculiX, mounting", *run_calculix(folder, changes))]
        time_jobs(folder, jobs, runs)
    print_comparison(rows + [(name, mean(each), fembelt_figures(each[0])) for name, each in runs.items()])


if __name__ == "__main__":
    main()
