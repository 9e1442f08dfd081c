"""`fembelt.solve`: in memory, from an earlier answer, and stopped at a word."""

import pickle
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from drives import coarse

import fembelt
from fembelt.analyses.equilibrium import Equilibrium

EFFORT = "seconds", "newton_iterations", "cutbacks", "solved_sectors"


def figures(tree, path=""):
    """Every number of a summary but those of the effort, by its dotted key."""
    if isinstance(tree, dict | list):
        parts = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {k: v for key, part in parts if key not in EFFORT for k, v in figures(part, f"{path}.{key}").items()}
    return {path: tree} if isinstance(tree, float) else {}


def iterations(results):
    return sum(results.summary[stage]["newton_iterations"] for stage in ("mount", "run"))


@pytest.fixture(scope="module")
def first():
    return fembelt.solve(coarse("industrial-drive", run__margin=True))


def test_it_writes_no_file_and_has_the_figures_and_tables_of_a_folder(steady, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    results = fembelt.solve(steady.case)
    assert figures(results.summary) == figures(steady.summary)
    assert results.states == steady.states and "in memory" in repr(results)
    for ours, theirs in (
        (results.lap(), steady.lap()),
        (results.history, steady.history),
        (results.traction, steady.traction),
    ):
        assert list(ours) == list(theirs)
        for name, column in ours.items():
            assert list(column) == pytest.approx(list(theirs[name]), rel=1e-6, abs=1e-9, nan_ok=True)
    assert results.field("run")["von_mises"] == pytest.approx(steady.field("run")["von_mises"])
    assert not list(tmp_path.iterdir())


def test_it_is_saved_as_a_whole_folder_and_never_over_one(first, tmp_path):
    saved = first.save(tmp_path / "drive")
    assert (saved.summary, saved.case, saved.states) == (first.summary, first.case, ["mount", "run", "peak"])
    assert len(saved.frames) == 2 and saved.field("peak").n_points == first.field().n_points
    assert saved.traction["slip"] == pytest.approx(first.traction["slip"])
    with pytest.raises(fembelt.InputError, match="already exists"):
        first.save(tmp_path / "drive")


def test_it_can_be_pickled_drawn_and_given_a_life(first, tmp_path, monkeypatch):
    from fembelt import views

    monkeypatch.setenv("FEMBELT_CACHE", str(tmp_path))
    copy = pickle.loads(pickle.dumps(first))
    assert copy.summary == first.summary and np.array_equal(copy.lap()["tension_n"], first.lap()["tension_n"])
    assert views.chart(copy, "lap").axes and fembelt.estimate_life(copy)["hours"] > 0
    assert (copy.save(tmp_path / "drive").folder / "life.json").exists()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("industrial-drive", {"run.power": "6.6 kW"}),
        ("industrial-drive", {"pulleys.driver.diameter": 170, "mount.span_tension": 500}),
        ("flat-benchmark", {"run.load_torque": "40 N*m"}),
        ("fan-and-pump", {"pulleys.fan.at": [244, 423]}),
    ],
)
def test_a_start_saves_iterations_and_leaves_the_answer(name, changes):
    start, case = fembelt.solve(coarse(name)), coarse(name).with_changes(changes)
    warm, cold = fembelt.solve(case, start=start), fembelt.solve(case)
    assert iterations(warm) < iterations(cold)
    assert figures(warm.summary) == pytest.approx(figures(cold.summary), rel=1e-4, abs=1e-3)


def test_a_start_that_does_not_suit_is_ignored(first, steady):
    case = coarse("five-pulleys")
    cold = fembelt.solve(case)
    for start in first, steady, pickle.loads(pickle.dumps(cold)), fembelt.solve(coarse("flat-benchmark")):
        assert figures(fembelt.solve(case, start=start).summary) == figures(cold.summary)


def test_a_drive_that_slips_keeps_its_mounting_and_serves_as_a_start(first):
    with pytest.raises(fembelt.SlipError) as caught:
        fembelt.solve(coarse("industrial-drive", run__power="60 kW"), start=first)
    slipping = caught.value.results
    assert (slipping.status, slipping.states) == ("slipping", ["mount"])
    again = fembelt.solve(coarse("industrial-drive"), start=slipping)
    assert again.summary["run"]["slip"] == pytest.approx(first.summary["run"]["slip"], rel=1e-5)


def test_threads_may_share_a_start(first):
    cases = [coarse("industrial-drive", run__power=f"{power} kW") for power in (4, 5, 6, 7)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda case: figures(fembelt.solve(case, start=first).summary), cases))
    assert together == [figures(fembelt.solve(case, start=first).summary) for case in cases]


@pytest.mark.parametrize("name", ["industrial-drive", "thesis-case1"])
@pytest.mark.parametrize("after", [3, 15, 30])
def test_cancel_stops_it_within_an_iteration(monkeypatch, name, after):
    cancel, made, linearise = threading.Event(), [], Equilibrium.linearise

    def counting(*arguments):
        made.append(linearise(*arguments))
        if len(made) == after:
            cancel.set()

    monkeypatch.setattr(Equilibrium, "linearise", counting)
    with pytest.raises(fembelt.Cancelled) as caught:
        fembelt.solve(coarse(name, run__margin=True), cancel=cancel)
    assert len(made) == after and isinstance(caught.value, fembelt.FembeltError)


@pytest.mark.parametrize("error", [ZeroDivisionError, FloatingPointError, OverflowError])
@pytest.mark.parametrize(
    ("name", "after"),
    [
        ("industrial-drive", 1),
        ("industrial-drive", 14),
        ("industrial-drive", 40),
        ("thesis-case1", 3),
        ("thesis-case1", 45),
    ],
)
def test_a_fault_of_the_program_comes_out_as_itself(monkeypatch, name, after, error):
    calls, advance = [], Equilibrium.advance

    def faulty(*arguments):
        calls.append(0)
        if len(calls) == after:
            raise error
        return advance(*arguments)

    monkeypatch.setattr(Equilibrium, "advance", faulty)
    with pytest.raises(error):
        fembelt.solve(coarse(name, run__margin=True))


def test_a_failure_of_newtons_method_is_not_told_as_slip(monkeypatch):
    start = fembelt.solve(coarse("industrial-drive", run__speed="5000 rpm", run__power="1 kW"))
    monkeypatch.setattr("fembelt.solvers.newton.MAX_ITERATIONS", 0)
    with pytest.raises(fembelt.SolveError, match="solver found no equilibrium in steady running") as caught:
        fembelt.solve(coarse("industrial-drive", run__speed="5000 rpm", run__power="2 kW"), start=start)
    assert caught.value.results.status == "failed"
