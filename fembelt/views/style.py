"""The look that every chart shares. Figures are made without pyplot, so they need no display."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fembelt.errors import InputError
from fembelt.files import replacing

# The palette of Okabe and Ito, which colour-blind readers can tell apart; its yellow is too pale for lines.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#666666"
FORMATS = (".png", ".svg", ".pdf")


def new_figure(width: float = 7.5, height: float = 5.0) -> Figure:
    """An empty figure, sized in inches."""
    return Figure(figsize=(width, height), dpi=130, layout="constrained")


def style_axes(axes: Axes, title: str, x_label: str, y_label: str) -> Axes:
    """Call this before plotting. The title may hold a user's name, so it is never read as TeX."""
    axes.set_prop_cycle(color=COLOURS)
    axes.set_title(title, loc="left", parse_math=False)
    axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(which="major", color="#d9d9d9", linewidth=0.7)
    axes.grid(which="minor", color="#f0f0f0", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def new_chart(title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = new_figure()
    return figure, style_axes(figure.add_subplot(), title, x_label, y_label)


def save_figure(figure: Figure, path: Path) -> None:
    """Write `figure` atomically, in the format that the file's suffix names."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot draw a chart as {path.name}: its name must end in {', '.join(FORMATS)}.")
    with replacing(path) as scratch:
        figure.savefig(scratch)
