"""The constants of the three material models."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, ValidationInfo, WrapValidator

from fembelt.errors import InputError
from fembelt.reading import Mistake, Record, fold
from fembelt.reading.document import entry
from fembelt.reading.fields import AnyCase, Between, Quantity, choose
from fembelt.reading.record import refuse
from fembelt.units import quoted

# Each upper limit lies below the softest such material's figure in Pa, so that this slip is caught.
Modulus = Annotated[float, Quantity("stress", "0.01 MPa", "900 GPa")]
RubberModulus = Annotated[float, Quantity("stress", "0.01 MPa", "5 GPa")]
RubberConstant = Annotated[float, Quantity("stress", "-1 GPa", "1 GPa")]
Poisson = Annotated[float, Between(-0.99, 0.499999, "For a nearly incompressible rubber, write 0.499")]
Density = Annotated[
    float,
    Quantity("density", "20 kg/m^3", "100000 kg/m^3", written_in=("kg/m^3", "g/cm^3")),
    Field(description="Mass per volume."),
]

C10_SHARE = 0.8  # of G / 2 = c10 + c01, where a rubber is given by its modulus


class Linear(Record):
    """Hooke's law, isotropic."""

    model: Annotated[Literal["linear"], AnyCase()] = "linear"
    young: Modulus = Field(description="Young's modulus.")
    poisson: Poisson = Field(description="Poisson's ratio.")
    strain: Annotated[Literal["log", "engineering", "green"], AnyCase()] = Field(
        default="log", description="The strain measure in which the law is linear."
    )
    density: Density

    @property
    def axial_modulus(self) -> float:
        return self.young


class MooneyRivlin(Record):
    """Rubber: W = c10 (I1 - 3) + c01 (I2 - 3) + bulk (J - 1)^2 / 2, on the isochoric invariants."""

    model: Annotated[Literal["mooney-rivlin"], AnyCase()] = "mooney-rivlin"
    young: RubberModulus | None = Field(
        default=None, description="Young's modulus at small strain; or give c10 and c01."
    )
    poisson: Poisson | None = Field(default=None, description="Poisson's ratio at small strain; or give bulk.")
    c10: RubberConstant | None = Field(default=None, description="From young: 0.4 of the shear modulus.")
    c01: RubberConstant | None = Field(default=None, description="From young: 0.1 of the shear modulus.")
    bulk: Modulus | None = Field(
        default=None, description="Bulk modulus. Beside young and poisson, it keeps their shear modulus."
    )
    density: Density

    @property
    def constants(self) -> tuple[float, float, float]:
        """c10, c01 and the bulk modulus."""
        shear = self.shear_modulus
        bulk = self.bulk
        if bulk is None:
            assert self.poisson is not None
            bulk = 2 * shear * (1 + self.poisson) / (3 * (1 - 2 * self.poisson))
        if self.c10 is not None and self.c01 is not None:
            return self.c10, self.c01, bulk
        return C10_SHARE * shear / 2, (1 - C10_SHARE) * shear / 2, bulk

    @property
    def shear_modulus(self) -> float:
        if self.c10 is not None and self.c01 is not None:
            return 2 * (self.c10 + self.c01)
        assert self.young is not None
        if self.poisson is not None:
            return self.young / (2 * (1 + self.poisson))
        assert self.bulk is not None
        return 3 * self.bulk * self.young / (9 * self.bulk - self.young)

    @property
    def axial_modulus(self) -> float:
        shear, bulk = self.shear_modulus, self.constants[2]
        return 9 * bulk * shear / (3 * bulk + shear)

    def mistakes(self) -> Iterator[Mistake]:
        given = [key for key in ("young", "poisson", "c10", "c01", "bulk") if getattr(self, key) is not None]
        if " ".join(given) not in _RUBBER_FORMS:
            forms = "young and poisson, or young and bulk, or c10, c01 and bulk"
            yield Mistake((), f"expected {forms}; got {', '.join(given) or 'none of them'}")
        elif self.young and self.bulk and self.poisson is None and self.bulk < self.young / 3:
            yield Mistake(("bulk",), f"a rubber's bulk modulus is above young / 3 = {self.young / 3:g} MPa")
        elif self.c10 is not None and not self.shear_modulus >= 0.001:
            shear = f"{self.shear_modulus:g} MPa"
            yield Mistake(("c10",), f"the shear modulus 2 (c10 + c01) is {shear}; expected 0.001 MPa or more")


