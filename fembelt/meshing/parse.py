"""The solid cells of a mesh file, read by meshio, or with Gmsh's help, in a process of its own.

meshio trusts a file's counts and node numbers, so one damaged digit can make it take all the memory there is.
"""

import codecs
import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from fembelt.errors import InputError, SetupError
from fembelt.meshing.bricks import BRICK_TYPES
from fembelt.meshing.gmsh_session import NO_GROUP, save_plainly
from fembelt.support.arrays import Bools, Floats, Ints
from fembelt.support.processes import ONE_THREAD

SUFFIXES = (".msh", ".vtu", ".vtk")
MAX_BYTES = 200_000_000  # about what the most cells that the solver takes need as text
_MAX_SECONDS = 120  # a damaged count can keep a reader busy for ever
_MAX_GROUPS = 1000  # each takes a byte a cell, and a damaged field may have a value for every cell
_REFUSED = 2  # the reading process's exit status, when it has a sentence for the user
_FARTHEST = 1e12  # mm: a node beyond it is damage
_LAST_LINE = 1000  # bytes at a file's end that hold its last keyword, with room for blank lines
_MEMORY, _MEMORY_PER_BYTE = 600_000_000, 20  # for the reading process's libraries, and for a file's arrays


@dataclass(frozen=True, eq=False)
class SolidCells:
    points: Floats  # (nodes, 3)
    cells: Ints  # (cells, 8 or 27), in VTK's node order
    groups: dict[str, Bools]  # by name, over the cells


def parse_mesh(path: Path) -> SolidCells:
    """Raises InputError with a sentence about "it", the file."""
    if not path.is_file():
        raise InputError("There is no such file.")
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Its name must end in {', '.join(SUFFIXES)}.")
    if not (size := path.stat().st_size):
        raise InputError("It is empty.")
    if size > MAX_BYTES:
        raise InputError(f"It is too large: {size / 1e6:.0f} MB, where the limit is {MAX_BYTES / 1e6:.0f} MB.")
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__, path],
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
            capture_output=True,
            timeout=_MAX_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"It is damaged or too large: reading it took over {_MAX_SECONDS} s.") from None
    if child.returncode:
        raise InputError(json.loads(child.stdout) if child.returncode == _REFUSED else "It is damaged.")
    found = np.load(io.BytesIO(child.stdout))
    return SolidCells(
        found["points"], found["cells"], dict(zip(map(str, found["names"]), found["groups"], strict=True))
    )


def solid_of(mesh: Any) -> SolidCells:
    """The bricks of a meshio.Mesh, without its points, lines and faces."""
    blocks = [index for index, block in enumerate(mesh.cells) if block.dim == 3 and len(block)]
    kinds = sorted({mesh.cells[index].type for index in blocks})
    if not kinds:
        raise InputError("It has no solid cells. Mesh it in 3D, and put its volumes in physical groups.")
    if len(kinds) > 1 or kinds[0] not in BRICK_TYPES.values():
        raise InputError(
            f"Unsupported cell type: it has {' and '.join(kinds)} cells. All must be bricks of 8 nodes, "
            "or all of 27. In Gmsh, recombine both the section and its revolution."
        )
    points = np.asarray(mesh.points, dtype=float)
    cells = np.concatenate([mesh.cells[index].data for index in blocks]).astype(np.int64)
    if points.shape[1:] != (3,) or cells.min() < 0 or cells.max() >= len(points):
        raise InputError("It is damaged: a cell names a node that is not in the file.")
    if not (np.abs(points[np.unique(cells)]) < _FARTHEST).all():
        raise InputError("It is damaged: a node's position is not a finite number.")
    return SolidCells(points, cells, _groups(mesh, blocks))


