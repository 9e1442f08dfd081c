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
    warn,
    with_units,
)
from fembelt.cli.progress import showing_progress
from fembelt.cli.solving import CaseArgument
from fembelt.cli.startup import quick_imports
from fembelt.display import shown_in


def modes(
    case_file: CaseArgument,
    out: Annotated[Path | None, typer.Option("--out", metavar="CHART", help="Draw the Campbell chart.")] = None,
    overrides: SetOption = None,
    units: UnitsOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Find the natural frequencies of the pulleys and the spans, and the speeds at which they resonate."""
    from fembelt.case import load_case

    case = load_case(case_file, with_units(overrides, units)).in_steady_running()
    with quick_imports():
        from fembelt.simulation import solve
    with shown_in(case.units):
        with showing_progress() as show:
            results = solve(case, progress=show)
        found = results.summary["modes"]
        warn(row["message"] for row in results.summary["findings"] if row["name"] == "reading")
        if as_json:
            print_json({"name": case.name} | found)
        else:
            _present(case.name, found)


def _present(name: str, found: Mapping[str, Any]) -> None:
    from fembelt.results.verdict.mode_tables import mode_tables

    print(name)
    for table in mode_tables(found):
        print_table(table.title, table.rows, table.header)
        print(f" {table.remark}")
