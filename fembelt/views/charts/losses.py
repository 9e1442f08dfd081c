"""Where a running drive loses its power: on which pulley, and where in the belt's section."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fembelt.display import figure as written
from fembelt.display import heading, shown_value
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.views.charts.section import MOST_LABELS, frame_section, label_layers
from fembelt.views.places import shortened
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.source import ends_unsettled, saved_state
from fembelt.views.style import COLOURS, style_axes, titled_figure, verbatim

_MOST_RATIO = 4.0  # a section wider than this is stretched upwards


def losses_chart(results: Results) -> Figure:
    if "losses" not in (run := results.summary.get("run", {})):
        raise InputError(f"{results.folder} has no losses to chart: they need a finished run, by fembelt 0.2 or later.")
    if ends_unsettled(results.summary):
        raise InputError(
            f"The drive in {results.folder} does not end in settled running, so it has no losses to chart. The chart "
            "running shows where its belt slides."
        )
    # No total: that would differ from the power in less the power out, by the balance's numerical error.
    pulleys, hysteresis = run["losses"]["pulleys"], run["hysteresis_loss_w"]
    subject = "without load, " * (not run["power_out_w"]) + f"sliding takes {written(run['friction_loss_w'], 'W', 3)}"
    subject += f", and hysteresis {written(hysteresis, 'W', 3)}" if hysteresis else "; hysteresis is not counted"
    figure = titled_figure(results.summary["name"], subject, max(3.8, 1.5 + 0.24 * len(pulleys)))
    bars, *section = figure.subplots(1, 2 if hysteresis else 1, squeeze=False).flat
    _draw_pulleys(style_axes(bars, "By pulley", heading("Power lost", "W"), ""), pulleys)
    for axes in section:
        _draw_section(axes, SavedBelt(saved_state(results, "run")), run["losses"]["layers"])
    return figure


def _draw_pulleys(axes: Axes, pulleys: dict[str, dict[str, float]]) -> None:
    sliding, hysteresis = (np.array([one[key] for one in pulleys.values()]) for key in ("sliding_w", "hysteresis_w"))
    rows, (first, second) = np.arange(len(pulleys)), shown_value(np.array([sliding, hysteresis]), "W")
    ends = axes.barh(rows, first, 0.6, color=COLOURS[4], label="sliding")
    if hysteresis.any():
        ends = axes.barh(rows, second, 0.6, left=first, color=COLOURS[0], label="hysteresis")
    axes.bar_label(ends, [written(total, "W", 3) for total in sliding + hysteresis], padding=3, size="small")
    axes.set_yticks(rows, [shortened(name, 20) for name in pulleys], **verbatim())
    axes.set(xlim=(0, 1.2 * (first + second).max() or 1), ylim=(len(rows) - 0.4, -0.6))
    axes.locator_params("x", nbins=6)
    axes.grid(False, axis="y")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.99), ncols=2, frameon=False, borderaxespad=0)


def _draw_section(axes: Axes, belt: SavedBelt, layers: list[dict[str, Any]]) -> None:
    """The loss is a mean over the lap, so any one slice of bricks has it all."""
    corners, bricks = belt.stress_free_section()
    density, cell_layers = (belt.grid.cell_data[name][bricks] for name in ("hysteresis_loss", "layer"))
    corners, density = shown_value(corners, "mm"), shown_value(1e3 * density, "W/cm³")
    cells = PolyCollection(list(corners), array=density, clim=(0, density.max()), edgecolors="face")
    axes.add_collection(cells)
    frame_section(axes, belt, corners, _MOST_RATIO)
    axes.set_title("Hysteresis in a pitch" if belt.teeth else "Hysteresis in the section", loc="left")
    label, ticks = heading("Mean over a lap", "W/cm³"), MaxNLocator(4)
    axes.figure.colorbar(cells, ax=axes, label=label, ticks=ticks, location="bottom", shrink=0.8, aspect=35)
    named = sorted(np.unique(cell_layers), key=lambda index: -layers[index]["hysteresis_w"])[:MOST_LABELS]
    labels = {
        index: f"{shortened(layers[index]['material'], 14)}: {written(layers[index]['hysteresis_w'], 'W', 3)}"
        for index in named
    }
    label_layers(axes, corners, cell_layers, labels)
