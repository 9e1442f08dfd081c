"""The look that every chart shares. Figures are made without pyplot, so they need no display."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeVar

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from PIL import Image

from fembelt.errors import InputError
from fembelt.support.files import replacing
from fembelt.views.places import shortened

Item = TypeVar("Item")

# The palette of Okabe and Ito, which colour-blind readers can tell apart; its yellow is too pale for lines.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#666666"
FORMATS = (".png", ".svg", ".pdf")

# matplotlib's own font has no Chinese, Japanese or Korean. These come with Linux, Windows and macOS.
_FALLBACK_FONTS = ("Noto Sans CJK JP", "WenQuanYi Zen Hei", "Microsoft JhengHei", "Microsoft YaHei", "Arial Unicode MS")


class NotebookFigure(Figure):
    """Shows in Jupyter without pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self)


@cache
def verbatim() -> dict[str, Any]:
    """Options for text that may hold a user's name: never read as TeX, and in any script that the machine has."""
    return {"parse_math": False, "fontfamily": ["sans-serif", *sorted(set(_FALLBACK_FONTS) & set(get_font_names()))]}


def new_figure(width: float = 7.5, height: float = 5.0) -> Figure:
    """An empty figure, sized in inches."""
    return NotebookFigure(figsize=(width, height), dpi=130, layout="constrained")


def titled_figure(name: str, subject: str, height: float) -> Figure:
    """A chart of a result, as wide as the pictures that it stands among."""
    figure = new_figure(11, height)
    title = shortened(name, 85) + (": " if len(name) + len(subject) < 95 else ":\n") + subject
    figure.suptitle(title, x=0.006, ha="left", weight="bold", size=11, **verbatim())
    return figure


def fix_margins(figure: Figure, left: float, right: float, top: float, bottom: float, **gaps: float) -> None:
    """In inches, with `top` under the title. For charts of every run: finding a layout takes longer than drawing."""
    (width, height), lines = figure.get_size_inches(), figure.get_suptitle().count("\n") + 1
    with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
    figure.texts[0].set_y(1 - 0.06 / height)
    top += 0.1 + 0.18 * lines
    figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height, **gaps)


def in_rows(items: Sequence[Item], most: int) -> list[Sequence[Item | None]]:
    """In as few rows as hold them, all of one length: the last is filled up with None."""
    length = math.ceil(len(items) / math.ceil(len(items) / most))
    return list(zip_longest(*[iter(items)] * length))


def add_legend(axes: Axes, **place: Any) -> None:
    """Of every line, even one whose label starts with the underscore that matplotlib takes to mean `hide`."""
    legend = axes.legend(axes.lines, [""] * len(axes.lines), fontsize="small", **{"frameon": False} | place)
    for text, line in zip(legend.get_texts(), axes.lines, strict=True):
        text.set(text=line.get_label(), **verbatim())


def style_axes(axes: Axes, title: str, x_label: str, y_label: str) -> Axes:
    """Call this before plotting. The title may hold a user's name, so it is never read as TeX."""
    axes.set_prop_cycle(color=COLOURS)
    axes.set_title(title, loc="left", y=1.0, **verbatim())  # finding its height would measure every tick
    axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(which="major", color="#d9d9d9", linewidth=0.7)
    axes.grid(which="minor", color="#f0f0f0", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def new_chart(title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = new_figure()
    return figure, style_axes(figure.add_subplot(), title, x_label, y_label)


def refuse_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot draw a chart as {path.name}: its name must end in {', '.join(FORMATS)}.")


def save_figure(figure: Figure, path: Path, **options: Any) -> None:
    """Write `figure` atomically, in the format that the file's suffix names."""
    refuse_format(path)
    with replacing(path) as scratch, quiet_about_glyphs():
        figure.savefig(scratch, **options)


def pixels(figure: Figure) -> Image.Image:
    """In one pass, where `savefig` would take a second for the layout."""
    own, canvas = figure.canvas, FigureCanvasAgg(figure)
    with quiet_about_glyphs():
        canvas.draw()
    figure.set_canvas(own)
    return Image.frombuffer("RGBA", canvas.buffer_rgba().shape[1::-1], canvas.buffer_rgba()).convert("RGB")


def png(figure: Figure) -> bytes:
    """At zlib's fastest level: the usual one takes twice as long, to save a fifth of the size."""
    content = io.BytesIO()
    pixels(figure).save(content, "png", compress_level=1, dpi=(figure.dpi, figure.dpi))
    return content.getvalue()


@contextmanager
def quiet_about_glyphs() -> Iterator[None]:
    """A letter that no font has is drawn as a box, which says as much as the warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield
