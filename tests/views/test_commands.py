import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fembelt import InputError
from fembelt.cli.app import app


def fembelt(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_plot_writes_the_file_that_it_names_and_keeps_an_old_one(mounted, tmp_path):
    command = "plot", mounted.folder, "--view", "mounting", "--out", tmp_path / "chart.svg"
    assert json.loads(fembelt(*command, "--json")) == {"files": [str(tmp_path / "chart.svg")], "warnings": []}
    assert "<svg" in (tmp_path / "chart.svg").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="already exists"):
        fembelt(*command)


def test_a_layers_name_cannot_leave_the_folder(opengl, flat, tmp_path):
    printed = fembelt("plot", flat.folder, "--view", "section", "--layer", "_<i>$^$", "--out", tmp_path)
    assert Path(printed.strip()) == tmp_path / "section-__i_.png" == next(tmp_path.iterdir())


@pytest.mark.slow
def test_plot_alone_draws_the_usual_set(opengl, mounted, tmp_path):
    files = json.loads(fembelt("plot", mounted.save(tmp_path / "copy").folder, "--json"))["files"]
    assert sorted(map(Path, files)) == sorted((tmp_path / "copy/pictures").iterdir())
    assert {"mount.png", "mount-contact.png", "mounting.png"} <= {Path(file).name for file in files}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--view sektion", "did you mean section"),
        ("--field von_misses", "did you mean von_mises"),
        ("--layer cord", "fibre, rubber, 1, 2"),
        ("--state run", "no state run"),
        ("--state 999", "no frame 999"),
        ("--limits 5 1", "a lower and a higher"),
        ("--view drive --at driver", "no section"),
        ("--view section --field contact_pressure", "on the flank"),
        ("--view contact --field strain_along", "its own fields"),
        ("--view lap --layer rubber", "no use for --layer"),
        ("--view lap --state 0", "not for frames"),
        ("--view running", "no running steps"),
        ("--view traction", "run.margin"),
    ],
)
def test_a_wrong_option_is_named(mounted, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        fembelt("plot", mounted.folder, "--out", tmp_path, *options.split())
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["plot", "report"])
def test_a_missing_or_foreign_folder_is_called_that(command, tmp_path):
    with pytest.raises(InputError, match="no such result folder"):
        fembelt(command, tmp_path / "nothing")
    with pytest.raises(InputError, match="not a fembelt result folder"):
        fembelt(command, tmp_path)


@pytest.mark.parametrize("name", ["mount.vtu", "history.csv", "mount-lap.csv", "summary.json"])
@pytest.mark.parametrize("kept", [0, 0.6])
def test_a_half_written_file_is_named_and_nothing_is_drawn(mounted, tmp_path, name, kept):
    path = mounted.save(tmp_path / "copy").folder / name
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(InputError, match=f"{name} is damaged or half-written"):
        fembelt("report", path.parent)
    assert not (path.parent / "report.html").exists()
