"""Charts of a whole job: mounting and convergence."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fembelt.catalogue import thesis
from fembelt.display import figure as written
from fembelt.display import heading, number, shown_value
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.support.arrays import Floats
from fembelt.views.charts.thesis import is_thesis_mounting
from fembelt.views.places import shortened
from fembelt.views.source import is_seated, materials, peak_text, step_count, steps, stressed_materials
from fembelt.views.style import COLOURS, GREY, add_legend, fix_margins, style_axes, titled_figure, verbatim

PEAK = "Peak von Mises stress", "MPa"
_THESIS = {"color": "black", "marker": "D", "markerfacecolor": "white", "linestyle": ""}


def mounting_chart(results: Results) -> Figure:
    rows = charted_steps(results, "mount")
    if is_seated(results):
        return _seated_chart(results)
    figure = titled_figure(results.summary["name"], "mounting", 4.4)
    stress, load = figure.subplots(1, 2)
    travel = shown_value(rows["travel_mm"], "mm")
    label = heading("Travel of the driver from the stress-free ring", "mm")
    draw_peaks(style_axes(stress, "", label, heading(*PEAK)), results, rows, travel, marker=".")
    style_axes(load, "", label, heading("Shaft load", "N"))
    load.plot(travel, shown_value(rows["shaft_load_n"], "N"), ".-", color="black")
    if is_thesis_mounting(results.case):
        early = map(shown_value, np.transpose(thesis.MOUNTING_POINTS), ("mm", "MPa"))
        stress.plot(*early, label="Chu (2007); its start of travel is not known", **_THESIS | {"color": GREY})
        if "mount" in results.states:
            peak = shown_value(thesis.CASE_0_PEAK_MPA, "MPa")
            stress.plot(travel[-1], peak, label=thesis_label(0, thesis.CASE_0_PEAK_MPA), **_THESIS)
    add_legend(stress, loc="upper left")
    return figure


def _seated_chart(results: Results) -> Figure:
    """Seating has no way to show, only its end."""
    mount = results.summary["mount"]
    hub_loads = {name: pulley["hub_load_n"] for name, pulley in mount["pulleys"].items()}
    peaks = {name: mount["peak_von_mises_mpa"][name] for name in stressed_materials(results)}
    bars = {PEAK: peaks, ("Hub load", "N"): hub_loads}
    figure = titled_figure(results.summary["name"], "mounted and seated", 1.6 + 0.3 * max(map(len, bars.values())))
    for axes, ((words, unit), values) in zip(figure.subplots(1, 2), bars.items(), strict=True):
        lengths = [shown_value(value, unit) for value in values.values()]
        drawn = style_axes(axes, "", heading(words, unit), "").barh(range(len(values)), lengths, 0.6)
        axes.bar_label(drawn, [number(value, unit) for value in values.values()], padding=3)
        axes.set_yticks(range(len(values)), [shortened(name, 24) for name in values], **verbatim())
        axes.margins(x=0.15)
        axes.invert_yaxis()
    return figure


def convergence_chart(results: Results) -> Figure:
    charted_steps(results, None)
    figure = titled_figure(results.summary["name"], "convergence", 3.8)
    effort, error = figure.subplots(1, 2)
    style_axes(effort, "", "Step", "Newton iterations in the step")
    style_axes(error, "", "Step", "Relative residual at the step's end").set_yscale("log")
    for stage, label in ("mount", "mounting"), ("run", "running"):
        if step_count(results, stage):
            rows = steps(results, stage)
            look: dict[str, Any] = {"marker": ".", "markersize": 7 if len(rows["step"]) < 200 else 2, "linestyle": ""}
            effort.plot(rows["step"], np.diff(rows["newton_iterations"], prepend=0), label=label, **look)
            error.plot(rows["step"], rows["residual"], **look)
    effort.set_ylim(bottom=0)
    for axis in effort.xaxis, effort.yaxis, error.xaxis:
        axis.set_major_locator(MaxNLocator(6, integer=True))
    fix_margins(figure, 0.7, 0.15, 0.1, 0.85, wspace=0.2)
    figure.legend(loc="lower center", ncols=2, frameon=False)
    return figure


def charted_steps(results: Results, stage: str | None) -> dict[str, Any]:
    if not step_count(results, stage):
        raise InputError(f"{results.folder} has no {'running ' if stage == 'run' else ''}steps to chart.")
    return steps(results, stage)


def draw_peaks(axes: Axes, results: Results, rows: dict[str, Any], x: Floats, **look: Any) -> None:
    columns = {f"von_mises_{name}_mpa": name for name in materials(results)}
    labels = {
        column: f"{shortened(name, 24)}: up to {peak_text(results, name, rows[column].max())}"
        for column, name in columns.items()
    }
    highest = sorted(labels, key=lambda column: -rows[column].max())[: len(COLOURS)]
    draw_columns(axes, rows, x, {column: labels[column] for column in highest}, "MPa", **look)


def draw_columns(axes: Axes, rows: dict[str, Any], x: Floats, labels: dict[str, str], unit: str, **look: Any) -> None:
    for order, (column, label) in enumerate(labels.items()):
        style = "--" if column.startswith("spans.") and order % 2 == 0 else "-"  # spans may lie on one another
        axes.plot(x, shown_value(rows[column], unit), label=label, linewidth=1.2, linestyle=style, **look)


def thesis_label(case: int, peak: float) -> str:
    return f"Chu (2007), Case {case}: {written(peak, 'MPa', 6)}"
