"""The steps that mount the belt in CalculiX. Its own tolerances on forces and displacements are left as they are."""

import math

import numpy as np

from fembelt.case import Case
from fembelt.export.cards import Lines, comment, row
from fembelt.geometry import open_belt_centres

_HELD = ("MIDPLANE, 3, 3", "CENTRELINE, 2, 2", "DRIVEN, 1, 3", "DRIVER, 2, 3")
_CONTROLS = (
    *("*CONTROLS, PARAMETERS=CONTACT", "1, 0.1, 100, 60"),  # converge on forces, not on the count of points
    *("*CONTROLS, PARAMETERS=TIME INCREMENTATION", "20, 30, 9, 40, 30, 20, , 5"),  # cut back late
)
_FIRST_MOVE = 0.3  # of the belt's height
# As fractions of the belt's length:
_SLACK_MOVE, _TAUT_MOVE = 0.04, 0.0105  # longer moves are cut back, and so take more iterations
_FLAT_MOVE = 0.005  # with a V-belt's settings, a thin flat belt fails, or wrinkles and bears far too high a load
_JUST_TAUT = 0.002  # how far past the taut centre distance a flat belt's first step ends
_NEARLY_TAUT = 0.012  # how far short of the taut centre distance the long moves end
_SHORTEST_STEP = 0.1  # of the first move: a step that ends nearer to the target than this is left out


def mounting_steps(case: Case) -> Lines:
    target, load = _target(case)
    touching = centres = touching_distance(case)
    # Whole steps save some 40 % of the iterations, but can wrinkle a flat belt.
    least_newton_step = 0.7 if case.belt.section.is_flat else 1.0
    for end, longest in _stages(case, touching, target):
        share = 1 / max(1, math.ceil((end - centres) / longest - 1e-9))
        yield from comment(f"Move the driver to a centre distance of {end:.6g} mm.")
        yield from ("*STEP, NLGEOM, INC=2000", *_CONTROLS)
        yield from ("*CONTROLS, PARAMETERS=LINE SEARCH", row("", 1.01, least_newton_step), "*STATIC")
        yield row(share, 1, 1e-5, share)
        yield from ("*BOUNDARY", *_HELD, row("DRIVER" if load is None else "SHAFT", 1, 1, touching - end))
        yield from _output(case, stresses=end == target and load is None)
        centres = end
    if load is not None:
        yield from comment(f"That was an estimate. Now pull with half of the shaft load of {load:.6g} N.")
        yield from ("*STEP, NLGEOM, INC=2000", "*STATIC", "1, 1, 1e-4, 1", "*BOUNDARY, OP=NEW", *_HELD)
        yield from ("*CLOAD", row("SHAFT", 1, -load / 2), *_output(case, stresses=True))


def touching_distance(case: Case) -> float:
    """Between the two shafts, when both pulleys touch the stress-free ring from inside."""
    driver, driven = case.fit.start.pulleys
    return driven.centre[0] - driver.centre[0]


def _stages(case: Case, touching: float, target: float) -> list[tuple[float, float]]:
    """The centre distance at which each step ends, and its longest move.

    CalculiX takes the overlap in its first increment for an interference fit, and removes it over the whole
    of that step, which must therefore end before the belt is stretched. It also solves again at the end of a
    step if any contact pulls. A slack flat belt is too limp for that, so its first step ends just taut.
    """
    length, seating = case.fit.length, _FIRST_MOVE * case.belt.section.height
    taut = open_belt_centres(length, *case.drive.radii)
    if case.belt.section.is_flat:
        last_move = _FLAT_MOVE * length
        stages = [(taut + _JUST_TAUT * length, last_move)]
    else:
        last_move = _TAUT_MOVE * length
        stages = [(touching + seating, seating), (taut - _NEARLY_TAUT * length, _SLACK_MOVE * length)]
    on_the_way = [(end, move) for end, move in stages if touching + seating <= end < target - _SHORTEST_STEP * seating]
    return [*on_the_way, (target, case.mount.max_step or last_move)]


def _target(case: Case) -> tuple[float, float | None]:
    """The centre distance; or an estimate of it, and the shaft load to finish with."""
    fit = case.fit
    if case.mount.centre_distance is not None:
        return fit.centre_distance, None
    # A string that is linear in Green's strain has tension / EA = stretch (stretch^2 - 1) / 2.
    stretch = float(np.roots([1, 0, -1, -2 * fit.stretch]).real.max())
    return open_belt_centres(stretch * case.fit.length, *case.drive.radii), fit.shaft_load / case.belt.count


def _output(case: Case, stresses: bool) -> Lines:
    """At the step's end only."""
    yield from ("*NODE PRINT, NSET=DRIVEN, TOTALS=ONLY, FREQUENCY=9999", "RF", "*NODE PRINT, NSET=SHAFT", "U")
    if stresses:
        for number in range(1, len(case.belt.layers) + 1):
            yield from (f"*EL PRINT, ELSET=LAYER{number}, GLOBAL=YES", "S")
        yield from ("*NODE FILE", "U", "*EL FILE", "S")
    yield "*END STEP"
