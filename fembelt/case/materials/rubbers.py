"""Rubbers, and the ways to describe one: by the constants of its law, by a modulus, or by its hardness."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, ValidationError

from fembelt.case.materials.constants import (
    Compliance,
    Density,
    Hardness,
    LossFactor,
    Modulus,
    Poisson,
    RubberConstant,
    RubberModulus,
)
from fembelt.reading import Mistake, Record
from fembelt.reading.fields import AnyCase, Quantity

RUBBER_POISSON = 0.49  # an estimate, where only the hardness is known
# Short fibres that lie askew by the angle a add sin^2 a cos^2 a of their modulus in shear. An estimate, for 13 deg.
_FIBRE_SCATTER = 0.05

_MODULI, _CONSTANTS, _BULKS = {"young", "shore_a"}, {"c10", "c01"}, {"bulk", "d1"}


def young_from_hardness(shore_a: float) -> float:
    """Gent's relation, in MPa."""
    return round(0.0981 * (56 + 7.62336 * shore_a) / (0.137505 * (254 - 2.54 * shore_a)), 2)


class Rubber(Record):
    """W = a polynomial in the isochoric invariants + bulk (J - 1)^2 / 2."""

    SHARES: ClassVar[Mapping[str, float]] = {"c10": 1.0}  # the constants that add up to G / 2, and their default shares
    HIGHER: ClassVar[tuple[str, ...]] = ()  # those that have no effect at small strain

    model: str
    young: RubberModulus | None = Field(default=None, description="Young's modulus at small strain; or give c10.")
    shore_a: Hardness | None = Field(
        default=None, description=f"Hardness, in place of young. With it, poisson is {RUBBER_POISSON} unless given."
    )
    poisson: Poisson | None = Field(default=None, description="Poisson's ratio at small strain; or give bulk.")
    bulk: Modulus | None = Field(
        default=None, description="Bulk modulus. Beside young and poisson, it keeps their shear modulus."
    )
    d1: Compliance | None = Field(default=None, description="In place of bulk, which is 2 / d1.")
    short_fibres: Annotated[float, Quantity("stress", "0 MPa", "5 GPa")] | None = Field(
        default=None, description="The modulus that they add across the belt's width, as in a raw-edge belt."
    )
    density: Density
    loss_factor: LossFactor = 0.0
    c10: RubberConstant | None = Field(default=None, description="From young: half the shear modulus, less c01.")

    @classmethod
    def constant_names(cls) -> tuple[str, ...]:
        return *cls.SHARES, *cls.HIGHER

    @property
    def constants(self) -> tuple[float, ...]:
        """Those of `constant_names`, and then the bulk modulus."""
        derived = {name: share * self.shear_modulus / 2 for name, share in self.SHARES.items() if self.c10 is None}
        return *(derived.get(name, getattr(self, name)) for name in self.constant_names()), self.bulk_modulus

    @property
    def shear_modulus(self) -> float:
        if self.c10 is not None:
            return 2 * sum(getattr(self, name) for name in self.SHARES)
        young = self.young or young_from_hardness(self.shore_a or 0.0)
        if self._poisson is not None:
            return young / (2 * (1 + self._poisson))
        return 3 * self.bulk_modulus * young / (9 * self.bulk_modulus - young)

    @property
    def bulk_modulus(self) -> float:
        if bulk := 2 / self.d1 if self.d1 else self.bulk:
            return bulk
        assert self._poisson is not None
        return 2 * self.shear_modulus * (1 + self._poisson) / (3 * (1 - 2 * self._poisson))

    @property
    def axial_modulus(self) -> float:
        shear, bulk = self.shear_modulus, self.bulk_modulus
        return 9 * bulk * shear / (3 * bulk + shear)

    @property
    def modulus_across(self) -> float:
        return self.axial_modulus + (self.short_fibres or 0.0)

    @property
    def fibre_shear(self) -> float:
        return _FIBRE_SCATTER * (self.short_fibres or 0.0)

    @property
    def _poisson(self) -> float | None:
        return RUBBER_POISSON if self.shore_a and self.poisson is None else self.poisson

    def mistakes(self) -> Iterator[Mistake]:
        stiffness = [key for key in ("young", "shore_a", *self.SHARES) if getattr(self, key) is not None]
        volume = [key for key in ("poisson", "bulk", "d1") if getattr(self, key) is not None]
        by_modulus = stiffness == ["shore_a"] or (stiffness == ["young"] and volume)
        by_constants = stiffness == list(self.SHARES) and len(volume) == 1
        if not (by_modulus or by_constants) or _BULKS.issubset(volume):
            forms = f"young and poisson, or young and bulk, or {', '.join(self.SHARES)} and bulk, or shore_a"
            got = ", ".join(stiffness + volume) or "none of them"
            yield Mistake((), f"expected {forms}, where d1 may stand for bulk; got {got}")
        elif self.d1 == 0:
            yield Mistake(("d1",), "0 means incompressible: write poisson: 0.499 in its place")
        elif self.young and self.poisson is None and self.bulk_modulus <= self.young / 3:
            yield Mistake((volume[0],), f"a rubber's bulk modulus is above young / 3 = {self.young / 3:g} MPa")
        elif self.c10 is not None and not self.shear_modulus >= 0.001:
            shear = f"2 ({' + '.join(self.SHARES)}) is {self.shear_modulus:g} MPa"
            yield Mistake(("c10",), f"the shear modulus {shear}; expected 0.001 MPa or more")

    @classmethod
    def as_constants(cls, typed: dict[str, Any]) -> dict[str, Any]:
        """The same rubber, with the constants of its law in place of a modulus or a hardness."""
        try:
            rubber = cls.model_validate(typed)
        except ValidationError:
            return typed  # reported when the case is validated
        others = {key: value for key, value in typed.items() if key not in {"poisson", *_MODULI, *_BULKS}}
        return others | dict(zip((*cls.constant_names(), "bulk"), rubber.constants, strict=True))


