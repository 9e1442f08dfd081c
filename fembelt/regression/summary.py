"""A fit as figures, and as a material for a case."""

from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from fembelt.case.materials.rubbers import RUBBERS
from fembelt.errors import InputError
from fembelt.reading.record import mistakes_in
from fembelt.regression.advice import regression_warnings
from fembelt.regression.rubber import RubberRegression, constants_text

# The tests show neither, and a case needs both.
BULK_OVER_SHEAR = 500  # Poisson's ratio 0.499: as good as the incompressible rubber that was fitted
DENSITY = "1200 kg/m^3"


def regression_summary(
    regression: RubberRegression, notes: Sequence[str] = (), bulk: str | None = None, density: str | None = None
) -> dict[str, Any]:
    estimates = {"bulk": float(f"{BULK_OVER_SHEAR * regression.shear_modulus:.3g}"), "density": DENSITY}
    given = {key: value for key, value in (("bulk", bulk), ("density", density)) if value is not None}
    material = {"model": regression.model, **regression.constants, **estimates, **given}
    _refuse_invalid(regression, material, list(given))
    return {
        "material": material,
        "estimated": [key for key in estimates if key not in given],
        "rms_error_mpa": regression.rms_error(),
        "shear_modulus_mpa": regression.shear_modulus,
        "standard_errors_mpa": regression.uncertainties,
        "tests": {test: _test_figures(regression, test) for test in regression.tests},
        "stable_strains": {test: stable._asdict() for test, stable in regression.stable_ranges.items()},
        "warnings": [*notes, *regression_warnings(regression)],
    }


def _test_figures(regression: RubberRegression, test: str) -> dict[str, Any]:
    strains = [float(strain) for curve in regression.curves if curve.test == test for strain in curve.strain]
    return {
        "points": len(strains),
        "min_strain": min(strains),
        "max_strain": max(strains),
        "rms_error_mpa": regression.rms_error(test),
    }


def _refuse_invalid(regression: RubberRegression, material: dict[str, Any], options: list[str]) -> None:
    try:
        RUBBERS[regression.model].model_validate(material)
    except ValidationError as error:
        key, message, _ = mistakes_in(error)[0]
        if key and key[0] in options:
            raise InputError(f"--{key[0]}: {message}.") from None
        constants = constants_text(regression.constants, 3)
        raise InputError(
            f"The fit gives {constants}, which is no rubber. Check the units: without one in the heading, as in "
            "`stress (kPa)`, stress is read in MPa. If they are right, fit a law with fewer constants."
        ) from None
