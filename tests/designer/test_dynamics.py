"""Heat, inertia and schedules in the form, and in what the page is given to show."""

import pytest
from edits import EXAMPLES, after, fields, typed, view

import fembelt
from fembelt.case import parse_case
from fembelt.designer.showing.view import solved_view
from fembelt.designer.sketch import NEW_DRIVE, sketch_of
from fembelt.errors import InputError

US = "units: us\n"
INERTIA, DAMPING = "Inertia, with all on its shaft", "Damping, a load that rises with speed"
FAN = EXAMPLES["fan-start"]
FAN_BY_A_TABLE = FAN[: FAN.index("  schedule:")] + "  schedule: |\n    time,rpm\n    0,0\n    0.3,1450\n    4,1450\n"


def shown(text, label, pulley=0):
    return next((field["value"], field["unit"]) for field in fields(text, pulley) if field["label"] == label)


def mounted(text, how):
    return after(text, {"do": "take-up", "pulley": 1, "value": how})


@pytest.mark.parametrize(("celsius", "fahrenheit"), [("35", "95"), ("0", "32"), ("-17.7778", "0"), ("-30", "-22")])
def test_the_airs_temperature_is_typed_and_shown_in_either_scale(celsius, fahrenheit):
    in_us, in_metric = (
        typed(US + NEW_DRIVE, "Air temperature", fahrenheit),
        typed(NEW_DRIVE, "Air temperature", celsius),
    )
    assert [parse_case(text).run.air for text in (in_us, in_metric)] == pytest.approx([float(celsius)] * 2, abs=1e-4)
    assert shown(in_us, "Air temperature") == (fahrenheit, "°F")
    assert shown(in_us.removeprefix(US), "Air temperature") == (celsius, "°C")
    assert float(shown(US + in_metric, "Air temperature")[0]) == pytest.approx(float(fahrenheit), abs=1e-4)


def test_a_small_inertia_is_not_shown_as_none_and_wk2_is_in_pounds_and_feet():
    assert shown(typed(NEW_DRIVE, INERTIA, "0.25 kg*cm^2"), INERTIA) == ("0.000025", "kg m²")
    assert shown(typed(US + NEW_DRIVE, INERTIA, "100").removeprefix(US), INERTIA) == ("4.21401", "kg m²")


def test_a_tensioner_of_the_other_kind_keeps_its_mass_alone():
    text = mounted(NEW_DRIVE, "arm")
    for label, value in ("Pulley's mass", "2"), ("Arm's inertia", "0.01"), ("Tensioner's damping", "3"):
        text = typed(text, label, value, 1)
    kinds = [text, straight := typed(mounted(text, "tensioner"), "Tensioner's damping", "200", 1)]
    found = [parse_case(text).pulleys["machine"].tensioner for text in (*kinds, mounted(straight, "arm"))]
    expected = [(0.002, 10, 3000), (0.002, None, 0.2), (0.002, None, None)]  # in t, mm and N
    assert [(one.mass, one.inertia, one.damping) for one in found] == [pytest.approx(one) for one in expected]


def test_damping_passes_on_as_a_load_and_inertia_stays():
    pulleys = parse_case(after(FAN, {"do": "drive", "pulley": 1})).pulleys
    assert [(name, one.inertia, one.damping) for name, one in pulleys] == [
        ("driven", 4000, None),
        ("driver", None, 1200),
    ]


@pytest.mark.parametrize("text", [FAN, FAN_BY_A_TABLE], ids=["rows", "table"])
def test_edits_leave_a_schedule_as_it_was_typed(text):
    changed = after(
        typed(text, "Air temperature", "-5"),
        {"do": "tension", "value": "tension"},
        {"do": "drag", "pulley": 1, "by": [30, 10]},
        {"do": "add", "span": 0, "side": "back"},
    )
    case = parse_case(changed)
    assert text[text.index("  schedule:") :] in changed
    assert (case.run.schedule, case.run.air, case.mount.tension) == (parse_case(FAN).run.schedule, -5, "recommended")
    assert shown(changed, "Schedule's top speed") == ("1450", "rpm")
    with pytest.raises(InputError, match="The schedule gives the speed"):
        after(changed, {"do": "apply", "changes": {"run.speed": "900 rpm"}})


def test_a_schedule_is_shown_in_steady_running_with_its_temperature_and_its_slack_spans_resonance():
    sketch = sketch_of(FAN + "mesh: {preset: coarse}\n")
    results = fembelt.solve(sketch.as_shown.case)
    solved, heat = solved_view(sketch, results), results.summary["run"]["temperature"]
    verdict = solved["verdict"]
    assert "highest speed, 1450 rpm" in view(sketch.text)["scope"]
    assert (results.summary["run"]["method"], verdict["level"]) == ("steady", "pass")
    spread = f"{heat['low_c']:.0f} to {heat['high_c']:.0f} °C, in air of 20 °C"
    assert verdict["temperature"] == (f"{heat['belt_c']:.0f} °C", spread)
    assert [label for group in verdict["groups"] if group["title"] == "Vibration" for label, _ in group["lines"]] == [
        "rotational modes"
    ]
    assert "mode 1 of the span from driver to driven" in verdict["resonances"]["lines"][0]
    assert [span["harmonic"] for span in solved["drawing"]["spans"]] == [1, None]
