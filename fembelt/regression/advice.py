"""Where a fit should not be trusted."""

from collections.abc import Iterator

import numpy as np

from fembelt.case.materials.rubbers import RUBBERS, young_from_hardness
from fembelt.display import figure
from fembelt.regression.rubber import RubberRegression, constant_text, constants_text

BELT_STRAIN = 0.3  # the most that a case may stretch a belt; bending on a section's smallest pulley gives half of it

_POOR = 0.15  # an error, relative to the stresses, that deserves a warning
_CUTS, _WORTH_CUTTING = (1.0, 0.5, BELT_STRAIN), 1.2  # limits to advise, to a curve that goes so many times as far
_USUAL_YOUNG = (young_from_hardness(20) / 2, 2 * young_from_hardness(95))  # the hardness scale, and as far again
_NEGLIGIBLE = 1 / 20  # of the shear modulus: an uncertainty below it does not matter, however small its constant


def regression_warnings(regression: RubberRegression) -> list[str]:
    return [*_about_stability(regression), *_about_the_tests(regression), *_about_the_errors(regression)]


def _about_stability(regression: RubberRegression) -> Iterator[str]:
    if regression.discarded:
        constants = constants_text(regression.discarded, 3)
        yield (
            f"The closest fit ({constants}) is unstable even without strain, as its shear modulus is negative. "
            "This is the closest with no negative constant."
        )
    ends = [
        f"{100 * end:+.0f} % {test}"
        for test, stable in regression.stable_ranges.items()
        for end in stable
        if end is not None and abs(end) <= BELT_STRAIN
    ]
    if ends:
        yield (
            f"This law is unstable within the strains that a belt sees ({100 * BELT_STRAIN:g} % either way): beyond "
            f"{', '.join(ends)}. A simulation may fail or mislead. Add other kinds of test, or fit neo-hooke."
        )


def _about_the_tests(regression: RubberRegression) -> Iterator[str]:
    if len(regression.tests) > 1:
        return
    (test,) = regression.tests
    add = f"Add a {'uniaxial' if test == 'biaxial' else 'biaxial'} test."
    if "c01" not in regression.constants:
        yield f"One kind of test, {test}, cannot show that the constants hold in other states of strain. {add}"
    elif test == "planar":
        shares = " to ".join(f"{share:.1f}" for share in RUBBERS[regression.model].SHARES.values())
        yield f"One kind of test, planar, cannot fix c10 and c01, only their sum. It is shared {shares}. {add}"
    else:
        yield f"One kind of test, {test}, cannot fix c10 and c01: quite different pairs fit it almost as well. {add}"


def _about_the_errors(regression: RubberRegression) -> Iterator[str]:
    # A constant of 0 +- 0.001 G is as well known as it need be.
    floor = regression.shear_modulus * _NEGLIGIBLE
    if loose := [
        name
        for name, value in regression.constants.items()
        if regression.uncertainties[name] > max(abs(value) / 2, floor)
    ]:
        values, errors_of = regression.constants, regression.uncertainties
        found = ", ".join(
            f"{name} = {constant_text(values[name], 2)} +- {constant_text(errors_of[name], 2)}" for name in loose
        )
        yield f"These points cannot fix {found}. Test to a larger strain, or fit a law with fewer constants."
    near = [curve.only(np.abs(curve.strain) <= BELT_STRAIN) for curve in regression.curves]
    errors = np.concatenate([regression.errors(curve) for curve in near])
    size = np.linalg.norm(np.concatenate([curve.stress for curve in near]))
    within = f"within {100 * BELT_STRAIN:g} % strain, where a belt works"
    if not size:
        yield f"No loaded point lies {within}, so the stiffness there is extrapolated."
    elif (share := np.linalg.norm(errors) / size) > _POOR:
        reach = max(np.abs(curve.strain).max() for curve in regression.curves)
        cut = next((limit for limit in _CUTS if reach > _WORTH_CUTTING * limit), None)
        remedy = (
            f"Leave out the large strains, as with --max-strain {cut:.0%}." if cut else "Look at the chart of --out."
        )
        yield f"The fit misses the points {within}, by {100 * share:.0f} % of their stress. {remedy}"
    young = 3 * regression.shear_modulus
    if not _USUAL_YOUNG[0] <= young <= _USUAL_YOUNG[1]:
        yield (
            f"A Young's modulus of {figure(young, 'MPa', 3)} is unusual for rubber. Check the units: without "
            "one in the heading, stress is read in MPa, and strain as a fraction, not in per cent. Check any area too."
        )
