"""What a belt's layers and materials add up to."""

import math
from collections.abc import Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from fembelt.case.belt.belt import Belt
from fembelt.case.materials.models import Material

_SLICES = 16  # of a layer: their middles give its second moment of area to 0.4 %


class Body(NamedTuple):
    """Of one whole belt."""

    axial_stiffness: float = math.nan  # EA
    bending_stiffness: float = math.nan  # EI
    mass_per_length: float = math.nan
    squeeze_stiffness: float = math.nan  # across one rib: the sum of modulus times thickness, in N/mm


def body_of(belt: Belt, materials: Mapping[str, Material] | None) -> Body:
    """Without valid materials it has no figures, and what does not depend on them can still be checked."""
    if not materials:
        return Body()
    areas = belt.material_areas().items()
    slices = []  # depth and EA
    for layer, top in zip(
        belt.layers, accumulate((layer.thickness for layer in belt.layers), initial=0.0), strict=False
    ):
        faces = [top + layer.thickness * step / _SLICES for step in range(_SLICES + 1)]
        modulus = (belt.ribs or 1) * materials[layer.material].axial_modulus
        slices += [
            ((upper + lower) / 2, modulus * belt.section.area_between(upper, lower)) for upper, lower in pairwise(faces)
        ]
    axial = sum(materials[name].axial_modulus * area for name, area in areas)
    neutral = sum(depth * stiffness for depth, stiffness in slices) / axial
    return Body(
        axial,
        sum((depth - neutral) ** 2 * stiffness for depth, stiffness in slices),
        sum(materials[name].density * area for name, area in areas),
        sum(materials[layer.material].modulus_across * layer.thickness for layer in belt.layers),
    )
