import pytest

from fembelt.catalogue.sections import standard_section
from fembelt.errors import InputError


def test_spa_has_its_catalogue_figures():
    spa = standard_section("spa")
    assert (spa.top_width, spa.datum_width, spa.height) == pytest.approx((12.7, 11, 10))
    assert (spa.groove_angle(118), spa.groove_angle(125)) == (34, 38)


@pytest.mark.parametrize(("name", "modulus", "area"), [("SPA", 562, 93.6), ("SPZ", 605.014, 56.7)])
def test_axial_stiffness_is_that_of_the_tensile_test(name, modulus, area):
    assert standard_section(name).axial_stiffness == pytest.approx(modulus * area, rel=1e-5)


def test_an_untested_section_has_a_modulus_among_the_tested_ones():
    section = standard_section("B")
    assert 469 < section.axial_stiffness / section.area < 606


def test_an_unknown_section_lists_the_known_ones():
    with pytest.raises(InputError, match="SPZ, SPA, SPB, SPC"):
        standard_section("SPD")
