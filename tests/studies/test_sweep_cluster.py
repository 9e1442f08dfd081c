"""Sweeps on real clusters, as whole processes. Each of them refuses any address but loopback, and notes the attempt."""

import csv
import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import fembelt
from fembelt.case.shipped import example_path

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses process groups")

BIN = Path(sys.executable).parent
SWEEP = [
    BIN / "fembelt",
    "sweep",
    example_path("thesis-case0"),
    "--set",
    "mesh.preset=coarse",
    "--out",
    "out",
    "--json",
]
GUARD = """
import os, sys

def guard(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        with open(os.environ["ADDRESSES"], "a") as file:
            print(event, arguments[1][0], file=file)
        if arguments[1][0] != "127.0.0.1":
            raise PermissionError(arguments[1])

sys.addaudithook(guard)
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(GUARD)
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "ADDRESSES": str(tmp_path / "addresses")}
    started = []

    def start(*command, cwd=tmp_path):
        cwd.mkdir(exist_ok=True)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(command, cwd=cwd, env=environment, start_new_session=True, **pipes))
        return started[-1]

    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    yield start
    signal.signal(signal.SIGINT, inherited)
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
    used = set((tmp_path / "addresses").read_text().splitlines())
    assert "socket.connect 127.0.0.1" in used and used <= {"socket.bind 127.0.0.1", "socket.connect 127.0.0.1"}


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def finished(process, status=0):
    out, err = process.communicate(timeout=300)
    assert process.returncode == status and "Traceback" not in err, err
    return json.loads(out) if out else err


def table(folder):
    return list(csv.DictReader((folder / "out" / "sweep.csv").read_text().splitlines()))


def records(folder):
    return {path: path.stat().st_mtime_ns for path in (folder / "out" / "points").glob("[!.]*")}


def test_a_local_sweep_has_a_row_for_every_point_and_the_figures_of_a_run(start, tmp_path, mounted):
    designs = "mount.centre_distance,run.speed,run.load_torque,contact.friction\n870,,,\n100,,,\n740,100rpm,5Nm,0\n"
    (tmp_path / "designs.csv").write_text(designs)
    printed = finished(start(*SWEEP, "--designs", "designs.csv", "--workers", "1"))
    converged, invalid, slipping = rows = table(tmp_path)
    assert [row["status"] for row in rows] == ["converged", "invalid", "slipping"] and printed["solved"] == 2
    assert float(converged["mount.shaft_load_n"]) == pytest.approx(mounted.summary["mount"]["shaft_load_n"], rel=1e-6)
    assert (
        "overlap" in invalid["error"]
        and "slips" in slipping["error"]
        and "stretch of mounting" in converged["warnings"]
    )
    assert (tmp_path / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_ctrl_c_and_a_kill_lose_no_point_and_leave_no_worker(start, tmp_path):
    command, kept = [*SWEEP, "--vary", "mount.centre_distance=740,750,760,770,780,790,800", "--workers", "2"], {}
    for moment, number in ("starting", signal.SIGINT), ("solving", signal.SIGINT), ("solving", signal.SIGKILL):
        sweep = start(*command)
        children = psutil.Process(sweep.pid).children
        wait_for(lambda: len(children()) > 2 if moment == "starting" else len(records(tmp_path)) > len(kept))  # noqa: B023
        workers = children()
        (os.killpg if number == signal.SIGINT else os.kill)(sweep.pid, number)
        err = finished(sweep, 130 if number == signal.SIGINT else -number)  # the pipes close with the last worker
        assert ("Interrupted" in err) == (number == signal.SIGINT) and len(workers) > 2
        assert len(table(tmp_path)) == 7 and table(tmp_path)[-1]["status"] == "pending"
        kept = records(tmp_path)
    assert finished(start(*command))["solved"] == 7 - len(kept)
    assert records(tmp_path).items() >= kept.items() and {row["status"] for row in table(tmp_path)} == {"converged"}


@pytest.mark.slow
def test_a_scheduler_finishes_the_sweep_when_one_of_two_workers_is_killed(start, tmp_path, mounted):
    loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    start(BIN / "dask", "scheduler", *loopback, "--port", "0", "--scheduler-file", "scheduler.json")
    wait_for(lambda: (file := tmp_path / "scheduler.json").exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads((tmp_path / "scheduler.json").read_text())["address"]

    mesh = tmp_path / "only here.vtu"
    assert start(BIN / "fembelt", "mesh", *SWEEP[2:5], "--out", mesh).wait() == 0
    distances = ["740", "760", "780", "800", "870"]
    options = "--set", f"mesh.file={mesh}", "--vary", f"mount.centre_distance={','.join(distances)}"
    sweep = start(*SWEEP, *options, "--scheduler", address)
    wait_for((tmp_path / "out" / "sweep.csv").exists)
    mesh.unlink()  # the workers cannot have it from the disk

    options = "--nthreads", "1", "--no-nanny", "--local-directory", "."
    doomed, _ = (start(BIN / "dask", "worker", address, *loopback, *options, cwd=tmp_path / name) for name in "ab")
    wait_for(lambda: records(tmp_path) and list((tmp_path / "a").glob("*/worker-*/tmp*")))  # it is amid a point
    doomed.kill()

    assert finished(sweep)["counts"]["converged"] == len(distances)
    rows = table(tmp_path)
    assert [row["mount.centre_distance"] for row in rows] == distances
    assert [float(row["mount.centre_distance_mm"]) for row in rows] == pytest.approx(list(map(float, distances)))
    assert float(rows[-1]["mount.shaft_load_n"]) == pytest.approx(mounted.summary["mount"]["shaft_load_n"], rel=1e-4)


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_its_workers_use_one_thread(start, tmp_path):
    (tmp_path / "script.py").write_text(
        "import json, os\n"
        "from fembelt.studies.sweep.cluster import local_client\n"
        "with local_client(1, 1) as client:\n"
        "    theirs = client.submit(os.getenv, 'FEMBELT_THREADS').result()\n"
        "print(json.dumps([theirs, os.getenv('FEMBELT_THREADS')]))\n"
    )
    assert finished(start(sys.executable, "script.py")) == ["1", os.getenv("FEMBELT_THREADS")]


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("fembelt.studies.sweep.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(fembelt.SetupError, match=f"No Dask scheduler answers at {address}"):
            fembelt.sweep(example_path("thesis-case0"), ["contact.friction=0.3"], out=tmp_path, scheduler=address)
