"""Tension and stress round one lap of the belt."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fembelt.case import Case
from fembelt.display import heading, shown_value
from fembelt.results.names import span_names
from fembelt.support.arrays import Floats
from fembelt.views.labels import text_size
from fembelt.views.places import shortened, span_labels
from fembelt.views.source import SavedState, peak_text, stressed_materials
from fembelt.views.style import COLOURS, GREY, fix_margins, style_axes, titled_figure, verbatim

_PANEL_POINTS = 702  # the lap's width


def lap_chart(state: SavedState) -> Figure:
    """Each material has its own axis: a rubber's stress is a hundredth of a cord's."""
    lap, names = state.lap, stressed_materials(state.results)
    figure = titled_figure(state.results.summary["name"], f"round the belt; {state.caption}", 2.9 + 1.55 * len(names))
    whose = "pitch" if state.results.case.belt.section.toothed else "section"
    tension, *panels = figure.subplots(1 + len(names), sharex=True)
    position, tensions = shown_value(lap["position_mm"], "mm"), shown_value(lap["tension_n"], "N")
    style_axes(tension, "", "", heading("Tension", "N")).plot(position, tensions, color="black")
    tension.set_ylim(min(0, tensions.min()), 1.1 * tensions.max())
    for axes, name in zip(panels, names, strict=True):
        von_mises = lap[f"von_mises_{name}_mpa"]
        title = f"{shortened(name, 60)}: von Mises up to {peak_text(state.results, name, von_mises.max())}"
        style_axes(axes, title, "", heading("Stress", "MPa"))
        band = (shown_value(lap[f"{end}_stress_along_{name}_mpa"], "MPa") for end in ("min", "max"))
        label = f"stress along the belt: its range over the {whose}"
        axes.fill_between(position, *band, facecolor=(COLOURS[0], 0.3), label=label, zorder=2)
        axes.plot(position, shown_value(von_mises, "MPa"), color=COLOURS[1], label=f"von Mises: the {whose}'s highest")
    names_height = _shade_wraps(state.results.case, position, lap["part"], [tension, *panels])
    start = f"Along the belt as it travels, from the middle of the {shortened(span_names(state.results.case)[-1], 60)}"
    panels[-1].set_xlabel(heading(start, "mm"), **verbatim())
    panels[-1].set_xlim(0, position[-1])
    fix_margins(figure, 1.05, 0.2, 0.08 + names_height, 0.85, hspace=0.34)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncols=2, frameon=False)
    return figure


def _shade_wraps(case: Case, position: Floats, parts: Floats, panels: list[Axes]) -> float:
    """Pulleys are named upright if they crowd, and spans only where there is room. Returns the names' height."""
    points, own = _PANEL_POINTS / position[-1], {}
    for part in np.unique(parts).astype(int):
        inside = np.flatnonzero(parts == part)  # the last span is split between the chart's two ends
        own[part] = position[np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)[0]]
    names = {
        part: span_labels(case)[part // 2] if part % 2 else shortened(case.pulleys.names[part // 2], 18) for part in own
    }
    half = {part: text_size(name, 8.3)[0] / 2 / points for part, name in names.items()}
    middle, wraps = {part: places.mean() for part, places in own.items()}, [part for part in own if part % 2 == 0]

    def collide(one: int, other: int) -> bool:
        return bool(abs(middle[one] - middle[other]) < half[one] + half[other])

    is_crowded = any(collide(*pair) for pair in pairwise(wraps))
    for part, name in names.items():
        if part in wraps:
            for axes in panels:
                axes.axvspan(own[part][0], own[part][-1], color="#000000", alpha=0.07, linewidth=0)
        elif is_crowded or 2 * half[part] > np.ptp(own[part]) or any(collide(part, wrap) for wrap in wraps):
            continue
        look: dict[str, Any] = {
            "ha": "center",
            "va": "bottom",
            "size": "small",
            "rotation": 90 * is_crowded,
            **verbatim(),
        }
        panels[0].annotate(name, (middle[part], 1.02), xycoords=panels[0].get_xaxis_transform(), color=GREY, **look)
    return 2 * max(half[part] for part in wraps) * points / 72 if is_crowded else 0.15
