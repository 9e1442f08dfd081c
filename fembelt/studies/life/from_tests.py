"""A life from fatigue tests: Miner's rule on the cord's stress, with an S-N curve from the tests as simulated.

A test's nominal stress, force over the whole section, is not a cord's stress. Simulating the tests with the drive's
own belt and mesh puts both in one measure, and most of the model's errors cancel.
"""

import math
from collections.abc import Iterator

from fembelt.case import Section
from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.catalogue.sections import standard_section
from fembelt.display import figure, system_in_force
from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests, FatigueTest, built_in_belts, pulley_rpm
from fembelt.fatigue.cycle import regress_on_laps
from fembelt.fatigue.drive import life_on_pulleys
from fembelt.fatigue.rig import RigRating
from fembelt.fatigue.sn_curve import Life, SNCurve, miner_life
from fembelt.results.folder import Results
from fembelt.studies.life.construction import construction_warnings
from fembelt.studies.life.cycle import Cycle
from fembelt.studies.life.figures import Figures, belt_length, life_figures, place_peaks
from fembelt.studies.life.reference_runs import Progress, Reference, simulate_references

_SAME_SHAPE = 0.03  # 13 x 10 mm is an SPA belt, whose catalogue width is 12.7 mm
_OTHER_AREA, _OTHER_BELT = 1.1, 1.3  # ratios of the simulated and the tested area


def life_from_tests(results: Results, cycle: Cycle, rig: RigRating, progress: Progress) -> Figures:
    case, tested, length = results.case, rig.belt, belt_length(results)
    assert case.run is not None
    ribs = case.belt.ribs and max(round(tested.area / case.belt.section.area), 1)  # of the tested belt
    warnings = list(_about_the_belt((ribs or 1) * case.belt.section.area, tested))
    if any(tested.tests == built_in.tests for built_in in built_in_belts().values()):
        warnings += construction_warnings(case, "the built-in tests")

    # The closed form comes first: it refuses bad test data before anything is simulated.
    speed, share = case.run.speed * case.drive.radii[0], (ribs or 1) / (case.belt.ribs or 1)
    pulls = [share * (tension - case.mass_per_length * speed**2) for tension in cycle.tight.values()]
    closed_form = life_on_pulleys(rig, pulls, [2 * radius for radius in case.drive.radii], speed / 1e3, length)

    references = [_reference(rig, test, ribs) for test in tested.tests]
    outcomes, about_the_mesh = simulate_references(results, references, "simulating the fatigue tests", progress)
    curve = regress_on_laps([one.stresses for one in outcomes], [tested.peaks_survived(test) for test in tested.tests])
    life = miner_life(curve, [cycle.stress[section] for section in cycle.peaks], passes_per_second=speed / length)
    if not math.isfinite(life.hours + closed_form.hours):
        raise InputError(
            f"The tests' S-N curve (B = {curve.exponent:.3g}) is too flat to be read at this light a load."
        )
    warnings += about_the_mesh
    for reference, outcome in zip(references, outcomes, strict=True):
        warnings += [f"In the simulated {reference.what}: {warning}" for warning in outcome.warnings]

    figures = {
        "belt": tested.name,
        **_figures(life, curve, cycle, "peak_stress_mpa"),
        "closed_form": _figures(closed_form, rig.curve, cycle, "peak_tension_n"),
        "rig_torque": rig.torque_statement,
        "sn_coefficient_mpa": curve.coefficient,
        "sn_r_squared": curve.r_squared,
        "tests": [
            {"shaft_load_n": test.shaft_load, "torque_nm": rig.test_torque_nm(test), "hours": test.hours}
            | {"peaks": survived, "stress_mpa": stress}
            for test, survived, stress in zip(tested.tests, curve.peaks, curve.loads, strict=True)
        ],
        "warnings": [*warnings, *_about_the_lives(life, closed_form, rig)],
    }
    place_peaks(figures, cycle)
    return figures


def built_in_for(section: Section) -> str | None:
    """The built-in belt of that name; or, for a section without a name, of that shape."""

    def has_the_shape_of(name: str) -> bool:
        standard, keys = standard_section(name), ("top_width", "height", "angle")
        return all(math.isclose(getattr(section, key), getattr(standard, key), rel_tol=_SAME_SHAPE) for key in keys)

    matching = (name for name in built_in_belts() if (section.name == name if section.name else has_the_shape_of(name)))
    return next(matching, None)


def _reference(rig: RigRating, test: FatigueTest, ribs: int | None) -> Reference:
    belt, torque = rig.belt, rig.test_torque_nm(test)
    speed = pulley_rpm(belt.test_pulley, belt.test_speed_m_per_s)
    keys = {
        "mount": {"shaft_load": test.shaft_load},
        "run": {"speed": f"{speed} rpm", "load_torque": f"{torque} N*m", "hold": "shaft_load"},
        "units": system_in_force(),  # of its warnings, which are cached with it
    }
    what = f"fatigue test of {belt.name} at {figure(test.shaft_load, 'N')} and {figure(torque, 'N m')}"
    return Reference(what, belt.length, belt.test_pulley, ribs, keys)


def _figures(life: Life, curve: SNCurve, cycle: Cycle, peak_name: str) -> Figures:
    extrapolated = curve.extrapolation(max(life.peak_loads)) is not None
    return life_figures(life, cycle.tight, peak_name, curve.exponent, extrapolated)


def _about_the_belt(area: float, tested: BeltTests) -> Iterator[str]:
    ratio = max(area, tested.area) / min(area, tested.area)
    simulated, had = figure(area, "mm^2"), figure(tested.area, "mm^2")
    areas = f"The simulated section has {simulated}, but the tested {tested.name} had {had}"
    if ratio > _OTHER_BELT:
        raise InputError(f"{areas}: these are tests of another belt. Give this belt's with --belt FILE.yaml.")
    if ratio > _OTHER_AREA:
        yield f"{areas}. The tests are taken to be of the simulated belt."


def _about_the_lives(life: Life, closed_form: Life, rig: RigRating) -> Iterator[str]:
    """The closed form's life is not shown, so only what it says of the tests and the drive is passed on."""
    extrapolated = rig.curve.extrapolation(max(closed_form.peak_loads))
    yield from life.warnings
    yield from (text for text in closed_form.warnings if text != extrapolated)
    if life.hours > RATED_HOURS:
        yield f"Beyond about {RATED_HOURS} h, wear and ageing are likely to end the belt before its cord tires."
