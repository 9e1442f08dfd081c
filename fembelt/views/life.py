"""A drive's life, as text and as a chart, from the figures of life.json."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any

from fembelt.display import figure, heading, number, percent, shown_by_default_in, shown_value
from fembelt.fatigue.catalogue import LONGEST_HOURS
from fembelt.results.store import filenames
from fembelt.results.verdict.dynamic_lines import degrees, likely_range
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
    caption: str = ""


def report_section(results: "Results") -> ReportSection | None:
    """The report's part on the life; None until `fembelt life` has been run on the folder."""
    path = results.folder / filenames.LIFE
    if not path.is_file():
        return None
    try:
        life = json.loads(path.read_bytes())
        return ReportSection(TITLE, life_lines(life), list(life["warnings"]), life_chart(life), _caption(life))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return ReportSection(TITLE, [], ["The saved life is damaged. Run `fembelt life` again, with --force."], None)


def life_lines(life: Figures) -> Lines:
    with shown_by_default_in(life.get("shown_in")):
        damage = [(f"damage on {name}", _damage(life, pulley)) for name, pulley in life["pulleys"].items()]
        in_line = [("with the pulleys in line", _rounded(life["aligned_hours"]))] if "aligned_hours" in life else []
        return [
            ("life", _hours(life)),
            *in_line,
            *damage,
            *(_of_the_rating if _is_rated(life) else _of_the_tests)(life),
            *(_of_the_heat(life["heat"]) if "heat" in life else ()),
        ]


def life_chart(life: Figures) -> "Figure":
    """The cord's stress round one lap; and, if fatigue limits the belt, the law that its peaks are read on."""
    with shown_by_default_in(life.get("shown_in")):
        return _chart(life)


def _is_rated(life: Figures) -> bool:
    return life.get("basis") == "catalogue"


def _is_limited(life: Figures) -> bool:
    return bool(life["hours"] <= LONGEST_HOURS)


def _ribs(life: Figures) -> int:
    """A rating's tensions are those of one rib."""
    return int(life["rating"].get("ribs", 1))


def _rounded(hours: float) -> str:
    return f"{float(f'{hours:.3g}'):g} h" if hours <= LONGEST_HOURS else f"over {LONGEST_HOURS:,} h"


def _hours(life: Figures) -> str:
    """Three digits, which is more than fatigue tests repeat to."""
    if not _is_limited(life):
        return f"over {LONGEST_HOURS:,} h: fatigue is not what limits this belt"
    hours, laps = (float(f"{life[key]:.3g}") for key in ("hours", "passes"))
    amount = "under 1" if hours < 1 else f"{hours:g}"
    count = f"{laps / 1e6:g} million" if laps >= 1e6 else f"{laps:.0f}"
    beyond = f"; it is extrapolated beyond the {'rating' if _is_rated(life) else 'tests'}" * life["extrapolated"]
    return f"{amount} h of running, or {count} laps of the belt{beyond}"


def _damage(life: Figures, pulley: Figures) -> str:
    """With the figure that the law is read at. By a rating, that is not the cord's stress."""
    share = f"{100 * pulley['damage_share']:.1f} %"
    if _is_rated(life):
        return f"{share}, where tension and bending add up to {figure(_ribs(life) * pulley['peak_tension_n'], 'N')}"
    return (
        f"{share}, where the stress in {life['cycle']['material']} peaks at {figure(pulley['peak_stress_mpa'], 'MPa')}"
    )


def _of_the_rating(life: Figures) -> Lines:
    halving = figure(_ribs(life) * life["rating"]["decade_n"] * math.log10(2), "N", 2)
    return [
        ("effect of tension", f"about {halving} more in a belt's tight span halves its fatigue life"),
        ("based on", f"{life['rating']['source']}; the load is taken as steady"),
    ]


def _of_the_tests(life: Figures) -> Lines:
    torques = sorted(test["torque_nm"] for test in life["tests"])
    against = figure(torques[-1], "N m")
    if torques[0] < torques[-1]:
        against = f"{number(torques[0], 'N m')} to {against}"
    ran = f"against a torque of {against}" if torques[-1] else "without a load; --rig-torque gives them one"
    return [
        ("effect of stress", f"about {percent(2 ** life['sn_exponent'] - 1, 2)} more stress halves the fatigue life"),
        ("based on", f"{len(torques)} fatigue tests of {life['belt']}, taken to have run {ran}"),
    ]


def _of_the_heat(heat: Figures) -> Lines:
    likely, high, rated = (degrees(heat[key]) for key in ("belt_c", "high_c", "rated_c"))
    left = f"{_rounded(heat['hours'])} at {likely}, and {_rounded(heat['hours_at_high'])} at {high}"
    if heat["high_c"] <= heat["rated_c"]:
        left = f"the whole life, even at {high}"
    rule = f"a V-belt's life halves for each {figure(heat['halving_k'], 'K')} above {rated}, by {heat['source']}"
    return [
        (
            "belt temperature",
            f"about {likely} in air of {degrees(heat['ambient_c'])}, an estimate: {likely_range(heat)}",
        ),
        ("rule for heat", f"{rule}; it is not in the life above"),
        ("that rule would leave", left),
    ]


