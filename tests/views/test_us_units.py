"""Pictures in US units."""

import io
import re

import numpy as np
import pytest
from drives import example
from matplotlib.text import Text
from PIL import Image
from typer.testing import CliRunner

import fembelt
from fembelt import InputError, views
from fembelt.cli.app import app
from fembelt.display import shown_in
from fembelt.views import painter
from fembelt.views.charts.layout import unsolved
from fembelt.views.charts.plan import draw_plan
from fembelt.views.report.gallery import VIEWER, drawing, exhibits
from fembelt.views.report.sharing import drawn_together
from fembelt.views.style import pixels, quiet_about_glyphs

INCH, LBF, PSI, HP = 25.4, 4.448222, 0.006894757, 745.6999
US = {
    "mm": ("in", INCH),
    "N": ("lbf", LBF),
    "MPa": ("psi", PSI),
    "N m": ("lbf in", LBF * INCH / 1e3),
    "W": ("hp", HP),
    "W/cm³": ("hp/in³", HP / 2.54**3),
}
METRIC = re.compile(r"[\d,] (mm|N|MPa|W)\b")
FIGURE = re.compile(r"([\d.]+) (mm|N m|N|MPa|W|in|lbf in|lbf|psi|hp)\b")


def words(figure):
    """Without ticks and length scales, which are round numbers in either system."""
    return [text.get_text() for text in figure.findobj(Text) if text.get_fontsize() != 8.5]


def in_both(draw):
    metric = draw()
    with shown_in("us"):
        return metric, draw()


def as_us(results, folder):
    case = results.save(folder).folder / "case.yaml"
    case.write_text(case.read_text(encoding="utf-8") + "units: us\n", encoding="utf-8")
    return fembelt.open_results(folder)


def size(axes, name):
    """Of an axis's US unit. One without a label has that of an axis which it shares."""
    shared = getattr(axes, f"get_shared_{name}_axes")().get_siblings(axes)
    label = max((getattr(each, f"{name}axis").get_label_text() for each in shared), key=len)
    return next((size for unit, size in US.values() if label.endswith(f", {unit}")), 1.0)


def assert_the_same_figures(metric, us):
    assert not METRIC.search("\n".join(words(us)))
    ours, theirs = (FIGURE.findall("\n".join(words(figure))) for figure in (metric, us))
    for (value, unit), (us_value, us_unit) in zip(ours, theirs, strict=True):
        last_digit = 10.0 ** -len(us_value.partition(".")[2]) + 10.0 ** -len(value.partition(".")[2]) / US[unit][1]
        assert us_unit == US[unit][0] and abs(float(us_value) - float(value) / US[unit][1]) <= last_digit / 2


@pytest.mark.parametrize(
    ("drive", "kind"),
    [
        *(("steady", kind) for kind in ("lap", "flank", "mounting", "traction", "losses")),
        *(("transient", kind) for kind in ("mounting", "running")),
        *(("clockwise", kind) for kind in ("layout", "flank")),
    ],
)
def test_a_chart_in_us_units_has_the_same_curves_and_figures(drive, kind, request):
    metric, us = in_both(lambda: views.chart(request.getfixturevalue(drive), kind))
    assert_the_same_figures(metric, us)
    for ours, theirs in zip(metric.axes, us.axes, strict=True):
        sizes = [size(theirs, "x"), size(theirs, "y")]
        assert theirs.dataLim.get_points() * sizes == pytest.approx(ours.dataLim.get_points(), rel=1e-5, abs=1e-9)
        if kind == "layout":  # labels of other lengths need other leaders
            continue
        for line, us_line in zip(ours.lines, theirs.lines, strict=True):
            is_data = line.get_transform().contains_branch_seperately(ours.transData)
            assert us_line.get_xydata() * np.where(is_data, sizes, 1) == pytest.approx(line.get_xydata(), rel=1e-5)
    pixels(us)
    with quiet_about_glyphs():
        assert us.bbox_inches.padded(0.01).containsx(us.get_tightbbox().x0)


@pytest.mark.parametrize(("view", "field"), [("overview", "von_mises"), ("section", "displacement")])
def test_a_picture_in_us_units_has_the_same_colours_on_other_scales(opengl, mounted, view, field):
    metric, us = in_both(lambda: views.picture(mounted, view, field=field))
    assert_the_same_figures(metric, us)
    for ours, theirs in zip(metric.axes[:-1], us.axes[:-1], strict=True):
        assert np.abs(ours.images[0].get_array().astype(int) - theirs.images[0].get_array()).mean() < 0.05
        assert INCH * theirs.viewLim.get_points() == pytest.approx(ours.viewLim.get_points())
        assert INCH * theirs.lines[-1].get_xydata() == pytest.approx(ours.lines[-1].get_xydata())  # the peak's ring
        if not theirs.axison:
            length = np.ptp(theirs.lines[0].get_xdata()) * ours.viewLim.width
            assert theirs.texts[0].get_text() == f"{length / INCH:.3g} in"
    assert np.multiply(us.axes[-1].get_ylim(), size(us.axes[-1], "y")) == pytest.approx(metric.axes[-1].get_ylim())


