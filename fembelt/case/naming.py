"""Matching the materials that layers name with those that the case, or its standard section, defines."""

from collections.abc import Mapping
from typing import Any

from fembelt.case.belt import Belt
from fembelt.case.materials import giving_way
from fembelt.case.standard import MATERIAL_NAMES, standard_materials
from fembelt.errors import InputError
from fembelt.reading import Mistake, fold
from fembelt.reading.document import entry, nearest
from fembelt.units import quoted


def materials_of(belt: Belt | None, given: Any, notes: list[str]) -> tuple[dict[str, Any], list[Mistake]]:
    """The materials to validate, in the layers' order and spelling, and the names that match nothing."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"expected a group of named materials, got {quoted(given)}")
    given = {str(name): typed for name, typed in (given or {}).items()}
    if belt is None:  # it has mistakes of its own, so a standard material cannot be completed
        return {name: typed for name, typed in given.items() if fold(name) not in MATERIAL_NAMES}, []
    standard = belt.section.standard
    defaults = standard_materials(standard) if standard else {}
    materials, found = {}, []
    for index, layer in enumerate(belt.layers):
        typed, default = entry(given, layer.material), entry(defaults, layer.material)
        if default and isinstance(typed, Mapping | None):
            own = {fold(key) for key in typed or {}}
            kept = {key: value for key, value in giving_way(default, typed or {}).items() if key not in own}
            typed = kept | dict(typed or {})
        if typed is None:
            message = (
                f"no material is named {quoted(layer.material)}{_hint(layer.material, [*given, *defaults])}"
            )
            found.append(Mistake(("belt", "layers", index, "material"), message, absolute=True))
        else:
            materials[layer.material] = typed
    used = [layer.material for layer in belt.layers]
    for name in given:
        if fold(name) in map(fold, used):
            continue
        if entry(given[name], "model") is None:
            found.append(Mistake((name,), f"no layer is made of {quoted(name)}{_hint(name, used)}"))
        else:
            notes.append(f"No layer is made of the material {quoted(name)}, so it is ignored.")
    return materials, found


def _hint(name: str, known: list[str]) -> str:
    if guess := nearest(name, known):
        return f"; did you mean {quoted(guess)}?"
    return (
        f"; the names are {', '.join(map(quoted, dict.fromkeys(known[:10])))}"
        if known
        else "; add it to materials"
    )
