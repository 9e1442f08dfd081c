"""Curves as testing machines save them. The rubber is neo-Hookean, and its specimen 50 mm long and 12 mm^2."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from fembelt.case.materials.rubbers import RUBBERS
from fembelt.cli.app import app
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.regression.reader import read_curves
from fembelt.regression.rubber import regress_rubber
from fembelt.views.charts.regression import regression_chart

TRELOAR = Path(__file__).parents[2] / "docs/examples/treloar.csv"
SIZE = "--gauge-length", "50mm", "--area", "12mm2"
UP = np.linspace(0, 0.8, 41)
PSI = 145.0377


def stress(strain, c10=0.7):
    return 2 * c10 * (1 + strain - (1 + strain) ** -2)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{value:.7g}" for value in row) + "\n" for row in zip(*columns, strict=True))


def curve_text(*legs):
    return "strain,stress\n" + "".join(rows(*leg) for leg in legs)


def cycle(c10, up=UP):
    return (up, stress(up, c10)), (up[-2::-1], 0.7 * stress(up[-2::-1], c10))


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        words = ["fit", str(tmp_path / "a.csv"), "--model", "neo-hooke", *options]
        return CliRunner().invoke(app, words, catch_exceptions=False).stdout

    return run


@pytest.fixture
def fit(run):
    """c10, and the warnings other than that there is one kind of test."""

    def fit(text, *options):
        figures = json.loads(run(text, *options, "--json"))
        return figures["material"]["c10"], " ".join(text for text in figures["warnings"] if "One kind" not in text)

    return fit


MM, NEWTONS = 50 * UP, 12 * stress(UP)


@pytest.mark.parametrize(
    "text",
    [
        "Time,Extension,Load\n(s),(mm),(N)\n" + rows(range(41), MM, NEWTONS),
        "Load cell,500 N\nSpeed,50 mm/min\n\nStroke,Force\nmm,kN\n" + rows(MM, NEWTONS / 1e3),
        "Maximum Load,Extension at Break\n(N),(mm)\n25,40\n\nExtension,Load\n(mm),(N)\n" + rows(MM, NEWTONS),
        "Crosshead (in),Load (lbs)\n" + rows(MM / 25.4, NEWTONS / 4.448222),
        "load_kgf,displacement_in\n" + rows(NEWTONS / 9.80665, MM / 25.4),
        "Standardweg;Standardkraft\nmm;N\n" + rows(MM, NEWTONS, separator=";").replace(".", ","),
        "位移(mm),載荷(kg)\n" + rows(MM, NEWTONS / 9.80665),
        "Position [mm],Elongation [mm],Force [N]\n" + rows(1.4 * MM, MM, NEWTONS),
        "Extension (mm),Extensometer (mm),Load (N)\n" + rows(1.4 * MM, MM, NEWTONS),
        "Extension (mm),Load (N),Strain,Stress\n" + rows(MM, NEWTONS, UP, NEWTONS),
        "Compressive extension (mm),Compressive load (N)\n" + rows(MM / 2, -12 * stress(-UP / 2)),
    ],
)
def test_load_and_extension(fit, text):
    assert fit(text, *SIZE) == (pytest.approx(0.7, rel=1e-5), "")


def test_the_specimens_size_is_asked_for_only_where_it_is_needed(fit):
    with pytest.raises(InputError, match=r"extension and load.*--gauge-length.*--area"):
        fit("Extension,Load\nmm,N\n" + rows(MM, NEWTONS))
    assert fit("Extension (%),Force (MPa)\n" + rows(100 * UP, stress(UP))) == (pytest.approx(0.7), "")
    assert fit("strain,load (N)\n" + rows(UP, NEWTONS), *SIZE[2:]) == (pytest.approx(0.7), "")
    assert "--area is not used" in fit(curve_text((UP, stress(UP))), *SIZE)[1]
    assert re.search("read in mm.*read in N", fit("extension,load\n" + rows(MM, NEWTONS), *SIZE)[1])


@pytest.mark.parametrize("option", ["--area=12 mm", "--area=0", "--gauge-length=0.05", "--cycle=2"])
def test_a_wrong_option_is_named(fit, option):
    with pytest.raises(InputError, match=option.split("=")[0]):
        fit(curve_text(*cycle(0.7)), option)


@pytest.mark.parametrize("up", [UP, -UP / 2, UP[::10]])
def test_of_one_cycle_the_loading_is_fitted(fit, up):
    c10, notes = fit(curve_text(*cycle(0.7, up)))
    assert c10 == pytest.approx(0.7) and f"turns back at {100 * up[-1]:g} %" in notes and "--max-strain" not in notes


def test_of_several_cycles_the_last_full_one_is_fitted(fit):
    text = curve_text(*cycle(1), *cycle(0.8), *cycle(0.7), *cycle(0.6, UP[:20]))
    c10, notes = fit(text)
    assert c10 == pytest.approx(0.7) and re.search("Of its 4 cycles.*cycle 3.*softens", notes)
    assert fit(text, "--cycle", "1")[0] == pytest.approx(1)


def test_a_held_peak_and_cycles_of_both_signs(fit):
    up, down = cycle(0.7)
    held = np.full(30, 0.8), up[1][-1] * np.linspace(1, 0.7, 30)
    assert fit(curve_text(up, held, down))[0] == pytest.approx(0.7)
    assert fit(curve_text(up, down, *cycle(0.7, -UP / 3)))[0] == pytest.approx(0.7)


def test_a_set_is_the_specimens_new_length(fit):
    again = 1.06 * (1 + UP[:36]) - 1, stress(UP[:36]) / 1.06
    c10, notes = fit(curve_text((UP, stress(UP, 1)), (again[0][-2::-1], 0.8 * again[1][-2::-1]), again))
    assert c10 == pytest.approx(0.7, rel=1e-4) and "a set of 6 %" in notes


@pytest.mark.parametrize("sign", [1, -0.5])
def test_a_preload_is_extended_back_to_zero(fit, sign):
    c10, notes = fit(curve_text((sign * UP, stress(sign * (UP + 0.04)))))
    assert c10 == pytest.approx(0.7, rel=1e-4) and re.search(f"preload.*adds {4 * sign:g} %", notes)


def test_a_strain_that_was_zeroed_after_the_start(fit):
    assert fit(curve_text((UP - 0.03, stress(UP))))[0] == pytest.approx(0.7, rel=1e-4)


@pytest.mark.parametrize("slack", [0.02, 0.07, 0.25])
def test_slack_is_taken_off(fit, slack):
    c10, notes = fit(curve_text((UP, stress(np.maximum(UP - slack, 0)))))
    assert c10 == pytest.approx(0.7, rel=1e-4) and f"counted from {100 * slack:g} %" in notes


def test_slack_before_the_stiff_start_of_a_filled_rubber(fit):
    strain = np.linspace(0, 0.8, 801)
    filled = stress(strain) + 0.2 * np.tanh(strain / 0.03)
    slack = np.linspace(0, 0.019, 20), np.zeros(20)
    c10, _ = fit(curve_text(slack, (strain + 0.02, filled)))
    assert c10 == pytest.approx(fit(curve_text((strain, filled)))[0], rel=1e-3)


def test_a_noisy_rounded_toe_and_a_crosshead_that_was_not_zeroed(fit):
    strain, noise = np.linspace(0, 0.8, 2000), np.random.default_rng(1).normal
    taken_up = np.where(strain < 0.1, strain**2 / 0.2, strain - 0.05)
    text = rows(120 + 50 * strain + noise(0, 0.01, 2000), 12 * stress(taken_up) + noise(0, 0.05, 2000))
    c10, notes = fit("Position (mm),Load (N)\n" + text, *SIZE)
    assert c10 == pytest.approx(0.7, rel=0.01) and re.search("reads 120 mm.*slack", notes)


@pytest.mark.parametrize("seed", range(40))
def test_sound_curves_are_left_as_they_are(tmp_path, seed):
    """Noisy, stiff at first as filled rubber is, stiffening, shuffled, reversed, or of several specimens."""
    random = np.random.default_rng(seed)
    strain = np.linspace(random.choice([0, 0.05]), random.choice([-0.4, 0.3, 1, 4]), random.choice([8, 40, 400]))
    filler, upturn = random.choice([0, 0.2]), random.choice([0, 0.1])
    stresses = stress(strain) * (1 + upturn * strain**2) + filler * np.tanh(strain / 0.03)
    stresses += random.normal(0, random.choice([0, 0.005]), len(strain))
    index = np.arange(len(strain))
    order = [index, index[::-1], random.permutation(index), np.tile(index, 3)][seed % 4]
    (tmp_path / "a.csv").write_text(curve_text((strain[order], stresses[order])))
    (curve,), notes = read_curves(tmp_path / "a.csv")
    assert not notes and curve.strain == pytest.approx(strain[order], rel=1e-6)


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (["", "", "", ""], "is empty, so every point is taken as uniaxial"),
        (["planar", "", "", ""], "empty in 3 of its 4 rows: they belong to the test named above"),
        (["", "", "planar", "planar"], "those before line 4 are taken as uniaxial."),
    ],
)
def test_blanks_in_the_test_column_are_said(fit, names, said):
    text = "".join(f"{name},{x},{stress(x)}\n" for name, x in zip(names, UP[5::5], strict=False))
    assert said in fit("test,strain,stress\n" + text)[1]


def test_us_units_reach_the_text_and_the_chart_but_not_the_json(run):
    text = curve_text((UP, stress(UP + 0.04)))
    out = run(text, "--units", "us")
    pasted = RUBBERS["neo-hooke"].model_validate(
        YAML(typ="safe").load(out[out.index("materials:") :])["materials"]["rubber"]
    )
    assert (pasted.c10, pasted.density) == pytest.approx((0.7, 1.2e-9), rel=1e-4)
    assert "shear modulus 203.1 psi" in out and "MPa" not in out and "kg" not in out
    assert run(text, "--units", "us", "--json") == run(text, "--json")
    curves, notes = read_curves(TRELOAR)
    with shown_in("us"):
        tested, _ = regression_chart(regress_rubber(curves, "yeoh")).axes
    assert not notes and tested.get_ylabel() == "nominal stress, psi"
    assert tested.collections[0].get_offsets()[:, 1].max() == pytest.approx(PSI * curves[0].stress.max())
