"""How kernels are compiled, kept and called, on a small one of its own."""

import importlib
import subprocess
import sys
import threading
from collections import defaultdict

import numpy as np
import pytest

from fembelt.case.shipped import example_path
from fembelt.kernels import compiler, jit, lanes, machine_code
from fembelt.mechanics.tensors import determinants
from fembelt.support import threads

SOURCE = """
from fembelt.kernels.jit import kernel
from fembelt.kernels.lanes import Tensors1, choose, formula

@formula
def law(F):
    return choose(F[0, 0] > 0, {scale}, 1) * (F.T @ F) - F / 3

@kernel
def apply(F: Tensors1, out: Tensors1) -> None:
    for p in range(len(F)):
        out[p] = law(F[p])
"""
F = np.random.default_rng(0).normal(size=(3, 3, 13))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import the module afresh, as a new process would, check its answer, and say whether it was compiled."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(jit, "_WAITING", defaultdict(list))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)

    def run(scale=2, announce=lambda: None):
        (tmp_path / "probe.py").write_text(SOURCE.format(scale=scale))
        sys.modules.pop("probe", None)
        importlib.invalidate_caches()
        announced, out = [], lanes.empty(2, 3, 3)
        with jit.on_first_compilation(lambda: announced.append(announce())):
            importlib.import_module("probe").apply(lanes.pack(F), out)
        expected = np.where(F[0, 0] > 0, scale, 1) * np.einsum("iIp,iJp->IJp", F, F) - F / 3
        assert lanes.unpack(out, 13) == pytest.approx(expected, abs=1e-14)
        return bool(announced)

    yield run
    sys.modules.pop("probe", None)


def test_a_kernel_is_compiled_again_only_if_its_source_changes_or_its_file_is_damaged(run, tmp_path):
    assert [run(), run(), run(scale=3), run(scale=3)] == [True, False, True, False]
    (archive,) = (tmp_path / "cache").iterdir()
    content = bytearray(archive.read_bytes())
    content[len(content) // 2] ^= 1
    archive.write_bytes(content)
    assert [run(scale=3), run(scale=3)] == [True, False]


@pytest.mark.parametrize("broken", ["of", "link"])
def test_a_kernel_whose_code_cannot_be_kept_runs_through_numba(run, monkeypatch, caplog, broken):
    monkeypatch.delattr(machine_code, broken)
    assert [run(), run()] == [True, True]
    assert "cannot be kept" in caplog.text


def test_kept_code_that_does_not_link_is_compiled_again(run, monkeypatch):
    run()
    monkeypatch.delattr(machine_code, "link")
    assert run()


def test_a_kernel_runs_where_nothing_can_be_written(run, tmp_path):
    (tmp_path / "cache").touch()
    assert [run(), run()] == [True, True]


def test_a_process_that_waited_for_another_to_compile_takes_its_code(run, tmp_path, monkeypatch):
    run()
    aside = (tmp_path / "cache").rename(tmp_path / "aside")
    monkeypatch.delattr(compiler, "c_function")
    assert run(announce=lambda: aside.rename(tmp_path / "cache"))


def test_an_array_of_the_wrong_kind_is_refused():
    good, J = lanes.zeros(4, 3, 3), lanes.empty(4)
    astray = lanes.zeros(37).reshape(-1)[1:289].reshape(good.shape)
    for wrong in good[::2], good.astype(np.float32), lanes.zeros(4, 3), astray:
        with pytest.raises(TypeError, match="kernel"):
            determinants(wrong, J)


def test_the_program_solves_without_numba_or_scipy_which_still_work_afterwards(tmp_path):
    determinants(lanes.zeros(1, 3, 3), lanes.empty(1))  # compiles them all, if this is the first test to run
    script = """
import sys
from fembelt.cli.app import app
app(sys.argv[1:], standalone_mode=False)
assert not {"numba", "scipy"} & set(sys.modules)
import skfem
from skfem.models import laplace, unit_load
basis = skfem.Basis(skfem.MeshLine().refined(3), skfem.ElementLineP1())
u = skfem.solve(*skfem.condense(laplace.assemble(basis), unit_load.assemble(basis), D=basis.get_dofs()))
assert abs(u.max() - 1 / 8) < 1e-12
"""
    options = "--set=mesh.preset=coarse", "--no-pictures", "--no-report", f"--out={tmp_path}"
    command = [sys.executable, "-c", script, "run", example_path("industrial-drive"), *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_two_threads_share_the_work_and_keep_its_order_and_its_errors(monkeypatch):
    with threads.ThreadPoolExecutor(1) as helper:
        monkeypatch.setattr(threads, "_helper", lambda _: helper)
        both = threading.Barrier(2, timeout=30)

        def square(number):
            both.wait()
            return number**2

        def fail_on_the_helper(_):
            both.wait()
            if threading.current_thread() is not caller:
                raise FloatingPointError

        caller = threading.current_thread()
        assert threads.in_parallel(square, range(6)) == [0, 1, 4, 9, 16, 25]
        with pytest.raises(FloatingPointError):
            threads.in_parallel(fail_on_the_helper, range(2))
