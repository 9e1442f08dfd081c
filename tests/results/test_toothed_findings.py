"""A toothed drive as a string, its findings, and the words for its figures."""

import json
import math
import random
import re
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from program import fembelt_says

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.catalogue.toothed import tooth_profiles
from fembelt.design.tooth_chain import tooth_shares
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.results.estimate import estimated
from fembelt.results.findings.account import account
from fembelt.results.findings.limits import RIDE_OUT
from fembelt.results.verdict.headlines import headlines, other_warnings

REDUCTION = Path(__file__).parents[2] / "cases" / "toothed-reduction.yaml"
PRINTER = {
    "belt": {"section": "GT2", "width": "6 mm"},
    "pulleys": {"motor": {"at": [0, 0], "teeth": 20}, "idler": {"at": [150, 0], "teeth": 20}},
    "mount": {"frequency": "110 Hz"},
}
OF_FRICTION = r"slip|speed loss|grip|capstan|creas|groove angle|overheat|flexing"


def reduction(changes=None):
    return fembelt.load_case(REDUCTION).with_changes(changes or {})


def with_a_tensioner(force, in_the_slack_span=True):
    """A roller on the back of the lower span, which is the slack one if the belt meets it before the load."""
    roller = {"at": [150, -10], "diameter": 40, "side": "back", "tensioner": {"direction": 90, "force": force}}
    others = [("roller", roller), ("load", {"at": [300, 0], "teeth": 36, "load_torque": "3 N*m"})]
    pulleys = {"motor": {"at": [0, 0], "teeth": 24}} | dict(others if in_the_slack_span else others[::-1])
    return parse_case({"belt": {"section": "HTD5M", "width": 15}, "pulleys": pulleys, "run": {"speed": "1000 rpm"}})


def failed(summary):
    return {check["name"]: check for check in summary["checks"] if not check["ok"]}


def checks(summary):
    return {check["name"]: check for check in summary["checks"]}


def text_of(summary):
    lines = [f"{label}: {words}" for rows in headlines(summary).values() for label, words in rows]
    return "\n".join([*lines, *other_warnings(summary)])


def test_the_chain_of_springs_gives_its_worked_example():
    shares = tooth_shares(180, 16.9e3, 2, 10, tight=1, slack=0)
    assert (shares[0], shares[-1]) == pytest.approx((0.152, 0.072), abs=5e-4)
    assert 180 / shares[0] == pytest.approx(1181, abs=0.5)


@pytest.mark.parametrize("pitch_difference", [0.0, 0.004, -0.002])
def test_the_chain_of_springs_is_in_equilibrium_and_fits_its_pulley(pitch_difference):
    forces = np.array(tooth_shares(180, 16.9e3, 2, 10, 50, 10, pitch_difference))
    cords = 50 - np.cumsum(forces)
    assert cords[-1] == pytest.approx(10)
    assert -np.diff(forces) / 180 == pytest.approx(cords[:-1] * 2 / 16.9e3 - pitch_difference)


def test_stiff_cords_share_the_pull_evenly_and_stiff_teeth_leave_it_to_the_first():
    assert tooth_shares(1e-6, 1e9, 2, 8, 90, 10) == pytest.approx([10] * 8)
    assert tooth_shares(1e9, 1e3, 2, 400, 80, 0)[0] == pytest.approx(80)


@pytest.mark.parametrize("friction", [0, 0.3])
def test_the_ratio_is_that_of_the_teeth_and_the_spans_share_the_pull(friction):
    run = fembelt.estimate(reduction({"contact.friction": friction, "run.margin": True}))["run"]
    driver, driven = run["pulleys"].values()
    pull = 3000 / (36 * 5 / math.tau)
    assert driven["speed_rpm"] == pytest.approx(1500, rel=1e-14) and driven["speed_loss"] == 0
    assert (driver["torque_nm"], driven["torque_nm"]) == pytest.approx((1.5, 3))
    assert (run["tight_tension_n"], run["slack_tension_n"]) == pytest.approx((60 + pull / 2, 60 - pull / 2), abs=0.05)
    assert [(one["teeth"], one["teeth_in_mesh"]) for one in (driver, driven)] == [(18, 8), (36, 18)]
    assert "max_torque_nm" not in run


