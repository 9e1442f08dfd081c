import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt import design
from fembelt.errors import InputError
from fembelt.geometry import Circle, tangent_path

seeded = settings(derandomize=True, deadline=None, max_examples=50)
diameters = st.floats(10, 2000)


@seeded
@given(diameters, diameters, st.floats(0.501, 10), st.booleans())
def test_length_and_centres_invert_each_other(d1, d2, spacing, crossed):
    centre = spacing * (d1 + d2)
    there = design.drive_geometry(d1, d2, centre=centre, crossed=crossed)
    back = design.drive_geometry(d1, d2, length=there.length_mm, crossed=crossed)
    assert back.centre_distance_mm == pytest.approx(centre, rel=1e-9)
    if spacing > 0.6:  # closer than that, the approximate length may be too short for the pulleys
        rough = design.drive_geometry(d1, d2, length=there.approximate_length_mm, crossed=crossed)
        assert rough.approximate_centre_distance_mm == pytest.approx(centre, rel=1e-9)


@seeded
@given(diameters, diameters, st.floats(0.501, 10), st.booleans())
def test_closed_forms_agree_with_the_solvers_path(d1, d2, spacing, crossed):
    centre = spacing * (d1 + d2)
    drive = design.drive_geometry(d1, d2, centre=centre, crossed=crossed)
    path = tangent_path([Circle((0, 0), d1 / 2), Circle((centre, 0), d2 / 2, clockwise=crossed)])
    assert (drive.length_mm, drive.span_mm) == pytest.approx((path.length, path.spans[0].length))
    assert [drive.driver_wrap_deg, drive.driven_wrap_deg] == pytest.approx(list(map(math.degrees, path.wraps)))


@pytest.mark.parametrize("missing", ["driver", "driven", "speed", "driven_speed"])
def test_any_three_of_diameters_and_speeds_give_the_fourth(missing):
    known = {"driver": 195, "driven": 395, "speed": "1000 rpm", "driven_speed": "490 rpm"}
    drive = design.drive_geometry(**known | {missing: None}, thickness=5, slip=0.02)
    found = drive.driver_mm, drive.driven_mm, drive.driver_speed_rpm, drive.driven_speed_rpm
    assert found == pytest.approx((195, 395, 1000, 490))


@seeded
@given(st.floats(0.25, 0.95), st.integers(2, 7), st.booleans())
def test_identical_cones_mirror_each_other_and_share_a_belt(fraction, steps, crossed):
    cones = design.identical_cones("500 rpm", f"{500 * fraction} rpm", steps, driver=100, centre=900, crossed=crossed)
    assert [s.driver_mm for s in cones.steps] == pytest.approx([s.driven_mm for s in reversed(cones.steps)])
    for step in cones.steps:
        drive = design.drive_geometry(step.driver_mm, step.driven_mm, centre=900, crossed=crossed, speed="500 rpm")
        assert drive.approximate_length_mm == pytest.approx(cones.approximate_length_mm)
        assert drive.driven_speed_rpm == pytest.approx(step.output_rpm)


def test_cones_warn_where_the_approximate_length_is_poor():
    assert "differ" in design.step_cones("400 rpm", 30, 600, "400 rpm", centre=420).warnings[0]


@pytest.mark.parametrize(("diameter", "angle"), [(125, 34), (160, 34), (161, 36), (200, 36), (201, 38)])
def test_a_boundary_diameter_gets_the_smaller_groove_angle(diameter, angle):
    assert design.drive_geometry(diameter, section="b").driver_groove.angle_deg == angle


def test_a_flat_belts_tensioner_follows_from_the_smaller_wrap():
    result = design.belt_tensioner(
        torque="10 Nm", service_factor=2, driver=400, driven=200, centre=2000, friction=0.3, span_angle=120
    )
    grip = math.exp(0.3 * 2 * math.acos(100 / 2000))
    assert result.tensioner_force_n == pytest.approx(100 / (grip - 1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"centre": 175}, "more than 175 mm"),
        ({"length": 800}, "at least 904 mm"),
        ({"length": 1000, "crossed": True}, "at least 1100 mm"),
        ({"centre": 0.5}, "bare number means mm"),
        ({"centre": "1,270"}, "decimals or thousands"),
        ({"centre": "nan"}, "centre distance: expected a length"),
        ({"centre": 500, "length": 1500}, "not both"),
        ({"speed": 300}, "needs a unit"),
        ({"speed": "-3 rpm"}, "speed must be from"),
        ({"slip": 2}, "write 2%"),
        ({"power": "1 kW"}, "give the driver's speed"),
        ({"section": "C"}, "200 mm or more, or section B"),
    ],
)
def test_impossible_geometry_is_refused_with_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        design.drive_geometry(200, 150, **arguments)
