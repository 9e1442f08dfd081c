import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.fatigue import Drive, count_belts, drive_life, life_at_tension, rate, rig_limits, service_factor

SPA = rate("SPA")
DRIVE = Drive(driver=180, driven=360, length=2500, speed_rpm=1500)


@pytest.mark.parametrize(("mode", "exact", "belts"), [("physical", 2.866, 3), ("thesis", 1.488, 2)])
def test_belts_for_30_kw(mode, exact, belts):
    count = count_belts(rate("SPA", mode), DRIVE, 30e3, 1.2)
    assert (count.exact, count.belts) == (pytest.approx(exact, abs=5e-4), belts)


def test_a_speed_up_drive_is_rated_at_its_small_pulley():
    reverse = Drive(driver=360, driven=180, length=2500, speed_rpm=750)
    assert count_belts(SPA, reverse, 30e3).exact == pytest.approx(count_belts(SPA, DRIVE, 30e3).exact)


def test_the_fatigue_tests_give_back_their_own_lives():
    rig = Drive(180, 180, 2000, rig_limits(180).speed_rpm)
    lives = [life_at_tension(SPA, rig, SPA.test_tensions(test).tight) for test in SPA.belt.tests]
    assert [life.hours for life in lives] == pytest.approx([82, 150])
    assert not any(life.warnings for life in lives)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(120, 250), st.floats(300, 2200), st.floats(1400, 4500), st.none() | st.floats(500, 25e3))
def test_belts_at_their_rated_power_last_the_rated_life(diameter, rpm, length, life_hours):
    rating, drive = rate("SPA", life_hours=life_hours), Drive(diameter, diameter, length, rpm)
    power = 3 * rating.power_w(diameter, rpm, length)
    count = count_belts(rating, drive, power)
    assert (count.belts, count.exact) == (3, pytest.approx(3))
    assert drive_life(rating, drive, power, belts=3).hours == pytest.approx(count.life_hours)


def test_life_falls_with_load_and_with_a_smaller_pulley():
    life = drive_life(SPA, DRIVE, 12e3)
    assert life.peak_loads == pytest.approx((1435.00, 1288.88), abs=0.005)
    assert "extrapolated" in life.warnings[0]
    assert drive_life(SPA, DRIVE, 13e3).hours < life.hours
    assert drive_life(SPA, Drive(150, 360, 2500, 1800), 12e3).hours < life.hours  # the same belt speed


@pytest.mark.parametrize(("hours", "factor"), [(1, 1.1), (5, 1.1), (6, 1.2), (10, 1.2), (12, 1.3), (24, 1.3)])
def test_hours_between_two_duty_classes_take_the_higher(hours, factor):
    assert service_factor(1, 1, hours) == factor


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: count_belts(SPA, Drive(315, 315, 3000, 3000), 1e3), "above the limit of 30 m/s"),
        (lambda: count_belts(SPA, Drive(30, 60, 2000, 1500), 1e3), "carries no power"),
        (lambda: count_belts(SPA, Drive(180, 360, 900, 1500), 1e3), "too short"),
        (lambda: count_belts(SPA, DRIVE, 1e3, service_factor=0.5), "service factor"),
        (lambda: drive_life(SPA, DRIVE, 100e3), "break at once"),
        (lambda: Drive(0.18, 360, 2500, 1500), "driver pulley"),
    ],
)
def test_impossible_drives_are_refused_with_the_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
