"""Writing a mesh as a compressed VTK file.

meshio's writer has no choice of zlib's level. The fastest takes a third of its time, for files that are 6 % larger.
"""

import zlib
from base64 import b64encode
from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

from fembelt.support.files import replacing

_CELL_TYPES = {"quad": 9, "hexahedron": 12, "hexahedron27": 29}
_NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}
_BLOCK = 32768  # bytes that are compressed together
_HEAD = """<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" compressor="vtkZLibDataCompressor">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
"""
_TAIL = b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"


def write_vtu(path: Path, mesh: meshio.Mesh) -> None:
    """Of a mesh with one kind of cell."""
    (block,) = mesh.cells
    count, nodes = block.data.shape
    cells = {
        "connectivity": block.data.ravel(),
        "offsets": nodes * np.arange(1, count + 1, dtype=block.data.dtype),
        "types": np.full(count, _CELL_TYPES[block.type], np.uint8),
    }
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(_HEAD.format(len(mesh.points), count).encode())
        file.writelines(_group("Points", {"Points": mesh.points}))
        file.writelines(_group("Cells", cells))
        file.writelines(_group("PointData", mesh.point_data))
        file.writelines(_group("CellData", {name: values for name, (values,) in mesh.cell_data.items()}))
        file.write(_TAIL)


def _group(tag: str, arrays: Mapping[str, NDArray[Any]]) -> Iterator[bytes]:
    yield f"<{tag}>\n".encode()
    for name, values in arrays.items():
        kind = f"{_NUMBER_TYPES[values.dtype.kind]}{8 * values.itemsize}"
        components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
        yield f'<DataArray type="{kind}" Name="{escape(name)}"{components} format="binary">\n'.encode()
        yield _encoded(values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes())
        yield b"\n</DataArray>\n"
    yield f"</{tag}>\n".encode()


def _encoded(content: bytes) -> bytes:
    """The number of blocks, their size, the last one's and each one's when compressed; then the blocks."""
    blocks = [zlib.compress(content[start : start + _BLOCK], 1) for start in range(0, len(content), _BLOCK)]
    sizes = [len(blocks), _BLOCK, (len(content) - 1) % _BLOCK + 1, *map(len, blocks)]
    return b64encode(np.array(sizes, "<u4").tobytes()) + b64encode(b"".join(blocks))
