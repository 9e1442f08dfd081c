"""The materials by which flat and round belts are sold, in mm, N, t and s."""

from dataclasses import dataclass
from functools import cache

from fembelt.catalogue.tables import rows


@dataclass(frozen=True)
class BeltMaterial:
    name: str
    constants: dict[str, str | float]  # as under a case's `materials`
    friction: float  # on a metal pulley
    min_pulley_per_thickness: float
    max_stretch: float
    max_speed: float


@cache
def belt_materials() -> dict[str, BeltMaterial]:
    return {row["material"]: _material(row) for row in rows("belt_materials")}


def _material(row: dict[str, str]) -> BeltMaterial:
    return BeltMaterial(
        name=row["material"],
        constants={
            "model": row["model"],
            "young": float(row["young_mpa"]),
            "poisson": float(row["poisson"]),
            "density": f"{row['density_kg_per_m3']} kg/m^3",
            "loss_factor": float(row["loss_factor"]),
        },
        friction=float(row["friction"]),
        min_pulley_per_thickness=float(row["min_pulley_per_thickness"]),
        max_stretch=float(row["max_stretch"]),
        max_speed=float(row["max_speed_m_per_s"]) * 1e3,
    )
