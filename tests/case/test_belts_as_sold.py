import numpy as np
import pytest

from fembelt.case import case_to_yaml, parse_case
from fembelt.case.belt.belt import Belt
from fembelt.errors import InputError

DRIVE = """
pulleys:
  driver: {diameter: 6 7/8"}
  driven: {diameter: 8-1/4 in}
mount: {span_tension: 70 lb}
"""


def case_of(belt, *changes):
    return parse_case(f"belt: {belt}{DRIVE}", changes)


@pytest.mark.parametrize(
    "belt",
    [
        *("B60", "5VX800", "4L600", "AVX13x1500", "13x1500 Li", "6PK1500", "600J6", "3/B80", "3-5V1000"),
        "{marking: PK 1500, ribs: 5, count: 2, axial_stiffness: 100 kN}",
        "{section: SPB, length: 2000, ribs: 3}",
    ],
)
def test_a_belt_as_sold_reads_back_exactly_with_its_catalogue_figures(belt):
    case = case_of(belt)
    assert parse_case(case_to_yaml(case)) == case
    standard, ribs = case.belt.section.standard, case.belt.ribs or 1
    assert case.axial_stiffness == pytest.approx(case.belt.axial_stiffness or ribs * standard.axial_stiffness, rel=1e-6)
    assert case.mass_per_length == pytest.approx(ribs * standard.mass_per_length, rel=1e-6)


def test_the_cords_of_an_inch_marked_belt_run_on_the_sheaves_outside_diameter():
    for belt, above_datum in (("B60", 0.175 * 25.4), ("B 1600", 0)):
        section, (top, cord, _) = case_of(belt).belt.section, case_of(belt).belt.layers
        assert section.datum_depth - top.thickness - cord.thickness / 2 == pytest.approx(above_datum, abs=1e-5)


@pytest.mark.parametrize(
    ("belt", "change", "expected"),
    [
        ("B60", "belt.marking=spa1600", ("SPA 1600", "SPA", None, 1600, None)),
        ("B60", "belt.length=1600", (None, "B", "us", 1600, None)),
        ("B60", "belt.section=SPB", (None, "SPB", None, 1569.72, None)),
        ("B60", "belt.count=2", ("B60", "B", "us", 1569.72, None)),
        ("B60", "belt.section.height=10", ("B60", "B", "us", 1569.72, None)),
        ("B60", "belt.layers.1.thickness=1", ("B60", "B", "us", 1569.72, None)),
        ("6PK1500", "belt.ribs=8", (None, "PK", None, 1500, 8)),
        ("6PK1500", "belt.section=PJ", (None, "PJ", None, 1500, 6)),
        ("6PK1500", "belt.section=SPA", (None, "SPA", None, 1500, None)),
        ("{section: PK, ribs: 6, length: 1500}", "belt.marking=A60", ("A60", "A", "us", 1557.02, None)),
    ],
)
def test_setting_a_key_replaces_its_rivals_and_keeps_the_rest(belt, change, expected):
    new = case_of(belt, change).belt
    assert (new.marking, new.section.name, new.section.market, new.length, new.ribs) == expected


def test_axial_stiffness_holds_whatever_the_other_layers_and_replaces_a_stored_modulus():
    changes = ["belt.axial_stiffness=77.4 kN", "belt.layers.1.thickness=2", "materials.base_rubber.young=30"]
    assert case_of("B60", *changes).axial_stiffness == pytest.approx(77.4e3)
    stored = case_to_yaml(case_of("B60", *changes))
    assert parse_case(stored, ["belt.axial_stiffness=100 kN"]).axial_stiffness == pytest.approx(100e3)
    assert parse_case(stored, ["materials.cord.young_along=9 GPa"]).belt.axial_stiffness is None


@pytest.mark.parametrize(
    ("belt", "cause"),
    [
        ("{marking: B60, length: 1600}", "belt.length: the marking B60 means 1569.72 mm"),
        ("{marking: B60, section: A}", "belt.section"),
        ("{section: B60}", "write marking: B60"),
        ("{section: PK, length: 1500}", "belt.ribs: this key is missing"),
        ("{section: 4L, length: 1500, ribs: 2}", "not made as a banded belt"),
        ("{marking: SPD1600}", "belt.marking: .* the nearest"),
        ("{marking: B60, count: 0}", "belt.count"),
        ("{marking: B60, axial_stiffness: 1 kN}", "softer than the rubber"),
        ("{marking: B60, axial_stiffness: 90 kN}\nmaterials: {cord: {young_along: 1 GPa}}", "leave out this key"),
    ],
)
def test_refusals_name_their_cause(belt, cause):
    with pytest.raises(InputError, match=cause):
        case_of(belt)


@pytest.mark.parametrize("marking", ["6PH800", "6PK1200", "4PM3000", "3/B80", "2/D 4000", "3/SPZ 1000", "4/8V2000"])
def test_a_rib_has_the_area_under_its_outline_and_clears_the_rim_and_the_bottom(marking):
    belt = Belt.model_validate(marking)
    rib, standard = belt.section, belt.section.standard
    depths = (np.arange(4000) + 0.5) * rib.height / 4000
    outline = np.mean([rib.width_at(depth) for depth in depths]) * rib.height
    assert sum(belt.material_areas().values()) == pytest.approx(belt.ribs * outline, rel=1e-3)
    assert rib.width_at(0) == rib.pitch >= rib.top_width > rib.datum_width == pytest.approx(standard.datum_width)
    assert rib.datum_depth - rib.root_depth > rib.rim_height
    assert rib.height - rib.datum_depth + rib.rim_height < rib.standard_groove_depth(rib.rim_height)
