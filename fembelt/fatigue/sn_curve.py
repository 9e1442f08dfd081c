"""Basquin's S-N law and Miner's rule, on any measure of load: a tension, or a cord's stress."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from fembelt.errors import InputError

# Steeper, and N^B overflows; flatter, and the life does. Real belts lie between 0.05 and 0.3.
_EXPONENTS = (1e-3, 1.0)
_SLACK = 1.01  # a load or a life this near to a test's is not an extrapolation


@dataclass(frozen=True)
class SNCurve:
    """load x N^B = F, where N counts load peaks. It keeps the tests that it was fitted to."""

    exponent: float  # B
    coefficient: float  # F, in the unit of the loads
    loads: tuple[float, ...]
    peaks: tuple[float, ...]

    def load_at(self, peaks: float) -> float:
        return self.coefficient * peaks**-self.exponent

    def peaks_at(self, load: float) -> float:
        damage = self.damage(load)
        return 1 / damage if damage else math.inf

    def damage(self, load: float) -> float:
        """The share of the belt's life that one peak uses. Compression uses none."""
        if load <= 0:
            return 0.0
        return 1.0 if load >= self.coefficient else (load / self.coefficient) ** (1 / self.exponent)

    @property
    def r_squared(self) -> float:
        """Of the fit on logarithmic axes; always 1 for two tests."""
        return statistics.correlation(_logs(self.peaks), _logs(self.loads)) ** 2

    def extrapolation(self, load: float) -> str | None:
        """A warning if the curve is read outside the tests at `load`."""
        peaks = self.peaks_at(load)
        if _among(load, self.loads) or _among(peaks, self.peaks):
            return None
        if peaks > max(self.peaks):
            reach = f"{peaks / max(self.peaks):.3g} times the longest test"
        else:
            reach = f"1/{min(self.peaks) / peaks:.3g} of the shortest test"
        return f"The S-N curve is extrapolated to {peaks:.3g} peaks, {reach}."


@dataclass(frozen=True)
class Life:
    """Miner's rule over one lap of the belt: 1 / passes = sum of (load_i / F)^(1/B)."""

    peak_loads: tuple[float, ...]
    damage_per_pass: tuple[float, ...]  # of each peak
    passes: float
    hours: float
    warnings: tuple[str, ...]

    @property
    def damage_shares(self) -> tuple[float, ...]:
        return tuple(damage and damage * self.passes for damage in self.damage_per_pass)


def fit_sn_curve(loads: Sequence[float], peaks: Sequence[float]) -> SNCurve:
    """Regress ln(load) on ln(peaks to failure); the line passes through the tests if there are two."""
    if len(loads) != len(peaks) or len(loads) < 2:
        raise InputError("An S-N curve needs at least two fatigue tests, each with a load and a life.")
    if not all(0 < value < math.inf for value in (*loads, *peaks)):
        raise InputError("Every fatigue test needs a positive load and a positive life.")
    if math.isclose(min(peaks), max(peaks)):
        raise InputError("The fatigue tests have equal lives, so they give the S-N curve no slope.")
    if math.isclose(min(loads), max(loads)):
        raise InputError("The fatigue tests have equal loads: an S-N curve needs at least two load levels.")
    slope, intercept = statistics.linear_regression(_logs(peaks), _logs(loads))
    if slope > 0:
        raise InputError(
            "In these fatigue tests the life rises with the load, but a heavier load must give a "
            "shorter life. Check that each life is paired with its own load."
        )
    if not _EXPONENTS[0] < -slope < _EXPONENTS[1]:
        cause = "loads" if -slope <= _EXPONENTS[0] else "lives"
        raise InputError(
            f"The fatigue tests give the S-N exponent B = {-slope:.3g}, far from a belt's 0.05 to 0.3: "
            f"their {cause} are too nearly equal."
        )
    return SNCurve(-slope, math.exp(intercept), tuple(loads), tuple(peaks))


def miner_life(curve: SNCurve, peak_loads: Sequence[float], passes_per_second: float) -> Life:
    """The life of a belt that meets each of `peak_loads` once a lap; infinite if none does damage."""
    if not 0 < passes_per_second < math.inf or not all(map(math.isfinite, peak_loads)):
        raise InputError("A fatigue life needs a running belt and finite loads.")
    damage = tuple(curve.damage(load) for load in peak_loads)
    passes = 1 / sum(damage) if any(damage) else math.inf
    warning = curve.extrapolation(max(peak_loads, default=0.0))
    return Life(tuple(peak_loads), damage, passes, passes / passes_per_second / 3600, (warning,) if warning else ())


def _logs(values: Sequence[float]) -> list[float]:
    return [math.log(value) for value in values]


def _among(value: float, tested: Sequence[float]) -> bool:
    return min(tested) / _SLACK <= value <= max(tested) * _SLACK
