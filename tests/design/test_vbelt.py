import math
import re
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fembelt.case import load_case
from fembelt.catalogue.sections import standard_section
from fembelt.catalogue.sizes import datum_diameters, datum_lengths
from fembelt.design import vbelt_drive, write_case
from fembelt.errors import InputError
from fembelt.units import parse_quantity

seeded = settings(derandomize=True, deadline=None, max_examples=30)
powers = st.floats(-0.5, 2).map(lambda exponent: round(10**exponent, 2))
speeds = st.sampled_from([480, 720, 970, 1450, 1750, 2900])
ratios = st.sampled_from([0.5, 0.8, 1, 1.3, 2, 2.7, 3, 4.5, 6])


def attempt(power, speed, ratio, **choices):
    try:
        return vbelt_drive(f"{power} kW", f"{speed} rpm", ratio, service_factor=1.2, **choices)
    except InputError:
        return None


@seeded
@given(powers, speeds, ratios, st.sampled_from(["classical", "narrow"]), st.booleans())
def test_every_design_meets_its_constraints(power, speed, ratio, family, optimise):
    drive = attempt(power, speed, ratio, section=family, optimise=optimise, max_centre="2 m")
    assume(drive)
    section = standard_section(drive.section)
    small, large = sorted((drive.driver_mm, drive.driven_mm))
    least, a = section.min_pulley_gb or section.min_pulley, drive.centre_distance_mm
    v = math.pi * drive.driver_mm * speed / 60_000
    assert section.family == family
    assert {small, large} <= set(datum_diameters(drive.section))
    assert drive.length_mm in datum_lengths(drive.section)
    assert drive.length_mm == pytest.approx(math.pi / 2 * (small + large) + 2 * a + (large - small) ** 2 / (4 * a))
    assert drive.driven_mm / drive.driver_mm == pytest.approx(ratio, rel=0.050001)
    assert least <= small <= (1.2 * least if optimise else math.inf)
    assert 0.7 * (small + large) + section.height <= a <= min(2 * (small + large), 2000)
    assert 5 <= v <= min(25 if drive.constants == "gb" else section.max_speed / 1e3, 20 * drive.length_mm / 1000)
    assert drive.wrap_deg >= 120
    assert drive.belts == math.ceil(1.2 * power / drive.rating_kw) <= 12


@seeded
@given(speeds, ratios, st.sampled_from(["A", "B", "C", "SPZ", "SPB"]), st.booleans())
def test_more_power_never_needs_fewer_belts_of_one_section(speed, ratio, section, optimise):
    choices = {"section": section, "optimise": optimise, "max_belts": 40}
    first = attempt(1, speed, ratio, **choices)
    assume(first)
    drives = [attempt(load * first.rating_kw, speed, ratio, **choices) for load in (0.5, 1.1, 1.2, 4, 25)]
    counts = [drive.belts for drive in drives]
    assert counts == sorted(counts)
    assert counts[0] < counts[-1]


def test_sizes_grow_when_the_usual_ones_need_too_many_belts():
    light, heavy = (attempt(power, 970, 3, section="C") for power in (22, 70))
    assert (light.driver_mm, heavy.belts) == (200, 12)
    assert heavy.rating_kw > light.rating_kw


def test_no_standard_drive_within_the_limits_beats_the_optimum():
    best = attempt(7.5, 1450, 2, section="B", optimise=True)
    ratings = [
        drive.rating_kw
        for d1, d2, length in product([125, 132, 140, 150], [250, 280, 315], datum_lengths("B"))
        if abs(d2 / d1 / 2 - 1) <= 0.05 + 1e-9 and 4 * d2 < length < 8.5 * d2
        if (drive := attempt(7.5, 1450, 2, section="B", driver=d1, driven=d2, length=length)) and not drive.warnings
    ]
    assert len(ratings) > 5
    assert best.rating_kw == max(ratings)
    assert [each.rating_kw for each in best.best] == sorted((each.rating_kw for each in best.best), reverse=True)


def test_a_speed_up_is_rated_as_the_same_drive_run_backwards():
    down = attempt(10, 1400, 2, section="B", driver=140, driven=280, length=1600)
    up = attempt(10, 700, 0.5, section="B", driver=280, driven=140, length=1600)
    assert (up.rating_kw, up.initial_tension_n) == pytest.approx((down.rating_kw, down.initial_tension_n))


def test_equal_pulleys_get_no_bonus_for_ratio_or_wrap():
    drive = attempt(5, 1450, 1)
    assert (drive.ratio_bonus_kw, drive.wrap_factor) == pytest.approx((0, 1))


@pytest.mark.parametrize(
    ("option", "limit", "figure"),
    [
        ("max_centre", 1000, "centre_distance_mm"),
        ("max_diameter", 630, "driven_mm"),
        ("max_overall", 1500, "overall_length_mm"),
        ("max_width", 120, "pulley_width_mm"),
        ("max_belts", 3, "belts"),
    ],
)
def test_limits_on_space_are_kept(option, limit, figure):
    choices = {"section": "C", "optimise": option not in ("max_width", "max_belts")}
    assert getattr(attempt(22, 970, 3, **choices), figure) > limit
    assert getattr(attempt(22, 970, 3, **choices, **{option: limit}), figure) <= limit


def test_a_wanted_centre_distance_picks_the_nearest_length():
    assert attempt(22, 970, 3, driver=200, driven=630, centre=700).length_mm == 2800


