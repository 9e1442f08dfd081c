"""Drives from textbooks, makers' examples and public questions, as far as closed forms settle them."""

import json
import math

import pytest
from typer.testing import CliRunner

from fembelt.case import parse_case
from fembelt.catalogue.markings import read_marking
from fembelt.catalogue.sections import v_section_names
from fembelt.cli.app import app
from fembelt.design import case_text, drive_geometry, timing_drive, vbelt_drive
from fembelt.errors import InputError

MOTT = {"driver": "12.4 in", "driven": "21.1 in", "service_factor": 1.3}
MAKERS_C = {"section": "C", "length": 4120, "driver": 212, "driven": 990, "service_factor": 1.4}


def rating(line):
    return json.loads(CliRunner().invoke(app, ["rating", *line.split(), "--json"]).stdout)


def test_motts_three_5v1000():
    drive = vbelt_drive("50 hp", "1160 rpm", marking="5v-1000", **MOTT)
    assert (drive.belts, drive.marking, drive.order[:10]) == (3, "5V1000", "3 x 5V1000")
    assert (drive.exact_centre_distance_mm / 25.4, drive.driven_speed_rpm) == pytest.approx((23.30, 682), rel=1e-3)
    banded = parse_case(case_text(vbelt_drive("50 hp", "1160 rpm", marking="3/5V1000", **MOTT)))
    assert (banded.belt.count, banded.belt.ribs) == (1, 3)
    tie_band = (0.252 - 0.195) * drive.belt_speed_m_s**2  # its centrifugal tension
    assert banded.mount.span_tension == pytest.approx(3 * (drive.initial_tension_n + tie_band), rel=1e-5)


def test_the_thesis_says_where_it_is_far_from_the_catalogue_and_on_which_side():
    drive = "--power 50hp --speed 1160rpm --driver 12.4in --driven 21.1in --length 2540"
    count, life = rating(f"belts SPB {drive} --service-factor 1.3"), rating(f"life SPB {drive} --belts 3")
    assert (count["belts"], count["catalogue_belts"]) == (7, 3) and "well below" in count["warnings"][-1]
    assert life["life_hours"] < 25_000 < life["catalogue_life_hours"] and "far shorter" in life["warnings"][-1]
    small = "SPA --power 5kW --speed 1500rpm --driver 90mm --length 2500mm"
    assert "well above" in rating(f"belts {small}")["warnings"][-1]
    assert "far longer" in rating(f"life {small}")["warnings"][-1]


def test_the_catalogues_life_is_25000_hours_at_its_printed_rating():
    life = rating("life SPA --power 8.47kW --speed 1500rpm --driver 180mm --length 2500mm")
    assert life["catalogue_life_hours"] == pytest.approx(25_000, rel=0.01)


def test_tb_woods_bx105():
    drive = vbelt_drive("30 hp", "1750 rpm", marking="BX105", driver="5.4 in", driven="20 in", service_factor=1.4)
    # TB Wood's prints 498 rpm and 10.1 hp. The standard's pitch line and Optibelt's rating give 0.7 and 9 % less.
    assert drive.driven_speed_rpm == pytest.approx(1750 * (5.4 + 0.35) / (20 + 0.35))
    assert (drive.belts, round(drive.exact_centre_distance_mm / 25.4, 1)) == (5, 32.6)


def test_a_drive_that_the_textbook_refuses_or_calls_overloaded_gets_the_makers_count():
    with pytest.raises(InputError, match=r"belts of 15(.|\n)*ask for 10 belts(.|\n)*--constants optibelt"):
        vbelt_drive("75 kW", "1450 rpm", **MAKERS_C)
    assert "ask for 10 belts" in vbelt_drive("75 kW", "1450 rpm", belts=10, **MAKERS_C).warnings[0]
    assert vbelt_drive("75 kW", "1450 rpm", constants="optibelt", **MAKERS_C).belts == 10


@pytest.mark.parametrize(
    ("machine", "power", "factor"),
    [
        ("reciprocating pump", "5 kW", 1.2),
        ("Reciprocating compressors", "5 kW", 1.2),
        ("drill press", "5 kW", 1.1),
        ("fan", "10 hp", 1.0),
        ("fan", "11 kW", 1.1),
        ("centrifugal blower", "11 kW", 1.1),
        ("Roots blower", "5 kW", 1.2),
        ("jaw crusher", "5 kW", 1.3),
    ],
)
def test_machines_by_their_usual_words(machine, power, factor):
    assert vbelt_drive(power, "1450 rpm", 2, machine=machine, hours=8).service_factor == factor


def test_a_drill_press_pulley_is_named_as_too_small():
    with pytest.raises(InputError, match=r"small pulley of 28.575 mm is below the limit of 63.5 mm"):
        vbelt_drive("1/2hp", "1725 rpm", section="4L", driver="1 1/8in", driven="4 in", service_factor=1)


def test_a_washing_machines_centres():
    drive = drive_geometry(26, 280, length=read_marking("5PJ1255").length)
    assert drive.centre_distance_mm == pytest.approx(365, abs=0.5)


@pytest.mark.parametrize("section", v_section_names())
def test_every_section_gives_a_belt_that_can_be_ordered_and_simulated(section):
    drive = vbelt_drive("1/2 hp", "720 rpm", 2, section=section, service_factor=1.2, min_belt_speed="1 m/s")
    marking, case = read_marking(drive.marking), parse_case(case_text(drive))
    assert (marking.section.name, marking.length) == (section, drive.length_mm) == (drive.section, case.belt.length)
    assert any("borrowed" in warning for warning in drive.warnings) == (section == "ZX" or "AV" in section)