def _caption(life: Figures) -> str:
    lap = "The cord's stress over one lap, with the wraps shaded"
    if not _is_limited(life):
        return f"{lap}."
    if _is_rated(life):
        return f"{lap}; and each pulley's tension with bending, which sets its damage, on the line of the rating."
    return f"{lap}; and each pulley's peak on the curve of the fatigue tests."


def _chart(life: Figures) -> "Figure":
    from fembelt.views.style import new_figure, style_axes

    chart, stresses = new_figure(10, 4), life["cycle"]["stress_mpa"]
    if not _is_limited(life):
        lap = chart.subplots()
    elif _is_rated(life):
        lap, law = chart.subplots(1, 2, width_ratios=(3, 2))
        title = f"The rating of {life['belt']} as a fatigue law"
        _draw_rating(style_axes(law, title, "Peaks to failure", heading("Tension with bending", "N")), life)
    else:
        lap, law = chart.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        _draw_tests(style_axes(law, f"S-N curve of {life['belt']}", "Peaks to failure", ""), life)
        stresses = [*stresses, *(test["stress_mpa"] for test in life["tests"])]
    title = f"Stress along the belt in {life['cycle']['material']}"
    along = heading("From the middle of the span onto the driver", "mm")
    _draw_lap(style_axes(lap, title, along, heading("Stress", "MPa")), life)
    lap.set_ylim(_shown([min(0, *stresses), 1.25 * max(stresses)], "MPa"))
    return chart


def _shown(values: Iterable[float], unit: str) -> Any:
    return [shown_value(value, unit) for value in values]


def _coloured(life: Figures) -> Iterator[tuple[str, Figures, str]]:
    from fembelt.views.style import COLOURS

    return ((name, pulley, colour) for (name, pulley), colour in zip(life["pulleys"].items(), cycle(COLOURS)))


def _draw_lap(axes: "Axes", life: Figures) -> None:
    from fembelt.views.places import shortened
    from fembelt.views.style import verbatim

    lap, position = life["cycle"], _shown(life["cycle"]["position_mm"], "mm")
    axes.plot(position, _shown(lap["stress_mpa"], "MPa"), color="black", linewidth=1.3)
    for name, pulley, colour in _coloured(life):
        wrap = [on == name for on in lap["pulley"]]
        full_height = axes.get_xaxis_transform()
        axes.fill_between(position, 0, 1, where=wrap, facecolor=(colour, 0.1), transform=full_height)
        peak = shown_value(pulley["position_mm"], "mm"), shown_value(pulley["peak_stress_mpa"], "MPa")
        axes.plot(*peak, "o", color=colour)
        style: dict[str, Any] = {"ha": "center", "color": colour, "fontsize": "small"} | verbatim()
        axes.annotate(shortened(name, 16), peak, (0, 8), textcoords="offset points", **style)
    axes.margins(x=0)


def _draw_tests(axes: "Axes", life: Figures) -> None:
    import numpy as np

    from fembelt.views.style import GREY

    def draw_line(first: float, last: float, style: str, label: str) -> None:
        peaks = np.geomspace(first, last)
        stresses = life["sn_coefficient_mpa"] * peaks ** -life["sn_exponent"]
        axes.plot(peaks, shown_value(stresses, "MPa"), style, color=GREY, label=label)

    tested = [test["peaks"] for test in life["tests"]]
    shown = tested + [peaks for *_, peaks in _harmful(life)]
    draw_line(min(shown) / 3, max(shown) * 3, ":", "extrapolated")
    draw_line(min(tested), max(tested), "-", "fitted")
    stresses = _shown((test["stress_mpa"] for test in life["tests"]), "MPa")
    axes.plot(tested, stresses, "ks", markerfacecolor="white", label="tests")
    _draw_peaks(axes, life, "peak_stress_mpa", shown_value(1.0, "MPa"))


def _draw_rating(axes: "Axes", life: Figures) -> None:
    """A straight line on these axes, which every pulley's peak lies on."""
    from fembelt.views.style import GREY

    _, pulley, _, fewest = min(_harmful(life), key=lambda one: one[-1])
    ends = [fewest / 30, 30 * max(peaks for *_, peaks in _harmful(life))]
    tensions = [pulley["peak_tension_n"] - life["rating"]["decade_n"] * math.log10(end / fewest) for end in ends]
    times = shown_value(_ribs(life), "N")
    axes.plot(ends, [times * tension for tension in tensions], color=GREY, label="from the rating")
    _draw_peaks(axes, life, "peak_tension_n", times)


def _harmful(life: Figures) -> list[tuple[str, Figures, str, float]]:
    """The pulleys that count, each with its colour and its peaks to failure."""
    counting = (one for one in _coloured(life) if one[1]["damage_share"] > _LEAST_SHARE)
    return [(name, pulley, colour, 1 / pulley["damage_per_pass"]) for name, pulley, colour in counting]


def _draw_peaks(axes: "Axes", life: Figures, key: str, times: float) -> None:
    """`times` takes the figure under `key` to that of the axis."""
    from fembelt.views.places import shortened
    from fembelt.views.style import add_legend

    for name, pulley, colour, peaks in _harmful(life):
        label = f"{shortened(name, 16)}: {100 * pulley['damage_share']:.0f} % of the damage"
        axes.plot(peaks, times * pulley[key], "o", color=colour, label=label)
    axes.set_xscale("log")
    add_legend(axes, loc="lower left")
