import json
import math
import re
from dataclasses import replace
from pathlib import Path

import gmsh
import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from fembelt.case import load_case
from fembelt.case.shipped import example_names, example_path
from fembelt.cli.app import app
from fembelt.errors import InputError
from fembelt.meshing import parse
from fembelt.meshing.belt import belt_mesh
from fembelt.meshing.generate import draw_section
from fembelt.meshing.gmsh_session import geometry
from fembelt.meshing.outline import outline_of
from fembelt.meshing.parse import SolidCells, solid_of
from fembelt.meshing.read import read_ring, ring_of
from fembelt.meshing.whole import whole_belt
from fembelt.meshing.write import write_belt, write_pulleys

MATERIALS = ["fibre", "rubber"]
MESHES = Path(__file__).parents[2] / "meshes"


def gmsh_writes(path, case, options=(), order=1, arcs=(8, 8, 8), unstructured=False, partitions=0):
    """A whole ring as a user would make it with pygmsh, with groups that overlap and one of faces."""
    outline = outline_of(case)
    with geometry() as model:
        faces = draw_section(model, outline, 2, [2, 1])
        if unstructured:
            model._TRANSFINITE_SURFACE_QUEUE.clear()
            model._TRANSFINITE_CURVE_QUEUE.clear()
            options = {"Mesh.MeshSizeMax": 1.7, "Mesh.RecombinationAlgorithm": 3}
        model.add_physical(faces[0], "cut")
        volumes = []
        for face in faces:
            volumes.append([])
            for cells in arcs:
                face, volume, _ = model.revolve(face, (0, 0, 1), (0, 0, 0), math.tau / 3, cells, recombine=True)
                volumes[-1].append(volume)
        model.add_physical(volumes[0] + volumes[1], "belt")
        model.add_physical(volumes[0], "Fibre")
        model.add_physical(volumes[1], "layer 2")
        for name, value in dict(options).items():
            gmsh.option.setNumber(name, value)
        model.generate_mesh(order=order)
        if partitions:
            gmsh.model.mesh.partition(partitions)
        gmsh.write(str(path))
    return path


def solid(mesh):
    layers = np.tile(mesh.cell_layers, mesh.along)
    groups = {name: layers == index for index, name in enumerate(MATERIALS)}
    return SolidCells(mesh.points.reshape(-1, 3), mesh.cells.reshape(len(layers), -1), groups)


@pytest.mark.parametrize(
    ("version", "binary", "everything", "order"),
    [(2.2, 0, 0, 1), (2.2, 1, 0, 2), (4.1, 0, 0, 2), (4.1, 1, 0, 1), (4.1, 0, 1, 1), (4.1, 1, 1, 2)],
)
def test_files_that_gmsh_writes_give_the_generated_ring(
    small, assert_same_ring, tmp_path, version, binary, everything, order
):
    case = small(mesh__order=order)
    options = {"Mesh.MshFileVersion": version, "Mesh.Binary": binary, "Mesh.SaveAll": everything}
    path = gmsh_writes(tmp_path / "皮带 ring.msh", case, options, order)
    assert_same_ring(read_ring(path, outline_of(case), MATERIALS), belt_mesh(case))


@pytest.mark.parametrize(
    ("version", "binary", "parametric", "partitions"), [(4.0, 0, 0, 0), (2.2, 0, 1, 0), (4.1, 0, 1, 0), (4.1, 1, 0, 3)]
)
def test_files_that_only_gmsh_reads(small, assert_same_ring, tmp_path, version, binary, parametric, partitions):
    options = {"Mesh.MshFileVersion": version, "Mesh.Binary": binary, "Mesh.SaveParametric": parametric}
    path = gmsh_writes(tmp_path / "belt.msh", small(), options, partitions=partitions)
    assert_same_ring(read_ring(path, outline_of(small()), MATERIALS), belt_mesh(small()))


@pytest.mark.parametrize("named", [[], ["Fibre"]])
def test_solids_that_are_in_no_group_are_read_too(small, tmp_path, named):
    path = gmsh_writes(tmp_path / "belt.msh", small())
    with geometry():
        gmsh.merge(str(path))
        groups = gmsh.model.getPhysicalGroups(3)
        gmsh.model.removePhysicalGroups([each for each in groups if gmsh.model.getPhysicalName(*each) not in named])
        gmsh.option.setNumber("Mesh.SaveAll", 1)
        gmsh.write(str(path))
    found = parse.parse_mesh(path)
    assert len(found.cells) == 24 * 2 * 3
    assert {name: members.sum() for name, members in found.groups.items()} == dict.fromkeys(named, 24 * 2 * 2)


