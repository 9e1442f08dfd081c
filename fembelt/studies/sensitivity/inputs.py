"""The inputs that a case leaves to an estimate, each with the range in which it is likely to lie."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fembelt.case import Case
from fembelt.case.belt.standard import RUBBER_LOSS_FACTOR, standard_materials
from fembelt.case.belt.toothed import RUBBER_TEETH, toothed_materials
from fembelt.case.files.writing import as_typed
from fembelt.catalogue.heat import DOUBT
from fembelt.catalogue.tension import USUAL_FRICTION
from fembelt.errors import InputError
from fembelt.reading.document import entry
from fembelt.units import KINDS, in_unit, parse_quantity, quoted

Ranges = Mapping[str, Sequence[Any]]

GIVEN = "given"  # the source of a range that is the user's

_SAME = 1e-3  # a constant so near to the catalogue's is that one, as a result folder has written it
_DERIVED = "cogs", "bedding", "backing"  # whose moduli follow from another rubber's, or bear nothing


class Input(NamedTuple):
    key: str
    value: float | None  # None if the case does not have it
    low: float
    high: float
    unit: str  # as a case file takes it
    source: str

    def setting(self, value: float) -> dict[str, Any]:
        """The changes to a case that give it that value."""
        return {self.key: f"{value:.12g} {self.unit}".strip()}


def estimated_inputs(case: Case, summary: Mapping[str, Any]) -> Iterator[Input]:
    """`summary` is that of the case as it is."""
    if any(row["message"].startswith("contact.friction is not given") for row in summary["findings"]):
        yield _friction(case)
    yield from _of_the_belt(case, has_losses=case.run is not None)
    used, given = (
        summary.get("run", {}).get("temperature", {}).get("cooling_w_per_m2_k", {}),
        case.run and case.run.cooling,
    )
    for part, value in used.items():
        if not (given and getattr(given, part)):
            source = "an estimate: two correlations differ by as much, and none was measured on a belt"
            yield _times(f"run.cooling.{part}", value, 1 / DOUBT, DOUBT, "W/m^2/K", source)


def given_inputs(case: Case, ranges: Ranges) -> Iterator[Input]:
    """Raises InputError for an end that the case does not take."""
    for key, ends in ranges.items():
        if isinstance(ends, str) or not isinstance(ends, Sequence) or len(ends) != 2:
            raise InputError(f"The range of {key} needs its two ends, as in contact.friction=0.2,0.4.")
        low, high, value = (_as_written(each, key) for each in (*(case.with_changes({key: end}) for end in ends), case))
        if low is None or high is None:
            raise InputError(f"A range is of a number, and {key} = {quoted(ends[0])} is none that the case keeps.")
        unit = low[1]
        if (numbers := sorted(_in(unit, *end) for end in (low, high)))[0] == numbers[1]:
            raise InputError(f"The range of {key} has the same value at both ends.")
        yield Input(key, value and _in(unit, *value), numbers[0], numbers[1], unit, GIVEN)


def _friction(case: Case) -> Input:
    value = case.contact.friction
    if case.belt.sold_as and value != USUAL_FRICTION:
        return _times("contact.friction", value, 2 / 3, 4 / 3, "", "an estimate")
    return Input("contact.friction", value, 0.2, 0.6, "", "Esband: 0.2 on a fabric face, 0.6 on bare chloroprene")


def _of_the_belt(case: Case, has_losses: bool) -> Iterator[Input]:
    belt, section = case.belt, case.belt.section
    if section.toothed and belt.cords:
        usual, is_guessed = toothed_materials(section.toothed, belt.cord), "ea" in belt.cords.estimated
    elif section.standard:
        usual, is_guessed = standard_materials(section.standard), section.standard.stiffness_is_estimate
    else:
        usual, is_guessed = {belt.layers[0].material: belt.sold_as.constants} if belt.sold_as else {}, True
    for name, material in case.materials.items():
        constants = entry(usual, name) or {}
        left = {key for key, value in constants.items() if _is_same(getattr(material, key, None), value)}
        if name == "cord" and not belt.sold_as:
            if left & {"young", "young_along"} and not belt.axial_stiffness:
                yield _stiffness(case, is_guessed)
        elif "young" in left and name not in _DERIVED:
            yield _modulus(f"materials.{name}.young", constants["young"], is_whole_belt=bool(belt.sold_as))
        if "short_fibres" in left and name not in _DERIVED:
            source = "Bando's JP 2024-175509: 150 to 250 MPa"
            yield _times(f"materials.{name}.short_fibres", constants["short_fibres"], 0.75, 1.25, "MPa", source)
        if has_losses and "loss_factor" in left and material.loss_factor:
            yield _loss_factor(f"materials.{name}.loss_factor", material.loss_factor)


def _stiffness(case: Case, is_guessed: bool) -> Input:
    if is_guessed:
        return _times("belt.axial_stiffness", case.axial_stiffness, 0.5, 2, "N", "an estimate: no maker gives this EA")
    return _times("belt.axial_stiffness", case.axial_stiffness, 0.7, 1.4, "N", "an estimate of how makers differ")


def _modulus(key: str, value: Any, is_whole_belt: bool) -> Input:
    if is_whole_belt:
        return _times(key, value, 0.5, 2, "MPa", "an estimate of how such belts differ")
    if value == RUBBER_TEETH:
        return Input(key, value, 6.0, 12.0, "MPa", "what suits Koyama's L tooth")
    return _times(key, value, 2 / 3, 1.5, "MPa", "an estimate: 5 to 10 points of Shore A either way")


def _loss_factor(key: str, value: float) -> Input:
    if value == RUBBER_LOSS_FACTOR:
        return Input(key, value, 0.08, 0.2, "", "generic chloroprene; no belt compound's was found")
    return _times(key, value, 0.5, 2, "", "an estimate")


def _times(key: str, value: float, low: float, high: float, unit: str, source: str) -> Input:
    return Input(key, value, float(f"{low * value:.4g}"), float(f"{high * value:.4g}"), unit, source)


def _is_same(own: object, usual: object) -> bool:
    return isinstance(own, float | int) and isinstance(usual, float | int) and abs(own - usual) <= _SAME * abs(usual)


def _as_written(case: Case, key: str) -> tuple[float, str] | None:
    """The number and the unit that a case file would have at a dotted key, whose parts may have points themselves."""
    held: Any = as_typed(case)
    parts = key.split(".")
    while parts and isinstance(held, dict | list):
        group = dict(enumerate(held)) if isinstance(held, list) else held
        end = next((end for end in range(len(parts), 0, -1) if entry(group, ".".join(parts[:end])) is not None), 1)
        held, parts = entry(group, ".".join(parts[:end])), parts[end:]
    number, _, unit = str(held).partition(" ")
    try:
        return None if parts or isinstance(held, bool) else (float(number), unit)
    except ValueError:
        return None


def _in(unit: str, number: float, its_unit: str) -> float:
    if unit == its_unit:
        return number
    kind = next(name for name, kind in KINDS.items() if {unit, its_unit} <= kind.units.keys())
    return in_unit(parse_quantity(f"{number} {its_unit}", kind), kind, unit)
