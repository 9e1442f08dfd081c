"""What Windows, network shares and broken installations do, by injecting their errors."""

import ctypes
import errno
import fcntl
import io
import json
import os
import shlex
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path

import gmsh
import pytest
from drives import coarse
from typer.testing import CliRunner

import fembelt
from fembelt.case.shipped import example_path
from fembelt.cli import streams
from fembelt.cli.app import app
from fembelt.meshing.gmsh_session import geometry
from fembelt.results.store.claim import claiming
from fembelt.results.store.tables import append_row, read_rows
from fembelt.studies.sweep import dispatch, running
from fembelt.support import files, held
from fembelt.support.shell import argument
from fembelt.views.report import gallery, page
from fembelt.views.report.gallery import Exhibit

SMALL = {"mesh.along": 60, "mesh.across": 1, "mesh.through": 2, "mount.centre_distance": 720}
CASE = coarse("thesis-case0").with_changes(SMALL)
FRICTIONS = {"contact.friction": [0.2, 0.3]}


@pytest.fixture(scope="module")
def free(tmp_path_factory):
    return fembelt.simulate(CASE, tmp_path_factory.mktemp("free"))


@pytest.fixture
def earlier(mounted, tmp_path):
    return shutil.copytree(mounted.folder, tmp_path / "results")


@pytest.fixture
def holding(monkeypatch):
    """Maps patterns of names to the number of times that they refuse to be renamed, replaced, extended or deleted."""
    refusals = {}

    def guard(owner, name, touched):
        def guarded(*arguments, **options):
            for path in map(Path, touched(*arguments)):
                for pattern in refusals:
                    if refusals[pattern] and path.match(pattern) and path.exists():
                        refusals[pattern] -= 1
                        raise PermissionError(errno.EACCES, "It is being used by another process", str(path))
            return plain(*arguments, **options)

        plain = getattr(owner, name)
        monkeypatch.setattr(owner, name, guarded)

    guard(os, "replace", lambda *paths: paths)
    guard(os, "unlink", lambda path: [path])
    guard(Path, "open", lambda path, mode="r", *rest: [path] if "a" in mode else [])
    monkeypatch.setattr(held, "PAUSES", (0,) * len(held.PAUSES))
    return refusals


@pytest.fixture
def sweep(monkeypatch, tmp_path):
    """A sweep whose points all come out with the given status, without a cluster."""

    def run(status="converged", **options):
        def arrivals(client, jobs, news):
            yield from ((digest, {"status": status, "mount": {"shaft_load_n": 1.0}}, True) for digest in jobs)

        monkeypatch.setattr(dispatch, "dispatch", arrivals)
        return fembelt.sweep(CASE, FRICTIONS, out=tmp_path, **options)

    monkeypatch.setattr(running, "_client", lambda *arguments: nullcontext())
    monkeypatch.setattr(running, "_draw", lambda done, *rest: files.write_text(done.folder / "sweep.png", "chart"))
    return run


def contents(folder, without=(".lock",)):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name not in without)
    return {path.relative_to(folder): path.read_bytes() for path in found}


def figures(folder):
    return contents(folder, without=("summary.json", "log.txt"))


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


def stopping(error, beyond):
    def progress(stage, done):
        if stage == "mounting" and done >= beyond:
            raise error

    return progress


def test_a_scanner_that_lets_go_is_not_noticed(holding, earlier, free):
    holding.update(dict.fromkeys([".lock", "history.csv", "*.json", "*.pvd", "*.npz", ".partial-*.vtu"], 2))
    assert fembelt.simulate(CASE, earlier, overwrite=True).summary["warnings"] == free.summary["warnings"]
    assert figures(earlier) == figures(free.folder) and not any(holding.values())


@pytest.mark.parametrize("name", ["history.csv", "summary.json", "series.pvd", "checkpoint.npz", ".partial-*"])
def test_a_file_that_stays_held_is_a_warning_and_nothing_is_lost(holding, tmp_path, free, name):
    holding[name] = -1
    results = fembelt.simulate(CASE, tmp_path)
    assert (results.status, results.summary["mount"]) == ("converged", free.summary["mount"])
    assert results.history["shaft_load_n"].tolist() == free.history["shaft_load_n"].tolist()
    assert len(results.frames) == len(free.frames)
    assert any(name.removeprefix(".partial-*") in text and " open" in text for text in results.summary["warnings"])
    holding.clear()
    fembelt.simulate(CASE, tmp_path, resume=True)
    assert figures(tmp_path) == figures(free.folder)


