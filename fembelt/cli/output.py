"""What every command shares: common options, and figures as a table or as JSON."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import typer

from fembelt.display import SYSTEMS

_UNITS_HELP = "`us` shows inches, lbf, hp and psi. JSON and CSV keep their units."

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace earlier output of the same name.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case, as in contact.friction=0.3."),
]
UnitsOption = Annotated[
    str | None,
    typer.Option("--units", metavar="metric|us", callback=lambda typed: _system(typed), help=_UNITS_HELP),
]
_PIPED_WIDTH = 200  # columns, so that a table is not folded in a file


def _system(typed: str | None) -> str | None:
    if typed is not None and typed.casefold() not in SYSTEMS:
        raise typer.BadParameter(f"expected {' or '.join(SYSTEMS)}")
    return typed and typed.casefold()


def with_units(overrides: list[str] | None, units: str | None) -> list[str] | None:
    """For a command that reads a case, `--units` sets its key."""
    return [*(overrides or ()), f"units={units}"] if units else overrides


def print_json(figures: Mapping[str, Any]) -> None:
    print(json.dumps(figures, indent=2, allow_nan=False))


def print_table(title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """Print rows of text. Cells are never read as markup, since they may hold users' names."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD if header else None, show_header=bool(header), show_edge=False)
    for name in header:
        table.add_column(Text(name), overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    console.print(Text(title, style="bold"))
    console.print(table)


def tell(message: str) -> None:
    """Say something on standard error, which leaves standard output to the figures."""
    print(message, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")