def test_the_backlash_is_that_of_both_pulleys_as_an_angle_of_the_driven_one():
    driver, driven = fembelt.estimate(REDUCTION)["run"]["pulleys"].values()
    play = sum(map(tooth_profiles()["HTD5M"].backlash, (18, 36)))
    assert (driver["backlash_deg"], driven["backlash_deg"]) == pytest.approx((0, 360 * play / (36 * 5)))


@pytest.mark.parametrize("hold", ["centres", "shaft_load"])
def test_a_span_that_goes_slack_fails_a_check_and_is_no_slip(hold):
    case = reduction({"mount.span_tension": 30, "run.hold": hold})
    summary, centrifugal = fembelt.estimate(case), case.mass_per_length * 4500**2
    assert summary["status"] == "converged" and "error" not in summary
    assert summary["run"]["slack_tension_n"] == pytest.approx(centrifugal)
    assert summary["run"]["tight_tension_n"] == pytest.approx(centrifugal + sum(case.drive.pulls))
    assert "ride up" in failed(summary)["slack span"]["message"]


def test_a_tensioner_holds_the_slack_span_but_a_weak_one_in_the_tight_span_does_not():
    held, overcome = (fembelt.estimate(with_a_tensioner(8, side)) for side in (True, False))
    assert held["run"]["pulleys"]["roller"]["hub_load_n"] == pytest.approx(8, rel=0.01)
    assert held["run"]["pulleys"]["load"]["speed_rpm"] == pytest.approx(1000 * 24 / 36, rel=1e-14)
    assert "teeth" not in held["run"]["pulleys"]["roller"] and not failed(held)
    assert "pulleys.roller.tensioner.force" in failed(overcome)["slack span"]["changes"]


@pytest.mark.parametrize("case", [reduction, lambda: parse_case(PRINTER)])
def test_ordinary_drives_pass_and_hear_nothing_of_friction_belts(case):
    summary = fembelt.estimate(case())
    assert summary["checks"] and not failed(summary)
    assert not re.search(OF_FRICTION, text_of(summary) + str(summary["findings"]))
    assert "plane strain" in text_of(summary) and "plucked" in text_of(summary)


def test_what_is_assumed_is_told():
    printer, estimated_cords = (text_of(fembelt.estimate(case)) for case in (parse_case(PRINTER), REDUCTION))
    assert "GT2 is taken as 2GT" in printer and "backlash is an assumption" in printer and "Estimated" not in printer
    assert "Estimated for HTD5M with glass cords" in estimated_cords and "assumption" not in estimated_cords


def test_glass_cords_are_judged_by_the_pull_and_steel_ones_by_the_tight_span():
    glass, steel = (fembelt.estimate(reduction({"belt.cord": cord})) for cord in ("glass", "steel"))
    assert checks(glass)["force in the cords"]["value"] == pytest.approx(3000 / (36 * 5 / math.tau))
    assert checks(steel)["force in the cords"]["value"] == steel["run"]["tight_tension_n"]


def test_a_pull_beyond_the_handbooks_but_within_the_makers_rating_is_a_warning():
    loaded = {"run.speed": "300 rpm", "run.load_torque": "0.3 N*m", "mount.tension": "recommended"}
    summary = fembelt.estimate(parse_case(PRINTER).with_changes(loaded))
    assert not failed(summary) and any("its maker rates it for" in warning for warning in summary["warnings"])


def test_a_load_far_beyond_the_belt_is_not_met_with_more_tension():
    found = failed(fembelt.estimate(reduction({"run.load_torque": "1000 N*m"})))
    assert "slack span" in found and all(check["changes"].keys() == {"run.load_torque"} for check in found.values())


def test_a_belt_without_a_rating_is_not_checked_against_one():
    summary = fembelt.estimate(reduction({"belt.marking": "960-8M-20", "pulleys.driver.teeth": 30}))
    assert "load against the rating" not in checks(summary)
    assert any("no maker's rating of HTD8M" in warning for warning in summary["warnings"])


def test_an_endless_belt_between_fixed_shafts_is_tensioned_by_a_slide():
    fixed = {"mount": None, "belt.teeth": 170, "pulleys.idler.at": [150.5, 0]}
    case = parse_case(PRINTER).with_changes(fixed)
    mended = case.with_changes(failed(fembelt.estimate(case))["tension"]["changes"])
    assert mended.belt.teeth == 170 and not failed(fembelt.estimate(mended))


