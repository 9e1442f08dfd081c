"""The study of how sure the figures are, as a result folder keeps it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from fembelt.errors import InputError
from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.support.shell import argument
from fembelt.views.sensitivity import Study


@contextmanager
def saved_study(results: Results) -> Iterator[Study]:
    """Whatever the block finds missing from it, or of the wrong kind, is told as the file's fault."""
    path = results.folder / filenames.SENSITIVITY
    if not path.is_file():
        command = f"fembelt sensitivity {argument(results.folder)}"
        raise InputError(f"{results.folder} has no study of how sure its figures are. `{command}` makes one.")
    try:
        yield json.loads(path.read_bytes())
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(f"The saved {path.name} is damaged. Run `fembelt sensitivity` on its folder again.") from None
