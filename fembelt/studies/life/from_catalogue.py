"""A life from the maker's rating, with the bending of the cord from the simulation.

The model's cord layer is not the maker's, and a tenth of the life costs little tension. So two drives that the
catalogue rates are simulated with the same belt, and they set how much the simulated bending counts.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.display import figure
from fembelt.errors import InputError, SolveError
from fembelt.fatigue.catalogue import LONGEST_HOURS
from fembelt.fatigue.catalogue_law import REFERENCE_LENGTH, REFERENCE_SPEED, CatalogueLaw
from fembelt.fatigue.rated import RatedDrive
from fembelt.fatigue.sn_curve import Life
from fembelt.results.folder import Results
from fembelt.studies.life.construction import construction_warnings
from fembelt.studies.life.cycle import Cycle
from fembelt.studies.life.figures import Figures, life_figures, place_peaks
from fembelt.studies.life.reference_runs import Outcome, Progress, Reference, simulate_references

_TENSION_RATIO, _LEAST_FRICTION = 4, 0.3  # of the reference drives, so that they grip
_LEAST_PULL = 0.3  # of the larger reference drive's: a short belt on its smallest pulley may rate at nothing
_SHORTEST_HOURS = RATED_HOURS / 10  # below it, the life rests on the law's slope more than on the rating
_TIGHTER = 2.0  # times the tension, for a second try at the reference drives
_PASSES = 50  # of the calibration, which settles in a few
_NEAR_THE_TABLE = 1.03  # times its highest speed: so little beyond it deserves no warning


@dataclass(frozen=True)
class Calibration:
    """bending = weight x swing - relief x pull, for one belt or rib.

    The swing is what the cord's stress rises by from straight to bent, as a force. Some of it grows with the pull,
    as the cords at the flanks carry more than their share, and the rating has that in its pull already.
    """

    weight: float
    relief: float
    ring: float  # times the length: the swing from the stress-free ring to a straight span

    def bending(self, excess: float, pull: float, length: float, on_back: bool = False) -> float:
        return self.weight * (excess + (-1 if on_back else 1) * self.ring / length) - self.relief * pull


@dataclass(frozen=True)
class _ReferenceDrive:
    reference: Reference
    outcome: Outcome
    pull: float
    bending: float  # the rating's
    torque_nm: float

    def swing(self, ring: float, decade: float) -> float:
        """The one swing that does the damage of the two pulleys'."""
        most = max(self.outcome.excesses)
        mean = fmean(10 ** ((excess - most) / decade) for excess in self.outcome.excesses)
        return most + decade * math.log10(mean) + ring / self.reference.length


def life_from_catalogue(results: Results, cycle: Cycle, rated: RatedDrive, progress: Progress) -> Figures:
    law, names = rated.law, list(cycle.tight)
    try:
        drives, warnings = _reference_drives(results, law, 1.0, progress)
    except SolveError:  # a stiff belt is hard to seat so slack, and the calibration holds at any tension
        drives, warnings = _reference_drives(results, law, _TIGHTER, progress)
    calibration = _calibrated(law, *drives)
    pulls = [rated.pull(tension) for tension in cycle.tight.values()]
    bending = [
        calibration.bending(excess / rated.ribs, pull, rated.length, on_back)
        for excess, pull, on_back in zip(cycle.wrap_excesses, pulls, rated.on_back, strict=True)
    ]
    life, closed_form = rated.life(pulls, bending), rated.life(pulls, rated.bending)
    off_the_table = list(_off_the_table(rated))

    def figures_of(life: Life) -> Figures:
        extrapolated = bool(off_the_table) or not _SHORTEST_HOURS <= life.hours <= LONGEST_HOURS
        tangent = law.decade / math.log(10) / max(*life.peak_loads, law.decade)  # the power law that touches this one
        return life_figures(life, names, "peak_tension_n", tangent, extrapolated)

    figures = {"belt": law.section.name, **figures_of(life), "closed_form": figures_of(closed_form)}
    place_peaks(figures, cycle)
    worst = max(figures["pulleys"].values(), key=lambda pulley: pulley["damage_per_pass"])
    return figures | {
        "rating": {
            "source": rated.source,
            "hours": RATED_HOURS,
            "decade_n": law.decade,
            "ribs": rated.ribs,
            "tight_per_effective_pull": law.tight_per_effective_pull,
            "bending_weight": calibration.weight,
            "pull_relief": calibration.relief,
        },
        "rig_torque": "none: the life rests on the maker's rating",
        "sn_coefficient_mpa": worst["peak_stress_mpa"] * worst["damage_per_pass"] ** -figures["sn_exponent"],
        "sn_r_squared": 1.0,
        "tests": [_as_a_test(law, drive) for drive in drives],
        "warnings": [*warnings, *off_the_table, *_cautions(rated, life)],
    }


