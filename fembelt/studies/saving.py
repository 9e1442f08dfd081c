"""Keeping a study in the result folder that it belongs to."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from fembelt.errors import FembeltError
from fembelt.results.folder import Results, open_results
from fembelt.results.store.claim import claiming
from fembelt.support.files import write_text

Objection = Callable[[bytes, str], str | None]  # why an earlier file should not give way to this text


def save_study(
    results: Results, name: str, figures: Mapping[str, Any], objection: Objection, overwrite: bool
) -> list[str]:
    """Write the JSON file of that name, or else say why not: the figures are good either way."""
    path, text = results.folder / name, json.dumps(figures, indent=2, allow_nan=False) + "\n"
    unsaved = f"This {path.stem} was not saved"
    try:
        with claiming(results.folder):
            if open_results(results.folder).summary != results.summary:
                return [f"{unsaved}: {results.folder} holds another run by now."]
            earlier = path.read_bytes() if path.exists() else None
            if earlier is not None and not overwrite and (why := objection(earlier, text)):
                return [f"{unsaved}: {path} {why}. --force replaces it."]
            if earlier != text.encode():
                write_text(path, text)
    except (FembeltError, OSError) as error:
        return [f"{unsaved}. {error}"]
    return []
