"""What each view shows, and from where. Nothing here needs OpenGL."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyvista

from fembelt.case import Case
from fembelt.display import figure, fixed
from fembelt.errors import InputError
from fembelt.geometry import Face
from fembelt.reading import fold
from fembelt.results.names import pulley_phrase
from fembelt.support.arrays import Floats
from fembelt.views.places import parts_by_name, pulleys_by_name, shortened, with_others
from fembelt.views.saved_belt import OUT_OF_PLANE, SavedBelt
from fembelt.views.scenes.fields import TIE, Colouring, Scale, natural_limits
from fembelt.views.scenes.surfaces import VALUES, Drawn, enlarged, groove, metal, quadrilaterals, skin, spreading
from fembelt.views.source import chosen, materials, typed_amount

Place = str | float | None

SCENES = ("drive", "peak", "section", "pulley")

_UP = np.array([0.0, 1.0, 0.0])
_DRIVE_EYE = np.array([-0.2, 0.4, 1.0])
_LEAST_HEIGHT_IN_DRIVE = 1 / 100  # of the drive's size: any thinner, and the belt is a hairline
_LEAST_HEIGHT_IN_WRAP = 1 / 10  # of the pulley's diameter
_PAGE_RATIO = 1.7  # the width of the drive's picture over its height
_CLOSE_UP_REACH = 2.4  # along the belt each way, times the greater of its height and half width
_SPAN_SHOWN = 0.8  # pulley radii of each span, beside a wrap


class Label(NamedTuple):
    point: Floats
    text: str
    radius: float = 0.0  # of what it names


@dataclass
class Scene:
    title: str
    scale: Scale
    belt: pyvista.PolyData
    bare: pyvista.PolyData  # belt that has no such field
    metal: list[pyvista.PolyData]
    framed: Floats  # (points, 3) that must be in view
    eye: Floats  # the direction towards the camera
    up: Floats
    peak: Label | None = None
    labels: list[Label] = field(default_factory=list)
    edges: bool = False
    is_section: bool = False  # flat and unlit, with x across the belt and y above the datum

    @property
    def axes(self) -> Floats:
        """(3, 3): the picture's right and up, and the direction towards the camera."""
        right = np.cross(self.up, self.eye)
        axes = np.array([right, np.cross(self.eye, right), self.eye])
        return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def staged(colouring: Colouring, view: str, at: Place = None) -> Scene:
    """One of SCENES."""
    if view == "pulley":
        pulleys = pulleys_by_name(colouring.belt.case)
        return wrap(colouring, 0 if at is None else pulleys[chosen("pulley", at, pulleys)])
    if view == "section":
        return lone_section(colouring, at)
    return drive(colouring) if view == "drive" else close_up(colouring)


def view_named(case: Case, typed: str, views: tuple[str, ...], at: Place) -> tuple[str, Place]:
    """The view and its place. A pulley's name stands for the view pulley, at that one."""
    pulleys = dict.fromkeys(pulleys_by_name(case), "pulley")
    name = chosen("view", typed, with_others({view: view for view in views}, pulleys))
    if at is not None and name not in ("overview", "section", "pulley"):
        raise InputError(f"The view {name} has no section to place at {at}. Use the view section or overview.")
    return (name, at) if name in views else ("pulley", name)


def drive_size(belt: SavedBelt) -> float:
    """Its width, or that of a drive which would be drawn on the same scale: a page is wider than high."""
    return float((np.ptp(belt.line[:, :2], axis=0) * [1, _PAGE_RATIO]).max())


def drive(colouring: Colouring, size: float | None = None) -> Scene:
    """The whole drive. Its `size` sets the belt's enlargement, and is given to keep that the same in a film."""
    belt = colouring.belt
    drawn = enlarged(colouring, _LEAST_HEIGHT_IN_DRIVE * (size or drive_size(belt)))
    coloured, bare = skin(colouring, colouring.kept, drawn.points)
    parts = [metal(belt, index, drawn.times) for index in range(len(belt.centres))]
    framed = np.concatenate([part.points for part in (coloured, bare, *parts)])
    labels = [
        Label(centre, f"{shortened(name, 22)}\n{figure(pulley.diameter, 'mm')}", pulley.radius)
        for centre, (name, pulley) in zip(belt.centres, belt.case.pulleys, strict=True)
    ]
    subject = "The drive" + f", one of its {belt.case.belt.count} belts" * (belt.case.belt.count > 1)
    title, peak = _titled(subject, colouring, drawn), _peak_label(colouring, drawn.points)
    level = np.cross(_DRIVE_EYE, [1.0, 0.0, 0.0])
    return Scene(title, colouring.scale, coloured, bare, parts, framed, _DRIVE_EYE, level, peak, labels)


