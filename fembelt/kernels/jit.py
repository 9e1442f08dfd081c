"""Kernels: compiled by numba once, all together, and kept on disk as machine code that runs without it.

A kernel's annotations give its one signature (see `lanes`), so no material, mesh or analysis can ask for another.
It fills arrays that it is given: it allocates nothing, returns nothing, and does not check its indices.
"""

import ctypes
import logging
import sys
import threading
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from types import FunctionType
from typing import Any, cast

from fembelt.kernels import machine_code
from fembelt.kernels.lanes import Function
from fembelt.kernels.parameters import flattener, parameters_of

log = logging.getLogger(__name__)

_COMPILER = "compiler", "lanes", "machine_code", "numba_types", "parameters", "tracing"
_ANNOUNCE: ContextVar[Callable[[], None] | None] = ContextVar("announce", default=None)
_ONE_AT_A_TIME = threading.RLock()
_WAITING: defaultdict[str, list["_Kernel"]] = defaultdict(list)  # by module, until they are loaded
_FINGERPRINTS: dict[str, bytes] = {}


class _Kernel:
    def __init__(self, function: Any) -> None:
        self.function, self.parameters = function, parameters_of(function)
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.call: Callable[..., None] | None = None
        self.compiled: Any = None  # numba's own copy, which must live as long as it is called

    def bind(self, address: int) -> None:
        self.call = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address)  # which releases the GIL


def kernel(function: Function) -> Function:
    state = _Kernel(function)
    flatten = flattener(state.parameters)
    if (module := function.__module__) not in _WAITING:  # now, lest the files be edited before the first call
        _FINGERPRINTS[module] = machine_code.fingerprint(_sources(module))
    _WAITING[module].append(state)

    @wraps(function)
    def call(*arguments: Any) -> None:
        flat: list[int] = []
        flatten(arguments, flat)
        while state.call is None:
            _load_all()
        words = array("q", flat)
        state.call(words.buffer_info()[0])

    return cast(Function, call)


@contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if, inside the block, the kernels are not found on disk."""
    token = _ANNOUNCE.set(announce)
    try:
        yield
    finally:
        _ANNOUNCE.reset(token)


def _load_all() -> None:
    with _ONE_AT_A_TIME:
        missing = [module for module in list(_WAITING) if not _load(module)]
        if missing and (announce := _ANNOUNCE.get()):
            _ANNOUNCE.set(None)
            announce()
        for module in missing:
            if not _load(module):  # `announce` may have waited for another process to compile
                _compile(module)


def _load(module: str) -> bool:
    try:
        _bind(module, machine_code.read(module, _FINGERPRINTS[module]))
    except Exception:  # it is missing, or whatever the linker has against it
        return False
    return True


def _bind(module: str, code: dict[str, bytes]) -> None:
    addresses = machine_code.link(code)
    for state, address in [(state, addresses[state.name]) for state in _WAITING[module]]:
        state.bind(address)
    del _WAITING[module]


def _compile(module: str) -> None:
    from fembelt.kernels.compiler import c_function

    for state in _WAITING[module]:
        state.compiled = c_function(state.function, state.parameters)
    try:
        code = {state.name: machine_code.of(state.compiled, state.name) for state in _WAITING[module]}
        _bind(module, code)
    except Exception as error:  # whatever another numba or LLVM does differently
        log.warning("The kernels of %s cannot be kept, and will be compiled for every run: %s", module, error)
        for state in _WAITING.pop(module):
            state.bind(state.compiled.address)
    else:
        machine_code.write(module, _FINGERPRINTS[module], code)


def _sources(module: str) -> list[str]:
    """The modules that decide what a module's kernels compile to: itself, and those whose formulas it takes."""
    found = [module]
    for name in found:
        functions = (value for value in vars(sys.modules[name]).values() if isinstance(value, FunctionType))
        found += sorted({each.__module__ for each in functions if hasattr(each, "is_formula")} - set(found))
    return found + [f"{__package__}.{name}" for name in _COMPILER]
