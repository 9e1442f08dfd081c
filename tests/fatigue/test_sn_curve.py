import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.errors import InputError
from fembelt.fatigue import fit_sn_curve, miner_life

CURVE = fit_sn_curve([100, 50], [1e6, 32e6])  # B = 1/5


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.03, 0.5), st.floats(1e-3, 1e6), st.sets(st.integers(8, 18), min_size=2))
def test_fit_recovers_an_exact_power_law_in_any_unit(exponent, coefficient, half_decades):
    peaks = [10 ** (step / 2) for step in half_decades]
    curve = fit_sn_curve([coefficient * n**-exponent for n in peaks], peaks)
    assert (curve.exponent, curve.coefficient) == pytest.approx((exponent, coefficient))
    assert curve.peaks_at(curve.load_at(3e7)) == pytest.approx(3e7)


def test_scattered_tests_regress_load_on_life():
    loads, peaks = [200, 200, 180, 180, 150], [8e6, 11e6, 15e6, 21e6, 60e6]
    slope, intercept = np.polyfit(np.log(peaks), np.log(loads), 1)
    curve = fit_sn_curve(loads, peaks)
    assert (curve.exponent, curve.coefficient) == pytest.approx((-slope, math.exp(intercept)))
    assert curve.r_squared == pytest.approx(np.corrcoef(np.log(peaks), np.log(loads))[0, 1] ** 2)


@pytest.mark.parametrize(
    ("loads", "peaks", "cause"),
    [
        ([100], [1e6], "at least two"),
        ([100, 50], [1e6, 1e6], "equal lives"),
        ([100, 100], [1e6, 2e6], "equal loads"),
        ([100, 50], [2e6, 1e6], "life rises with the load"),
        ([100, 50], [1e6, 1.0001e6], "lives are too nearly equal"),
        ([100, 99.999], [1e6, 1e7], "loads are too nearly equal"),
        ([100, math.nan], [1e6, 2e6], "positive load"),
    ],
)
def test_tests_without_a_falling_line_are_refused_with_the_cause(loads, peaks, cause):
    with pytest.raises(InputError, match=cause):
        fit_sn_curve(loads, peaks)


def test_miner_adds_damage_not_loads():
    life = miner_life(CURVE, [100, 50, -80], passes_per_second=10)
    assert life.passes == pytest.approx(1 / (1 / 1e6 + 1 / 32e6))
    assert life.hours == pytest.approx(life.passes / 36000)
    assert life.damage_shares == pytest.approx((32 / 33, 1 / 33, 0))


def test_no_tension_does_no_damage():
    life = miner_life(CURVE, [0.0], passes_per_second=10)
    assert (life.hours, life.damage_shares) == (math.inf, (0,))


def test_only_a_life_outside_the_tests_is_called_extrapolated():
    assert not any(miner_life(CURVE, [load], 1).warnings for load in (50, 70, 100))
    assert "32 times the longest test" in miner_life(CURVE, [25], 1).warnings[0]
    assert "1/32 of the shortest test" in miner_life(CURVE, [200], 1).warnings[0]
