"""Views of a drive that has more than two pulleys."""

import json
from itertools import combinations

import numpy as np
import pytest
from drives import example
from matplotlib.backends.backend_agg import FigureCanvasAgg
from typer.testing import CliRunner

from fembelt import InputError, views
from fembelt.case import parse_case
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.views.charts.flank import unrolled
from fembelt.views.charts.layout import unsolved
from fembelt.views.charts.plan import draw_plan
from fembelt.views.charts.sweep import headline_figures
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes import staging
from fembelt.views.scenes.fields import colouring
from fembelt.views.source import saved_state
from fembelt.views.style import png


@pytest.fixture(scope="module")
def shown(clockwise):
    return colouring(SavedBelt(saved_state(clockwise)))


def check(*words):
    return CliRunner().invoke(app, ["check", str(example_path("fan-and-pump")), *map(str, words)])


def test_wraps_are_the_laps_and_unroll_in_the_way_of_travel(shown, clockwise):
    belt, arcs = shown.belt, clockwise.summary["run"]["arcs"]
    assert belt.layout.clockwise and belt.bearing == ["flank", "flank", "inner face", "back"]
    for index, name in enumerate(belt.layout.names):
        assert list(belt.wraps[index]) == np.flatnonzero(clockwise.lap()["part"] == 2 * index).tolist()
        face = unrolled(belt, index)
        assert face.angles[-1] == pytest.approx(arcs[name]["wrap_deg"], abs=3)
        assert belt.grid["contact_pressure"][face.points].max() > 0


@pytest.mark.parametrize(("at", "side"), [("2", 1), ("<b>風扇", -1)])
def test_a_section_on_a_plain_pulley_lies_against_it_with_its_back_up(shown, at, side):
    scene = staging.cross_section(shown, at)
    belt, metal = side * scene.belt.points[:, 1], side * scene.metal[0].points[:, 1]
    assert metal.min() == pytest.approx(belt.max(), abs=0.1)
    assert scene.labels[0].point[1] > scene.labels[-1].point[1]


@pytest.mark.parametrize(
    ("at", "place"),
    [
        ("driver", "on the pulley $x^$"),
        ("driven", "on the pulley peak"),
        ("Peak", "on the pulley peak"),
        ("$x^$-to-peak", "in the span from $x^$ to peak"),
        ("2 mm", "in the span from 2 to $x^$"),
        (2, "in the span from 2 to $x^$"),
    ],
)
def test_a_place_goes_by_the_users_names(shown, at, place):
    scene = staging.cross_section(shown, at)
    assert scene.title.endswith(place) and scene.labels[0].point[1] > scene.labels[-1].point[1]


def test_a_pulley_is_a_view_unless_a_view_has_its_name(clockwise):
    assert staging.view_named(clockwise.case, "2", staging.SCENES, None) == ("pulley", "2")
    assert staging.view_named(clockwise.case, "peak", staging.SCENES, None) == ("peak", None)
    assert staging.view_named(clockwise.case, "pulley", staging.SCENES, "peak") == ("pulley", "peak")


def test_the_drawing_has_each_hub_load_and_tension_where_it_acts(clockwise):
    run, (axes,) = clockwise.summary["run"], views.chart(clockwise, "layout").axes
    png(axes.figure)
    arrows = {
        tuple(np.round(ends[0])): np.subtract(*ends[::-1])
        for one in axes.patches
        if (ends := getattr(one, "_posA_posB", None))
    }
    ratios = []
    for pulley in run["pulleys"].values():
        load = pulley["hub_load_n"] * np.exp(1j * np.radians(pulley["hub_angle_deg"]))
        ratios.append(complex(*arrows[round(pulley["x_mm"]), round(pulley["y_mm"])]) / load)
    assert ratios == pytest.approx([abs(ratios[0])] * 4)
    middles = np.array([span.middle for span in saved_state(clockwise).layout.path.spans])
    for index, (span, label) in enumerate(zip(run["spans"], axes.texts, strict=False)):
        assert float(label.get_text().removesuffix(" N")) == pytest.approx(span["tension_n"], rel=5e-3)
        assert np.linalg.norm(middles - label.get_position(), axis=1).argmin() == index


def test_no_label_hides_another_among_twenty_pulleys():
    places = np.resize([560, 520], 20) * np.exp(2j * np.pi * np.arange(20) / 20)
    pulleys = {
        f"conveyor shaft {index}": {"at": [1.4 * at.real, at.imag], "diameter": 90}
        | ({"side": "back"} if index % 2 else {})
        for index, at in enumerate(places.tolist())
    }
    figure = draw_plan(
        unsolved(parse_case({"belt": {"section": "SPZ"}, "pulleys": pulleys, "mount": {"span_tension": 250}}))
    )
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer).padded(-1.5) for text in figure.axes[0].texts]
    assert len(boxes) == 60 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_losses_in_the_section_add_up_to_the_hysteresis(clockwise):
    run, (bars, section, _) = clockwise.summary["run"], views.chart(clockwise, "losses").axes
    assert sum(bar.get_width() for bar in bars.patches) == pytest.approx(
        run["friction_loss_w"] + run["hysteresis_loss_w"]
    )
    (cells,) = section.collections
    x, y = np.array([path.vertices[:4] for path in cells.get_paths()]).T
    areas = np.abs((x * np.roll(y, 1, axis=0) - y * np.roll(x, 1, axis=0)).sum(axis=0)) / 2
    watts = areas @ cells.get_array() * run["belt_length_mm"] / 1e3
    assert watts == pytest.approx(run["hysteresis_loss_w"], rel=0.03)


def test_a_sweep_of_a_layout_shows_its_largest_figures():
    row = {
        "status": "converged",
        "run.efficiency": 0.96,
        "run.pulleys.a.b.hub_load_n": 700,
        "run.pulleys.c.hub_load_n": 900,
    }
    row |= {"run.pulleys.a.b.speed_loss": 0.0, "run.pulleys.c.speed_loss": 0.01, "run.pulleys.c.power_w": 500}
    figures = headline_figures(row | {"mount.pulleys.c.hub_load_n": 1000})
    assert [figures[key] for key in ("largest hub load, N", "largest speed loss, %", "efficiency, %")] == [900, 1, 96]


def test_check_replaces_its_own_drawing_and_no_other_file(tmp_path):
    path = tmp_path / "layout.svg"
    assert json.loads(check("--plot", path, "--json").stdout)["plot"] == str(path)
    sound = path.read_text(encoding="utf-8")
    assert f"{example('fan-and-pump').fit.span_tension:.0f} N" in sound and "at fault" not in sound

    refused = check("--plot", path, "--set", "pulleys.fan.at=[470,40]")
    assert isinstance(refused.exception, InputError) and "overlap" in str(refused.exception) and not refused.stdout
    assert "at fault" in path.read_text(encoding="utf-8")

    path.write_text("mine")
    assert "--force" in str(check("--plot", path).exception) and path.read_text() == "mine"


def test_a_tensioners_travel_is_told_in_words(layout):
    for state in "mount", "run":
        travel = layout.summary[state]["pulleys"]["idler"]["travel_mm"]
        texts = [text.get_text() for text in views.chart(layout, "layout", state=state).axes[0].texts]
        assert f"tensioner, moved {'in' if travel > 0 else 'out'} by {abs(travel):.1f} mm" in texts
