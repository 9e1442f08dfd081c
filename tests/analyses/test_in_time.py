"""Runs that follow a schedule, on a thin mesh of the flat benchmark."""

import itertools
import math

import numpy as np
import pytest
from drives import example

import fembelt
from fembelt.analyses.transient.differences import Course
from fembelt.results.verdict.headlines import headlines
from fembelt.studies.checks.dynamics import ringing

RADIUS = 0.1


def flat(rows, **changes):
    schedule = [{"time": time, "speed": f"{speed} rad/s", "load": load} for time, speed, load in rows]
    thin = {"mesh": {"along": 120, "across": 1, "through": 1}, "mount.seated": True}
    return example("flat-start").with_changes(thin | {"run.schedule": schedule} | changes)


def running(results):
    return {name: column[results.history["stage"] == "run"] for name, column in results.history.items()}


def test_backward_differences_keep_a_swing_of_thirty_steps():
    """x'' = -x, for five periods after the first step, which is of the first order."""
    course, dt = Course.even(np.array([0.0]), np.array([1.0])), math.tau / 30

    def unmet(mean):
        return course.acceleration(0, course.speed(0, mean, dt), dt) + course.places[0] + dt * mean

    sizes = []
    for _ in range(151):
        mean = np.array([unmet(0.0) / (unmet(0.0) - unmet(1.0))])
        course = course.after(mean, course.speed(slice(None), mean, dt), dt)
        sizes.append(math.hypot(course.places[0], course.speeds[0]))
    assert 0 < math.log(sizes[0] / sizes[-1]) / (5 * math.tau) < 0.003  # the damping ratio


@pytest.fixture(scope="module")
def slid():
    """The driver is at speed almost at once, and the heavy pulley follows as friction lets it."""
    changes = {"pulleys.driven": {"diameter": 200, "inertia": "1 kg*m^2"}, "contact.friction": 0.2}
    return fembelt.solve(flat([(0, 0, 0), (0.02, 20, 0), (1, 20, 0)], **changes))


def test_a_belt_that_slides_and_then_grips_is_a_result(slid):
    schedule, run = slid.summary["schedule"], running(slid)
    sliding = run["pulleys.driver.slip_speed_mm_s"] + run["pulleys.driven.slip_speed_mm_s"] > 0
    middle = np.flatnonzero(sliding & (run["driven_speed_rad_s"] < 10))[-1]
    centrifugal = slid.case.mass_per_length * run["belt_speed_mm_s"][middle] ** 2
    tight, slack = (run[f"{span}_tension_n"][middle] - centrifugal for span in ("upper", "lower"))
    assert tight / slack == pytest.approx(math.exp(0.2 * math.pi), rel=0.02)
    duration = run["time_s"][sliding][-1] - run["time_s"][sliding][0]
    assert duration == pytest.approx(1 * 20 / (RADIUS * (tight - slack)), rel=0.1)
    assert sum(slide["duration_s"] for slide in schedule["sliding"].values()) >= duration
    assert slid.status == "converged"
    assert any("before it grips again" in warning for warning in slid.summary["warnings"])


def test_a_clutch_loses_as_much_as_it_stores(slid):
    energy = slid.summary["schedule"]["energy"]
    assert energy["kinetic_j"] == pytest.approx(slid.summary["run"]["driven_speed_rad_s"] ** 2 / 2, rel=0.02)
    assert energy["sliding_j"] == pytest.approx(20**2 / 2, rel=0.05)
    assert abs(energy["imbalance"]) < 0.01


def test_a_calm_drive_takes_long_steps_and_ends_as_the_steady_one():
    case = flat([(0, 12, 0.5), (1, 12, 1), (3600, 12, 1)])
    results, steady = fembelt.solve(case), fembelt.solve(case.in_steady_running()).summary["run"]
    assert len(results.history["step"]) < 200
    assert running(results)["load_torque_nm"][0] == pytest.approx(12.5 + 2 * 11.5, rel=0.02)  # it starts settled
    for key in "tight_tension_n", "slack_tension_n", "driven_speed_rad_s", "driver_torque_nm":
        assert results.summary["run"][key] == pytest.approx(steady[key], rel=0.005)
    assert results.summary["run"]["temperature"]["belt_c"] == pytest.approx(steady["temperature"]["belt_c"], abs=0.5)


def test_a_drive_that_stands_rings_on_at_its_mode():
    case = flat([(0, 0, 0), (0.02, 0.3, 0), (0.04, 0, 0), (0.7, 0, 0)], **{"pulleys.driven.damping": 0})
    results = fembelt.solve(case)
    time, speed = (running(results)[key] for key in ("time_s", "driven_speed_rad_s"))
    at_rest = fembelt.solve(case.with_changes({"run": None})).summary["modes"]["rotational"][0]["frequency_hz"]
    assert ringing(time, speed, 0.1, 0.7) == pytest.approx(at_rest, rel=0.05)
    assert np.abs(speed[time > 0.5]).max() > 0.7 * np.abs(speed[(time > 0.1) & (time < 0.3)]).max()
    assert dict(headlines(results.summary)["At the end"])["the drive"] == "has not settled"


@pytest.mark.slow
def test_a_load_holds_a_pulley_that_stands_and_never_turns_it_backwards():
    results = fembelt.solve(flat([(0, 0, 1), (0.1, 0, 1), (0.4, 2, 1), (0.7, 0, 1), (1.2, 0, 1)]))
    run, lines = running(results), dict(headlines(results.summary)["At the end"])
    assert run["driven_speed_rad_s"].min() == 0 and run["driven_speed_rad_s"].max() > 1.5
    assert not run["driven_speed_rad_s"][run["load_torque_nm"] < 20].any()
    assert lines["the drive"] == "stands" and "efficiency" not in lines and "temperature" not in results.summary["run"]


@pytest.mark.slow
def test_a_load_beyond_the_limit_to_the_end_is_told_as_slipping_with_its_course():
    with pytest.raises(fembelt.SlipError) as slip:
        fembelt.solve(flat([(0, 12, 0), (0.1, 12, 1), (0.25, 12, 1)], **{"pulleys.driven.load_torque": "70 N*m"}))
    slides = slip.value.results.summary["schedule"]["sliding"]
    assert any(slide["to_the_end"] for slide in slides.values())


@pytest.mark.slow
def test_a_resumed_run_ends_as_one_that_was_not_interrupted(tmp_path):
    case, steps = flat([(0, 0, 0), (0.6, 12, 0.5)]), itertools.count()

    def interrupt(stage, done):
        if stage == "running" and next(steps) > 55:
            raise KeyboardInterrupt

    whole = fembelt.simulate(case, tmp_path / "whole", frames=False)
    with pytest.raises(KeyboardInterrupt):
        fembelt.simulate(case, tmp_path / "parts", frames=False, progress=interrupt)
    seen = []
    resumed = fembelt.simulate(
        case, tmp_path / "parts", frames=False, resume=True, progress=lambda *at: seen.append(at)
    )
    assert min(done for stage, done in seen if stage == "running" and done) > 0.2
    assert resumed.summary["schedule"] == whole.summary["schedule"]
    np.testing.assert_array_equal(resumed.history["upper_tension_n"], whole.history["upper_tension_n"])


def test_a_damper_is_a_load_in_steady_running_and_for_the_string():
    case = example("flat-start").in_steady_running()
    for run in fembelt.solve(case).summary["run"], fembelt.estimate(case)["run"]:
        assert run["load_torque_nm"] == pytest.approx(25 + 2 * run["driven_speed_rad_s"], rel=1e-5)
