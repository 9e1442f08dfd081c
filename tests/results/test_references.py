"""The keys `references` and `checks`, and `run --strict`."""

import json
import shutil

import pytest
from drives import coarse, example
from typer.testing import CliRunner

import fembelt
from fembelt.case import case_to_yaml, parse_case
from fembelt.case.shipped import example_path
from fembelt.cli.app import app
from fembelt.results.verdict.headlines import headlines
from fembelt.results.verdict.references import compared
from fembelt.studies.sweep.points import plan_sweep
from fembelt.views.report import advice, grids, tables
from fembelt.views.report.page import report_page

PEAK = "mount.peak_von_mises_mpa.fibre"
SUMMARY = {
    "mount": {"peak_von_mises_mpa": {"fibre": 95.0}, "spans": [{"tension_n": 400.0}], "cutbacks": 0, "sink_mm": -0.2},
    "name": "Drive",
}


def expecting(figure, value, tolerance="5 %"):
    return example("industrial-drive", references=[{"figure": figure, "value": value, "tolerance": tolerance}])


def run(name, folder, *more):
    words = ["run", example_path(name), "--set=mesh.preset=coarse", "--out", folder, "--no-pictures", "--no-report"]
    return CliRunner().invoke(app, list(map(str, [*words, *more])), catch_exceptions=False)


@pytest.mark.parametrize(
    ("figure", "value", "deviation", "ok"),
    [
        (PEAK, 98, -3 / 98, True),
        (PEAK, "0,09 GPa", 5 / 90, False),
        ("Mount.Spans[0].tension_n", "0.4 kN", 0, True),
        ("mount.sink_mm", -0.25, 0.2, False),
        ("mount.cutbacks", 0, 0, True),
        ("mount.sink_mm", 0, None, False),
    ],
)
def test_a_reference_is_compared_in_the_unit_of_its_figure(figure, value, deviation, ok):
    (row,) = compared(expecting(figure, value), SUMMARY)
    assert (row["deviation"], row["ok"]) == (pytest.approx(deviation), ok)
    assert ("OUTSIDE" in headlines({"references": [row]})["References"][0][1]) != ok


@pytest.mark.parametrize(
    ("figure", "hint"),
    [
        ("mount.peak_von_mises_mpa.fiber", f"did you mean {PEAK}?"),
        ("mount.peak_von_mises_mpa", f"Name one: {PEAK}"),
        ("run.efficiency", "have no `run`"),
        ("name", "no such number"),
    ],
)
def test_a_figure_that_is_not_there_fails_and_says_why(figure, hint):
    (row,) = compared(expecting(figure, 1), SUMMARY)
    assert (row["found"], row["ok"]) == (None, False) and hint in row["warning"]


@pytest.mark.parametrize(
    ("keys", "key", "hint"),
    [
        ((PEAK, "98 N"), "value", "a stress"),
        ((PEAK, 98, 5), "tolerance", "5 %"),
        (("run.slip", "1 mm"), "value", "run.slip ends in none"),
    ],
)
def test_a_wrong_reference_is_refused(keys, key, hint):
    with pytest.raises(fembelt.InputError, match=f"references.0.{key}: .*{hint}"):
        expecting(*keys)


def test_both_keys_are_written_changed_and_swept():
    case = example("thesis-case1")
    assert parse_case(case_to_yaml(case)) == case and len(case.references) == 2 and not case.checks
    changed = case.with_changes(["references.1.tolerance=1 %", "checks=yes"])
    assert (changed.references[1].tolerance, changed.checks) == (0.01, True)
    plain = case.with_changes(["references=null", "checks=null"])
    assert plain == case.unjudged() and not {"checks:", "references:"} & set(case_to_yaml(plain).split())
    (point,) = plan_sweep(case, {}, [{"contact.friction": 0.4, "references": "see the drawing"}]).points
    assert parse_case(point.job.case) == case.with_changes({"contact.friction": 0.4})


def test_a_benchmark_ends_with_its_references_and_has_no_verdict_advice_or_efficiency(transient):
    summary, shown = transient.summary, headlines(transient.summary)
    assert summary["checks"] == [] and {"efficiency", "fitting"} <= {*summary["run"], *summary["mount"]}
    assert [row["found"] for row in summary["references"]] == [
        summary[stage]["peak_von_mises_mpa"]["fibre"] for stage in ("mount", "run")
    ]
    assert list(shown) == ["Mounted", "Running", "References"] and "118.853 MPa" in transient._repr_html_()
    text = str([shown, tables.power(summary), advice.efficiency_notes(transient), *grids.drive_grids(summary)])
    assert [word for word in ("verdict", "belt to", "fitter", "deflection", "efficiency") if word in text] == []


def test_the_report_shows_a_source_as_text(mounted, tmp_path):
    case = coarse("thesis-case0", references__0__source="<b>Chu</b>")
    results = fembelt.simulate(case, shutil.copytree(mounted.folder, tmp_path / "copy"), resume=True)
    undrawn = {exhibit: fembelt.SetupError("not drawn") for exhibit in ("3D view", "mount", "mount-contact")}
    for page in report_page(results, undrawn), results._repr_html_():
        assert "97.856 MPa" in page and "&lt;b&gt;Chu" in page and "<b>Chu" not in page


def test_strict_exits_with_1_for_a_reference_or_a_check_and_loses_nothing(mounted, tmp_path):
    folder = shutil.copytree(mounted.folder, tmp_path / "copy")

    def resumed(*changes, strict=True):
        return run("thesis-case0", folder, "--resume", "--json", *["--strict"] * strict, *changes)

    assert resumed().exit_code == 0
    assert resumed("--set=references.0.value=80", strict=False).exit_code == 0
    for change, failed in ("references.0.value=80", PEAK), ("checks=true", "stretch"), ("references.0.figure=x", "x"):
        done = resumed(f"--set={change}")
        assert done.exit_code == 1 and f"Failed: {failed}." in done.stderr
        assert json.loads(done.stdout)["mount"] == mounted.summary["mount"]
    assert "The reference x cannot be compared" in done.stderr
    assert resumed().exit_code == 0 and fembelt.open_results(folder).summary == mounted.summary
