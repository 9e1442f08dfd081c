"""A belt's mesh from a file, checked against the case that names it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fembelt.case.belt.standard import COGS
from fembelt.case.size.limits import MAX_ELEMENTS, MAX_MEMORY_GB
from fembelt.case.size.mesh import solver_bytes
from fembelt.errors import InputError
from fembelt.geometry import Face
from fembelt.meshing.bricks import radius_and_z, swept
from fembelt.meshing.outline import Outline
from fembelt.meshing.parse import SolidCells, parse_mesh
from fembelt.meshing.recognise import find_sectors, last_half_rib, refuse_flipped, upper_half
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Bools, Floats, Ints

_LEAST_BEARING = 0.85  # of the part of a rib's flank that lies in the groove
_UNITS = {"metres": 1000.0, "centimetres": 10.0, "inches": 25.4, "micrometres": 0.001}
_NEAR_UNIT = 0.05  # of the radius: so near after scaling, a mesh is of this belt in another unit
_GROUPS_NAMED = 20  # in a message


def read_ring(path: Path, outline: Outline, materials: Sequence[str]) -> RingMesh:
    """`materials` are the layers', from the back inwards."""
    try:
        solid = parse_mesh(path)
        has_cogs = len(materials) > 1 and materials[-1] == COGS
        if has_cogs and not _groups_of(solid.groups, len(materials), COGS):
            return _with_cogs(solid, outline, materials)
        return ring_of(solid, outline, materials)
    except InputError as error:
        raise InputError(f"Mesh file {path}: {error}") from None


def ring_of(solid: SolidCells, outline: Outline, materials: Sequence[str]) -> RingMesh:
    if len(solid.cells) > 2 * MAX_ELEMENTS:
        advice = " Half a rib is enough: `fembelt mesh --half` writes one." if outline.ribs else ""
        raise InputError(f"It is too large: {len(solid.cells)} cells, where the limit is {2 * MAX_ELEMENTS}.{advice}")
    refuse_flipped(solid.points, solid.cells)
    solid = _each_cell_once(solid)
    _refuse_other_unit(solid.points[solid.cells[:, :8]], outline)
    if outline.ribs:
        points, upper = last_half_rib(solid.points, solid.cells, outline.ribs.pitch)
    else:
        points, upper = solid.points, upper_half(solid.points, solid.cells)
    quads, cells = find_sectors(points, solid.cells[upper])
    _refuse_other_size(quads, outline)
    layers = outline.layers_at(quads[..., 0].mean(axis=(1, 2)))
    groups = {name: members[upper][cells] for name, members in solid.groups.items()}
    if len(materials) > 1:
        _refuse_other_groups(groups, layers, materials)
    mesh = swept(quads, layers, along=len(cells))
    _refuse_other_shape(mesh, outline)
    _refuse_size(mesh)
    mesh = outline.with_ribs(mesh)
    _refuse_short_bearing(mesh, outline)
    return mesh


def _with_cogs(solid: SolidCells, outline: Outline, materials: Sequence[str]) -> RingMesh:
    """A file need not draw the cogs: they are then those cells of the layer above whose middles lie in them."""
    mesh = ring_of(solid, replace(outline, layers=np.minimum(outline.layers, len(materials) - 2)), materials[:-1])
    layers = outline.layers_at(mesh.section_points[mesh.section_cells, 0].mean(axis=(1, 2)))
    if len(set(layers)) < len(materials):
        raise InputError(
            f"Its {materials[-2]} has too few rows of cells to hold the cogs too. Divide it, or give belt.layers "
            "without the cogs."
        )
    return replace(mesh, cell_layers=layers)


def _groups_of(groups: Iterable[str], number: int, material: str) -> tuple[list[str], list[str]] | None:
    """Those that are named for a layer's material, and for its number."""
    numbered = [name for name in groups if re.match(rf"layer[ _-]*0*{number}(?!\d)", name, re.IGNORECASE)]
    named = [name for name in groups if name.casefold() == material.casefold()]
    return (named, numbered) if named or numbered else None


def _each_cell_once(solid: SolidCells) -> SolidCells:
    """Gmsh 2.2 repeats a cell for every group that it is in."""
    cells, copies = np.unique(solid.cells, axis=0, return_inverse=True)
    groups = {name: np.isin(np.arange(len(cells)), copies[members]) for name, members in solid.groups.items()}
    return SolidCells(solid.points, cells, groups)


