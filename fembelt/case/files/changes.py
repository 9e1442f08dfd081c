"""Setting keys of a case as it was typed, so that defaults which depend on them are derived anew."""

import copy
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fembelt.case.belt.marked import as_group, make_way, spelt_out
from fembelt.case.belt.section import Section
from fembelt.case.belt.standard import standard_layers
from fembelt.case.materials.models import giving_way
from fembelt.case.pulleys.pulley import DIAMETERS
from fembelt.case.settings import MESH_COUNTS, MOUNT_TARGETS
from fembelt.errors import InputError
from fembelt.reading import Document, fold, parse_yaml
from fembelt.reading.document import Key, entry, spelling
from fembelt.units import quoted

Changes = Mapping[str, Any] | Iterable[str]

MAX_KEY_PARTS = 6  # more than any key of a case has
_FILES = ("mesh", "file"), ("run", "schedule")

# Setting a key removes these from its group.
_RIVALS: Mapping[Key, tuple[str, ...]] = {
    **{("mount", key): MOUNT_TARGETS for key in MOUNT_TARGETS},
    **{("mesh", key): ("file",) for key in (*MESH_COUNTS, "order", "refine")},
    **{("mesh", key): (*MESH_COUNTS, "file") for key in ("preset", "file")},
    ("run", "load_torque"): ("power",),
    ("run", "power"): ("load_torque",),
    ("run", "angle"): ("duration",),
    ("run", "duration"): ("angle",),
    ("run", "speed"): ("schedule",),
    ("run", "schedule"): ("speed", "angle", "duration", "method"),
}
_PULLEY_RIVALS = (
    (*DIAMETERS, "teeth"),
    ("load_torque", "power"),
    ("slide", "tensioner"),
    ("diameter", "pitch_diameter", "groove_width", "axial_force"),
)  # likewise, within each of these


def changed(document: Document, changes: Changes, looks_for_files: bool = True) -> Document:
    """A copy of `document` with each dotted key set; None, or the text `null`, removes a key."""
    result = copy.deepcopy(document)
    origin = "override" if isinstance(changes, Mapping) else "--set"
    pulleys = entry(document.data, "pulleys")
    names = list(map(str, pulleys)) if isinstance(pulleys, Mapping) else []
    settings = [(_key(name, names), _value(name, value)) for name, value in _pairs(changes)]
    if not isinstance(result.data, dict):
        return result  # reported when the case is validated
    for key, value in settings:
        make_way(result.data, key, value)
    # Rivals go first, and only from the case: two that are set together are a mistake to report.
    _remove_rivals(
        result.data, [(key, value) for key, value in settings if value is not None], _has_length(result.data, settings)
    )
    for key, value in settings:
        folded = tuple(map(fold, key))
        result.places = {at: place for at, place in result.places.items() if at[: len(key)] != folded}
        for end in range(1, len(key) + 1):
            result.places.setdefault(folded[:end], origin)
        try:
            _set(result.data, key, _from_here(value) if looks_for_files and folded in _FILES else value)
        except InputError as error:
            result.mistakes.append((origin, key, str(error)))
    return result


def _pairs(changes: Changes) -> Iterable[tuple[str, Any]]:
    if isinstance(changes, Mapping):
        yield from changes.items()
        return
    for change in [changes] if isinstance(changes, str) else changes:
        name, equals, value = change.replace("\uff1d", "=").partition("=")
        if not equals or not value.strip():
            raise InputError(f"--set takes KEY=VALUE, as in contact.friction=0.3, not {quoted(change)}.")
        yield name, value


def _key(name: str, pulleys: list[str]) -> tuple[str, ...]:
    """The name of one of the `pulleys` is one part, though it may have points or brackets: `No. 2`."""
    owner = max((one for one in pulleys if f"{name}.".startswith(f"pulleys.{one}.")), key=len, default="")
    rest = str(name).replace(f"pulleys.{owner}", "pulleys._", 1) if owner else str(name)
    parts = tuple(part.strip() for part in rest.replace("[", ".").replace("]", "").split("."))
    parts = (parts[0], owner, *parts[2:]) if owner else parts
    if not all(parts) or len(parts) > MAX_KEY_PARTS:
        raise InputError(f"{quoted(name)} is not a key of a case: expected one such as contact.friction.")
    return parts


