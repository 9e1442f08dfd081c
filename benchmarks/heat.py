"""The share of a solve that its temperature takes, and how hot sound drives run: python benchmarks/heat.py [COUNT]

The drives are seeded, within their rating and at the recommended tension, in air of 20 °C.
"""

import sys
import time
from pathlib import Path
from statistics import median
from timeit import timeit

import fembelt
from fembelt.catalogue.heat import RATED_BELT
from fembelt.results.summary.temperature import temperatures

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from rated_drives import within_rating  # noqa: E402


def share(name: str) -> float:
    case = fembelt.load_case(ROOT / "cases" / f"{name}.yaml")
    fembelt.solve(case)
    started = time.process_time()
    results = fembelt.solve(case)
    whole, last = time.process_time() - started, results._memory.states["run"].snapshot
    return timeit(lambda: temperatures(results.summary["run"], last), timer=time.process_time, number=5) / 5 / whole


if __name__ == "__main__":
    for name in "pump-drive", "flat-benchmark", "accessory-drive", "toothed-reduction", "crowned-drive":
        print(f"{name}: the temperature takes {100 * share(name):.1f} % of the solve")
    found = []
    for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 60):
        summary = fembelt.solve(case := within_rating(seed)).summary
        found.append(belt := summary["run"]["temperature"]["belt_c"])
        if belt > RATED_BELT:
            load = next(check for check in summary["checks"] if check["name"] == "load against the rating")
            size = 2 * min(case.pulleys.radii) / case.belt.section.standard.min_pulley
            used, speed = load["value"] / load["limit"], case.drive.belt_speed / 1e3
            how = f"{used:.0%} of its rating, {speed:.0f} m/s, and {size:.1f} times the smallest pulley"
            print(f"{seed:4} {case.belt.section.name:4} {belt:.0f} °C at {how}")
    print(f"Of {len(found)}, {sum(belt > RATED_BELT for belt in found)} are above {RATED_BELT:g} °C.")
    print(f"The median is {median(found):.0f} °C, and the highest {max(found):.0f}.")
