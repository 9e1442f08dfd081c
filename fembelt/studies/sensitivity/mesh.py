"""A figure's error from the mesh, by Richardson's extrapolation from finer ones.

The mesh is refined along the belt and over its section, each on its own, as both at once would cost their product. If a
figure's error falls in proportion to the cells' size, a mesh that is r times as fine changes it by 1 - 1 / r of that
error. Most fall faster, which leaves a margin.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fembelt.case import Case
from fembelt.case.size.mesh import mesh_size
from fembelt.studies.sensitivity.figures import Figure, Summary

_ALONG, _SECTION = 2, 1.5
# Of a figure's size: the nodes' place on the wraps moves it by about so much, so two meshes may agree by chance.
# By trial, on other seeds than those of the benchmark.
_RIPPLE = {"N": 0.002, "MPa": 0.02}
_OTHER_RIPPLE = 0.01
_SAFETY = 1.5  # likewise by trial: the two refinements are not independent


class Refinement(NamedTuple):
    changes: dict[str, Any]
    ratio: float


def refinements(case: Case) -> Iterator[Refinement]:
    """A toothed belt's sector is always one pitch, which is refined as a whole."""
    if not case.belt.section.toothed:
        yield Refinement({"mesh.along": _ALONG * mesh_size(case).along}, _ALONG)
    yield Refinement({"mesh.refine": _SECTION * (case.mesh.refine or 1)}, _SECTION)


def mesh_error(figure: Figure, own: Summary, finer: Sequence[tuple[Refinement, Summary]]) -> float | None:
    """None if it does not converge, or if a finer mesh has no result."""
    value, errors = figure.of(own), []
    if value is None or not (finer and figure.converges):
        return None
    for refinement, summary in finer:
        if (other := figure.of(summary)) is None:
            return None
        errors.append(abs(other - value) / (1 - 1 / refinement.ratio))
    return _SAFETY * (sum(errors) + _RIPPLE.get(figure.unit, _OTHER_RIPPLE) * abs(value - figure.zero))
