"""The tutorials' commands print what their pages show. `make docs-refresh` brings the pages up to date."""

import re

import pytest
from transcripts import DOCS, TUTORIALS, replayed, run

from fembelt.case import load_case, parse_case
from fembelt.case.shipped import example_path

NUMBER = re.compile(r"[-+]?\d+(?:\.(\d+))?")
TOLERANCE = 0.005  # or one in the last digit shown


def words(page):
    return re.sub(r", in [\d.]+ s$", "", page, flags=re.MULTILINE).split()


def agree(shown, printed):
    if NUMBER.sub("#", shown) != NUMBER.sub("#", printed):
        return False
    return all(
        float(new[0]) == pytest.approx(float(old[0]), rel=TOLERANCE, abs=1.01 * 10 ** -len(old[1]) if old[1] else 0)
        for old, new in zip(NUMBER.finditer(shown), NUMBER.finditer(printed), strict=True)
    )


def assert_is_current(page, runner=run):
    shown, printed = words(page), words(replayed(page, runner))
    alike = [old if agree(old, new) else new for old, new in zip(shown, printed, strict=False)]
    printed = alike + printed[len(alike) :]
    assert shown == printed, "If the change is meant, run `make docs-refresh`, and read the page's prose again."


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda page: page.name)
def test_its_figures_without_pictures_or_case_1(tutorial):
    page = tutorial.read_text(encoding="utf-8").partition("## Case 1")[0]
    page = re.sub(r"^(\$ fembelt plot .*\n|Picture: |Report: ).*\n", "", page, flags=re.MULTILINE)
    assert_is_current(page, lambda command: run(command + " --no-pictures --no-report" * (" run " in command)))


@pytest.mark.slow
@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda page: page.name)
def test_all_its_commands_as_they_are_typed(tutorial):
    page = tutorial.read_text(encoding="utf-8")
    assert_is_current(page)
    for suggested in re.findall(r"^- `(fembelt (?!serve).+?)`", page, re.MULTILINE):
        assert run(suggested)


@pytest.mark.parametrize("page", [DOCS / "first-drive.md", DOCS.parent / "README.md"], ids=lambda page: page.name)
def test_the_case_that_is_shown_is_the_one_that_init_writes(page):
    (shown,) = re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    assert parse_case(shown) == load_case(example_path("pump-drive"))


@pytest.mark.parametrize(
    "printed", ["12 checks, 97.24 MPa", "11 tests, 97.24 MPa", "11 checks, 98.1 MPa", "11 checks,"]
)
def test_other_words_or_figures_are_noticed(printed):
    page = "```console\n$ fembelt run\nDrive: converged, in 1.0 s\n 11 checks, 97.24 MPa\n```\n"
    assert_is_current(page, lambda _: "Drive: converged, in 9.5 s\n 11 checks, 97.3 MPa\n")
    with pytest.raises(AssertionError):
        assert_is_current(page, lambda _: f"Drive: converged, in 1.0 s\n {printed}\n")
