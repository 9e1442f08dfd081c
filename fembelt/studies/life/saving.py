"""Keeping a life in the result folder that it belongs to."""

import json
from typing import Any

from fembelt.results.folder import Results
from fembelt.results.store import filenames
from fembelt.studies.saving import save_study


def save_life(results: Results, life: dict[str, Any], overwrite: bool) -> list[str]:
    return save_study(results, filenames.LIFE, life, _objection, overwrite)


def _objection(earlier: bytes, text: str) -> str | None:
    return None if _inputs(earlier) == _inputs(text) else "is from another basis, other tests or another torque"


def _inputs(saved: str | bytes) -> object:
    try:
        life = json.loads(saved)
        if life.get("basis") == "catalogue":  # it follows from the folder alone
            return "catalogue"
        return life["belt"], [(test["shaft_load_n"], test["torque_nm"], test["peaks"]) for test in life["tests"]]
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
