import math
import pickle

import pytest

from fembelt.case import case_to_yaml, case_warnings, load_case, parse_case
from fembelt.case.shipped import example_names, example_path
from fembelt.catalogue.sections import standard_section, v_section_names
from fembelt.errors import InputError

MOUNTED, DRIVEN, FLAT, STANDARD = (
    load_case(example_path(name)) for name in ("thesis-case0", "thesis-case1", "flat-benchmark", "industrial-drive")
)


def test_the_thesis_case_is_in_the_package_units():
    assert DRIVEN.materials["fibre"].density == pytest.approx(2.07e-9)
    assert (DRIVEN.run.speed, DRIVEN.run.load_torque, DRIVEN.run.total_angle) == (35, 40, 350)
    shear = 6 / 2.8
    assert DRIVEN.materials["rubber"].constants == pytest.approx((0.4 * shear, 0.1 * shear, 10))
    taper = 10 * math.tan(math.radians(20))
    assert DRIVEN.axial_stiffness == pytest.approx(5 * (564.5 * (13 - taper / 2) + 6 * (13 - 1.5 * taper)))


@pytest.mark.parametrize("name", example_names())
def test_a_shipped_case_survives_yaml_and_pickle(name):
    case = load_case(example_path(name))
    assert parse_case(case_to_yaml(case)) == case == pickle.loads(pickle.dumps(case))
    # Overstretched; friction left out; and that, with the cords' estimates and what a slice leaves out.
    expected = {"thesis": 1, "fan": 1, "toothed": 3}
    assert len(case_warnings(case)) == expected.get(name.split("-")[0], 0) * (name != "fan-start")


@pytest.mark.parametrize("name", v_section_names())
def test_a_standard_belt_has_the_catalogues_stiffness_and_mass_and_its_cords_on_the_pitch_line(name):
    case = STANDARD.with_changes({"belt.section": name})
    section, (top, cord, *_) = standard_section(name), case.belt.layers
    assert case.axial_stiffness == pytest.approx(section.axial_stiffness, rel=1e-6)
    assert case.mass_per_length == pytest.approx(section.mass_per_length, rel=1e-6)
    assert top.thickness + cord.thickness / 2 == pytest.approx(section.datum_depth - section.pitch_minus_diameter / 2)


def test_one_constant_of_a_standard_belt_is_overridden_alone():
    case = STANDARD.with_changes(["materials.cord.young_along=3 GPa"])
    cord = STANDARD.materials["cord"].model_copy(update={"young_along": 3000})
    assert case.materials == STANDARD.materials | {"cord": cord}


def test_base_rubber_takes_up_a_change_in_a_standard_layer():
    case = STANDARD.with_changes(["belt.layers.0.thickness=2 mm"])
    assert [layer.thickness for layer in case.belt.layers] == pytest.approx([2, 1.2, 6.8])


def test_defaults_are_derived_anew_unless_they_were_written_out():
    smaller = {"pulleys.driver.diameter": 100}
    assert pickle.loads(pickle.dumps(STANDARD)).with_changes(smaller).pulleys.driver.groove_angle == 34
    assert parse_case(case_to_yaml(STANDARD), smaller).pulleys.driver.groove_angle == 38


@pytest.mark.parametrize(("case", "rubber"), [(MOUNTED, "rubber"), (STANDARD, "base_rubber")])
def test_setting_one_rubber_constant_keeps_the_others(case, rubber):
    c10, c01, bulk = case.materials[rubber].constants
    for key, expected in (("bulk", (c10, c01, 500)), ("c10", (500, c01, bulk))):
        changed = case.with_changes([f"materials.{rubber}.{key}=500"])
        assert changed.materials[rubber].constants == pytest.approx(expected)


@pytest.mark.parametrize("form", ["young: 6, bulk: 10", "c10: 0.857142857, c01: 0.214285714, bulk: 10"])
def test_the_ways_to_describe_a_rubber_agree(form):
    case = MOUNTED.with_changes([f"materials.rubber={{model: mooney-rivlin, {form}, density: 1 g/cm^3}}"])
    assert case.materials["rubber"].constants == pytest.approx(MOUNTED.materials["rubber"].constants)
    assert case.materials["rubber"].axial_modulus == pytest.approx(6)


