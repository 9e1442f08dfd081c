"""A tensioner's stops, and one that ends far from where it was drawn."""

import pytest
from drives import coarse

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.errors import InputError

ARM = {"pivot": [330, 0], "torque": "30 N*m"}
JUDGES = {"string": fembelt.estimate, "solid": lambda case: fembelt.solve(case).summary}


def idler(summary, stage):
    return summary[stage]["pulleys"]["idler"]


def stopped(*stops, **changes):
    return coarse("fan-and-pump", **changes).with_changes({"pulleys.idler.tensioner.stops": list(stops)})


@pytest.mark.parametrize("judge", JUDGES.values(), ids=JUDGES)
def test_stops_that_are_not_met_change_nothing(judge):
    free, wide = judge(coarse("fan-and-pump")), judge(stopped(-20, "1 in"))
    assert idler(wide, "run") == pytest.approx(idler(free, "run")) and not idler(wide, "run")["on_stop"]


@pytest.mark.parametrize("judge", JUDGES.values(), ids=JUDGES)
def test_a_tensioner_that_the_load_takes_to_its_stop_rests_there_and_pushes_less(judge):
    free = judge(coarse("fan-and-pump"))
    stop = (idler(free, "mount")["travel_mm"] + idler(free, "run")["travel_mm"]) / 2
    held = judge(stopped(-20, stop))
    assert (idler(held, "mount")["on_stop"], idler(held, "run")["on_stop"]) == (False, True)
    assert idler(held, "run")["travel_mm"] == pytest.approx(stop) and idler(held, "run")["hub_load_n"] < 290
    assert any("rests on its stop" in warning for warning in held["warnings"])


@pytest.mark.parametrize("judge", JUDGES.values(), ids=JUDGES)
def test_an_arm_on_its_back_stop_is_a_fixed_pulley(judge):
    case = stopped("-1 deg", 30, pulleys__idler__tensioner=ARM, belt__length=1988, run=None)
    held = judge(case)
    place = [idler(held, "mount")[key] for key in ("x_mm", "y_mm")]
    fixed = judge(case.with_changes({"pulleys.idler.tensioner": None, "pulleys.idler.at": place}))
    assert idler(held, "mount")["on_stop"] and idler(held, "mount")["swing_deg"] == pytest.approx(-1)
    assert held["mount"]["span_tension_n"] == pytest.approx(fixed["mount"]["span_tension_n"], rel=2e-3)
    assert parse_case(case_to_yaml(case)) == case


@pytest.mark.parametrize(
    ("stops", "length", "message"),
    [
        ((-5, 5), 2120, r"too long.*meets its stop\. A belt of 199\d mm would suit, such as SPA 1900 or SPA 2000"),
        ((5, -5), 2000, "must be less than the second"),
        ((5,), 2000, "two ends in brackets"),
        ((2, 9), None, "both sides of 0"),
    ],
)
def test_what_stops_refuse(stops, length, message):
    with pytest.raises(InputError, match=message):
        stopped(*stops, belt__length=length)


@pytest.mark.parametrize(("length", "words"), [(2240, "further into the belt"), (1880, "further out")])
def test_one_that_ends_far_from_where_it_was_drawn_says_which_belt_would_suit(length, words):
    case = coarse(
        "fan-and-pump", belt__length=length, pulleys__idler__outside_diameter=120, pulleys__idler__at=[230, 30]
    )
    (found,) = (row for row in fembelt.estimate(case)["findings"] if row["name"] == "travel, idler")
    assert f"{found['value']:.0f} mm {words}" in found["message"] and found["value"] > found["limit"]
    assert found["changes"] == {"belt.marking": "SPA2000"}
