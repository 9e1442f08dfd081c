"""Flat, round and raw-edge belts, solved; and the recommended tension at work."""

import numpy as np
import pytest
from rated_drives import RATED, within_rating
from typer.testing import CliRunner

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.cli.app import app
from fembelt.mechanics.pulleys import RoundGroove
from fembelt.meshing.belt import belt_mesh
from fembelt.meshing.write import write_belt
from fembelt.studies.checks.fitting import push_checks, round_belt, round_belt_checks

SANDER = """
belt: {section: flat, width: 30, thickness: 1, material: cloth, length: 555.6}
materials: {cloth: {model: linear, young: 4000, poisson: 0.3, density: 1500 kg/m^3}}
pulleys: {driver: {outside_diameter: 63}, driven: {outside_diameter: 24}}
contact: {friction: 0}
mount: {span_tension: 90}"""
V_DRIVE = """
belt: {section: SPA, length: 1000}
pulleys: {driver: {diameter: 90}, driven: {diameter: 140}}
mount: {span_tension: 200, seated: true}
run: {speed: 1450 rpm, power: 1.5 kW}
mesh: {preset: coarse}"""


def other_findings(summary):
    return [row["message"] for row in summary["findings"] if not row["ok"] and row["kind"] != "note"]


def pressure_in_the_middle(results):
    field = results.field("mount")
    x, _, z = field.points.T
    return field["contact_pressure"][(np.abs(z) < 1e-6) & (x < x.min() + 1.2)].max()


def test_a_flat_belts_default_mesh_shows_the_pressure_in_its_middle():
    """0.073 MPa is our own figure on 10 and on 20 even cells: a regression check."""
    default, two = (fembelt.solve(parse_case(SANDER, changes)) for changes in ({}, {"mesh.across": 2}))
    assert pressure_in_the_middle(default) == pytest.approx(0.073, rel=0.1) and not other_findings(default.summary)
    assert pressure_in_the_middle(two) == 0 and "cannot show the pressure" in two.summary["warnings"][0]


def test_a_leather_belt_carries_its_load_with_a_strings_loss():
    case = parse_case("""
belt: {section: flat, width: 2 in, thickness: 3/16 in, material: leather, length: 118.75 in}
pulleys: {driver: {diameter: 4 in}, driven: {diameter: 9 in}}
mount: {center_distance: 49.73 in}
run: {speed: 300 rpm, power: 1/2 hp}""")
    ours, string = fembelt.solve(case).summary, fembelt.estimate(case)
    assert ours["mount"]["span_tension_n"] == pytest.approx(string["mount"]["span_tension_n"], rel=0.05)
    losses = [each["run"]["pulleys"]["driven"]["speed_loss"] for each in (ours, string)]
    assert losses[0] == pytest.approx(losses[1], rel=0.2) and not other_findings(ours)


@pytest.mark.parametrize("checks", [push_checks, round_belt_checks])
def test_the_fitters_closed_forms(checks):
    assert [check.name for check in checks() if not check.passed] == []


def test_a_round_grooves_normal_is_the_gradient_of_its_gap():
    groove, points = RoundGroove(30, 2.75, 1.2), np.random.default_rng(0).uniform([26, -3, 0.1], [33, 3, 3], (50, 3))
    gaps, normals = groove.measure(points)
    slopes = (groove.measure(points[:, None] + 1e-7 * np.eye(3))[0] - gaps[:, None]) / 1e-7
    assert slopes == pytest.approx(normals, abs=1e-5) and groove.measure(np.array([27.25, 0, 0]))[0] == pytest.approx(0)


def test_a_round_belt_grips_better_in_a_v_than_in_a_round_groove():
    case = round_belt(0.08).with_changes({"run.speed": "300 rpm", "contact.friction": 0.2, "mesh.preset": "coarse"})
    exponents = []
    for surface in "round", "grooved":
        grooves = {f"pulleys.{name}.surface": surface for name in case.pulleys.names}
        curve = fembelt.trace_traction(case.with_changes(grooves)).traction
        exponents.append(np.log(curve["tight_tension_n"][-1] / curve["slack_tension_n"][-1]))
    capstan = 0.2 * case.fit.wraps[0] * (1 - 2.5 / 30)  # friction acts a belt's radius inside the line of the tension
    assert exponents[0] == pytest.approx(capstan, rel=0.05)
    assert 2 * capstan < exponents[1] < 0.2 * case.fit.wraps[0] / np.sin(np.radians(20))


def test_a_raw_edge_belt_sinks_less_and_loses_less():
    wrapped, raw = (fembelt.solve(parse_case(V_DRIVE, {"belt.section": name})).summary for name in ("SPA", "XPA"))
    assert raw["mount"]["sink_mm"] < wrapped["mount"]["sink_mm"]
    assert raw["run"]["hysteresis_loss_w"] < 0.8 * wrapped["run"]["hysteresis_loss_w"]
    assert raw["run"]["pulleys"]["driven"]["speed_loss"] < 0.8 * wrapped["run"]["pulleys"]["driven"]["speed_loss"]


