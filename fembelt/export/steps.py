"""The steps that mount the belt in CalculiX. docs/calculix.md has the trials behind these settings."""

import math

import numpy as np

from fembelt.case import Case
from fembelt.export.cards import Lines, comment, row
from fembelt.geometry import open_belt_centres
from fembelt.meshing.pulleys import touching_centres

_HELD = ("MIDPLANE, 3, 3", "CENTRELINE, 2, 2", "DRIVEN, 1, 3", "DRIVER, 2, 3")
_CONTROLS = (
    *("*CONTROLS, PARAMETERS=LINE SEARCH", ", 1.01, 1.0"),  # whole Newton steps
    *("*CONTROLS, PARAMETERS=CONTACT", "1, 0.1, 100, 60"),  # converge on forces, not on the count of points
    *("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "20, 30, 9, 40, 30, 20, , 5"),  # cut back late
)
_FIRST_MOVE = 0.3  # of the belt's height
# As fractions of the belt's length:
_SLACK_MOVE = 0.025
_TAUT_MOVE = 0.007
_NEARLY_TAUT = 0.012  # how far short of the taut centre distance the long moves end


def mounting_steps(case: Case) -> Lines:
    """Seat the belt, take up the slack in long moves, and stretch it in short ones.

    Seating is a step of its own, because CalculiX treats the overlap in its first increment as an interference
    fit and removes it only over the whole of that step.
    """
    target, load = _target(case)
    length, start = case.belt.length, touching_centres(case)
    touching = centres = start["driven"] - start["driver"]
    seating = _FIRST_MOVE * case.belt.section.height
    nearly_taut = open_belt_centres(length, *case.pulleys.radii) - _NEARLY_TAUT * length
    stages = [(touching + seating, seating), (nearly_taut, _SLACK_MOVE * length)]
    stages = [(end, move) for end, move in stages if touching + seating <= end < target - 0.1 * seating]
    for end, longest in [*stages, (target, _TAUT_MOVE * length)]:
        travel = end - centres
        move = travel / max(1, math.ceil(travel / longest - 1e-9))
        yield from comment(f"Move the driver to a centre distance of {end:.6g} mm. The time is its travel.")
        yield from ("*STEP, NLGEOM, INC=2000", *_CONTROLS, "*STATIC")
        yield row(move, travel, 1e-3 * move, move)
        yield from ("*BOUNDARY", *_HELD, row("DRIVER" if load is None else "SHAFT", 1, 1, touching - end))
        yield from _output(case, stresses=end == target and load is None)
        centres = end
    if load is not None:
        yield from comment(f"That was an estimate. Now pull with half of the shaft load of {load:.6g} N.")
        yield from ("*STEP, NLGEOM, INC=2000", "*STATIC", "1, 1, 1e-4, 1", "*BOUNDARY, OP=NEW", *_HELD)
        yield from ("*CLOAD", row("SHAFT", 1, -load / 2), *_output(case, stresses=True))


def _target(case: Case) -> tuple[float, float | None]:
    """The centre distance; or an estimate of it, and the shaft load to finish with."""
    fit = case.fit
    if case.mount.centre_distance is not None:
        return fit.centre_distance, None
    # A string that is linear in Green's strain has tension / EA = stretch (stretch^2 - 1) / 2.
    stretch = float(np.roots([1, 0, -1, -2 * fit.stretch]).real.max())
    return open_belt_centres(stretch * case.belt.length, *case.pulleys.radii), fit.shaft_load


def _output(case: Case, stresses: bool) -> Lines:
    """At the step's end only."""
    yield from ("*NODE PRINT, NSET=DRIVEN, TOTALS=ONLY, FREQUENCY=9999", "RF", "*NODE PRINT, NSET=SHAFT", "U")
    if stresses:
        for number in range(1, len(case.belt.layers) + 1):
            yield from (f"*EL PRINT, ELSET=LAYER{number}, GLOBAL=YES", "S")
        yield from ("*NODE FILE", "U", "*EL FILE", "S")
    yield "*END STEP"
