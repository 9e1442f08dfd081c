"""A run's place, saved so that it can go on: plain arrays and JSON, never a pickle."""

import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

import numpy as np

from fembelt.analyses.ring_mounting.pulling import Mounting
from fembelt.analyses.transient.by_angle import Turning
from fembelt.analyses.transient.by_time import Following
from fembelt.errors import InputError
from fembelt.mechanics.contact import Origin
from fembelt.mechanics.terms import Unknowns
from fembelt.support.files import replacing
from fembelt.version import __version__


class Checkpoint(NamedTuple):
    notes: str  # JSON: how far the folder's files had got
    mounting: Mounting | None = None
    mounted: Unknowns | None = None
    mounted_from: Origin | None = None
    turning: Turning | None = None
    following: Following | None = None


def save_checkpoint(path: Path, checkpoint: Checkpoint) -> None:
    with replacing(path) as scratch:
        np.savez(scratch, allow_pickle=False, version=__version__, **_flattened(checkpoint, ""))


def load_checkpoint(path: Path) -> Checkpoint:
    try:
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)
        if arrays["version"] != __version__:
            raise InputError(f"{path} was written by fembelt {arrays['version']}. Start again with --force.")
        checkpoint = _rebuilt(Checkpoint, arrays, "")
        json.loads(checkpoint.notes)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile):
        raise InputError(f"{path} is damaged, so the run cannot go on from it. Start again with --force.") from None
    return checkpoint


def _flattened(record: Any, prefix: str) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    for name, value in record._asdict().items():
        if hasattr(value, "_asdict"):
            arrays |= _flattened(value, f"{prefix}{name}.")
        elif value is not None:
            arrays[prefix + name] = value
    return arrays


def _rebuilt(kind: Any, arrays: dict[str, Any], prefix: str) -> Any:
    values = {}
    for name, hint in get_type_hints(kind).items():
        key = prefix + name
        if key in arrays:
            values[name] = arrays[key] if arrays[key].ndim else arrays[key].item()
        elif any(other.startswith(key + ".") for other in arrays):
            values[name] = _rebuilt((*get_args(hint), hint)[0], arrays, key + ".")
    return kind(**values)
