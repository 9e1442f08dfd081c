"""Whole-process times of the commands that solve no finite elements: python benchmarks/closed_form.py"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import FEMBELT, measure

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 5
VBELT = "design vbelt --power 22kW --speed 970rpm --ratio 3 --service-factor 1.3"
COMMANDS = {
    "--version": "--version",
    "check": "check {root}/cases/thesis-case0.yaml",
    "rating table": "rating table SPA",
    "rating table, YAML to CSV and xlsx": (
        "rating table {root}/docs/examples/belt-tests.yaml --csv spa.csv --xlsx spa.xlsx --force"
    ),
    "rating chart, all regions": "rating chart --force",
    "design geometry": "design geometry --driver 200mm --driven 150mm --centre 500mm",
    "design vbelt": VBELT,
    "design vbelt --optimise": f"{VBELT} --optimise",
    "design cones": "design cones --identical --steps 5 --speed 200rpm --lowest 160rpm",
    "design tensioner": (
        "design tensioner --power 2205W --speed 940rpm --service-factor 2.5 --driver 100mm --wrap 197deg "
        "--friction 0.2 --groove-angle 34deg --span-angle 129deg"
    ),
    "design timing": (
        "design timing --type S5M --power 0.2kW --speed 1750rpm --ratio 2 --load-class 4 --hours 8 "
        "--centre 200mm --base-capacity 0.25kW"
    ),
}


def main() -> None:
    commands = {"bare interpreter": [sys.executable, "-c", "pass"]} | {
        name: [FEMBELT, *(word.format(root=ROOT) for word in line.split())] for name, line in COMMANDS.items()
    }
    print(f"Medians of {REPEATS} runs on one core.\n")
    print("| command | CPU, s | wall, s | memory, MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name, command in commands.items():
            runs = [measure(command, cwd=Path(scratch)) for _ in range(REPEATS)]
            cpu, wall = median(run.cpu_s for run in runs), median(run.wall_s for run in runs)
            print(f"| {name} | {cpu:.2f} | {wall:.2f} | {median(run.peak_memory_mb for run in runs):.0f} |")


if __name__ == "__main__":
    main()
