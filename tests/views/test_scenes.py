"""What is drawn is the result's own. None of this needs OpenGL."""

import math

import numpy as np
import pytest
from drives import coarse

import fembelt
from fembelt import InputError
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.scenes import staging
from fembelt.views.scenes.fields import FIELDS, colouring
from fembelt.views.scenes.motion import film_scenes
from fembelt.views.scenes.surfaces import VALUES
from fembelt.views.source import saved_state


def coloured(results, field="von_mises", layer=None, state=None):
    return colouring(SavedBelt(saved_state(results, state)), field, layer)


@pytest.mark.parametrize("material", ["top_rubber", "cord", "base_rubber"])
def test_a_material_alone_is_scaled_to_its_own_peak(steady, material):
    peak = steady.summary["mount"]["peak_von_mises_mpa"][material]
    scene = staging.close_up(coloured(steady, layer=material, state="mount"))
    assert scene.scale.limits[1] == pytest.approx(peak, rel=1e-6)
    assert scene.belt[VALUES].max() == pytest.approx(peak, rel=1e-4)
    assert float(scene.peak.text.removesuffix(" MPa")) == pytest.approx(peak, rel=1e-3)


def test_layers_are_counted_from_the_back(steady):
    assert (coloured(steady, layer=2).kept == coloured(steady, layer="cord").kept).all()


def test_the_mark_is_where_the_summary_has_the_peak(transient):
    location = transient.summary["run"]["peak_location"]
    scene = staging.close_up(coloured(transient, state="peak"))
    assert scene.peak.point == pytest.approx([location[f"{axis}_mm"] for axis in "xyz"], abs=1e-6)
    assert location["place"] in scene.title


def test_the_skin_carries_the_files_values_at_the_files_points(mounted):
    grid, skin = mounted.field(), staging.drive(coloured(mounted, "stress_xy")).belt
    saved = {tuple(row) for row in np.c_[grid.points, grid["cauchy_stress"][:, 3]].round(4)}
    assert {tuple(row) for row in np.c_[skin.points, skin[VALUES]].round(4)} <= saved


def test_stress_along_the_belt_is_that_of_the_lap(steady):
    shown, lap = coloured(steady, "stress_along", "cord"), steady.lap()
    highest = np.where(shown.shown, shown.values, -np.inf)[shown.belt.planes].max(axis=1)
    assert highest == pytest.approx(lap["max_stress_along_cord_mpa"], abs=1e-3 * highest.max())


@pytest.mark.parametrize("drive", ["mounted", "flat"])
def test_a_sections_stress_adds_up_to_the_spans_tension(drive, request):
    results = request.getfixturevalue(drive)
    section = staging.cross_section(coloured(results, "stress_along"), "3.3 mm").belt
    force = section.integrate_data()[VALUES][0]
    assert force == pytest.approx(results.summary["mount"]["upper_tension_n"], rel=0.01)


def test_a_section_between_two_planes_lies_between_them(steady):
    shown = coloured(steady)
    start = (shown.belt.wraps[0].start + 4) * shown.belt.spacing
    rear, between, front = (
        staging.cross_section(shown, start + (share + 1e-9) * shown.belt.spacing).belt[VALUES] for share in (0, 0.25, 1)
    )
    assert np.abs(front - rear).max() > 0.1
    assert between == pytest.approx(0.75 * rear + 0.25 * front)


def test_a_section_on_a_pulley_sits_in_its_groove(mounted):
    scene, section = staging.cross_section(coloured(mounted), "driven"), mounted.case.belt.section
    across, height, _ = scene.belt.points.T
    gap = section.datum_width / 2 + height * math.tan(math.radians(section.angle / 2)) - np.abs(across)
    assert gap.min() == pytest.approx(0, abs=0.05)
    assert scene.metal[0].bounds.y_max == pytest.approx(mounted.case.pulleys.driven.rim_height, abs=0.01)
    assert not staging.cross_section(coloured(mounted), "lower span").metal


def test_a_thin_cord_is_uncovered_and_the_title_says_how(steady, mounted):
    scene = staging.drive(staging.uncovered(coloured(steady)))
    assert "cord alone" in scene.title and "times as thick" in scene.title
    assert scene.scale.limits == coloured(steady).scale.limits
    assert staging.drive(staging.uncovered(coloured(mounted))).title == "The drive"


def test_stick_and_slip_are_never_blended(steady):
    flank = staging.wrap(coloured(steady, "contact_state"), 1).belt[VALUES].reshape(-1, 4)
    assert set(flank.ravel()) == {0, 1, 2}
    assert not np.ptp(flank, axis=1).any()


def test_each_rib_has_its_flanks(tmp_path):
    ribbed = fembelt.simulate(coarse("banded-drive", run=None, mount={"span_tension": 1000}), tmp_path)
    belt, section = SavedBelt(saved_state(ribbed)), ribbed.case.belt.section
    assert belt.faces["flank"][belt.grid["contact_pressure"] > 0].all()
    depth, z = belt.section_coordinates[:, belt.faces["flank"] & belt.faces["inner face"]]
    assert len(np.unique(z.round(2))) == 2 * ribbed.case.belt.ribs and depth == pytest.approx(section.height, abs=0.01)


def test_every_field_has_a_value_at_every_point(flat):
    belt = SavedBelt(saved_state(flat))
    for name in FIELDS.keys() - {"temperature"}:  # which only a running belt has
        values = colouring(belt, name).values
        assert values.shape == (flat.field().n_points,) and np.isfinite(values).all()


def test_a_film_keeps_one_scale_and_moves_the_driver(mounted):
    shots = film_scenes([coloured(mounted, state=frame) for frame in (0, -1)])
    assert shots[0].scale.limits == shots[1].scale.limits
    assert shots[0].scale.limits[1] == pytest.approx(mounted.summary["mount"]["peak_von_mises_mpa"]["fibre"])
    first, last = (shot.metal[1].center[0] - shot.metal[0].center[0] for shot in shots)
    assert first < last == pytest.approx(870)


@pytest.mark.parametrize("at", ["-1", "2.1 m", "middle", "3 kg"])
def test_a_place_that_is_not_on_the_belt_is_refused(mounted, at):
    with pytest.raises(InputError):
        staging.cross_section(coloured(mounted), at)
