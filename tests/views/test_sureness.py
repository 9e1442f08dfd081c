"""The study of how sure the figures are: in its folder, its report and its chart."""

import json
import shutil
from pathlib import Path

import pytest
from drives import coarse, example
from typer.testing import CliRunner

import fembelt
from fembelt import InputError, views
from fembelt.case import case_to_yaml, parse_case
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.display import shown_in
from fembelt.results.store.claim import claiming
from fembelt.studies.sensitivity.inputs import estimated_inputs
from fembelt.views.charts.tornado import draw_tornado
from fembelt.views.report import page
from fembelt.views.report.gallery import exhibits

CASE = coarse("pump-drive", contact=None)
SLIPS = "--range", "run.power=5kW,20kW"


def says(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    """A folder, and what the command printed."""
    folder = fembelt.simulate(CASE, tmp_path_factory.mktemp("studied"), frames=False).folder
    return folder, json.loads(says("sensitivity", folder, *SLIPS, "--out", folder / "chart.svg", "--json").stdout)


@pytest.fixture
def study(studied):
    return json.loads((studied[0] / "sensitivity.json").read_text())


@pytest.fixture
def folder(studied, tmp_path):
    return shutil.copytree(studied[0], tmp_path / "copy")


@pytest.fixture
def unsolved(study, monkeypatch):
    """Any study now gives this one at once, and the report has no other picture."""
    monkeypatch.setattr("fembelt.studies.sensitivity.study._study", lambda *arguments: study)
    monkeypatch.setattr(page, "exhibits", lambda results: exhibits(results)[:1])
    monkeypatch.setattr(page, "saved_state", lambda results: None)
    return study


def panels(figure):
    return {axes.get_title("left").partition(":")[0]: axes for axes in figure.axes}


def words(axes):
    return [text.get_text() for text in axes.texts]


def test_the_command_saves_and_draws_what_it_prints(studied, study):
    folder, printed = studied
    assert printed == study | {"chart": str(folder / "chart.svg")} and study["warnings"] == []
    assert "<svg" in (folder / "chart.svg").read_text(encoding="utf-8")
    assert "contact.friction" in [each["key"] for each in study["inputs"]]  # which the folder's case has written out


@pytest.mark.parametrize(("name", "refusal"), [("chart.svg", "already exists"), ("chart.bmp", "must end in")])
def test_a_charts_path_is_refused_before_anything_is_solved(studied, name, refusal, monkeypatch):
    monkeypatch.setattr("fembelt.studies.sensitivity.study.solve", None)
    with pytest.raises(InputError, match=refusal):
        says("sensitivity", example_path("pump-drive"), "--out", studied[0] / name)


def test_the_bars_reach_the_figures_longest_first_over_the_band_of_the_mesh(studied, study):
    found = study["figures"]["run.peak_von_mises_mpa.cord"]
    axes = panels(views.chart(studied[0], "tornado"))["Peak von Mises, cord"]
    band, low, high, *_ = axes.patches
    assert band.get_width() == pytest.approx(2 * found["mesh_error"])
    assert [bar.get_x() + bar.get_width() for bar in (low, high)] == pytest.approx(found["by_input"][found["most"]])
    assert low.get_facecolor() != high.get_facecolor()
    keys = [text for text in words(axes) if text in found["by_input"]]
    assert keys[0] == found["most"] and "run.cooling.belt" not in keys
    assert "20 kW: the belt slips" in words(axes)


def test_the_chart_marks_what_does_not_converge_and_has_us_units(study):
    with shown_in("us"):
        drawn = panels(draw_tornado(study))
    assert "does not converge" in words(drawn["Peak von Mises, base_rubber"])[0]
    axes = drawn["Belt temperature"]
    assert "26.8 hp: the belt slips" in words(axes) and axes.get_xlabel() == "°F"
    assert axes.lines[0].get_xdata()[0] == pytest.approx(32 + 1.8 * study["figures"]["run.temperature.belt_c"]["value"])


def test_many_spans_get_two_panels_and_no_inputs_leave_the_band(study):
    one = study["figures"]["run.tight_tension_n"] | {"by_input": {}}
    spans = {f"run.spans.{n}.tension_n": one | {"value": 100 + n, "label": f"tension, {n}"} for n in range(20)}
    figure = draw_tornado(study | {"inputs": [], "figures": spans, "verdict": {"changes": []}})
    assert list(panels(figure)) == ["Highest tension, 19", "Lowest tension, 0"]
    assert "no input" in figure.get_suptitle() and [len(axes.patches) for axes in figure.axes] == [1, 1]


def test_the_report_gains_the_study_and_outlives_its_damage(folder, unsolved):
    (saved := folder / "sensitivity.json").write_text('{"figures": [1]}')
    report = views.write_report(folder)
    assert "sensitivity.json is damaged" in report.read_text("utf-8")
    with pytest.raises(InputError, match="damaged"):
        views.chart(folder, "tornado")
    says("sensitivity", folder)
    assert json.loads(saved.read_text()) == unsolved
    section = report.read_text("utf-8").partition("<h2>How sure the figures are")[2].partition("</section>")[0]
    assert all(part in section for part in ("<img", "does not converge", "worth measuring", "Esband"))


def test_a_study_that_cannot_be_saved_is_still_given(folder, unsolved):
    earlier = (folder / "sensitivity.json").read_bytes()
    with claiming(folder):
        assert "Another run" in fembelt.sensitivity(folder)["warnings"][0]
    unsolved["inputs"].pop()
    assert "another range of run.power" in fembelt.sensitivity(str(folder))["warnings"][0]
    assert (folder / "sensitivity.json").read_bytes() == earlier
    assert fembelt.sensitivity(folder, overwrite=True) == json.loads((folder / "sensitivity.json").read_text())


@pytest.mark.slow
def test_a_new_run_takes_the_study_away_and_one_that_slips_gets_none(folder):
    with pytest.raises(fembelt.SlipError):
        fembelt.simulate(CASE.with_changes({"run.power": "40 kW"}), folder, overwrite=True, frames=False)
    with pytest.raises(InputError, match="has no study"):
        says("plot", folder, "--view", "tornado")
    with pytest.raises(InputError, match="its belt slips"):
        fembelt.sensitivity(folder)


@pytest.mark.parametrize("name", ["pump-drive", "toothed-reduction", "variator", "crowned-drive", "accessory-drive"])
def test_a_folders_case_leaves_the_same_constants_to_an_estimate(name):
    typed, written = (
        [(each.key, each.low, each.high) for each in estimated_inputs(case, {"findings": []})]
        for case in (example(name), parse_case(case_to_yaml(example(name))))
    )
    assert typed == written != []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["toothed-reduction", "variator", "crowned-drive"])
def test_the_study_of_a_folder_is_that_of_its_case(name, tmp_path):
    case = coarse(name, contact=None)
    own, saved = fembelt.sensitivity(case), fembelt.sensitivity(fembelt.simulate(case, tmp_path, frames=False).folder)
    assert [each["key"] for each in saved["inputs"]] == [each["key"] for each in own["inputs"]]
    for key, found in own["figures"].items():
        for varied, ends in found["by_input"].items():
            assert saved["figures"][key]["by_input"][varied] == pytest.approx(ends, rel=2e-3), (key, varied)


@pytest.mark.slow
@pytest.mark.parametrize("stored", ["format-1", "format-2"])
def test_a_folder_of_an_earlier_release_is_studied(stored, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "results" / stored, tmp_path / stored)
    efficiency = fembelt.sensitivity(folder)["figures"]["run.efficiency"]
    assert efficiency["value"] > 0.9 and 0 < efficiency["mesh_error"] < 0.1
    assert "error of the mesh" in views.write_report(folder).read_text("utf-8")
