import json
import re
import shutil
import sys

import pytest

import fembelt
import fembelt.views
from fembelt.case.shipped import example_path
from fembelt.cli.app import main
from fembelt.results.store.claim import claiming
from fembelt.studies.life import reference_runs
from fembelt.views.life import life_chart, report_section
from fembelt.views.report.gallery import exhibits

COARSE = {"mesh.preset": "coarse"}


@pytest.fixture(scope="module", autouse=True)
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FEMBELT_CACHE", str(folder := tmp_path_factory.mktemp("cache")))
        yield folder


@pytest.fixture
def command(monkeypatch, capsys):
    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["fembelt", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def drive(steady, tmp_path):
    return steady.save(tmp_path / "drive")


def life_of(example, changes, **options):
    case = fembelt.load_case(example_path(example), COARSE | changes)
    return fembelt.estimate_life(fembelt.simulate(case, frames=False), **options)


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


@pytest.mark.parametrize(("load", "hours"), [("1960 N", 82), ("1764 N", 150)])
def test_the_spa_tests_get_their_own_lives_back(command, tmp_path, load, hours):
    changes = ["--set", "mesh.preset=coarse", "--set", f"mount.shaft_load={load}", "--no-pictures", "--no-report"]
    assert command("run", example_path("fatigue-rig"), "--out", tmp_path, *changes)[0] == 0
    status, out, _ = command("life", tmp_path, "--belt", "SPA", "--json")
    life = json.loads(out)
    assert (status, life["warnings"], life["extrapolated"]) == (0, [], False)
    assert life["basis"] == "tests" and life["hours"] == pytest.approx(hours, rel=1e-3)
    assert life["closed_form"]["hours"] == pytest.approx(hours, rel=0.03)
    assert life["pulleys"]["driver"]["damage_share"] == pytest.approx(0.5, abs=0.02)
    assert json.loads((tmp_path / "life.json").read_text()) == life

    assert (
        command("run", example_path("fatigue-rig"), "--out", tmp_path, *changes, "--set", "run=null", "--force")[0] == 0
    )
    assert not (tmp_path / "life.json").exists()


def test_life_is_miners_sum_over_the_peaks_of_the_lap(drive):
    life, lap = fembelt.estimate_life(drive, "SPA"), drive.lap()
    driver, driven = life["pulleys"].values()
    assert driver["peak_stress_mpa"] == lap["max_stress_along_cord_mpa"].max() > driven["peak_stress_mpa"]
    damage = sum(
        (p["peak_stress_mpa"] / life["sn_coefficient_mpa"]) ** (1 / life["sn_exponent"]) for p in (driver, driven)
    )
    laps_an_hour = 1450 * 60 * 3.14159265 * 160 / 2000
    assert life["hours"] == pytest.approx(1 / damage / laps_an_hour)
    (extrapolated,) = (text for text in life["warnings"] if "extrapolated" in text)
    assert f"{1 / driver['damage_per_pass']:.3g} peaks" in extrapolated and life["closed_form"]["extrapolated"]


@pytest.mark.parametrize("harder", [{"run.power": "6.5 kW"}, {"pulleys.driver.diameter": 140}], ids=str)
def test_life_falls_with_load_and_with_a_smaller_pulley(drive, harder):
    before, after = fembelt.estimate_life(drive), life_of("industrial-drive", harder)
    assert after["hours"] < 0.9 * before["hours"]
    assert after["closed_form"]["hours"] < 0.9 * before["closed_form"]["hours"]


def test_own_tests_reuse_the_simulated_rig_and_keep_the_earlier_life(command, drive, tmp_path, monkeypatch):
    first = fembelt.estimate_life(drive, "SPA")
    monkeypatch.setattr("fembelt.simulation.solve", None)
    (tests := tmp_path / "tests.csv").write_text("Rig 2\nload (kg);life (h)\n200;164,0\n180;300\n", "utf-8-sig")
    status, out, err = command("life", drive.folder, "--tests", tests, "--json")
    assert status == 0 and json.loads(out)["hours"] == pytest.approx(2 * first["hours"])
    assert "--force" in err and json.loads((drive.folder / "life.json").read_text()) == first
    command("life", drive.folder, "--tests", tests, "--force")
    assert json.loads((drive.folder / "life.json").read_text())["hours"] == pytest.approx(2 * first["hours"])


def test_the_cache_is_not_used_for_another_belt_mesh_or_program(drive, monkeypatch):
    fembelt.estimate_life(drive)

    def missed(*arguments, **options):
        raise LookupError

    monkeypatch.setattr("fembelt.simulation.solve", missed)
    for change in {"materials.cord.young_along": 4000}, {"mesh.across": 2}, {"contact.friction": 0.4}:
        changed = fembelt.open_results(drive.folder)
        vars(changed)["case"] = drive.case.with_changes(change)
        with pytest.raises(LookupError):
            fembelt.estimate_life(changed)
    monkeypatch.setattr(reference_runs, "_program_digest", lambda: b"another")
    with pytest.raises(LookupError):
        fembelt.estimate_life(drive)


def test_a_folder_in_use_still_gets_its_life(drive):
    with claiming(drive.folder):
        life = fembelt.estimate_life(drive)
    assert "Another run" in life["warnings"][-1] and not (drive.folder / "life.json").exists()


def test_the_report_section_follows_life_json(drive):
    assert report_section(drive) is None
    life = fembelt.estimate_life(drive)
    section = report_section(drive)
    assert float(dict(section.rows)["life"].split()[0]) == pytest.approx(life["hours"], rel=0.01)
    assert max(section.figure.axes[0].lines[0].get_ydata()) == life["pulleys"]["driver"]["peak_stress_mpa"]
    (drive.folder / "life.json").write_text("[1]")
    assert "damaged" in report_section(drive).warnings[0]


@pytest.mark.parametrize(
    ("file", "old", "new", "options", "cause"),
    [
        ("summary.json", '"converged"', '"interrupted"', [], "--resume"),
        ("summary.json", '"converged"', '"slipping"', [], "ended as slipping"),
        ("case.yaml", "name: SPA", "name: A", ["--rig-torque", "0Nm"], "no fatigue data for section A"),
        ("case.yaml", "name: SPA", "name: AV13", [], "no maker's rating, and there are no fatigue data"),
        ("case.yaml", "name: SPA", "name: SPA", ["--belt", "SPB"], "tests of another belt"),
        ("case.yaml", "name: SPA", "name: SPA", ["--rig-torque", "5"], "--rig-torque"),
        ("case.yaml", "name: SPA", "name: SPA", ["--rig-torque", "-5Nm"], "between 0 and"),
        ("run-lap.csv", "max_stress_along_cord", "other", [], "damaged"),
    ],
)
def test_what_has_no_life_is_refused_with_its_cause(command, drive, file, old, new, options, cause):
    edit(drive.folder / file, old, new)
    status, _, err = command("life", drive.folder, *options)
    assert status == 2 and cause in err


def test_a_mounted_belt_and_a_belt_without_tests_are_refused(mounted, drive, tmp_path):
    with pytest.raises(fembelt.InputError, match="only a mounted belt"):
        fembelt.estimate_life(mounted)
    (belt := tmp_path / "new.yaml").write_text("based_on: SPA\ntests: []\n")
    with pytest.raises(fembelt.InputError, match="new has no fatigue data"):
        fembelt.estimate_life(drive, belt)


@pytest.mark.slow
def test_a_braked_rig_gives_back_a_braked_test_of_a_belt_with_its_own_layers_and_mesh(cache):
    shutil.rmtree(cache / "tests", ignore_errors=True)
    test = {"mount.shaft_load": 1764, "run.speed": "3183.1 rpm", "run.hold": "shaft_load", "mesh.along": 140}
    life = life_of("spa-loaded", test, rig_torque_nm=40)
    driver, driven = life["pulleys"].values()
    assert life["hours"] == pytest.approx(150, rel=1e-3)
    assert life["cycle"]["material"] == "fibre" and driver["damage_share"] > driven["damage_share"]
    assert "shape of SPA" in life["warnings"][0]


@pytest.mark.slow
def test_a_rig_torque_beyond_the_slip_limit_is_named(drive):
    with pytest.raises(fembelt.SolveError, match=r"fatigue test of SPA at 1960 N and 400 N m.*slips"):
        fembelt.estimate_life(drive, rig_torque_nm=400)


@pytest.mark.slow
def test_life_is_added_to_the_folders_report_but_not_to_another_page(command, drive):
    report = fembelt.views.write_report(drive, overwrite=True)
    assert "Fatigue life" not in report.read_text(encoding="utf-8")
    assert command("life", drive.folder)[0] == 0
    assert dict(report_section(drive).rows)["life"] in report.read_text(encoding="utf-8")
    report.write_text("mine")
    (drive.folder / "life.json").unlink()
    assert command("life", drive.folder)[0] == 0 and report.read_text() == "mine"


def test_the_caption_has_the_law_only_if_it_is_drawn(drive):
    life = fembelt.estimate_life(drive)
    for hours, panels in (life["hours"], 2), (1e6, 1):
        (drive.folder / "life.json").write_text(json.dumps(life | {"hours": hours}))
        section = report_section(drive)
        assert len(section.figure.axes) == panels and ("rating" in section.caption) == (panels == 2)


@pytest.mark.parametrize(("belt", "size"), [(None, 4.448222), ("SPA", 0.006894757)])
def test_a_life_is_shown_in_the_cases_units_and_saved_in_metric_ones(command, drive, belt, size):
    options, metric = ["--belt", belt] * bool(belt), fembelt.estimate_life(drive, belt)
    asked = command("life", drive.folder, *options, "--units", "us")[1]
    edit(drive.folder / "case.yaml", "\nbelt:", "\nunits: us\nbelt:")
    us = fembelt.estimate_life(drive.folder, belt)
    assert us["pulleys"] == metric["pulleys"] and command("life", drive.folder, *options)[1] == asked
    assert re.search(r"\d (lbf|psi)", asked) and not re.search(r"\d (N|MPa)\b", asked)
    assert re.search(r"\d (N|MPa)\b", command("life", drive.folder, *options, "--units", "metric")[1])
    for ours, theirs, sizes in zip(
        life_chart(metric).axes, life_chart(us).axes, ([25.4, 0.006894757], [1, size]), strict=True
    ):
        for line, us_line in zip(ours.lines, theirs.lines, strict=True):
            assert us_line.get_xydata() * sizes == pytest.approx(line.get_xydata(), rel=1e-6)


def test_the_report_keeps_its_units_as_it_gains_the_life(command, drive, monkeypatch):
    monkeypatch.setattr("fembelt.views.report.page.exhibits", lambda results: exhibits(results)[:1])
    command("report", drive.folder, "--units", "us", "--force")
    for options, unit in ([], "lbf"), (["--units", "metric"], "N"):
        assert command("life", drive.folder, *options)[0] == 0
        assert f"{unit} more in" in (drive.folder / "report.html").read_text(encoding="utf-8")