def test_a_run_resumes_while_its_history_and_log_are_open(holding, tmp_path, free):
    with pytest.raises(KeyboardInterrupt):
        fembelt.simulate(CASE, tmp_path, progress=stopping(KeyboardInterrupt, 1))
    holding.update({"history.csv": -1, "log.txt": -1})
    assert fembelt.simulate(CASE, tmp_path, resume=True).history["step"].tolist() == free.history["step"].tolist()


@pytest.mark.parametrize("name", ["summary.json", "mount-lap.csv", "*-0001.vtu"])
def test_force_replaces_all_or_nothing(holding, earlier, name):
    before, holding[name] = contents(earlier), -1
    with pytest.raises(fembelt.SetupError, match=r"close it there\. The earlier results are as they were"):
        fembelt.simulate(CASE, earlier, overwrite=True)
    assert contents(earlier) == before and not (earlier / ".earlier").exists()


def test_earlier_results_outlive_every_forced_run_that_has_nothing_to_show(earlier, free):
    before = contents(earlier)
    with pytest.raises(KeyboardInterrupt):
        fembelt.simulate(CASE, earlier, overwrite=True, progress=stopping(KeyboardInterrupt, 0))
    assert contents(earlier) == before
    for _ in range(2):
        with pytest.raises(fembelt.SolveError) as failure:
            fembelt.simulate(CASE, earlier, overwrite=True, progress=stopping(fembelt.SolveError("No."), 0))
        assert str(earlier / ".earlier") in failure.value.results.summary["warnings"][-1]
        assert contents(earlier / ".earlier") == before
    fembelt.simulate(CASE, earlier, overwrite=True)
    assert figures(earlier) == figures(free.folder)


def test_a_file_that_the_user_named_is_kept_and_the_cause_given(holding, tmp_path):
    files.write_text(tmp_path / "table.csv", "old")
    holding["table.csv"] = -1
    with pytest.raises(fembelt.SetupError, match=r"table\.csv.*has it open"):
        files.write_text(tmp_path / "table.csv", "new")
    assert contents(tmp_path) == {Path("table.csv"): b"old"}


def test_a_sweep_goes_on_while_its_table_is_open(sweep, holding, tmp_path):
    holding["sweep.csv"] = -1
    assert "sweep.fembelt-new.csv" in sweep().warnings[-1]
    assert (tmp_path / "sweep.fembelt-new.csv").read_text().count("converged") == 2
    holding.clear()
    again = sweep()
    assert (again.solved, again.warnings, list(tmp_path.glob("*-new.*"))) == (0, [], [])
    assert (tmp_path / "sweep.csv").read_text().count("converged") == 2


def test_a_forced_sweep_gives_up_the_earlier_one_only_for_a_solved_point(sweep, holding, tmp_path, monkeypatch):
    sweep()
    before, holding["points/*.json"] = contents(tmp_path), -1
    with pytest.raises(fembelt.SetupError, match="as they were"):
        sweep(overwrite=True)
    holding.clear()
    with monkeypatch.context() as patch, pytest.raises(fembelt.SetupError, match="No cluster"):
        patch.setattr(running, "_client", raising(fembelt.SetupError("No cluster.")))
        sweep(overwrite=True)
    assert contents(tmp_path) == before
    assert ".earlier" in sweep("failed", overwrite=True).warnings[-1]
    assert contents(tmp_path / ".earlier") == before
    assert (sweep("slipping", overwrite=True).counts["slipping"], list(tmp_path.glob(".earlier*"))) == (2, [])


def test_a_sweeps_chart_that_fails_is_a_warning(sweep, monkeypatch):
    monkeypatch.setattr(running, "_draw", raising(KeyError("font")))
    assert "could not be drawn. KeyError: 'font'" in sweep().warnings[-1]


@pytest.mark.parametrize("code", [errno.ENOTSUP, errno.ENOLCK, errno.ENOSYS, errno.EINVAL])
def test_a_share_without_locks_can_be_written(monkeypatch, tmp_path, code):
    monkeypatch.setattr(fcntl, "flock", raising(OSError(code, os.strerror(code))))
    with claiming(tmp_path / "share"):
        assert (tmp_path / "share").is_dir()


def test_a_lock_that_another_user_made_can_be_taken_and_keeps_others_out(holding, monkeypatch, tmp_path):
    (tmp_path / ".lock").touch()
    holding[".lock"] = -1
    monkeypatch.setattr(os, "access", lambda path, mode: path.name != ".lock")
    with claiming(tmp_path), pytest.raises(fembelt.InputError, match="Another run"), claiming(tmp_path):
        pass