def test_setting_a_key_replaces_its_rivals():
    case = DRIVEN.with_changes(["mount.shaft_load=1 kN", "run.power=2 kW", "run.duration=2 s", "mesh.along=100"])
    assert (case.mount.centre_distance, case.run.load_torque, case.run.total_angle) == (None, None, 70)
    assert case.fit.shaft_load == pytest.approx(1000)
    assert case.with_changes(["mesh.preset=fine"]).mesh.along is None
    assert DRIVEN.with_changes(["run=null", "name=Thesis Case 0", "references.1=null"]) == MOUNTED


def test_a_transient_run_defaults_to_three_laps():
    assert STANDARD.with_changes(["run.method=transient"]).run.total_angle == pytest.approx(3 * 2000 / 80)


def test_changes_start_from_a_copy_that_was_updated():
    renamed = MOUNTED.model_copy(update={"name": "Other"})
    assert renamed.with_changes({"contact.friction": 0.2}).name == "Other"


def test_a_mesh_file_is_found_beside_its_case(tmp_path):
    (tmp_path / "c.yaml").write_text(example_path("thesis-case0").read_text() + "mesh: {file: m\\belt.msh}\n")
    case = load_case(tmp_path / "c.yaml")
    assert parse_case(case_to_yaml(case)).mesh.file == tmp_path / "m" / "belt.msh"
    assert "line 23: mesh.file: there is no file" in str(case.missing_mesh_file())


@pytest.mark.parametrize(
    ("case", "changes", "cause"),
    [
        (
            DRIVEN,
            "mount.centre_distance=560",
            r"--set: mount.centre_distance: the belt is too long.*717\.3 mm",
        ),
        (MOUNTED, "mount.centre_distance=450", r"too long.*456\.6 mm"),
        (MOUNTED, "mount.centre_distance=1100", r"too short.*38\.3 %"),
        (STANDARD, "mount.span_tension=33.8 kN", r"too short.*38\.0 %"),
        (MOUNTED, "mount.centre_distance=170", r"overlap.*192\.0 mm"),
        (STANDARD, "belt.length=1000", r"belt.length: the belt is too short.*1259\.\d mm"),
        (MOUNTED, "pulleys.driven.groove_depth=9", r"bottoms in a groove 9 mm deep.*11 mm"),
        (FLAT, "pulleys.driver.groove_angle=38", "runs on a cylinder"),
        (MOUNTED, "belt.section.top_width=5", r"flanks meet 6\.87 mm"),
        (MOUNTED, "belt.section.angle=0.7", "did you mean 0.7 rad"),
        (MOUNTED, "belt.layers.2.thickness=1", "position from 0 to 1"),
        (MOUNTED, "materials.fiber.young=500", "did you mean 'fibre'"),
        (MOUNTED, "materials.rubber.poisson=0.5", "write 0.499"),
        (MOUNTED, "contact.frictoin=0.3", "--set: contact.frictoin: unknown key; did you mean friction"),
        (MOUNTED, "contact.friction", "KEY=VALUE"),
        (MOUNTED, "mount.shaft_load=1; mount.span_tension=1", "exactly one of"),
        (STANDARD, "materials.cord.young_along=20", "not positive definite"),
        (STANDARD, "mesh.through=2", "at least 3"),
        (MOUNTED, "mesh.across=40; mesh.through=60", "mesh is too large"),
        (DRIVEN, "run.angle=1e9 rad", "steps, and the limit is"),
    ],
)
def test_refusals_name_their_cause_and_figure(case, changes, cause):
    with pytest.raises(InputError, match=cause):
        case.with_changes(changes.split("; "))


@pytest.mark.parametrize(
    ("case", "change", "warning"),
    [
        (MOUNTED, "mount.centre_distance=560", "still slack"),
        (MOUNTED, "contact=null", "0.3 is an estimate"),
        (DRIVEN, "run.method=steady", "run.angle is ignored"),
        (STANDARD, "pulleys.driver.diameter=80", "minimum of 90 mm"),
        (STANDARD, "run.speed=6000 rpm", "50.3 m/s, is above the limit of 42 m/s"),
    ],
)
def test_unusual_cases_are_warned_of(case, change, warning):
    assert any(warning in text for text in case_warnings(case.with_changes([change])))
