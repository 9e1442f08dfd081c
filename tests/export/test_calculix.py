import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from typer.testing import CliRunner

from fembelt import simulate
from fembelt.case import load_case
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.errors import InputError
from fembelt.export.calculix import calculix_deck
from fembelt.export.calculix_output import _nodal_peak, read_mounted
from fembelt.meshing.belt import belt_mesh

needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
SMALL = ["mesh.along=24", "mesh.across=1", "mesh.through=2"]


def deck_of(name, changes):
    case = load_case(example_path(name), changes)
    return calculix_deck(case, belt_mesh(case))


def block(deck, keyword):
    """The numbers under the first line that starts with `keyword`."""
    lines = deck.text.split(f"\n{keyword}")[1].split("\n*")[0].splitlines()[1:]
    return [float(field) for line in lines for field in line.split(",") if field.strip()]


def solve(folder, name, changes):
    case = load_case(example_path(name), changes)
    mesh = belt_mesh(case)
    (folder / "belt.inp").write_text(calculix_deck(case, mesh).text)
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(["ccx", "-i", "belt"], cwd=folder, env=environment, capture_output=True, text=True)
    assert "Job finished" in done.stdout
    assert "*WARNING" not in done.stdout
    return read_mounted(folder / "belt.inp", case, mesh)


def test_materials_keep_their_constants():
    deck = deck_of("thesis-case0", SMALL)
    shear, bulk = 6 / 2.8, 6 / 0.6
    assert block(deck, "*ELASTIC") == [564.5, 0.33]
    assert block(deck, "*HYPERELASTIC") == pytest.approx([0.4 * shear, 0.1 * shear, 2 / bulk])
    assert block(deck, "*FRICTION")[0] == 0.5


@pytest.mark.parametrize(
    ("keys", "keyword", "constants"),
    [
        ("model: neo-hooke", "NEO HOOKE", [0.5, 0.01]),
        ("model: yeoh, c30: 0.02", "YEOH", [0.5, 0, 0.02, 0.01, 1e30, 1e30]),
    ],
)
def test_each_rubber_has_its_card(keys, keyword, constants):
    deck = deck_of("thesis-case0", [*SMALL, f"materials.rubber={{{keys}, c10: 0.5, d1: 0.01, density: 1 g/cm^3}}"])
    assert block(deck, f"*HYPERELASTIC, {keyword}") == constants


@pytest.mark.parametrize(("order", "kind", "nodes"), [(1, "C3D8I", 8), (2, "C3D20R", 20)])
def test_elements_use_every_node_of_the_belt_and_no_other(order, kind, nodes):
    deck = deck_of("thesis-case0", [*SMALL, f"mesh.order={order}"])
    cells = [block(deck, f"*ELEMENT, TYPE={kind}, ELSET=LAYER{number}") for number in (1, 2)]
    cells = np.reshape(cells, (48, 1 + nodes))
    assert set(cells[:, 1:].ravel()) == set(block(deck, "*NODE, NSET=BELT")[::4])


def test_what_has_no_equivalent_is_said_in_the_deck_and_on_stderr(tmp_path):
    out = tmp_path / "belt.inp"
    command = ["export", str(example_path("thesis-case1")), "--format", "CalculiX", "--out", str(out)]
    result = CliRunner().invoke(app, [*command, "--json", *(f"--set={change}" for change in SMALL)])
    assert len(json.loads(result.stdout)["warnings"]) == 2
    for words in ("no equivalent of `strain: log`", "running stage is not exported"):
        assert words in result.stderr
        assert words in out.read_text()
    with pytest.raises(InputError, match="--force"):
        CliRunner().invoke(app, command, catch_exceptions=False)
    assert deck_of("thesis-case0", [*SMALL, "materials.fibre.strain=green"]).warnings == []


def test_names_stay_comments():
    name = "皮带\n*INCLUDE, INPUT=other.inp\r*STEP " + "x" * 120
    case = load_case(example_path("thesis-case0"), SMALL)
    plain = calculix_deck(case, belt_mesh(case)).text
    named = calculix_deck(case.model_copy(update={"name": name}), belt_mesh(case)).text
    assert "*INCLUDE" in named
    assert named.isascii()
    assert max(map(len, named.splitlines())) <= 132
    assert all(line.startswith("** ") for line in set(named.splitlines()) - set(plain.splitlines()))


