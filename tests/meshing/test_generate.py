import math
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fembelt.case.shipped import example_path
from fembelt.errors import SetupError
from fembelt.meshing import gmsh_session, pulleys
from fembelt.meshing.belt import belt_mesh
from fembelt.meshing.generate import generate_ring
from fembelt.meshing.outline import Outline
from fembelt.meshing.pulleys import pulley_mesh, seat
from fembelt.meshing.whole import whole_belt
from fembelt.meshing.write import write_belt


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    layers=st.lists(st.tuples(st.floats(0.05, 4), st.integers(1, 3)), min_size=1, max_size=5),
    slope=st.sampled_from([0, 0.3, 0.45]),
    radius=st.floats(40, 5000),
    order=st.integers(1, 2),
    across=st.integers(1, 4),
)
def test_section_is_an_even_grid_in_each_layer_numbered_by_radius_then_z(layers, slope, radius, order, across):
    thicknesses, through = zip(*layers, strict=True)
    depths = np.cumsum([0, *thicknesses])
    mesh = generate_ring(
        Outline(radius - depths, 11 - slope * depths, np.arange(len(layers))), order, 240, across, through
    )

    steps = np.repeat(np.divide(thicknesses, through) / order, order * np.array(through))
    rows = np.cumsum([0, *steps])[::-1]
    grid = [(radius - d, z) for d in rows for z in np.linspace(0, 11 - slope * d, order * across + 1)]
    assert mesh.section_points == pytest.approx(np.array(grid), abs=1e-8, rel=0)
    assert np.count_nonzero(mesh.section_points[:, 1] == 0) == len(rows) == len(set(mesh.section_points[:, 0]))
    assert mesh.cell_layers.tolist() == np.repeat(range(len(layers)), across * np.array(through))[::-1].tolist()
    assert (np.diff(mesh.section_points[mesh.section_cells, 0], axis=1) > 0).all()
    assert (np.diff(mesh.section_points[mesh.section_cells, 1], axis=2) > 0).all()


@pytest.mark.parametrize("order", [1, 2])
def test_volume_of_the_written_belt_follows_pappus(small, tmp_path, order):
    """Gmsh measures the file, so this also checks the order of each brick's nodes."""
    write_belt(tmp_path / "belt.msh", whole_belt(belt_mesh(small(mesh__order=order))), ["fibre", "rubber"])
    with gmsh_session.geometry():
        gmsh.merge(str(tmp_path / "belt.msh"))
        names = [gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()]
        (kind,), _, _ = gmsh.model.mesh.getElements()
        points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "CompositeGauss5")
        jacobians = gmsh.model.mesh.getJacobians(kind, points)[1].reshape(-1, len(weights))
    top, bottom = 13, 13 - 20 * math.tan(math.radians(20))
    centroid = 2000 / math.tau + 5 - 10 * (top + 2 * bottom) / (3 * (top + bottom))
    exact = math.tau * centroid * 10 * (top + bottom) / 2
    assert names == ["layer1_fibre", "layer2_rubber"]
    assert jacobians.min() > 0
    if order == 1:  # a polygon of 24 sides
        assert (jacobians @ weights).sum() == pytest.approx(exact * np.sinc(2 / 24), rel=1e-9)
    else:
        assert (jacobians @ weights).sum() == pytest.approx(exact, rel=2e-5)


@pytest.mark.parametrize("name", ["thesis-case0", "flat-benchmark"])
def test_pulley_is_a_closed_surface_that_faces_outwards(small, name):
    case = small(name)
    surface = pulley_mesh(case.belt.section, case.pulleys.driver)
    quads = surface.cells_dict["quad"]
    edges = Counter(zip(quads.ravel(), np.roll(quads, -1, axis=1).ravel(), strict=True))
    assert all(count == 1 and edges[end, start] == 1 for (start, end), count in edges.items())
    a, b, c, d = surface.points[quads.T]
    assert np.sum(a * np.cross(c - a, d - b)) > 0
    assert surface.points.mean(axis=0) == pytest.approx([0, 0, 0], abs=1e-9)
    profile = np.column_stack([np.hypot(*surface.points[:, :2].T), surface.points[:, 2]])
    assert np.abs(profile - seat(case.belt.section, case.pulleys.driver)[1]).sum(axis=1).min() < 1e-9


def test_groove_is_as_wide_on_its_datum_circle_as_the_belt(small):
    case = small(pulleys__driver__groove_angle=34, pulleys__driver__rim_height=6, pulleys__driver__groove_depth=14)
    radii, z = seat(case.belt.section, case.pulleys.driver).T
    assert radii == pytest.approx([82, 96])
    assert 2 * np.interp(90, radii, z) == pytest.approx(13 - 10 * math.tan(math.radians(20)))
    assert np.ptp(z) / np.ptp(radii) == pytest.approx(math.tan(math.radians(17)), abs=1e-6)


