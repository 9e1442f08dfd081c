"""`fembelt life`."""

from pathlib import Path
from typing import Annotated

import typer

from fembelt.cli.output import ForceFlag, JsonFlag, UnitsOption, print_json, print_table, warn
from fembelt.cli.pictures import refresh_report
from fembelt.cli.progress import showing_progress
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.results.store import filenames
from fembelt.units import in_unit, parse_quantity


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
    refresh_report(folder / filenames.LIFE, units)


def _newton_metres(typed: str) -> float:
    try:
        return in_unit(parse_quantity(typed, "torque"), "torque", "N*m")
    except InputError as error:
        raise InputError(f"--rig-torque: {error}.") from None
