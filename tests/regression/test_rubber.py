import json
import re
from pathlib import Path

import numpy as np
import pytest
from drives import example
from ruamel.yaml import YAML
from typer.testing import CliRunner

from fembelt.cli.app import app
from fembelt.errors import InputError
from fembelt.regression.advice import regression_warnings
from fembelt.regression.curves import Curve
from fembelt.regression.reader import read_curves
from fembelt.regression.rubber import regress_rubber
from fembelt.views.charts.regression import regression_chart

DOCS = Path(__file__).parents[2] / "docs"
TRELOAR = DOCS / "examples" / "treloar.csv"
TESTS = ("uniaxial", "biaxial", "planar")
LAWS = {
    "neo-hooke": {"c10": 0.8},
    "mooney-rivlin": {"c10": 0.8, "c01": 0.3},
    "yeoh": {"c10": 0.8, "c20": -0.05, "c30": 0.01},
}


def generated(test, c10, c01=0, c20=0, c30=0, largest=1.5, noise=0):
    """Rivlin's closed forms."""
    x = np.linspace(1, 1 + largest, 25)
    I1, lever, weight = {
        "uniaxial": (x**2 + 2 / x, x - x**-2, 1 / x),
        "biaxial": (2 * x**2 + x**-4, x - x**-5, x**2),
        "planar": (x**2 + 1 + x**-2, x - x**-3, 1),
    }[test]
    stress = 2 * lever * (c10 + 2 * c20 * (I1 - 3) + 3 * c30 * (I1 - 3) ** 2 + c01 * weight)
    return Curve("", test, x - 1, stress + noise * np.random.default_rng(1).normal(size=len(x)))


def fembelt_fit(*words):
    return CliRunner().invoke(app, ["fit", *map(str, words)], catch_exceptions=False).stdout


def warned(curves, model):
    return " ".join(regression_warnings(regress_rubber(curves, model)))


@pytest.mark.parametrize("model", LAWS)
def test_constants_come_back_from_the_curves_that_they_make(model):
    exact, noisy = (
        regress_rubber([generated(test, **LAWS[model], noise=noise) for test in TESTS], model) for noise in (0, 0.02)
    )
    assert exact.constants == pytest.approx(LAWS[model])
    assert regression_warnings(exact) == regression_warnings(noisy) == []
    assert noisy.rms_error() == pytest.approx(0.02, rel=0.2)
    for name, value in LAWS[model].items():
        assert noisy.constants[name] == pytest.approx(value, abs=4 * noisy.uncertainties[name])


@pytest.mark.parametrize("model", LAWS)
def test_the_docs_give_the_errors_on_treloars_curves(model):
    rows = re.findall(
        rf"^\| `{model}` \| (all|100 %) \|.*\| ([\d.]+) \|$", (DOCS / "rubber.md").read_text("utf-8"), re.M
    )
    assert len(rows) == 2
    for limit, error in rows:
        options = [] if limit == "all" else ["--max-strain", limit]
        figures = json.loads(fembelt_fit(TRELOAR, "--model", model, "--json", *options))
        assert figures["rms_error_mpa"] == pytest.approx(float(error), abs=5e-4)


@pytest.mark.parametrize("model", LAWS)
def test_the_material_pastes_into_a_case_from_the_json_and_from_the_screen(model):
    figures = json.loads(fembelt_fit(TRELOAR, "--model", model, "--json"))
    printed = fembelt_fit(TRELOAR, "--model", model)
    pasted = example("thesis-case0", materials__rubber=figures["material"]).materials["rubber"]
    typed = YAML(typ="safe").load(printed[printed.index("materials:") :])["materials"]["rubber"]
    assert example("industrial-drive", materials__base_rubber=typed).materials["base_rubber"] == pasted
    assert pasted.shear_modulus == pytest.approx(figures["shear_modulus_mpa"])


def test_a_falling_force_is_found_where_the_closed_form_has_it():
    softening = {"c10": 1, "c20": -1.5}
    fit = regress_rubber([generated(test, **softening, largest=0.1) for test in TESTS], "yeoh")
    curve = generated("uniaxial", **softening, largest=0.3)
    assert fit.stable_ranges["uniaxial"].tension == pytest.approx(curve.strain[curve.stress.argmax()], abs=0.01)
    assert "unstable within the strains that a belt sees" in " ".join(regression_warnings(fit))


def test_instability_is_found_in_a_state_that_was_not_tested():
    assert "% biaxial" in warned([generated("uniaxial", c10=1, c01=-0.6)], "mooney-rivlin")


def test_a_closest_fit_without_stiffness_is_not_offered():
    fit = regress_rubber(read_curves(TRELOAR)[0][:1], "mooney-rivlin")
    assert fit.shear_modulus > 0 > sum(fit.discarded.values())
    assert "unstable even without strain" in regression_warnings(fit)[0]


def test_what_the_tests_cannot_fix_is_said():
    planar = [generated("planar", c10=0.5, c01=0.5)]
    assert regress_rubber(planar, "mooney-rivlin").constants == pytest.approx({"c10": 0.8, "c01": 0.2})
    assert "only their sum" in warned(planar, "mooney-rivlin")
    assert "cannot fix c10 and c01" in warned([generated("uniaxial", c10=1)], "mooney-rivlin")
    assert re.search("cannot fix .*c30", warned([generated("uniaxial", c10=1, largest=0.1, noise=0.01)], "yeoh"))
    assert "--max-strain" in warned(read_curves(TRELOAR)[0], "neo-hooke")
    assert "Check the units" in warned([generated("uniaxial", c10=145)], "neo-hooke")


def test_repeated_and_unloaded_points_do_not_count():
    strain = np.array([0, 0.1, 0.1, 0.2, 0.2, 0.3])
    with pytest.raises(InputError, match=r"Too few points: yeoh needs 4 .* there are 3"):
        regress_rubber([Curve("", "uniaxial", strain, 3 * strain)], "yeoh")


def test_the_chart_has_every_point_and_is_not_overwritten(tmp_path):
    tested, _ = regression_chart(regress_rubber(read_curves(TRELOAR)[0], "yeoh")).axes
    assert [len(points.get_offsets()) for points in tested.collections] == [25, 17, 14]
    fembelt_fit(TRELOAR, "--out", tmp_path / "fit.svg")
    with pytest.raises(InputError, match="--force"):
        fembelt_fit(TRELOAR, "--out", tmp_path / "fit.svg")


@pytest.mark.parametrize("option", ["--model=ogden", "--max-strain=100", "--density=1200", "--bulk=2 mm"])
def test_a_wrong_option_is_named(option):
    with pytest.raises(InputError, match=option.split("=")[0]):
        fembelt_fit(TRELOAR, option)


def test_pascals_without_their_unit_are_refused(tmp_path):
    (tmp_path / "a.csv").write_text("strain,stress\n0.1,5e5\n0.2,9e5\n0.3,12e5\n")
    with pytest.raises(InputError, match="Check the units"):
        fembelt_fit(tmp_path / "a.csv", "--model", "neo-hooke")
