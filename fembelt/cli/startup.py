"""Importing the finite elements takes as long as a short solve. This measure suits a program, not a library."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quick_imports() -> Iterator[None]:
    """Modules live until the end, so the garbage collector is kept from walking through them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
