"""Shipped cases with changes, and their models."""

from fembelt.analyses.model import build_model
from fembelt.case import load_case
from fembelt.case.shipped import example_path
from fembelt.meshing.belt import belt_mesh


def example(name, **changes):
    """A double underscore in a keyword stands for a dot: `run__speed="10 rpm"`."""
    return load_case(example_path(name), {key.replace("__", "."): value for key, value in changes.items()})


def coarse(name, **changes):
    return example(name, mesh__preset="coarse", **changes)


def model_of(case):
    return build_model(case, belt_mesh(case))
