"""Layouts in the finite elements."""

import cmath
import math
import random

import numpy as np
import pytest
from drives import coarse
from plausible_layouts import imbalances, random_layout

import fembelt
from fembelt.case import parse_case
from fembelt.case.files.writing import as_typed
from fembelt.studies.checks.layouts import TENSIONERS, five_pulleys

ARM = {"pivot": [330, 10], "torque": "30 N*m", "stiffness": "0.5 N*m/deg"}


def solved(case):
    return fembelt.simulate(case, frames=False)


def each(stage, key):
    parts = stage["spans"] if key in stage["spans"][0] else stage["pulleys"].values()
    return np.array([part[key] for part in parts])


@pytest.mark.parametrize("tensioner", TENSIONERS)
def test_a_thin_belt_runs_as_a_string(tensioner):
    case = five_pulleys(tensioner).with_changes({"pulleys.fan.power": "600 W"})
    run, string = solved(case).summary["run"], fembelt.estimate(case)["run"]
    assert each(run, "tension_n") == pytest.approx(each(string, "tension_n"), rel=0.02)
    assert each(run, "speed_rad_s") == pytest.approx(each(string, "speed_rad_s"), rel=0.001)


def test_a_layout_balances_and_has_no_keys_of_two_pulleys(layout):
    run = layout.summary["run"]
    assert max(imbalances(layout).values()) < 0.003
    assert (run["pulleys"]["pump"]["torque_nm"], run["pulleys"]["fan"]["power_w"]) == pytest.approx((12, 2200))
    assert not {"centre_distance_mm", "shaft_load_n", "slip", "driven_speed_rad_s"} & {*run, *layout.summary["mount"]}
    idler = run["pulleys"]["idler"]
    assert idler["hub_load_n"] * math.sin(math.radians(idler["hub_angle_deg"])) == pytest.approx(-300)
    assert idler["x_mm"] == pytest.approx(230) and idler["y_mm"] > layout.summary["mount"]["pulleys"]["idler"]["y_mm"]


@pytest.mark.parametrize("seed", [0, 7])
def test_a_mirrored_turned_and_shifted_layout_gives_the_same_figures(seed):
    case, draw = random_layout(seed, pulleys=(4, 4)).with_changes({"mesh.preset": "coarse"}), random.Random(seed)
    turn, shift, typed = (
        draw.uniform(-180, 180),
        complex(draw.uniform(-3e3, 3e3), draw.uniform(-3e3, 3e3)),
        as_typed(case),
    )

    def moved(x, y):
        place = complex(x, -y) * cmath.rect(1, math.radians(turn)) + shift
        return [place.real, place.imag]

    for name, pulley in case.pulleys:
        keys, mover = typed["pulleys"][name], pulley.slide or pulley.tensioner
        keys["at"] = moved(*pulley.at)
        if mover:
            image = {"pivot": moved(*mover.pivot)} if mover.direction is None else {"direction": turn - mover.direction}
            keys["slide" if pulley.slide else "tensioner"] |= image
    one, other = solved(case), solved(parse_case(typed))
    runs = one.summary["run"], other.summary["run"]
    for key in "tension_n", "speed_rad_s", "hub_load_n", "wrap_deg", "sink_mm":
        assert each(runs[1], key) == pytest.approx(each(runs[0], key), rel=1e-5, abs=1e-6)
    assert np.cos(np.radians(each(runs[1], "hub_angle_deg") + each(runs[0], "hub_angle_deg") - turn)) == pytest.approx(
        1
    )

    belts = one.field(), other.field()
    assert belts[1].points[:, :2] == pytest.approx(np.array([moved(*point[:2]) for point in belts[0].points]), abs=1e-3)
    assert belts[1].compute_cell_sizes()["Volume"].min() > 0
    xx, yy, _, xy, _, _ = belts[0]["cauchy_stress"].T
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    assert belts[1]["cauchy_stress"][:, 0] == pytest.approx(xx * cos**2 + yy * sin**2 + 2 * xy * cos * sin, abs=0.01)


def test_two_pulleys_give_the_same_figures_written_either_way(steady):
    driver = {"at": [100, 50], "diameter": 160}
    driven = {"at": [100, 700], "diameter": 315, "slide": {"direction": 90}, "power": "5.5 kW"}
    summary = solved(coarse("industrial-drive", pulleys={"motor": driver, "fan": driven}, run__power=None)).summary
    for stage in "mount", "run":
        numbers = {key: value for key, value in steady.summary[stage].items() if isinstance(value, float)}
        shared = [key for key in numbers if "torque_nm" not in key and key not in ("slip_margin", "power_imbalance_w")]
        assert [summary[stage][key] for key in shared] == pytest.approx([numbers[key] for key in shared], rel=1e-3)


