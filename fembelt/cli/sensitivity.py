"""`fembelt sensitivity`."""

from pathlib import Path
from typing import Annotated

import typer

from fembelt.cli.output import (
    ForceFlag,
    JsonFlag,
    SetOption,
    UnitsOption,
    print_json,
    print_table,
    tell,
    warn,
    with_units,
)
from fembelt.cli.pictures import refresh_report
from fembelt.cli.progress import showing_progress
from fembelt.cli.startup import quick_imports
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.results.store import filenames
from fembelt.support.files import refuse_existing
from fembelt.units import quoted


def sensitivity(
    source: Annotated[Path, typer.Argument(metavar="CASE", help="A case file, or a result folder to join it to.")],
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="KEY=LOW,HIGH", help="Also vary this key, as in run.power=5kW,9kW."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="CHART", help="Draw the tornado chart, as .png, .svg or .pdf.")
    ] = None,
    overrides: SetOption = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Say how sure each figure is: the mesh's error, and its range over the inputs that are estimates."""
    from fembelt.case import load_case
    from fembelt.results.folder import open_results

    asked = dict(map(_range, ranges or ()))
    if source.is_dir() and overrides:
        raise InputError("--set changes a case, and a result folder's is as it was run. Give the case file instead.")
    results = open_results(source) if source.is_dir() else None
    case = results.case if results else load_case(source, with_units(overrides, units))
    if out:
        from fembelt.views.charts.tornado import draw_tornado
        from fembelt.views.style import refuse_format, save_figure

        refuse_format(out)
        refuse_existing(out, force)
    with quick_imports():
        from fembelt.studies.sensitivity.study import sensitivity as study_of
    with shown_in(units or case.units):
        with showing_progress() as show:
            study = study_of(results or case, asked, overwrite=force, progress=show)
        warn(study["warnings"])
        if out:
            save_figure(draw_tornado(study), out)
            tell(f"Chart: {out}")
        if as_json:
            print_json(study | ({"chart": str(out)} if out else {}))
        else:
            _present(study)
    if results:
        refresh_report(source / filenames.SENSITIVITY, units)


def _range(typed: str) -> tuple[str, list[str]]:
    key, _, ends = typed.partition("=")
    parts = [end.strip() for end in ends.split(";" if ";" in ends else ",")]
    if len(parts) != 2 or not all(parts):
        raise InputError(
            f"--range takes KEY=LOW,HIGH, as in contact.friction=0.2,0.4, not {quoted(typed)}. "
            "With decimal commas, put a semicolon between the two."
        )
    return key.strip(), parts


def _present(study: dict[str, object]) -> None:
    from fembelt.views.sensitivity import conclusions, sensitivity_tables

    print(study["name"])
    for table in sensitivity_tables(study):
        print_table(table.title, table.rows, table.header)
    print_table("What follows", conclusions(study))
