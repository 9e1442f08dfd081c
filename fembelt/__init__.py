"""A belt on its pulleys, in 3D finite elements."""

from typing import TYPE_CHECKING, Any

from fembelt.errors import Cancelled, FembeltError, InputError, SetupError, SlipError, SolveError
from fembelt.support.lazy import imported
from fembelt.version import __version__

if TYPE_CHECKING:
    from fembelt.case import Case, load_case
    from fembelt.results.estimate import estimate
    from fembelt.results.folder import Results, open_results
    from fembelt.simulation import simulate, solve, trace_traction
    from fembelt.studies.life.estimate import estimate_life
    from fembelt.studies.sensitivity.study import sensitivity
    from fembelt.studies.sweep.running import sweep

__all__ = [
    "Cancelled",
    "Case",
    "FembeltError",
    "InputError",
    "Results",
    "SetupError",
    "SlipError",
    "SolveError",
    "__version__",
    "estimate",
    "estimate_life",
    "load_case",
    "open_results",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
    "trace_traction",
]

# Imported on use, so that the closed-form commands never load the finite elements.
_HOMES = {
    "Case": "case",
    "load_case": "case",
    "Results": "results.folder",
    "open_results": "results.folder",
    "simulate": "simulation",
    "solve": "simulation",
    "trace_traction": "simulation",
    "estimate": "results.estimate",
    "estimate_life": "studies.life.estimate",
    "sensitivity": "studies.sensitivity.study",
    "sweep": "studies.sweep.running",
}


def __getattr__(name: str) -> Any:
    return imported(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return sorted(__all__)