def test_the_tensions_of_the_geometry_are_called_an_assumption():
    assert "assume" in drive_geometry(200, 150, speed="300 rpm", power="2 kW").warnings[0]
    assert not drive_geometry(200, 150, speed="300 rpm").warnings


def test_a_timing_belts_geometry_needs_no_capacity():
    sizes = {"driver_teeth": 20, "driven_teeth": 40, "centre": 200}
    duty = {"speed": "1750 rpm", "power": "200 W", "overload_factor": 1.6}
    bare, loaded = timing_drive("S5M", **sizes), timing_drive("S5M", **sizes, **duty)
    full = timing_drive("S5M", **sizes, **duty, base_capacity="250 W")
    assert bare.centre_distance_mm == loaded.centre_distance_mm == full.centre_distance_mm
    assert (bare.driver_mm, loaded.design_power_kw) == pytest.approx((100 / math.pi, 0.32))
    assert (bare.width_mm, loaded.width_mm, full.width_mm) == (None, None, 15)
    assert "base capacity" in bare.warnings[0] and "20 teeth and 1750 rpm" in loaded.warnings[0]


@pytest.mark.parametrize(("crossed", "wrap"), [(False, 120), (True, 240)])
def test_the_capstan_law_holds_on_the_least_wrap(crossed, wrap):
    sizes = (900, 100) if not crossed else (500, 300)  # either way the spans tilt by 30 deg
    drive = drive_geometry(*sizes, centre=800, crossed=crossed, speed="600 rpm", tension="1 kN", friction=0.3)
    slack = 1000 / math.exp(0.3 * math.radians(wrap))
    torques = [(1000 - slack) * diameter / 2000 for diameter in sizes]
    assert (drive.slack_tension_n, drive.driver_torque_nm, drive.driven_torque_nm) == pytest.approx((slack, *torques))
    assert drive.power_w == pytest.approx(torques[0] * 20 * math.pi)
    assert not drive.warnings


def test_without_a_speed_the_capstan_law_gives_torques_and_asks_for_it():
    drive = drive_geometry(200, 200, centre=800, tension="1 kN", friction=math.log(2) / math.pi)
    assert (drive.driver_torque_nm, drive.power_w) == (pytest.approx(50), None)
    assert "speed" in drive.warnings[0]


def test_a_section_has_its_own_top_speed_and_a_given_limit_is_kept():
    fast = {"section": "3VX", "driver": "5.6 in", "service_factor": 1.2}
    assert vbelt_drive("10 hp", "3550 rpm", 1.9, **fast).belt_speed_m_s > 26
    with pytest.raises(InputError, match="above the limit of 25 m/s"):
        vbelt_drive("10 hp", "3550 rpm", 1.9, **fast, max_belt_speed="25 m/s")
    with pytest.raises(InputError, match="above the limit of 42 m/s"):
        vbelt_drive("10 hp", "5800 rpm", 1.9, **fast, max_belt_speed="50 m/s")
    line = "design vbelt --section 3VX --driver 5.6in --power 10hp --speed 3550rpm --ratio 1.9"
    assert CliRunner().invoke(app, line.split()).exit_code == 0


def test_the_handbooks_top_speed_goes_with_its_rating():
    fast = {"section": "B", "driver": 180, "service_factor": 1.2}
    with pytest.raises(InputError, match="above the limit of 25 m/s"):
        vbelt_drive("5 kW", "2900 rpm", 2, **fast)
    assert vbelt_drive("5 kW", "2900 rpm", 2, **fast, constants="optibelt").belt_speed_m_s > 27


def test_a_given_belt_has_its_own_limit_on_laps():
    short = {"driver": "5.6 in", "driven": "5.6 in", "service_factor": 1.2}
    assert not vbelt_drive("5 hp", "3550 rpm", marking="3V400", **short).warnings
    assert "26 laps a second" in vbelt_drive("5 hp", "3550 rpm", marking="3VX400", **short).warnings[-1]
    with pytest.raises(InputError, match="--max-passes"):
        vbelt_drive("5 hp", "3550 rpm", marking="3V400", **short, max_passes=20)


@pytest.mark.parametrize(("section", "inches"), [("3V", 2.65), ("5V", 7.1), ("8V", 12.5), ("3VX", 2.2), ("5VX", 4.4)])
def test_inch_sections_start_at_their_inch_pulleys(section, inches):
    duty = {"power": "3 hp", "speed": "1750 rpm", "ratio": 2, "section": section, "service_factor": 1.2}
    assert vbelt_drive(**duty).driver_mm == pytest.approx(25.4 * inches)
    assert "minimum" not in " ".join(vbelt_drive(**duty, driver=f"{inches} in").warnings)
    with pytest.raises(InputError, match=r"small pulley of .* is below the limit"):
        vbelt_drive(**duty, driver=f"{inches - 0.05} in")


def test_a_sheave_too_small_for_5v_is_offered_5vx():
    duty = {"power": "10 hp", "speed": "1750 rpm", "ratio": 2, "service_factor": 1.2}
    with pytest.raises(InputError, match="--section 5VX"):
        vbelt_drive(**duty, section="5V", driver="5.9 in")
    assert not vbelt_drive(**duty, section="5VX", driver="4.4 in").warnings
