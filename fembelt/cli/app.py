"""The `fembelt` program. Command modules import their numerics on use, to keep start-up light."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from fembelt.cli import cases, design, life, meshes, pictures, rating, solving, sweep, verify
from fembelt.cli.output import print_json, tell
from fembelt.errors import FembeltError
from fembelt.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(solving.run)
app.command()(solving.traction)
app.command()(pictures.report)
app.command()(pictures.plot)
app.command()(life.life)
app.command()(sweep.sweep)
app.command()(verify.verify)
app.command()(cases.check)
app.command()(cases.init)
app.command()(cases.schema)
app.command()(meshes.mesh)
app.command()(meshes.export)
app.add_typer(rating.app, name="rating")
app.add_typer(design.app, name="design")


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Simulate, rate and design belt drives."""


def main() -> None:
    # Imports make many objects and no garbage: collecting less often, and not at exit, saves a tenth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show is no error
    try:
        app()
    except FembeltError as error:
        if "--json" in sys.argv:
            print_json({"status": "error", "error": str(error)})
        tell(f"error: {error}")
        sys.exit(error.exit_status)
