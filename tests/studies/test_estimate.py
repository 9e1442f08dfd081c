"""`fembelt.estimate`: string theory for any case."""

import cmath
import json
import math
import subprocess
import sys

import pytest
from drives import example
from plausible_drives import thin_belt, wide_drive
from plausible_layouts import random_layout

from fembelt import estimate
from fembelt.case.shipped import example_names, example_path
from fembelt.studies.checks.layouts import five_pulleys

SHORT_ARM = {"belt.length": None, "pulleys.idler.tensioner": {"pivot": [233, 20], "torque": "0.6 N*m"}}


def tensions(stage):
    return [span["tension_n"] for span in stage["spans"]]


def keys(figures, above=""):
    for key, value in figures.items() if isinstance(figures, dict) else enumerate(figures):
        if isinstance(value, dict) or key == "spans":
            yield from keys(value, f"{above}{key}.")
        else:
            yield f"{above}{key}"


def test_five_pulleys_and_the_flat_benchmark_give_the_worked_figures():
    fixed, weighted = (estimate(five_pulleys(name))["run"] for name in ("fixed", "a dead weight"))
    assert tensions(fixed) == pytest.approx([172.7, 172.7, 239.4, 289.4, 332.2], rel=5e-4)
    speeds = [pulley["speed_rad_s"] for pulley in fixed["pulleys"].values()]
    assert speeds == pytest.approx([157.08, 310.89, 207.26, 249.81, 179.02], abs=0.01)
    assert tensions(weighted) == pytest.approx([231.1, 231.1, 297.8, 347.8, 390.6], rel=5e-4)
    assert weighted["pulleys"]["idler"]["travel_mm"] == pytest.approx(6.95, abs=0.02)
    flat = estimate(example_path("flat-benchmark"))["run"]
    assert tensions(flat) == pytest.approx([187.0, 663.1], abs=0.3)
    assert flat["driven_speed_rad_s"] == pytest.approx(11.308, abs=1e-3)
    assert flat["arcs"]["driven"]["slip_deg"] == pytest.approx(145.6, abs=0.1)


@pytest.mark.parametrize("solved", ["mounted", "steady", "layout"])
def test_it_has_the_summarys_keys_and_checks_and_nearly_its_tensions(solved, request):
    results = request.getfixturevalue(solved)
    ours, summary = estimate(results.case), results.summary
    assert set(keys(ours)) <= set(keys(summary))
    of_a_string = [check["name"] for check in summary["checks"] if check["name"] != "temperature"]
    assert [check["name"] for check in ours["checks"]] == of_a_string
    for stage in {"mount", "run"} & summary.keys():
        assert tensions(ours[stage]) == pytest.approx(tensions(summary[stage]), abs=0.06 * max(tensions(ours[stage])))


@pytest.mark.parametrize("drive", [wide_drive, thin_belt, random_layout])
def test_seeded_drives_carry_their_loads_in_balance(drive):
    for case in map(drive, range(36)):
        ours = json.loads(json.dumps(estimate(case), allow_nan=False))
        assert ours["status"] == "converged", case.name
        run, (driver, *others) = ours["run"], ours["run"]["pulleys"].values()
        hubs = [cmath.rect(one["hub_load_n"], math.radians(one["hub_angle_deg"])) for one in (driver, *others)]
        assert abs(sum(hubs)) < 1e-9 * driver["hub_load_n"]
        for load, pulley in zip(case.drive.loads[1:], others, strict=True):
            taken = pulley["power_w"] if load.power else pulley["torque_nm"]
            assert 1e3 * taken == pytest.approx(load.power or load.torque)
        assert 0 <= run["friction_loss_w"] <= 0.05 * run["power_in_w"]
        assert all(0 <= arc["slip_deg"] <= arc["wrap_deg"] for arc in run["arcs"].values())


