"""Where numba keeps the compiled kernels.

Its cache is a pickle, which runs whatever is put in it, so each user has a folder that nobody else can write. It does
not notice an edit outside a kernel's own file, so each state of the sources has a folder of its own.
"""

import hashlib
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from fembelt.support.cache import cache_folder

_PRIVATE = 0o700


def fingerprint(sources: Iterable[Path]) -> str:
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sources)).hexdigest()[:16]


def private_folder(name: str) -> Path | None:
    """A folder of that name which this user alone can write; None if there is no place for one."""
    user = os.geteuid() if hasattr(os, "geteuid") else None  # Windows has no modes: its users' caches are private
    for place in _places():
        with suppress(OSError):
            own = place / ("kernels" if user is None else f"kernels-{user}")
            own.mkdir(_PRIVATE, parents=True, exist_ok=True)
            found = own.lstat()
            if user is None or (found.st_uid, found.st_mode & ~stat.S_ISGID) == (user, stat.S_IFDIR | _PRIVATE):
                (own / name).mkdir(_PRIVATE, exist_ok=True)
                if os.access(own / name, os.W_OK):
                    return own / name
    return None


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
        return
    if os.name == "posix":
        yield Path(__file__).with_name("__pycache__")
    if cache := cache_folder():
        yield cache
