"""The maker's rating as a fatigue law, without any simulation."""

import pytest
from rated_drives import at_its_rating

from fembelt.case import parse_case
from fembelt.catalogue.rating_constants import RATED_HOURS, maker_rating
from fembelt.catalogue.sections import section_names, standard_section
from fembelt.fatigue import Drive
from fembelt.fatigue.catalogue import CatalogueView
from fembelt.fatigue.catalogue_law import catalogue_law
from fembelt.fatigue.rated import rated_drive

SQUARE = {"a": [0, 0], "b": [600, 0], "c": [600, 600], "d": [0, 600]}


def layout(**keys):
    pulleys = {name: {"at": at, "diameter": 140} | keys.get(name, {}) for name, at in SQUARE.items()}
    case = {"belt": "SPA", "pulleys": pulleys, "mount": {"span_tension": 300}, "run": {"speed": "1450 rpm"}}
    return rated_drive(parse_case(case), 3000)


@pytest.mark.parametrize("section", list(filter(maker_rating, section_names())))
def test_two_pulleys_get_the_catalogues_rating_and_last_25000_hours_at_it(section):
    case = at_its_rating(section, ratio=2.5, length=25)
    drive, wrap = rated_drive(case), 57.29578 * min(case.fit.wraps)
    assert drive.rated_power(wrap) == pytest.approx(case.drive.power, rel=1e-3)
    pull = drive.law.tight_per_effective_pull * drive.rated_power(180) / case.drive.belt_speed / drive.ribs
    assert drive.life([pull] * 2, drive.bending).hours == pytest.approx(25_000)
    assert drive.life([pull + drive.law.decade] * 2, drive.bending).hours == pytest.approx(2500)


def test_idlers_cost_the_makers_factors_and_a_second_load_costs_less_than_a_second_peak():
    one, two = layout(d={"power": "2 kW"}), layout(c={"power": "0.001 W"}, d={"power": "2 kW"})
    assert one.rated_power(180) / two.rated_power(180) == pytest.approx(0.86 / 0.91, rel=1e-3)
    even, last = layout(c={"power": "1 kW"}, d={"power": "1 kW"}), layout(c={"power": "2 kW"}, d={"power": "0.001 W"})
    assert last.rated_power(180) < even.rated_power(180) < two.rated_power(180)


def test_a_section_without_a_rating_borrows_none():
    assert rated_drive(at_its_rating("SPA").with_changes({"belt.section": "AV13"})) is None


@pytest.mark.parametrize("section", ["SPA", "B", "4L", "PJ"])
def test_a_belt_at_its_rating_lasts_the_rated_hours(section):
    view = CatalogueView(section, catalogue_law(standard_section(section)), Drive(250, 140, 1800, 800))
    assert view.hours(view.rating_w) == pytest.approx(RATED_HOURS, rel=1e-9)