def uncovered(colouring: Colouring) -> Colouring:
    """The peak's material alone, on the same scale, if it is a thin layer that the others would hide from afar."""
    if colouring.part or colouring.is_contact or colouring.scale.classes:
        return colouring
    cell_materials = colouring.belt.grid.cell_data["material"]
    index = cell_materials[(colouring.belt.bricks == colouring.peak).any(axis=1)][0]
    name = materials(colouring.belt.state.results)[index]
    alone = replace(colouring, kept=cell_materials == index, part=name, limits=colouring.scale.limits)
    return alone if spreading(alone) > 1 else colouring


def close_up(colouring: Colouring) -> Scene:
    """The belt round the peak. The other materials are stepped back to it, so that a buried peak shows."""
    belt, section = colouring.belt, colouring.belt.case.belt.section
    plane, point = belt.plane_of[colouring.peak], belt.points[colouring.peak]
    reach = max(2, round(_CLOSE_UP_REACH * max(section.height, belt.section_coordinates[1].max()) / belt.spacing))
    offsets, cell_materials = belt.offsets(plane), belt.grid.cell_data["material"]
    at_peak = (belt.bricks == colouring.peak).any(axis=1) & colouring.kept
    whole = (cell_materials == cell_materials[at_peak][0]) | colouring.is_contact
    outer = belt.section_coordinates[0, belt.bricks].mean(axis=1) < belt.section_coordinates[0, colouring.peak]
    from_inside = outer[at_peak].all() and (section.is_flat or not belt.faces[Face.FLANK][colouring.peak])
    covers = ~whole & (outer != from_inside)
    near = (offsets >= -reach) & (offsets < np.where(covers, 0, reach))
    (coloured, bare), peak = skin(colouring, colouring.kept & near, belt.points), _peak_label(colouring, belt.points)
    outwards, side = belt.outwards[plane], OUT_OF_PLANE if point[2] > -1e-6 else -OUT_OF_PLANE
    eye = side + (-0.6 if from_inside else 0.7) * outwards + 0.55 * belt.heading[plane]
    nearest = int((np.linalg.norm(belt.centres - point, axis=1) - belt.case.drive.radii).argmin())
    is_behind = side[2] > 0 and belt.layout.pulleys[nearest].on_back == from_inside
    parts = [metal(belt, nearest)] if is_behind else []
    framed = np.concatenate([coloured.points, bare.points])
    title = f"{'The peak' if peak else 'A close-up'}, {_peak_place(colouring)}"
    return Scene(title, colouring.scale, coloured, bare, parts, framed, eye, outwards, peak, edges=True)


def cross_section(colouring: Colouring, at: Place = None) -> Scene:
    """A cut through the belt, and through its pulley if it is on one."""
    if colouring.is_contact:
        raise InputError(f"{colouring.name} lies on the flank, not in a section. Use the view contact or pulley.")
    belt, plane = colouring.belt, _plane_at(colouring, at)
    corners, values, bricks = belt.cut(plane, colouring.kept, colouring.values)
    flat, parts = np.insert(belt.in_section(plane, corners), 2, 0.01, axis=-1), []
    if (on := belt.pulley_at(plane)) is not None:
        parts = [groove(belt.case.belt.section, belt.case.pulleys[belt.layout.names[on]], belt.case.belt.ribs)]
    layers = belt.grid.cell_data["layer"][bricks]
    labels = [
        Label(np.array([0.8 * part[..., 0].max(), part[..., 1].mean(), 0]), belt.case.belt.layers[index].material)
        for index in np.unique(layers)
        for part in [flat[layers == index]]
    ]
    highest = np.unravel_index((np.abs(values) * (1 - TIE * (flat[..., 0] > 0))).argmax(), values.shape)
    peak = None if colouring.scale.classes else Label(flat[highest], colouring.written(values[highest]))
    title = f"Section at {fixed(plane * belt.spacing, 'mm', 0)}, {belt.place(plane)}"
    surface = quadrilaterals(flat, values)
    return Scene(
        title, colouring.scale, surface, pyvista.PolyData(), parts, surface.points, OUT_OF_PLANE, _UP, peak, labels,
        edges=True, is_section=True,
    )  # fmt: skip


