import json
import re

import pytest
from drives import example
from program import FIGURES_ONLY, fembelt_says
from rated_drives import at_its_rating

import fembelt
from fembelt.case import case_warnings
from fembelt.case.shipped import example_names
from fembelt.results.findings.account import account
from fembelt.results.verdict.headlines import headlines, other_warnings

TENSION, LOAD = "tension against the recommended one", "load against the rating"


def checked(case):
    """As the string's figures give them, without solving."""
    summary = {"status": "converged", "mount": {"span_tension_n": case.fit.span_tension}}
    return {check["name"]: check for check in account(case, summary, with_remedies=False)["checks"]}


def failures(case):
    return {name for name, check in checked(case).items() if not check["ok"]}


def test_a_sound_drive_passes_and_its_verdict_comes_first(steady):
    checks = json.loads((steady.folder / "summary.json").read_text())["checks"]
    assert all(check["ok"] and check["source"] and check["limit"] > 0 for check in checks)
    values = {check["name"]: check["value"] for check in checks}
    assert values["speed loss, driven"] == steady.summary["run"]["pulleys"]["driven"]["speed_loss"]
    assert values["flexing"] == pytest.approx(2 * values["belt speed"] / 2.0)
    first, *_ = headlines(steady.summary).values()
    assert first[0] == (
        "verdict",
        f"passes all {len(checks)} checks that apply",
    )


def test_a_mounted_belt_of_ones_own_gets_the_checks_that_apply(mounted):
    verdicts = {check["name"]: check["ok"] for check in account(mounted.case.unjudged(), mounted.summary)["checks"]}
    assert verdicts == {"stretch": False, "wrap, driver": True, "wrap, driven": True}


@pytest.mark.parametrize(
    ("keys", "changes", "failing"),
    [
        ({"load": 0.99}, {}, set()),
        ({"load": 1.05}, {}, {LOAD}),
        ({"load": 1.9}, {"belt.count": 2}, set()),
        ({"load": 0.9}, {"run.service_factor": 1.2}, {LOAD}),
        ({"load": 0.99, "tension": 0.8}, {}, {TENSION}),
        ({"load": 0.99, "tension": 1.3}, {}, set()),
        ({"load": 0.99, "tension": 2}, {}, {TENSION}),
        ({"load": 0.99, "tension": 3}, {"run": None}, {"tension"}),
        ({"load": 0.99, "size": 0.95}, {}, {"pulley diameter, driver", "pulley diameter, driven"}),
        ({"load": 0.99, "size": 3, "speed": 43}, {}, {"belt speed"}),
        ({"load": 0.3, "size": 1.3, "length": 6}, {"run.speed": "5800 rpm"}, {"flexing"}),
        ({"load": 0.99, "ratio": 6, "length": 21.5}, {}, {"wrap, driver"}),
    ],
    ids=lambda given: str(sorted(given) if isinstance(given, set) else given),
)
def test_each_fault_fails_its_own_check(keys, changes, failing):
    assert failures(at_its_rating("SPA", **keys).with_changes(changes)) == failing


def test_ribs_multiply_the_rating():
    single = at_its_rating("SPA")
    banded = single.with_changes({"belt.ribs": 3})
    assert checked(banded)[LOAD]["limit"] == pytest.approx(3 * checked(single)[LOAD]["limit"])


def test_a_back_idler_is_larger_than_the_loaded_pulleys_and_belongs_in_the_slack_span():
    assert not failures(example("fan-and-pump"))
    case = example("fan-and-pump", pulleys__idler__outside_diameter=160)
    assert failures(case) == {"idler diameter, idler"}
    assert checked(case)["idler diameter, idler"]["limit"] == pytest.approx(1.35 * 125)
    assert "loads before the idler, fan" in failures(case.with_changes({"pulleys.fan.power": None}))


@pytest.mark.parametrize(
    ("section", "ratio", "failing"),
    [("B", 3, set()), ("B", 2, {"V-flat ratio, driven"}), ("SPB", 3, {"flat pulleys inside the belt"})],
)
def test_v_flat_rules(section, ratio, failing):
    case = at_its_rating(section, ratio=ratio, load=0.7)
    assert failures(case.with_changes({"pulleys.driven.surface": "flat"})) == failing


def test_the_verdict_does_not_repeat_a_warning():
    case = at_its_rating("SPA", size=0.95, load=1.5, tension=1.5)
    summary = fembelt.estimate(case)
    rows, (warning, _) = dict(headlines(summary)["Checks"]), case_warnings(case)
    assert "85.5 mm" in warning and warning in summary["warnings"] and not other_warnings(summary)
    assert warning.startswith(rows["pulley diameter, driver"])
    assert "above" in rows[LOAD] and rows["verdict"].startswith("fails 3 of")


def test_a_slipping_drive_fails():
    with pytest.raises(fembelt.SlipError) as slip:
        fembelt.simulate(at_its_rating("SPZ", tension=0.5), frames=False)
    failed = {check["name"]: check for check in slip.value.results.summary["checks"] if not check["ok"]}
    assert {"power", TENSION} <= set(failed) and failed["power"]["value"] > failed["power"]["limit"]
    assert "N m" not in str(slip.value) and str(slip.value).count("kW") == 2


@pytest.mark.parametrize("name", [name for name in example_names() if example(name).checks and name != "fan-start"])
@pytest.mark.slow
def test_a_shipped_drive_passes_its_checks_without_a_warning_of_its_own(name):
    findings = fembelt.solve(example(name)).summary["findings"]
    assert [row["message"] for row in findings if not row["ok"] and row["kind"] != "note"] == []


def test_a_belt_far_too_taut_is_warned_of_heat_and_no_fitter_is_sent_beyond_the_limit():
    summary = fembelt.solve(at_its_rating("BX", speed=20, length=9, tension=8, friction=0.3)).summary
    limit = next(check["limit"] for check in summary["checks"] if check["name"] == TENSION)
    assert any("temperature is estimated at" in warning for warning in summary["warnings"])
    assert summary["mount"]["fitting"]["new"]["tension_n"] <= limit and "tension a new belt to" not in dict(
        headlines(summary)["Mounted"]
    )


def test_a_drive_without_a_solution_gives_the_strings_figures_and_still_fails(tmp_path):
    (tmp_path / "press.yaml").write_text("""
units: us
belt: 4L300
pulleys: {driver: {outside_diameter: 1 1/8in}, driven: {outside_diameter: 4 in}}
mount: {tension: recommended}
run: {speed: 1725 rpm, power: 1/2hp, service_factor: 1.3}""")
    done = fembelt_says("run", tmp_path / "press.yaml", "--out", tmp_path / "out", *FIGURES_ONLY)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (done.returncode, summary["status"], "passes" in done.stdout) == (3, "failed", False)
    assert summary["estimate"]["run"]["pulleys"]["driven"]["speed_rpm"] == pytest.approx(420, abs=2)
    assert re.search(r"Estimated, not solved: running.*\n.*419\.\d rpm", done.stdout) and "creases" in done.stderr
    assert "1.125 in" in done.stdout and not re.search(r"\d ?(mm|N|W|kW|MPa)\b", done.stdout + done.stderr)
    assert re.search(r"28\.5\d mm", " ".join(summary["warnings"]))
