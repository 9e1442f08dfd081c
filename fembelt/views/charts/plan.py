"""A drive from the side, to scale: its pulleys, the belt's way round them, and the forces on them."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from fembelt.display import heading, shown_in, shown_unit, shown_value, system_in_force
from fembelt.geometry import Fault, Layout, Mover
from fembelt.geometry.faults import misses
from fembelt.support.arrays import Floats
from fembelt.views.labels import LEADER, Room, text_size
from fembelt.views.places import shortened
from fembelt.views.style import COLOURS, GREY, NotebookFigure, verbatim

# Sizes are in points: the page is fixed first, so that labels can be placed on it.
_WIDTH, _LEFT, _RIGHT, _ABOVE, _BELOW, _LINE = 792, 62, 12, 46, 66, 13
_MARGIN, _LEAST_HEIGHT, _MOST_HEIGHT = np.array([100, 52]), 240, 480
_LONGEST_ARROW, _MOVER_REACH = 62, 24
_FEW = 8  # pulleys, that have room for all that is known of them
_BELT, _TENSION, _HUB_LOAD, _MOVER, _WRONG = "#22262B", COLOURS[0], COLOURS[1], "#00805D", "#C1121F"
_ASTRAY: dict[str, Any] = {"color": _WRONG, "linewidth": 1.2, "linestyle": "--"}  # a way that no belt would take
_DISCS = {"drives": "#BFDDF0", "inside the belt": "#DDE0E4", "on the belt's back": "white", "at fault": "#F8D0D3"}


@dataclass(frozen=True)
class LayoutPlan:
    title: str
    subject: str
    layout: Layout
    mover: Mover | None = None
    notes: Sequence[str] = ()  # on each pulley, under its name
    tensions: Sequence[str] = ()  # on each span
    hub_loads: Sequence[tuple[complex, str]] = ()  # each pulley's, as x + iy and in words
    faults: Sequence[Fault] = ()
    system: str = field(default_factory=system_in_force)  # that of its words, which the axes follow


def draw_plan(plan: LayoutPlan) -> Figure:
    with shown_in(plan.system):
        sheet = _Sheet(plan)
        marks = [*sheet.pulleys(), *sheet.belt(), *sheet.hub_loads(), *sheet.mover()]
        sheet.label(Room(sheet.size, (sheet.on_page(points) for points in marks)))
    sheet.figure.legend(sheet.keys.values(), sheet.keys, loc=(0.07, sheet.foot), ncols=8, frameon=False, fontsize=8.5)
    return sheet.figure


class _Sheet:
    """Places are complex numbers, in mm. What draws something yields the places that labels should keep off."""

    def __init__(self, plan: LayoutPlan) -> None:
        self.plan, self.layout, self.keys = plan, plan.layout, dict[str, Line2D]()
        self.centres = np.array([complex(*pulley.centre) for pulley in self.layout.pulleys])
        self.rims = np.array([max(pulley.rim, pulley.radius) for pulley in self.layout.pulleys])
        self.is_crowded = len(self.centres) > _FEW
        corners = [*(self.centres + self.rims * (1 + 1j)), *(self.centres - self.rims * (1 + 1j))]
        corners += [complex(*pivot)] if plan.mover and (pivot := plan.mover.guide.pivot) else []
        low, high = _xy(corners).min(axis=0), _xy(corners).max(axis=0)
        largest = np.array([_WIDTH - _LEFT - _RIGHT, _MOST_HEIGHT * (1.5 if self.is_crowded else 1)])
        self.scale = ((largest - 2 * _MARGIN) / (high - low)).min()  # points a mm
        self.size = np.array([largest[0], max(_LEAST_HEIGHT, self.scale * (high - low)[1] + 2 * _MARGIN[1])])
        self.origin = (low + high - self.size / self.scale) / 2
        self.axes = self._page()

    def on_page(self, places: Any) -> Floats:
        return (_xy(places) - self.origin) * self.scale

    def pulleys(self) -> Iterator[Any]:
        wrong = {index for fault in self.plan.faults for index in fault.pulleys}
        for index, (pulley, centre) in enumerate(zip(self.layout.pulleys, self.centres, strict=True)):
            side = "on the belt's back" if pulley.on_back else "inside the belt"
            kind, edge = ("at fault", _WRONG) if index in wrong else (side if index else "drives", GREY)
            rim = shown_value(pulley.rim, "mm")
            self.axes.add_artist(Circle(tuple(_plotted(centre)), rim, facecolor=(_DISCS[kind], 0.85), edgecolor=edge))
            self._key(kind, marker="o", markersize=10, markerfacecolor=_DISCS[kind], color=edge, linestyle="")
            yield self._along(centre, pulley.rim, 0, math.tau)
        self.axes.plot(*_plotted(self.centres).T, "+", color=_BELT, markersize=6, markeredgewidth=0.8, zorder=5)
        yield self.centres

    def belt(self) -> Iterator[Any]:
        path, wrong = self.layout.path, {index for fault in self.plan.faults for index in fault.spans}
        missed = {index for fault in self.plan.faults for index in fault.pulleys if misses(self.layout, index)}
        for index, (circle, span, wrap) in enumerate(zip(path.pulleys, path.spans, path.wraps, strict=True)):
            centre, start, end = self.centres[index], complex(*span.start), complex(*span.end)
            arc = self._along(centre, circle.radius, np.angle(start - centre), wrap if circle.clockwise else -wrap)
            is_astray = bool(missed & {index, (index + 1) % len(self.centres)})
            colour = _WRONG if index in wrong or is_astray else _BELT
            self.axes.plot(*_plotted(arc).T, **(_ASTRAY if index in missed else {"color": _BELT, "linewidth": 2.2}))
            look = _ASTRAY if is_astray else {"color": colour, "linewidth": 2.2}
            self.axes.plot(*_plotted([start, end]).T, **look)
            if span.length * self.scale > 14:
                step = 6 / self.scale * np.exp(1j * span.heading)
                self._arrow((start + end) / 2 - step, (start + end) / 2 + step, colour, 17, linewidth=0)
            yield from (arc, self._between(start, end))
        self._key("travel", marker=">", color=_BELT, linewidth=2.2)
        if self.plan.tensions:
            unit = shown_unit("N")
            symbol = {"marker": f"${unit}$", "markersize": 5 + 3 * len(unit), "markeredgewidth": 0}
            self._key("span tension", color=_TENSION, linestyle="", **symbol)

    def hub_loads(self) -> Iterator[Any]:
        if not (largest := max((abs(load) for load, _ in self.plan.hub_loads), default=0.0)):
            return
        longest = _LONGEST_ARROW * (0.7 if self.is_crowded else 1) / self.scale
        for centre, (load, _) in zip(self.centres, self.plan.hub_loads, strict=True):
            self._arrow(centre, tip := centre + longest * load / largest, _HUB_LOAD, 12, linewidth=1.6)
            yield self._between(centre, tip)
        self._key("hub load", marker=">", color=_HUB_LOAD, linewidth=1.6)

    def mover(self) -> Iterator[Any]:
        """Its guide, with a head at the end that tightens the belt."""
        if not (mover := self.plan.mover):
            return
        guide, centre = mover.guide, self.centres[mover.pulley]
        reach = min(self.rims[mover.pulley] + _MOVER_REACH / self.scale, 0.6 / (abs(guide.curvature) or 1e-9))
        travels = guide.travel(centre.real, centre.imag) + np.linspace(-reach, reach, 25)
        way = np.array([complex(*guide.point(travel)) for travel in travels])
        self.axes.plot(*_plotted(way).T, color=_MOVER, linewidth=1.2, linestyle="--", zorder=3)
        self._arrow(way[-1], way[-1] + 9 / self.scale * np.sign(way[-1] - way[-2]), _MOVER, 14, linewidth=0)
        self._key("tensioner" if mover.force else "slide", marker=">", color=_MOVER, linestyle="--", linewidth=1.2)
        yield way
        if guide.pivot:
            arm = self._between(complex(*guide.pivot), centre)
            self.axes.plot(*_plotted(arm).T, "o-", markevery=[0], markerfacecolor="white", color=_MOVER, linewidth=3)
            yield arm

    def label(self, room: Room) -> None:
        plan, path, font = self.plan, self.layout.path, 7.5 if self.is_crowded else 9.5
        for span, text in zip(path.spans, plan.tensions, strict=False):
            outwards = np.exp(1j * span.heading) * (1j if self.layout.clockwise else -1j)
            self._write(room, [(text, _TENSION, "bold")], font, complex(*span.middle), 4, outwards)
        for index, (name, centre) in enumerate(zip(self.layout.names, self.centres, strict=True)):
            lines = [(shortened(name, 20 if self.is_crowded else 28), _BELT, "bold")]
            notes = plan.notes[index].splitlines() if plan.notes else []
            is_told = not self.is_crowded or (plan.mover and plan.mover.pulley == index)
            lines += [(note, "#444444", "normal") for note in notes if is_told]
            lines += [(plan.hub_loads[index][1], _HUB_LOAD, "normal")] if plan.hub_loads else []
            away = -np.sign(complex(*path.pull(index))) or 1j
            self._write(room, lines, font, centre, self.rims[index] * self.scale + 2, away)

    def _write(
        self, room: Room, lines: list[tuple[str, str, str]], font: float, anchor: complex, clear: float, way: complex
    ) -> None:
        """Lines, each with its colour and weight, that are `clear` of the anchor and rather on that side of it."""
        size, start = text_size("\n".join(text for text, _, _ in lines), font), self.on_page(anchor)
        offset = room.place(size, start, clear, _xy(way)) - start
        for row, (text, colour, weight) in enumerate(lines):
            x, y = _plotted(anchor + (complex(*offset) + 1.2j * font * ((len(lines) - 1) / 2 - row)) / self.scale)
            look: dict[str, Any] = {"ha": "center", "va": "center", "size": font, "color": colour, "weight": weight}
            self.axes.text(x, y, text, zorder=6, **look, **verbatim())
        nearest = np.clip(0, offset - size / 2, offset + size / 2)
        if (gap := np.hypot(*nearest)) > clear + 10:
            ends = _plotted(anchor + np.array([clear / gap, 1]) * complex(*nearest) / self.scale)
            self.axes.plot(*ends.T, color=LEADER["color"], linewidth=LEADER["linewidth"])

    def _page(self) -> Axes:
        messages = dict.fromkeys(fault.message for fault in self.plan.faults if fault.message)
        lines = [line for text in messages for line in textwrap.wrap(re.sub("^the ", "The ", text), 135)][:12]
        below = _BELOW + _LINE * len(lines) + 6 * bool(lines)
        page = np.array([_WIDTH, _ABOVE + self.size[1] + below])
        self.figure, self.foot = NotebookFigure(figsize=tuple(page / 72), dpi=150), (below - _BELOW + 6) / page[1]
        for text, height, look in (
            (shortened(self.plan.title, 85), page[1] - 20, {"size": 13, "weight": "bold"}),
            (shortened(self.plan.subject, 130), page[1] - 37, {"size": 10.5}),
            ("\n".join(lines), 8, {"size": 9.5, "color": _WRONG}),
        ):
            self.figure.text(14 / page[0], height / page[1], text, **look, **verbatim())
        axes = self.figure.add_axes((*np.array([_LEFT, below]) / page, *self.size / page))
        x_limits, y_limits = shown_value(np.transpose([self.origin, self.origin + self.size / self.scale]), "mm")
        axes.set(xlim=x_limits, ylim=y_limits, xlabel=heading("x", "mm"), ylabel=heading("y", "mm"), axisbelow=True)
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.tick_params(labelsize=8.5, color=GREY)
        axes.spines[:].set_color("#BBBBBB")
        axes.grid(color="#EEEEEE", linewidth=0.7)
        return axes

    def _along(self, centre: complex, radius: float, start: Any, turn: float) -> Any:
        count = max(12, round(abs(turn) * radius * self.scale / 3))
        return centre + radius * np.exp(1j * (start + np.linspace(0, turn, count)))

    def _between(self, start: complex, end: complex) -> Any:
        return np.linspace(start, end, 2 + int(abs(end - start) * self.scale / 4))

    def _arrow(self, start: complex, end: complex, colour: str, head: float, linewidth: float) -> None:
        look: dict[str, Any] = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "zorder": 4, "linewidth": linewidth}
        self.axes.add_artist(
            FancyArrowPatch(tuple(_plotted(start)), tuple(_plotted(end)), mutation_scale=head, color=colour, **look)
        )

    def _key(self, name: str, **look: Any) -> None:
        self.keys[name] = Line2D([], [], **look)


def _plotted(places: Any) -> Floats:
    """In the unit of the axes."""
    return shown_value(_xy(places), "mm")


def _xy(places: Any) -> Floats:
    return np.stack([np.real(places), np.imag(places)], axis=-1)