def test_a_window_and_the_3d_view_have_scales_in_psi(opengl, mounted, tmp_path):
    us, peak = as_us(mounted, tmp_path / "us"), mounted.summary["mount"]["peak_von_mises_mpa"]["fibre"] / PSI
    whole = drawing(us, VIEWER)["choices"][0]
    assert whole["label"].endswith(", psi") and float(whole["ticks"][-1]) == pytest.approx(peak, abs=1)
    window = views.plotter(us)
    ((label, bar),) = window.scalar_bars.items()
    assert "psi" in label and bar.GetLookupTable().GetRange()[1] == pytest.approx(peak)
    assert "in centres" in window.text.GetText(2)
    window.close()


def test_the_case_chooses_the_system_unless_the_caller_does(mounted, tmp_path):
    def unit(results, *options):
        path = tmp_path / "lap.svg"
        command = ["plot", str(results.folder), "--view", "lap", "--out", str(path), "--force", *options]
        CliRunner().invoke(app, command, catch_exceptions=False)
        return re.search(r"Tension, (\w+)", path.read_text(encoding="utf-8"))[1]

    us = as_us(mounted, tmp_path / "us")
    assert [unit(us), unit(us, "--units", "metric"), unit(mounted, "--units", "US")] == ["lbf", "N", "lbf"]
    assert views.chart(us.folder, "lap").axes[0].get_ylabel() == "Tension, lbf"
    assert views.chart(mounted, "lap").axes[0].get_ylabel() == "Tension, N"


def test_an_unsolved_layout_is_drawn_in_its_cases_units():
    assert_the_same_figures(*(draw_plan(unsolved(example("fan-and-pump", units=name))) for name in ("metric", "us")))


@pytest.mark.parametrize("in_force", [None, "metric"])
def test_the_painter_draws_in_the_system_of_this_process(opengl, mounted, tmp_path, monkeypatch, in_force):
    monkeypatch.setattr(painter, "has_second_core", lambda: True)
    monkeypatch.setattr("fembelt.views.report.sharing.drawing", lambda results, name: None)  # not by this process
    us = as_us(mounted, tmp_path / "us")
    with shown_in(in_force), painter.painting(True) as helper:
        drawn = drawn_together(us, helper, ["mount"], report=False)["mount"]
    theirs, metric, inches = (
        np.asarray(Image.open(io.BytesIO(png)), int) for png in (drawn, drawing(mounted, "mount"), drawing(us, "mount"))
    )
    assert np.abs(theirs - (metric if in_force else inches)).mean() < 0.05 < np.abs(metric - inches).mean()


def test_a_report_is_current_in_one_system_only(mounted, tmp_path, monkeypatch):
    monkeypatch.setattr("fembelt.views.report.page.exhibits", lambda results: exhibits(results)[:1])
    path = views.write_report(us := as_us(mounted, tmp_path / "us"))
    assert "von Mises stress, psi" in path.read_text(encoding="utf-8") and views.write_report(us) == path
    command = ["report", str(us.folder), "--units", "metric"]
    assert "--force" in str(CliRunner().invoke(app, command).exception)
    CliRunner().invoke(app, [*command, "--force"], catch_exceptions=False)
    assert "von Mises stress, MPa" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("system", ["metric", "us"])
@pytest.mark.parametrize(("high", "at"), [(1000 * PSI, 254), ("1000psi", "10 in"), ("6.894757 MPa", "254mm")])
def test_limits_and_places_mean_the_same_in_either_system(opengl, mounted, system, high, at):
    with shown_in(system):
        section, bar = views.picture(mounted, "section", at=at, limits=("0", high)).axes
    top, place = (1000, "10.0 in") if system == "us" else (1000 * PSI, "254 mm")
    assert bar.get_ylim() == pytest.approx((0, top)) and place in section.get_title("left")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--limits 0 5000", "5000psi or 5000MPa"),
        ("--at 12", "12in or 12mm"),
        ("--at 99in", "99 in is not on the belt"),
        ("--limits 0 5in", "a stress"),
        ("--field strain_xx --limits 0 5psi", "a number"),
    ],
)
def test_a_typed_number_needs_its_unit_beside_us_scales(mounted, tmp_path, options, message):
    command = ["plot", str(mounted.folder), "--units", "us", "--view", "section", "--out", str(tmp_path)]
    with pytest.raises(InputError, match=message):
        CliRunner().invoke(app, command + options.split(), catch_exceptions=False)
