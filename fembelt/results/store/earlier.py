"""What --force replaces is moved aside whole, and deleted only when there is something to take its place."""

import logging
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from fembelt.errors import SetupError
from fembelt.results.store.claim import numbered_folders
from fembelt.support.files import remove
from fembelt.support.held import explained, patiently

log = logging.getLogger(__name__)

EARLIER = ".earlier"


@contextmanager
def setting_aside(folder: Path, own: Callable[[], Sequence[Path]] | None, begun: Callable[[], bool]) -> Iterator[None]:
    """Move the folder's `own` files to a folder in it: all or none. With None for `own`, nothing is to be replaced.

    They come back if the block raises before it has `begun` anything worth keeping.
    """
    aside, moved = numbered_folders(folder / EARLIER)[1], []
    try:
        for path in own() if own else ():
            _move(path, aside / path.relative_to(folder))
            moved.append(path)
    except BaseException as error:
        whole = _bring_back(moved, folder, aside)
        if not isinstance(error, OSError):
            raise
        state = "are as they were" if whole else f"are partly in {aside}"
        raise SetupError(
            f"Cannot replace {path}: {explained(error)} The earlier results {state}, and nothing was solved."
        ) from error
    try:
        yield
    except BaseException:
        if own and moved and not begun():
            with suppress(OSError):
                remove(*own())
            if not _bring_back(moved, folder, aside):
                log.warning("Some of the earlier results could not be put back: they are in %s.", aside)
        raise


def earlier_kept(folder: Path) -> list[str]:
    """A warning that says where the earlier results are, if any were set aside."""
    places = " and ".join(map(str, _asides(folder)))
    return [f"The results that these were to replace are kept in {places}."] if places else []


def discard_earlier(folder: Path) -> None:
    for aside in _asides(folder):
        remove(*(path for path in aside.rglob("*") if not path.is_dir()))
        shutil.rmtree(aside, ignore_errors=True)


def _asides(folder: Path) -> list[Path]:
    found = (path for path in folder.glob(f"{EARLIER}*") if re.fullmatch(r"(-\d+)?", path.name.removeprefix(EARLIER)))
    return sorted(path for path in found if not path.is_symlink())


def _move(path: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    patiently(partial(path.replace, target))


def _bring_back(moved: list[Path], folder: Path, aside: Path) -> bool:
    whole = True
    for path in moved:
        try:
            _move(aside / path.relative_to(folder), path)
        except OSError:
            whole = False
    if whole:
        shutil.rmtree(aside, ignore_errors=True)
    return whole
