import math

import pytest

from fembelt.design import drive_geometry, timing_drive
from fembelt.errors import InputError


def drive(belt_type="S5M", **changes):
    usual = {"power": "100 W", "speed": "1750 rpm", "base_capacity": "250 W", "ratio": 2, "centre": 200}
    factor = {} if "load_class" in changes else {"overload_factor": 1.6}
    return timing_drive(belt_type, **usual | factor | changes)


@pytest.mark.parametrize(("hours", "ko"), [(2, 1.6), (5, 1.6), (6, 1.8), ("10h", 1.8), (11, 2.0), (24, 2.0)])
def test_hours_in_a_gap_of_the_table_take_the_class_above(hours, ko):
    assert drive(load_class=4, driver_class=2, hours=hours).service_factor == ko


@pytest.mark.parametrize(
    ("duty", "factor"),
    [
        ({"hours": 9}, 1.5),
        ({"hours": 10}, 1.6),
        ({"hours": 20}, 1.7),
        ({"hours": 20, "hours_a_year": 500}, 1.3),
        ({"severe": True}, 2.5),
        ({"idlers": ["Slack outside", "TIGHT_OUTSIDE", "slack-inside"]}, 1.8),
    ],
)
def test_service_factor_of_the_p_types(duty, factor):
    result = drive("p5m", driver_teeth=20, load_class="b", driver_class=2, **duty)
    assert result.service_factor == pytest.approx(factor)


@pytest.mark.parametrize(("teeth", "kr"), [(12, None), (24, 0), (25, 0.1), (35, 0.2), (50, 0.3), (70, 0.4)])
def test_only_a_speed_up_pays_for_its_ratio(teeth, kr):
    sizes = {"driver_teeth": teeth, "driven_teeth": 20} if kr is not None else {"driver_teeth": 20, "driven_teeth": 70}
    assert drive(speed="400 rpm", ratio=None, **sizes).ratio_factor == (kr or 0)
    assert drive(speed="400 rpm", ratio=None, ratio_factor=0.25, **sizes).ratio_factor == 0.25


@pytest.mark.parametrize(("speed", "ratio", "teeth"), [(1800, 2, 20), (1801, 2, 24), (1000, "1:2", 24)])
def test_fewest_teeth_follow_the_small_pulleys_speed(speed, ratio, teeth):
    result = drive(speed=f"{speed} rpm", ratio=ratio)
    assert min(result.driver_teeth, result.driven_teeth) == result.min_teeth == teeth


def test_the_geometry_is_exact_where_the_catalogues_series_is_out_of_tolerance():
    result = timing_drive("S5M", driver_teeth=12, driven_teeth=72, belt_teeth=85)
    assert (round(result.centre_distance_mm, 3), round(result.wrap_deg, 1)) == (95.263, 119.8)
    assert (round(result.approximate_centre_distance_mm, 3), round(result.approximate_wrap_deg, 1)) == (95.573, 122.7)
    assert result.teeth_in_mesh == 3  # 3.99; the series has 4.09
    back = timing_drive("S5M", driver_teeth=72, driven_teeth=12, centre=result.centre_distance_mm)
    assert (back.trial_length_mm, back.wrap_deg) == pytest.approx((425, result.wrap_deg))
    assert result.span_mm == pytest.approx(drive_geometry(result.driver_mm, result.driven_mm, length=425).span_mm)


def test_equal_pulleys_have_half_their_teeth_in_mesh():
    for teeth in range(12, 60, 2):
        assert timing_drive("S5M", driver_teeth=teeth, driven_teeth=teeth, centre=200).teeth_in_mesh == teeth // 2


def test_few_teeth_in_mesh_cost_capacity():
    result = drive("XL", speed="800 rpm", base_capacity="1 kW", ratio=3, centre=60)
    assert (result.driver_teeth, result.teeth_in_mesh, result.mesh_factor) == (10, 4, 0.6)
    assert result.width_mm == 9.5  # 0.16 kW < 0.6 x 0.28 kW


def test_a_width_that_only_equals_the_design_power_is_too_narrow():
    assert drive(base_capacity="160 W").width_mm == 15
    assert drive(base_capacity="161 W").width_mm == 10


def test_the_nearest_stock_belt_is_taken():
    assert drive(stock_lengths="500mm,560mm,600mm").belt_teeth == 112


def test_tolerances_are_not_extrapolated():
    result = drive(centre="1 m")
    assert result.length_tolerance_mm is None
    assert "2000 mm" in result.warnings[0]


def test_initial_tension():
    v = 20 * 5 * 1750 / 60_000
    assert drive(mass="40 g/m", wrap_factor=1).initial_tension_n == pytest.approx(
        0.9 * (500 * 1.5 * 0.16 / v + 0.04 * v**2)
    )


def test_torque_stands_for_power():
    assert drive(power=None, torque="1 Nm").power_kw == pytest.approx(1750 * math.pi / 30_000)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"belt_type": "H", "speed": "5000 rpm"}, "ends at 4800 rpm. Run no faster, or use MXL"),
        ({"driver_teeth": 18}, "at least 20 at 1750 rpm"),
        ({"power": "1 kW"}, "widest S5M belt, 15 mm"),
        ({"centre": 40}, "overlap"),
        ({"stock_lengths": [200]}, "too short"),
        ({"stock_lengths": [552]}, "550 mm is"),
        ({"belt_type": "P3M"}, "give one pulley's teeth"),
        ({"belt_type": "P3M", "driver_teeth": 4, "ratio": 10, "centre": 25}, "Fewer than 2 teeth"),
        ({"load_class": 4}, "hours a day"),
        ({"driver_teeth": 20.5}, "whole number"),
    ],
)
def test_refusals_name_the_limit(changes, message):
    with pytest.raises(InputError, match=message):
        drive(**changes)
