import meshio
import numpy as np
import pytest
import pyvista

from fembelt.results.store.vtu import write_vtu


@pytest.mark.parametrize(("kind", "nodes"), [("quad", 4), ("hexahedron", 8), ("hexahedron27", 27)])
def test_meshio_and_vtk_read_back_every_bit(tmp_path, kind, nodes):
    random, points = np.random.default_rng(0), 9000
    cells, layers = random.integers(points, size=(50, nodes), dtype=np.int32), np.arange(50, dtype=np.int16)
    fields = {
        'a "scalar" <of> 橡膠 & co': random.normal(size=points).astype(np.float32),
        "tensor": random.normal(size=(6, points)).astype(np.float32).T,
        "state": random.integers(3, size=points, dtype=np.int8),
    }
    mesh = meshio.Mesh(random.normal(size=(points, 3)), [(kind, cells)], fields, {"layer": [layers]})
    write_vtu(tmp_path / "mesh.vtu", mesh)
    again, grid = meshio.read(tmp_path / "mesh.vtu"), pyvista.read(tmp_path / "mesh.vtu")
    for found in again, grid:
        assert np.array_equal(found.points, mesh.points)
        assert np.array_equal(np.ravel(found.cell_data["layer"]), layers)
        for name, values in fields.items():
            assert np.array_equal(found.point_data[name], values) and found.point_data[name].dtype == values.dtype
    assert np.array_equal(again.cells_dict[kind], cells) and np.array_equal(grid.cell_connectivity, cells.ravel())