def _value(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return copy.deepcopy(value)
    if value.lstrip().startswith(("{", "[", '"', "'")):
        document = parse_yaml(value, f"the value of {name}")
        if document.mistakes:
            raise document.error()
        return document.data
    return None if fold(value) in ("null", "~") else value.strip()


def _from_here(file: Any) -> Any:
    """A path on the command line starts from the working folder, if it is found there."""
    with suppress(OSError, TypeError, ValueError):
        return Path(file).absolute() if Path(file).is_file() else file
    return file


def _has_length(case: dict[str, Any], settings: list[tuple[tuple[str, ...], Any]]) -> bool:
    """Whether the belt will have one, once those keys are set."""
    changes = {tuple(map(fold, key)): value for key, value in settings}
    belt = as_group(changes.get(("belt",), entry(case, "belt")))
    return any(changes.get(("belt", key), entry(belt, key)) is not None for key in ("length", "marking", "teeth"))


def _remove_rivals(case: dict[str, Any], settings: list[tuple[tuple[str, ...], Any]], has_length: bool) -> None:
    by_material: dict[str, dict[str, Any]] = {}
    for key, value in settings:
        folded = tuple(map(fold, key))
        if isinstance(group := entry(case, folded[0]), dict):
            for rival in set(_RIVALS.get(folded[:2], ())) - set(folded[1:-1]):
                if not has_length and (rival == "centre_distance") != (folded[1] == "centre_distance"):
                    continue  # the centres and a tension together find the length
                group.pop(spelling(group, rival), None)
            if folded[0] == "pulleys" and len(key) > 2 and isinstance(pulley := entry(group, key[1]), dict):
                rivals = {rival for keys in _PULLEY_RIVALS if folded[2] in keys for rival in keys} - {folded[2]}
                group[spelling(group, key[1])] = {
                    name: held for name, held in pulley.items() if fold(name) not in rivals
                }
            if folded[0] == "materials" and len(key) == 3:
                by_material.setdefault(spelling(group, key[1]), {})[key[2]] = value
    materials = entry(case, "materials")
    for name, new in by_material.items():
        if isinstance(materials.get(name), Mapping):
            materials[name] = giving_way(materials[name], new)


def _set(case: dict[str, Any], key: tuple[str, ...], value: Any) -> None:
    if fold(key[0]) == "belt" and len(key) > 2 and isinstance(belt := entry(case, "belt"), dict):
        _spell_out_standard(belt, fold(key[1]))
    group: Any = case
    for depth, part in enumerate(key):
        slot = _slot(group, part, ".".join(key[:depth]))
        held = group.get(slot) if isinstance(group, dict) else group[slot]
        if value is None and held is None:
            return
        if depth < len(key) - 1:
            # A copy, as one dictionary may stand at two keys.
            group[slot] = {} if held is None else list(held) if isinstance(held, tuple) else copy.copy(held)
            group = group[slot]
        elif value is None:
            del group[slot]
        else:
            group[slot] = value


def _slot(group: Any, part: str, above: str) -> str | int:
    if isinstance(group, dict):
        return spelling(group, part)
    if not isinstance(group, list):
        raise InputError(f"{above} is a single value, and has no key {quoted(part)}")
    if part not in map(str, range(len(group))):
        raise InputError(f"{above} is a list: expected a position from 0 to {len(group) - 1}, got {quoted(part)}")
    return int(part)


def _spell_out_standard(belt: dict[str, Any], part: str) -> None:
    """Write out what `section: SPA` stands for, so that one key of it can be set."""
    if isinstance(name := entry(belt, "section"), str):
        belt[spelling(belt, "section")] = {"name": name}
    if part == "layers" and entry(belt, "layers") is None:
        with suppress(ValidationError):
            section = spelt_out({fold(key): value for key, value in belt.items()}).get("section")
            belt[spelling(belt, "layers")] = standard_layers(Section.model_validate(section))
