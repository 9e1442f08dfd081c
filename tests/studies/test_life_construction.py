"""Which belts a life cannot rank."""

import pytest

from fembelt.case import case_to_yaml, parse_case
from fembelt.studies.life.construction import construction_warnings

DRIVE = {
    "pulleys": {"driver": {"diameter": 250}, "driven": {"diameter": 250}},
    "mount": {"span_tension": 400},
}


def warnings(belt, changes=None):
    """As typed; the same as those of a result folder's case."""
    case = parse_case(DRIVE | {"belt": belt}).with_changes(changes or {})
    typed, written = (list(construction_warnings(one, "the rating")) for one in (case, parse_case(case_to_yaml(case))))
    assert typed == written
    return typed


@pytest.mark.parametrize(
    "belt",
    [
        "B60",
        "BX60",
        "SPA 2000",
        "XPA 2000",
        "3VX710",
        "4L700",
        "6PJ1854",
        {"section": "SPB", "length": 2000, "ribs": 3},
    ],
    ids=str,
)
def test_a_standard_belt_draws_no_warning(belt):
    assert warnings(belt) == []


def test_a_standard_figure_may_be_typed_again():
    case = parse_case(DRIVE | {"belt": "SPA 2000"})
    again = {
        "belt.axial_stiffness": f"{case.axial_stiffness:.4g} N",
        "belt.section.cord_depth": case.belt.section.pitch_depth,
    }
    assert warnings("SPA 2000", again) == []


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"belt.section.cord_depth": 2}, "cords at another depth"),
        ({"belt.section.cord_depth": 6}, "cords at another depth"),
        ({"belt.section.datum_depth": 3}, "cords at another depth"),
        ({"belt.section.height": 9}, "size"),
        ({"belt.axial_stiffness": "300 kN"}, "its cord"),
        ({"materials.base_rubber.young": 20}, "its base_rubber"),
        (
            {"belt.layers": [{"material": "cord", "thickness": 4}, {"material": "base_rubber", "thickness": "rest"}]},
            "layers",
        ),
    ],
    ids=str,
)
def test_any_other_construction_cannot_be_ranked(changes, what):
    (warning,) = warnings({"section": {"name": "B"}, "length": 2000}, changes)
    assert what in warning and "cannot rank" in warning
