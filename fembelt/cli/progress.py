"""Progress on standard error: a bar on a terminal, and a few plain lines anywhere else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fembelt.cli.output import tell

_COMPILING = "Compiling the kernels. This happens once, and takes about ten seconds."
_BAR = 20  # characters, in the plain lines


@contextmanager
def showing_progress() -> Iterator[Callable[[str, float], None]]:
    if not sys.stderr.isatty():
        yield _lines()
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID, TimeElapsedColumn

    tasks: dict[str, TaskID] = {}
    with Progress(*Progress.get_default_columns()[:3], TimeElapsedColumn(), console=Console(stderr=True)) as bars:

        def show(stage: str, done: float) -> None:
            if stage == "compiling":
                bars.console.print(_COMPILING)
                return
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=1.0)
            bars.update(tasks[stage], completed=done)

        yield show


def _lines() -> Callable[[str, float], None]:
    shown: dict[str, int] = {}

    def show(stage: str, done: float) -> None:
        if stage == "compiling":
            tell(_COMPILING)
        elif (fifth := int(5 * done)) > shown.get(stage, -1):
            shown[stage] = fifth
            tell(f"{stage} [{'#' * round(_BAR * done):<{_BAR}}] {done:4.0%}")

    return show
