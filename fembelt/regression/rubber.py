"""Least squares on the nominal stress, in which each law's constants are linear."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import lsq_linear

from fembelt.analyses.laws import RUBBER_LAWS
from fembelt.case.materials.rubbers import RUBBERS
from fembelt.display import shown_unit, shown_value
from fembelt.errors import InputError
from fembelt.mechanics.materials import RubberLaw
from fembelt.regression.curves import Curve
from fembelt.regression.specimens import TESTS, StableRange, nominal_stress, stable_range
from fembelt.support.arrays import Floats

DIGITS = 6  # significant, of the constants that are printed


@dataclass(frozen=True, eq=False)
class RubberRegression:
    model: str
    constants: dict[str, float]
    uncertainties: dict[str, float]  # a standard error each, from the scatter about the fit
    curves: tuple[Curve, ...]
    discarded: dict[str, float] | None = None  # a closer fit that had no stiffness at small strain

    @cached_property
    def law(self) -> RubberLaw:
        return _law(self.model, np.array(list(self.constants.values())))

    @property
    def tests(self) -> list[str]:
        return [test for test in TESTS if any(curve.test == test for curve in self.curves)]

    @property
    def shear_modulus(self) -> float:
        return 2 * sum(self.constants[name] for name in RUBBERS[self.model].SHARES)

    @cached_property
    def stable_ranges(self) -> dict[str, StableRange]:
        return {test: stable_range(self.law, test) for test in TESTS}

    def errors(self, curve: Curve) -> Floats:
        return nominal_stress(self.law, curve.test, curve.stretch) - curve.stress

    def rms_error(self, test: str | None = None) -> float:
        """In MPa, over all points or those of one kind of test."""
        errors = np.concatenate([self.errors(curve) for curve in self.curves if test in (None, curve.test)])
        return float(np.sqrt(np.mean(errors**2)))


def regress_rubber(curves: Sequence[Curve], model: str, max_strain: float = math.inf) -> RubberRegression:
    """Every point within `max_strain`, of either sign, has the same weight."""
    curves = [curve.only(np.abs(curve.strain) <= max_strain * (1 + 1e-9)) for curve in curves]
    curves = [curve for curve in curves if len(curve.strain)]
    names, shares = RUBBERS[model].constant_names(), RUBBERS[model].SHARES
    _refuse_too_few(curves, model, len(names), max_strain)

    # constants = basis @ unknowns. In a planar test I1 = I2, so that it sees only c10 + c01.
    basis = np.eye(len(names))
    if len(shares) > 1 and all(curve.test == "planar" for curve in curves):
        basis = np.array([list(shares.values())]).T
    stresses = np.concatenate([curve.stress for curve in curves])
    matrix = np.array([_stresses(_law(model, constants), curves) for constants in basis.T]).T
    scale = np.linalg.norm(matrix, axis=0)
    matrix, basis = matrix / scale, basis / scale

    def named(values: Floats) -> dict[str, float]:
        return {name: float(f"{value:.{DIGITS}g}") + 0.0 for name, value in zip(names, values, strict=True)}

    inverse, discarded = np.linalg.pinv(matrix), None
    unknowns = inverse @ stresses
    if sum((basis @ unknowns)[: len(shares)]) <= 0:
        discarded = named(basis @ unknowns)
        unknowns = lsq_linear(matrix, stresses, (0, np.inf), method="bvls").x
    scatter = np.linalg.norm(matrix @ unknowns - stresses) / math.sqrt(len(stresses) - len(unknowns))
    uncertainties = scatter * np.linalg.norm(basis @ inverse, axis=1)
    return RubberRegression(model, named(basis @ unknowns), named(uncertainties), tuple(curves), discarded)


def constant_text(value: float, digits: int = DIGITS) -> str:
    """With an exponent where it needs one: a higher constant is tiny, and still counts."""
    rounded = float(f"{shown_value(value, 'MPa'):.{digits}g}")
    return f"{rounded:g} {shown_unit('MPa')}"


def constants_text(constants: Mapping[str, float], digits: int) -> str:
    return ", ".join(f"{name} = {constant_text(value, digits)}" for name, value in constants.items())


def _law(model: str, constants: Floats) -> RubberLaw:
    return RUBBER_LAWS[model](*constants.tolist(), math.inf)


def _stresses(law: RubberLaw, curves: Sequence[Curve]) -> Floats:
    return np.concatenate([nominal_stress(law, curve.test, curve.stretch) for curve in curves])


def _refuse_too_few(curves: Sequence[Curve], model: str, constants: int, max_strain: float) -> None:
    """With no point to spare, any numbers would fit exactly."""
    points = len({(curve.test, strain) for curve in curves for strain in curve.stretch if strain != 1})
    if points < (needed := max(3, constants + 1)):
        within = f" within {100 * max_strain:g} %" if math.isfinite(max_strain) else ""
        raise InputError(
            f"Too few points: {model} needs {needed} or more at different strains other than 0, "
            f"and there {'is' if points == 1 else 'are'} {points}{within}."
        )
