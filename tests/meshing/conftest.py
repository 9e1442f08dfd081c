import pytest

from fembelt.case import load_case
from fembelt.case.shipped import example_path


@pytest.fixture(scope="session")
def small():
    """The thesis's belt on a small mesh, with further changes as keywords: mesh__order=2."""

    def case(name="thesis-case0", **changes):
        counts = {"mesh.along": 24, "mesh.across": 2, "mesh.through": 3}
        return load_case(example_path(name), counts | {k.replace("__", "."): v for k, v in changes.items()})

    return case


@pytest.fixture(scope="session")
def assert_same_ring():
    def check(found, wanted, tolerance=2e-9):
        assert found.along == wanted.along
        assert found.section_cells.tolist() == wanted.section_cells.tolist()
        assert found.cell_layers.tolist() == wanted.cell_layers.tolist()
        assert found.section_points == pytest.approx(wanted.section_points, abs=tolerance, rel=0)

    return check