def test_a_held_shaft_load_stays_and_speed_adds_to_the_tension():
    case = example("fatigue-rig")
    ours, centrifugal = estimate(case), case.mass_per_length * case.drive.belt_speed**2
    assert ours["run"]["shaft_load_n"] == pytest.approx(ours["mount"]["shaft_load_n"])
    assert tensions(ours["run"]) == pytest.approx(2 * [ours["mount"]["span_tension_n"] + centrifugal], rel=2e-3)
    assert ours["run"]["centre_distance_mm"] > ours["mount"]["centre_distance_mm"]


def test_two_belts_carry_twice_the_load_at_the_same_tensions():
    one, two = (estimate(example("pump-drive", belt__count=n, run__power=f"{4 * n} kW"))["run"] for n in (1, 2))
    assert tensions(two) == pytest.approx(tensions(one))
    assert two["shaft_load_n"] == pytest.approx(2 * one["shaft_load_n"])


@pytest.mark.parametrize("hold", ["centres", "shaft_load"])
def test_the_slip_limit_is_the_capstan_laws(hold):
    case = example("flat-benchmark", contact__friction=0.2, run__hold=hold)
    slipping = estimate(case)
    limit = slipping["run"]["max_torque_nm"]
    assert (slipping["status"], slipping["traction"]["torque_of"]) == ("slipping", "driven")
    assert f"{limit:.4g} N m" in slipping["error"] and [
        row["name"] for row in slipping["findings"] if row["ends_job"]
    ] == ["torque"]
    near = estimate(case.with_changes({"run.load_torque": f"{0.9999 * limit} N*m", "run.margin": True}))["run"]
    slack, tight = (tension - case.mass_per_length * case.drive.belt_speed**2 for tension in tensions(near))
    assert tight / slack == pytest.approx(math.exp(0.2 * math.pi), rel=1e-3)
    assert (near["max_torque_nm"], near["slip_margin"]) == pytest.approx((limit, 1e-4), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "changes", "status", "cause"),
    [
        ("industrial-drive", {"run.speed": "9000 rpm"}, "slipping", "lifts it off"),
        ("industrial-drive", {"run.power": "9000 kW"}, "slipping", "pulley driver"),
        ("industrial-drive", {"contact.friction": 0, "run.power": None}, "slipping", "without friction"),
        ("five-pulleys", {"pulleys.fan.friction": 0}, "slipping", "pulley fan"),
        ("fan-and-pump", {"pulleys.pump.load_torque": "900 N*m"}, "slipping", "pulley pump"),
        ("five-pulleys", SHORT_ARM, "failed", "idler finds no place of rest"),
        ("accessory-drive", {"run.speed": "90000 rpm"}, "slipping", "lifts it off"),
    ],
)
def test_a_drive_that_cannot_run_says_why_and_keeps_its_mounting(name, changes, status, cause):
    ours = estimate(example(name).with_changes(changes))
    assert (ours["status"], cause in ours["error"]) == (status, True), ours["error"]
    assert min(tensions(ours["mount"])) > 0 and "spans" not in ours.get("run", {})


def test_a_slack_belt_is_mounted_without_tension():
    ours = estimate(example("thesis-case0", mount__centre_distance=600))
    assert tensions(ours["mount"]) == [0, 0] and "still slack" in ours["warnings"][0] and "run" not in ours


def test_check_gives_it_for_every_shipped_case_without_the_finite_elements():
    script = (
        "import sys\nfrom fembelt.cli.cases import check\nfor path in sys.argv[1:]: check(path, as_json=True)\n"
        "heavy = {'numba', 'scipy', 'skfem', 'fembelt.mechanics', 'fembelt.solvers'}\n"
        "sys.exit(' '.join(heavy & set(sys.modules)) or 0)"
    )
    paths = list(map(example_path, example_names()))
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    answers = json.loads("[" + done.stdout.replace("}\n{", "},{") + "]")
    assert [answer["estimate"] for answer in answers] == list(map(estimate, paths))
