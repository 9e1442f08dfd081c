"""What the report and the pictures cost, beside the run that they show: python benchmarks/report.py [CASE]"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import FEMBELT, measure

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 3
CORES = 2  # software rendering uses all that there are
REPORT_LIMIT_S, REPORT_LIMIT_MB = 15, 15
COMMANDS = {  # and the file that each writes
    "report": "report.html",
    "plot --view overview": "pictures/overview.png",
    "plot --view gif": "pictures/film.gif",
}


def main() -> None:
    case = sys.argv[1] if len(sys.argv) > 1 else ROOT / "cases/thesis-case1.yaml"
    with tempfile.TemporaryDirectory() as scratch:
        solve = measure([FEMBELT, "run", case, "--out", scratch, "--no-pictures", "--no-report"], CORES)
        print(f"Solving {Path(case).name}: {solve.cpu_s:.1f} s of CPU. Medians of {REPEATS} runs on {CORES} cores.\n")
        print("| command | CPU, s | wall, s | of the solve's CPU | memory, MB | file, MB |\n|---|---|---|---|---|---|")
        for line, file in COMMANDS.items():
            runs = [measure([FEMBELT, *line.split(), scratch, "--force"], CORES) for _ in range(REPEATS)]
            cpu, wall = median(run.cpu_s for run in runs), median(run.wall_s for run in runs)
            memory, size = median(run.peak_memory_mb for run in runs), Path(scratch, file).stat().st_size / 1e6
            print(f"| {line} | {cpu:.1f} | {wall:.1f} | {cpu / solve.cpu_s:.2f} | {memory:.0f} | {size:.2f} |")
    print(f"\nThe report should take under {REPORT_LIMIT_S} s and {REPORT_LIMIT_MB} MB.")


if __name__ == "__main__":
    main()
