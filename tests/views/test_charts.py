import io

import numpy as np
import pytest
from PIL import Image

import fembelt
from fembelt import views
from fembelt.case.shipped import example_path
from fembelt.catalogue import thesis
from fembelt.views.charts.thesis import is_thesis_mounting, is_thesis_run
from fembelt.views.report.gallery import exhibits
from fembelt.views.style import pixels, png


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_the_lap_is_the_results_with_its_wraps_shaded(steady):
    lap, (tension, _, cord, _) = steady.lap("mount"), views.chart(steady, "lap", state="mount").axes
    assert (tension.lines[0].get_xydata() == np.c_[lap["position_mm"], lap["tension_n"]]).all()
    assert (cord.lines[0].get_ydata() == lap["von_mises_cord_mpa"]).all()
    for shade, pulley in zip(cord.patches, ("driver", "driven"), strict=True):
        wrap = lap["position_mm"][lap["region"] == pulley]
        assert shade.get_bbox().intervalx == pytest.approx(wrap[[0, -1]])


def test_the_belt_lags_on_the_driver_and_outruns_the_driven_pulley(steady):
    driver, driven, *pressures, _ = views.chart(steady, "flank").axes
    assert driver.collections[1].U.mean() < -0.3 and driven.collections[1].U.mean() > 0.3
    highest = max(axes.collections[0].get_array().max() for axes in pressures)
    assert highest == pytest.approx(steady.lap()["max_contact_pressure_mpa"].max(), rel=1e-5)
    assert np.ptp(driven.get_xlim()) == pytest.approx(steady.summary["run"]["arcs"]["driven"]["wrap_deg"], abs=12)


def test_mounting_has_the_thesis_points_beside_ours(mounted):
    stress, load = views.chart(mounted, "mounting").axes
    fibre, _, early, last = lines(stress).values()
    assert (fibre == np.c_[mounted.history["travel_mm"], mounted.history["von_mises_fibre_mpa"]]).all()
    assert (load.lines[0].get_ydata() == mounted.history["shaft_load_n"]).all()
    assert (early == thesis.MOUNTING_POINTS).all()
    assert last.tolist() == [[fibre[-1, 0], 97.856]]


def test_running_shows_the_runs_peak_and_the_thesis(transient):
    stress, force, _ = views.chart(transient, "running").axes
    fibre, _, printed = lines(stress).values()
    assert fibre[:, 1].max() == pytest.approx(transient.summary["run"]["peak_von_mises_mpa"]["fibre"])
    assert (printed[:, 1] == 118.853).all()
    assert lines(force)["shaft load"][-1] == pytest.approx([2, transient.history["shaft_load_n"][-1]])


def test_other_drives_are_not_compared_with_the_thesis(steady):
    assert not any("Chu" in label for label in lines(views.chart(steady, "mounting").axes[0]))


@pytest.mark.parametrize(
    ("change", "mounting", "run"),
    [
        ({"name": "mine", "mesh.order": 2, "run.angle": "5 rad"}, True, True),
        ({"run.load_torque": "40 N*m"}, True, False),
        ({"contact.friction": 0.3}, False, False),
        ({"materials.fibre.strain": "green"}, False, False),
        ({"pulleys.driven.diameter": 200}, False, False),
        ({"mount.centre_distance": 860}, False, False),
    ],
)
def test_the_thesis_is_known_by_its_drive_not_its_name(change, mounting, run):
    case = fembelt.load_case(example_path("thesis-case1"), change)
    assert (is_thesis_mounting(case), is_thesis_run(case)) == (mounting, run)


def test_the_traction_curve_has_the_drives_own_load_on_it(steady):
    usable, curve, _, load = lines(views.chart(steady, "traction").axes[0]).values()
    run = steady.summary["run"]
    assert usable[1] == pytest.approx([3, steady.summary["traction"]["usable_torque_nm"]])
    assert (curve == np.c_[100 * steady.traction["speed_loss"], steady.traction["load_torque_nm"]]).all()
    assert load[0] == pytest.approx([100 * run["pulleys"]["driven"]["speed_loss"], run["load_torque_nm"]], rel=0.05)


def test_convergence_accounts_for_every_iteration(transient):
    drawn = lines(views.chart(transient, "convergence").axes[0])
    for label, stage in ("mounting", "mount"), ("running", "run"):
        assert drawn[label][:, 1].sum() == transient.summary[stage]["newton_iterations"]


def test_the_png_has_the_figures_pixels(mounted):
    figure = views.chart(mounted, "convergence")
    with Image.open(io.BytesIO(png(figure))) as image:
        assert (np.asarray(image) == np.asarray(pixels(figure))).all()


def test_a_name_stays_text_in_a_chart(flat):
    figure = views.chart(flat, "mounting")
    png(figure)  # raises if a name is read as TeX
    assert figure.axes[0].get_legend().get_texts()[0].get_text().startswith("_<i>$^$: up to")


def test_the_losses_are_named_and_have_no_total(steady):
    run, title = steady.summary["run"], views.chart(steady, "losses").get_suptitle()
    assert title.endswith(
        f"sliding takes {run['friction_loss_w']:.3g} W, and hysteresis {run['hysteresis_loss_w']:.3g} W"
    )


def test_hysteresis_is_neither_drawn_nor_captioned_where_there_is_none(steady, transient):
    for results, has_some in (steady, True), (transient, False):
        losses = next(each for each in exhibits(results) if each.name == "losses")
        keys = [text.get_text() for text in losses.draw().axes[0].get_legend().get_texts()]
        assert ("hysteresis" in keys) == ("hysteresis" in losses.caption) == has_some


def test_only_a_drive_with_grooves_has_them_in_a_caption(mounted, flat):
    assert ["Grooves" in exhibits(results)[1].caption for results in (mounted, flat)] == [True, False]