def test_a_linear_stress_is_extrapolated_exactly_to_the_corners():
    x = np.array([-1, 1]) / np.sqrt(3)
    stress = np.zeros((1, 2, 2, 2, 6))
    stress[..., 1] = 10 + 3 * x + 2 * x[:, None] + x[:, None, None]
    assert _nodal_peak(stress, np.arange(8).reshape(1, 2, 2, 2)) == pytest.approx(16)


@needs_calculix
@pytest.mark.slow
def test_a_frictionless_corded_flat_belt_pulls_as_a_string_does(tmp_path):
    cord = {"model": "orthotropic", "young_along": 600, "young_across": 60, "shear_along": 30}
    cord |= {"poisson_along": 0, "poisson_across": 0.3, "density": "1200 kg/m^3"}
    changes = {"mesh.along": 64, "mesh.across": 1, "mesh.through": 1, "contact.friction": 0}
    changes |= {"materials.belt": cord, "belt.length": 1100, "mount.centre_distance": 345}
    mounted = solve(tmp_path, "flat-benchmark", changes)
    stretch = (2 * 345 + 200 * np.pi) / 1100
    assert mounted.centre_distance_mm == pytest.approx(345, abs=0.01)
    assert mounted.shaft_load_n == pytest.approx(600 * 80 * 1.451 * stretch * (stretch**2 - 1), rel=0.02)


@needs_calculix
def test_mounting_to_a_force_ends_at_that_force(tmp_path):
    changes = {"mesh.along": 32, "mesh.across": 1, "mesh.through": 2, "belt.length": 700}
    changes |= {"pulleys.driver.diameter": 130, "pulleys.driven.diameter": 100, "mount": {"shaft_load": 1200}}
    assert solve(tmp_path, "thesis-case0", changes).shaft_load_n == pytest.approx(1200, rel=1e-3)


@needs_calculix
@pytest.mark.slow
def test_the_thesis_belt_mounts_near_the_converged_result(tmp_path):
    """CalculiX 2.20 on 360 x 3 x 6 quadratic bricks gives 13826 N and 153.7 MPa."""
    mounted = solve(tmp_path, "thesis-case0", ["mesh.along=120", "mesh.across=1", "mesh.through=2"])
    assert mounted.shaft_load_n == pytest.approx(13826, rel=0.015)
    assert mounted.peak_von_mises_mpa["fibre"] == pytest.approx(153.7, rel=0.05)


@needs_calculix
@pytest.mark.slow
def test_a_yeoh_belt_mounts_as_in_calculix(tmp_path):
    """All of it is rubber, stretched by 23 %, where c20 and c30 carry a twentieth of the load."""
    rubber = {"model": "yeoh", "c10": 0.5, "c20": 0.1, "c30": 0.02, "d1": 0.01, "density": "1200 kg/m^3"}
    changes = {"mesh.along": 96, "mesh.across": 1, "mesh.through": 1, "contact.friction": 0, "run": None}
    changes |= {"belt.section": {"top_width": 10, "height": 5, "angle": 0, "datum_depth": 2.5}}
    changes |= {"belt.layers.0.thickness": 5, "materials.belt": rubber, "mount.centre_distance": 420}
    ours = simulate(load_case(example_path("flat-benchmark"), changes), tmp_path / "ours").summary["mount"]
    theirs = solve(tmp_path, "flat-benchmark", changes)
    assert ours["shaft_load_n"] == pytest.approx(theirs.shaft_load_n, rel=0.015)


def test_short_fibres_are_elements_of_their_own_on_their_rubbers_nodes():
    deck = deck_of("industrial-drive", {"belt.section": "XPA", "mesh.along": 16}).text
    rubber, fibres = (re.search(rf"ELSET={name}3.*\n\d+,(.*)", deck)[1] for name in ("LAYER", "FIBRES"))
    across = re.search(r"NAME=FIBRES3\n\*ELASTIC.*\n(.*)", deck)[1].split(",")[2]
    assert rubber == fibres and float(across) == pytest.approx(200 - 13.18)
