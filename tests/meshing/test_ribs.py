"""Half a rib's mesh, the whole belt that is made of it, and the pulleys' grooves."""

import math
from collections import Counter

import numpy as np
import pytest

from fembelt.case import parse_case
from fembelt.case.size.mesh import mesh_size
from fembelt.errors import InputError
from fembelt.mechanics.discretisation import Discretisation
from fembelt.meshing.belt import belt_mesh
from fembelt.meshing.outline import outline_of
from fembelt.meshing.parse import SolidCells
from fembelt.meshing.pulleys import pulley_mesh
from fembelt.meshing.read import ring_of
from fembelt.meshing.ring import Face
from fembelt.meshing.whole import whole_belt
from fembelt.meshing.write import write_belt

SECTIONS = ["PH", "PJ", "PK", "PL", "PM", "A", "B", "C", "D", "SPZ", "SPA", "SPB", "SPC", "3V", "5V", "8V"]


def drive(section, ribs=3, **changes):
    keys = {
        "belt": {"section": section, "ribs": ribs, "length": 4000},
        "pulleys": {"driver": {"diameter": 400}, "driven": {"diameter": 500}},
        "mount": {"span_tension": 500},
        "mesh": {"along": 16},
    }
    return parse_case(keys).with_changes({key.replace("__", "."): value for key, value in changes.items()})


def areas(mesh):
    a, b, c, d = mesh.section_points[mesh.section_cells[:, :: mesh.order, :: mesh.order].reshape(-1, 4).T]
    return ((d - a)[:, 0] * (b - c)[:, 1] - (d - a)[:, 1] * (b - c)[:, 0]) / 2


def read_back(mesh, case):
    layers = np.tile(mesh.cell_layers, mesh.along)
    groups = {f"layer{layer + 1}": layers == layer for layer in set(layers)}
    solid = SolidCells(mesh.points.reshape(-1, 3), np.concatenate(mesh.cells), groups)
    return ring_of(solid, outline_of(case), [layer.material for layer in case.belt.layers])


@pytest.mark.parametrize("section", SECTIONS)
def test_the_whole_belt_has_each_material_s_area_in_one_piece(section):
    case = drive(section, ribs=2 + len(section), mesh__order=1 + SECTIONS.index(section) % 2)
    half, size, rib = belt_mesh(case), mesh_size(case), case.belt.section
    whole = whole_belt(half)
    assert (size.elements, size.nodes_per_sector) == (half.along * len(half.cell_layers), half.sector_nodes)
    assert areas(whole).min() > 0
    assert np.bincount(whole.cell_layers, areas(whole)) == pytest.approx(list(case.belt.material_areas().values()))
    ends, free = whole.cell_sides()
    flank = (rib.height - rib.root_depth) / math.cos(math.radians(20))
    each_rib = 2 * rib.pitch - rib.top_width + 2 * flank + rib.width_at(rib.height)
    perimeter = np.linalg.norm(np.diff(whole.section_points[ends[free]], axis=1), axis=-1).sum()
    assert perimeter == pytest.approx(case.belt.ribs * each_rib + 2 * rib.root_depth)
    assert whole.section_points[:, 1].mean() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("section", ["PK", "B"])
@pytest.mark.parametrize("preset", ["coarse", "default"])
def test_only_what_a_pulley_can_reach_bears(section, preset):
    case = drive(section, mesh__preset=preset)
    mesh, rib = belt_mesh(case), case.belt.section
    # ISO 9982's tip radius of 0.25 mm meets the flank below the effective line. B's rim is 3.5 mm above its datum.
    end = rib.datum_depth + (0.25 * (1 - math.sin(math.radians(20))) if section == "PK" else -3.5)
    widths = {face: np.linalg.norm(np.diff(mesh.section_points[mesh.sides(face)], axis=1), axis=-1) for face in Face}
    assert widths[Face.FLANK].sum() == pytest.approx((rib.height - end) / math.cos(math.radians(20)), rel=1e-3)
    assert widths[Face.BACK].sum() == pytest.approx(rib.pitch / 2)
    assert widths[Face.BASE].sum() == pytest.approx(rib.width_at(rib.height) / 2)
    assert not Discretisation(mesh).face_areas(Face.FLANK)[mesh.on_mirror].round(9).any()


