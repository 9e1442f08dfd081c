"""Keeping a life in the result folder that it belongs to."""

import json
from typing import Any

from fembelt.errors import FembeltError
from fembelt.results.folder import Results, open_results
from fembelt.results.store import filenames
from fembelt.results.store.claim import claiming
from fembelt.support.files import write_text


def save_life(results: Results, life: dict[str, Any], overwrite: bool) -> list[str]:
    """Write life.json, or else say why not: the figures are good either way."""
    path, text = results.folder / filenames.LIFE, json.dumps(life, indent=2, allow_nan=False) + "\n"
    try:
        with claiming(results.folder):
            if open_results(results.folder).summary != results.summary:
                return [f"This life was not saved: {results.folder} holds another run by now."]
            earlier = path.read_bytes() if path.exists() else None
            if earlier is not None and not overwrite and _inputs(earlier) != _inputs(text):
                why = "is from another basis, other tests or another torque"
                return [f"This life was not saved: {path} {why}. --force replaces it."]
            if earlier != text.encode():
                write_text(path, text)
    except (FembeltError, OSError) as error:
        return [f"This life was not saved. {error}"]
    return []


def _inputs(saved: str | bytes) -> object:
    try:
        life = json.loads(saved)
        if life.get("basis") == "catalogue":  # it follows from the folder alone
            return "catalogue"
        return life["belt"], [(test["shaft_load_n"], test["torque_nm"], test["peaks"]) for test in life["tests"]]
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
