"""A fresh run's pictures, drawn by this process and its painter together."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from fembelt.results.folder import Results
from fembelt.views.painter import Painter
from fembelt.views.report.gallery import VIEWER, drawing, exhibits
from fembelt.views.scenes.opengl import can_render
from fembelt.views.source import reading


def drawn_together(results: Results, painter: Painter, stages: Sequence[str], report: bool) -> dict[str, Any]:
    """The `drawing` of those stages, and of all that the report shows."""
    wanted = [each for each in exhibits(results) if report or each.name in stages]
    rendered = [each.name for each in wanted if each.rendered]
    charts = [each.name for each in wanted if not each.rendered]
    viewer = [VIEWER] if report and (results.states or results.frames) else []
    names = dict.fromkeys(rendered + viewer, True) | dict.fromkeys(charts, False)
    with reading(results):
        drawn = painter.share(results.folder, names, partial(drawing, results), _prepare_page if report else tuple)
    if left := [name for name in names if name not in drawn and (name not in rendered or can_render())]:
        from fembelt.views.scenes.rendering import studio

        with studio():
            drawn |= {name: drawing(results, name) for name in left}
    return drawn


def _prepare_page() -> None:
    with suppress(Exception):  # it is told when the page is written
        from fembelt.views.report.page import template

        template()
