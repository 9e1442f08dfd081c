"""Pictures, charts and the report of a result folder. docs/pictures.md shows them."""

from typing import TYPE_CHECKING, Any

from fembelt.lazy import imported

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
    return imported(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return sorted(__all__)
