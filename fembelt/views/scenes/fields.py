"""The fields that a belt can be coloured by, and the colour scale of each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap

from fembelt.display import figure, heading, shown_value
from fembelt.errors import InputError
from fembelt.results.names import cord_sheet
from fembelt.support.arrays import Bools, Floats
from fembelt.views.saved_belt import SavedBelt
from fembelt.views.source import chosen, materials, typed_amount
from fembelt.views.style import COLOURS

Limits = tuple[float, float]
TypedLimits = tuple[float | str, float | str]
Layer = str | int | None

CONTACT_COLOURS = {"free": "#8C9198", "stick": "#56B4E9", "slip": "#E69F00"}  # in the order of `contact_state`

_COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_BOTH_SIGNS = 0.1  # a field gets a scale about zero once its lesser sign reaches this share of the greater
_NEAR_ZERO = 0.05  # a scale starts at 0 if its least value is below this share of its greatest
TIE = 1e-5  # values so near are equal, lest round-off choose between a peak and its mirror image


class Field(NamedTuple):
    label: str
    unit: str
    of: Callable[[SavedBelt], Floats]  # at the points
    has_sign: bool = True  # the zero of a temperature means nothing

    def sizes(self, values: Floats) -> Floats:
        """By which its peak is chosen."""
        return np.abs(values) if self.has_sign else values - values.min()

    def natural_limits(self, low: float, high: float) -> Limits:
        if self.has_sign and min(-low, high) > _BOTH_SIGNS * max(-low, high):
            return -max(-low, high), max(-low, high)
        if self.has_sign and 0 < low < _NEAR_ZERO * high:
            return 0.0, high
        return (low, high) if low < high else (low, low + 1.0)


def _along(tensor: str, belt: SavedBelt) -> Floats:
    forwards = belt.at_points(belt.heading)
    return np.einsum("pi,pij,pj->p", forwards, belt.grid[tensor][:, _MATRIX], forwards)


def _principal(tensor: str, belt: SavedBelt) -> Floats:
    return np.linalg.eigvalsh(belt.grid[tensor][:, _MATRIX])[:, -1]


def _component(name: str, index: int, belt: SavedBelt) -> Floats:
    return belt.grid[name][:, index]


def _material(belt: SavedBelt) -> Floats:
    values = np.zeros(len(belt.points))
    values[belt.bricks] = belt.grid.cell_data["material"][:, None]  # materials share no points
    return values


def _of_tensor(word: str, tensor: str, label: str, unit: str) -> dict[str, Field]:
    return {
        f"{word}_along": Field(f"{label} along the belt", unit, partial(_along, tensor)),
        f"{word}_principal": Field(f"largest principal {label}", unit, partial(_principal, tensor)),
    } | {
        f"{word}_{axes}": Field(f"{label} {axes}", unit, partial(_component, tensor, index))
        for index, axes in enumerate(_COMPONENTS)
    }


FIELDS = {
    "von_mises": Field("von Mises stress", "MPa", lambda belt: belt.grid["von_mises"]),
    **_of_tensor("stress", "cauchy_stress", "stress", "MPa"),
    **_of_tensor("strain", "strain", "log strain", ""),
    "displacement": Field("displacement", "mm", lambda belt: np.linalg.norm(belt.grid["displacement"], axis=1)),
    **{
        f"displacement_{axis}": Field(f"displacement in {axis}", "mm", partial(_component, "displacement", index))
        for index, axis in enumerate("xyz")
    },
    "contact_pressure": Field("contact pressure", "MPa", lambda belt: belt.grid["contact_pressure"]),
    "contact_state": Field("stick and slip", "", lambda belt: belt.grid["contact_state"]),
    "temperature": Field("estimated temperature", "°C", lambda belt: belt.temperatures, has_sign=False),
    "material": Field("material", "", _material),
}


class Scale(NamedTuple):
    label: str
    colours: Colormap
    limits: Limits
    classes: tuple[str, ...] = ()  # the names of the values 0, 1, ... of a field that is not a quantity


@dataclass(frozen=True, eq=False)
class Colouring:
    """One field on a belt, or on some of its layers. Values and limits are in the unit that is shown."""

    belt: SavedBelt
    name: str
    kept: Bools  # (bricks,)
    part: str = ""  # the layers' name, unless all are kept
    limits: Limits | None = None

    @property
    def field(self) -> Field:
        return FIELDS[self.name]

    @property
    def is_contact(self) -> bool:
        return self.name.startswith("contact")

    @property
    def title(self) -> str:
        if self._is_sheet[self.kept].all():
            return f"{self.field.label} in the sheet that stands for the cords, not in their filaments"
        but = ", but for the cords (grey)" * bool(self._is_sheet[self.kept].any())
        return self.field.label + (f" in {self.part}" if self.part else "") + but

    @cached_property
    def _is_sheet(self) -> Bools:
        """(bricks,): where the field is the stress of a toothed belt's cord sheet, which would drown all the rest."""
        is_stress = self.field.unit == "MPa" and not self.is_contact
        sheet = [is_stress and name == cord_sheet(self.belt.case) for name in materials(self.belt.state.results)]
        return np.array(sheet)[self.belt.grid.cell_data["material"]]

    @cached_property
    def values(self) -> Floats:
        return shown_value(np.asarray(self.field.of(self.belt), float), self.field.unit)

    @cached_property
    def shown(self) -> Bools:
        """(points,): those that are coloured. A cord sheet is so only when it is alone."""
        shown, others = np.zeros(len(self.values), bool), self.kept & ~self._is_sheet
        shown[self.belt.bricks[others if others.any() else self.kept]] = True
        return shown

    @cached_property
    def peak(self) -> int:
        """The point of largest magnitude. Among equals, it is on the near side and where the history has its peak."""
        size = np.where(self.shown, self.field.sizes(self.values), -1.0)
        equals = np.flatnonzero(size >= (1 - TIE) * size.max())
        x, y, z = (self.belt.state.row[f"peak_{axis}_mm"] for axis in "xyz")
        return int(equals[np.linalg.norm(self.belt.points[equals] - [x, y, abs(z)], axis=1).argmin()])

    def written(self, value: float) -> str:
        zero, one = (shown_value(metric, self.field.unit) for metric in (0.0, 1.0))
        return figure((value - zero) / (one - zero), self.field.unit, 4 if self.field.has_sign else 3)

    @property
    def extremes(self) -> Limits:
        return float(self.values[self.shown].min()), float(self.values[self.shown].max())

    @cached_property
    def scale(self) -> Scale:
        if self.name == "contact_state":
            return _classes(self.field, CONTACT_COLOURS)
        if self.name == "material":
            names = materials(self.belt.state.results)
            palette = COLOURS[:-1] if len(names) < len(COLOURS) else colormaps["tab20"](range(len(names)))
            return _classes(self.field, dict(zip(names, palette, strict=False)))
        low, high = self.limits or self.field.natural_limits(*self.extremes)
        whose = " of the cords' sheet" * bool(self._is_sheet[self.kept].all())
        label = heading(self.field.label + whose, self.field.unit)
        return Scale(label, colormaps["coolwarm" if low == -high else "viridis"], (low, high))