def test_without_gmsh_such_a_file_is_not_called_damaged(small, tmp_path, monkeypatch):
    path = gmsh_writes(tmp_path / "belt.msh", small(), {"Mesh.SaveParametric": 1})
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"Save it as format 4\.1 or 2\.2, without partitions or parametric"):
        read_ring(path, outline_of(small()), MATERIALS)


def test_a_text_file_saved_again_by_an_editor_is_the_same_mesh(small, assert_same_ring, tmp_path):
    path = gmsh_writes(tmp_path / "belt.msh", small())
    path.write_text(path.read_text(), encoding="utf-16", newline="\r\n")
    assert_same_ring(read_ring(path, outline_of(small()), MATERIALS), belt_mesh(small()))


def test_an_unstructured_section_is_read_with_its_area(small, tmp_path):
    case = small()
    path = gmsh_writes(tmp_path / "belt.msh", case, unstructured=True)
    mesh = ring_of(solid_of(meshio.gmsh.read(path)), outline_of(case), MATERIALS)
    quads = mesh.section_points[mesh.section_cells] @ [1, 1j]
    areas = (np.conj(quads[:, 1, 1] - quads[:, 0, 0]) * (quads[:, 0, 1] - quads[:, 1, 0])).imag / 2
    assert 3 in np.bincount(mesh.section_cells.ravel())
    assert areas.min() > 0
    assert 2 * np.bincount(mesh.cell_layers, areas) == pytest.approx(list(case.belt.material_areas().values()))


def test_unequal_sectors_are_refused(small, tmp_path):
    path = gmsh_writes(tmp_path / "belt.msh", small(), arcs=(8, 8, 10))
    with pytest.raises(InputError, match="ring of equal sectors"):
        ring_of(solid_of(meshio.gmsh.read(path)), outline_of(small()), MATERIALS)


@pytest.mark.parametrize(("name", "order", "flags"), [("b.MSH", 2, []), ("b.vtu", 2, ["--half"]), ("b.vtk", 1, [])])
def test_a_case_reads_back_what_the_mesh_command_wrote(small, assert_same_ring, tmp_path, name, order, flags):
    counts = [f"--set=mesh.{key}" for key in (f"order={order}", "along=24", "across=2", "through=3")]
    command = ["mesh", str(example_path("thesis-case0")), "--out", str(tmp_path / name), *counts, *flags]
    figures = json.loads(CliRunner().invoke(app, [*command, "--json"], catch_exceptions=False).stdout)
    assert figures["groups"] == {
        "layer1_fibre": 192 // (1 + len(flags)),
        "layer2_rubber": 96 // (1 + len(flags)),
    }
    case = load_case(example_path("thesis-case0"), {"mesh.file": str(tmp_path / name)})
    assert_same_ring(belt_mesh(case), belt_mesh(small(mesh__order=order)), tolerance=0)
    with pytest.raises(InputError, match="--force"):
        CliRunner().invoke(app, command, catch_exceptions=False)


def test_material_names_cannot_break_a_mesh_file(small, tmp_path):
    write_belt(tmp_path / "b.msh", belt_mesh(small()), ['a "b"\n$EndPhysicalNames', "橡胶"])
    assert list(meshio.gmsh.read(tmp_path / "b.msh").field_data) == [
        "layer1_a_b_EndPhysicalNames",
        "layer2_橡胶",
    ]


# A toothed belt has no file, and the starts have the belts of other cases.
@pytest.mark.parametrize("name", [name for name in example_names() if not name.endswith(("reduction", "start"))])
def test_shipped_meshes_are_those_that_the_cases_generate(assert_same_ring, tmp_path, name):
    """If this fails after a change of presets, regenerate them as docs/meshes.md says."""
    case = load_case(example_path(name))
    stored = solid_of(meshio.vtu.read(MESHES / f"{name}.vtu"))
    materials = [layer.material for layer in case.belt.layers]
    assert_same_ring(ring_of(stored, outline_of(case), materials), belt_mesh(case))
    write_pulleys(tmp_path / "pulleys.vtu", case)
    stored, fresh = (meshio.vtu.read(p) for p in (MESHES / f"{name}-pulleys.vtu", tmp_path / "pulleys.vtu"))
    assert np.allclose(*(np.sort(mesh.points, axis=0) for mesh in (stored, fresh)), rtol=0, atol=1e-6)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(seed=st.integers(0, 1000), angle=st.floats(-4, 4), whole=st.booleans(), single=st.booleans())
