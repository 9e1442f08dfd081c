"""A fitted law over its test points."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fembelt.display import heading, shown_value
from fembelt.regression.advice import BELT_STRAIN
from fembelt.regression.curves import Curve
from fembelt.regression.rubber import RubberRegression, constant_text, constants_text
from fembelt.regression.specimens import TESTS, nominal_stress
from fembelt.views.style import COLOURS, add_legend, style_axes, titled_figure


def regression_chart(regression: RubberRegression) -> Figure:
    """Over the tested strains, and over a belt's, where it also shows what the law makes of the missing tests."""
    constants, error = constants_text(regression.constants, 4), constant_text(regression.rms_error(), 3)
    labels = "nominal strain, %", heading("nominal stress", "MPa")
    figure = titled_figure(regression.model, f"{constants}; rms error {error}", 4.8)
    tested, belt = figure.subplots(1, 2)
    style_axes(tested, "As tested", *labels)
    style_axes(belt, "At the strains of a belt", *labels)
    for test, colour in zip(TESTS, COLOURS, strict=False):
        curves = [curve for curve in regression.curves if curve.test == test]
        if curves:
            strains = np.concatenate([[0.0], *(curve.strain for curve in curves)])
            _draw(tested, regression, test, curves, (strains.min(), strains.max()), colour)
        near = [curve.only(np.abs(curve.strain) <= BELT_STRAIN) for curve in curves]
        _draw(belt, regression, test, near, (-BELT_STRAIN, BELT_STRAIN), colour)
    # Biaxial compression, or a law that runs away, would take up the whole scale.
    measured = np.concatenate([curve.stress[np.abs(curve.strain) <= BELT_STRAIN] for curve in regression.curves])
    reach = max(1.5 * regression.shear_modulus, 1.2 * np.abs(measured).max(initial=0.0))
    belt.set_ylim(shown_value(-reach, "MPa"), shown_value(reach, "MPa"))
    for axes in tested, belt:
        add_legend(axes)
    return figure


def _draw(
    axes: Axes, regression: RubberRegression, test: str, curves: list[Curve], span: tuple[float, float], colour: str
) -> None:
    strain = np.linspace(*span, 300)
    stress = shown_value(nominal_stress(regression.law, test, 1 + strain), "MPa")
    low, high = regression.stable_ranges[test]
    stable = (strain > (-np.inf if low is None else low)) & (strain < (np.inf if high is None else high))
    axes.plot(100 * strain[stable], stress[stable], color=colour, label=test if curves else f"{test}, not tested")
    if not stable.all():
        axes.plot(100 * strain, np.where(stable, np.nan, stress), ":", color=colour, label=f"{test}, unstable")
    for curve in curves:
        size = 18 if len(curve.strain) < 100 else 3
        measured = shown_value(curve.stress, "MPa")
        axes.scatter(100 * curve.strain, measured, size, facecolors="none", edgecolors=colour, linewidths=0.9)
