import numpy as np
import pytest
from drives import example, model_of
from scipy.optimize import brentq


def yeoh_slope(stretch):
    x = stretch**2 + 2 / stretch - 3
    return 0.5 - 2 * 0.1 * x + 3 * 0.02 * x**2


# The constants, and W1 + W2 / stretch.
RUBBERS = {
    "neo-hooke": ({"c10": 0.5}, lambda stretch: 0.5),
    "mooney-rivlin": ({"c10": 0.5, "c01": 0.2}, lambda stretch: 0.5 + 0.2 / stretch),
    "yeoh": ({"c10": 0.5, "c20": -0.1, "c30": 0.02}, yeoh_slope),
}


def pulled(model, stretch):
    """The force on the end of the last brick, which is 1 x 1 mm and lies along y, when its sides are free."""
    points = model.ring.points

    def response(lateral):
        return model.solid.respond(points * [lateral, stretch, lateral], np.zeros(model.solid.mode_shape))

    lateral = brentq(lambda lateral: np.vdot(response(lateral).forces[..., 2], points[..., 2]), 0.4, 1.5, xtol=1e-13)
    return response(lateral).cut_forces[-1, :, 1].sum()


@pytest.mark.parametrize("assembly", ["compiled", "skfem"])
@pytest.mark.parametrize("name", RUBBERS)
def test_one_brick_follows_the_uniaxial_curve(name, assembly):
    constants, slope = RUBBERS[name]
    case = example(
        "flat-benchmark",
        belt__section={"top_width": 2, "height": 1, "angle": 0, "datum_depth": 0.5},
        belt__layers=[{"material": "belt", "thickness": 1}],
        materials__belt={"model": name, "bulk": 1e5, "density": "1 g/cm^3"} | constants,
        mesh={"along": 120, "across": 1, "through": 1},
        solver__assembly=assembly,
        run=None,
    )
    model = model_of(case)
    for stretch in 0.7, 1.1, 2.0, 3.0:
        assert pulled(model, stretch) == pytest.approx(2 * (stretch - stretch**-2) * slope(stretch), rel=2e-3)
