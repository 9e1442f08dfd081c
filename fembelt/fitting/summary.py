"""A fit as figures, and as a material for a case."""

from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from fembelt.case.materials.rubbers import RUBBERS
from fembelt.errors import InputError
from fembelt.fitting.advice import fit_warnings
from fembelt.fitting.fit import RubberFit
from fembelt.reading.record import mistakes_in

# The tests show neither, and a case needs both.
BULK_OVER_SHEAR = 500  # Poisson's ratio 0.499: as good as the incompressible rubber that was fitted
DENSITY = "1200 kg/m^3"


def fit_summary(
    fit: RubberFit, notes: Sequence[str] = (), bulk: str | None = None, density: str | None = None
) -> dict[str, Any]:
    estimates = {"bulk": float(f"{BULK_OVER_SHEAR * fit.shear_modulus:.3g}"), "density": DENSITY}
    given = {key: value for key, value in (("bulk", bulk), ("density", density)) if value is not None}
    material = {"model": fit.model, **fit.constants, **estimates, **given}
    _refuse_invalid(fit, material, list(given))
    return {
        "material": material,
        "estimated": [key for key in estimates if key not in given],
        "rms_error_mpa": fit.rms_error(),
        "shear_modulus_mpa": fit.shear_modulus,
        "standard_errors_mpa": fit.uncertainties,
        "tests": {test: _test_figures(fit, test) for test in fit.tests},
        "stable_strains": {test: stable._asdict() for test, stable in fit.stable_ranges.items()},
        "warnings": [*notes, *fit_warnings(fit)],
    }


def _test_figures(fit: RubberFit, test: str) -> dict[str, Any]:
    strains = [float(strain) for curve in fit.curves if curve.test == test for strain in curve.strain]
    return {
        "points": len(strains),
        "min_strain": min(strains),
        "max_strain": max(strains),
        "rms_error_mpa": fit.rms_error(test),
    }


def _refuse_invalid(fit: RubberFit, material: dict[str, Any], options: list[str]) -> None:
    try:
        RUBBERS[fit.model].model_validate(material)
    except ValidationError as error:
        key, message, _ = mistakes_in(error)[0]
        if key and key[0] in options:
            raise InputError(f"--{key[0]}: {message}.") from None
        constants = ", ".join(f"{name} = {value:.3g}" for name, value in fit.constants.items())
        raise InputError(
            f"The fit gives {constants} MPa, which is no rubber. Check the units: without one in the heading, as in "
            "`stress (kPa)`, stress is read in MPa. If they are right, fit a law with fewer constants."
        ) from None
