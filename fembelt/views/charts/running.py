"""The course of a transient run: against time if it follows time, and else against the driver's angle."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fembelt.case import Case
from fembelt.catalogue import thesis
from fembelt.display import figure as written
from fembelt.display import heading, shown_value
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.results.names import pulley_column, span_column
from fembelt.support.arrays import Floats, Ints
from fembelt.units import in_unit
from fembelt.views.charts.history import PEAK, charted_steps, draw_columns, draw_peaks, thesis_label
from fembelt.views.charts.thesis import is_thesis_run
from fembelt.views.places import shortened, span_labels
from fembelt.views.style import COLOURS, add_legend, style_axes, titled_figure, verbatim

Rows = dict[str, Any]
Windows = dict[str, tuple[float, float]]  # the title and the ends of each column of panels

_START_UP = 6.0  # rad: about one turn of the driver, within which the stresses even out
_MOST_LINES = 6  # of one kind in a chart, which still has a colour for each
_BRIEF = 1 / 8  # of a run's time: what happens within less is also shown enlarged


def running_chart(results: Results) -> Figure:
    """A long run has a detail beside it, since its peaks come and go in a moment."""
    case = results.case
    if case.run and case.run.method == "steady":
        other = "Use run.method=transient for one."
        other = "The chart transmission-error follows one pitch." if case.belt.section.toothed else other
        raise InputError(f"A steady run has no history against the driver's angle. {other}")
    rows, in_time = charted_steps(results, "run"), case.drive.follows_time
    x = rows["time_s" if in_time else "driver_angle_rad"]
    windows = _in_time(x, _tensions(case, rows)) if in_time else _by_angle(x)
    heights = (3, 3, 2, 2) if in_time else (3, 2, 2)
    figure = titled_figure(results.summary["name"], "over time" if in_time else "running", 0.9 * sum(heights) + 0.9)
    panels = figure.subplots(
        len(heights), len(windows), sharex="col", sharey="row", squeeze=False, height_ratios=heights
    )
    for (title, ends), column in zip(windows.items(), panels.T, strict=True):
        force, torque, stress = column[1], column[2], column[-1 if in_time else 0]
        _draw_stresses(
            style_axes(stress, "", "", heading("Peak von Mises", "MPa") if in_time else heading(*PEAK)),
            results,
            rows,
            x,
        )
        draw_columns(style_axes(force, "", "", heading("Force", "N")), rows, x, _forces(case, rows), "N")
        draw_columns(style_axes(torque, "", "", heading("Torque", "N m")), rows, x, _torques(case, rows), "N m")
        if in_time:
            _draw_speeds(style_axes(column[0], "", "", heading("Speed at the belt", "m/s")), case, rows)
            _mark_extremes(force, x, _tensions(case, rows))
            _shade_sliding(column, case, rows, ends)
        column[0].set_title(title, loc="left")
        column[-1].set(xlim=ends, xlabel="Time, s" if in_time else "Angle of the driver, rad")
        column[-1].ticklabel_format(axis="x", useOffset=False)
    for axes in panels.flat:
        axes.label_outer()
    for axes in panels[:, -1]:
        add_legend(axes, loc="center left", bbox_to_anchor=(1.01, 0.5))
    return figure


def _by_angle(angle: Floats) -> Windows:
    whole = 0.0, angle[-1]
    return {"Start-up": (0.0, _START_UP), "The whole run": whole} if angle[-1] > 3 * _START_UP else {"": whole}


def _in_time(time: Floats, tensions: Floats) -> Windows:
    """The detail is the briefest stretch in which the tensions make half of all their change."""
    whole, changed = (time[0], max(time[-1], time[0] + 1e-6)), np.r_[0, np.abs(np.diff(tensions)).sum(axis=0).cumsum()]
    ends = np.searchsorted(changed, changed + changed[-1] / 2)
    start = np.where(ends < len(time), time[ends % len(time)] - time, np.inf).argmin()
    first, last = time[start], time[ends[start]]
    if not 0 < last - first < _BRIEF * np.ptp(time):
        return {"": whole}
    margin = last - first
    return {"In detail": (max(first - margin, whole[0]), min(last + margin, whole[1])), "The whole run": whole}


def _tensions(case: Case, rows: Rows) -> Floats:
    """(span, step)."""
    return np.array([rows[span_column(span, "tension_n")] for span in range(len(case.pulleys))])


def _forces(case: Case, rows: Rows) -> dict[str, str]:
    """Of many spans, a few from the tightest to the slackest, and those that are ever so."""
    tensions, labels = _tensions(case, rows), span_labels(case)
    ranked = np.argsort(-tensions[:, -1], kind="stable")
    extremes = tensions.max(axis=1).argmax(), tensions.min(axis=1).argmin()
    spread = ranked[np.linspace(0, len(ranked) - 1, _MOST_LINES).round().astype(int)]
    shown = list(dict.fromkeys([*extremes, *spread]))[:_MOST_LINES]
    shaft = {"shaft_load_n": "shaft load"} if "shaft_load_n" in rows else {}
    return shaft | {span_column(span, "tension_n"): labels[span] for span in ranked if span in shown}


def _working(case: Case, rows: Rows) -> list[int]:
    """The driver, and the pulleys with the largest torques of those that have a load, or an inertia that counts."""
    drive, names = case.drive, case.pulleys.names
    others = [
        index
        for index in range(1, len(names))
        if drive.loads[index] or (drive.follows_time and (drive.inertias[index] or len(names) == 2))
    ]
    others.sort(key=lambda index: -np.abs(rows[pulley_column(names[index], "torque_nm")]).max())
    return [0, *sorted(others[: _MOST_LINES - 1])]


def _torques(case: Case, rows: Rows) -> dict[str, str]:
    names = (case.pulleys.names[index] for index in _working(case, rows))
    return {pulley_column(name, "torque_nm"): shortened(name, 24) for name in names}


def _draw_stresses(axes: Axes, results: Results, rows: Rows, x: Floats) -> None:
    draw_peaks(axes, results, rows, x)
    if is_thesis_run(results.case):
        peak, label = shown_value(thesis.CASE_1_PEAK_MPA, "MPa"), thesis_label(1, thesis.CASE_1_PEAK_MPA)
        axes.axhline(peak, color="black", linestyle="--", linewidth=1, label=label)


def _draw_speeds(axes: Axes, case: Case, rows: Rows) -> None:
    """On each pulley's pitch circle, so that lines part where the belt slides."""
    for index in _working(case, rows):
        name = case.pulleys.names[index]
        speeds = rows[pulley_column(name, "speed_rad_s")]
        highest = written(in_unit(speeds.max(), "rotational speed", "rpm"), "rpm")
        at_the_belt = shown_value(speeds * case.drive.pitch_radii[index] / 1e3, "m/s")
        axes.plot(rows["time_s"], at_the_belt, linewidth=1.4, label=f"{shortened(name, 18)}: up to {highest}")
    belt = shown_value(rows["belt_speed_mm_s"] / 1e3, "m/s")
    axes.plot(rows["time_s"], belt, color="black", linestyle=":", linewidth=1.2, label="the belt")


