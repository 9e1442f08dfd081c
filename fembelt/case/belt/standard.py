"""What a standard section is made of where the case does not say: see docs/standard-belts.md."""

from dataclasses import dataclass, fields
from typing import Any

from fembelt.case.materials.rubbers import RUBBER_POISSON, young_from_hardness
from fembelt.catalogue.sections import StandardSection
from fembelt.geometry import Trapezoid
from fembelt.units import in_unit

MATERIAL_NAMES = ("top_rubber", "cord", "base_rubber")

CORD_SHARE = 0.12  # of the belt's height
CORD_FRACTION = 0.6  # of the cord layer's volume
TOP_SHORE_A, BASE_SHORE_A = 70, 85  # estimates: the base is the harder, as it bears the wedging
RUBBER_LOSS_FACTOR = 0.14  # an estimate: the middle of chloroprene's 0.08 to 0.2
CORD_LOSS_FACTOR = 0.03  # an estimate: the layer's energy is mostly in its polyester, which loses far less than rubber
CORD_POISSON_ALONG, CORD_POISSON_ACROSS = 0.3, 0.45  # estimates: across the cords, the layer is mostly rubber


@dataclass(frozen=True)
class _Shape(Trapezoid):
    top_width: float
    height: float
    angle: float
    datum_depth: float
    cord_depth: float | None
    pitch: float | None
    root_depth: float


def standard_layers(section: Trapezoid) -> list[dict[str, Any]]:
    """A thin layer of cords centred on the pitch line, between two rubbers."""
    top, cord = _upper_thicknesses(section)
    return [
        {"material": name, "thickness": thickness}
        for name, thickness in zip(MATERIAL_NAMES, (top, cord, "rest"), strict=True)
    ]


def standard_materials(standard: StandardSection) -> dict[str, dict[str, Any]]:
    """Materials that give the standard layers the catalogue's stiffness and its mass per metre."""
    section = _Shape(*(getattr(standard, key.name) for key in fields(_Shape)))
    top, cord = _upper_thicknesses(section)
    top_young, base_young = young_from_hardness(TOP_SHORE_A), young_from_hardness(BASE_SHORE_A)
    rubber_stiffness = top_young * section.area_between(0, top)
    rubber_stiffness += base_young * section.area_between(top + cord, section.height)
    young_along = (standard.axial_stiffness - rubber_stiffness) / section.area_between(top, top + cord)
    density = f"{in_unit(standard.mass_per_length / section.area, 'density', 'kg/m^3'):.7g} kg/m^3"
    rubber = {
        "model": "mooney-rivlin",
        "poisson": RUBBER_POISSON,
        "density": density,
        "loss_factor": RUBBER_LOSS_FACTOR,
    }
    return {
        "top_rubber": rubber | {"young": top_young},
        "cord": {
            "model": "orthotropic",
            "young_along": round(young_along, 4),
            "young_across": round(base_young * _halpin_tsai(2), 2),
            "shear_along": round(base_young / (2 * (1 + RUBBER_POISSON)) * _halpin_tsai(1), 2),
            "poisson_along": CORD_POISSON_ALONG,
            "poisson_across": CORD_POISSON_ACROSS,
            "density": density,
            "loss_factor": CORD_LOSS_FACTOR,
        },
        "base_rubber": rubber | {"young": base_young},
    }


def _halpin_tsai(xi: float) -> float:
    """How much fibres far stiffer than their matrix stiffen it: xi = 2 across them, 1 in shear."""
    return (1 + xi * CORD_FRACTION) / (1 - CORD_FRACTION)


def _upper_thicknesses(section: Trapezoid) -> tuple[float, float]:
    cord = CORD_SHARE * section.height
    return round(section.pitch_depth - cord / 2, 6), round(cord, 6)
