"""The temperature over the belt's section, once a settled drive has warmed up."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.tri import Triangulation

from fembelt.display import fixed, heading, shown_value
from fembelt.results.folder import Results
from fembelt.results.verdict.dynamic_lines import degrees, likely_range
from fembelt.support.arrays import Floats, Ints
from fembelt.views.charts.section import MOST_LABELS, frame_section, label_layers
from fembelt.views.places import shortened
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.source import saved_state
from fembelt.views.style import fix_margins, titled_figure

_MOST_RATIO = 10.0  # a flat belt's true shape would be a line
_LEAST_RANGE = 0.02  # degrees, of the colour scale: a belt without losses is as warm as the air throughout
_BANDS = 14  # of colour, at most
_SAME_PLACE = 4  # decimals of a mm, within which two materials' points are one


def temperature_chart(results: Results) -> Figure:
    """The field is the same all round the belt, so any one slice of bricks has it."""
    belt = SavedBelt(saved_state(results))
    values = shown_value(belt.temperatures[belt.section_faces[0]], "°C")
    corners, bricks = belt.stress_free_section()
    places, first, faces = np.unique(
        corners.reshape(-1, 2).round(_SAME_PLACE) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    places, corners, faces = shown_value(places, "mm"), shown_value(corners, "mm"), faces.reshape(-1, 4)
    found, layers = results.summary["run"]["temperature"], belt.grid.cell_data["layer"][bricks]

    figure = titled_figure(results.summary["name"], "the belt's temperature, an estimate", 4.4)
    fix_margins(figure, 0.8, 2.6, 0.55, 0.55)
    figure.text(0.006, figure.subplotpars.top + 0.11, _estimate(found), va="top", size=10)
    axes = figure.add_subplot()
    _draw_isotherms(axes, places, faces, values.ravel()[first])
    outlines = [places[_outline(faces[layers == layer])] for layer in np.unique(layers)]
    axes.add_collection(LineCollection(list(np.concatenate(outlines)), colors="black", linewidths=0.8))
    hottest = places[values.ravel()[first].argmax()]
    ring: dict[str, Any] = {"markersize": 11, "markerfacecolor": "none", "markeredgewidth": 2, "clip_on": False}
    axes.plot(*hottest, "o", color="#00B4FF", label=f"hottest: {fixed(found['peak_c'], '°C', 1)}", **ring)
    figure.legend(loc="upper right", frameon=False, bbox_to_anchor=(1, figure.subplotpars.top + 0.135))
    stretch = frame_section(axes, belt, corners, _MOST_RATIO)
    shape = f"drawn {stretch:.2g} times as thick" if stretch > 1 else "true to shape"
    axes.set_title(f"{'A pitch from the side' if belt.teeth else 'The section'}, {shape}", loc="left", y=1.0, size=10)
    names = [shortened(layer.material, 14) for layer in belt.case.belt.layers]
    label_layers(axes, corners, layers, {index: names[index] for index in np.unique(layers)[:MOST_LABELS]})
    return figure


def _estimate(found: Mapping[str, Any]) -> str:
    """In words, from the summary's `temperature`."""
    mean = f"About {degrees(found['belt_c'])} on average, in air of {degrees(found['ambient_c'])}"
    return f"{mean}; {likely_range(found)} with twice or half the cooling."


def _draw_isotherms(axes: Axes, places: Floats, faces: Ints, values: Floats) -> None:
    levels = MaxNLocator(_BANDS, steps=[1, 2, 5, 10]).tick_values(
        values.min(), max(values.max(), values.min() + _LEAST_RANGE)
    )
    triangles = np.concatenate([faces[:, [0, 1, 2]], faces[:, [0, 2, 3]]])
    bands = axes.tricontourf(Triangulation(places[:, 0], places[:, 1], triangles), values, levels=levels, cmap="YlOrRd")
    figure, room = axes.figure, axes.get_position()
    bar = figure.add_axes((0.9, room.y0, 0.015, room.height))
    figure.colorbar(bands, bar, label=heading("Temperature", "°C"), format=ScalarFormatter(useOffset=False))


def _outline(faces: Ints) -> Ints:
    """(edges, 2): those that belong to one face alone."""
    edges = np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=-1).reshape(-1, 2))
    distinct, counts = np.unique(edges, axis=0, return_counts=True)
    return distinct[counts == 1]
