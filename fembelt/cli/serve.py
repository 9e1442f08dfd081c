"""`fembelt serve`: the designer, in a browser."""

import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from fembelt.cli.output import tell
from fembelt.cli.startup import quick_imports


def serve(
    case_file: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="The case file to open, or to create when you save.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="On this computer; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Lay a drive out in the browser, and see it solved as you go."""
    with quick_imports():
        from fembelt.designer.server import serving

    def announce(address: str) -> None:
        print(f"The designer is at {address}", flush=True)
        tell("Press Ctrl-C to stop it.")
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with quick_imports():  # while the page loads
            import fembelt.simulation  # noqa: F401

    port = serving.serve(case_file, port, announce)
    tell(f"Stopped. The browser keeps any unsaved work, and shows it again if you start with --port {port}.")