def colouring(
    belt: SavedBelt, field: str = "von_mises", layer: Layer = None, limits: TypedLimits | None = None
) -> Colouring:
    """`layer` is a material's name, or a layer's number counted from 1 at the belt's back."""
    name, cells, names = chosen("field", field, FIELDS), belt.grid.cell_data, materials(belt.state.results)
    ends = None if limits is None else _shown_limits(limits, FIELDS[name].unit)
    if layer is None:
        return Colouring(belt, name, np.ones(len(belt.bricks), bool), "", ends)
    layers = belt.case.belt.layers
    if layer not in names:
        layer = chosen("layer", str(layer), [*names, *(str(number + 1) for number in range(len(layers)))])
    if layer in names:
        return Colouring(belt, name, cells["material"] == names.index(str(layer)), str(layer), ends)
    index = int(layer) - 1
    return Colouring(belt, name, cells["layer"] == index, f"layer {layer} ({layers[index].material})", ends)


def _shown_limits(typed: TypedLimits, unit: str) -> Limits:
    ends = [shown_value(typed_amount(end, unit), unit) for end in typed]
    if not (len(ends) == 2 and -math.inf < ends[0] < ends[1] < math.inf):
        given = " and ".join(map(str, typed))
        raise InputError(f"The limits of a colour scale are a lower and a higher number, not {given}.")
    return ends[0], ends[1]


def _classes(field: Field, colours: dict) -> Scale:
    return Scale(field.label, ListedColormap(list(colours.values())), (-0.5, len(colours) - 0.5), tuple(colours))