def _refuse_size(mesh: RingMesh) -> None:
    gigabytes = solver_bytes(mesh.along, mesh.sector_nodes) / 1e9
    if gigabytes > MAX_MEMORY_GB:
        raise InputError(
            f"It is too large: solving on it would take about {gigabytes:.1f} GB, where the limit is "
            f"{MAX_MEMORY_GB} GB. Use fewer cells in the section."
        )


def _refuse_other_unit(corners: Floats, outline: Outline) -> None:
    radius = radius_and_z(corners)[..., 0].max()
    for unit, millimetres in _UNITS.items():
        if abs(radius * millimetres / outline.radii[0] - 1) < _NEAR_UNIT:
            raise InputError(
                f"It seems to be in {unit}: its outer radius is {radius:.5g}, and the belt's is "
                f"{outline.radii[0]:.5g} mm. Meshes must be in mm: scale it by {millimetres:g}."
            )


def _refuse_other_size(quads: Floats, outline: Outline) -> None:
    inner, outer = quads[..., 0].min(), quads[..., 0].max()
    height = np.ptp(outline.radii)
    for name, found, wanted in [
        ("height", outer - inner, height),
        ("top width", 2 * quads[..., 1].max(), 2 * outline.half_width),
    ]:
        if abs(found - wanted) > 2 * outline.slack:
            raise InputError(
                f"It does not match the case's section: its {name} is {found:.5g} mm, not {wanted:.5g} mm."
            )
    if abs(outer - outline.radii[0]) > outline.slack:
        raise InputError(
            f"It does not match the case's length: its back measures {2 * np.pi * outer:.6g} mm, where "
            f"belt.length and the datum depth give {2 * np.pi * outline.radii[0]:.6g} mm."
        )


def _refuse_other_groups(groups: dict[str, Bools], layers: Ints, materials: Sequence[str]) -> None:
    """Each layer needs a group, named for its number or its material, that lies where the case puts it."""
    for index, material in enumerate(materials):
        number = index + 1
        if not (found := _groups_of(groups, number, material)):
            raise InputError(
                f"The group for layer {number} is missing: name its volumes {material!r} or 'layer{number}'. "
                f"Groups found: {', '.join(map(repr, sorted(groups)[:_GROUPS_NAMED])) or 'none'}."
            )
        named, numbered = found
        members = np.any([groups[name] for name in named or numbered], axis=0)
        wanted = np.array(materials)[layers] == material if named else layers == index
        if (members != wanted).any():
            raise InputError(
                f"The group {(named or numbered)[0]!r} does not lie where the case has layer {number} "
                f"({material}). Layers are counted from the belt's back inwards; check their thicknesses too."
            )


def _refuse_other_shape(mesh: RingMesh, outline: Outline) -> None:
    slack, faces = outline.slack, outline.layer_radii
    radii = mesh.section_points[mesh.section_cells, 0].reshape(len(mesh.cell_layers), -1).T
    beyond = np.maximum(radii - faces[mesh.cell_layers], faces[mesh.cell_layers + 1] - radii)
    if beyond.max() > slack or len(set(mesh.cell_layers)) < len(faces) - 1:
        depths = ", ".join(f"{depth:.5g}" for depth in faces[0] - faces[1:])
        raise InputError(f"It does not match the case's layers, which end at depths of {depths} mm.")
    sides, free = mesh.cell_sides()
    ends = mesh.section_points[sides[free]]
    astray = np.min([np.abs(gap).max(axis=1) for gap in outline.distances(ends).values()], axis=0)
    if astray.max() > slack:
        radius, z = ends[astray.argmax()].mean(axis=0)
        raise InputError(
            f"It does not match the case's section: it has a free face at radius {radius:.5g} mm, "
            f"z = {z:.4g} mm, off the outline. Check the flanks' angle, and that cells share their nodes."
        )


def _refuse_short_bearing(mesh: RingMesh, outline: Outline) -> None:
    """A cell that reaches above the end of the pulleys' flanks does not bear."""
    if not mesh.ribs:
        return
    reach = mesh.ribs.reach - outline.slack
    if np.ptp(mesh.section_points[mesh.sides(Face.FLANK), 0], axis=1).sum() < _LEAST_BEARING * reach:
        raise InputError(
            f"Its rib needs a node on the flank where the pulleys' flanks end, {np.ptp(outline.radii) - reach:.4g} mm "
            "below the back, or finer cells there: only cells that lie wholly in the groove can bear."
        )
