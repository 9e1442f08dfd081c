"""What follows from a solved drive, and takes long enough to be asked for apart: its life, and its report."""

import threading
from contextlib import suppress
from typing import Any

from fembelt import views
from fembelt.designer.showing import verdict
from fembelt.errors import Cancelled, InputError, SolveError
from fembelt.results.folder import Results
from fembelt.studies.life.estimate import estimate_life, life_of
from fembelt.studies.life.reference_runs import Progress


def life(results: Results, cancel: threading.Event) -> dict[str, Any]:
    """Or why there is none."""
    try:
        return verdict.life(life_of(results, progress=_watching(cancel)))
    except (InputError, SolveError) as error:
        return {"headline": "unknown", "lines": [], "warnings": [str(error)]}


def report(results: Results, cancel: threading.Event) -> bytes:
    with suppress(InputError, SolveError):  # the page has said why it has no life
        estimate_life(results, overwrite=True, progress=_watching(cancel))
    return views.write_report(results).read_bytes()


def _watching(cancel: threading.Event) -> Progress:
    def watch(stage: str, done: float) -> None:
        if cancel.is_set():
            raise Cancelled

    return watch
