"""Where work that can be done again is kept between runs."""

import os
from pathlib import Path


def cache_folder() -> Path | None:
    """The folder that FEMBELT_CACHE names, or else the user's. It may not exist yet.

    None for a user without a home folder, or for a relative path, which would leave a cache wherever a run starts.
    """
    from platformdirs import user_cache_path

    try:
        folder = Path(os.environ.get("FEMBELT_CACHE") or user_cache_path("fembelt")).expanduser()
    except (RuntimeError, KeyError, OSError):  # how pathlib, pwd and the Windows shell say that there is no home
        return None
    return folder if folder.is_absolute() else None
