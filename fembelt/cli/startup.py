"""Importing the finite elements takes as long as a short solve. These measures suit a program, not a library."""

import gc
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_UNUSED = ("numpy.f2py", "numpy.testing")  # SciPy's `from numpy import *` would load them


@contextmanager
def quick_imports() -> Iterator[None]:
    """Modules live until the end, so the garbage collector is kept from walking through them."""
    gc.disable()
    try:
        for name in _UNUSED:
            _defer(name)
        yield
    finally:
        gc.freeze()
        gc.enable()


def _defer(name: str) -> None:
    """Import a submodule, but run it only when something in it is used."""
    if name in sys.modules or (spec := importlib.util.find_spec(name)) is None or spec.loader is None:
        return
    spec.loader = importlib.util.LazyLoader(spec.loader)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    package, _, attribute = name.rpartition(".")
    setattr(sys.modules[package], attribute, module)
