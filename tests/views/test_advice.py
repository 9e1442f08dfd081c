"""What the report says beside its figures."""

import json
import re

import pytest
from typer.testing import CliRunner

from fembelt import SolveError
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.results.folder import Results
from fembelt.views.report import advice, tables


def with_run(results, **changes):
    return Results(results.folder, results.summary | {"run": results.summary["run"] | changes})


@pytest.mark.parametrize("command", ["run", "traction"])
def test_a_drive_that_cannot_be_mounted_gets_a_report(monkeypatch, tmp_path, command):
    def fail(*arguments):
        raise SolveError("The belt could not be seated.")

    monkeypatch.setenv("FEMBELT_THREADS", "1")
    monkeypatch.setattr("fembelt.simulation.stages.seat", fail)
    words = [
        command,
        str(example_path("fan-and-pump")),
        "--set",
        "mesh.preset=coarse",
        "--out",
        str(tmp_path),
        "--json",
    ]
    said = CliRunner().invoke(app, words, catch_exceptions=False)
    assert (said.exit_code, json.loads(said.stdout)["status"]) == (3, "failed")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "could not be seated" in page and "mesh.preset=default" in page and page.count("<figure>") == 1
    assert "Estimated, not solved" in page and not re.search(r">\s*passes", page)


@pytest.mark.parametrize(("efficiency", "word"), [(0.94, "below"), (0.9496, None), (0.98, None), (0.985, "above")])
def test_an_efficiency_outside_the_published_range_is_called_that(steady, efficiency, word):
    notes = advice.efficiency_notes(with_run(steady, efficiency=efficiency))
    assert [f"is {word} the 95 to 98 %" in note for note in notes] == [True] * bool(word)


def test_a_drive_without_load_has_a_power_to_turn_and_no_efficiency(steady):
    idle = with_run(steady, power_out_w=0.0, efficiency=0.0, friction_loss_w=2.0, hysteresis_loss_w=30.0)
    assert tables.power(idle.summary) == [("power to turn it", "32.0 W: 2.0 W by sliding and 30.0 W by hysteresis")]
    assert not advice.efficiency_notes(idle)