def test_a_folder_that_may_only_be_read_is_refused_before_any_work(holding, monkeypatch, tmp_path):
    (tmp_path / ".lock").touch()
    holding[".lock"] = -1
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)
    with pytest.raises(fembelt.SetupError, match="Cannot write in"), claiming(tmp_path):
        pass


def test_a_closed_pipe_is_known_by_its_windows_error_too():
    def pipe(code):
        class Failing(io.FileIO):
            write = raising(OSError(code, os.strerror(code)))

        return type("Pipe", (streams._Pipe, Failing), {})(os.devnull, "w")

    with pipe(errno.EINVAL) as closed, pipe(errno.EIO) as broken:
        assert closed.write(b"text") == 4
        with pytest.raises(OSError):
            broken.write(b"text")


@pytest.mark.parametrize(("word", "typed"), [("belt", "belt"), ("皮帶", "皮帶"), ("my belt (2)", '"my belt (2)"')])
def test_a_printed_command_suits_cmd_and_sh(monkeypatch, word, typed):
    assert argument(word) == typed
    monkeypatch.setattr(sys, "platform", "win32")
    assert (argument(word), argument("a$b&c")) == (typed, '"a$b&c"')


def test_the_ccx_command_keeps_a_name_as_text(tmp_path):
    said = CliRunner().invoke(app, ["export", str(example_path("thesis-case0")), "--out", str(tmp_path / "a b.inp")])
    assert 'ccx -i "a b"' in said.stderr
    assert argument("$(a) `b`") == shlex.quote("$(a) `b`")


@pytest.mark.parametrize(("material", "marked"), [("橡膠", True), ("rubber", False)])
def test_the_history_is_marked_for_excel_as_the_other_tables_are(tmp_path, material, marked):
    rows = [{"step": step, f"peak_{material}_mpa": -1e-5, "stage": "mount"} for step in (1, 2)]
    for row in rows:
        append_row(tmp_path / "history.csv", row)
    text = (tmp_path / "history.csv").read_text(encoding="utf-8")
    assert (text.startswith("\ufeff"), text.count("\ufeff")) == (marked, marked)
    assert list(read_rows(tmp_path / "history.csv")) == rows


def test_a_gmsh_without_its_library_says_what_to_do(monkeypatch):
    monkeypatch.setattr(gmsh, "lib", ctypes.CDLL(None))  # what it loads when it finds none
    with pytest.raises(fembelt.SetupError, match="force-reinstall gmsh"), geometry():
        pass


@pytest.mark.parametrize("command", ["run", "traction"])
def test_pictures_and_a_report_that_fail_leave_the_solve_a_success(monkeypatch, tmp_path, steady, command):
    results = steady.save(tmp_path / "results")
    for solver in "simulate", "trace_traction":
        monkeypatch.setattr(f"fembelt.simulation.{solver}", lambda *arguments, **options: results)
    monkeypatch.setenv("FEMBELT_THREADS", "1")  # a second process would not see the failures
    monkeypatch.setattr("fembelt.views.scenes.opengl._found", ["a window"])
    monkeypatch.setattr(fembelt.views, "picture", raising(RuntimeError("no context")))
    monkeypatch.setattr(page, "report_page", raising(TypeError("changed")))
    words = [command, str(example_path("industrial-drive")), "--out", str(results.folder), "--json"]
    said = CliRunner().invoke(app, words, catch_exceptions=False)
    assert (said.exit_code, json.loads(said.stdout)["status"]) == (0, "converged")
    assert "mount.png could not be drawn. RuntimeError: no context" in said.stderr
    assert "report could not be written. TypeError: changed" in said.stderr
    assert "could not" not in CliRunner().invoke(app, [*words, "--no-pictures", "--no-report"]).stderr


def test_a_report_does_without_the_view_or_picture_that_fails(monkeypatch, tmp_path, free):
    monkeypatch.setattr("trame_vtk.modules.vtk.serializers.serialize", raising(TypeError("changed")))
    for module in page, gallery:
        monkeypatch.setattr(module, "exhibits", lambda _: [Exhibit("Layout", "lap", "", raising(ValueError("axis")))])
    said = CliRunner().invoke(app, ["report", str(free.folder), "--out", str(tmp_path / "r.html")])
    assert said.exit_code == 0
    for text in said.stderr, (tmp_path / "r.html").read_text():
        assert "no 3D view. TypeError: changed" in text and "ValueError: axis" in text
