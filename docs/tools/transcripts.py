"""Run the tutorials' commands, and put their output into the pages: `make docs-refresh`.

A `console` block holds commands after `$ `, each with its output. A block that starts without a command goes on with
the last one's. Output is shown by whole parts: a line at the margin and the rows below it. To show a further part, type
its title (`Running`) where it belongs, and refresh. `...` stands for parts that no block shows.
"""

import contextlib
import io
import re
import shlex
import tempfile
from collections.abc import Callable
from pathlib import Path
from unittest import mock

from fembelt.cli import output
from fembelt.cli.app import app

DOCS = Path(__file__).parents[1]
TUTORIALS = DOCS / "first-drive.md", DOCS / "thesis.md"

_BLOCK = re.compile(r"(?<=^```console\n)(?:(?!```).*\n)*", re.MULTILINE)
_COMMAND = re.compile(r"^(?=\$ )", re.MULTILINE)
_PART = re.compile(r"^\S.*\n(?: .*\n)*", re.MULTILINE)
_PROGRESS = re.compile(r".* \[[# ]+\] +\d+%|Compiling the kernels.*")
_COLUMNS = 110  # of the terminal
_MORE = "...\n"


def run(command: str) -> str:
    """What a terminal shows, without progress bars."""
    program, *arguments = shlex.split(command)
    assert program == "fembelt", command
    with (
        mock.patch.object(output, "_PIPED_WIDTH", _COLUMNS),
        contextlib.redirect_stdout(io.StringIO()) as screen,
        contextlib.redirect_stderr(screen),
    ):
        status = app(arguments, standalone_mode=False)
    assert not status, f"{command}\n{screen.getvalue()}"
    return "".join(f"{line.rstrip()}\n" for line in screen.getvalue().splitlines() if not _PROGRESS.fullmatch(line))


def _title(part: str) -> str:
    return re.split(r"[:.\n]", part)[0]


def _shared_out(printed: str, shown: list[str]) -> list[str]:
    """Each part of what was printed goes to the piece of the page that has its title."""
    homes = {_title(part): index for index, piece in enumerate(shown) for part in _PART.findall(piece)}
    pieces, home = [""] * len(shown), 0
    for part in _PART.findall(printed):
        if _title(part) in homes:
            home = homes[_title(part)]
            pieces[home] += part
        elif not pieces[home].endswith(_MORE):
            pieces[home] += _MORE
    return pieces


def replayed(page: str, runner: Callable[[str], str] = run) -> str:
    """The page, with what its commands print now. They run in the current folder."""
    blocks = [[piece for piece in _COMMAND.split(block) if piece] for block in _BLOCK.findall(page)]
    pieces = [piece for block in blocks for piece in block]
    starts = [index for index, piece in enumerate(pieces) if piece.startswith("$ ")]
    fresh = []
    for start, end in zip(starts, [*starts[1:], len(pieces)], strict=True):
        command, _, shown = pieces[start].partition("\n")
        first, *others = _shared_out(runner(command.removeprefix("$ ")), [shown, *pieces[start + 1 : end]])
        fresh += [f"{command}\n{first}", *others]
    in_order, sizes = iter(fresh), map(len, blocks)
    return _BLOCK.sub(lambda _: "".join(next(in_order) for _ in range(next(sizes))), page)


if __name__ == "__main__":
    for tutorial in TUTORIALS:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            tutorial.write_text(replayed(tutorial.read_text(encoding="utf-8")), encoding="utf-8")
