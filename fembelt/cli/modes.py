"""`fembelt modes`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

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
from fembelt.cli.progress import showing_progress
from fembelt.cli.solving import CaseArgument
from fembelt.cli.startup import quick_imports
from fembelt.display import shown_in
from fembelt.errors import InputError
from fembelt.support.files import refuse_existing


def modes(
    case_file: CaseArgument,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="CHART", help="Draw the Campbell chart, as .png, .svg or .pdf.")
    ] = None,
    overrides: SetOption = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the natural frequencies of the pulleys and the spans, and the speeds at which they resonate."""
    from fembelt.case import load_case

    case = load_case(case_file, with_units(overrides, units)).in_steady_running()
    if out:
        from fembelt.views.charts.campbell import NEEDS_A_SPEED, draw_campbell
        from fembelt.views.style import refuse_format, save_figure

        refuse_format(out)
        refuse_existing(out, force)
        if not case.run:
            raise InputError(NEEDS_A_SPEED)
    with quick_imports():
        from fembelt.simulation import solve
    with shown_in(case.units):
        with showing_progress() as show:
            results = solve(case, progress=show)
        found = results.summary["modes"]
        warn(row["message"] for row in results.summary["findings"] if row["name"] == "reading")
        if out:
            save_figure(draw_campbell(case.name, found), out)
            tell(f"Chart: {out}")
        if as_json:
            print_json({"name": case.name} | found | ({"chart": str(out)} if out else {}))
        else:
            _present(case.name, found)


def _present(name: str, found: Mapping[str, Any]) -> None:
    from fembelt.results.verdict.mode_tables import mode_tables

    print(name)
    for table in mode_tables(found):
        print_table(table.title, table.rows, table.header)
        print(f" {table.remark}")
