"""What follows from a solved drive, and takes long enough to be asked for apart: its life, its sureness, its report."""

import base64
import threading
from contextlib import suppress
from typing import Any

from fembelt import views
from fembelt.designer.showing import verdict
from fembelt.errors import Cancelled, InputError, SolveError
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.studies.life.estimate import estimate_life, life_of
from fembelt.studies.life.reference_runs import Progress
from fembelt.studies.sensitivity.study import sensitivity
from fembelt.views.sensitivity import TITLE, conclusions, sensitivity_tables


def life(results: Results, cancel: threading.Event) -> dict[str, Any]:
    """Or why there is none."""
    try:
        return verdict.life(life_of(results, progress=_watching(cancel)))
    except (InputError, SolveError) as error:
        return {"headline": "unknown", "lines": [], "warnings": [str(error)]}


def sureness(results: Results, cancel: threading.Event, progress: Progress) -> dict[str, Any]:
    from fembelt.views.charts.tornado import CAPTION, draw_tornado
    from fembelt.views.style import png

    study = sensitivity(results, cancel=cancel, progress=progress)
    return {
        "title": TITLE,
        "conclusions": list(conclusions(study)),
        "warnings": study["warnings"],
        "tables": [table._asdict() for table in sensitivity_tables(study)],
        "chart": base64.b64encode(png(draw_tornado(study))).decode(),
        "caption": CAPTION,
    }


def report(results: Results, cancel: threading.Event, with_study: bool) -> bytes:
    # The study is kept with the results, which another page's solve may have replaced since.
    if with_study and not (results.folder / filenames.SENSITIVITY).exists():
        sensitivity(results, cancel=cancel)
    with suppress(InputError, SolveError):  # the page has said why it has no life
        estimate_life(results, overwrite=True, progress=_watching(cancel))
    return views.write_report(results).read_bytes()


def _watching(cancel: threading.Event) -> Progress:
    def watch(stage: str, done: float) -> None:
        if cancel.is_set():
            raise Cancelled

    return watch
