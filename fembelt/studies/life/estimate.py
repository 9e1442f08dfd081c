"""The life of a simulated drive, on the basis of the maker's rating or of fatigue tests."""

import math
from collections.abc import Iterator
from os import PathLike
from typing import NoReturn

from fembelt.case import Section
from fembelt.display import figure, number, shown_by_default_in
from fembelt.errors import InputError
from fembelt.fatigue.belt import BeltTests, built_in_belts
from fembelt.fatigue.catalogue_law import catalogue_law
from fembelt.fatigue.drive import require_between
from fembelt.fatigue.load import load_belt
from fembelt.fatigue.rated import rated_drive
from fembelt.fatigue.rig import RigRating
from fembelt.results.folder import Results, open_results
from fembelt.simulation import solve
from fembelt.studies.life.cycle import Cycle
from fembelt.studies.life.figures import Figures, belt_length
from fembelt.studies.life.from_catalogue import life_from_catalogue
from fembelt.studies.life.from_tests import built_in_for, life_from_tests
from fembelt.studies.life.heat import heat_figures
from fembelt.studies.life.reference_runs import Progress
from fembelt.studies.life.saving import save_life
from fembelt.support.shell import argument
from fembelt.units import in_unit
from fembelt.version import __version__

Location = str | PathLike[str]

_SAME_SPEED = 0.002
_EDGE_STRESS = (
    "The cords' stress at the belt's edge is counted as if it were bending. No test of life against misalignment was "
    "found to check that on, and the wear of the flanks is left out."
)


