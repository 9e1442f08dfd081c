"""Mounting as a CalculiX deck: the half belt, its materials, rigid pulleys, contact and steps.

The settings are those with which CalculiX 2.20 converged fastest on the thesis's Case 0.
"""

import math
from dataclasses import dataclass

import numpy as np

from fembelt.case import Case, Rubber
from fembelt.errors import InputError
from fembelt.export import cards
from fembelt.export.cards import Lines, comment, row
from fembelt.export.laws import fibre_section, missing_law, solid_section
from fembelt.export.steps import mounting_steps
from fembelt.meshing.outline import outline_of
from fembelt.meshing.pulleys import seat
from fembelt.meshing.ring import RingMesh
from fembelt.support.arrays import Floats, Ints
from fembelt.version import __version__

__all__ = ["Deck", "calculix_deck"]

_SIDES = _LOWER, _OUTER, _, _ = "S1", "S4", "S2", "S6"  # a brick's faces, in the order of `RingMesh.cell_sides`
_FIRST_FIBRE = 2_000_000  # element number: beyond those of the largest belt and its pulleys
_FACETS = 180  # round a whole pulley
_SPARE_ARC = math.radians(20)  # of pulley, beyond each end of the wrap
# Of a layer's own squeeze across its half width. Less takes more iterations, for much the same shaft load.
_FLANK_OVERLAP = 0.5
_FLAT_OVERLAP = 0.005  # of the belt's stretch, as a radius
_STICK_SLOPE = 0.1  # of the normal slope: a hundredth saves no time
_ON_FACE = 0.01  # of the belt's height: a cell's side so near the face that bears is part of it
# A pulley is a held shell, whose thickness therefore has no effect. Of a cylinder's radius, and of a belt's width:
_CYLINDER_SHELL, _FLANK_SHELL = 0.05, 0.2
_PAST_THE_MIRROR = 0.1  # of a cylinder's half width, so that the nodes on z = 0 do not lie on its edge


@dataclass(frozen=True)
class Deck:
    text: str
    warnings: list[str]  # where the deck is not the case; they are in its comments too


def calculix_deck(case: Case, mesh: RingMesh) -> Deck:
    refuse_teeth(case)
    _require_a_plain_pair(case)
    laws = (missing_law(name, case.materials[name]) for name in case.belt.material_areas())
    warnings = [warning for warning in laws if warning]
    if case.mount.seated:
        warnings.append("The deck pulls the belt on and does not turn it, so it is not seated as the case's is.")
    if case.belt.count > 1:
        warnings.append(f"The deck holds one of the {case.belt.count} belts.")
    if case.run is not None:
        warnings.append("The running stage is not exported: the deck ends when the belt is mounted.")
    lines = [
        *comment(f"Written by fembelt {__version__} from the case: {case.name}"),
        *comment("Units: mm, N, MPa. This is the half z >= 0, so the shaft load is twice the force on DRIVEN."),
        *(line for warning in warnings for line in comment(f"WARNING: {warning}")),
        *_belt(case, mesh),
        *_pulleys_and_contact(case, mesh),
        *mounting_steps(case),
    ]
    return Deck("\n".join(lines) + "\n", warnings)


def refuse_teeth(case: Case) -> None:
    if case.belt.section.toothed:
        raise InputError(
            "A toothed belt cannot be exported: the deck's pulleys have no grooves for its teeth. "
            "Solve it with `fembelt run`."
        )


def _require_a_plain_pair(case: Case) -> None:
    section = case.belt.section
    reasons = {
        "a layout, whose belt is laid on its path and seated by running": case.pulleys.are_placed,
        "a ribbed or a banded belt": case.belt.ribs,
        "a round belt": section.is_round,
        "a pulley that is out of line": case.pulleys.are_out_of_line,
        "a crown": any(pulley.crown for _, pulley in case.pulleys),
        "an axial force": case.pulleys.clamped is not None,
        "a plain pulley under a V-belt": not section.is_flat and any(pulley.is_plain for _, pulley in case.pulleys),
        "a friction of a pulley's own": any(pulley.friction is not None for _, pulley in case.pulleys),
    }
    if found := [reason for reason, holds in reasons.items() if holds]:
        raise InputError(
            "The deck pulls a ring taut between a driver and a driven pulley of one kind, so it cannot hold "
            f"{found[0]}. `fembelt mesh` writes the belt and the pulleys of any case."
        )


def _belt(case: Case, mesh: RingMesh) -> Lines:
    kind, cells = ("C3D8I", mesh.cells) if mesh.order == 1 else ("C3D20R", mesh.cells[..., :20])
    used = np.unique(cells)
    points = mesh.points.reshape(-1, 3)[used]
    yield from cards.nodes("BELT", used + 1, points)
    yield from cards.node_set("MIDPLANE", used[points[:, 2] == 0] + 1)
    yield from comment("Mounting is symmetric about y = 0, so holding these nodes in y loads nothing.")
    yield from cards.node_set("CENTRELINE", used[np.abs(points[:, 1]) < 1e-6] + 1)
    for index, layer in enumerate(case.belt.layers):
        name, inside = f"LAYER{index + 1}", mesh.cell_layers == index
        yield from comment(f"{name} is of {layer.material}")
        numbers = _element_numbers(mesh)[:, inside].ravel()
        nodes, material = cells[:, inside].reshape(len(numbers), -1) + 1, case.materials[layer.material]
        yield from cards.elements(name, kind, numbers, nodes)
        yield from solid_section(name, material)
        if isinstance(material, Rubber) and material.short_fibres:
            yield from comment(f"FIBRES{index + 1}, its short fibres, are elements of their own on the same nodes")
            yield from cards.elements(f"FIBRES{index + 1}", kind, _FIRST_FIBRE + numbers, nodes)
            yield from fibre_section(f"FIBRES{index + 1}", material)


def _element_numbers(mesh: RingMesh) -> Ints:
    return 1 + np.arange(mesh.along * len(mesh.cell_layers)).reshape(mesh.along, -1)


def _pulleys_and_contact(case: Case, mesh: RingMesh) -> Lines:
    """A contact pair a layer, each with its own pulleys: CalculiX loses contact on shared faces."""
    section = case.belt.section
    ends, free = mesh.cell_sides()
    gaps = np.abs(outline_of(case).distances(mesh.section_points[ends])[case.pulleys.driver.face(section)]).max(axis=-1)
    bearing = free & (gaps < _ON_FACE * section.height)
    layers = np.unique(mesh.cell_layers[bearing.any(axis=1)])
    arcs = _pulley_arcs(case)
    number = mesh.points.size // 3 + 1  # the next free one, for nodes and elements alike
    yield from comment("The pulleys are rigid because all of their nodes are held; this modulus has no effect.")
    yield from ("*MATERIAL, NAME=PULLEY", "*ELASTIC", "1, 0")
    driver: list[int] = []
    for layer in layers:
        tag, masters = layer + 1, []
        for name, (points, cells) in arcs.items():
            numbers = number + np.arange(len(points))
            yield from cards.nodes(name, numbers, points)
            yield from cards.elements("PULLEYS", "C3D8", numbers[: len(cells)], cells + number)
            masters += [(element, _OUTER if section.is_flat else _LOWER) for element in numbers[: len(cells)]]
            number += len(points)
            driver += numbers.tolist() if name == "DRIVER" else []
        cell, side = np.nonzero(bearing & (mesh.cell_layers == layer)[:, None])
        slaves = ((sector[c], _SIDES[s]) for sector in _element_numbers(mesh) for c, s in zip(cell, side, strict=True))
        yield from cards.surface(f"BELTFACE{tag}", slaves)
        yield from cards.surface(f"PULLEYFACE{tag}", masters)
        slope = _normal_slope(case, layer)
        yield f"*SURFACE INTERACTION, NAME=CONTACT{tag}"
        yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", row(slope))
        if case.contact.friction > 0:
            yield from ("*FRICTION", row(case.contact.friction, _STICK_SLOPE * slope))
        yield f"*CONTACT PAIR, INTERACTION=CONTACT{tag}, TYPE=SURFACE TO SURFACE"
        yield f"BELTFACE{tag}, PULLEYFACE{tag}"
    yield "*SOLID SECTION, ELSET=PULLEYS, MATERIAL=PULLEY"
    yield from cards.node_set("SHAFT", driver[:1])
    if case.mount.centre_distance is None:  # so that one force can move the driver
        yield "*EQUATION"
        yield from (f"2\n{row(node, 1, 1, driver[0], 1, -1)}" for node in driver[1:])


def _pulley_arcs(case: Case) -> dict[str, tuple[Floats, Ints]]:
    """For each pulley, the points and bricks of a shell behind the arc that the belt can reach."""
    section = case.belt.section
    arcs = {}
    for placed, wrap in zip(case.fit.start.pulleys, case.fit.wraps, strict=True):
        name, x = placed.name, placed.centre[0]
        start, end = seat(section, case.pulleys[name])
        if section.is_flat:
            start, behind = start - [0, _PAST_THE_MIRROR * end[1]], np.array([_CYLINDER_SHELL * start[0], 0])
            corners = np.array([start - behind, end - behind, start, end])
        else:
            behind = np.array([0, _FLANK_SHELL * section.top_width])
            corners = np.array([start, start + behind, end, end + behind])
        shell = RingMesh(_FACETS, corners, np.arange(4).reshape(1, 2, 2), np.zeros(1, dtype=int))
        facing = np.sign(x) * np.cos(2 * np.pi * (np.arange(_FACETS) + 0.5) / _FACETS)
        reached = np.arccos(facing) < wrap / 2 + _SPARE_ARC
        used, cells = np.unique(shell.cells[reached], return_inverse=True)
        arcs[name.upper()] = shell.points.reshape(-1, 3)[used] + [x, 0, 0], cells.reshape(-1, 8)
    return arcs


def _normal_slope(case: Case, layer: int) -> float:
    """Pressure per overlap, in MPa/mm: as soft as accuracy allows, or a slack belt chatters."""
    section = case.belt.section
    if section.is_flat:  # pressure = EA strain / (width R), against a radial stretch of strain R
        return case.axial_stiffness / (section.top_width * min(case.pulleys.radii) ** 2) / _FLAT_OVERLAP
    material = case.materials[case.belt.layers[layer].material]
    return material.modulus_across / (section.datum_width / 2) / _FLANK_OVERLAP