def lone_section(colouring: Colouring, at: Place = None) -> Scene:
    """A section that shares its page with nothing has a scale of its own."""
    values = cross_section(colouring, at).belt[VALUES]
    return cross_section(replace(colouring, limits=colouring.limits or natural_limits(values.min(), values.max())), at)


def wrap(colouring: Colouring, index: int) -> Scene:
    """The belt on one pulley. A plain one would hide the face that it bears on, which is seen from its axis instead."""
    belt, path = colouring.belt, colouring.belt.layout.path
    pulley, apex, is_plain = belt.layout.pulleys[index], belt.middles[2 * index], belt.bearing[index] is not Face.FLANK
    inwards = (belt.centres[index] - belt.line[apex]) / np.linalg.norm(belt.centres[index] - belt.line[apex])
    drawn = enlarged(colouring, 0 if is_plain else _LEAST_HEIGHT_IN_WRAP * 2 * pulley.radius)
    reach, offsets = max(2, pulley.radius * (path.wraps[index] / 2 + _SPAN_SHOWN) / belt.spacing), belt.offsets(apex)
    coloured, bare = skin(colouring, colouring.kept & (np.abs(offsets + 0.5) < reach), drawn.points)
    parts = [] if is_plain else [metal(belt, index, drawn.times)]
    framed = np.concatenate([part.points for part in (coloured, bare, *parts)])
    eye = OUT_OF_PLANE + (1.3 * inwards if is_plain else -0.12 * inwards + 0.1 * _UP)
    peak = _peak_label(colouring, drawn.points) if belt.pulley_at(belt.plane_of[colouring.peak]) == index else None
    subject = f"The {pulley_phrase(belt.case, shortened(pulley.name, 22))}"
    title = _titled(subject + f", from the belt's {belt.bearing[index]}" * is_plain, colouring, drawn)
    return Scene(title, colouring.scale, coloured, bare, parts, framed, eye, _UP, peak)


def _plane_at(colouring: Colouring, at: Place) -> float:
    """A pulley's name comes first, even if it is `peak` or, as text, a number."""
    belt = colouring.belt
    places = {name: belt.middles[part] for name, part in parts_by_name(belt.case).items()}
    places = with_others(places, {"peak": belt.plane_of[colouring.peak]})
    if at is None:
        return belt.plane_of[colouring.peak]
    if isinstance(at, str) and (fold(at) in map(fold, places) or not re.match(r"\s*[-+.\d]", at)):
        return places[chosen("place (or give a length along the belt)", at, places)]
    if not 0 <= (position := typed_amount(at, "mm")) <= belt.length:
        given, most = figure(position, "mm", 6), figure(belt.length, "mm", 6)
        raise InputError(f"{given} is not on the belt: expected 0 to {most}.")
    return position / belt.spacing % len(belt.planes)


def _peak_label(colouring: Colouring, points: Floats) -> Label | None:
    if colouring.scale.classes:
        return None
    return Label(points[colouring.peak], colouring.written(colouring.values[colouring.peak]))


def _peak_place(colouring: Colouring) -> str:
    belt = colouring.belt
    if colouring.name == "von_mises" and colouring.values[colouring.shown].max() == colouring.values.max():
        return str(belt.state.row["peak_place"])
    return belt.place(belt.plane_of[colouring.peak])


def _titled(subject: str, colouring: Colouring, drawn: Drawn) -> str:
    part = f"{shortened(colouring.part, 22)} alone" if colouring.part else ""
    thick = f"{'' if part else 'belt '}drawn {drawn.thickening} times as thick" if drawn.thickening > 1 else ""
    return ", ".join(filter(None, (subject, part, thick)))