def test_numbering_rotation_and_precision_do_not_matter(small, assert_same_ring, seed, angle, whole, single):
    case, random = small(), np.random.default_rng(seed)
    mesh = belt_mesh(case)
    clean = solid(whole_belt(mesh) if whole else mesh)
    cells = clean.cells.copy()
    for turn in [[1, 2, 3, 0, 5, 6, 7, 4], [3, 2, 6, 7, 0, 1, 5, 4]] * 3:  # of a brick about its own axes
        chosen = random.random(len(cells)) < 0.5
        cells[chosen] = cells[chosen][:, turn]
    nodes, order = random.permutation(len(clean.points)), random.permutation(len(cells))
    c, s = math.cos(angle), math.sin(angle)
    points = (clean.points[nodes] @ [[c, s, 0], [-s, c, 0], [0, 0, 1]]).astype("f4" if single else "f8")
    groups = {name: members[order] for name, members in clean.groups.items()}
    found = ring_of(
        SolidCells(points.astype(float), np.argsort(nodes)[cells[order]], groups), outline_of(case), MATERIALS
    )
    assert_same_ring(found, mesh, tolerance=1e-4 if single else 2e-9)


def with_flipped_cell(good):
    cells = good.cells.copy()
    cells[7] = np.roll(cells[7], 4)
    return replace(good, cells=cells)


def without(good, cells):
    groups = {name: np.delete(members, cells) for name, members in good.groups.items()}
    return SolidCells(good.points, np.delete(good.cells, cells, axis=0), groups)


def with_moved_node(good):
    points = good.points.copy()
    points[50, 2] += 0.3
    return replace(good, points=points)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (with_flipped_cell, "flipped .* 1 of 144. The first is at .*: solid cell 8"),
        (lambda m: replace(m, points=m.points / 1000), "in metres.*scale it by 1000"),
        (lambda m: replace(m, points=m.points / 25.4), "in inches"),
        (lambda m: replace(m, groups={"fibre": m.groups["fibre"]}), "layer 2 is missing.*'rubber'.*'fibre'"),
        (
            lambda m: replace(m, groups=dict(zip(MATERIALS[::-1], m.groups.values(), strict=True))),
            "does not lie",
        ),
        (lambda m: replace(m, points=m.points - [0, 0, 1]), "mid-plane must be z = 0"),
        (lambda m: replace(m, points=m.points + np.array([20, 0, 0])), "equal sectors"),
        (lambda m: replace(m, points=m.points[:, [2, 0, 1]]), "about the z axis"),
        (lambda m: without(m, range(6)), "ring is open"),
        (lambda m: without(m, range(3, 144, 6)), "free face at radius"),
        (with_moved_node, "not a sweep.*equal sectors"),
    ],
)
def test_a_fault_of_the_mesh_is_named(small, spoil, words):
    with pytest.raises(InputError, match=words):
        ring_of(spoil(solid(belt_mesh(small()))), outline_of(small()), MATERIALS)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"belt__length": 2010}, "case's length.* 2031.42 mm.* 2041.42 mm"),
        ({"belt__section__top_width": 14}, "top width is 13 mm, not 14 mm"),
        ({"belt__section__angle": 36}, "case's section.*flanks' angle"),
        (
            {"belt__layers": [{"material": "fibre", "thickness": 6}, {"material": "rubber", "thickness": 4}]},
            "case's layers, which end at depths of 6, 10 mm",
        ),
    ],
)
def test_the_mesh_of_another_belt_is_refused(small, changes, words):
    with pytest.raises(InputError, match=words):
        ring_of(solid(belt_mesh(small())), outline_of(small(**changes)), MATERIALS)


@pytest.mark.parametrize(
    ("kind", "nodes", "words"),
    [
        ("tetra", 4, "has tetra cells"),
        ("hexahedron20", 20, "has hexahedron20 cells"),
        ("quad", 4, "no solid"),
    ],
)
def test_other_cell_types_are_named(kind, nodes, words):
    with pytest.raises(InputError, match=words):
        solid_of(meshio.Mesh(np.zeros((nodes, 3)), [(kind, [list(range(nodes))])]))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: "solid belt\n", "not a Gmsh mesh"),
        (lambda text: re.sub(r"\$Nodes\n(\d+)\n1 ", r"$Nodes\n\1\n2000000000 ", text), "damaged"),
    ],
)
def test_a_damaged_file_is_named(small, tmp_path, capfd, damage, words):
    path = gmsh_writes(tmp_path / "belt.msh", small(), {"Mesh.MshFileVersion": 2.2})
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=f"belt.msh: .*{words}"):
        read_ring(path, outline_of(small()), MATERIALS)
    assert capfd.readouterr() == ("", "")


def test_a_huge_file_is_refused_unread(small, tmp_path):
    with (tmp_path / "belt.msh").open("wb") as file:
        file.truncate(parse.MAX_BYTES + 50_000_000)
    with pytest.raises(InputError, match="too large: 250 MB"):
        read_ring(tmp_path / "belt.msh", outline_of(small()), MATERIALS)
