import numpy as np
import pytest
from drives import coarse, model_of

import fembelt
from fembelt.case import parse_case
from fembelt.display import shown_in
from fembelt.geometry import Face
from fembelt.mechanics.conduction import Seat, Slice
from fembelt.results.verdict.headlines import headlines

ROUND = """
belt: {section: round, diameter: 6, material: polyurethane}
pulleys: {driver: {diameter: 60}, driven: {diameter: 90}}
mount: {centre_distance: 200, stretch: 6 %}
run: {speed: 900 rpm, power: 10 W}
"""


@pytest.mark.parametrize("name", ["accessory-drive", "crowned-drive", "toothed-reduction", "round"])
@pytest.mark.slow
def test_every_kind_of_belt_sheds_its_losses_and_has_the_field(name):
    results = fembelt.solve(parse_case(ROUND) if name == "round" else coarse(name))
    run, field = results.summary["run"], results.field()["temperature"]
    found = run["temperature"]
    assert found["to_air_w"] == pytest.approx(run["friction_loss_w"] + run["hysteresis_loss_w"])
    assert 20 < found["low_c"] < found["belt_c"] < min(found["high_c"], found["peak_c"])
    assert 20 < field.min() < found["belt_c"] and field.max() <= found["peak_c"] + 1e-4


def test_a_thin_belt_on_insulated_pulleys_is_as_warm_as_its_bare_surface_makes_it():
    cooling = {"belt": "5 W/m2K", "pulleys": "0.1 W/(m² K)"}
    run = fembelt.solve(coarse("flat-benchmark", **{"run.cooling": cooling, "run.ambient": "50 °F"})).summary["run"]
    bare = (2 * (80 + 1.451) * 1193.8 - 80 * 1193.8 / 2) * 1e-6  # its inner face lies on the pulleys half the time
    pulleys = 2 * 2 * np.pi * 0.1**2 + 2 * np.pi * 0.1 * (2 * 0.1 - 0.08)
    assert run["temperature"]["belt_c"] - 10 == pytest.approx(
        run["friction_loss_w"] / (5 * bare + 0.1 * pulleys), rel=0.03
    )


def test_hot_air_adds_itself_and_fails_the_check_which_gives_the_range():
    cool = fembelt.solve(coarse("pump-drive"))
    hot = fembelt.solve(cool.case.with_changes({"run.ambient": "60 °C"}), start=cool).summary
    assert hot["run"]["temperature"]["belt_c"] == pytest.approx(
        cool.summary["run"]["temperature"]["belt_c"] + 40, abs=0.01
    )
    (check,) = (check for check in hot["checks"] if not check["ok"])
    assert (check["name"], check["limit"]) == ("temperature", 70) and "estimated" in check["message"]
    with shown_in("us"):
        assert "in air of 140 °F, an estimate" in dict(headlines(hot)["Running"])["belt temperature"]


def test_a_belt_of_very_thin_cells_has_a_temperature():
    steel = {
        "belt": {"section": "flat", "width": 40, "thickness": 0.05, "material": "steel"},
        "mount.stretch": "0.02 %",
    }
    case = parse_case(ROUND, steel | {"mount.centre_distance": 2000, "mesh": {"along": 240, "across": 2, "through": 3}})
    model = model_of(case)
    sources, seat = np.full(6, 1 / 6), Seat(Face.BASE, 0.0, 0.0, 1.0)
    (rises,) = Slice(model.ring, 1, 4e3).rises(sources, [seat], 3e-4, 0.0, 1e-5)
    assert rises.mean == pytest.approx(1 / (1e-5 * 80.1 * 4e3), rel=0.01)