def as_solved(ride_out=0.02, **traction):
    """The string's summary, with figures under the keys that the 3D solve adds."""
    summary = fembelt.estimate(REDUCTION)
    common = {"tooth_forces_n": [-31.0, -20.0], "root_stress_mpa": 2.5, "root_tension_mpa": 1.5, "ride_out": 0.01}
    driver, driven = summary["run"]["pulleys"].values()
    driver |= common | {"lag_deg": 0, "transmission_error_deg": 0, "torsional_stiffness_nm_per_rad": None}
    driven |= common | {"lag_deg": 0.81, "transmission_error_deg": 0.012, "torsional_stiffness_nm_per_rad": 310.0}
    driven["ride_out"] = ride_out
    return summary | account(reduction(), summary) | ({"traction": traction} if traction else {})


def test_teeth_that_ride_out_fail_a_check():
    assert checks(as_solved(0.9 * RIDE_OUT))["teeth riding out"]["ok"]
    check = failed(as_solved(1.1 * RIDE_OUT))["teeth riding out"]
    assert "on driven" in check["message"] and reduction(check["changes"]).fit.span_tension > 60


def test_a_solved_drive_is_told_pulley_by_pulley():
    lines = dict(headlines(as_solved())["Running"])
    assert lines["teeth, driver"] == "8 of its 18 in mesh, the most loaded carries 31 N"
    assert lines["tooth's root, driver"] == "von Mises up to 2.5 MPa, and largest principal stress up to 1.5 MPa"
    assert lines["lag, driven"].startswith("0.81 deg") and lines["stiffness, driven"].startswith("310 N m/rad")
    assert "transmission error, driven" in lines and "lag, driver" not in lines
    with shown_in("us"):
        assert dict(headlines(as_solved())["Running"])["stiffness, driven"].startswith("2744 lbf in/rad")


@pytest.mark.parametrize(("ended_by", "words"), [("ride-out", "ride out"), ("solver", "solver"), ("cords", "cords")])
def test_the_end_of_a_traction_curve_is_told_as_what_it_is(ended_by, words):
    riding = (8.0, "driven") if ended_by == "ride-out" else (None, None)
    limits = dict(zip(("ride_out_torque_nm", "ride_out_pulley"), riding, strict=True))
    summary = as_solved(torque_of="driven", max_torque_nm=9.0, lag_deg_at_max_torque=2.0, ended_by=ended_by, **limits)
    lines = dict(headlines(summary)["Torque against lag"])
    assert words in lines["the curve ends"] and ("teeth begin to ride out" in lines) == (ended_by == "ride-out")
    assert not re.search("jump torque|[Ss]lip", text_of(summary))


def test_check_reports_the_teeth(tmp_path):
    figures = json.loads(fembelt_says("check", REDUCTION, "--json").stdout)
    belt, driver = figures["belt"], figures["pulleys"]["driver"]
    assert [belt[key] for key in ("teeth", "length_mm", "width_mm", "cord")] == [120, 600, 15, "glass"]
    sizes = [driver[key] for key in ("teeth", "pitch_diameter_mm", "outside_diameter_mm")]
    assert sizes == pytest.approx([18, 28.648, 27.505], abs=1e-3)
    (tmp_path / "printer.yaml").write_text(json.dumps(PRINTER))
    done = fembelt_says("check", tmp_path / "printer.yaml")
    assert "GT2 is taken as 2GT" in done.stderr and "20 teeth" in done.stdout and "clamped" in done.stdout
    assert not re.search("flat|slip", done.stdout)


@pytest.mark.parametrize("belt", [None, "SPA"])
def test_a_toothed_belt_has_no_life(tmp_path, belt):
    (tmp_path / "case.yaml").write_text(case_to_yaml(reduction()))
    with pytest.raises(InputError, match="no basis for the life of a toothed belt"):
        fembelt.estimate_life(fembelt.Results(tmp_path, {"status": "converged"}), belt)


