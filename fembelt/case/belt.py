"""The belt: its section, its length and its layers."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from fembelt.case.standard import standard_layers
from fembelt.catalogue.sections import StandardSection, standard_section
from fembelt.errors import InputError
from fembelt.geometry import Trapezoid
from fembelt.reading import Mistake, Record, fold
from fembelt.reading.document import entry
from fembelt.reading.fields import Quantity, Text, read_name

MAX_LAYERS = 20
HEIGHT_TOLERANCE = 1e-3  # so that thirds of 10 mm may be typed as 3.33 mm

WedgeAngle = Annotated[float, Quantity("angle", "10 deg", "120 deg", or_zero=True)]


class Section(Record, Trapezoid):
    """A standard section's name, or a trapezoid."""

    name: str | None = Field(default=None, description="A standard section, which gives the keys that are left out.")
    top_width: Annotated[float, Quantity("length", "1 mm", "5 m")] = Field(description="Width of the belt's back.")
    height: Annotated[float, Quantity("length", "0.05 mm", "200 mm")] = Field(description="From back to inner face.")
    angle: WedgeAngle = Field(description="Between the flanks; 0 is a flat belt.")
    datum_depth: Annotated[float, Quantity("length", "0.02 mm", "200 mm", or_zero=True)] = Field(
        description="Of the datum line, below the back."
    )

    @property
    def standard(self) -> StandardSection | None:
        return standard_section(self.name) if self.name else None

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        if given.get("name") is None:
            return given
        standard = standard_section(read_name(given["name"]))
        return {key: getattr(standard, key) for key in cls.model_fields} | given | {"name": standard.name}

    def mistakes(self) -> Iterator[Mistake]:
        if self.datum_depth > self.height:
            depth = f"{self.datum_depth:g} mm is outside a belt {self.height:g} mm high"
            yield Mistake(("datum_depth",), f"a datum line at {depth}")
        if self.width_at(self.height) <= 0:
            apex = self.top_width / (self.top_width - self.width_at(1))
            yield Mistake(("height",), f"the flanks meet {apex:.3g} mm below the back, within {self.height:g} mm")


class Layer(Record):
    material: Text = Field(description="A name under materials.")
    thickness: Annotated[float, Quantity("length", "0.01 mm", "200 mm")] = Field(
        description="They add up to the height; one of them may be `rest`."
    )


class Belt(Record):
    section: Section = Field(description="A standard name, such as SPA, or the keys below.")
    length: Annotated[float, Quantity("length", "30 mm", "100 m")] = Field(
        description="Stress-free, along the datum line."
    )
    layers: tuple[Layer, ...] = Field(
        default_factory=tuple,
        validate_default=True,
        description="From the back inwards. A standard section has top_rubber, cord and base_rubber.",
    )

    def material_areas(self) -> dict[str, float]:
        """How much of the section each material fills."""
        areas, depth = dict.fromkeys((layer.material for layer in self.layers), 0.0), 0.0
        for layer in self.layers:
            areas[layer.material] += self.section.area_between(depth, depth + layer.thickness)
            depth += layer.thickness
        return areas

    @field_validator("section", mode="before")
    @classmethod
    def _named_section(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given

    @field_validator("layers", mode="wrap")
    @classmethod
    def _stacked_layers(cls, given: Any, handler: Any, info: ValidationInfo) -> tuple[Layer, ...]:
        section: Section | None = info.data.get("section")
        if given in (None, (), []):
            if section is None:
                return ()
            if not section.name:
                raise InputError("this key is missing: only a standard section comes with its own layers")
            given = standard_layers(section)
        if not isinstance(given, list | tuple):
            raise InputError("expected a list, with a dash before each {material: ..., thickness: ...}")
        if len(given) > MAX_LAYERS:
            raise InputError(f"{len(given)} layers are too many: the limit is {MAX_LAYERS}")
        rest = [index for index, layer in enumerate(given) if _takes_the_rest(layer)]
        if len(rest) > 1:
            raise InputError("only one layer's thickness can be `rest`")
        layers = handler([_one_mm_thick(layer) if i in rest else layer for i, layer in enumerate(given)])
        return _filling(section.height, _spelt_alike(layers), *rest) if section else layers


def _takes_the_rest(layer: object) -> bool:
    thickness = entry(layer, "thickness")
    return isinstance(thickness, str) and fold(thickness) == "rest"


def _one_mm_thick(layer: Mapping[str, Any]) -> dict[str, Any]:
    return {key: 1 if fold(key) == "thickness" else value for key, value in layer.items()}


def _spelt_alike(layers: tuple[Layer, ...]) -> list[Layer]:
    first = {fold(layer.material): layer.material for layer in reversed(layers)}
    return [layer.model_copy(update={"material": first[fold(layer.material)]}) for layer in layers]


def _filling(height: float, layers: list[Layer], rest: int | None = None) -> tuple[Layer, ...]:
    """The layers, made to add up to exactly `height` by the one that takes the rest, or else the thickest."""
    total = sum(layer.thickness for index, layer in enumerate(layers) if index != rest)
    if rest is None:
        if not math.isclose(total, height, rel_tol=HEIGHT_TOLERANCE * 1.001):
            raise InputError(f"the layers add up to {total:g} mm, but the section's height is {height:g} mm")
        if math.isclose(total, height, rel_tol=1e-12):
            return tuple(layers)
        rest = max(range(len(layers)), key=lambda index: layers[index].thickness)
        total -= layers[rest].thickness
    if height - total < 0.01:
        raise InputError(f"the other layers add up to {total:g} mm, and leave no rest of the height, {height:g} mm")
    layers[rest] = layers[rest].model_copy(update={"thickness": float(f"{height - total:.14g}")})
    return tuple(layers)