def test_flat_belt_lies_on_its_cylinder(small):
    case = small("flat-benchmark")
    assert seat(case.belt.section, case.pulleys.driven)[:, 0] == pytest.approx([100 - 0.7255] * 2)


def test_meshing_from_several_threads_is_silent_and_repeatable(small, capfd, assert_same_ring):
    case = small()
    with ThreadPoolExecutor(4) as pool:
        meshes = list(pool.map(belt_mesh, [case] * 8))
    for mesh in meshes:
        assert_same_ring(mesh, belt_mesh(case), tolerance=0)
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def users_session():
    """A Gmsh session that the calling program has opened."""
    pulleys._revolved.cache_clear()
    with gmsh_session._process_kept():
        gmsh.initialize(interruptible=False)
        yield
        gmsh.finalize()


def test_a_gmsh_model_that_the_user_has_open_survives(small, users_session):
    gmsh.model.add("mine")
    gmsh.model.geo.addPoint(1, 2, 3)
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    assert belt_mesh(small()).order == 1
    assert (gmsh.model.getCurrent(), gmsh.model.getEntities()) == ("mine", [(0, 1)])
    assert gmsh.option.getNumber("Mesh.ElementOrder") == 2


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("Mesh.SubdivisionAlgorithm", 2),
        ("Mesh.RecombineAll", 1),
        ("Mesh.RecombinationAlgorithm", 3),
        ("Mesh.FlexibleTransfinite", 1),
        ("Mesh.Smoothing", 10),
        ("Mesh.FirstNodeTag", 100),
        ("Geometry.ScalingFactor", 1000),
    ],
)
def test_the_options_of_a_users_session_change_no_mesh(small, assert_same_ring, users_session, option, value):
    def meshes():
        pulleys._revolved.cache_clear()
        return belt_mesh(case), pulley_mesh(case.belt.section, case.pulleys.driver)

    case = small()
    plain_belt, plain_pulley = meshes()
    gmsh.option.setNumber(option, value)
    belt, pulley = meshes()
    assert_same_ring(belt, plain_belt)
    assert np.array_equal(pulley.points, plain_pulley.points)
    assert gmsh.option.getNumber(option) == value


@pytest.mark.parametrize(
    ("option", "fault"), [("Mesh.SubdivisionAlgorithm", "cells where"), ("Geometry.ScalingFactor", "at radii of")]
)
def test_a_mesh_that_is_not_the_one_asked_for_is_refused(small, users_session, monkeypatch, option, fault):
    case = small()
    monkeypatch.delitem(gmsh_session._OPTIONS, option)  # as one that a later Gmsh might bring
    gmsh.option.setNumber(option, 2)
    with pytest.raises(SetupError, match=fault):
        belt_mesh(case)
    gmsh.option.setNumber(option, 1 if "Subdivision" in option else 2)  # 1 divides faces, and 2 solids
    with pytest.raises(SetupError, match=fault):
        pulley_mesh(case.belt.section, case.pulleys.driver)


def run_python(script, *arguments):
    preamble = "import sys\nfrom fembelt.case import load_case\nfrom fembelt.meshing.belt import belt_mesh\n"
    command = [sys.executable, "-c", preamble + script, example_path("thesis-case0"), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_signals_keep_their_handlers_through_meshing(name):
    script = f"""
import os, signal, time
signal.signal(signal.{name}, signal.default_int_handler)
belt_mesh(load_case(sys.argv[1]))
os.kill(os.getpid(), signal.SIGPIPE)
try:
    os.kill(os.getpid(), signal.{name})
    time.sleep(5)
except KeyboardInterrupt:
    print("caught")
"""
    assert run_python(script) == "caught\n"


def test_without_libglu_the_package_is_named_and_a_mesh_file_still_serves(small, tmp_path):
    write_belt(tmp_path / "belt.msh", belt_mesh(small()), ["fibre", "rubber"])
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    script = """
from fembelt.errors import SetupError
sys.path.insert(0, sys.argv[2])
try:
    belt_mesh(load_case(sys.argv[1]))
except SetupError as error:
    print(error)
print(belt_mesh(load_case(sys.argv[1], {"mesh.file": sys.argv[2] + "/belt.msh"})).along)
"""
    message, along = run_python(script, tmp_path).splitlines()
    assert "apt install libglu1-mesa" in message
    assert along == "24"
