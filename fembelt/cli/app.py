"""The `fembelt` program. Command modules import their numerics on use, to keep start-up light."""

import atexit
import gc
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from fembelt.cli.output import print_json, tell
from fembelt.cli.streams import flush_output, make_forgiving
from fembelt.errors import FembeltError, InputError, SetupError
from fembelt.version import __version__

# Each command's module, which has a function of that name, or else a group of commands as its `app`.
_COMMANDS = {
    "serve": "serve",
    "run": "solving",
    "traction": "solving",
    "modes": "modes",
    "report": "pictures",
    "plot": "pictures",
    "life": "life",
    "fit": "fit",
    "sweep": "sweep",
    "sensitivity": "sensitivity",
    "verify": "verify",
    "check": "cases",
    "init": "cases",
    "schema": "cases",
    "mesh": "meshes",
    "export": "meshes",
    "rating": "rating.commands",
    "design": "design.commands",
}
_OBJECTS_A_COLLECTION = 100_000  # Python's own 700 would collect hundreds of times during the imports


def _program(commands: Iterable[str]) -> typer.Typer:
    program = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    program.callback()(_options)
    for name in commands:
        module = import_module(f"fembelt.cli.{_COMMANDS[name]}")
        if hasattr(module, "app"):
            program.add_typer(module.app, name=name)
        else:
            program.command()(getattr(module, name))
    return program


def __getattr__(name: str) -> typer.Typer:
    """`app` is the whole program. `main` builds only the command that is asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _program(_COMMANDS)


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Simulate, rate and design belt drives."""


def main() -> None:
    # Imports make many objects and no garbage: collecting less often, and not at exit, saves a tenth of a short run.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    make_forgiving()
    words = sys.argv[1:]
    try:
        words = [_from_home(word) for word in words]
        _dispatch(words)
    except FembeltError as error:
        _fail(error, words)
    except OSError as error:  # a name too long, a folder that may not be read, output to a full disk
        _fail(SetupError(f"{error.filename or 'Cannot go on'}: {error.strerror or error}."), words)


def _dispatch(words: list[str]) -> None:
    try:
        _program(words[:1] if words and words[0] in _COMMANDS else _COMMANDS)(words)
    except SystemExit as stop:
        # Typer has reported a wrong or missing option on standard error, and exits from its handler.
        if explain := getattr(stop.__context__, "format_message", None):
            _answer_in_json(InputError(explain()), words)
        raise
    finally:
        flush_output()


def _from_home(word: str) -> str:
    """Shells leave the tilde in --out=~/drive and in quotes, and nobody wants a folder named ~."""
    return re.sub(r"^(--[\w-]+=)?~(?=[/\\]|$)", lambda found: f"{found[1] or ''}{_home()}", word)


def _home() -> Path:
    try:
        return Path.home()
    except RuntimeError:
        raise InputError("~ stands for a home folder, and this user has none. Give the whole path.") from None


def _answer_in_json(error: FembeltError, words: list[str]) -> None:
    if "--json" in words:
        problems = (error if isinstance(error, InputError) else InputError(str(error))).problems
        print_json({"status": "error", "error": str(error), "problems": problems})


def _fail(error: FembeltError, words: list[str]) -> NoReturn:
    tell(f"error: {error}")
    with suppress(OSError):
        _answer_in_json(error, words)
    with suppress(OSError):
        flush_output()
    sys.exit(error.exit_status)