def test_the_mesh_does_not_grow_with_the_ribs(assert_same_ring):
    one, many = belt_mesh(drive("PK", 1)), belt_mesh(drive("PK", 40))
    assert_same_ring(one, many)
    assert (one.repeats, many.repeats) == (2, 80)


@pytest.mark.parametrize("backing", [0.5, 2.21, 2.219, 2.9, 4])
def test_a_layer_s_face_may_lie_anywhere_in_the_rib(backing):
    layers = [{"material": "cord", "thickness": backing}, {"material": "base_rubber", "thickness": "rest"}]
    case = drive("PK", belt__layers=layers)
    mesh = belt_mesh(case)
    assert 6 * np.bincount(mesh.cell_layers, areas(mesh)) == pytest.approx(
        list(case.belt.material_areas().values()), rel=3e-3
    )
    assert np.diff(np.unique(mesh.section_points[:, 0])).min() > 0.05


@pytest.mark.parametrize(("section", "ribs", "order"), [("PK", 4, 1), ("PJ", 3, 2), ("5V", 2, 1), ("SPA", 1, 2)])
def test_half_a_rib_and_the_whole_belt_are_read_back_alike(assert_same_ring, section, ribs, order):
    case = drive(section, ribs, mesh__order=order)
    mesh = belt_mesh(case)
    for found in read_back(mesh, case), read_back(whole_belt(mesh), case):
        assert_same_ring(found, mesh)
        assert (found.ribs, found.on_mirror.tolist()) == (mesh.ribs, mesh.on_mirror.tolist())


def test_a_case_runs_on_the_file_of_a_belt_with_other_ribs(assert_same_ring, tmp_path):
    write_belt(tmp_path / "b.msh", whole_belt(belt_mesh(drive("PK", 4))), ["top_rubber", "cord", "base_rubber"])
    found = belt_mesh(drive("PK", 7, mesh__file=str(tmp_path / "b.msh")))
    assert_same_ring(found, belt_mesh(drive("PK", 7)))
    assert found.repeats == 14


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"ribs": None}, r"it is 8\.5 mm wide, where half a rib is 9\.5 mm"),
        ({"pulleys__driver__rim_height": 1, "mesh__through": 5}, "needs a node on the flank where the pulleys' flanks"),
    ],
)
def test_a_mesh_that_does_not_suit_the_ribs_is_refused(written, message):
    with pytest.raises(InputError, match=message):
        read_back(belt_mesh(drive("B", **written)), drive("B"))


@pytest.mark.parametrize(("section", "ribs"), [("PK", 1), ("PK", 6), ("SPB", 3)])
def test_a_pulley_is_closed_and_has_a_groove_under_each_rib(section, ribs):
    case = drive(section, ribs)
    rib, pulley = case.belt.section, case.pulleys.driver
    surface = pulley_mesh(rib, pulley, 8, ribs)
    quads = surface.cells_dict["quad"]
    edges = Counter(zip(quads.ravel(), np.roll(quads, -1, axis=1).ravel(), strict=True))
    assert all(count == 1 and edges[end, start] == 1 for (start, end), count in edges.items())
    x, y, z = surface.points.T
    heights, z = (values[(np.abs(y) < 1e-9) & (x > 0.9 * pulley.radius)] for values in (x - pulley.radius, z))
    heights, z = heights[np.argsort(z)], np.sort(z)
    assert heights.max() == pytest.approx(pulley.rim_height, abs=1e-9)
    middles, depth = belt_mesh(case).ribs.middles, 1.0
    half_width = rib.datum_width / 2 - depth * math.tan(math.radians(pulley.groove_angle / 2))
    assert np.interp([middles - half_width, middles + half_width], z, heights) == pytest.approx(-depth, abs=1e-4)
