"""`fembelt plot` and `fembelt report`, and the pictures that a run leaves."""

import gc
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, UnitsOption, print_json, tell, warn
from fembelt.display import shown_in
from fembelt.errors import FembeltError, InputError, SetupError
from fembelt.results.folder import Results, open_results
from fembelt.results.store import filenames
from fembelt.support.files import refuse_existing, replacing, write_text
from fembelt.support.held import latest
from fembelt.support.optional import Warn, optional
from fembelt.views.scenes.opengl import NO_OPENGL, can_render, require_display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fembelt.views.painter import Painter

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]

_PICTURES = "pictures"
_HEAD = 2000  # bytes of a report, which hold the tag that says it is ours
_TAG = re.compile(rb'name="fembelt-results" content="(?:(metric|us)-)?')  # with the units that it is in
_KNOWN = (FembeltError, OSError)  # the program has its own words for these
_VIEWS = (
    "A picture: overview, drive, peak, section, contact, teeth, or a pulley's name. A chart: layout, alignment, lap, "
    "flank, mounting, running, traction, tooth-forces, transmission-error, losses, temperature, campbell, convergence, "
    "tornado. Or gif."
)


def plot(
    folder: FolderArgument,
    view: Annotated[str | None, typer.Option(metavar="NAME", help=_VIEWS)] = None,
    field: Annotated[
        str | None, typer.Option(metavar="NAME", help="von_mises, stress_along, contact_pressure, temperature, ...")
    ] = None,
    state: Annotated[str | None, typer.Option(metavar="NAME", help="mount, run, peak, or a frame's number.")] = None,
    layer: Annotated[str | None, typer.Option(metavar="NAME", help="One material, or layer number, alone.")] = None,
    at: Annotated[
        str | None,
        typer.Option(
            metavar="PLACE", help="Of the section: peak, a pulley, a span ('motor to fan', upper-span), or a length."
        ),
    ] = None,
    limits: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="LOW HIGH", help="Of the colour scale, as in 0 40MPa or 0 5000psi."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="A .png, .svg, .pdf or .gif file, or a folder: DIR/pictures.")
    ] = None,
    show: Annotated[bool, typer.Option("--show", help="Open a window in which the view can be turned.")] = False,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Draw a result folder: all its usual pictures and charts, or the one that the options describe."""
    results = open_results(folder)
    given = {"state": state, "field": field, "layer": layer, "at": at, "limits": limits}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    from fembelt import views

    if show:
        if out:
            raise InputError("--show opens a window and writes nothing. Leave out --show or --out.")
        require_display()
        with shown_in(units):
            views.plotter(results, view or "drive", **options).show()
        return
    place, warnings = out or folder / _PICTURES, _status_warnings(results)
    if view or options or _is_file(place):
        view = view or ("gif" if place.suffix == ".gif" else "overview")
        with shown_in(units), optional("The picture could not be drawn.", _give_up, _KNOWN):
            files = [_plot_one(results, view, options, place, force)]
    else:
        with shown_in(units):
            files = _plot_all(results, place, force, warnings.extend)
        warnings += [] if can_render() else [f"Only the charts are drawn. {NO_OPENGL}"]
    _announce({"files": [str(file) for file in files]}, files, warnings, as_json)


def report(
    folder: FolderArgument,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default DIR/report.html.")] = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Write one page with the figures, pictures and a 3D view, which opens without a network."""
    results = open_results(folder)
    from fembelt.views import write_report

    gc.freeze()  # the libraries' objects live to the end, and searching them for garbage costs a second
    warnings = _status_warnings(results) + ([] if can_render() else [f"The report has no pictures. {NO_OPENGL}"])
    with shown_in(units), optional("The report could not be written.", _give_up, _KNOWN):
        path = write_report(results, out, overwrite=force, warn=warnings.extend)
    _announce({"file": str(path)}, [path], warnings, as_json)


def illustrate(results: Results, painter: "Painter", pictures: bool, report: bool) -> Iterator[tuple[str, Path]]:
    """Write a fresh run's pictures and report, and yield what each file is. The results stand even if these fail."""
    stages = [stage for stage in ("mount", "run") if pictures and stage in results.states]
    drawn: dict[str, Any] = {}
    with optional("The results are saved, but could not be drawn.", warn):
        from fembelt.results.store.migration import upgraded
        from fembelt.views.report.sharing import drawn_together

        results = upgraded(results)  # --resume takes a finished folder of any format
        drawn = drawn_together(results, painter, stages, report)
    if not can_render():
        warn([f"The results are saved, but without pictures. {NO_OPENGL}"])
    for stage in stages if can_render() else ():
        path = results.folder / f"{stage}.png"
        with optional(f"The results are saved, but {path.name} could not be drawn.", warn):
            if isinstance(drawn[stage], Exception):
                raise drawn[stage]
            with replacing(path) as scratch:
                scratch.write_bytes(drawn[stage])
            yield "Picture", path
    if report:
        with optional("The results are saved, but the report could not be written.", warn):
            from fembelt.views.report.page import REPORT, report_page
            from fembelt.views.source import reading

            with reading(results):
                write_text(results.folder / REPORT, report_page(results, drawn, warn))
            yield "Report", results.folder / REPORT


