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
from fembelt.support.arrays import Bools, Floats
from fembelt.views.places import parts_by_name, pulley_size, pulleys_by_name, shortened, with_others
from fembelt.views.saved_belt import OUT_OF_PLANE, SavedBelt
from fembelt.views.scenes.fields import TIE, Colouring, Scale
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
_TEETH_EYE = 0.45  # of the usual slant: teeth show in their grooves only from near the side
_PITCHES_BESIDE = 1  # the one that a section along the teeth is placed at
_ROOM_FOR_LABELS = np.array([0.2, 0.12, 0.0])  # beside and above such a section, of its length
_ON_THE_MIDDLE = 1e-4  # mm: the round-off of a saved point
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
    is_section: bool = False  # flat and unlit, with its own x and y
    axis_names: tuple[str, str] = "Across the belt", "Above the datum"  # of a section
    margin: float = 0.05  # round what is framed, as a share of its size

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
        Label(belt.centres[index], f"{shortened(name, 22)}\n{pulley_size(pulley)}", pulley.radius)
        for index, name in enumerate(belt.layout.names)
        for pulley in [belt.pulley(index)]
    ]
    subject = "The drive" + f", one of its {belt.case.belt.count} belts" * (belt.case.belt.count > 1)
    title, peak = _titled(subject, colouring, drawn), _peak_label(colouring, drawn.points)
    level = np.cross(_DRIVE_EYE, [1.0, 0.0, 0.0])
    return Scene(title, colouring.scale, coloured, bare, parts, framed, _DRIVE_EYE, level, peak, labels)


def uncovered(colouring: Colouring) -> Colouring:
    """The peak's material alone, on the same scale, if it is a thin layer that the others would hide from afar.

    A toothed belt keeps its teeth.
    """
    if colouring.part or colouring.is_contact or colouring.scale.classes or colouring.belt.teeth:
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
    is_buried = not (colouring.is_contact or belt.teeth)  # a toothed belt's side shows all that is in it
    whole = (cell_materials == cell_materials[at_peak][0]) | (not is_buried)
    outer = belt.section_coordinates[0, belt.bricks].mean(axis=1) < belt.section_coordinates[0, colouring.peak]
    from_inside = outer[at_peak].all() and (section.is_flat or not belt.faces[Face.FLANK][colouring.peak])
    from_inside |= bool(belt.teeth and belt.faces[Face.TEETH][colouring.peak])
    covers = ~whole & (outer != from_inside)
    near = (offsets >= -reach) & (offsets < np.where(covers, 0, reach))
    (coloured, bare), peak = skin(colouring, colouring.kept & near, belt.points), _peak_label(colouring, belt.points)
    outwards, side = (
        belt.outwards[plane],
        OUT_OF_PLANE if belt.section_coordinates[1, colouring.peak] > -_ON_THE_MIDDLE else -OUT_OF_PLANE,
    )
    slant = (-0.6 if from_inside else 0.7) * outwards + 0.55 * belt.heading[plane]
    nearest = int(belt.nearest_pulleys(point))
    eye, is_behind = side + slant, side[2] > 0 and belt.layout.pulleys[nearest].on_back == from_inside
    if belt.teeth and not colouring.is_contact:
        eye, is_behind = side + _TEETH_EYE * (0.7 * outwards + 0.55 * belt.heading[plane]), True
    parts = [metal(belt, nearest)] if is_behind else []
    framed = np.concatenate([coloured.points, bare.points])
    title = f"{'The peak' if peak else 'A close-up'}, {_peak_place(colouring)}"
    return Scene(title, colouring.scale, coloured, bare, parts, framed, eye, outwards, peak, edges=True)


def cross_section(colouring: Colouring, at: Place = None) -> Scene:
    """A cut through the belt, and through its pulley if it is on one."""
    _refuse_contact(colouring)
    if colouring.belt.teeth:
        return along_the_teeth(colouring, at)
    belt, plane = colouring.belt, _plane_at(colouring, at)
    corners, values, bricks = belt.cut(plane, colouring.kept, colouring.values)
    flat, parts = np.insert(belt.in_section(plane, corners), 2, 0.01, axis=-1), []
    if (on := belt.pulley_at(plane)) is not None:
        parts = [groove(belt.case.belt.section, belt.pulley(on), belt.case.belt.ribs)]
    layers = belt.grid.cell_data["layer"][bricks]
    labels = [
        Label(
            np.array([part[..., 0].max() - 0.1 * np.ptp(part[..., 0]), part[..., 1].mean(), 0]),
            belt.case.belt.layers[index].material,
        )
        for index in np.unique(layers)
        for part in [flat[layers == index]]
    ]
    highest = np.unravel_index((colouring.field.sizes(values) * (1 - TIE * (flat[..., 0] > 0))).argmax(), values.shape)
    peak = None if colouring.scale.classes else Label(flat[highest], colouring.written(values[highest]))
    title = f"Section at {fixed(plane * belt.spacing, 'mm', 0)}, {belt.place(plane)}"
    surface = quadrilaterals(flat, values)
    return Scene(
        title, colouring.scale, surface, pyvista.PolyData(), parts, surface.points, OUT_OF_PLANE, _UP, peak, labels,
        edges=True, is_section=True, margin=0.3,
    )  # fmt: skip


