"""The mesh that a case asks for."""

from pathlib import Path

from fembelt.case import Case
from fembelt.case.size.mesh import mesh_size
from fembelt.meshing.generate import generate_ring
from fembelt.meshing.outline import outline_of
from fembelt.meshing.ring import RingMesh

__all__ = ["belt_mesh"]


def belt_mesh(case: Case) -> RingMesh:
    """Half the stress-free belt, or half a rib: from the file that the case names, or else built by pygmsh."""
    if case.mesh.file is not None:
        from fembelt.meshing.read import read_ring

        if error := case.missing_mesh_file():
            raise error
        return read_ring(Path(case.mesh.file), outline_of(case), [layer.material for layer in case.belt.layers])
    size = mesh_size(case)
    return generate_ring(outline_of(case), size.order, size.along, size.across, size.layers, size.grading)
