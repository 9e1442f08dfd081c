"""Seeded drives within their rating, at the recommended tension: do they converge, and pass all their checks?

python benchmarks/recommended_drives.py [FIRST [COUNT]]
"""

import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from rated_drives import within_rating

import fembelt


def judged(seed):
    """Whether it passes, its speed loss, and a line about it."""
    case = within_rating(seed)
    try:
        summary = fembelt.solve(case).summary
    except fembelt.SolveError as error:
        summary = error.results.summary
    checks = {check["name"]: check for check in summary["checks"]}
    loss, load = checks.get("speed loss, driven", {}).get("value", 1.0), checks["load against the rating"]
    found = [row["message"] for row in summary["findings"] if not row["ok"] and row["name"] != "reading"]
    small = min(case.pulleys.radii) * 2 / case.belt.section.standard.min_pulley
    line = (
        f"{seed:5} {case.belt.section.name:4} {summary['status']}, {small:.2f} times the smallest pulley, "
        f"{case.drive.belt_speed / 1e3:4.1f} m/s, {100 * load['value'] / load['limit']:3.0f} % of the rating, "
        f"speed loss {100 * loss:.2f} %"
    )
    passes = summary["status"] == "converged" and all(check["ok"] for check in checks.values())
    return passes, loss, "\n        ".join([line, *found]), bool(found)


if __name__ == "__main__":
    first, count = [*map(int, sys.argv[1:]), *(0, 100)[len(sys.argv) - 1 :]]
    with ProcessPoolExecutor(2) as pool:
        passes, losses, lines, warned = zip(*pool.map(judged, range(first, first + count)), strict=True)
    print(*lines, sep="\n")
    print(f"{sum(passes)} of {count} converge and pass all their checks; {sum(warned)} have a finding of any kind.")
    print(f"Speed loss: median {100 * statistics.median(losses):.2f} %, at most {100 * max(losses):.2f} %.")
    sys.exit(not all(passes))