@settings(seeded, max_examples=20)
@given(
    st.sampled_from([0.2, 20, 900]),
    st.sampled_from([30, 970, 9000]),
    st.sampled_from([0.05, 1, 3.3, 40]),
    st.sampled_from(["Z", "A", "B", "C", "D", "E", "SPZ", "SPA", "SPB", "SPC"]),
    st.sampled_from([{}, {"optimise": True}, {"max_centre": 300}, {"centre": 500}, {"belts": 2}]),
)
def test_every_remedy_in_a_refusal_works(power, speed, ratio, section, choices):
    asked = {"power": f"{power} kW", "speed": f"{speed} rpm", "ratio": ratio, "section": section} | choices
    assume(attempt(power, speed, ratio, section=section, **choices) is None)
    with pytest.raises(InputError, match=r"limit|too short") as refusal:
        vbelt_drive(**asked, service_factor=1.2)
    for remedy in str(refusal.value).splitlines()[1:]:
        changes = {name.replace("-", "_"): value for name, value in re.findall(r"--(\S+) (\S+)", remedy)}
        assert vbelt_drive(**asked | (changes or {"centre": None}), service_factor=1.2).belts


@pytest.mark.parametrize(
    ("duty", "choices", "message"),
    [
        (("22 kW", "970 rpm", 50), {}, r"ratio error(.|\n)*--ratio 10"),
        (("22 kW", "970 rpm", 3), {"section": "Z"}, r"number of belts(.|\n)*--section C"),
        (("5 kW", "20 rpm", 2), {}, "below the limit of 5 m/s"),
        (("5 kW", "50000 rpm", 2), {}, r"above the limit of 25 m/s(.|\n)*--speed"),
        (("22 kW", "970 rpm", 3), {"section": "C", "driver": 100}, r"limit of 200 mm(.|\n)*pulleys of 200"),
        (("22 kW", "970 rpm", 3), {"length": 500}, "too short"),
        (("22 kW", "970 rpm", 3), {"section": "SPA", "constants": "gb"}, "choose from optibelt"),
        (("22 kW", "970 rpm", 3), {"machine": "pump"}, "more than one load class"),
        (("22 kW", "970 rpm", 3), {"service_factor": 1.2, "hours": 8}, "not both"),
        (("22 kW", "970 rpm", 3), {"min_centre": 900, "max_centre": 800}, "above the upper"),
        (("22", "970 rpm", 3), {}, "needs a unit"),
        (("22 kW", "970 rpm", 0), {}, "ratio must be"),
    ],
)
def test_refusals_name_the_limit_and_what_works(duty, choices, message):
    with pytest.raises(InputError, match=message):
        vbelt_drive(*duty, **choices)


@pytest.mark.parametrize(
    ("duty", "factor"),
    [
        ({"load_class": 0, "hours": 10}, 1.0),
        ({"load_class": 0, "hours": "10.5 h"}, 1.1),
        ({"machine": "Ball Mill", "driver_class": 2, "hours": 24}, 1.8),
        ({"machine": "press", "hours": 8, "harsh": True}, 1.21),
    ],
)
def test_service_factor_from_the_duty(duty, factor):
    assert vbelt_drive("5 kW", "1450 rpm", 2, **duty).service_factor == factor


def test_nothing_is_assumed_or_extrapolated_silently():
    assert "assumed" in vbelt_drive("5 kW", "1450 rpm", 2).warnings[0]
    assert "2800 rpm" in attempt(5, 2900, 2).warnings[0]
    assert "75 to 180 mm" in attempt(5, 970, 2, section="A", driver=200).warnings[0]
    assert "chart advises section Z" in attempt(0.3, 1450, 2, optimise=True).warnings[0]


@pytest.mark.parametrize(
    ("power", "speed", "ratio", "section"),
    [
        (1, 1450, 2, "classical"),
        (4, 720, 0.5, "A"),
        (11, 2900, 1.5, "narrow"),
        (50, 970, 4, "D"),
        (150, 600, 2, "E"),
    ],
)
def test_the_written_case_is_the_whole_design(tmp_path, power, speed, ratio, section):
    drive = attempt(power, speed, ratio, section=section)
    case = load_case(write_case(drive, tmp_path / "皮帶 drive.yaml"))
    assert (case.belt.section.standard.name, case.belt.length) == (drive.section, drive.length_mm)
    assert (case.pulleys.driver.diameter, case.pulleys.driven.diameter) == (drive.driver_mm, drive.driven_mm)
    assert case.pulleys.driver.groove_angle == drive.driver_groove_deg
    assert case.mount.span_tension == pytest.approx(drive.initial_tension_n, rel=1e-5)
    assert case.run.method == "steady"
    assert case.run.speed == pytest.approx(speed * math.pi / 30)
    assert (case.belt.count, case.belt.marking, case.mount.seated) == (drive.belts, drive.marking, True)
    assert case.run.power == pytest.approx(parse_quantity(f"{power} kW", "power"))


def test_an_earlier_case_is_replaced_only_when_asked(tmp_path):
    drive, path = attempt(5, 1450, 2), tmp_path / "drive.yaml"
    path.write_text("mine")
    with pytest.raises(InputError, match="--force"):
        write_case(drive, path)
    assert path.read_text() == "mine"
    with pytest.raises(InputError, match="is a folder"):
        write_case(drive, tmp_path, overwrite=True)
    assert load_case(write_case(drive, path, overwrite=True)).run
    assert list(tmp_path.iterdir()) == [path]
