"""A cord's stress round one lap: its peaks, and the S-N curve of tests whose peaks differ from pulley to pulley."""

import math
import statistics
from collections.abc import Sequence

from fembelt.errors import InputError
from fembelt.fatigue.sn_curve import SNCurve, fit_sn_curve

_MAX_PASSES = 200  # far more than tests that agree with any curve need


def peak_sections(stress: Sequence[float], pulleys: Sequence[str | None]) -> dict[str, int]:
    """Where the stress peaks at each pulley, for equally spaced sections that lie on a pulley or, as None, in a span.

    The tests count one peak on each pulley, so a drive must too, however the stress ripples there. The belt starts to
    bend before it touches, so a pulley's stretch of the lap runs from the middle of one span to the middle of the next.
    """
    count = len(stress)
    ends = [i for i, name in enumerate(pulleys) if name and not name == pulleys[i - 1] == pulleys[(i + 1) % count]]
    if not ends:
        raise InputError("The belt does not pass from pulley to pulley, so its cord has no stress cycle.")

    def nearest_pulley(section: int) -> str | None:
        return pulleys[min(ends, key=lambda end: min((end - section) % count, (section - end) % count))]

    peaks: dict[str, int] = {}
    for section in range(count):
        name = str(pulleys[section] or nearest_pulley(section))
        peaks[name] = max(peaks.get(name, section), section, key=stress.__getitem__)
    return peaks


def equivalent_peak(peaks: Sequence[float], exponent: float) -> float:
    """The one stress that does the damage of `peaks` in as many peaks: (mean of s^(1/B))^B."""
    highest = max(peaks)
    return highest * statistics.fmean((max(peak, 0) / highest) ** (1 / exponent) for peak in peaks) ** exponent


def regress_on_laps(laps: Sequence[Sequence[float]], peaks_survived: Sequence[float]) -> SNCurve:
    """The S-N curve for which Miner's rule gives back the tests, from the peaks of one lap of each.

    A test's equivalent peak depends on the exponent, and the exponent on it, so the fit is repeated until they agree.
    """
    curve = fit_sn_curve([max(lap) for lap in laps], peaks_survived)
    for _ in range(_MAX_PASSES):
        last, curve = curve, fit_sn_curve([equivalent_peak(lap, curve.exponent) for lap in laps], peaks_survived)
        if math.isclose(curve.exponent, last.exponent, rel_tol=1e-12):
            return curve
    raise InputError("No S-N curve fits these tests: their stresses differ more between pulleys than between tests.")
