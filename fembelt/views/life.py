"""A drive's life, as text and as a chart, from the figures of life.json."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any

from fembelt.display import figure
from fembelt.fatigue.catalogue import LONGEST_HOURS
from fembelt.results.store import filenames
from fembelt.results.verdict.headlines import Lines

if TYPE_CHECKING:  # matplotlib is slow to import, and the terminal needs only the text
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fembelt.results.folder import Results

__all__ = ["life_chart"]

Figures = dict[str, Any]

TITLE = "Fatigue life"

_LEAST_SHARE = 1e-6  # of the damage, for a pulley to be shown on the law


@dataclass(frozen=True)
class ReportSection:
    title: str
    rows: Lines  # label and value
    warnings: list[str]
    figure: "Figure | None"  # None only if life.json is damaged


def report_section(results: "Results") -> ReportSection | None:
    """The report's part on the life; None until `fembelt life` has been run on the folder."""
    path = results.folder / filenames.LIFE
    if not path.is_file():
        return None
    try:
        life = json.loads(path.read_bytes())
        return ReportSection(TITLE, life_lines(life), list(life["warnings"]), life_chart(life))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return ReportSection(TITLE, [], [f"{filenames.LIFE} is damaged. Run `fembelt life` again, with --force."], None)


def life_lines(life: Figures) -> Lines:
    is_limited, is_rated = life["hours"] <= LONGEST_HOURS, life.get("basis") == "catalogue"
    lines = [("life", _hours(life))] + [("closed-form life", _hours(life["closed_form"]))] * is_limited
    for name, pulley in life["pulleys"].items():
        damage = f"{100 * pulley['damage_share']:.1f} % of the damage"
        lines.append((f"cord's peak, {name}", f"{figure(pulley['peak_stress_mpa'], 'MPa')}, {damage}"))
    lines += [("laps to failure", f"{life['passes']:.3g}")] * is_limited
    if is_rated:
        rating = life["rating"]
        return [
            *lines,
            ("basis", f"{rating['source']}; the load is taken as steady"),
            ("a tenth of the life", f"at {figure(rating['decade_n'], 'N', 3)} more in the tight span"),
        ]
    law = f"stress x N^{life['sn_exponent']:.4f} = {figure(life['sn_coefficient_mpa'], 'MPa')}"
    return [
        *lines,
        ("cord", life["cycle"]["material"]),
        ("S-N curve", f"{law}, from {len(life['tests'])} simulated tests of {life['belt']}"),
        ("rig's torque", life["rig_torque"]),
    ]


def life_chart(life: Figures) -> "Figure":
    """The cord's stress round one lap; and, if fatigue limits the belt, the law that its peaks are read on."""
    from fembelt.views.style import new_figure, style_axes

    chart, is_rated, stresses = new_figure(10, 4), life.get("basis") == "catalogue", life["cycle"]["stress_mpa"]
    if life["hours"] > LONGEST_HOURS:
        lap = chart.subplots()
    elif is_rated:
        lap, law = chart.subplots(1, 2, width_ratios=(3, 2))
        title = f"The rating of {life['belt']} as a fatigue law"
        _draw_rating(style_axes(law, title, "Peaks to failure", "Peak tension with bending, N"), life)
    else:
        lap, law = chart.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        _draw_tests(style_axes(law, f"S-N curve of {life['belt']}", "Peaks to failure", ""), life)
        stresses = [*stresses, *(test["stress_mpa"] for test in life["tests"])]
    title = f"Stress along the belt in {life['cycle']['material']}"
    _draw_lap(style_axes(lap, title, "From the middle of the span onto the driver, mm", "Stress, MPa"), life)
    lap.set_ylim(min(0, *stresses), 1.25 * max(stresses))
    return chart