def _mark_extremes(axes: Axes, time: Floats, tensions: Floats) -> None:
    for words, flat, marker in ("peak", tensions.argmax(), "v"), ("slackest", tensions.argmin(), "^"):
        when, tension = time[flat % len(time)], tensions.flat[flat]
        label = f"{words}: {written(tension, 'N')} at {when:.4g} s"
        axes.plot(when, shown_value(tension, "N"), "k" + marker, markerfacecolor="white", label=label, zorder=3)
    axes.update_datalim([(time[0], 0)])  # to show how near the belt comes to going slack


def _shade_sliding(panels: Sequence[Axes], case: Case, rows: Rows, ends: tuple[float, float]) -> None:
    """From the history, since the summary lists only the first spells. Each pulley has a line for its name."""
    time, top = rows["time_s"], panels[0]
    sliding: Mapping[str, Ints] = {
        name: spells
        for name in case.pulleys.names
        if len(spells := _spells(rows[pulley_column(name, "slip_speed_mm_s")]))
    }
    for line, ((name, spells), colour) in enumerate(
        zip(sliding.items(), cycle((COLOURS[4], *COLOURS[2:4], COLOURS[5])))
    ):
        bars = [(start, end - start) for start, end in time[spells]]
        for axes in panels:
            axes.broken_barh(bars, (0, 1), transform=axes.get_xaxis_transform(), facecolor=(colour, 0.18))
        if seen := [max(start, ends[0]) for start, end in time[spells] if end > ends[0] and start < ends[1]]:
            is_late = seen[0] > ends[0] + 0.6 * (ends[1] - ends[0])
            look: dict[str, Any] = {"ha": "right" if is_late else "left", "va": "top", "size": "small", **verbatim()}
            place = seen[0], 0.99 - 0.08 * line
            top.text(*place, f" slides on {shortened(name, 18)} ", transform=top.get_xaxis_transform(), **look)
    top.margins(y=0.05 + 0.1 * len(sliding))


def _spells(slip_speeds: Floats) -> Ints:
    """(spells, 2): the row before each spell of sliding, and its last."""
    changes = np.flatnonzero(np.diff(slip_speeds != 0, prepend=False, append=False))
    return np.maximum(changes.reshape(-1, 2) - 1, 0)
