"""`solver.assembly: skfem` serves every kind of belt, and gives what the compiled kernels give."""

import pytest
from drives import coarse, example
from ribbed_drives import ribbed

import fembelt

BELTS = {
    "V": lambda: coarse("industrial-drive", mesh__along=72),
    "flat": lambda: coarse("flat-benchmark", mesh__along=60, mount__seated=True),
    "ribbed": lambda: ribbed(3).with_changes({"mesh.preset": "coarse", "mesh.along": 60}),
    "banded": lambda: coarse("banded-drive", mesh__along=60),
    "quadratic": lambda: example("thesis-case0", mesh__order=2, mesh__along=40, mesh__across=1, mesh__through=2),
}


@pytest.mark.parametrize("belt", BELTS)
def test_scikit_fems_forms_solve_a_drive_as_the_kernels_do(belt):
    """The quadratic bricks are only mounted: running them through the forms takes a minute."""
    cases = (BELTS[belt]().with_changes({"solver.assembly": assembly}) for assembly in ("skfem", "compiled"))
    forms, kernels = (figures(fembelt.simulate(case, frames=False).summary) for case in cases)
    assert min(kernels) > 0 and forms == pytest.approx(kernels, rel=1e-4)


def figures(summary):
    stage = summary.get("run", summary["mount"])
    turning = [stage["driven_speed_rad_s"], stage["friction_loss_w"]] if "run" in summary else []
    return [*(span["tension_n"] for span in stage["spans"]), *stage["peak_von_mises_mpa"].values(), *turning]