def _hours(life: Figures) -> str:
    """Three digits, which is more than fatigue tests repeat to."""
    if life["hours"] > LONGEST_HOURS:
        return f"over {LONGEST_HOURS:,} h: fatigue is not what limits this belt"
    hours = float(f"{life['hours']:.3g}")
    amount = "under 1" if hours < 1 else f"{hours:g}"
    return f"{amount} h{', extrapolated' if life['extrapolated'] else ''}"


def _coloured(life: Figures) -> Iterator[tuple[str, Figures, str]]:
    from fembelt.views.style import COLOURS

    return ((name, pulley, colour) for (name, pulley), colour in zip(life["pulleys"].items(), cycle(COLOURS)))


def _draw_lap(axes: "Axes", life: Figures) -> None:
    from fembelt.views.places import shortened
    from fembelt.views.style import verbatim

    lap, is_crowded = life["cycle"], len(life["pulleys"]) > 2
    axes.plot(lap["position_mm"], lap["stress_mpa"], color="black", linewidth=1.3)
    for name, pulley, colour in _coloured(life):
        wrap = [on == name for on in lap["pulley"]]
        full_height = axes.get_xaxis_transform()
        axes.fill_between(lap["position_mm"], 0, 1, where=wrap, facecolor=(colour, 0.1), transform=full_height)
        peak, share = (pulley["position_mm"], pulley["peak_stress_mpa"]), f"{100 * pulley['damage_share']:.0f} %"
        axes.plot(*peak, "o", color=colour)
        label = f"{shortened(name, 16)}\n{share}" if is_crowded else f"{shortened(name, 24)}: {share} of the damage"
        style: dict[str, Any] = {"ha": "center", "color": colour, "fontsize": "small"} | verbatim()
        axes.annotate(label, peak, (0, 8), textcoords="offset points", **style)
    axes.margins(x=0)


def _draw_tests(axes: "Axes", life: Figures) -> None:
    import numpy as np

    from fembelt.views.style import GREY

    def draw_line(first: float, last: float, style: str, label: str) -> None:
        peaks = np.geomspace(first, last)
        axes.plot(peaks, life["sn_coefficient_mpa"] * peaks ** -life["sn_exponent"], style, color=GREY, label=label)

    tested = [test["peaks"] for test in life["tests"]]
    shown = tested + [peaks for *_, peaks in _harmful(life)]
    draw_line(min(shown) / 3, max(shown) * 3, ":", "extrapolated")
    draw_line(min(tested), max(tested), "-", "fitted")
    axes.plot(tested, [test["stress_mpa"] for test in life["tests"]], "ks", markerfacecolor="white", label="tests")
    _draw_peaks(axes, life, "peak_stress_mpa")


def _draw_rating(axes: "Axes", life: Figures) -> None:
    """A straight line on these axes, which every pulley's peak lies on."""
    from fembelt.views.style import GREY

    _, pulley, _, fewest = min(_harmful(life), key=lambda one: one[-1])
    ends = [fewest / 30, 30 * max(peaks for *_, peaks in _harmful(life))]
    tensions = [pulley["peak_tension_n"] - life["rating"]["decade_n"] * math.log10(end / fewest) for end in ends]
    axes.plot(ends, tensions, color=GREY, label="from the rating")
    _draw_peaks(axes, life, "peak_tension_n")


def _harmful(life: Figures) -> list[tuple[str, Figures, str, float]]:
    """The pulleys that count, each with its colour and its peaks to failure."""
    counting = (one for one in _coloured(life) if one[1]["damage_share"] > _LEAST_SHARE)
    return [(name, pulley, colour, 1 / pulley["damage_per_pass"]) for name, pulley, colour in counting]


def _draw_peaks(axes: "Axes", life: Figures, key: str) -> None:
    from fembelt.views.places import shortened
    from fembelt.views.style import add_legend

    for name, pulley, colour, peaks in _harmful(life):
        axes.plot(peaks, pulley[key], "o", color=colour, label=shortened(name, 24))
    axes.set_xscale("log")
    add_legend(axes, loc="lower left")
