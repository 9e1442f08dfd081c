"""Small solved drives that many tests share. Copy a folder before writing in it."""

import pytest

import fembelt
from fembelt.case.shipped import example_path


def _solved(tmp_path_factory, example, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    case = fembelt.load_case(example_path(example), {"mesh.preset": "coarse"} | changes)
    return fembelt.simulate(case, tmp_path_factory.mktemp(example))


@pytest.fixture(scope="session")
def mounted(tmp_path_factory):
    return _solved(tmp_path_factory, "thesis-case0")


@pytest.fixture(scope="session")
def steady(tmp_path_factory):
    return _solved(tmp_path_factory, "industrial-drive", run__margin=True)


@pytest.fixture(scope="session")
def transient(tmp_path_factory):
    return _solved(tmp_path_factory, "thesis-case1", run__angle="2 rad")
