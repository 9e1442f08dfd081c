"""How kernels are compiled, kept and called, on a small one of its own."""

import importlib
import os
import shutil
import sys

import numba
import numpy as np
import pytest

from fembelt.kernels import jit, lanes
from fembelt.kernels.cache import private_folder
from fembelt.mechanics.tensors import determinants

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
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)

    def run(scale=2, announce=lambda: None):
        (source := tmp_path / "probe.py").write_text(SOURCE.format(scale=scale))
        os.utime(source, (1e9, 1e9))  # numba's own test would not notice the edit
        monkeypatch.setattr(jit, "_KERNELS", [])
        sys.modules.pop("probe", None)
        importlib.invalidate_caches()
        announced, out = [], lanes.pack(0 * F)
        with jit.on_first_compilation(lambda: announced.append(announce())):
            importlib.import_module("probe").apply(lanes.pack(F), out)
        expected = np.where(F[0, 0] > 0, scale, 1) * np.einsum("iIp,iJp->IJp", F, F) - F / 3
        assert lanes.unpack(out, 13) == pytest.approx(expected, abs=1e-14)
        return bool(announced)

    yield run
    sys.modules.pop("probe", None)


def test_a_kernel_is_compiled_again_only_if_its_source_changes_or_its_file_is_damaged(run, tmp_path):
    assert [run(), run(), run(scale=3), run(scale=3), run()] == [True, False, True, False, False]
    for file in (tmp_path / "cache").rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    assert [run(), run(), run()] == [False, True, False]


def test_a_kernel_runs_where_nothing_can_be_written_and_says_so(run, tmp_path, caplog):
    (tmp_path / "cache").touch()
    jit._say_that_there_is_no_cache.cache_clear()
    assert [run(), run()] == [False, False]  # it is not "once"
    assert caplog.text.count("compiled anew for every run") == 1


@pytest.mark.skipif(os.name != "posix", reason="Windows has no modes")
def test_a_folder_that_others_can_write_or_that_is_a_link_is_not_used(run, tmp_path):
    run()
    (own,) = (tmp_path / "cache").iterdir()
    assert own.stat().st_mode & 0o777 == 0o700 and private_folder("any")
    own.chmod(0o770)
    assert private_folder("any") is None
    own.chmod(0o700)
    own.symlink_to(own.rename(tmp_path / "elsewhere"))
    assert private_folder("any") is None


def test_kernels_are_compiled_even_where_numba_is_switched_off_and_its_settings_stay(run, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    before = numba.config.CACHE_DIR
    assert run() and (1, before) == (numba.config.DISABLE_JIT, numba.config.CACHE_DIR)


def test_a_process_that_waited_for_another_to_compile_takes_its_code(run, tmp_path):
    run()
    aside = (tmp_path / "cache").rename(tmp_path / "aside")
    assert run(announce=lambda: shutil.copytree(aside, tmp_path / "cache", dirs_exist_ok=True))
    assert jit._KERNELS[-1].compiled.cache_hits == 1


def test_an_array_of_the_wrong_kind_is_refused():
    good, J = lanes.zeros(4, 3, 3), lanes.empty(4)
    astray = lanes.zeros(37).reshape(-1)[1 : 1 + good.size].reshape(good.shape)
    for wrong in good[::2], good.astype(np.float32), lanes.zeros(4, 3), astray:
        with pytest.raises(TypeError, match="kernel"):
            determinants(wrong, J)
