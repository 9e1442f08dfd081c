"""Taking a folder to write in: one run at a time, and never over earlier work unless told to."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from fembelt.errors import InputError, SetupError
from fembelt.results.store import filenames
from fembelt.support.files import PARTIAL_PREFIX
from fembelt.support.held import patiently, stand_in

log = logging.getLogger(__name__)


def own_files(folder: Path) -> list[Path]:
    """The files in `folder` that a run would write."""
    return own_among(folder, *filenames.OWN_FILES, f"{filenames.FRAMES}/*-[0-9][0-9][0-9][0-9].vtu")


def own_among(folder: Path, *patterns: str) -> list[Path]:
    """The files that match, and their stand-ins."""
    both = (each for pattern in patterns for each in (pattern, stand_in(Path(pattern)).as_posix()))
    return [path for pattern in both for path in sorted(folder.glob(pattern))]


def numbered_folders(first: Path) -> tuple[list[Path], Path]:
    """Of first, first-2, first-3, ...: those that exist, and the next."""
    taken, folder = [], first
    while folder.exists():
        taken.append(folder)
        folder = first.with_name(f"{first.name}-{len(taken) + 1}")
    return taken, folder


@contextmanager
def claiming(folder: Path, subfolders: Iterable[str] = (filenames.FRAMES,)) -> Iterator[None]:
    """Hold the folder's lock. The system lets go of it however the process ends, so a lock is never stale."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Results need a folder: choose another name.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = patiently(lambda: _open_lock(folder / filenames.LOCK))
    except OSError as error:
        raise SetupError(f"Cannot write in {folder}: {error.strerror}.") from error
    with file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise InputError(f"Another run is writing {folder}. Wait for it, or choose another folder.") from None
        except OSError as error:  # ENOTSUP, ENOLCK, ENOSYS or EINVAL, by the kind of share
            log.info("%s cannot be locked (%s), so nothing keeps a second run out of it", folder, error.strerror)
        for place in folder, *(folder / name for name in subfolders):
            for leftover in place.glob(f"{PARTIAL_PREFIX}*"):
                with suppress(OSError):  # one that is held is in nobody's way
                    leftover.unlink()
        yield


def _open_lock(path: Path) -> IO[bytes]:
    """For writing, which NFS needs to lock it. Another user's lock can only be read, which serves elsewhere."""
    is_anothers = path.exists() and not os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    return path.open("rb" if is_anothers else "ab")


def _lock(file: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
