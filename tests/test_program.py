"""What every command does with wrong options, awkward paths and awkward terminals."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from program import FIGURES_ONLY, command, fembelt_says

from fembelt import InputError, load_case
from fembelt.case.size.limits import MAX_STEPS
from fembelt.cli.app import main

CASE = Path(__file__).parents[1] / "cases" / "thesis-case0.yaml"
KEPT = Path(__file__).parent / "results" / "format-1"
VBELT = "design vbelt --power 22kW --speed 970rpm --ratio 3 --service-factor 1.3"
WRITERS = {
    "init": ("init thesis-case0", ".yaml"),
    "mesh": ("mesh CASE --pulleys pulleys.vtu --out", ".msh"),
    "export": ("export CASE --out", ".inp"),
    "csv": ("rating table SPA --xlsx table.xlsx --csv", ".csv"),
    "chart": ("rating chart SPA --out", ".png"),
    "vbelt": (f"{VBELT} --write-case", ".yaml"),
    "report": ("report KEPT --out", ".html"),
    "plot": ("plot KEPT --view lap --out", ".png"),
}


@pytest.fixture
def says(monkeypatch, capsys, tmp_path):
    """Runs the program in this process, in an empty folder, and returns its status and its two outputs."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        words = [{"CASE": CASE, "KEPT": KEPT}.get(word, word) for word in line.split()]
        monkeypatch.setattr(sys, "argv", ["fembelt", *map(str, [*words, *more])])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


def refusal(says, line, *more):
    status, out, err = says(line, *more, "--json")
    answer = json.loads(out)
    assert (status, answer["status"], bool(err)) == (2, "error", True)
    assert answer["problems"] and all(problem["message"] in answer["error"] for problem in answer["problems"])
    return answer["error"]


def test_the_answer_in_json_points_at_each_mistake(says):
    Path("case.yaml").write_text(CASE.read_text().replace("friction: 0.5", "friction: 5"))
    (problem,) = json.loads(says("check case.yaml --json")[1])["problems"]
    assert problem == {"key": "contact.friction", "line": 15, "message": "expected a number from 0 to 2, got '5'."}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run", "CASE"),
        ("run CASE --bogus", "--bogus"),
        ("mesh CASE", "--out"),
        ("verify --only nothing", "nothing"),
        ("sweep CASE --out s --workers two", "--workers"),
        ("design timing", "--type"),
        ("rate", "rate"),
    ],
)
def test_a_wrong_or_missing_option_is_answered_in_json_too(says, line, cause):
    assert cause in refusal(says, line)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_path_that_cannot_be_a_file_is_named_and_nothing_is_written(says, tmp_path, writer):
    line, suffix = WRITERS[writer]
    Path("file").touch()
    Path("loop").symlink_to("loop")
    os.mkfifo(f"pipe{suffix}")
    before = set(tmp_path.iterdir())
    for name, cause in (
        ("x" * 300, "too long"),
        ("file/a", "file is not a folder"),
        ("loop/a", "loop is not a folder"),
        ("pipe", "pipe or a device"),
    ):
        assert cause in refusal(says, line, name + suffix, "--force")
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("line", ["run CASE --out", "sweep CASE --vary contact.friction=0.3 --out", "report", "life"])
def test_a_folder_that_the_system_refuses_is_named(says, line):
    assert "too long" in refusal(says, line, "x" * 300)


def test_a_folder_in_place_of_a_file_is_named_even_with_force(says):
    assert "is a folder" in refusal(says, "rating table SPA --force --csv .")


@pytest.mark.parametrize("words", [["--csv=~/a.csv"], ["--csv", "~/a.csv"]])
def test_a_tilde_that_the_shell_left_is_the_home_folder(says, tmp_path, monkeypatch, words):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert says("rating table SPA", *words)[0] == 0
    assert list(tmp_path.rglob("*.csv")) == [tmp_path / "home" / "a.csv"]


def test_a_reader_who_has_left_does_not_stop_the_job(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    words = command(*VBELT.split(), "--write-case", tmp_path / "a.yaml")
    status = subprocess.run(words, stdout=writing, stderr=writing).returncode
    os.close(writing)
    assert (status, (tmp_path / "a.yaml").exists()) == (0, True)


def test_a_closed_output_is_no_error():
    assert fembelt_says("init", preexec_fn=lambda: os.close(1)).returncode == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_an_error_and_no_more():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command("init", "--json"), stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "error: Cannot go on: No space left on device.\n")


def test_an_ascii_terminal_shows_any_name(tmp_path):
    case = tmp_path / "皮 帶.yaml"
    case.write_text(CASE.read_text().replace("name:", "name: 皮帶", 1), encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = fembelt_says("check", case, env=ascii_only)
    assert (done.returncode, "\\u76ae" in done.stdout) == (0, True)


def test_a_forced_run_warns_of_the_earlier_pictures_and_keeps_them(says):
    line = "run CASE --out drive --set mesh.preset=coarse --set mesh.along=60 --set mount.centre_distance=720"
    assert "earlier run" not in says(line, *FIGURES_ONLY)[2]
    assert says("plot drive --view mounting")[0] == 0
    assert "earlier run" not in says(line, "--resume", *FIGURES_ONLY)[2]
    status, _, err = says(line, "--force", *FIGURES_ONLY)
    assert (status, "earlier run" in err, Path("drive/pictures/mounting.png").exists()) == (0, True, True)


def test_no_mounting_passes_the_limit_on_steps():
    """The driver travels less than the belt is long."""
    longest = load_case(CASE, ["belt.length=100 m", "mount.span_tension=300", "mount.max_step=0.1", "mesh.along=9000"])
    assert longest.belt.length / longest.mount.max_step <= MAX_STEPS
    for change in "belt.length=101 m", "mount.max_step=0.09":
        with pytest.raises(InputError, match=change.partition("=")[0] + ": expected"):
            longest.with_changes([change])
