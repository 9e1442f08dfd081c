"""Kernels: compiled by numba once, all together, and kept in its cache.

A kernel's annotations give its one signature (see `lanes`), so no material, mesh or analysis can ask for another.
It fills arrays that it is given: it allocates nothing, returns nothing, and does not check its indices.
"""

import logging
import shutil
import sys
import threading
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, cast

from fembelt.kernels.cache import fingerprint, private_folder
from fembelt.kernels.lanes import LANES, Function
from fembelt.kernels.parameters import flattener, parameters_of

log = logging.getLogger(__name__)

_ANNOUNCE: ContextVar[Callable[[], None] | None] = ContextVar("announce", default=None)
_ONE_AT_A_TIME = threading.RLock()
_KERNELS: list["_Kernel"] = []


class _Kernel:
    def __init__(self, function: Any) -> None:
        self.function, self.parameters = function, parameters_of(function)
        self.folder_name = _folder_name(sys.modules[function.__module__])  # now, lest a file be edited before the call
        self.compiled: Any = None

    @property
    def receipt(self) -> Path | None:
        """An empty file that says that this kernel is in the cache."""
        folder = private_folder(self.folder_name)
        return folder and folder / f"{self.function.__name__}.compiled"

    def load(self) -> None:
        from fembelt.kernels.compiler import c_function

        if (receipt := self.receipt) is None:
            _say_that_there_is_no_cache()
            self.compiled = c_function(self.function, self.parameters, None)
            return
        try:
            self.compiled = c_function(self.function, self.parameters, receipt.parent)
            receipt.touch()
        except Exception as error:  # a damaged pickle raises errors of many kinds, and so does a full disk
            log.info("discarding the compiled kernels in %s: %s", receipt.parent, error)
            shutil.rmtree(receipt.parent, ignore_errors=True)
            self.compiled = c_function(self.function, self.parameters, None)


def kernel(function: Function) -> Function:
    _KERNELS.append(state := _Kernel(function))
    flatten = flattener(state.parameters)

    @wraps(function)
    def call(*arguments: Any) -> None:
        flat: list[int] = []
        flatten(arguments, flat)
        if state.compiled is None:
            _load(state)
        words = array("q", flat)
        state.compiled.ctypes(words.buffer_info()[0])

    return cast(Function, call)


@contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if, inside the block, the kernels are compiled to be kept."""
    token = _ANNOUNCE.set(announce)
    try:
        yield
    finally:
        _ANNOUNCE.reset(token)


def _load(wanted: _Kernel) -> None:
    """One kernel from the cache. If it is not there, all are compiled, so that no later run has to wait."""
    with _ONE_AT_A_TIME:
        is_cached = (receipt := wanted.receipt) and receipt.exists()
        if receipt and not (is_cached or wanted.compiled) and (announce := _ANNOUNCE.get()):
            _ANNOUNCE.set(None)
            announce()
        for state in _KERNELS if receipt and not is_cached else [wanted]:
            if state.compiled is None:
                state.load()


@cache
def _say_that_there_is_no_cache() -> None:
    log.warning("The kernels are compiled anew for every run. Set NUMBA_CACHE_DIR to a folder that you can write.")


@cache
def _folder_name(module: Any) -> str:
    """By what its kernels compile to: the module, those whose formulas it takes, and this package."""
    modules = [module]
    for each in modules:
        formulas = (value for value in vars(each).values() if isinstance(value, FunctionType))
        names = sorted({formula.__module__ for formula in formulas if hasattr(formula, "is_formula")})
        modules += [sys.modules[name] for name in names if sys.modules[name] not in modules]
    sources = [*(Path(each.__file__) for each in modules), *sorted(Path(__file__).parent.glob("*.py"))]
    return f"{module.__name__}-{fingerprint(sources)}-{LANES}"
