"""The Campbell chart: natural frequencies against the driver's speed, and what excites them."""

import math
from collections.abc import Mapping
from itertools import cycle
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fembelt.display import figure as written
from fembelt.display import percent
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.results.summary.modes import NEAR, REACH, near_the_running_speed, span_frequencies
from fembelt.views.labels import LEADER
from fembelt.views.places import shortened
from fembelt.views.style import COLOURS, GREY, fix_margins, style_axes, titled_figure, verbatim

Figures = Mapping[str, Any]

NEEDS_A_SPEED = "A Campbell chart is drawn about the running speed, and this drive is only mounted. Give run.speed."

_HARMONICS: Final = "-", "--", ":"
_ALARM = "#c1121f"
_FIRST_MODES = 2.5  # times the lowest span's frequency, up to which the others' are kept in view
_HEIGHT = 4.2  # inches, of the axes
_LABEL = 11 / 72 / _HEIGHT  # a label's share of that
_COLUMNS = 4  # of the legend
_SPAN_COLOURS = COLOURS[:-1]  # black is for the rotational modes


def campbell_chart(results: Results) -> Figure:
    if "modes" not in results.summary:
        raise InputError(
            f"{results.folder} has no natural frequencies to chart: its drive was not solved to the end, or an earlier "
            "release solved it. `fembelt modes CASE --out CHART` finds and draws them."
        )
    return draw_campbell(results.summary["name"], results.summary["modes"])


def draw_campbell(name: str, modes: Figures) -> Figure:
    """From the summary's `modes`."""
    if not (running := modes["speed_rpm"]):
        raise InputError(NEEDS_A_SPEED)
    count = len(near_the_running_speed(modes))
    found = {0: "no resonance", 1: "one resonance"}.get(count, f"{count} resonances")
    below = 0.65 + 0.2 * math.ceil((len(modes["spans"]) + 6) / _COLUMNS)
    figure = titled_figure(name, f"{found} within {percent(NEAR)} of the running speed", 0.55 + _HEIGHT + below)
    fix_margins(figure, 0.8, 2.1, 0.27, below)
    axes = style_axes(figure.add_subplot(), "", "Speed of the driver, rpm", "Frequency, Hz")
    axes.set(xlim=(0, REACH * running), ylim=(0, _top(modes)))
    axes.axvspan((1 - NEAR) * running, (1 + NEAR) * running, color="#000000", alpha=0.08, linewidth=0)
    axes.axvline(running, color="black", linewidth=0.8)
    words = f"running at {written(running, 'rpm')} ± {percent(NEAR)}"
    axes.text(running, 1.01, words, transform=axes.get_xaxis_transform(), ha="center", va="bottom", size="small")
    _draw_excitations(axes, modes)
    keys = [*_draw_modes(axes, modes), *_draw_resonances(axes, modes)]
    legend = figure.legend(keys, [""] * len(keys), loc="lower center", ncols=_COLUMNS, frameon=False, fontsize="small")
    for text, key in zip(legend.get_texts(), keys, strict=True):
        text.set(text=key.get_label(), **verbatim())
    return figure


def _top(modes: Figures) -> float:
    """Every resonance is in view. The modes set the scale, as the line of a toothed belt's meshing would dwarf them."""
    firsts = [span["frequencies_hz"][0] for span in modes["spans"]]
    lowest = min(max(firsts), _FIRST_MODES * min(firsts))
    turning = REACH * modes["speed_rpm"] / 60
    return float(1.15 * max(lowest, turning, *(found["frequency_hz"] for found in modes["resonances"])))


def _draw_modes(axes: Axes, modes: Figures) -> list[Line2D]:
    """Returns the legend's keys."""
    speeds, top, keys = np.linspace(*axes.get_xlim(), 100), axes.get_ylim()[1], []
    in_view = 0  # harmonics
    for span, colour in zip(modes["spans"], cycle(_SPAN_COLOURS)):
        label = f"span {shortened(span['from'], 14)} → {shortened(span['to'], 14)}"
        curves = [curve for curve in span_frequencies(modes, span, speeds) if curve.min() < top]
        for curve, style in zip(curves, _HARMONICS, strict=False):
            axes.plot(speeds, curve, style, color=colour, linewidth=1.6, label=label)
        keys.append(Line2D([], [], color=colour, label=label + " (above)" * (not curves)))
        in_view = max(in_view, len(curves))
    for index in range(1, in_view):
        keys.append(Line2D([], [], color=GREY, linestyle=_HARMONICS[index], label=f"a span's mode {index + 1}"))
    frequencies = [mode["frequency_hz"] for mode in modes["rotational"]]
    for number, frequency in enumerate(frequencies, 1):
        axes.axhline(frequency, color="black", linewidth=1.6, label=f"rotational mode {number}")
        axes.annotate(str(number), (0, frequency), (4, 3), textcoords="offset points", size=8)
    if frequencies:
        label = "rotational modes, by number" if min(frequencies) < top else "rotational modes (above)"
        keys.append(Line2D([], [], color="black", label=label))
    return keys


def _draw_excitations(axes: Axes, modes: Figures) -> None:
    """Each is named where it leaves the chart: at the right, one above the other, or along its line below the top."""
    reach, top, floor, steep = axes.get_xlim()[1], axes.get_ylim()[1], 0.0, cycle((0.98, 0.7))
    look: dict[str, Any] = {"color": "#444444", "size": 8, **verbatim()}
    sources = sorted(modes["excitations"], key=lambda source: source["order"])
    ends = [source["order"] * reach / 60 / top for source in sources]  # as shares of the height
    for index, (source, end) in enumerate(zip(sources, ends, strict=True)):
        name = shortened(source["pulley"], 18) if source["pulley"] else source["name"].removeprefix("the ")
        label = f"{name}, {source['order']:.3g} ×"  # noqa: RUF001
        axes.plot([0, reach], [0, end * top], color=GREY, linewidth=0.8, label=label)
        if end <= 1:
            ceiling = 1 - _LABEL * sum(other <= 1 for other in ends[index + 1 :])
            height = min(max(end, floor), ceiling)
            leader = LEADER | {"relpos": (0, 0.5)}
            axes.annotate(label, (1, end), (1.03, height), "axes fraction", arrowprops=leader, va="center", **look)
            floor = height + _LABEL
        else:
            height, slope = next(steep), math.degrees(math.atan2(end * top, reach))
            along: dict[str, Any] = {
                "rotation": slope,
                "transform_rotates_text": True,
                "rotation_mode": "anchor",
                "zorder": 4,
            }
            raised: dict[str, Any] = {"s": f"{label}\n", "linespacing": 0.7}  # clear of the marks on the line
            axes.text(height * reach / end, height * top, ha="right", va="bottom", **raised | along | look)


def _draw_resonances(axes: Axes, modes: Figures) -> list[Line2D]:
    """Returns the legend's keys. A crossing without a mark is of a span with a pulley that it does not touch."""
    near = near_the_running_speed(modes)
    keys = [Line2D([], [], color=GREY, linewidth=0.8, label="excitation, times the driver's speed")]
    far = [found for found in modes["resonances"] if found not in near]
    for group, label, colour, size in (far, "resonance", "white", 6), (near, "near the running speed", _ALARM, 11):
        if group:
            places = np.transpose([(found["speed_rpm"], found["frequency_hz"]) for found in group])
            keys += axes.plot(*places, "ko", markerfacecolor=colour, markersize=size, label=label, zorder=5)
    return keys
