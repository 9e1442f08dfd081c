"""A drive's life, as text and as a chart, from the figures of life.json."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fembelt.results import layout
from fembelt.results.headlines import Lines, figure

if TYPE_CHECKING:  # matplotlib is slow to import, and the terminal needs only the text
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fembelt.results.folder import Results

__all__ = ["life_chart"]

Figures = dict[str, Any]

TITLE = "Fatigue life"


@dataclass(frozen=True)
class ReportSection:
    title: str
    rows: Lines  # label and value
    warnings: list[str]
    figure: "Figure | None"  # None only if life.json is damaged


def report_section(results: "Results") -> ReportSection | None:
    """The report's part on the life; None until `fembelt life` has been run on the folder."""
    path = results.folder / layout.LIFE
    if not path.is_file():
        return None
    try:
        life = json.loads(path.read_bytes())
        return ReportSection(TITLE, life_lines(life), list(life["warnings"]), life_chart(life))
    except (OSError, ValueError, LookupError, TypeError):
        return ReportSection(TITLE, [], [f"{layout.LIFE} is damaged. Run `fembelt life` again, with --force."], None)


def life_lines(life: Figures) -> Lines:
    lines = [("life", _hours(life)), ("closed-form life", _hours(life["closed_form"]))]
    for name, pulley in life["pulleys"].items():
        damage = f"{100 * pulley['damage_share']:.1f} % of the damage"
        lines.append((f"cord's peak, {name}", f"{figure(pulley['peak_stress_mpa'], 'MPa')}, {damage}"))
    law = f"stress x N^{life['sn_exponent']:.4f} = {figure(life['sn_coefficient_mpa'], 'MPa')}"
    return [
        *lines,
        ("laps to failure", f"{life['passes']:.3g}"),
        ("cord", life["cycle"]["material"]),
        ("S-N curve", f"{law}, from {len(life['tests'])} simulated tests of {life['belt']}"),
        ("rig's torque", life["rig_torque"]),
    ]


def life_chart(life: Figures) -> "Figure":
    """The cord's stress round one lap, beside the S-N curve that its peaks are read on."""
    from fembelt.views.style import new_figure, style_axes

    chart = new_figure(10, 4)
    lap, law = chart.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    title = f"Stress along the belt in {life['cycle']['material']}"
    _draw_lap(style_axes(lap, title, "From the middle of the tight span, mm", "Stress, MPa"), life)
    _draw_law(style_axes(law, f"S-N curve of {life['belt']}", "Peaks to failure", ""), life)
    highest = max(*life["cycle"]["stress_mpa"], *(test["stress_mpa"] for test in life["tests"]))
    lap.set_ylim(min(0, *life["cycle"]["stress_mpa"]), 1.2 * highest)
    return chart


def _hours(life: Figures) -> str:
    """Three digits, which is more than fatigue tests repeat to."""
    hours = float(f"{life['hours']:.3g}")
    return f"{hours:{'.0f' if 100 <= hours < 1e7 else 'g'}} h{', extrapolated' if life['extrapolated'] else ''}"


def _draw_lap(axes: "Axes", life: Figures) -> None:
    from fembelt.views.style import COLOURS

    cycle = life["cycle"]
    axes.plot(cycle["position_mm"], cycle["stress_mpa"], color="black", linewidth=1.3)
    for (name, pulley), colour in zip(life["pulleys"].items(), COLOURS, strict=False):
        wrap = [on == name for on in cycle["pulley"]]
        full_height = axes.get_xaxis_transform()
        axes.fill_between(cycle["position_mm"], 0, 1, where=wrap, facecolor=(colour, 0.1), transform=full_height)
        peak = pulley["position_mm"], pulley["peak_stress_mpa"]
        axes.plot(*peak, "o", color=colour)
        label = f"{name}: {100 * pulley['damage_share']:.0f} % of the damage"
        axes.annotate(label, peak, (0, 8), textcoords="offset points", ha="center", color=colour, fontsize="small")
    axes.margins(x=0)


def _draw_law(axes: "Axes", life: Figures) -> None:
    import numpy as np

    from fembelt.views.style import COLOURS, GREY

    def draw_line(first: float, last: float, style: str, label: str) -> None:
        peaks = np.geomspace(first, last)
        axes.plot(peaks, life["sn_coefficient_mpa"] * peaks ** -life["sn_exponent"], style, color=GREY, label=label)

    tested = [test["peaks"] for test in life["tests"]]
    harmful = {name: pulley for name, pulley in life["pulleys"].items() if pulley["damage_per_pass"]}
    shown = tested + [1 / pulley["damage_per_pass"] for pulley in harmful.values()]
    axes.set_xscale("log")
    draw_line(min(shown) / 3, max(shown) * 3, ":", "extrapolated")
    draw_line(min(tested), max(tested), "-", "fitted")
    axes.plot(tested, [test["stress_mpa"] for test in life["tests"]], "ks", markerfacecolor="white", label="tests")
    for (name, pulley), colour in zip(life["pulleys"].items(), COLOURS, strict=False):
        if name in harmful:
            axes.plot(1 / pulley["damage_per_pass"], pulley["peak_stress_mpa"], "o", color=colour, label=name)
    axes.legend(frameon=False, fontsize="small", loc="lower left")
