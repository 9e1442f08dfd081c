"""Pictures, charts and the report of a result folder. docs/pictures.md shows them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fembelt.views.charts import chart
    from fembelt.views.motion import write_gif
    from fembelt.views.pictures import picture
    from fembelt.views.report import write_report
    from fembelt.views.window import plotter

__all__ = ["chart", "picture", "plotter", "write_gif", "write_report"]

# Imported on use: pyvista and matplotlib take seconds to load.
_HOMES = {
    "chart": "charts",
    "picture": "pictures",
    "plotter": "window",
    "write_gif": "motion",
    "write_report": "report",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fembelt.views' has no attribute {name!r}")
    return getattr(import_module(f"fembelt.views.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
