"""What a sweep shows of a point, beside what `run` shows of it."""

import csv
import re

import pytest
from drives import coarse
from typer.testing import CliRunner

from fembelt.case import case_to_yaml
from fembelt.cli.app import app
from fembelt.results.verdict.headlines import headlines
from fembelt.studies.sweep.folder import SweepFolder
from fembelt.studies.sweep.points import plan_sweep
from fembelt.views.charts.sweep import headline_figures


def row_of(case, summary, folder):
    store = SweepFolder(folder, plan_sweep(case, {"contact.friction": [0.3]}, None))
    store.add(store.plan.points[0].digest, summary, final=True)
    return store.rows()[0]


@pytest.mark.parametrize(("drive", "label"), [("steady", "speed loss, %"), ("layout", "largest speed loss, %")])
def test_a_sweep_gives_the_speed_loss_that_run_prints(drive, label, request, tmp_path):
    results = request.getfixturevalue(drive)
    printed = "\n".join(map(" ".join, headlines(results.summary)["Running"]))
    row = row_of(results.case, results.summary, tmp_path)
    figures = headline_figures(row)
    assert figures[label] == pytest.approx(max(map(float, re.findall(r"speed loss ([\d.]+) %", printed))), abs=0.005)
    assert "slip, %" not in figures and ("run.slip" in row) == (drive == "steady")


def test_an_idlers_speed_loss_is_not_the_drives(layout, tmp_path):
    row = row_of(layout.case, layout.summary, tmp_path)
    assert headline_figures(row | {"run.pulleys.idler.speed_loss": 0.5}) == headline_figures(row)


def test_findings_estimates_and_lists_are_no_columns(steady, tmp_path):
    more = {
        "findings": [{"name": "tension", "value": 1.0}],
        "estimate": {"run": {"slip": 0.01}, "span_tension_n": 1.0},
        "mount": steady.summary["mount"] | {"stock_belts": ["SPA 1982", "SPA 2000"]},
    }
    columns = list(row_of(steady.case, steady.summary | more, tmp_path))
    assert "run.slip" in columns and not re.search("findings|estimate|stock_belts", " ".join(columns))


def test_a_designs_column_of_units_is_a_remark():
    plan = plan_sweep(coarse("industrial-drive"), (), [{"contact.friction": 0.4, "units": 12}])
    assert plan.keys == ["contact.friction"]


@pytest.mark.parametrize(
    ("units", "options", "unit"),
    [("us", [], "lbf"), ("us", ["--units", "metric"], "N"), ("metric", ["--units", "us"], "lbf")],
)
def test_the_terminal_and_the_chart_follow_the_units_and_the_csv_does_not(
    steady, tmp_path, monkeypatch, units, options, unit
):
    case, folder, charts = coarse("industrial-drive", units=units), tmp_path / "sweep", []
    (file := tmp_path / "case.yaml").write_text(case_to_yaml(case))
    row_of(case, steady.summary, folder)
    monkeypatch.setattr("fembelt.views.style.save_figure", lambda figure, path: charts.append(figure))
    command = ["sweep", str(file), "--vary", "contact.friction=0.3", "--out", str(folder), *options]
    printed = CliRunner().invoke(app, command, catch_exceptions=False).stdout

    newtons = steady.summary["run"]["shaft_load_n"]
    shown, axes = newtons / (4.448222 if unit == "lbf" else 1), charts[0].axes[1]
    assert f"shaft load, {unit}" in printed and f" {shown:.4g} " in printed
    assert axes.get_ylabel() == f"shaft load, {unit}" and axes.lines[0].get_ydata()[0] == pytest.approx(shown)
    assert float(next(csv.DictReader((folder / "sweep.csv").read_text().splitlines()))["run.shaft_load_n"]) == newtons
