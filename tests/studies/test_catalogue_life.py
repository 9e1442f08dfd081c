"""Lives from the makers' ratings, and the drives that users bring: a sample of benchmarks/, on the coarse mesh."""

import json
import math
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from drives import coarse
from rated_drives import at_its_rating, designed

import fembelt
from fembelt.case import case_warnings, parse_case
from fembelt.fatigue.rated import rated_drive
from fembelt.views.life import life_chart, life_lines, report_section


@pytest.fixture(scope="module", autouse=True)
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FEMBELT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def solved(case):
    case = parse_case(case + "\nmesh: {preset: coarse}") if isinstance(case, str) else case
    return fembelt.simulate(case, frames=False)


def failures(results):
    return [check["name"] for check in results.summary["checks"] if not check["ok"]]


def driven(results):
    return results.summary["run"]["pulleys"]["driven"]


@pytest.mark.parametrize(("section", "size"), [("SPA", 1), ("SPA", 2), pytest.param("PJ", 2, marks=pytest.mark.slow)])
def test_a_drive_at_its_rating_lasts_25000_hours_within_a_factor_of_3(section, size):
    life = fembelt.estimate_life(solved(at_its_rating(section, size)))
    assert life["basis"] == "catalogue" and 1 / 3 < life["hours"] / 25_000 < 3
    assert life["hours"] == pytest.approx(life["closed_form"]["hours"], rel=0.4)


@pytest.mark.parametrize("seed", [9, pytest.param(23, marks=pytest.mark.slow)])
def test_a_design_passes_its_checks_and_lasts(seed):
    results = solved(designed(seed)[1])
    assert failures(results) == [] and fembelt.estimate_life(results)["hours"] > 8000


def test_either_basis_has_the_keys_of_the_release_on_a_layout():
    results = solved(coarse("fan-and-pump"))
    rated, tested = fembelt.estimate_life(results), fembelt.estimate_life(results, "SPA")
    assert (rated["basis"], tested["basis"]) == ("catalogue", "tests") and "--force" in tested["warnings"][-1]

    def kinds(value):
        if isinstance(value, dict):
            return {f"{key}.{kind}" for key, part in value.items() if key != "warnings" for kind in kinds(part)}
        if isinstance(value, list):
            return set().union(*map(kinds, value))
        return {"number" if type(value) in (int, float) else type(value).__name__}

    assert kinds(tested) <= kinds(rated)
    for life in rated, tested:
        assert list(life["pulleys"]) == ["motor", "idler", "pump", "fan"]
        assert sum(pulley["damage_share"] for pulley in life["pulleys"].values()) == pytest.approx(1)
        assert len(life_chart(life).axes) == 2
    simulated, formula = (
        {name: pulley["peak_tension_n"] for name, pulley in life["pulleys"].items()}
        for life in (rated, rated["closed_form"])
    )
    bending, on_back = rated_drive(results.case).bending[1], simulated.pop("idler") - formula.pop("idler")
    assert simulated == pytest.approx(formula, rel=0.1)
    assert -0.35 * bending < on_back < 0  # worse than a groove of that size, but nothing squeezes the belt there


def test_other_drives_of_the_section_need_no_more_runs(steady, tmp_path, monkeypatch):
    fembelt.estimate_life(steady.save(tmp_path / "first"))
    other = solved(coarse("industrial-drive", belt__count=2, belt__length=1600, run__power="11 kW"))
    monkeypatch.setattr("fembelt.simulation.solve", None)
    first = json.loads((tmp_path / "first" / "life.json").read_text())
    assert fembelt.estimate_life(other)["hours"] / first["hours"] == pytest.approx(1600 / 2000, rel=0.25)


def test_the_thesis_belt_in_a_folder_of_format_1_gets_a_life_from_its_tests(tmp_path):
    life = fembelt.estimate_life(shutil.copytree(Path(__file__).parents[1] / "results" / "format-1", tmp_path / "old"))
    assert life["basis"] == "tests" and 1e3 < life["hours"] < 1e5 and "shape of SPA" in life["warnings"][0]


def test_motts_three_5v1000_are_not_limited_by_fatigue():
    results = solved("""
belt: {marking: 5V1000, count: 3}
pulleys: {driver: {diameter: 12.4 in}, driven: {diameter: 21.1 in}}
mount: {span_tension: 512 N, seated: true}  # by Optibelt's formula
run: {speed: 1160 rpm, power: 50 hp, service_factor: 1.3}""")
    mount = results.summary["mount"]
    stretch = mount["span_tension_n"] / results.case.axial_stiffness * mount["belt_length_mm"] / 2  # the book has none
    assert mount["centre_distance_mm"] - stretch == pytest.approx(23.30 * 25.4, rel=0.01)
    assert 0.98 * 682 < driven(results)["speed_rpm"] < 682 and failures(results) == []
    life = fembelt.estimate_life(results)
    rows = dict(life_lines(life))
    assert life["hours"] > 100_000 and "fatigue is not what limits" in rows["life"]
    assert "laps" not in rows["life"] and len(life_chart(life).axes) == 1


