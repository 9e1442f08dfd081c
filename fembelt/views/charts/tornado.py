"""The tornado chart: how far each input's range moves each main figure, beside the mesh's error."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fembelt.display import heading, shown_value
from fembelt.results.folder import Results
from fembelt.views.places import shortened
from fembelt.views.saved_study import saved_study
from fembelt.views.sensitivity import Study, amount, mesh_error, setting, shown_figures
from fembelt.views.style import COLOURS, GREY, fix_margins, style_axes, titled_figure, verbatim

Found = Mapping[str, Any]  # one of a study's figures

CAPTION = (
    "Each bar runs from the figure to what it becomes with one input at an end of its range, whose value is at the "
    "bar's tip. An input that hardly moves a figure is left out."
)

_MOST_INPUTS = 5  # in a panel, besides those that change the verdict
_VISIBLE = 0.02  # of the panel's longest bar or band
_TOLERANCE = 1e-4  # of a figure: a smaller change is the solver's
_LONG_UNIT = 6  # characters: a longer one would crowd the bars out, so it stands under the input's key alone
_ENDS = {"low": (COLOURS[0], -0.2), "high": (COLOURS[4], 0.2)}  # the colour, and the place in the input's row
_BAND, _ALARM = "#d5d9de", "#c1121f"
_OUTCOMES = {"slipping": "the belt slips", "converged": "other verdict"}
# In inches
_NAMES, _BARS, _ROW, _LETTER = 2.15, 3.15, 0.33, 0.062
_LEGEND, _OVER, _UNDER = 0.7, 0.36, 0.46


class Panel(NamedTuple):
    found: Found
    inputs: list[Mapping[str, Any]]  # the one that moves it most comes first
    left_out: int  # that would show, but have no room


def tornado_chart(results: Results) -> Figure:
    with saved_study(results) as study:
        return draw_tornado(study)


def draw_tornado(study: Study) -> Figure:
    changes = {(change["key"], change["end"]): change["status"] for change in study["verdict"]["changes"]}
    panels = [_panel(found, study["inputs"], {key for key, _ in changes}) for found in _main_figures(study)]
    panels = [panel for panel in panels if panel.inputs] or panels  # the mesh's error alone is in the table
    rows = [panels[start : start + 2] for start in range(0, len(panels), 2)]
    depths = [max(1, *(len(panel.inputs) for panel in row)) for row in rows]
    top = height = _LEGEND + sum(_OVER + _ROW * depth + _UNDER for depth in depths) + 0.2
    subject = "how sure the figures are" if study["inputs"] else "the mesh's error, as no input is an estimate"
    figure = titled_figure(study["name"], subject, height)
    fix_margins(figure, 0, 0, 0, 0)
    top -= _LEGEND - 0.18 + 0.18 * figure.get_suptitle().count("\n")
    _legend(figure, (top + 0.24) / height, has_bars=any(panel.inputs for panel in panels))
    top, width = top - 0.1, figure.get_figwidth()
    for row, depth in zip(rows, depths, strict=True):
        top -= _OVER + _ROW * depth
        for column, panel in enumerate(row):
            axes = figure.add_axes((column / 2 + _NAMES / width, top / height, _BARS / width, _ROW * depth / height))
            _draw(axes, panel, changes)
            axes.set_ylim(depth - 0.5, -0.5)
        top -= _UNDER
    return figure


def _main_figures(study: Study) -> list[Found]:
    """Of the spans, the tightest and the slackest; of the pulleys and the materials, the one with the largest."""
    shown = shown_figures(study)
    kinds: dict[tuple[str, bool], list[Found]] = {}
    for key, found in shown.items():
        _, part, *rest = key.split(".")
        kinds.setdefault((rest[-1] if part == "pulleys" else part, found["converges"]), []).append(found)
    main: list[Found] = []
    for (kind, _), alike in kinds.items():
        alike.sort(key=lambda found: abs(found["value"]), reverse=True)
        if kind == "spans":
            ends = {"highest": alike[0], "lowest": alike[-1]}
            main += [{**found, "label": f"{word} {found['label']}"} for word, found in ends.items()]
        else:
            main.append(alike[0])
    return sorted(main, key=lambda found: not found["converges"])


def _panel(found: Found, inputs: Sequence[Mapping[str, Any]], deciding: set[str]) -> Panel:
    swings = {}
    for key, ends in found["by_input"].items():
        values = [found["value"], *(end for end in ends if end is not None)]
        swings[key] = max(values) - min(values)
    least = max(_VISIBLE * max([found["mesh_error"] or 0, *swings.values()]), _TOLERANCE * abs(found["value"]))
    ordered = sorted(inputs, key=lambda each: swings[each["key"]], reverse=True)
    moving = [each["key"] for each in ordered if swings[each["key"]] > least]
    kept = {*moving[:_MOST_INPUTS], *deciding}
    return Panel(found, [each for each in ordered if each["key"] in kept], len(set(moving) - kept))


def _legend(figure: Figure, level: float, has_bars: bool) -> None:
    keys = [
        Patch(color=colour, label=f"with the input's {end} value") for end, (colour, _) in _ENDS.items() if has_bars
    ]
    keys.append(Patch(color=_BAND, label="the mesh's error"))
    figure.legend(handles=keys, loc="upper left", bbox_to_anchor=(0, level), ncols=3, frameon=False, fontsize=9)


def _draw(axes: Axes, panel: Panel, changes: Mapping[tuple[str, str], str]) -> None:
    found, error = panel.found, panel.found["mesh_error"]
    _frame(axes, panel)
    middle = _shown(found["value"], found)
    axes.axvline(middle, color="black", linewidth=0.9)
    reach = [_shown(found["value"] + side * (error or 0), found) for side in (-1, 1)]
    if error:
        axes.axvspan(reach[0], reach[1], color=_BAND, linewidth=0, zorder=0.8)
    room = {-1: 0.1, 1: 0.1}  # inches, for the labels on each side
    for row, each in enumerate(panel.inputs):
        unit = _name_row(axes, row, each)
        for (end, (colour, shift)), value in zip(_ENDS.items(), found["by_input"][each["key"]], strict=True):
            tip = middle if value is None else _shown(value, found)
            side = -1 if tip < middle or (tip == middle and end == "low") else 1
            label = setting(each[end], each["unit"])
            if len(unit) > _LONG_UNIT:
                label = label.removesuffix(f" {unit}")
            if status := changes.get((each["key"], end)):
                label += f": {_OUTCOMES.get(status, 'no result')}"
            if value is None:
                axes.plot(middle, row + shift, "X", color=colour, markersize=6)
            else:
                axes.barh(row + shift, tip - middle, 0.38, middle, color=colour)
            place: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center_baseline", "size": 7.5}
            ink = _ALARM if status else "black"
            axes.annotate(label, (tip, row + shift), (4 * side, 0), textcoords="offset points", color=ink, **place)
            reach.append(tip)
            room[side] = min(max(room[side], 0.1 + _LETTER * len(label)), 0.4 * _BARS)
    spread = max(max(reach) - min(reach), 10 * _TOLERANCE * abs(middle)) or 1.0
    scale, centre = spread / (_BARS - sum(room.values())), (max(reach) + min(reach)) / 2
    axes.set_xlim(centre - spread / 2 - scale * room[-1], centre + spread / 2 + scale * room[1])


def _frame(axes: Axes, panel: Panel) -> None:
    found = panel.found
    style_axes(axes, "", "", "")
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    axes.tick_params(labelsize=8)
    left = 0.1 / _BARS - _NAMES / _BARS
    title = f"{shortened(found['label'], 44)}: {amount(found['value'], found['unit'])}"
    axes.set_title(title[0].upper() + title[1:], loc="left", x=left, y=1.0, size=9.5, weight="bold", **verbatim())
    unit = "%" if found["unit"] == "fraction" else found["unit"]
    axes.set_xlabel(heading("", unit).removeprefix(", "), size=8, labelpad=1)
    words = f"mesh's error {mesh_error(found)}" if found["converges"] else "does not converge with the mesh"
    if panel.left_out:
        words += f"\n{panel.left_out} more {'inputs move' if panel.left_out > 1 else 'input moves'} it less"
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top", "size": 8}
    axes.annotate(words, (left, 0), (0, -6), color=GREY if found["converges"] else _ALARM, style="italic", **place)


def _name_row(axes: Axes, row: int, each: Mapping[str, Any]) -> str:
    """The input's key, over its value in the case. Returns that value's unit."""
    own = "" if each["value"] is None else setting(each["value"], each["unit"])
    place: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center_baseline"}
    axes.text(-0.01, row - 0.2, shortened(each["key"], 35), size=8, **place, **verbatim())
    axes.text(-0.01, row + 0.2, own and f"nominal {own}", size=7, color=GREY, **place)
    return own.partition(" ")[2]


def _shown(value: float, found: Found) -> float:
    return float(100 * value if found["unit"] == "fraction" else shown_value(value, found["unit"]))