def random_drive(seed):
    """Of every section, sound and unsound: two pulleys, a belt cut to fit, a slide, or a tensioner in either span."""
    draw, profiles = random.Random(seed), list(tooth_profiles().values())
    profile, kind = profiles[seed % len(profiles)], seed // len(profiles) % 4
    pitch, small = profile.pitch, draw.randint(10, 36)
    teeth = draw.sample([small, round(small * draw.uniform(1, 4))], 2)
    first, second = (profile.pitch_diameter(count) / 2 for count in teeth)
    centres = (first + second) * draw.uniform(2.2, 6)
    belt = {"section": profile.name, "width": round(pitch * draw.uniform(2, 4))}
    belt |= {"cord": draw.choice([profile.cords().material] * 4 + ["glass", "steel", "aramid"])}
    pull = profile.cords(belt["cord"]).allowed_force * belt["width"] * 4 ** draw.uniform(-1.8, 0.3)
    tension, torque = pull * 0.6 * 2 ** draw.uniform(-0.7, 1.5), f"{pull * second} N*mm"
    run = {"speed": f"{500 * 90 ** draw.random() / first} rad/s", "service_factor": draw.choice([1, 1, 1.5])}
    pulleys = {"driver": {"teeth": teeth[0]}, "driven": {"teeth": teeth[1], "load_torque": torque}}
    case = {"belt": belt, "pulleys": pulleys, "mount": {"span_tension": tension}, "run": run}
    length = {"teeth": round(2 * centres / pitch + sum(teeth) / 2)}
    if not kind:
        return parse_case(case | {"belt": belt | length})
    pulleys["driver"]["at"], pulleys["driven"]["at"] = [0, 0], [centres, 0]
    if kind == 2:
        pulleys["driver"]["slide"] = {"direction": 180}
        return parse_case(case | {"belt": belt | length})
    radius = max(pitch * draw.uniform(1.5, 5), 2.6)
    depth = min(first, second) * draw.uniform(0.2, 0.6)
    roller = {"at": [centres / 2, -depth - radius], "diameter": 2 * radius, "side": "back"}
    if kind == 3:
        roller["tensioner"] = {"direction": 90, "force": tension * draw.uniform(0.1, 0.6)}
        del case["mount"]
    others = draw.sample([("roller", roller), ("driven", pulleys["driven"])], 2)
    return parse_case(case | {"pulleys": {"driver": pulleys["driver"], **dict(others)}})


SEEDS = range(8 * len(tooth_profiles()))


@cache
def judged(seed):
    return random_drive(seed), fembelt.estimate(random_drive(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_failed_check_lies_beyond_its_limit_and_its_remedy_mends_it(seed):
    case, summary = judged(seed)
    driver, driven = (summary["run"]["pulleys"][name] for name in ("driver", "driven"))
    assert summary["status"] == "converged" and not re.search(OF_FRICTION, text_of(summary))
    assert driver["speed_rpm"] * driver["teeth"] == pytest.approx(driven["speed_rpm"] * driven["teeth"], rel=1e-12)
    assert driver["power_w"] == pytest.approx(driven["power_w"])
    for check in summary["checks"]:
        beyond = check["value"] < check["limit"] if check["is_minimum"] else check["value"] > check["limit"]
        assert check["ok"] != beyond and check["limit"] > 0 and check["source"], check
        assert check["ok"] or check["remedy"], check
    for name, check in failed(summary).items():
        if not check["changes"]:
            continue
        mended = case.with_changes(re.search(r"\(([^()]*=[^()]*)\)\.$", check["remedy"])[1].split())
        after = estimated(mended, with_remedies=False)
        assert after["status"] == "converged" and failed(after).keys() <= failed(summary).keys() - {name}, check
        assert name in checks(after), check  # it is met, and not evaded
        assert bool(mended.belt.teeth) == bool(case.belt.teeth)


def test_the_drives_fail_every_check_and_nearly_all_get_keys_to_change():
    found = [check for seed in SEEDS for check in failed(judged(seed)[1]).values()]
    names = Counter(check["name"].partition(",")[0] for check in found)
    assert names.keys() == {
        *("load against the rating", "force in the cords", "tension against the recommended one", "slack span"),
        *("belt speed", "pulley teeth", "idler diameter", "teeth in mesh"),
    }
    assert sum(bool(check["changes"]) for check in found) > 0.9 * len(found)
    assert sum(not failed(judged(seed)[1]) for seed in SEEDS) > len(SEEDS) / 10