class MooneyRivlin(Rubber):
    """Rubber: W = c10 (I1 - 3) + c01 (I2 - 3) + bulk (J - 1)^2 / 2, on the isochoric invariants."""

    SHARES: ClassVar[Mapping[str, float]] = {"c10": 0.8, "c01": 1 - 0.8}

    model: Annotated[Literal["mooney-rivlin"], AnyCase()] = "mooney-rivlin"
    c01: RubberConstant | None = Field(default=None, description="From young: 0.1 of the shear modulus.")


class NeoHooke(Rubber):
    """Rubber: W = c10 (I1 - 3) + bulk (J - 1)^2 / 2. It has the keys of mooney-rivlin but c01."""

    model: Annotated[Literal["neo-hooke"], AnyCase()] = "neo-hooke"


class Yeoh(Rubber):
    """Rubber: W = c10 (I1 - 3) + c20 (I1 - 3)^2 + c30 (I1 - 3)^3 + bulk (J - 1)^2 / 2. It adds to neo-hooke's keys."""

    HIGHER: ClassVar[tuple[str, ...]] = ("c20", "c30")

    model: Annotated[Literal["yeoh"], AnyCase()] = "yeoh"
    c20: RubberConstant = Field(default=0.0, description="Usually negative: the rubber softens at first.")
    c30: RubberConstant = Field(default=0.0, description="Usually positive: it stiffens at large strain.")


RUBBERS: Mapping[str, type[Rubber]] = {"mooney-rivlin": MooneyRivlin, "neo-hooke": NeoHooke, "yeoh": Yeoh}


def without_rivals(kept: dict[str, Any], setting: set[str], model: type[Rubber] | None) -> dict[str, Any]:
    """A rubber's keys, less those that say in another way what `setting` says. `model` is that of `kept`, if known."""
    if model and setting & _CONSTANTS and _MODULI.intersection(kept):
        kept = model.as_constants(kept)
    if "shore_a" in kept and "poisson" not in kept and not _BULKS.intersection(kept):
        kept = kept | {"poisson": RUBBER_POISSON}
    by_modulus = _MODULI.intersection(kept) and not setting & _CONSTANTS  # then poisson fixes the shear modulus
    rivals = (
        (_MODULI, _MODULI | _CONSTANTS),
        (_CONSTANTS, _MODULI),
        ({"poisson"}, _BULKS),
        (_BULKS, _BULKS if by_modulus else _BULKS | {"poisson"}),
    )
    dropped = {rival for keys, replaced in rivals if setting & keys for rival in replaced}
    return {key: value for key, value in kept.items() if key not in dropped}
