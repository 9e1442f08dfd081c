"""What CalculiX printed for an exported deck, as the figures that fembelt reports."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fembelt.case import Case
from fembelt.export.steps import touching_distance
from fembelt.meshing.bricks import as_grids
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Floats, Ints

# From the two Gauss points of a line to its ends.
_TO_ENDS = (1 + np.sqrt(3) * np.array([[1, -1], [-1, 1]])) / 2


@dataclass(frozen=True)
class CalculixMounting:
    centre_distance_mm: float
    shaft_load_n: float
    peak_von_mises_mpa: dict[str, float]
    iterations: int


def read_mounted(deck: Path, case: Case, mesh: RingMesh) -> CalculixMounting:
    """The last state in the .dat and .cvg files beside `deck`."""
    tables = dict(re.findall(r"for set (\w+) and time.*\n\n((?:.+\n)+)", deck.with_suffix(".dat").read_text()))

    def table(name: str) -> Floats:
        return np.array([line.split()[:8] for line in tables[name].splitlines()], dtype=float)

    peaks = {}
    for name in case.belt.material_areas():
        layers = [number for number, layer in enumerate(case.belt.layers, start=1) if layer.material == name]
        rows = np.concatenate([table(f"LAYER{number}") for number in layers])
        cells = np.concatenate(mesh.cells)[rows[::8, 0].astype(int) - 1, :8]
        peaks[name] = _nodal_peak(rows[:, 2:].reshape(-1, 2, 2, 2, 6), as_grids(cells))
    return CalculixMounting(
        centre_distance_mm=float(touching_distance(case) - table("SHAFT")[0, 1]),
        shaft_load_n=float(2 * table("DRIVEN")[0, 0]),
        peak_von_mises_mpa=peaks,
        iterations=len(re.findall(r"^ +\d", deck.with_suffix(".cvg").read_text(), re.MULTILINE)),
    )


def _nodal_peak(stress: Floats, corners: Ints) -> float:
    """Extrapolate from the Gauss points, whose first coordinate runs fastest, and average at each node."""
    at_corners = np.einsum("ia,jb,kc,ecbas->eijks", _TO_ENDS, _TO_ENDS, _TO_ENDS, stress).reshape(-1, 6)
    nodes = np.unique(corners.ravel(), return_inverse=True)[1]
    mean = np.array([np.bincount(nodes, component) for component in at_corners.T]) / np.bincount(nodes)
    deviator, shear = mean[:3] - mean[:3].mean(axis=0), mean[3:]
    return float(np.sqrt(1.5 * (deviator**2).sum(axis=0) + 3 * (shear**2).sum(axis=0)).max())
