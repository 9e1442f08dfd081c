import math

import numpy as np
import pytest
from drives import coarse, example

import fembelt
from fembelt.results.summary.modes import near_the_running_speed, span_frequencies
from fembelt.results.verdict.headlines import headlines


def frequencies(case, changes=None):
    return [
        mode["frequency_hz"] for mode in fembelt.solve(case.with_changes(changes or {})).summary["modes"]["rotational"]
    ]


def test_a_free_driver_raises_the_mode_by_its_reduced_mass():
    case = coarse("fan-start").in_steady_running()
    (held,), (free,) = frequencies(case), frequencies(case, {"pulleys.driver.inertia": "1 kg*m^2"})
    assert free / held == pytest.approx(math.sqrt(2), rel=0.002)  # 4 kg m^2 at half the speed is as heavy


def test_a_dead_weight_leaves_one_span_to_hold_the_load_and_a_mass_adds_its_own_mode():
    case = fembelt.case.parse_case(
        """
        belt: {section: flat, width: 30, thickness: 2, material: polyamide}
        pulleys:
          motor: {at: [0, 0], diameter: 120}
          idler: {at: [1500, 1500], diameter: 120, tensioner: {direction: 90, force: 200}}
          fan: {at: [3000, 0], diameter: 120, inertia: 0.5 kg*m^2}
        mesh: {preset: coarse, across: 1}
        """
    )
    (alone,) = frequencies(case)
    assert alone == pytest.approx(math.sqrt(case.axial_stiffness * 61**2 / 3000 / 500) / math.tau, rel=0.06)
    first, second = fembelt.solve(case.with_changes({"pulleys.idler.tensioner.mass": "1 kg"})).summary["modes"][
        "rotational"
    ]
    assert first["frequency_hz"] < alone < second["frequency_hz"] and abs(second["shape"]["idler slide"]) == 1


def test_a_toothed_drive_rings_on_the_stiffness_that_it_prints_and_is_shaken_by_its_teeth():
    summary = fembelt.solve(coarse("toothed-reduction", **{"pulleys.driven.inertia": "0.01 kg*m^2"})).summary
    stiffness, modes = summary["run"]["pulleys"]["driven"]["torsional_stiffness_nm_per_rad"], summary["modes"]
    (first,) = (mode["frequency_hz"] for mode in modes["rotational"])
    assert first == pytest.approx(math.sqrt(stiffness / 0.01) / math.tau, rel=0.005)
    (met,) = (one for one in modes["resonances"] if one["mode"] == "rotational mode 1" and "teeth" in one["excited_by"])
    assert met["speed_rpm"] == pytest.approx(60 * first / 18)


def test_a_span_is_a_moving_string_and_a_listed_resonance_is_one_when_run_at():
    case = coarse("pump-drive", **{"run.power": None, "run.load_torque": "100 N*m"})
    summary = fembelt.solve(case).summary
    modes = summary["modes"]
    for span, string in zip(modes["spans"], summary["run"]["spans"], strict=True):
        assert 1 < span["frequencies_hz"][0] / string["frequency_hz"] < 1.02
    (near,) = near_the_running_speed(modes)
    assert near["excited_by"] == "the turning of driver" and "Vibration" in headlines(summary)
    there = fembelt.solve(case.with_changes({"run.speed": f"{near['speed_rpm']} rpm"})).summary["modes"]
    assert there["spans"][0]["frequencies_hz"][0] == pytest.approx(near["speed_rpm"] / 60, rel=0.01)


def test_a_weight_keeps_a_fast_span_from_going_soft():
    modes = fembelt.solve(example("fan-and-pump", **{"mesh.preset": "coarse"})).summary["modes"]
    fast = np.array([5 * modes["speed_rpm"]])
    between_fixed_shafts = modes | {"belt": modes["belt"] | {"tension_gain": 0.0}}
    assert span_frequencies(modes, modes["spans"][0], fast)[0] > 0
    assert span_frequencies(between_fixed_shafts, modes["spans"][0], fast)[0] == 0
