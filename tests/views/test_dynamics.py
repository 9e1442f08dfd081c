"""What shows heat, a schedule and modes."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import fembelt
from fembelt import views
from fembelt.case import parse_case
from fembelt.case.overview import overview
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.results.summary.modes import near_the_running_speed
from fembelt.studies.life.estimate import life_of
from fembelt.views.charts.campbell import draw_campbell
from fembelt.views.report.gallery import VIEWER, exhibits
from fembelt.views.report.page import report_page
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes.fields import colouring
from fembelt.views.source import saved_state
from fembelt.views.understood import understood

BRAKING = {
    "belt": {"marking": "SPZ 1000"},
    "pulleys": {
        "driver": {"diameter": 100},
        "driven": {"diameter": 160, "inertia": "0.05 kg*m^2", "load_torque": "3 N*m"},
    },
    "mount": {"span_tension": 200},
    "mesh": {"preset": "coarse"},
    "run": {
        "ambient": "50 °C",
        "schedule": [
            {"time": 5, "speed": "1000 rpm"},
            {"time": 5.03, "speed": "0 rpm"},
            {"time": 5.05, "speed": "0 rpm"},
        ],
    },
}


@pytest.fixture(scope="module")
def braked(tmp_path_factory):
    """It starts late and at speed, and ends with the belt sliding on a driver that stands."""
    return fembelt.simulate(parse_case(BRAKING), tmp_path_factory.mktemp("braked"), frames=False)


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def page_without_pictures(results):
    return report_page(results, {VIEWER: None} | {each.name: b"" for each in exhibits(results)})


def test_the_hottest_point_is_the_summarys_in_fahrenheit_too(steady):
    hottest = 32 + 1.8 * steady.summary["run"]["temperature"]["peak_c"]
    with shown_in("us"):
        section, _ = views.chart(steady, "temperature").axes
        shown = colouring(SavedBelt(saved_state(steady)), "temperature")
        assert shown.written(shown.values[shown.peak]) == f"{hottest:.0f} °F"
    assert section.collections[0].zmax == pytest.approx(hottest, abs=0.2)  # the summary's may lie between nodes
    assert section.get_aspect() == 1
    assert list(lines(section)) == [f"hottest: {hottest:.1f} °F"]


def test_a_state_without_a_temperature_says_why(steady, mounted):
    with pytest.raises(InputError, match="Only the state run"):
        _ = colouring(SavedBelt(saved_state(steady, "mount")), "temperature").values
    with pytest.raises(InputError, match="settled running"):
        views.chart(mounted, "temperature")


def test_a_resonance_near_the_running_speed_stands_out_and_meshing_does_not_set_the_scale(steady):
    modes = steady.summary["modes"]
    near = {"mode": "", "excited_by": "", "speed_rpm": 1.05 * modes["speed_rpm"], "frequency_hz": 25.0}
    meshing = {"name": "the meshing of the teeth", "order": 60, "pulley": None}
    far = near | {"speed_rpm": 100.0, "frequency_hz": 100.0}
    figure = draw_campbell("$^$", modes | {"resonances": [far, near], "excitations": [meshing]})
    (axes,) = figure.axes
    assert lines(axes)["near the running speed"].tolist() == [[near["speed_rpm"], 25]]
    assert lines(axes)["resonance"].tolist() == [[100, 100]]
    assert 100 < axes.get_ylim()[1] < 150 and "one resonance within 10 %" in figure.get_suptitle()


def test_the_report_flags_each_resonance_near_the_running_speed(steady, monkeypatch):
    modes = steady.summary["modes"]
    monkeypatch.setitem(modes, "speed_rpm", modes["resonances"][0]["speed_rpm"])
    page, near = page_without_pictures(steady), near_the_running_speed(modes)
    assert near and page.count('class="marked"') == len(near)
    assert "may resonate within 10 %" in page and "<h2>Temperature</h2>" in page


@pytest.mark.parametrize(("name", "why"), [("chart.txt", "must end in"), ("there.png", "already exists")])
def test_a_charts_path_is_refused_before_solving(tmp_path, monkeypatch, name, why):
    monkeypatch.setattr("fembelt.simulation.solve", None)
    (tmp_path / "there.png").touch()
    ended = CliRunner().invoke(app, ["modes", str(example_path("pump-drive")), "--out", str(tmp_path / name)])
    assert why in str(ended.exception)


@pytest.mark.slow
def test_modes_draws_its_chart_beside_its_json(tmp_path):
    options = ["--set", "mesh.preset=coarse", "--json", "--out", str(chart := tmp_path / "campbell.svg")]
    ended = CliRunner().invoke(app, ["modes", str(example_path("pump-drive")), *options])
    assert json.loads(ended.stdout)["chart"] == str(chart) and "<svg" in chart.read_text(encoding="utf-8")


def test_a_schedule_is_charted_against_time_with_its_extremes_and_its_sliding(braked):
    speed, force, *_, last = np.reshape(views.chart(braked, "running").axes, (4, -1))[:, -1]  # of the whole run
    schedule = braked.summary["schedule"]
    assert last.get_xlim() == pytest.approx((5, 5.05))
    time, driver = lines(speed)["driver: up to 1000 rpm"].T
    assert driver == pytest.approx(np.interp(time, [5, 5.03], [np.pi * 0.1 * 1000 / 60, 0]), rel=0.01, abs=1e-6)
    marks = {label.partition(":")[0]: points[0] for label, points in lines(force).items()}
    for key in "peak", "slackest":
        assert marks[key] == pytest.approx([schedule[key]["time_s"], schedule[key]["tension_n"]])
    shaded = [path.vertices[:, 0] for path in force.collections[0].get_paths()]
    assert [[x.min(), x.max()] for x in shaded] == schedule["sliding"]["driver"]["spells_s"]
    assert [text.get_text().strip() for text in speed.texts] == ["slides on driver"]


def test_a_run_that_ends_unsettled_shows_no_power_and_has_no_life(braked):
    page = page_without_pictures(braked)
    assert "<h2>Over time</h2>" in page and "Pulleys, at the end" in page
    assert not any(words in page for words in ("efficiency", "power, W", "<h2>Losses", "<h2>Temperature"))
    assert saved_state(braked).caption == "at 5.05 s, the end"
    with pytest.raises(InputError, match="no losses"):
        views.chart(braked, "losses")
    with pytest.raises(InputError, match="ends with its driver at rest"):
        life_of(braked)


def test_check_tells_the_schedule_the_inertia_and_the_air():
    with shown_in("us"):
        told = list(understood(overview(parse_case(BRAKING))))
    assert ("schedule", "3 rows, from 5 to 5.05 s, at up to 1000 rpm") in told
    assert {("", "inertia 1.187 lb ft^2"), ("air", "122 °F")} <= set(told)
    assert "driver turns" not in dict(told)
