"""What a fitter does to a belt, against closed forms: a push at mid-span, and stretching a round belt on."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fembelt.analyses.state import datum_line
from fembelt.case import Case, Rubber, parse_case
from fembelt.case.drive.tension import USUAL_DEFLECTION
from fembelt.results.folder import Results
from fembelt.results.memory import ResultsInMemory
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence


class Push(NamedTuple):
    """On a seated belt between two equal pulleys."""

    section: str
    diameter: float
    span: float
    tension: float
    share: float = USUAL_DEFLECTION  # of the span, by which it is pushed


PUSHES = {
    "long span": Push("SPA", 160, 1000, 400),
    "long span, pushed far": Push("SPA", 160, 1000, 400, 0.04),
    "short span": Push("SPA", 100, 200, 300),
    "short span, cogged, pushed far": Push("AX", 100, 200, 150, 0.04),
}
_PUSH_TOLERANCE = 0.1  # about what a pencil gauge can be read to


def push_checks(progress: Progress | None = None) -> Iterator[Check]:
    group = CheckGroup("A push at mid-span (the fitter's formula)", Evidence.CLOSED_FORM)
    for name, push in PUSHES.items():
        yield group.check(f"{name}: force", *pushed(push, progress), _PUSH_TOLERANCE, "N")


def pushed(push: Push, progress: Progress | None = None) -> tuple[float, float]:
    """The force on a smooth roller that deflects the 3D belt, and the formula's for that deflection."""
    pulleys = {name: {"at": [x, 0], "diameter": push.diameter} for name, x in (("left", 0), ("right", push.span))}
    case = parse_case({"belt": {"section": push.section}, "pulleys": pulleys, "mount": {"span_tension": push.tension}})
    before = solve(case, progress=progress)
    back = _middle_of_the_upper_span(before) + case.belt.section.datum_depth
    at = [push.span / 2, back + push.diameter / 4 - push.share * push.span]
    roller = {"at": at, "diameter": push.diameter / 2, "side": "back", "friction": 0}
    changes = {"belt.length": before.summary["mount"]["belt_length_mm"], "mount": None, "pulleys.gauge": roller}
    after = solve(case.with_changes(changes), progress=progress)
    distance = _middle_of_the_upper_span(before) - _middle_of_the_upper_span(after)
    formula = case.drive.pushed_span(case.fit.layout.path, 1).force(push.tension, distance)
    return after.summary["mount"]["pulleys"]["gauge"]["hub_load_n"], formula


def _middle_of_the_upper_span(results: Results) -> float:
    """The height of its datum line."""
    assert isinstance(results, ResultsInMemory) and results.solution and results.solution.mounted
    line = datum_line(results.solution.mounted)
    x, y = line[line[:, 1] > 0].T
    return float(np.interp(results.case.fit.centre_distance / 2, np.sort(x), y[np.argsort(x)]))


def round_belt(stretch: float) -> Case:
    belt = {"section": "round", "diameter": 5, "material": "polyurethane", "length": 800}
    pulleys = {"driver": {"diameter": 60}, "driven": {"diameter": 90}}
    return parse_case({"belt": belt, "pulleys": pulleys, "mount": {"stretch": stretch}})


def round_belt_checks(progress: Progress | None = None) -> Iterator[Check]:
    """The closed form is that of a cord with one tension all round, so it is judged without friction.

    A belt that is turned with friction grips each pulley before it is fully bent, and lies tauter there than in its
    spans.
    """
    group = CheckGroup("A round belt, stretched (closed form)", Evidence.CLOSED_FORM)
    for stretch in 0.05, 0.10, 0.15:
        seated = round_belt(stretch)
        smooth = seated.with_changes({"mount.centre_distance": seated.fit.centre_distance, "contact.friction": 0})
        for name, case, tolerance in ("without friction", smooth, 0.03), ("turned with friction", seated, None):
            tension = solve(case, progress=progress).summary["mount"]["span_tension_n"]
            yield group.check(
                f"tension at {100 * stretch:g} %, {name}", tension, stretched_tension(case), tolerance, "N"
            )


def stretched_tension(case: Case) -> float:
    """T = 2 A (c10 + c01 / l) (l - 1 / l^2), of an incompressible Mooney-Rivlin cord at the stretch l."""
    (rubber,), stretch = case.materials.values(), 1 + case.fit.stretch
    assert isinstance(rubber, Rubber)
    c10, c01, _ = rubber.constants
    return math.pi * case.belt.section.height**2 / 2 * (c10 + c01 / stretch) * (stretch - stretch**-2)
