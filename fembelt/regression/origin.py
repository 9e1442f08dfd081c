"""Where a specimen is unloaded, if that is not where the machine's strain is 0: slack, a preload or a set."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from fembelt.display import figure, percent
from fembelt.regression.curves import Curve
from fembelt.regression.specimens import TESTS
from fembelt.support.arrays import Floats

# Estimates, as strains.
_NOUGHT = 0.002  # no smaller shift is made
_LONGEST_TOE = 0.5
_CHORD = 0.05  # over which a slope is taken
_EXTENDED = 0.1  # the most of the curve that is extended to zero stress
_MOST_PRELOAD = 0.3

_SOFT = 0.5  # of the stiffness that follows: a softer start is a toe
_CLEAR = 3  # times the scatter: a stress that is not noise
_UNLOADED = 0.1  # of the largest stress: a curve that goes further the other way has both signs, and no start
_FOLLOWS = 1.5  # times the noise: the scatter about a shape that fits
_LEAST_RISE = 15  # times the noise: less shows no slope
_NORMAL_NOISE = 1.21  # its standard deviation over the median miss: 1 / (0.6745 sqrt 1.5)
_LEAST_POINTS = 3
_CHORDS = 200


class _Extension(NamedTuple):
    """A stretch of the curve, extended in the shape of a neo-Hookean one."""

    origin: float  # the strain at which it has no stress
    stiffness: float  # there
    scatter: float  # of the stress about it


def from_unloaded(curve: Curve, reloaded: bool, notes: list[str]) -> Curve:
    """The curve with its strain counted from where the specimen has no stress."""
    sign = np.sign(curve.stress[np.abs(curve.stress).argmax()])
    if len(curve.strain) <= _LEAST_POINTS or (sign * curve.stress).min() < -_UNLOADED * np.abs(curve.stress).max():
        return curve
    order = np.argsort(sign * curve.strain, kind="stable")
    ordered = replace(curve, strain=curve.strain[order], stress=curve.stress[order])
    return _past_the_toe(ordered, sign, reloaded, notes) or _with_preload(ordered, sign, notes) or curve


def _past_the_toe(curve: Curve, sign: float, reloaded: bool, notes: list[str]) -> Curve | None:
    reach, load = sign * curve.strain, sign * curve.stress
    firm = curve.only(reach >= _steepest(curve, sign))
    if len(firm.strain) < _LEAST_POINTS:
        return None
    origin, stiffness, scatter = _extended(firm, sign, is_set=reloaded)
    without_toe = stiffness * sign * origin  # the stress there, had the specimen been as stiff from the start
    if sign * origin < _NOUGHT or without_toe < _CLEAR * scatter:
        return None
    if np.interp(sign * origin, reach, load) > _SOFT * without_toe:
        return None
    dropped = len(curve.strain) - len(firm.strain)
    points = f", and {dropped} point{'s are' if dropped > 1 else ' is'} left out at the start" if dropped else ""
    if reloaded:
        notes.append(
            f"Earlier cycles have left {curve} with a set of {percent(origin)}. "
            f"Strain and stress are taken on its new size{points}."
        )
        return replace(firm, strain=firm.stretch / (1 + origin) - 1, stress=firm.stress * (1 + origin))
    notes.append(
        f"There is slack at the start of {curve}. Its strain is counted from {percent(origin)}, "
        f"where the curve extends to zero stress{points}."
    )
    return replace(firm, strain=firm.strain - origin)


def _with_preload(curve: Curve, sign: float, notes: list[str]) -> Curve | None:
    reach = sign * curve.strain
    if reach[0] > _NOUGHT:
        return None
    moving = curve.only(np.arange(len(reach)) >= np.flatnonzero(reach == reach[0])[-1])  # once the preload is on
    if len(moving.strain) < _LEAST_POINTS:
        return None
    origin, stiffness, scatter = _extended(moving, sign)
    preload = sign * moving.stress[0] - stiffness * reach[0]
    if -sign * origin < _NOUGHT or preload < max(_CLEAR * scatter, _SOFT * stiffness * abs(origin)):
        return None
    notes.append(
        f"There is a preload of {figure(sign * preload, 'MPa', 3)} at zero strain in {curve}. The curve is extended "
        f"back to zero stress, which adds {percent(-origin)} to every strain."
    )
    return replace(moving, strain=moving.strain - origin)


def _steepest(curve: Curve, sign: float) -> float:
    """The strain, without its sign, from which the early curve is stiffest."""
    reach = sign * curve.strain
    chord = min(_CHORD, np.ptp(reach) / 10)
    starts = np.linspace(reach[0], reach[0] + min(_LONGEST_TOE, np.ptp(reach) / 2), _CHORDS)
    rises = np.interp(starts + chord, reach, curve.stress) - np.interp(starts, reach, curve.stress)
    # Compression stiffens by itself, which is no toe.
    slopes = rises / (_shape(curve.test, -starts - chord) - _shape(curve.test, -starts)) if sign < 0 else rises
    return float(starts[slopes.argmax()])


def _extended(curve: Curve, sign: float, is_set: bool = False) -> _Extension:
    """From the longest start that the shape follows within the noise: a filled rubber soon leaves it."""
    noise, span = _noise(curve), min(_EXTENDED, np.ptp(curve.strain) / 4)
    count = max(int(np.sum(np.abs(curve.strain - curve.strain[0]) <= span)), _LEAST_POINTS)
    while True:
        found = _neo_hookean(curve.only(np.arange(len(curve.strain)) < count), sign, is_set)
        shorter = max(2 * count // 3, _LEAST_POINTS)
        is_shortest = shorter == count or np.ptp(curve.stress[:shorter]) < _LEAST_RISE * noise
        if is_shortest or found.scatter <= _FOLLOWS * noise:
            return found._replace(scatter=max(found.scatter, noise))
        count = shorter


def _noise(curve: Curve) -> float:
    """Of the stress, from each point's distance to the line between its neighbours."""
    before, after = np.diff(curve.strain)[:-1], np.diff(curve.strain)[1:]
    share = before / np.where(before + after, before + after, 1)
    misses = np.diff(curve.stress)[:-1] - share * (curve.stress[2:] - curve.stress[:-2])
    return _NORMAL_NOISE * float(np.median(np.abs(misses)))


def _neo_hookean(start: Curve, sign: float, is_set: bool) -> _Extension:
    strain, stress = start.strain, start.stress

    def fitted(origin: float) -> tuple[float, float]:
        shape = _shape(start.test, (strain - origin) / (1 + origin * is_set))
        modulus = float(shape @ stress) / max(float(shape @ shape), 1e-300)
        return modulus, float(np.sum((modulus * shape - stress) ** 2) / (len(stress) - 2))

    bounds = sorted((-sign * _MOST_PRELOAD, strain[0] + sign * _CHORD))
    origin = minimize_scalar(lambda origin: fitted(origin)[1], bounds=bounds, options={"xatol": 1e-9}).x
    modulus, variance = fitted(origin)
    return _Extension(float(origin), modulus * (4 + 2 * TESTS[start.test]), variance**0.5)


def _shape(test: str, strain: Floats) -> Floats:
    """The nominal stress of a neo-Hookean rubber, over its shear modulus."""
    stretch = np.maximum(1 + strain, 1e-3)
    return stretch - stretch ** (-3 - 2 * TESTS[test])
