"""Whether a belt is built as its section's standard one, which is what a rating and the built-in tests are of."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import TypeAdapter

from fembelt.case import Case
from fembelt.case.belt.belt import Belt
from fembelt.case.materials.models import MaterialField
from fembelt.case.materials.naming import materials_of

_ALIKE = 1e-3  # relative: a standard figure that is typed again is rounded


def construction_warnings(case: Case, basis: str) -> Iterator[str]:
    """The calibration is simulated with the drive's own belt, so whatever that gains, the calibration gains too."""
    if departure := _departure(case):
        yield (
            f"This belt {departure}. The life takes it to be just as good as the belt of {basis}, so it cannot rank "
            "two constructions: compare only drives that have the same belt. To rank belts, give fatigue tests of each "
            "with --belt."
        )


def _departure(case: Case) -> str | None:
    """The first only, since each moves those after it."""
    belt, section = case.belt, case.belt.section
    if not (standard := section.standard):
        return "has a section and layers of your own"
    if not section.is_as_standard:
        return f"is not of a standard {standard.name}'s size"
    usual_section = section.model_copy(update={key: getattr(standard, key) for key in ("datum_depth", "cord_depth")})
    if not _alike(section.pitch_depth, usual_section.pitch_depth):
        return f"has its cords at another depth than a standard {standard.name}"
    usual = Belt.model_validate({"section": section.model_dump(), "ribs": belt.ribs})
    if not _alike(belt.model_dump()["layers"], usual.model_dump()["layers"]):
        return f"has other layers than a standard {standard.name}"
    typed, _ = materials_of(usual.model_dump(), None, [])
    for name, material in TypeAdapter(dict[str, MaterialField]).validate_python(typed).items():
        if not _alike(case.materials[name].model_dump(), material.model_dump()):
            return f"has another material as its {name} than a standard {standard.name}"
    return None


def _alike(one: Any, other: Any) -> bool:
    match one, other:
        case dict(), dict():
            return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
        case tuple() | list(), tuple() | list():
            return len(one) == len(other) and all(map(_alike, one, other))
        case float() | int(), float() | int():
            return math.isclose(one, other, rel_tol=_ALIKE)
    return bool(one == other)