def refresh_report(saved: Path, units: str | None) -> None:
    """Bring a saved study into its folder's report, if fembelt made that. It keeps its units unless given others."""
    page = saved.with_name("report.html")
    if not (saved.is_file() and page.is_file()):
        return
    with optional(f"{page} does not show this {saved.stem}.", warn):
        if not (tag := _TAG.search(page.read_bytes()[:_HEAD])):
            return
        own = (tag[1] or b"metric").decode()
        if page.stat().st_mtime_ns > saved.stat().st_mtime_ns and units in (None, own):
            return
        from fembelt.views import write_report

        with shown_in(units or own):
            tell(f"Report: {write_report(saved.parent, overwrite=True, warn=warn)}")


def stale_pictures(results: Results, with_report: bool) -> Iterator[str]:
    """Warnings of what shows an earlier run of this folder. What `plot` drew is the user's, so it is not removed."""
    folder, solved = results.folder / _PICTURES, latest(results.folder / filenames.SUMMARY).stat().st_mtime_ns
    if any(file.lstat().st_mtime_ns < solved for file in folder.glob("*")):
        yield f"{folder} has pictures of an earlier run. Delete them, or draw them again with `fembelt plot --force`."
    if not with_report and (page := results.folder / "report.html").exists() and page.stat().st_mtime_ns < solved:
        yield f"{page} is of an earlier attempt. Write it again with `fembelt report --force`."


def _plot_all(results: Results, folder: Path, force: bool, warn: Warn) -> list[Path]:
    from fembelt.views.report.gallery import exhibits
    from fembelt.views.scenes.rendering import studio
    from fembelt.views.source import reading, refuse_damaged
    from fembelt.views.style import save_figure

    with reading(results) as results:
        refuse_damaged(results)
        files = {folder / f"{each.name}.png": each for each in exhibits(results) if can_render() or not each.rendered}
    for path in files:
        refuse_existing(path, force)
    drawn, failures = [], list[str]()
    with studio():
        for path, exhibit in files.items():
            with optional(f"{path.name} could not be drawn.", failures.extend, (InputError,)):
                save_figure(exhibit.draw(), path)
                drawn.append(path)
            gc.collect(1)  # a figure's pixels are held by cycles
    (warn if drawn else _give_up)(failures)
    return drawn


def _give_up(failures: list[str]) -> NoReturn:
    raise SetupError(failures[0])


def _plot_one(results: Results, view: str, options: dict[str, Any], place: Path, force: bool) -> Path:
    from fembelt import views
    from fembelt.views.charts.by_name import CHARTS
    from fembelt.views.places import pulleys_by_name, with_others
    from fembelt.views.scenes.pictures import VIEWS
    from fembelt.views.source import chosen
    from fembelt.views.style import save_figure

    own = dict.fromkeys((*VIEWS, *CHARTS, "gif"))
    view = chosen("view", view, with_others(own, dict.fromkeys(pulleys_by_name(results.case))))
    unfit = {"state", "at"} if view == "gif" else options.keys() - {"state"} if view in CHARTS else set()
    if unfit := unfit & options.keys():
        raise InputError(f"--view {view} has no use for --{min(unfit)}. Leave it out.")
    words = ["film" if view == "gif" else view, *(str(value) for key, value in options.items() if key != "limits")]
    name = "-".join(re.sub(r"[^\w.-]+", "_", word)[:30] for word in words) + (".gif" if view == "gif" else ".png")
    path = place if _is_file(place) else place / name
    if view == "gif":
        return views.write_gif(results, path, overwrite=force, **options)
    refuse_existing(path, force)
    draw: Callable[..., Figure] = partial(views.chart if view in CHARTS else views.picture, results, view)
    save_figure(draw(**options), path)
    return path


def _is_file(place: Path) -> bool:
    return place.suffix[1:].isalpha() and not place.is_dir()


def _status_warnings(results: Results) -> list[str]:
    unfinished = f"The run in {results.folder} is {results.status}: only its converged steps are shown."
    return [] if results.status == "converged" else [unfinished]


def _announce(figures: dict[str, Any], files: list[Path], warnings: list[str], as_json: bool) -> None:
    warn(warnings)
    if as_json:
        print_json(figures | {"warnings": warnings})
    else:
        print(*files, sep="\n")
