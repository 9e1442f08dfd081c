import numpy as np
import pytest

from fembelt.errors import InputError
from fembelt.regression.reader import read_curves

STRAIN, STRESS = np.array([0, 0.1, 0.25, 0.5, 1.0]), np.array([0, 0.5, 1.125, 2.0, 3.25])


def read(tmp_path, text, name="sample.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_curves(tmp_path / name)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{value:.12g}" for value in row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "strain,stress\n" + rows(STRAIN, STRESS),
        "Stress [kPa]\tStretch [-]\n" + rows(1e3 * STRESS, 1 + STRAIN, separator="\t"),
        "Zugversuch\nDehnung (%);Spannung (N/mm²)\n" + rows(100 * STRAIN, STRESS, separator=";").replace(".", ","),
        "Time,Tensile strain (Extension),Tensile stress\n(s),(%),(kPa)\n" + rows(range(5), 100 * STRAIN, 1e3 * STRESS),
        "Engineering strain (mm/mm),Engineering stress (psi)\n" + rows(STRAIN, 145.0377377 * STRESS),
        'strain (nominal),"stress (nominal, kPa)"\n' + rows(STRAIN, 1e3 * STRESS),
        "strain_pct,nominal_stress_Pa\n" + rows(100 * STRAIN, 1e6 * STRESS),
        "Strain / %,Stress / kPa\n" + rows(100 * STRAIN, 1e3 * STRESS),
        "Elongation in %,Stress in kPa,Strain rate\n" + rows(100 * STRAIN, 1e3 * STRESS, 0 * STRAIN),
        "true strain [1],true stress\n" + rows(np.log1p(STRAIN), STRESS * (1 + STRAIN)),
        "strain,stretch,true stress,stress\n" + rows(STRAIN, 1 + STRAIN, STRESS * (1 + STRAIN), STRESS),
        "strain,stress\n0%,0 MPa\n10%,500 kPa\n25 %,1.125\n50%,2 MPa\n100%,3.25 MPa\n",
    ],
)
def test_a_curve_is_the_same_however_it_was_saved(tmp_path, text):
    (curve,), _ = read(tmp_path, text)
    assert curve.test == "uniaxial"
    assert np.array([curve.strain, curve.stress]) == pytest.approx(np.array([STRAIN, STRESS]))


def test_the_kind_of_test_is_from_its_column_or_else_from_the_files_name(tmp_path):
    text = "Mode,strain,stress\nEqui-biaxial,0.1,1\n,0.2,2\nPure shear,0.1,1\n"
    assert [(curve.test, len(curve.strain)) for curve in read(tmp_path, text)[0]] == [("biaxial", 2), ("planar", 1)]
    (curve,), (note,) = read(tmp_path, "strain,stress\n" + rows(STRAIN, STRESS), "CR70_planar.csv")
    assert curve.test == "planar"
    assert "from its name" in note


@pytest.mark.parametrize("sign", [1, -1])
def test_compression_is_negative_however_the_machine_counts_it(tmp_path, sign):
    (curve,), _ = read(tmp_path, "Compressive strain,Compressive stress\n" + rows(sign * STRAIN / 2, sign * STRESS))
    assert np.array([curve.strain, curve.stress]) == pytest.approx(-np.array([STRAIN / 2, STRESS]))


def test_points_after_the_break_are_left_out(tmp_path):
    strain = np.linspace(0, 2, 21)
    (curve,), (note,) = read(tmp_path, "strain,stress\n" + rows(strain, [*strain[:-2], 0.3, 0]))
    assert len(curve.strain) == 19
    assert "broke" in note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strain,stress\n" + rows(STRAIN, STRESS[::-1]), "does not rise"),
        ("strain,stress\n" + rows(np.linspace(0, 1, 30), np.random.default_rng(1).random(30)), "does not rise"),
        ("strain,stress\n" + rows(STRAIN, 1 + 0 * STRESS), "same stress"),
        ("strain,stress\n" + rows(0.1 + 0 * STRAIN, STRESS), "same strain"),
        ("strain,stress\n" + rows(100 * STRAIN, STRESS), "per cent"),
        ("strain,stress\n" + rows(1 + STRAIN, STRESS), "name the column `stretch`"),
        ("stretch,stress\n" + rows(STRAIN[1:], STRESS[1:]), "differ in sign"),
        ("stretch,stress\n" + rows(STRAIN, STRESS), "line 2: stretch: a stretch is above 0"),
        ("strain,force (N)\n" + rows(STRAIN, STRESS), "gives the specimen's load. Give its --area"),
        ("strain,time\n" + rows(STRAIN, STRESS), "no column of stress"),
        ("elongation (mm),stress\n" + rows(STRAIN, STRESS), "extension. Give its --gauge-length"),
        ("strain,stress A,stress B\n" + rows(STRAIN, STRESS, STRESS), "two columns of stress"),
        ("strain,stress\n0.1,1\n0.2,nan\n", "line 3: stress"),
        ("strain,stress\n0.1,1\n0.2,\n", "line 3: stress: this cell is empty"),
        ("strain,stress\n%,MPa\n", "no points"),
        ("test,strain,stress\nsimple shear,0.1,1\n", "expected uniaxial, biaxial or planar"),
    ],
)
def test_what_is_no_curve_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