def estimate_life(
    results: Results | Location,
    belt: BeltTests | Location | None = None,
    *,
    tests: Location | None = None,
    rig_torque_nm: float | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Figures:
    """The hours to failure of a running drive, and each step to them; also saved as life.json in its folder.

    They rest on the maker's rating of the section, unless one of the next three asks for tests. `belt` is a built-in
    name or a file of test data, by default the case's section; a CSV file of `tests` replaces its fatigue tests.
    `rig_torque_nm` is the torque that they ran against. A life.json from another basis, other tests or another torque
    is kept, unless `overwrite` is set.
    """
    results = results if isinstance(results, Results) else open_results(results)
    figures = life_of(results, belt, tests, rig_torque_nm, progress)
    return figures | {"warnings": figures["warnings"] + save_life(results, figures, overwrite)}


def life_of(
    results: Results,
    belt: BeltTests | Location | None = None,
    tests: Location | None = None,
    rig_torque_nm: float | None = None,
    progress: Progress | None = None,
) -> Figures:
    """As `estimate_life`, but it is not saved."""
    if results.status != "interrupted" and (profile := results.case.belt.section.toothed):
        raise InputError(
            f"There is no basis for the life of a toothed belt, such as this {profile.name}. It fails as its teeth "
            "wear or shear off, and the fatigue law here, even with your own tests, is that of a friction belt's "
            "cords. Go by the check of its load against the maker's rating, and compare drives by the stress at the "
            "teeth's roots."
        )
    if results.status != "converged" or "run" not in results.states:
        _refuse_as_not_running(results)
    if results.case.drive.follows_time:
        _require_settled_at_speed(results)
    if rig_torque_nm is not None:
        require_between("The rig's torque in N m", rig_torque_nm, 0, 1e6)
    case, cycle, progress = results.case, Cycle.of(results), progress or (lambda stage, done: None)
    section, warnings = case.belt.section, list(_about_the_run(results))

    asks_for_tests = any(given is not None for given in (belt, tests, rig_torque_nm))
    with shown_by_default_in(case.units):
        if not asks_for_tests and (rated := rated_drive(case, belt_length(results))):
            basis, found = "catalogue", life_from_catalogue(results, cycle, rated, progress)
        else:
            tested = load_belt(_built_in(section) if belt is None else belt, tests)
            if belt is None and not section.name:
                used = f"The section has the shape of {tested.name}, so its built-in tests were used."
                warnings.insert(0, f"{used} --belt names others.")
            rig = RigRating(tested, torque_nm=rig_torque_nm)
            basis, found = "tests", life_from_tests(results, cycle, rig, progress)

    figures: Figures = {"fembelt_version": __version__, "name": case.name, "shown_in": case.units, "basis": basis}
    figures |= found
    if temperature := results.summary["run"].get("temperature"):
        figures["heat"] = heat_figures(temperature, figures["hours"])
    if case.drive.is_solved_whole:
        aligned = case.with_changes(dict.fromkeys(case.pulleys.misalignments))
        figures["aligned_hours"] = life_of(solve(aligned, progress=progress), belt, tests, rig_torque_nm, progress)[
            "hours"
        ]
        warnings.append(_EDGE_STRESS)
    figures["warnings"] = list(dict.fromkeys(warnings + found["warnings"]))
    figures["cycle"] = {
        "material": cycle.material,
        "position_mm": cycle.position,
        "stress_mpa": cycle.stress,
        "pulley": cycle.pulleys,
    }
    return figures


def _refuse_as_not_running(results: Results) -> NoReturn:
    folder = results.folder
    if results.status == "interrupted":
        raise InputError(
            f"{folder} is incomplete. Finish it with `fembelt run CASE --out {argument(folder)} --resume`."
        )
    if results.status != "converged":
        why = results.summary.get("error", "")
        raise InputError(f"The run in {folder} ended as {results.status}, so it has no life. {why}".strip())
    held = "a traction curve" if "traction" in results.summary else "a mounted belt"
    raise InputError(
        f"{folder} holds only {held}, and a life needs a running one. Use `fembelt run` on a case with `run`, as "
        "in --set run.speed=1450rpm --set run.power=3kW."
    )


def _require_settled_at_speed(results: Results) -> None:
    """A life repeats the last lap at the case's speed, which is a schedule's highest."""
    run, asked = results.summary["run"], results.case.run
    assert asked
    speed = run["driver_speed_rad_s"]
    if run["settled"] and math.isclose(speed, asked.speed, rel_tol=_SAME_SPEED):
        return
    rpm = figure(in_unit(speed, "rotational speed", "rpm"), "rpm")
    ending = (
        f"at {rpm}, below its highest speed" if run["settled"] else "unsettled" if speed else "with its driver at rest"
    )
    instead = "run.speed in place of run.schedule" if asked.schedule else "run.method=steady"
    raise InputError(
        f"The run in {results.folder} ends {ending}, and a life needs settled running at full speed. "
        f"Run the case with {instead}."
    )


def _built_in(section: Section) -> str:
    if name := built_in_for(section):
        return name
    size = f"{number(section.top_width, 'mm')} x {figure(section.height, 'mm')}"
    which = f"section {section.name}" if section.name else f"a {size} section"
    tested = ", ".join(name for name, belt in built_in_belts().items() if belt.tests)
    lack, choice = "There is no maker's rating, and there are", ""
    if catalogue_law(section.standard):
        lack, choice = "There are", ", or leave out --tests and --rig-torque for a life from the maker's rating"
    raise InputError(
        f"{lack} no fatigue data for {which}: the built-in tests are of {tested}. "
        f"Give a file of your own test data with `fembelt life --belt FILE.yaml`{choice}."
    )


def _about_the_run(results: Results) -> Iterator[str]:
    if not results.summary["run"]["settled"]:
        yield "The run had not settled, so its last state is not the lap that the belt repeats. Use run.method=steady."
    if results.case.run and results.case.run.schedule:
        yield "This is the life in settled running, as at the schedule's end. Its starts and sliding are not counted."
    if (version := results.summary["fembelt_version"]) != __version__:
        yield f"The drive was solved by fembelt {version}, and its calibration by {__version__}. Run the case again."
