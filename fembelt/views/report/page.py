"""One page that tells a result folder's whole story, and needs nothing beside it."""

import base64
import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from fembelt.case import case_to_yaml
from fembelt.display import system_in_force
from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.results.verdict.headlines import Lines, headlines, other_warnings
from fembelt.results.verdict.judging import as_shown
from fembelt.support.files import refuse_existing, write_text
from fembelt.support.optional import Warn, optional
from fembelt.version import __version__
from fembelt.views import life, sensitivity
from fembelt.views.report import advice, tables
from fembelt.views.report.gallery import VIEWER, drawing, exhibits
from fembelt.views.report.grids import (
    ColumnTable,
    alignment_grids,
    check_grids,
    contact_grids,
    drive_grids,
    loss_grids,
    mode_grids,
    teeth_grids,
    temperature_grids,
)
from fembelt.views.saved_study import saved_study
from fembelt.views.scenes.opengl import NO_OPENGL, can_render
from fembelt.views.source import Source, reading, refuse_damaged, saved_state
from fembelt.views.style import png

REPORT = "report.html"
_HEAD = 2000  # bytes that hold the fingerprint, and none of the pictures

_STATUS = {
    "slipping": "This drive cannot carry its load.",
    "failed": "No solution was found. What follows is what is known without one.",
    "interrupted": "This run is incomplete. Running it again with --resume continues it.",
}


@dataclass
class Chapter:
    title: str
    rows: Lines = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    images: list[tuple[bytes, str]] = field(default_factory=list)  # PNG and caption
    grids: list[ColumnTable] = field(default_factory=list)


def write_report(
    results: Source, path: str | PathLike[str] | None = None, *, overwrite: bool = False, warn: Warn | None = None
) -> Path:
    """Write the report, by default as report.html in the result folder, and return its path.

    A report that is already there and shows these very results, in these units, is left as it is. Any other needs
    `overwrite`.
    A picture that cannot be drawn is left out: the page says so, and `warn` is given the same warnings.
    """
    with reading(results) as opened:
        path = opened.folder / REPORT if path is None else Path(path)
        if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
            raise InputError(f"Cannot write a report to {path}: it needs a file whose name ends in .html.")
        refuse_damaged(opened)
        if overwrite or not _is_current(path, opened):
            refuse_existing(path, overwrite)
            from fembelt.views.scenes.rendering import studio

            with studio():
                write_text(path, report_page(opened, {}, warn))
    return path


def report_page(results: Results, drawn: Mapping[str, Any], warn: Warn | None = None) -> str:
    """`drawn` holds each `drawing` that is ready, by name."""
    state = saved_state(results) if results.states or results.frames else None
    gaps: list[str] = []
    view = None
    with optional("The report has no 3D view.", gaps.extend, (InputError,)):
        view = state and _taken(results, drawn, VIEWER)
    summary = as_shown(results)
    opening, *sections = _sections(results, summary, drawn, gaps.extend)
    if warn:
        warn(gaps)
    figures = headlines(summary, with_parts=False)
    return template().render(
        summary=summary,
        warnings=other_warnings(summary),
        fingerprint=_fingerprint(results),
        status=(status := _STATUS.get(results.status)),
        verdict=figures.pop("Checks", None),
        passes=not status and all(check["ok"] for check in summary.get("checks", ())),
        references=figures.pop("References", None),
        as_expected=all(row["ok"] for row in results.summary.get("references", ())),
        headlines=figures,
        inputs=tables.inputs(results.case),
        case=case_to_yaml(results.case),
        no_opengl=None if can_render() else NO_OPENGL,
        viewer=view,
        gaps=gaps,
        state=state,
        opening=opening,
        sections=sections,
    )


@cache
def template() -> Template:
    pages = Environment(loader=PackageLoader("fembelt.views.report", "."), autoescape=True, undefined=StrictUndefined)
    pages.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return pages.get_template("page.html.jinja")


def _sections(results: Results, summary: Mapping[str, Any], drawn: Mapping[str, Any], warn: Warn) -> Iterator[Chapter]:
    """The layout comes first."""
    notes = advice.efficiency_notes(results)
    effort = Chapter("Convergence", tables.effort(summary) if summary.get("mesh") else [])
    for title, group in groupby(exhibits(results), lambda exhibit: exhibit.section):
        section = Chapter(title)
        for exhibit in (exhibit for exhibit in group if can_render() or not exhibit.rendered):
            with optional(f"The report lacks the picture {exhibit.name!r}.", warn, (InputError,)):
                section.images.append((_taken(results, drawn, exhibit.name), exhibit.caption))
        match title:
            case "Layout":
                section.grids = [*drive_grids(summary), *check_grids(summary)]
            case "Alignment":
                section.grids = list(alignment_grids(summary))
            case "Running" if "losses" not in summary.get("run", {}):
                section.warnings = notes
            case "Losses":
                section.rows, section.warnings, section.grids = tables.power(summary), notes, list(loss_grids(summary))
            case "Temperature":
                section.grids = list(temperature_grids(summary))
            case "Vibration":
                section.warnings, section.grids = advice.resonance_notes(results), list(mode_grids(summary))
            case "Teeth":
                section.grids = list(teeth_grids(summary))
            case "Contact":
                section.grids = list(contact_grids(summary))
            case "Convergence":
                effort.images = section.images
                continue
        if section.images or section.grids or section.rows or title == "Layout":
            yield section
    if fatigue := life.report_section(results):
        images = [(png(fatigue.figure), fatigue.caption)] if fatigue.figure else []
        yield Chapter(fatigue.title, fatigue.rows, fatigue.warnings, images)
    if (results.folder / filenames.SENSITIVITY).is_file():
        yield _sureness(results)
    if effort.rows:
        yield effort


def _sureness(results: Results) -> Chapter:
    from fembelt.views.charts.tornado import CAPTION, draw_tornado

    try:
        with saved_study(results) as study:
            grids = [ColumnTable(*table, is_text=True) for table in sensitivity.sensitivity_tables(study)]
            grids[0] = grids[0]._replace(title="The figures")
            rows, images = list(sensitivity.conclusions(study)), [(png(draw_tornado(study)), CAPTION)]
            return Chapter(sensitivity.TITLE, rows, list(study["warnings"]), images, grids)
    except InputError as error:
        return Chapter(sensitivity.TITLE, warnings=[str(error)])


def _taken(results: Results, drawn: Mapping[str, Any], name: str) -> Any:
    if isinstance(found := drawn[name] if name in drawn else drawing(results, name), Exception):
        raise found
    return found


def _is_current(path: Path, results: Results) -> bool:
    if not path.is_file():
        return False
    page = path.read_bytes()
    return _fingerprint(results).encode() in page[:_HEAD] and page.rstrip().endswith(b"</html>")


def _fingerprint(results: Results) -> str:
    """Changes with anything that would change the report. It starts with the system of units."""
    digest = hashlib.sha256(f"{__version__} {can_render()}".encode())
    for name in filenames.OWN_FILES:
        if name not in (*filenames.PICTURES, filenames.LOG, filenames.CHECKPOINT) and (results.folder / name).is_file():
            digest.update((results.folder / name).read_bytes())
    return f"{system_in_force()}-{digest.hexdigest()}"
