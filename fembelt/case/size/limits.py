"""Refusing a job that is too large, before any memory is taken for it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fembelt.case.size.mesh import mesh_size
from fembelt.reading import Mistake

if TYPE_CHECKING:
    from fembelt.case.model import Case

MAX_MEMORY_GB = 8
MAX_ELEMENTS = 200_000
MAX_STEPS = 1_000_000


def transient_steps(case: "Case") -> float:
    """About how many steps the run takes if each is as large as it may be; 0 unless it is transient."""
    if case.run is None or case.run.method != "transient":
        return 0.0
    element_length = case.fit.length / mesh_size(case).along
    return case.run.total_angle * case.drive.radii[0] / element_length / case.run.max_step


def excesses(case: "Case") -> Iterator[Mistake]:
    size, each = mesh_size(case), "layer, which a rib's root and the rim divide" if case.belt.ribs else "layer"
    if case.mesh.through and case.mesh.through < size.through:
        least = f"at least {size.through}, one for each {each}"
        yield Mistake(("mesh", "through"), f"expected {least}, got {case.mesh.through}")
    if not case.mesh.file and (size.memory_bytes > MAX_MEMORY_GB * 1e9 or size.elements > MAX_ELEMENTS):
        yield Mistake(
            ("mesh",),
            f"the mesh is too large: {size.along} x {size.across} x {size.through} elements of order "
            f"{size.order} would take about {size.memory_bytes / 1e9:.1f} GB, and the limit is "
            f"{MAX_ELEMENTS} elements or {MAX_MEMORY_GB} GB. Lower across and through first",
        )
    if case.run and (steps := transient_steps(case)) > MAX_STEPS:
        yield Mistake(
            ("run", "duration" if case.run.duration else "angle"),
            f"the run would take about {steps:.3g} steps, and the limit is {MAX_STEPS}. "
            "Shorten it, or get the settled state directly with method: steady",
        )
