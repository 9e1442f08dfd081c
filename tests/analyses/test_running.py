from pathlib import Path

import numpy as np
import pytest
from drives import coarse, example
from plausible_drives import loaded_random_drive, wide_drive
from plausible_layouts import imbalances

import fembelt
from fembelt.case.size.mesh import mesh_size

RELEASED = {"belt__axial_stiffness": "53 kN", "mount__seated": False}


def run_figures(case):
    return fembelt.simulate(case, frames=False).summary["run"]


def assert_agree(steady, transient):
    assert transient["settled"]
    for name in "tight_tension_n", "slack_tension_n":
        assert steady[name] == pytest.approx(transient[name], rel=0.01)
    fibre = [figures["settled_von_mises_mpa"]["fibre"] for figures in (steady, transient)]
    assert fibre[0] == pytest.approx(fibre[1], rel=0.02)


@pytest.mark.slow
def test_steady_and_settled_transient_agree_under_load():
    steady = run_figures(example("spa-loaded"))
    transient = run_figures(example("spa-loaded", run__method="transient"))
    assert_agree(steady, transient)
    assert steady["slip"] == pytest.approx(transient["slip"], rel=0.05)


@pytest.mark.slow
def test_steady_and_settled_transient_agree_on_the_thesis_drive():
    steady = run_figures(example("thesis-case1", run__method="steady"))
    assert_agree(steady, run_figures(example("thesis-case1", run__angle="60 rad")))


def test_a_power_is_delivered_and_everything_balances(steady):
    figures = steady.summary["run"]
    assert figures["power_out_w"] == pytest.approx(5500, rel=1e-4)
    assert max(imbalances(steady).values()) < 0.01
    assert 0.9 < figures["efficiency"] < 1 - figures["slip"] / 2


@pytest.mark.parametrize("seed", [3, 4, 7, 9, 14, 15, 16])
def test_random_drives_carry_their_load_in_balance(seed):
    results = fembelt.simulate(loaded_random_drive(seed, {"mesh.preset": "coarse"}), frames=False)
    assert max(imbalances(results).values()) < 0.01
    assert results.summary["run"]["efficiency"] < 1


def test_speed_relieves_the_shafts_by_twice_q_v_squared():
    case = coarse("fatigue-rig")
    summary = fembelt.simulate(case, frames=False).summary
    tight, slack, shaft = (summary["run"][f"{name}_n"] for name in ("tight_tension", "slack_tension", "shaft_load"))
    assert tight + slack - shaft == pytest.approx(2 * case.mass_per_length * 30e3**2, rel=0.05)
    # A dead weight holds the shaft load, and lets the belt stretch.
    assert shaft == pytest.approx(200 * 9.80665, rel=1e-4)
    assert summary["run"]["centre_distance_mm"] > summary["mount"]["centre_distance_mm"] + 1


def test_the_traction_curve_rises_to_its_limit(steady):
    curve, figures = steady.traction, steady.summary["run"]
    assert np.all(np.diff(curve["slip"]) > 0) and np.all(np.diff(curve["load_torque_nm"]) > 0)
    assert np.interp(figures["load_torque_nm"], curve["load_torque_nm"], curve["slip"]) == pytest.approx(
        figures["slip"], rel=0.03
    )
    assert figures["slip_margin"] == pytest.approx(1 - figures["load_torque_nm"] / curve["load_torque_nm"].max())


def test_just_under_the_limit_runs_and_just_over_it_slips(steady):
    limit = steady.summary["traction"]["max_torque_nm"]
    under = run_figures(coarse("industrial-drive", run__load_torque=f"{0.97 * limit} N*m"))
    assert under["load_torque_nm"] == pytest.approx(0.97 * limit, rel=1e-5)
    with pytest.raises(fembelt.SlipError, match=f"carries at most {limit:.4g} N m") as caught:
        run_figures(coarse("industrial-drive", run__load_torque=f"{1.03 * limit} N*m"))
    assert caught.value.results.status == "slipping"
    assert caught.value.max_torque_nm == pytest.approx(limit, rel=1e-3)


@pytest.mark.parametrize(
    "changes",
    [{"run__method": "transient", "run__load_torque": "300 N*m", "run__angle": "6 rad"}, {"contact__friction": 0}],
    ids=["overloaded in time", "no friction"],
)
def test_a_belt_that_cannot_drive_is_slipping_and_no_newton_failure(changes):
    with pytest.raises(fembelt.SlipError):
        run_figures(coarse("spa-loaded", **changes))


@pytest.mark.parametrize("speed", ["9000 rpm", "15000 rpm"])
def test_a_belt_that_flies_off_its_pulleys_is_told_so(speed):
    with pytest.raises(fembelt.SlipError, match="lifts it off"):
        run_figures(coarse("industrial-drive", run__speed=speed))


def test_a_power_just_beyond_the_curves_highest_is_slipping():
    sizes = {"belt__length": 1320, "pulleys__driver__diameter": 125, "pulleys__driven__diameter": 250}
    with pytest.raises(fembelt.SlipError, match=r"load is 3 kW, but the drive carries at most 2\.9\d+ kW"):
        run_figures(coarse("industrial-drive", mount__span_tension=224, run__power="3 kW", **RELEASED, **sizes))


@pytest.mark.parametrize("seed", [57, 1038, 2012, 2041, 3048, 3085])
def test_soft_belts_on_very_small_pulleys_run_on_the_mesh_that_was_asked_for(seed):
    results = fembelt.solve(case := wide_drive(seed))
    assert results.summary["mesh"]["along"] == mesh_size(case).along
    assert imbalances(results)["power"] < 0.01


def test_the_power_balances_where_the_wedge_locks_and_the_load_is_next_to_nothing():
    run = run_figures(example("thesis-case1", run__method="steady"))
    assert run["friction_loss_w"] + run["power_out_w"] == pytest.approx(run["power_in_w"], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("hard").glob("*.yaml")), ids=lambda path: path.stem)
def test_drives_with_high_friction_and_large_pulleys_converge(path):
    results = fembelt.simulate(path, frames=False)
    assert "run" not in results.summary or imbalances(results)["forces"] < 1e-4


def test_a_tensioner_keeps_up_with_a_sudden_start():
    run = run_figures(coarse("fan-and-pump", run__method="transient", run__angle="1 rad"))
    assert run["cutbacks"] <= 1 and run["pulleys"]["idler"]["hub_load_n"] == pytest.approx(300, rel=0.02)
