import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from fembelt.mechanics.materials import (
    Derivatives,
    EngineeringStrain,
    GreenStrain,
    LogStrain,
    MooneyRivlinLaw,
    NeoHookeLaw,
    Reinforced,
    RubberLaw,
    YeohLaw,
)


class SecondOrder(RubberLaw):
    """W = x + 0.2 y + 0.3 x^2 + 0.1 x y + 0.05 y^2, with x = I1 - 3 and y = I2 - 3: it has every derivative."""

    bulk = 10.0

    def derivatives(self, I1, I2):
        x, y = I1 - 3, I2 - 3
        return Derivatives(1 + 0.6 * x + 0.1 * y, 0.2 + 0.1 * x + 0.1 * y, 0.6, 0.1, 0.1)


E, NU = 500.0, 0.33
LAWS = {
    "mooney-rivlin": MooneyRivlinLaw(0.86, 0.21, 10.0),
    "neo-hooke": NeoHookeLaw(1.07, 10.0),
    "yeoh": YeohLaw(0.5, -0.1, 0.02, 10.0),
    "second-order": SecondOrder(),
    "log": LogStrain(E, NU),
    "engineering": EngineeringStrain(E, NU),
    "green": GreenStrain.isotropic(E, NU),
    "corded": GreenStrain.corded(5000, 40, 15, 0.3, 0.4),
    "short fibres": Reinforced(MooneyRivlinLaw(0.86, 0.21, 10.0), GreenStrain.fibres_across(40, 2)),
}
each_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


def points(tensors):
    return np.ascontiguousarray(np.moveaxis(np.asarray(tensors, float), 0, -1))


def respond(law, F, mean_stress=None):
    return law.stress(F, law.bulk * (np.linalg.det(F.T) - 1) if mean_stress is None else mean_stress)


def deformations():
    """Random ones, and those whose equal stretches are the hard case for a spectral tangent."""
    random = np.eye(3) + 0.15 * np.random.default_rng(1).normal(size=(20, 3, 3))
    turn = Rotation.random(rng=2).as_matrix()
    equal = [np.eye(3), 1.1 * turn, np.diag([0.9, 1.3, 0.9]), turn @ np.diag([1.2, 1.2 + 1e-9, 0.8]) @ turn.T]
    return points([*random, *equal])


def uniaxial(law, stretch, axis=1):
    """The nominal stress and the lateral stretch of a bar."""

    def stress(lateral):
        stretches = np.where(np.arange(3) == axis, stretch, lateral)
        return respond(law, points([np.diag(stretches)])).nominal[..., 0].diagonal()

    lateral = brentq(lambda lateral: stress(lateral)[axis - 1], 0.6, 1.4, xtol=1e-14)
    return stress(lateral)[axis], lateral


@each_law
def test_tangent_is_the_derivative_of_the_stress(law):
    F = deformations()
    mean_stress = np.linspace(-2, 2, F.shape[2])
    tangent = np.empty((3, 3, *F.shape))
    respond(law, F, mean_stress).tangent(mean_stress, tangent)
    for k, L in np.ndindex(3, 3):
        step = np.zeros_like(F)
        step[k, L] = 1e-6
        slope = (respond(law, F + step, mean_stress).nominal - respond(law, F - step, mean_stress).nominal) / 2e-6
        assert tangent[:, k, :, L] == pytest.approx(slope, abs=1e-6 * np.abs(tangent).max())


@each_law
def test_a_rigid_rotation_gives_no_stress(law):
    assert respond(law, points(Rotation.random(10, rng=3).as_matrix())).nominal == pytest.approx(0, abs=1e-9)


@each_law
def test_the_stress_turns_with_the_body_and_has_no_moment(law):
    F, turn = deformations(), Rotation.random(rng=4).as_matrix()
    P = respond(law, F).nominal
    assert respond(law, np.tensordot(turn, F, 1)).nominal == pytest.approx(np.tensordot(turn, P, 1), abs=1e-8)
    kirchhoff = np.einsum("iJp,kJp->ikp", P, F)
    assert kirchhoff == pytest.approx(kirchhoff.swapaxes(0, 1), abs=1e-8)


@pytest.mark.parametrize("stretch", [0.85, 1.001, 1.3])
class TestUniaxial:
    def test_log_strain_gives_a_true_stress_of_e_ln_stretch(self, stretch):
        nominal, lateral = uniaxial(LAWS["log"], stretch)
        assert (nominal / lateral**2, lateral) == pytest.approx((E * np.log(stretch), stretch**-NU))

    def test_engineering_strain_is_a_straight_line(self, stretch):
        assert uniaxial(LAWS["engineering"], stretch) == pytest.approx((E * (stretch - 1), 1 - NU * (stretch - 1)))

    def test_green_strain_is_cubic(self, stretch):
        assert uniaxial(LAWS["green"], stretch)[0] == pytest.approx(E * stretch * (stretch**2 - 1) / 2)

    def test_cords_give_their_modulus_along_the_belt(self, stretch):
        assert uniaxial(LAWS["corded"], stretch)[0] == pytest.approx(5000 * stretch * (stretch**2 - 1) / 2)

    def test_stiff_bulk_gives_the_incompressible_mooney_rivlin_curve(self, stretch):
        nominal, _ = uniaxial(MooneyRivlinLaw(0.86, 0.21, 1e6), stretch)
        assert nominal == pytest.approx(2 * (stretch - stretch**-2) * (0.86 + 0.21 / stretch), rel=1e-4)


def test_cords_do_not_stiffen_the_layer_across_the_belt():
    tangent = np.empty((3, 3, 3, 3, 1))
    respond(LAWS["corded"], points([np.eye(3)])).tangent(np.zeros(1), tangent)
    compliance = np.linalg.inv(np.einsum("ikik->ik", tangent[..., 0]))
    assert 1 / compliance.diagonal() == pytest.approx([40, 5000, 40])
    assert tangent[0, 0, 1, 1, 0] == pytest.approx(15)
