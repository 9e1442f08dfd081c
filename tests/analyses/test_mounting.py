import math

import numpy as np
import pytest
from drives import coarse, example

import fembelt
from fembelt.analyses.equilibrium import Solver
from fembelt.errors import NoEquilibrium


def mounted_figures(case):
    return fembelt.simulate(case, frames=False).summary["mount"]


@pytest.mark.parametrize("order", [1, 2])
def test_a_slack_ring_bends_as_a_beam_and_does_not_lock(order):
    radius, bending_stiffness, load = 1193.805 / math.tau, 65.472 * 80 * 1.451**3 / 12, 0.002
    travel = (math.pi / 4 - 2 / math.pi) * load * radius**3 / bending_stiffness
    pulleys = {"driver": {"diameter": 100}, "driven": {"diameter": 100}}
    case = example("flat-benchmark", run=None, pulleys=pulleys, mount__centre_distance=2 * radius - 100 + travel)
    assert mounted_figures(case.with_changes({"mesh.order": order}))["shaft_load_n"] == pytest.approx(load, rel=0.04)


def test_a_frictionless_thin_belt_is_a_stretched_string():
    figures = mounted_figures(example("flat-benchmark", run=None, contact__friction=0))
    assert figures["span_tension_n"] == pytest.approx(400, rel=0.005)


def test_friction_from_0_to_1_mounts_and_leaves_more_of_the_stretch_to_the_spans():
    loads = [mounted_figures(coarse("thesis-case0", contact__friction=mu))["shaft_load_n"] for mu in (0, 0.1, 0.4, 1)]
    assert np.all(np.diff(loads) > 0)


@pytest.mark.parametrize(("key", "force"), [("shaft_load", 1500), ("span_tension", 300), ("shaft_load", 2)])
def test_a_force_is_met_and_its_centre_distance_gives_it_back(key, force):
    found = mounted_figures(coarse("industrial-drive", run=None, mount={key: force}))
    back = mounted_figures(coarse("industrial-drive", run=None, mount={"centre_distance": found["centre_distance_mm"]}))
    assert found[f"{key}_n"] == pytest.approx(force, rel=2e-4)
    assert back[f"{key}_n"] == pytest.approx(force, rel=0.01)


def test_the_shaft_load_levels_off_as_the_rubber_becomes_incompressible():
    def load(bulk_over_shear):
        rubber = {"model": "mooney-rivlin", "c10": 0.8, "c01": 0.2, "bulk": 2 * bulk_over_shear, "density": "1 g/cm^3"}
        return mounted_figures(coarse("thesis-case0", materials__rubber=rubber))["shaft_load_n"]

    soft, stiff, stiffest = map(load, (100, 1000, 5000))
    assert abs(stiffest - stiff) < min(0.3 * abs(stiff - soft), 1e-3 * stiff)


def test_quadratic_bricks_and_scikit_fems_forms_give_the_same_mounting(mounted):
    ours = mounted.summary["mount"]
    forms = mounted_figures(coarse("thesis-case0", solver__assembly="skfem"))
    quadratic = mounted_figures(example("thesis-case0", mesh__order=2))
    assert forms["shaft_load_n"] == pytest.approx(ours["shaft_load_n"], rel=1e-8)
    assert quadratic["shaft_load_n"] == pytest.approx(ours["shaft_load_n"], rel=0.005)


def test_a_failure_says_where_it_stopped_and_keeps_the_converged_steps(monkeypatch, tmp_path):
    solve = Solver.solve

    def failing_when_taut(self, step, guess, *rest):
        if np.ptp(guess.poses[:, 0]) > 760:
            raise NoEquilibrium("no luck")
        return solve(self, step, guess, *rest)

    monkeypatch.setattr(Solver, "solve", failing_when_taut)
    with pytest.raises(fembelt.SolveError, match=r"centre distance of 7[56]\d\.\d mm, no luck\. Try") as caught:
        fembelt.simulate(coarse("thesis-case0"), tmp_path)
    results = fembelt.open_results(tmp_path)
    assert (caught.value.exit_status, results.status, results.states) == (3, "failed", [])
    assert results.history["residual"].max() <= 1e-5
    assert results.field(-1)["von_mises"].max() == pytest.approx(results.history["von_mises_fibre_mpa"][-1])


def test_a_belt_that_bottoms_in_its_groove_is_told_by_how_much():
    results = fembelt.simulate(coarse("industrial-drive", run=None, pulleys__driver__groove_depth=11.02), frames=False)
    assert any("bottoms in the driver pulley's groove: it needs 0." in text for text in results.summary["warnings"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "on_peak"), [({"mesh__preset": "fine"}, 0.03), ({"contact__penalty_scale": 10}, 0.01)]
)
def test_the_default_mesh_and_penalty_are_converged(change, on_peak):
    default, refined = (mounted_figures(example("thesis-case0", **changes)) for changes in ({}, change))
    assert refined["shaft_load_n"] == pytest.approx(default["shaft_load_n"], rel=0.01)
    assert refined["peak_von_mises_mpa"]["fibre"] == pytest.approx(default["peak_von_mises_mpa"]["fibre"], rel=on_peak)
