"""How kernels are compiled: once, cached on disk, and in strict IEEE arithmetic."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    # No fastmath: with it, a kernel rounds differently in the process that compiles it and in those that load it.
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


class _Announcer(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce, self.announced = announce, False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            self.announced = True
            self.announce()

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def on_first_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if, inside the block, a kernel is not found in the cache."""
    with event.install_listener("numba:run_pass", _Announcer(announce)):
        yield