def test_a_length_that_is_found_gives_the_tension_back():
    fixed = {"pulleys__idler__tensioner": None, "run": None}
    found = solved(coarse("fan-and-pump", belt__length=None, mount__span_tension=400, **fixed)).summary["mount"]
    given = solved(coarse("fan-and-pump", belt__length=found["belt_length_mm"], **fixed)).summary["mount"]
    assert found["span_tension_n"] == pytest.approx(400, rel=3e-4)
    assert given["span_tension_n"] == pytest.approx(400, rel=3e-3)


def test_without_a_length_the_tensioner_stays_where_it_is_drawn():
    mount = solved(coarse("fan-and-pump", belt__length=None, pulleys__idler__tensioner=ARM, run=None)).summary["mount"]
    assert [mount["pulleys"]["idler"][key] for key in ("x_mm", "y_mm")] == pytest.approx([230, 0], abs=0.01)


def test_a_gauges_reading_is_read_back_and_belts_share_the_load():
    gauged = {"mount__deflection": {"force": 22, "distance": 9}, "mount__span": ["driven", "driver"]}
    one = solved(coarse("industrial-drive", **gauged)).summary
    span = one["mount"]["spans"][1]
    assert (span["deflection_force_n"], span["deflection_mm"]) == pytest.approx((22, 9), rel=2e-4)
    assert one["mount"]["fitting"]["new"]["tension_n"] == pytest.approx(1.3 * span["tension_n"])

    plucked = {"mount__frequency": span["frequency_hz"], "mount__span": ["driven", "driver"]}
    three = solved(coarse("industrial-drive", belt__count=3, run__power="16.5 kW", **plucked)).summary
    for key, factor in {"tight_tension_n": 1, "slip": 1, "shaft_load_n": 3, "hysteresis_loss_w": 3}.items():
        assert three["run"][key] == pytest.approx(factor * one["run"][key], rel=2e-3)


def test_a_seated_belt_keeps_its_tension_when_it_runs_and_loses_no_speed_without_load():
    idle = {"run__power": "0 W", "run__speed": "10 rpm"}
    seated, pulled = (
        solved(coarse("industrial-drive", mount__seated=way, **idle)).summary["run"] for way in (True, False)
    )
    assert seated["tight_tension_n"] == pytest.approx(450, rel=0.005) and pulled["tight_tension_n"] < 400
    assert seated["pulleys"]["driven"]["speed_loss"] == seated["efficiency"] == 0 < seated["slip"]


def test_an_overload_and_the_margin_name_the_pulley_that_slips():
    oily = {"pulleys__fan__friction": 0.2, "pulleys__idler__friction": 0}
    limit = solved(coarse("five-pulleys", run__margin=True, **oily)).summary["traction"]
    assert limit["slipping_pulley"] == "fan"

    def scaled(share):
        factor, torques = share * limit["max_load_factor"], {"pump": 4, "fan": 2.5, "generator": 3}
        loads = {f"pulleys__{name}__load_torque": f"{factor * torque} N*m" for name, torque in torques.items()}
        return coarse("five-pulleys", **oily, **loads)

    sliding = fembelt.estimate(scaled(0.97))["run"]["arcs"]["fan"]["slip_deg"]
    assert sliding == pytest.approx(76.4, rel=0.08)  # nearly its wrap
    with pytest.raises(fembelt.SlipError, match=r"slips on the pulley fan: .* 3\.05\d* kW, .* at most 2\.7[5-9]\d* kW"):
        solved(scaled(1.1))


@pytest.mark.slow
def test_steady_and_settled_transient_agree_with_a_tensioner():
    steady, transient = (
        solved(coarse("fan-and-pump", pulleys__idler__tensioner=ARM, run__method=method)).summary["run"]
        for method in ("steady", "transient")
    )
    assert transient["settled"]
    assert each(transient, "tension_n") == pytest.approx(each(steady, "tension_n"), rel=0.0025)
    assert each(transient, "speed_loss") == pytest.approx(each(steady, "speed_loss"), rel=0.05)
    assert transient["hysteresis_loss_w"] == pytest.approx(steady["hysteresis_loss_w"], rel=0.05)


@pytest.mark.parametrize("job", [fembelt.solve, fembelt.simulate, fembelt.trace_traction])
def test_a_failure_names_a_pulley_that_creases_the_belt(monkeypatch, job):
    monkeypatch.setattr("fembelt.solvers.newton.MAX_ITERATIONS", 0)
    with pytest.raises(fembelt.SolveError, match=r"no equilibrium in seating.*pump is too small, and creases"):
        job(coarse("fan-and-pump", belt__length=None, pulleys__idler__at=[230, 60], pulleys__pump__diameter=40))
