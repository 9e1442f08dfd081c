import os
import resource
import shutil
import signal
import subprocess
import time
import zipfile

import numpy as np
import pytest
from drives import coarse
from program import FIGURES_ONLY, command, fembelt_says

import fembelt
from fembelt.case.shipped import example_path
from fembelt.results.store.claim import claiming

CHANGES = {"mesh.along": 60, "mesh.across": 1, "mesh.through": 2, "run.method": "transient", "run.angle": "45 rad"}
CASE = fembelt.load_case(example_path("spa-loaded"), CHANGES)
RUN = "run", example_path("spa-loaded"), *FIGURES_ONLY, *(f"--set={key}={value}" for key, value in CHANGES.items())


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return fembelt.simulate(CASE, tmp_path_factory.mktemp("unbroken"))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same(resumed, unbroken):
    assert resumed.summary | {"seconds": 0} == unbroken.summary | {"seconds": 0}
    ours, theirs = contents(resumed.folder), contents(unbroken.folder)
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name] and name.stem not in ("log", "summary")] == []


def stop_after(folder, rows, how):
    """Returns the exit status and what the program said."""
    process = subprocess.Popen(
        command(*RUN, "--out", folder, "--resume"),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    )
    watched = folder / ("history.csv" if rows else "summary.json")
    while process.poll() is None and not (watched.exists() and watched.read_bytes().count(b"\n") > rows):
        time.sleep(0.002)
    process.send_signal(how)
    said = process.communicate()[1]
    return process.returncode, said


def test_kills_at_several_moments_resume_to_the_same_answer(unbroken, tmp_path):
    for rows in 0, 2, 30, 70:
        assert stop_after(tmp_path, rows, signal.SIGKILL)[0] == -signal.SIGKILL
        assert fembelt.open_results(tmp_path).status == "interrupted"
    with zipfile.ZipFile(tmp_path / "checkpoint.npz") as archive:
        assert all(np.load(archive.open(name), allow_pickle=False).dtype != object for name in archive.namelist())
    with pytest.raises(fembelt.InputError, match="incomplete"):
        fembelt.open_results(tmp_path).field("run")
    assert_same(fembelt.simulate(CASE, tmp_path, resume=True), unbroken)


def test_ctrl_c_says_how_to_go_on(unbroken, tmp_path):
    status, said = stop_after(tmp_path, 55, signal.SIGINT)
    assert (status, "--resume" in said, "Traceback" in said) == (130, True, False)
    with pytest.raises(fembelt.InputError, match=r"has changed .*friction: 0\.3"):
        fembelt.simulate(CASE.with_changes({"contact.friction": 0.4}), tmp_path, resume=True)
    assert_same(fembelt.simulate(CASE, tmp_path, resume=True), unbroken)


@pytest.mark.slow
def test_the_run_that_compiles_the_kernels_agrees_with_those_that_load_them(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    first, second = (fembelt_says(*RUN, "--out", tmp_path / name, env=environment) for name in ("first", "second"))
    assert ("compiling" in first.stderr.lower(), "compiling" in second.stderr.lower()) == (True, False)
    assert_same(fembelt.open_results(tmp_path / "first"), fembelt.open_results(tmp_path / "second"))


@pytest.mark.parametrize("room", [3_000, 45_000])
def test_a_full_disk_is_named_and_the_run_goes_on_later(unbroken, tmp_path, room):
    done = fembelt_says(
        *RUN, "--out", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room,) * 2)
    )
    assert (done.returncode, "Cannot write" in done.stderr) == (2, True)
    assert not (tmp_path / "summary.json").exists() or fembelt.open_results(tmp_path).status == "interrupted"
    assert_same(fembelt.simulate(CASE, tmp_path, resume=True), unbroken)


def test_earlier_results_and_other_files_are_kept_unless_forced(mounted, tmp_path):
    folder, case = shutil.copytree(mounted.folder, tmp_path / "results"), coarse("thesis-case0", contact__friction=0.1)
    (folder / "notes.txt").write_text("mine")
    before = contents(folder)
    with pytest.raises(fembelt.InputError, match="--force"):
        fembelt.simulate(case, folder)
    assert contents(folder) == before
    assert fembelt.simulate(case, folder, overwrite=True).case == case
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("resume", [False, True])
def test_a_users_own_case_file_in_the_folder_is_not_replaced(tmp_path, resume):
    shutil.copy(example_path("thesis-case0"), tmp_path / "case.yaml")
    with pytest.raises(fembelt.InputError):
        fembelt.simulate(tmp_path / "case.yaml", tmp_path, resume=resume)
    assert (tmp_path / "case.yaml").read_bytes() == example_path("thesis-case0").read_bytes()


def test_two_runs_cannot_write_one_folder(tmp_path):
    with claiming(tmp_path):
        done = fembelt_says(*RUN, "--out", tmp_path, "--force")
    assert (done.returncode, "Another run is writing" in done.stderr) == (2, True)


def test_resuming_a_finished_run_changes_nothing(unbroken):
    before = contents(unbroken.folder)
    assert fembelt.simulate(CASE, unbroken.folder, resume=True).status == "converged"
    assert contents(unbroken.folder) == before