def along_the_teeth(colouring: Colouring, at: Place = None, among: Bools | None = None) -> Scene:
    """A few pitches from the side, in their grooves. By default, those round the highest value at a root.

    `among` are the points at which to look for that.
    """
    belt = colouring.belt
    roots = colouring.shown & belt.grid["on_root"].astype(bool)
    marked = roots if roots.any() and not _is_the_peak(belt.case, at) else colouring.shown
    sizes = np.where(marked, colouring.field.sizes(colouring.values), -1.0)
    highest = np.where(marked if among is None else among, sizes, -2.0).argmax()
    plane = int(belt.plane_of[highest] if at is None else _plane_at(colouring, at))
    near = np.abs(belt.offsets(plane)) <= _PITCHES_BESIDE
    corners, values, bricks = belt.from_the_side(colouring.kept & near, colouring.values)
    start, end = belt.line[plane], belt.line[(plane + 1) % len(belt.planes)]
    right = (end - start) / np.linalg.norm(end - start) * (1 if belt.layout.clockwise else -1)

    def seen(points: Floats, z: float) -> Floats:
        return np.insert((points - (start + end) / 2) @ np.c_[right, np.cross(OUT_OF_PLANE, right)], 2, z, axis=-1)

    flat, coloured = seen(corners, 0.01), colouring.shown[belt.bricks[bricks, 0]]
    pulley = metal(belt, int(belt.nearest_pulleys(start)))
    pulley = pyvista.PolyData(seen(pulley.points, 0.0), pulley.faces)
    labels, layers = [], belt.grid.cell_data["layer"][bricks]
    for index in np.unique(layers):
        middles = flat[layers == index].mean(axis=1)
        labels.append(Label(middles[middles[:, 0].argmax()], belt.case.belt.layers[index].material))
    in_view = np.unique(belt.bricks[bricks])
    point, peak = in_view[sizes[in_view].argmax()], None
    if not colouring.scale.classes:
        words = colouring.written(colouring.values[point]) + " at the root" * bool(roots[point])
        marker = seen(belt.points[point], 0.01)
        peak = Label(marker, words, flat[..., 1].max() - marker[1])
    low, high = flat.min(axis=(0, 1)), flat.max(axis=(0, 1))
    framed = np.array([low, high + (high - low)[0] * _ROOM_FOR_LABELS])
    way = "right" if belt.layout.clockwise else "left"
    title = f"Teeth at {fixed(plane * belt.spacing, 'mm', 0)}, {belt.place(plane)}; travel is to the {way}"
    surface, bare = (quadrilaterals(flat[part], values[part]) for part in (coloured, ~coloured))
    return Scene(
        title, colouring.scale, surface, bare, [pulley], framed, OUT_OF_PLANE, _UP, peak, labels,
        edges=True, is_section=True, axis_names=("Along the belt", "Above the pitch line"),
    )  # fmt: skip


def most_stressed_roots(colouring: Colouring) -> list[Scene]:
    """On each toothed pulley."""
    belt = colouring.belt
    _refuse_contact(colouring)
    nearest = belt.nearest_pulleys(belt.line)[belt.plane_of]
    toothed = (index for index, (_, pulley) in enumerate(belt.case.pulleys) if pulley.teeth)
    return [along_the_teeth(colouring, among=nearest == index) for index in toothed]


def _refuse_contact(colouring: Colouring) -> None:
    if colouring.is_contact:
        face = "belt's surface" if colouring.belt.teeth else "flank"
        raise InputError(f"{colouring.name} lies on the {face}, not in a section. Use the view contact or pulley.")


def _is_the_peak(case: Case, at: Place) -> bool:
    return isinstance(at, str) and fold(at) == "peak" and "peak" not in map(fold, parts_by_name(case))


def lone_section(colouring: Colouring, at: Place = None) -> Scene:
    """A section that shares its page with nothing has a scale of its own."""
    values = cross_section(colouring, at).belt[VALUES]
    limits = colouring.limits or colouring.field.natural_limits(values.min(), values.max())
    return cross_section(replace(colouring, limits=limits), at)


def wrap(colouring: Colouring, index: int) -> Scene:
    """The belt on one pulley. A plain one would hide the face that it bears on, which is seen from its axis instead.

    A toothed belt's side shows all but its contact.
    """
    belt, path = colouring.belt, colouring.belt.layout.path
    pulley, apex = belt.layout.pulleys[index], belt.middles[2 * index]
    is_plain = colouring.is_contact if belt.teeth else belt.bearing[index] is not Face.FLANK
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
    if colouring.name == "von_mises" and colouring.extremes[1] == _of_the_whole(colouring).extremes[1]:
        return str(belt.state.row["peak_place"])
    return belt.place(belt.plane_of[colouring.peak])


def _of_the_whole(colouring: Colouring) -> Colouring:
    return replace(colouring, kept=np.ones_like(colouring.kept))


def _titled(subject: str, colouring: Colouring, drawn: Drawn) -> str:
    part = f"{shortened(colouring.part, 22)} alone" if colouring.part else ""
    thick = f"{'' if part else 'belt '}drawn {drawn.thickening} times as thick" if drawn.thickening > 1 else ""
    return ", ".join(filter(None, (subject, part, thick)))
