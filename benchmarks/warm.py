"""CPU seconds of solves in a warm process, as JSON: python benchmarks/warm.py CASE...

`release.py` runs this in each tree. A release without `solve` simulates each case anew.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import fembelt

MORE_LOAD, MOVE = 1.2, 5.0  # a factor; mm


def more_load(case: fembelt.Case) -> fembelt.Case:
    changes = {}
    for (name, pulley), load in zip(case.pulleys, case.drive.loads, strict=True):
        owner = f"pulleys.{name}" if pulley.power or pulley.load_torque else "run"
        if load.power:
            changes[f"{owner}.power"] = f"{MORE_LOAD * load.power / 1e3} W"
        elif load.torque:
            changes[f"{owner}.load_torque"] = f"{MORE_LOAD * load.torque / 1e3} N*m"
    return case.with_changes(changes)


def moved(case: fembelt.Case) -> fembelt.Case:
    """The last pulley moves outwards. A length that is given grows with the path, so that the belt stays as tight."""
    layout = case.fit.layout
    name, pulley = list(case.pulleys)[-1]
    if pulley.at is None:
        return case.with_changes({"belt.length": case.belt.length + 2 * MOVE})
    pull = layout.path.pull(len(layout.pulleys) - 1)
    changes: dict[str, Any] = {
        f"pulleys.{name}.at": [x - MOVE * along / math.hypot(*pull) for x, along in zip(pulley.at, pull, strict=True)]
    }
    if case.belt.length:
        changes["belt.length"] = case.belt.length + MOVE * math.hypot(*pull)
    return case.with_changes(changes)


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    started = time.process_time()
    return work(*arguments, **options), time.process_time() - started


def main() -> None:
    cases, rows = [fembelt.load_case(path) for path in sys.argv[1:]], []
    solve = getattr(fembelt, "solve", lambda case, start=None: fembelt.simulate(case))
    solve(cases[0].with_changes({"mesh.preset": "coarse"}))
    for case in cases:
        first, cold = timed(solve, case)
        row = {"cold": cold} | {
            change.__name__: timed(solve, change(case), start=first)[1] for change in (more_load, moved)
        }
        if hasattr(fembelt, "estimate"):
            fembelt.estimate(cases[0])
            row["estimate"] = timed(fembelt.estimate, moved(case))[1]
        rows.append(row)
    print(json.dumps(rows))


if __name__ == "__main__":
    main()
