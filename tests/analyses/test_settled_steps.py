"""A drive that has settled repeats its last step without working it out again."""

import pytest
from drives import coarse

import fembelt
from fembelt.analyses.transient import by_angle as transient


@pytest.mark.slow
def test_repeated_steps_give_the_history_of_steps_worked_out_in_full(tmp_path, monkeypatch):
    case, advance, steps = coarse("thesis-case1", mesh__along=48, run__angle="110 rad"), transient._advance, []
    monkeypatch.setattr(transient, "_advance", lambda *arguments: steps.append(0) or advance(*arguments))
    fembelt.simulate(case, tmp_path / "repeated", frames=False)
    worked_out = len(steps)
    monkeypatch.setattr(transient, "_repeats", lambda *_: False)
    fembelt.simulate(case, tmp_path / "full", frames=False)
    assert worked_out < len(steps) - worked_out - 20
    assert (tmp_path / "repeated/history.csv").read_text() == (tmp_path / "full/history.csv").read_text()
