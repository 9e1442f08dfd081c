"""`fembelt life`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, UnitsOption, print_json, print_table, tell, warn
from fembelt.cli.progress import showing_progress
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.support.optional import optional
from fembelt.units import in_unit, parse_quantity

_HEAD = 2000  # bytes of a report, which hold the tag that says it is ours
_TAG = re.compile(rb'name="fembelt-results" content="(?:(metric|us)-)?')  # with the units that it is in


def life(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The result folder of a running drive.")],
    belt: Annotated[
        str | None, typer.Option(help="Rest the life on tests, not the maker's rating: SPZ, SPA, SPB or a YAML file.")
    ] = None,
    tests: Annotated[Path | None, typer.Option(help="A CSV file of loads and lives, to replace the belt's.")] = None,
    rig_torque: Annotated[
        str | None, typer.Option(help="The torque that the fatigue tests ran against, as in 10Nm. Default: none.")
    ] = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the hours to failure of a simulated drive, and the damage on each pulley."""
    from fembelt.studies.life.estimate import estimate_life
    from fembelt.views.life import TITLE, life_lines

    torque = None if rig_torque is None else _newton_metres(rig_torque)
    with shown_in(units), showing_progress() as show:
        figures = estimate_life(folder, belt, tests=tests, rig_torque_nm=torque, overwrite=force, progress=show)
    warn(figures["warnings"])
    if as_json:
        print_json(figures)
    else:
        with shown_in(units):
            print_table(f"{TITLE}: {figures['name']}", life_lines(figures))
    _refresh_report(folder, units)


def _refresh_report(folder: Path, units: str | None) -> None:
    """Bring the life into the folder's report, if fembelt made it. It keeps its units unless others are asked for."""
    from fembelt.results.store.filenames import LIFE

    saved, report = folder / LIFE, folder / "report.html"
    if not (saved.is_file() and report.is_file()):
        return
    with optional(f"{report} does not show this life.", warn):
        if not (tag := _TAG.search(report.read_bytes()[:_HEAD])):
            return
        own = (tag[1] or b"metric").decode()
        if report.stat().st_mtime_ns > saved.stat().st_mtime_ns and units in (None, own):
            return
        from fembelt.views import write_report

        with shown_in(units or own):
            tell(f"Report: {write_report(folder, overwrite=True, warn=warn)}")


def _newton_metres(typed: str) -> float:
    try:
        return in_unit(parse_quantity(typed, "torque"), "torque", "N*m")
    except InputError as error:
        raise InputError(f"--rig-torque: {error}.") from None
