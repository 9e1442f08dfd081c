"""Counting peaks and fitting the S-N curve, without any simulation."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.fatigue import load_belt, miner_life, rate
from fembelt.fatigue.cycle import peak_sections, regress_on_laps
from fembelt.fatigue.rig import RigRating

ON = [None] * 2 + ["driver"] * 3 + [None] * 4 + ["driven"] * 3 + [None] * 2


@pytest.mark.parametrize("start", range(len(ON)))
def test_each_pulley_has_one_peak_wherever_the_lap_starts(start):
    stress = [50, 50, 80, 78, 79, 20, 20, 20, 20, 30, 40, 52, 57, 50]  # it ripples, and peaks after leaving the driven
    stress, pulleys = stress[start:] + stress[:start], ON[start:] + ON[:start]
    assert {name: stress[at] for name, at in peak_sections(stress, pulleys).items()} == {"driver": 80, "driven": 57}


def test_an_idler_adds_a_peak():
    assert peak_sections([3, 1, 5, 1, 4, 1], ["a", None, "idler", None, "b", None]) == {"a": 0, "idler": 2, "b": 4}


def test_a_belt_that_touches_nothing_has_no_cycle():
    with pytest.raises(InputError, match="no stress cycle"):
        peak_sections([1, 1], [None, None])


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.floats(0.05, 0.3), st.floats(0.7, 0.92), st.floats(0.6, 1), st.floats(-0.02, 0.02))
def test_the_fit_recovers_the_law_behind_tests_with_unequal_peaks(exponent, lighter, second, drift):
    laps = [[120, 120 * second], [120 * lighter, 120 * lighter * (second + drift)]]
    survived = [2 / sum((peak / 900) ** (1 / exponent) for peak in lap) for lap in laps]
    curve = regress_on_laps(laps, survived)
    assert (curve.exponent, curve.coefficient) == pytest.approx((exponent, 900), rel=1e-8)
    assert [2 * miner_life(curve, lap, 1).passes for lap in laps] == pytest.approx(survived, rel=1e-8)


@pytest.mark.parametrize("ratio", [None, 1, 2.5])
def test_the_rig_agrees_with_the_rating_at_the_same_tension_ratio(ratio):
    rig = RigRating(replace(load_belt("SPA"), test_tension_ratio=ratio))
    assert rig.curve.loads == pytest.approx(rate("SPA", test_tension_ratio=ratio or 1).curve.loads)


def test_a_given_torque_moves_tension_to_the_tight_side_and_overrides_the_ratio():
    rig = RigRating(replace(load_belt("SPA"), test_tension_ratio=3), torque_nm=18)
    assert math.isclose(rig.test_tensions(rig.belt.tests[0]).tight, 980 + 100)