def _reference_drives(
    results: Results, law: CatalogueLaw, tightness: float, progress: Progress
) -> tuple[list[_ReferenceDrive], list[str]]:
    """On the smallest pulley and on twice that, with about `tightness` times the tight pull of the rating."""
    case, section, offset = results.case, law.section, law.constants.diameter_offset_mm
    centrifugal = case.mass_per_length / (case.belt.ribs or 1) * REFERENCE_SPEED**2
    diameters = section.min_pulley, 2 * section.min_pulley
    pulls = [law.rated_pull(d + offset, 2 * REFERENCE_SPEED, REFERENCE_LENGTH * d) for d in diameters]
    references, torques = [], []
    for diameter, pull in zip(diameters, pulls, strict=True):
        tight, radius = tightness * max(pull, _LEAST_PULL * pulls[1]), (diameter + section.pitch_minus_diameter) / 2
        torques.append(tight * (1 - 1 / _TENSION_RATIO) * radius / 1e3)
        keys = {
            "contact": {"friction": max(case.contact.friction, _LEAST_FRICTION)},
            "mount": {"span_tension": tight * (1 + 1 / _TENSION_RATIO) / 2 + centrifugal, "seated": True},
            "run": {"speed": f"{REFERENCE_SPEED / radius} rad/s", "load_torque": f"{torques[-1]} N*m"},
        }
        what = f"rated drive of {section.name} on {figure(diameter, 'mm')} pulleys, which calibrates the life,"
        references.append(Reference(what, REFERENCE_LENGTH * diameter, diameter, case.belt.ribs and 1, keys))
    outcomes, warnings = simulate_references(results, references, "simulating two rated drives", progress)
    return [
        _ReferenceDrive(one, outcome, outcome.tight_tension - centrifugal, law.bending(one.diameter + offset), torque)
        for one, outcome, torque in zip(references, outcomes, torques, strict=True)
    ], warnings


def _calibrated(law: CatalogueLaw, small: _ReferenceDrive, large: _ReferenceDrive) -> Calibration:
    """So that Miner's rule gives both drives the rating's life. Their mean swings depend a little on the weight."""
    ring, weight = large.outcome.straight_excess * large.reference.length, 1.0
    for _ in range(_PASSES):
        swings = [drive.swing(ring, law.decade / weight) for drive in (small, large)]
        determinant = swings[0] * large.pull - swings[1] * small.pull
        if determinant <= 0 or (weight := (small.bending * large.pull - large.bending * small.pull) / determinant) <= 0:
            raise InputError(
                f"With these layers the cord is not bent as in a belt of section {law.section.name}, so the maker's "
                "rating says nothing of it. Give tests of this belt with `fembelt life --belt FILE.yaml`."
            )
    return Calibration(weight, (weight * swings[1] - large.bending) / large.pull, ring)


def _as_a_test(law: CatalogueLaw, drive: _ReferenceDrive) -> Figures:
    peak = drive.pull + law.speed_tension(2 * REFERENCE_SPEED) + drive.bending
    life = law.life([peak, peak], REFERENCE_SPEED / drive.reference.length)
    return {
        "shaft_load_n": drive.outcome.shaft_load,
        "torque_nm": drive.torque_nm,
        "hours": life.hours,
        "peaks": 1 / law.damage(peak),
        "stress_mpa": max(drive.outcome.stresses),
    }


def _off_the_table(rated: RatedDrive) -> Iterator[str]:
    """Larger pulleys and lower speeds than the table's only ease the belt."""
    constants, diameter = rated.law.constants, rated.diameters[rated.smallest]
    least = min(constants.tabled_diameters_mm[0], rated.law.section.min_pulley + constants.diameter_offset_mm)
    if diameter < least * (1 - 1e-9):
        name = rated.case.pulleys.names[rated.smallest]
        yield f"The pulley {name} is smaller than any in the maker's table, so the rating is extrapolated."
    if (rpm := rated.u / diameter * 30 / math.pi) > _NEAR_THE_TABLE * (most := constants.tabled_speeds_rpm[1]):
        yield f"The rating was fitted up to {most:g} rpm of the small pulley, and is extrapolated to {rpm:.0f} rpm."


def _cautions(rated: RatedDrive, life: Life) -> Iterator[str]:
    yield from construction_warnings(rated.case, "the maker's rating")
    if life.hours < _SHORTEST_HOURS:
        yield (
            f"The belt works far beyond its rating, which stands for {RATED_HOURS:,} h. Expect a short life, but not "
            "these very hours. The run's checks show whether the load, the tension or a pulley is at fault."
        )
