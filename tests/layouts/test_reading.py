"""Layouts as they are typed: what is given, what is found, and what is refused."""

import math

import pytest
from drives import example

from fembelt.case import case_to_yaml, parse_case
from fembelt.case.drive.fit import LayoutError
from fembelt.errors import InputError

FAN = example("fan-and-pump")
FIXED = {"pulleys.idler.tensioner": None}
SLIDE = {"pulleys.idler.slide.direction": "270 deg"}
ARM = {"pulleys.idler.tensioner": {"pivot": [330, 10], "torque": "30 N*m", "stiffness": "0.5 N*m/deg"}}
SQUARE = {"a": [0, 0], "b": [400, 0], "c": [400, 400], "d": [0, 400]}


def layout(places, **keys):
    pulleys = {name: {"at": at, "diameter": 100} | keys.pop(name, {}) for name, at in places.items()}
    return parse_case({"belt": {"section": "SPZ"}, "pulleys": pulleys, "mount": {"span_tension": 200}} | keys)


@pytest.mark.parametrize(
    "changes",
    [{}, FIXED, ARM, ARM | {"belt.length": None}, SLIDE | {"mount.frequency": "60 Hz", "mount.span": ["fan", "motor"]}],
    ids=["weight", "fixed", "arm", "no length", "slide"],
)
def test_a_layout_reads_back_as_written(changes):
    case = FAN.with_changes(changes)
    assert parse_case(case_to_yaml(case)) == case
    assert case.mount.seated and case.pulleys.names == ["motor", "idler", "pump", "fan"]


def test_the_order_says_which_way_round_the_belt_runs():
    backwards = {name: SQUARE[name] for name in "adcb"}
    assert [layout(places).fit.layout.clockwise for places in (SQUARE, backwards)] == [False, True]
    assert layout(backwards).fit.path_length == pytest.approx(1600 + 100 * math.pi)
    assert layout(backwards) != layout(SQUARE)


@pytest.mark.parametrize(("direction", "y"), [(90, -40), (270, 40), (90, 5), (270, -5)])
def test_an_idler_between_two_pulleys_presses_the_span_that_it_is_pushed_into(direction, y):
    idler = {"side": "back", "diameter": 60, "tensioner": {"direction": direction, "force": 100}}
    case = layout({"a": [0, 0], "i": [300, y], "b": [600, 0]}, i=idler, a={"diameter": 200}, mount=None)
    assert case.fit.layout.clockwise == (direction == 270)


def test_a_string_balances_a_spring_and_an_arm():
    spring = FAN.with_changes({"pulleys.idler.tensioner.stiffness": "8 N/mm", "belt.length": 2020}).fit
    travel = spring.layout.pulleys[1].centre[1]
    assert -spring.span_tension * spring.layout.path.pull(1)[1] == pytest.approx(300 - 8 * travel)

    arm = FAN.with_changes(ARM | {"belt.length": 2020}).fit
    (x, y), (pull_x, pull_y) = arm.layout.pulleys[1].centre, arm.layout.path.pull(1)
    swing = math.degrees(math.atan2(y - 10, 330 - x) - math.atan2(-10, 100))
    assert math.hypot(x - 330, y - 10) == pytest.approx(math.hypot(100, 10))
    assert arm.span_tension * ((x - 330) * pull_y - (y - 10) * pull_x) == pytest.approx(30e3 - 500 * swing)


def test_a_slide_moves_whichever_way_gives_the_tension_even_from_off_the_belt():
    asked = SLIDE | {"mount.span_tension": 400}
    near, far = (FAN.with_changes(asked | {"pulleys.idler.at": [230, y]}).fit for y in (28, -200))
    assert near.span_tension == pytest.approx(400)
    assert far.layout.pulleys[1].centre == pytest.approx(near.layout.pulleys[1].centre)


def test_diameters_are_datum_ones_or_a_rollers_own():
    assert FAN.drive.radii[:2] == pytest.approx([80, 85 + FAN.belt.section.datum_depth])
    assert FAN.with_changes({"pulleys.motor.outside_diameter": 165.6}).pulleys["motor"].diameter == 160


@pytest.mark.parametrize(
    ("places", "keys", "cause"),
    [
        ({name: SQUARE[name] for name in "acbd"}, {}, "crosses itself: the span from a to c cuts the span from b to d"),
        (SQUARE | {"b": [90, 0]}, {}, r"a and b overlap: their centres are 90\.0 mm apart, and need more than 104"),
        ({"a": [0, 0], "e": [200, 100]} | SQUARE, {}, "misses the pulley e, between a and b.*give it side: back"),
        ({"a": [0, 0], "e": [200, -150]} | SQUARE, {"e": {"side": "back"}}, "misses the pulley e"),
        ({"a": [0, 0], "e": [200, 395]} | SQUARE, {"e": {"side": "back"}}, "span from c to d cuts the pulley e"),
    ],
    ids=["order", "overlap", "inside", "back", "cut"],
)
def test_an_impossible_path_names_its_fault_and_can_be_drawn(places, keys, cause):
    with pytest.raises(LayoutError, match=cause) as caught:
        layout(places, **keys)
    assert caught.value.exit_status == 2 and caught.value.faults and caught.value.layout.names == list(places)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"belt.length": 3000}, "idler.tensioner: the tensioner cannot take up the belt, which is too long"),
        (
            {"belt.length": 2100, "pulleys.idler.tensioner": {"pivot": [260, 28], "torque": "9 N*m"}},
            "would pass its dead centre",
        ),
        ({"belt.length": 2100, "pulleys.idler.tensioner.stiffness": "50 N/mm"}, "its spring has no push left"),
        ({"pulleys.idler.tensioner.direction": 270}, "pushes the pulley away from the belt"),
        ({"mount.span_tension": 300}, "too much is given: the tensioner sets the tension. With all pulleys fixed"),
        (FIXED | {"mount.span_tension": 300}, "too much is given: between fixed pulleys"),
        (FIXED | {"belt.length": None}, "too little is given: nothing sets the tension"),
        (SLIDE, "too little is given: a slide needs"),
        (FIXED | {"belt.length": 2100}, "too long: the path round the pulleys is 2003"),
        ({"pulleys.fan.slide.direction": 90}, "one pulley at most.*idler.tensioner and fan.slide"),
        ({"pulleys.motor.power": "1 kW"}, "the first pulley drives"),
        ({"run.power": "1 kW"}, "Give each of the 4 its own power"),
        ({"pulleys.fan.at": None}, "fan.at: this key is missing"),
        ({"pulleys.fan.at": "240"}, "expected two coordinates"),
        ({"mount.seated": False}, "always seated"),
        ({"pulleys.idler.tensioner.torque": "3 N*m"}, "direction and force, or pivot and torque"),
        ({"pulleys.idler.tensioner.stiffness": "3 N*m/deg"}, "expected a linear stiffness"),
        (SLIDE | {"mount.frequency": 50, "mount.span": ["motor", "pump"]}, r"no span joins.*\[fan, motor\]"),
        (FIXED | {"run.hold": "shaft_load"}, "no shaft can give way"),
    ],
)
def test_refusals_name_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        FAN.with_changes(changes)


def test_twenty_pulleys_are_the_most():
    ring = {f"p{i}": [2000 * math.cos(i * math.tau / 21), 2000 * math.sin(i * math.tau / 21)] for i in range(21)}
    assert len(layout(dict(list(ring.items())[:20])).pulleys) == 20
    with pytest.raises(InputError, match="2 to 20 pulleys, got 21"):
        layout(ring)
