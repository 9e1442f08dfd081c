import json
from dataclasses import replace
from functools import cache, partial

import pytest
from typer.testing import CliRunner

import fembelt
from fembelt.cli import verify
from fembelt.cli.app import app
from fembelt.cli.verify import Suite
from fembelt.studies.checks import layouts
from fembelt.studies.checks import solver as solver_checks
from fembelt.studies.checks.check import CheckGroup, Evidence


@cache
def checks_of(suite):
    """Case 1 has had its peak after 5 of its 350 rad."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver_checks, "thesis_checks", partial(solver_checks.thesis_checks, angle="5 rad"))
        return verify._checks(suite)


def failures(checks):
    checks = list(checks)
    assert checks
    return [f"{check.name}: {check.value:g}" for check in checks if not check.passed]


LONG = set(Suite) - {Suite.THESIS, Suite.FLAT, Suite.HYSTERESIS, Suite.RATING, Suite.PRINTOUT}


@pytest.mark.parametrize("suite", [pytest.param(suite, marks=[pytest.mark.slow] * (suite in LONG)) for suite in Suite])
def test_every_check_passes_and_none_would_accept_zero_or_twice_its_reference(suite):
    assert failures(checks_of(suite)) == []
    judged = [check for check in checks_of(suite) if check.tolerance is not None]
    wrong = [replace(check, value=factor * check.reference) for check in judged for factor in (0, 2)]
    assert judged and [check.name for check in wrong if check.passed] == []


@pytest.mark.slow
def test_all_350_rad_of_case_1():
    assert failures(solver_checks.thesis_checks()) == []


def test_only_what_the_thesis_prints_stands_under_its_name():
    checks = checks_of(Suite.THESIS)
    assert {check.unit for check in checks if "Chu" in check.group} == {"MPa", ""}
    ours = [check for check in checks if check.reference in (9320, 7965) or check.tolerance == 0.15]
    assert [check.kind for check in ours] == 3 * ["regression"] and not any("Chu" in check.group for check in ours)


def test_verify_prints_signed_deviations_counts_the_kinds_and_exits_with_1_on_a_failure(monkeypatch):
    theirs, ours = CheckGroup("Theirs", Evidence.OUTSIDE), CheckGroup("Ours", Evidence.REGRESSION)
    checks = [theirs.check("low", 9, 10, 0.2), ours.check("high", 11, 10, 0.05), ours.check("shown", 1, 2, None)]
    monkeypatch.setattr(solver_checks, "flat_checks", lambda progress: checks)
    table, figures = (CliRunner().invoke(app, ["verify", "--only", "flat", *more]) for more in ([], ["--json"]))
    assert (table.exit_code, figures.exit_code) == (1, 1)
    assert "-10 %" in table.stdout and "+10 %" in table.stdout and "1 of 2 checks pass" in table.stdout
    assert "0 measured, 1 outside, 0 closed form, 1 regression" in table.stdout
    assert "Failed: Ours, high." in table.stdout
    answer = json.loads(figures.stdout)
    verdicts = [(check["kind"], check["passed"]) for check in answer["checks"]]
    assert verdicts == [("outside", True), ("regression", False), ("regression", True)]
    assert answer["kinds"] == {"measured": 0, "outside": 1, "closed form": 0, "regression": 1}


def test_the_loss_by_bending_follows_the_loss_factor():
    (check,) = checks_of(Suite.HYSTERESIS)
    assert check.reference == pytest.approx(1.36, abs=0.005)
    doubled = fembelt.simulate(layouts.bent_belt({"materials.rubber.loss_factor": 0.2}), frames=False)
    assert doubled.summary["run"]["hysteresis_loss_w"] == pytest.approx(2 * check.value)
