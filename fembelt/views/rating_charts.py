"""Charts of a belt's rating: power against speed, the sections' regions, and the S-N curve."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fembelt.display import figure as with_unit
from fembelt.display import heading, shown_value
from fembelt.fatigue import Rating, SNCurve, power_table, region_w
from fembelt.fatigue.thesis import NOT_FOR_DESIGN
from fembelt.views.style import COLOURS, GREY, new_chart

__all__ = ["power_chart", "selection_chart", "sn_chart"]

DesignPoint = tuple[float, float]  # W, rpm


def power_chart(rating: Rating, point: DesignPoint | None = None) -> Figure:
    """One belt's power on each pulley, inside the section's region."""
    figure, axes = _power_speed_chart(f"{rating.belt.name}: power of one belt, by pulley", [rating], point)
    table = power_table(rating)
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(table.diameters)))
    powers = _shown_power(np.array(table.power_w, dtype=float).T)
    for diameter, column, colour in zip(table.diameters, powers, colours, strict=True):
        axes.plot(column, table.speeds_rpm, color=colour, linewidth=1.1, label=with_unit(diameter, "mm"))
    _draw_region(axes, rating, GREY, f"up to {rating.belt.max_ribs} ribs")
    _legend(axes)
    return figure


def selection_chart(ratings: Sequence[Rating], point: DesignPoint | None = None) -> Figure:
    """Each section's region: from one belt on its smallest pulley to its widest band on its largest."""
    figure, axes = _power_speed_chart("Selection of a section", ratings, point)
    for index, rating in enumerate(ratings):
        label = f"{rating.belt.name}, 1 to {rating.belt.max_ribs} ribs"
        _draw_region(axes, rating, COLOURS[index % len(COLOURS)], label)
    _legend(axes)
    return figure


def sn_chart(ratings: Sequence[Rating]) -> Figure:
    """The tests and their fitted line, which is dashed where it leaves them for the rated life."""
    figure, axes = new_chart("S-N curve", "Load peaks to failure", heading("Peak tension", "N"))
    axes.set(xscale="log", yscale="log")
    for index, rating in enumerate(ratings):
        curve, colour = rating.curve, COLOURS[index % len(COLOURS)]
        rated = rating.rated_peaks(rating.belt.test_speed_m_per_s)
        tested = [min(curve.peaks), max(curve.peaks)]
        shown = [min(*tested, rated) / 2, max(*tested, rated) * 2]
        label = f"{rating.belt.name}: B = {curve.exponent:.4f}"
        axes.plot(shown, _shown_loads(curve, shown), "--", color=colour, linewidth=1)
        axes.plot(tested, _shown_loads(curve, tested), color=colour, label=label)
        axes.plot(curve.peaks, shown_value(np.array(curve.loads), "N"), "o", color=colour)
        endurance = (rated, shown_value(curve.load_at(rated), "N"))
        axes.plot(*endurance, "D", color=colour, markerfacecolor="white")
        tension = with_unit(curve.load_at(rated), "N", 3)
        axes.annotate(tension, endurance, (6, 4), textcoords="offset points", color=colour)
    axes.plot([], [], "o", color=GREY, label="test")
    axes.plot([], [], "D", color=GREY, markerfacecolor="white", label="endurance tension")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7)))
    axes.yaxis.set(major_formatter=FuncFormatter(_plain), minor_formatter=NullFormatter())
    _legend(axes)
    _state_lives(figure, ratings)
    return figure


def _power_speed_chart(title: str, ratings: Sequence[Rating], point: DesignPoint | None) -> tuple[Figure, Axes]:
    figure, axes = new_chart(title, heading("Power", "kW"), "Speed of the small pulley, rpm")
    axes.set(xscale="log", yscale="log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(major_formatter=FuncFormatter(_plain), minor_formatter=NullFormatter())
    if point:
        axes.plot(_shown_power(point[0]), point[1], "k*", markersize=11, zorder=5, label="design point")
    _state_lives(figure, ratings)
    return figure, axes


def _draw_region(axes: Axes, rating: Rating, colour: str, label: str) -> None:
    rows = power_table(rating).speeds_rpm
    speeds = np.geomspace(rows[0], rows[-1], 400)
    left, right = _shown_power(np.array([region_w(rating, rpm) or (np.nan, np.nan) for rpm in speeds]).T)
    axes.fill_betweenx(speeds, left, right, facecolor=(colour, 0.12), edgecolor=colour, label=label)


def _shown_power(watts: Any) -> Any:
    return shown_value(watts / 1e3, "kW")


def _shown_loads(curve: SNCurve, peaks: Sequence[float]) -> list[float]:
    return [shown_value(curve.load_at(each), "N") for each in peaks]


def _legend(axes: Axes) -> None:
    legend = axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    for text in legend.get_texts():
        text.set_parse_math(False)


def _state_lives(figure: Figure, ratings: Sequence[Rating]) -> None:
    lines = [f"{rating.belt.name}: {' '.join([rating.life_statement, *rating.belt.test_notes])}" for rating in ratings]
    if any(rating.mode == "thesis" for rating in ratings):
        lines.insert(0, NOT_FOR_DESIGN)
    footnote = "\n".join(textwrap.fill(line, 140) for line in lines)
    figure.supxlabel(footnote, x=0.01, ha="left", fontsize="x-small", parse_math=False)


def _plain(value: float, _position: int) -> str:
    return f"{value:g}"
