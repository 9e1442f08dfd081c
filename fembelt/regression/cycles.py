"""The one loading to fit, out of a record that goes up and down."""

from itertools import pairwise

import numpy as np

from fembelt.display import percent
from fembelt.errors import InputError
from fembelt.regression.curves import Curve
from fembelt.support.arrays import Floats

# Estimates, as shares of the largest strain.
_TURN = 0.05  # a strain that goes back by more has turned; less is noise
_FULL = 0.95  # a loading that comes so far is a full one
_JUMP = 0.7  # of a leg: one step that covers more was not travelled, but starts another specimen
_LEAST_STEPS = 3  # of a loading


def loading(curve: Curve, cycle: int | None, notes: list[str]) -> tuple[Curve, bool]:
    """The curve without its cycles, in tension and in compression; and whether it is a reloading."""
    keep, reloaded = np.ones(len(curve.strain), bool), False
    for sign in 1, -1:
        reach = np.maximum(sign * curve.strain, 0)
        if reach.max() <= _TURN * np.abs(curve.strain).max() or not (loadings := _loadings(reach)):
            continue
        number, why = _choice([reach[end] for _, end in loadings], cycle, curve)
        start, end = loadings[number - 1]
        this_side = (reach > 0) if (sign * curve.strain).min() < -_TURN * reach.max() else np.ones_like(keep)
        keep &= ~this_side | ((start <= np.arange(len(keep))) & (np.arange(len(keep)) <= end))
        reloaded |= number > 1
        notes.append(f"The strain of {curve} turns back at {percent(curve.strain[end])}. {why}")
    if cycle and cycle > 1 and keep.all():
        raise InputError(f"--cycle: {curve} has no cycles, so there is no cycle {cycle}.")
    return curve.only(keep), reloaded


def _choice(peaks: list[float], asked: int | None, curve: Curve) -> tuple[int, str]:
    count = len(peaks)
    if asked and asked > count:
        raise InputError(f"--cycle: {curve} has {count} cycle{'s' * (count > 1)}, so there is no cycle {asked}.")
    if count == 1:
        return 1, "Only the loading branch is fitted, as an elastic law cannot follow both."
    if asked:
        return asked, f"Of its {count} cycles, only the loading branch of cycle {asked} is fitted, as asked."
    last = max(number for number, peak in enumerate(peaks, 1) if peak >= _FULL * max(peaks))
    return last, (
        f"Of its {count} cycles, only the loading branch of cycle {last} is fitted: the last to reach the full strain, "
        "since rubber softens in its first cycles and a belt has had many. --cycle chooses another."
    )


def _loadings(reach: Floats) -> list[tuple[int, int]]:
    """The first and last point of each; none unless the points are a record in time, with an unloading in it."""
    legs = list(pairwise(_turns(reach)))
    rising = [(start, end) for start, end in legs if reach[end] > reach[start]]
    if not rising or any(end - start < _LEAST_STEPS for start, end in rising[: max(len(rising) - 1, 1)]):
        return []
    unloads = any(
        start >= rising[0][1] and -np.diff(reach[start : end + 1]).min() < _JUMP * (reach[start] - reach[end])
        for start, end in legs
        if reach[end] < reach[start]
    )
    return [_without_rests(reach, *leg) for leg in rising] if unloads else []


def _turns(reach: Floats) -> list[int]:
    """The extremes between which the strain moves one way."""
    least, turns, direction = _TURN * reach.max(), [], 0
    low = high = 0
    for index, value in enumerate(reach):
        low, high = index if value <= reach[low] else low, index if value > reach[high] else high
        if direction <= 0 and value - reach[low] > least:
            turns.append(low)
            direction, high = 1, index
        elif direction >= 0 and reach[high] - value > least:
            turns.append(high)
            direction, low = -1, index
    return [*turns, high if direction > 0 else low]


def _without_rests(reach: Floats, start: int, end: int) -> tuple[int, int]:
    """While the peak is held the stress relaxes, and noise may put the largest strain anywhere in that time."""
    step = np.diff(reach[start : end + 1])
    arrived = reach[start : end + 1] >= reach[end] - np.median(step[step > 0]) / 4
    return start, start + int(arrived.argmax())
