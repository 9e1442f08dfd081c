"""The constants of the material models."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, WrapValidator

from fembelt.case.materials.constants import Density, LossFactor, Modulus, Poisson
from fembelt.case.materials.rubbers import RUBBERS, MooneyRivlin, NeoHooke, Rubber, Yeoh, without_rivals
from fembelt.errors import InputError
from fembelt.reading import Mistake, Record, fold
from fembelt.reading.document import entry
from fembelt.reading.fields import AnyCase, Between, choose
from fembelt.reading.record import refuse
from fembelt.units import quoted


class Linear(Record):
    """Hooke's law, isotropic."""

    model: Annotated[Literal["linear"], AnyCase()] = "linear"
    young: Modulus = Field(description="Young's modulus.")
    poisson: Poisson = Field(description="Poisson's ratio.")
    strain: Annotated[Literal["log", "engineering", "green"], AnyCase()] = Field(
        default="log", description="The strain measure in which the law is linear."
    )
    density: Density
    loss_factor: LossFactor = 0.0

    @property
    def axial_modulus(self) -> float:
        return self.young

    @property
    def modulus_across(self) -> float:
        return self.young


class Orthotropic(Record):
    """A layer of cords: linear, and transversely isotropic about the belt's direction."""

    model: Annotated[Literal["orthotropic"], AnyCase()] = "orthotropic"
    young_along: Modulus = Field(description="Young's modulus along the belt.")
    young_across: Modulus = Field(description="Young's modulus in any direction within the section.")
    shear_along: Modulus = Field(description="Shear modulus in planes that contain the belt's direction.")
    poisson_along: Annotated[float, Between(-1, 2)] = Field(description="Contraction across for a pull along.")
    poisson_across: Annotated[float, Between(-0.99, 0.999)] = Field(description="Poisson's ratio within the section.")
    density: Density
    loss_factor: LossFactor = 0.0

    @property
    def axial_modulus(self) -> float:
        return self.young_along

    @property
    def modulus_across(self) -> float:
        return self.young_across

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
    **RUBBERS,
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


Material = Linear | MooneyRivlin | NeoHooke | Yeoh | Orthotropic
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
    if after is None or issubclass(after, Rubber):
        kept = without_rivals(kept, setting, after if after is before else None)
    return kept


def _model_named(typed: object) -> type[Record] | None:
    try:
        return MODELS[choose(typed, tuple(MODELS))]
    except InputError:
        return None