def test_a_raw_edge_belt_that_was_stored_without_cogs_stays_so_and_its_mesh_still_serves(tmp_path):
    stored = case_to_yaml(parse_case(V_DRIVE)).replace("name: SPA", "name: XPA")
    plain = parse_case(stored)
    assert not plain.belt.cog_depth and plain.materials == parse_case(V_DRIVE).materials
    write_belt(tmp_path / "ring.msh", belt_mesh(plain), [layer.material for layer in plain.belt.layers])
    mesh = belt_mesh(parse_case(V_DRIVE, {"belt.section": "XPA", "mesh.file": str(tmp_path / "ring.msh")}))
    assert set(mesh.cell_layers) == {0, 1, 2, 3}
    assert len(belt_mesh(parse_case(V_DRIVE, {"belt.section": "XPA", "mesh.through": 3})).cell_layers) == 4


@pytest.mark.parametrize("case", [round_belt(0.1), parse_case(SANDER)], ids=["round", "flat"])
def test_their_meshes_are_read_back(case, tmp_path):
    write_belt(tmp_path / "ring.msh", mesh := belt_mesh(case), [layer.material for layer in case.belt.layers])
    read = belt_mesh(case.with_changes({"mesh.file": str(tmp_path / "ring.msh")}))
    assert read.section_points == pytest.approx(mesh.section_points, abs=1e-5)


def test_check_refuses_the_mesh_file_that_a_run_would(tmp_path):
    (tmp_path / "ring.inp").write_text("*NODE\n")
    (tmp_path / "case.yaml").write_text(V_DRIVE.replace("preset: coarse", "file: ring.inp"))
    with pytest.raises(fembelt.InputError, match=r"ring\.inp"):
        CliRunner().invoke(app, ["check", str(tmp_path / "case.yaml")], catch_exceptions=False)


@pytest.mark.parametrize("seed", [*range(1, len(RATED), 4), 127])
def test_a_drive_within_its_rating_passes_at_the_recommended_tension(seed):
    summary = fembelt.solve(within_rating(seed).with_changes({"mesh.preset": "coarse"})).summary
    assert [check["message"] for check in summary["checks"] if not check["ok"]] == []
    assert not [warning for warning in summary["warnings"] if "rim" in warning or "groove" in warning]


@pytest.mark.parametrize(
    ("belt", "pulleys", "run", "rpm"),
    [
        ("{marking: SPA 2000, count: 2}", ("146 mm", "286 mm"), "1450 rpm, power: 7.5 kW", 717),
        ("{marking: 5VX500, count: 3}", ("4.4 in", "6.7 in"), "1160 rpm, power: 15 hp, service_factor: 1.1", 750),
        ("5L600", ("2 13/16in", "10 in, surface: flat"), "1720 rpm, power: 1/2hp, service_factor: 1.3", 385),
    ],
    ids=["no service factor", "the smallest 5VX sheave", "V-flat"],
)
def test_the_recommended_tension_carries_its_load(belt, pulleys, run, rpm):
    """The speeds are our own: a regression check."""
    sizes = "pulleys: {{driver: {{outside_diameter: {}}}, driven: {{outside_diameter: {}}}}}".format(*pulleys)
    case = parse_case(f"belt: {belt}\n{sizes}\nmount: {{tension: recommended}}\nrun: {{speed: {run}}}")
    driven = fembelt.solve(case).summary["run"]["pulleys"]["driven"]
    assert driven["speed_loss"] < 0.02 and driven["speed_rpm"] == pytest.approx(rpm, rel=0.01)


def test_a_standard_belt_in_its_standard_groove_is_not_warned_of_its_rim():
    case = parse_case("""
belt: {marking: B40, count: 2}
pulleys: {driver: {outside_diameter: 6 7/8"}, driven: {outside_diameter: 8-1/4 in}}
mount: {deflection: {force: 3.86 lb, distance: 0.14 in}}""")
    standard, low = (fembelt.solve(case.with_changes(one)).summary for one in ({}, {"pulleys.driver.rim_height": 4}))
    assert standard["mount"]["seats"]["driver"]["over_rim_mm"] > 0 and not other_findings(standard)
    assert "rim_height" in low["warnings"][-1]


@pytest.mark.parametrize("seed", [138, 347])
def test_a_banded_belt_whose_cords_the_rim_divides_is_seated_in_a_few_iterations(seed):
    """The inner half of the layer is compressed beyond its shear modulus, and would bow without its bracing."""
    case = within_rating(seed).with_changes({"belt.ribs": 3, "belt.count": 1})
    assert fembelt.solve(case).summary["mount"]["newton_iterations"] < 20
