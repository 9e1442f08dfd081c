import threading

import pytest
from drives import coarse, example

import fembelt
from fembelt.case.size.mesh import mesh_size
from fembelt.results.verdict.headlines import headlines
from fembelt.studies.sensitivity.figures import Figure
from fembelt.studies.sensitivity.inputs import estimated_inputs, given_inputs
from fembelt.studies.sensitivity.mesh import Refinement, mesh_error

pytestmark = pytest.mark.slow
CASE = coarse("pump-drive", contact=None)


@pytest.fixture(scope="module")
def study():
    return fembelt.sensitivity(CASE, {"run.power": ("5 kW", "20000 W")})


def test_an_end_of_a_range_is_the_solve_of_that_case(study):
    for key in "belt.axial_stiffness", "materials.base_rubber.loss_factor", "run.cooling.belt":
        (one,) = (each for each in study["inputs"] if each["key"] == key)
        run = fembelt.solve(CASE.with_changes({key: one["high"]})).summary["run"]
        assert study["figures"]["run.efficiency"]["by_input"][key][1] == pytest.approx(run["efficiency"], abs=1e-5)
        found = study["figures"]["run.temperature.belt_c"]["by_input"][key][1]
        assert found == pytest.approx(run["temperature"]["belt_c"], abs=0.01)


def test_each_range_holds_its_value_and_says_whose_it_is(study):
    assert all(each["low"] < each["value"] < each["high"] and each["source"] for each in study["inputs"])
    assert all(each["low"] <= each["value"] <= each["high"] for each in study["figures"].values())
    assert study["figures"]["run.peak_von_mises_mpa.cord"]["most"] == "belt.axial_stiffness"


def test_a_drive_that_slips_at_one_end_is_a_finding_and_makes_that_input_worth_measuring(study):
    (slips,) = (each for each in study["verdict"]["changes"] if each["status"] == "slipping")
    assert (slips["key"], slips["end"], slips["value"]) == ("run.power", "high", 20)
    assert not study["verdict"]["holds"] and study["worth_measuring"] == "run.power"
    assert study["figures"]["run.efficiency"]["by_input"]["run.power"][1] is None


def test_the_error_covers_the_finer_presets_and_rubber_is_marked_in_both_tables(study):
    summary = fembelt.solve(CASE.with_changes({"mesh.preset": "fine"})).summary
    for key, found in study["figures"].items():
        assert (found["mesh_error"] is None) == key.endswith("_rubber")
        if found["mesh_error"]:
            finer = Figure(tuple(int(part) if part.isdigit() else part for part in key.split(".")), "", "").of(summary)
            assert abs(finer - found["value"]) <= found["mesh_error"], key
    lines = dict(headlines(summary)["Running"])
    assert "not converge" in lines["peak von Mises, base_rubber"] and "converge" not in lines["peak von Mises, cord"]


def test_an_error_of_the_first_order_is_found_with_its_margin():
    def on_mesh(fineness):
        return {"status": "converged", "x": 0 + 3 / fineness}

    error = mesh_error(Figure(("x",), "", "mm", zero=3.0), on_mesh(1), [(Refinement({}, 1.5), on_mesh(1.5))])
    assert error == pytest.approx(1.5 * 3)


def test_what_the_case_gives_is_no_estimate():
    typed = {"belt.axial_stiffness": "80 kN", "materials.base_rubber.shore_a": 80, "materials.cord.loss_factor": 0.1}
    keys = {each.key for each in estimated_inputs(example("pump-drive").with_changes(typed), {"findings": []})}
    assert keys == {"materials.top_rubber.young", *(f"materials.{part}_rubber.loss_factor" for part in ("top", "base"))}
    assert not list(estimated_inputs(example("thesis-case1"), {"findings": []}))


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ({"contact.fricton": (0.2, 0.4)}, "did you mean friction"),
        ({"run.power": ("5 kW", "5000 W")}, "same value"),
        ({"run.power": (5, 6)}, "needs a unit"),
        ({"mesh.preset": ("coarse", "fine")}, "of a number"),
        ({"run.power": "5 kW"}, "two ends"),
    ],
)
def test_a_wrong_range_is_refused_before_anything_is_solved(ranges, words):
    with pytest.raises(fembelt.InputError, match=words):
        list(given_inputs(CASE, ranges))


def test_it_can_be_cancelled():
    cancel = threading.Event()
    with pytest.raises(fembelt.Cancelled):
        fembelt.sensitivity(CASE, cancel=cancel, progress=lambda stage, done: done and cancel.set())


@pytest.mark.parametrize("name", ["pump-drive", "banded-drive", "toothed-reduction"])
def test_refining_twice_gives_four_times_the_elements(name):
    own, finer = (mesh_size(example(name, mesh__refine=factor)) for factor in (None, 2))
    assert finer.along == own.along and finer.elements == pytest.approx(4 * own.elements, rel=0.1)
