"""A maker's calculation of a drive, against the simulation of its marking at the printed span frequencies.

Source: the worked example of the Optibelt Technical Manual for V-Belt Drives.
"""

from collections.abc import Iterator

from scipy.optimize import brentq

from fembelt.case import Case, parse_case
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence

GROUP = CheckGroup("8 x SPC 6300 on 400 and 800 mm (Optibelt's printout)", Evidence.OUTSIDE)
CENTRES, TEST_FORCE = 2198.40, 125  # mm, of the unstretched belt; N

# Frequency in Hz: tension of one belt and shaft load in N, and deflection under the test force in mm.
PRINTED = {"new": (14.4, 1505, 23988, 40), "run in": (12.7, 1158, 18452, 50)}


def printout_checks(progress: Progress | None = None) -> Iterator[Check]:
    for state, (frequency, tension, shaft_load, deflection) in PRINTED.items():
        case = _fitted_to(frequency)
        mount = solve(case, progress=progress).summary["mount"]
        pushed = _deflection(case, mount["span_tension_n"])
        yield GROUP.check(f"{state}, {frequency} Hz: tension", mount["span_tension_n"], tension, 0.03, "N")
        yield GROUP.check(f"{state}: shaft load", mount["shaft_load_n"], shaft_load, 0.04, "N")
        # One figure is printed for both states, and it leaves out the stretch: it is judged where the drive settles.
        tolerance = 0.01 if state == "run in" else None
        yield GROUP.check(f"{state}: centres", mount["centre_distance_mm"], CENTRES, tolerance, "mm")
        yield GROUP.check(f"{state}: deflection at {TEST_FORCE} N", pushed, deflection, 0.10, "mm")


def _fitted_to(frequency: float) -> Case:
    return parse_case(
        {
            "belt": {"marking": "SPC 6300", "count": 8},
            "pulleys": {"driver": {"diameter": 400}, "driven": {"diameter": 800}},
            "mount": {"frequency": f"{frequency} Hz"},
        }
    )


def _deflection(case: Case, tension: float) -> float:
    span = case.drive.pushed_span(case.fit.layout.path, 0)
    return float(brentq(lambda distance: span.force(tension, distance) - TEST_FORCE, 0, span.length))