def _groups(mesh: Any, blocks: list[int]) -> dict[str, Bools]:
    """Gmsh's physical volumes, or the values of a cell field `layer`. A bare number n stands for layer n."""
    names = {int(value[0]): name for name, value in mesh.field_data.items() if list(value[1:]) == [3]}
    groups: dict[str, Bools] = {}
    for field in ("gmsh:physical", "layer"):
        if field in mesh.cell_data:
            tags = np.concatenate([np.ravel(mesh.cell_data[field][index]) for index in blocks]).astype(int)
            known = np.unique(tags[(tags > 0) & (tags < NO_GROUP)])[:_MAX_GROUPS]
            groups |= {names.get(tag, f"layer{tag}"): tags == tag for tag in known}
    for name in mesh.cell_sets.keys() & names.values():
        members = [np.isin(np.arange(len(mesh.cells[i])), mesh.cell_sets[name][i]) for i in blocks]
        groups[name] = np.concatenate(members)
    return groups


def _read(path: Path) -> Any:
    import meshio

    if path.suffix.lower() != ".msh":
        return getattr(meshio, path.suffix.lower()[1:]).read(path)
    content = _as_gmsh_wrote_it(path.read_bytes())
    if not content.startswith((b"$MeshFormat", b"$NOD")):  # the second is format 1
        raise InputError("It is not a Gmsh mesh: it does not begin with $MeshFormat.")
    if not re.search(rb"\$End\w+\s*$", content[-_LAST_LINE:], re.IGNORECASE):
        raise InputError("It is damaged: it ends in the middle of a section, as a copy cut short would.")

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        clean, plain = Path(folder, "mesh.msh"), Path(folder, "plain.msh")
        clean.write_bytes(content)
        if b"\n$PartitionedEntities" not in content:  # meshio would look for the groups in the wrong entities
            with suppress(Exception):
                return meshio.gmsh.read(clean)
        _through_gmsh(clean, plain)
        return meshio.gmsh.read(plain)


def _through_gmsh(source: Path, target: Path) -> None:
    """For what meshio lacks: formats 1, 3 and 4.0, parametric nodes, partitions, and 4.1 with cells in no group."""
    try:
        save_plainly(source, target)
    except SetupError as error:
        raise InputError(
            "Only Gmsh could read it, if it is whole. Save it as format 4.1 or 2.2, without partitions or parametric "
            f"coordinates, and without Mesh.SaveAll. {error}"
        ) from None
    except Exception as error:  # Gmsh raises no narrower kind
        cause = str(error).replace(f"'{source}'", "it") or "a count may be too large"
        raise InputError(f"It is damaged. Gmsh gave up: {cause:.120}.") from None


def _as_gmsh_wrote_it(content: bytes) -> bytes:
    """Undo what a text editor may have done: a byte-order mark, UTF-16, other line ends."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16").encode()
    content = content.removeprefix(codecs.BOM_UTF8).lstrip()
    content = re.sub(rb"\A(?:\$Comments.*?\$EndComments\s*)+", b"", content, flags=re.DOTALL)
    is_text = re.match(rb"\$MeshFormat\s+\S+\s+0|\$NOD", content)
    return re.sub(rb"\r\n?", b"\n", content) if is_text else content


def _limit_memory(size: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def _serve(path: Path) -> None:
    _limit_memory(_MEMORY + _MEMORY_PER_BYTE * path.stat().st_size)
    try:
        with redirect_stdout(sys.stderr):
            solid = solid_of(_read(path))
    except Exception as error:  # meshio meets damage with whatever exception comes first
        print(json.dumps(_explain(error)))
        sys.exit(_REFUSED)
    arrays: dict[str, Any] = {"names": list(solid.groups), "groups": list(solid.groups.values())}
    packed = io.BytesIO()
    np.savez(packed, points=solid.points, cells=solid.cells, **arrays)
    sys.stdout.buffer.write(packed.getbuffer())


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "It is damaged or too large: its counts or node numbers call for far more memory than its size."
    if isinstance(error, OSError):
        return f"It cannot be read: {error.strerror or error}."
    return f"It is damaged, or not in the format that its name says. meshio stopped with {error!r:.120}."


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