def test_tb_woods_bx105_needs_five_belts():
    results = solved("""
belt: {marking: BX105, count: 5}
pulleys: {driver: {diameter: 5.4 in}, driven: {diameter: 20 in}}
mount: {tension: recommended}
run: {speed: 1750 rpm, power: 30 hp, service_factor: 1.4}""")
    load = next(check for check in results.summary["checks"] if check["name"] == "load against the rating")
    assert math.ceil(5 * load["value"] / load["limit"]) == 5 and failures(results) == []
    assert driven(results)["speed_rpm"] / (1 - driven(results)["speed_loss"]) == pytest.approx(498, rel=0.01)
    assert results.summary["mount"]["centre_distance_mm"] == pytest.approx(32.6 * 25.4, rel=0.01)


def test_the_lathes_v_flat_drive_turns_at_about_400_rpm():
    results = solved("""
belt: 5L600
pulleys: {driver: {outside_diameter: 2 13/16in}, driven: {outside_diameter: 10 in, surface: flat}}
mount: {span_tension: 100 N, seated: true}
run: {speed: 1720 rpm, power: 1/4 hp}""")
    assert driven(results)["speed_rpm"] == pytest.approx(400, rel=0.05)
    assert "pulley diameter, driver" in failures(results) and "V-flat ratio, driven" not in failures(results)


def test_the_drill_press_is_slower_than_its_outside_diameters_and_is_warned():
    """Unsolved: a pulley under four belt heights across would crease the rubber."""
    case = parse_case("""
belt: 4L300
pulleys: {driver: {outside_diameter: 1 1/8in}, driven: {outside_diameter: 4 in}}
mount: {span_tension: 200 N, seated: true}
run: {speed: 1725 rpm, power: 1/2hp}""")
    driver, driven = case.drive.pitch_radii
    failed = {check["name"] for check in fembelt.estimate(case)["checks"] if not check["ok"]}
    assert 400 < 1725 * driver / driven < 485 and failed == {"pulley diameter, driver"}
    assert any("below the minimum" in warning for warning in case_warnings(case))


def test_a_fitters_force_and_deflection_come_back_with_the_tension_and_the_frequency():
    mount = solved("""
belt: SPZ 1600
pulleys: {driver: {diameter: 125}, driven: {diameter: 125}}
mount: {deflection: {force: 20 N, distance: 9.7 mm}}""").summary["mount"]
    span = mount["spans"][0]
    assert span["deflection_mm"] / span["length_mm"] == pytest.approx(0.016, rel=0.01)
    assert span["deflection_force_n"] == pytest.approx(20, rel=0.01)
    assert 20 / 0.064 - 2 * 49e3 * 0.016**2 < span["tension_n"] < 20 / 0.064  # between held pulleys and a dead weight
    assert span["tension_n"] == pytest.approx(4 * 0.074 * (span["length_mm"] / 1e3 * span["frequency_hz"]) ** 2)


def figures_in(text):
    return [float(number) for number in re.findall(r"\d[\d.]*", text)]


def test_the_damage_follows_the_figures_that_are_shown_beside_one_life(layout, tmp_path):
    results = layout.save(tmp_path / "drive")
    for life in fembelt.estimate_life(results), fembelt.estimate_life(results, "SPA"):
        rows = dict(life_lines(life))
        assert (
            len(
                re.findall(
                    r"\d h\b", " ".join(text for label, text in rows.items() if label != "that rule would leave")
                )
            )
            == 1
        )
        assert not any("cannot rank" in warning for warning in life["warnings"])
        shares, loads = np.transpose([figures_in(rows[f"damage on {name}"]) for name in life["pulleys"]])
        if life["basis"] == "catalogue":
            damage = 2 ** (loads / figures_in(rows["effect of tension"])[0])
        else:
            damage = loads ** (math.log(2) / math.log1p(figures_in(rows["effect of stress"])[0] / 100))
        assert shares == pytest.approx(100 * damage / damage.sum(), abs=0.5)


def test_a_ribbed_belts_tensions_are_those_of_the_whole_belt():
    results = solved(at_its_rating("PJ", 2))
    life, ribs = fembelt.estimate_life(results), results.case.belt.ribs
    rows = dict(life_lines(life))
    assert ribs > 1 and figures_in(rows["damage on driver"])[1] > results.summary["run"]["tight_tension_n"]
    assert figures_in(rows["effect of tension"])[0] == pytest.approx(
        0.301 * ribs * life["rating"]["decade_n"], rel=0.05
    )


def test_deeper_cords_are_not_ranked_by_the_rating_or_the_built_in_tests(tmp_path):
    results = solved(coarse("industrial-drive", belt__section={"name": "SPA", "cord_depth": 4})).save(tmp_path / "deep")
    for life in fembelt.estimate_life(results.folder), fembelt.estimate_life(results.folder, "SPA"):
        assert any("cannot rank" in warning for warning in life["warnings"])
    assert any("cannot rank" in warning for warning in report_section(results).warnings)
    (tests := tmp_path / "own.csv").write_text("load (kg),life (h)\n200,100\n180,200\n")
    assert not any("cannot rank" in warning for warning in fembelt.estimate_life(results, tests=tests)["warnings"])
