"""From a file, a text or a dictionary to a case."""

import copy
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from fembelt.case.files.changes import Changes, changed
from fembelt.case.model import Case
from fembelt.reading import Document, parse_yaml, read_yaml


def load_case(path: str | PathLike[str], overrides: Changes | None = None) -> Case:
    """Read a case file. `overrides` is a list of `KEY=VALUE`, or a mapping of dotted keys to values.

    Raises `InputError`, which lists every mistake with its line and key.
    """
    return Case.from_document(changed(read_yaml(path), overrides or ()), Path(path).absolute().parent)


def parse_case(
    source: str | Mapping[str, Any], overrides: Changes | None = None, folder: str | PathLike[str] = "."
) -> Case:
    """Read a case from YAML text, or a dictionary of the same keys. `mesh.file` is relative to `folder`."""
    document = parse_yaml(source) if isinstance(source, str) else Document(copy.deepcopy(dict(source)))
    return Case.from_document(changed(document, overrides or ()), Path(folder).absolute())
