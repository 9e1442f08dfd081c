import math
from dataclasses import replace

import pytest

from fembelt.errors import InputError
from fembelt.fatigue import load_belt, power_table, rate, region_w, select_sections, summarise
from fembelt.fatigue.belt import belt_speed
from fembelt.studies.checks import rating as rating_checks
from fembelt.studies.checks.check import CheckGroup, Evidence


def last_rows(table):
    return {diameter: rpm for rpm, diameter, _ in table.cells()}


def test_every_published_and_worked_figure_is_reproduced():
    checks = rating_checks.rating_checks()
    assert sum(check.tolerance is not None for check in checks) == 32
    assert [check for check in checks if not check.passed] == []


def test_the_checks_notice_a_small_error_in_the_inputs(monkeypatch):
    def heavier(name, *mode, **options):
        belt = load_belt(name)
        return rate(replace(belt, mass_kg_per_m=belt.mass_kg_per_m * 1.001), *mode, **options)

    monkeypatch.setattr(rating_checks, "rate", heavier)
    assert not any(check.passed for check in rating_checks.rating_checks()[:2])


def test_a_check_is_signed_and_fails_on_nan():
    group = CheckGroup("Ours", Evidence.REGRESSION)
    assert group.check("", -9, -10, 0.2, "").deviation == pytest.approx(0.1)
    assert group.check("", 9, 10, 0.5, "", relative=False).deviation == -1
    assert not group.check("", math.nan, 1, 1, "").passed
    assert not group.check("", 1, 0, 1, "").passed
    assert group.check("", 9, 1, None, "").passed


def test_thesis_table_has_the_printed_staircase():
    table = power_table(rate("SPA", "thesis"))
    assert len(list(table.cells())) == 893
    assert [last_rows(table)[d] for d in (180, 200, 224, 250, 280, 315)] == [
        6400,
        6000,
        5500,
        4900,
        4600,
        4300,
    ]


def test_other_thesis_columns_end_with_their_first_falling_row():
    ends = last_rows(power_table(rate(replace(load_belt("SPA"), last_printed_rpm=()), "thesis")))
    assert [ends[d] for d in (180, 200, 224, 250, 280, 315)] == [6400, 6000, 5400, 4900, 4400, 4000]


@pytest.mark.parametrize("name", ["SPZ", "SPA", "SPB"])
@pytest.mark.parametrize("life_hours", [None, 2000])
def test_physical_cells_are_those_below_the_speed_limit_where_power_still_rises(name, life_hours):
    rating = rate(name, life_hours=life_hours, max_speed_m_per_s=40)
    shown = {(rpm, diameter) for rpm, diameter, _ in power_table(rating).cells()}
    assert shown == {
        (rpm, d)
        for rpm in range(100, 15000, 100)
        for d in rating.belt.pulleys
        if belt_speed(d, rpm) <= 40 and rating.power_w(d, rpm + 1e-3) > rating.power_w(d, rpm) > 0
    }


@pytest.mark.parametrize(
    ("mode", "factors"),
    [("physical", [0.8477, 0.9195, 1, 1.0829, 1.1287]), ("thesis", [0.9151, 0.9565, 1, 1.0421, 1.0642])],
)
def test_length_factor(mode, factors):
    found = [rate("SPA", mode).length_factor(180, 1500, length) for length in (800, 1250, 2000, 3150, 4000)]
    assert found == pytest.approx(factors, abs=5e-5)


def test_spb_in_thesis_mode():
    assert rate("SPB", "thesis").power_w(280, 1500) == pytest.approx(14432.47, rel=1e-6)


def test_spc_has_a_modulus_but_no_rating():
    figures = summarise(rate("spc"))
    assert (figures["modulus_mpa"], figures["bending_constant_nm"]) == pytest.approx((469.582, 220.698), abs=5e-4)
    with pytest.raises(InputError, match="SPC has no fatigue data"):
        power_table(rate("SPC"))


def test_every_rating_states_its_life():
    assert "926 h at 30 m/s" in rate("SPA").life_statement
    assert "25000 h" in rate("SPA", life_hours=25e3).life_statement
    assert "62.8 times the longest" in rate("SPA", life_hours=25e3).warnings(belt_speed(180, 1500), 2500)[0]


def test_no_cell_asks_for_more_than_the_breaking_load():
    table = power_table(rate("SPA", life_hours=1))
    assert table.power_w[0][0] is None
    assert any("shortest test" in warning for warning in table.warnings)


def test_a_cramped_rig_is_only_a_warning():
    assert "1.4 D" in rate("SPZ").warnings()[0]


@pytest.mark.parametrize(
    ("mode", "options", "cause"),
    [
        ("thesis", {"life_hours": 1000}, "physical mode only"),
        ("thesis", {"test_tension_ratio": 1}, "physical mode only"),
        ("physical", {"test_tension_ratio": 0.5}, "tension ratio"),
        ("physical", {"life_hours": math.nan}, "life in hours"),
        ("physical", {"life_hours": 10, "endurance_peaks": 1e7}, "not both"),
        ("exact", {}, "Unknown mode"),
    ],
)
def test_options_that_make_no_sense_are_refused(mode, options, cause):
    with pytest.raises(InputError, match=cause):
        rate("SPA", mode, **options)


def test_regions_at_1500_rpm():
    assert region_w(rate("SPZ"), 1500) == pytest.approx((411.10, 27187.9), rel=2e-5)
    assert region_w(rate("SPA", "thesis"), 1500) == pytest.approx((9765.7, 361314), rel=1e-5)


@pytest.mark.parametrize(
    ("power_w", "sections"), [(10, ["SPZ"]), (20e3, ["SPZ", "SPA", "SPB"]), (150e3, ["SPA"]), (1e6, [])]
)
def test_sections_are_listed_smallest_first(power_w, sections):
    chosen = select_sections([rate(name) for name in ("SPB", "SPZ", "SPA")], power_w, 1500)
    assert [rating.belt.name for rating in chosen] == sections