_RUBBER_FORMS = ("young poisson", "young bulk", "young poisson bulk", "c10 c01 bulk", "poisson c10 c01")


class Orthotropic(Record):
    """A layer of cords: linear, and transversely isotropic about the belt's direction."""

    model: Annotated[Literal["orthotropic"], AnyCase()] = "orthotropic"
    young_along: Modulus = Field(description="Young's modulus along the belt.")
    young_across: Modulus = Field(description="Young's modulus in any direction within the section.")
    shear_along: Modulus = Field(description="Shear modulus in planes that contain the belt's direction.")
    poisson_along: Annotated[float, Between(-1, 2)] = Field(description="Contraction across for a pull along.")
    poisson_across: Annotated[float, Between(-0.99, 0.999)] = Field(description="Poisson's ratio within the section.")
    density: Density

    @property
    def axial_modulus(self) -> float:
        return self.young_along

    def mistakes(self) -> Iterator[Mistake]:
        limit = 1 - 2 * self.poisson_along**2 * self.young_across / self.young_along
        if self.poisson_across >= limit:
            yield Mistake(
                ("poisson_across",),
                "the stiffness is not positive definite: poisson_across must be below "
                f"1 - 2 poisson_along^2 young_across / young_along = {limit:.4g}",
            )


MODELS: Mapping[str, type[Record]] = {
    "linear": Linear,
    "mooney-rivlin": MooneyRivlin,
    "orthotropic": Orthotropic,
}


def _by_model(given: Any, handler: Any, info: ValidationInfo) -> Any:
    if isinstance(given, tuple(MODELS.values())):
        return given
    if not isinstance(given, Mapping):
        raise InputError(f"expected a group of keys (model, young, ...), got {quoted(given)}")
    try:
        model = MODELS[choose(entry(given, "model"), tuple(MODELS))]
    except InputError as error:
        refuse([Mistake(("model",), str(error))])
    return model.model_validate(given, context=info.context)


Material = Linear | MooneyRivlin | Orthotropic
MaterialField = Annotated[Material, WrapValidator(_by_model)]


def giving_way(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """What stays of a material, as typed, when the keys of `new` are set on it.

    A rubber can be described in several ways, and a constant that is set replaces only what it must.
    """
    kept, setting = {fold(key): value for key, value in old.items()}, set(map(fold, new))
    before = _model_named(kept.get("model"))
    after = _model_named(entry(new, "model")) or before
    if after and after is not before:
        kept = {key: value for key, value in kept.items() if key in after.model_fields}
    elif after is MooneyRivlin:
        if setting & {"c10", "c01"} and "young" in kept:
            kept = _as_constants(kept)
        rivals = {
            "young": ("c10", "c01"),
            "poisson": ("bulk",),
            "bulk": () if "young" in kept else ("poisson",),
        }
        dropped = {rival for key in setting for rival in rivals.get(key, ())}
        kept = {key: value for key, value in kept.items() if key not in dropped}
    return kept


def _model_named(typed: object) -> type[Record] | None:
    try:
        return MODELS[choose(typed, tuple(MODELS))]
    except InputError:
        return None


def _as_constants(typed: dict[str, Any]) -> dict[str, Any]:
    try:
        c10, c01, bulk = MooneyRivlin.model_validate(typed).constants
    except ValidationError:
        return typed  # reported when the case is validated
    others = {key: value for key, value in typed.items() if key not in ("young", "poisson")}
    return others | {"c10": c10, "c01": c01, "bulk": bulk}
