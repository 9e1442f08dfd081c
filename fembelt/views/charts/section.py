"""What the charts of a stress-free section share: their axes, and the names of the layers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fembelt.display import heading
from fembelt.support.arrays import Floats, Ints
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.style import verbatim

MOST_LABELS = 8  # of layers: more would overlap


def frame_section(axes: Axes, belt: SavedBelt, corners: Floats, most_ratio: float) -> float:
    """A section wider than `most_ratio` times its height is stretched upwards. Returns by how much."""
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    width, height = high - low
    axes.set(xlim=(low[0] - 0.03 * width, high[0] + 0.03 * width), ylim=(high[1] + 0.04 * height, -0.04 * height))
    axes.set(
        xlabel=heading("Along the belt" if belt.teeth else "Across the belt", "mm"),
        ylabel=heading("Below the back", "mm"),
    )
    axes.set_aspect(stretch := max(1.0, float(width / height / most_ratio)))
    axes.spines[["top", "right"]].set_visible(False)
    return stretch


def label_layers(axes: Axes, corners: Floats, cell_layers: Ints, labels: Mapping[int, str]) -> None:
    """To the right, each with a leader to the outermost cell at its layer's middle."""
    leader = {"arrowstyle": "-", "color": "#888888", "linewidth": 0.7, "relpos": (0, 0.5), "shrinkB": 0}
    look: dict[str, Any] = {"textcoords": "axes fraction", "va": "center", "size": "small", **verbatim()}
    for row, index in enumerate(sorted(labels)):
        own = corners[cell_layers == index]
        tops, bottoms = own[..., 1].min(axis=1), own[..., 1].max(axis=1)
        middle = (tops.min() + bottoms.max()) / 2
        level = np.abs((tops + bottoms) / 2 - middle) <= 0.51 * (bottoms - tops)
        place = own[np.where(level, own[..., 0].mean(axis=1), -np.inf).argmax()].mean(axis=0)
        axes.annotate(labels[index], place, (1.03, 1 - (row + 0.5) / len(labels)), arrowprops=leader, **look)
