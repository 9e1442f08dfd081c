"""Writing a mesh as a VTK file."""

from html import escape
from pathlib import Path

import meshio

from fembelt.support.files import replacing


def write_vtu(path: Path, mesh: meshio.Mesh) -> None:
    """Uncompressed: meshio has only zlib's usual level, which takes about five times as long as writing."""
    point_data = {_attribute(name): values for name, values in mesh.point_data.items()}
    cell_data = {_attribute(name): values for name, values in mesh.cell_data.items()}
    with replacing(path) as scratch:
        meshio.vtu.write(scratch, meshio.Mesh(mesh.points, mesh.cells, point_data, cell_data), compression=None)


def _attribute(name: str) -> str:
    """meshio puts a field's name in the XML as it stands, in the encoding of the user's locale."""
    return escape(name).encode("ascii", "xmlcharrefreplace").decode()
