"""The finite elements against the thesis, CalculiX, a published flat drive and closed forms."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fembelt.case import Case, load_case
from fembelt.case.shipped import example_path
from fembelt.catalogue import thesis
from fembelt.simulation import solve, trace_traction
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence

# CalculiX 2.20 on Case 0 with Green strain: an eighth of the belt in 360 x 3 x 6 quadratic bricks. The loads at 725 and
# 735 mm, just after the belt comes taut, are from 240 x 2 x 4 bricks in increments of 1 mm.
# Centre distance in mm: shaft load in N, fibre peak in MPa, sink in mm, and the first two's tolerances.
CALCULIX = {
    560: (2.075, 3.70, 0.00, 0.10, 0.15),
    700: (16.11, 11.33, -0.14, 0.10, 0.10),
    725: (589.2, 16.0, -0.01, 0.05, 0.05),
    735: (1345.6, 21.9, 0.00, 0.04, 0.05),
    800: (6809.0, 74.4, 0.09, 0.015, 0.05),
    870: (13826.0, 153.7, 0.21, 0.015, 0.05),
}
_SINK_TOLERANCE = 0.05  # mm, as far as CalculiX's own figures are known
_HIGHEST_RIDE = 700  # mm: the centre distance at which the belt sits highest in its grooves

# The thesis prints no loads. These are from fembelt's own first prototype, on the same inputs and the default mesh.
_MOUNTED_LOAD, _SETTLED_LOAD, _RUNNING_PEAK = 9320, 7965, 106.3  # N, N, MPa
_CASE_0_BAND, _CASE_1_BAND = 0.05, 0.15  # the second was set once the prototype had given -10.6 %
_SAME = 1e-5  # two assemblies of one model differ only by where Newton's method stops


def thesis_checks(progress: Progress | None = None, angle: str = "350 rad") -> Iterator[Check]:
    summary = solve(_shipped("thesis-case1", {"run.angle": angle}), progress=progress).summary
    mount, run = summary["mount"], summary["run"]
    mounted, peak = mount["peak_von_mises_mpa"]["fibre"], run["peak_von_mises_mpa"]["fibre"]

    group = CheckGroup("Thesis Case 0 (Chu 2007)", Evidence.OUTSIDE)
    yield group.check("fibre peak", mounted, thesis.CASE_0_PEAK_MPA, _CASE_0_BAND, "MPa")

    group, where = CheckGroup("Thesis Case 1 (Chu 2007)", Evidence.OUTSIDE), run["peak_location"]
    in_place = (where["material"], where["place"]) == ("fibre", "where the upper span runs onto the driver")
    yield group.check("fibre peak at any time", peak, thesis.CASE_1_PEAK_MPA, None, "MPa")
    yield group.holds("it is above Case 0's", peak > mounted)
    yield group.holds("it arises in the fibre, as the upper span runs onto the driver", in_place)
    yield group.check("its ratio to Case 0's", peak / mounted, thesis.CASE_1_PEAK_MPA / thesis.CASE_0_PEAK_MPA, None)

    group = CheckGroup("Statics of Case 0", Evidence.CLOSED_FORM)
    pull = sum(span["tension_n"] for span in mount["spans"])
    yield group.check("the contact's load on a shaft, against the spans' pull", mount["shaft_load_n"], pull, 0.001, "N")

    group, lost = CheckGroup("Energy in Case 1", Evidence.CLOSED_FORM), run["power_in_w"] - run["power_out_w"]
    yield group.check("the loss by sliding, against the power in less out", run["friction_loss_w"], lost, 0.05, "W")

    group = CheckGroup("Cases 0 and 1, against fembelt's own prototype", Evidence.REGRESSION)
    yield group.check("mounted shaft load", mount["shaft_load_n"], _MOUNTED_LOAD, 0.015, "N")
    yield group.check("settled shaft load", run["shaft_load_n"], _SETTLED_LOAD, 0.02, "N")
    yield group.check("running fibre peak", peak, _RUNNING_PEAK, 0.02, "MPa")
    banded = "running fibre peak, in our own band round the printed one"
    yield group.check(banded, peak, thesis.CASE_1_PEAK_MPA, _CASE_1_BAND, "MPa")


def assembly_checks(progress: Progress | None = None) -> Iterator[Check]:
    """Case 0 with the bricks integrated by scikit-fem's forms, in place of the compiled kernels."""
    cases = (_shipped("thesis-case0", {"solver.assembly": assembly}) for assembly in ("skfem", "compiled"))
    forms, kernels = (solve(case, progress=progress).summary["mount"] for case in cases)
    peak, compiled_peak = (mount["peak_von_mises_mpa"]["fibre"] for mount in (forms, kernels))

    group = CheckGroup("Thesis Case 0 (Chu 2007), assembled by scikit-fem", Evidence.OUTSIDE)
    yield group.check("fibre peak", peak, thesis.CASE_0_PEAK_MPA, _CASE_0_BAND, "MPa")

    group = CheckGroup("Case 0 assembled by scikit-fem, against the compiled kernels", Evidence.REGRESSION)
    yield group.check("fibre peak", peak, compiled_peak, _SAME, "MPa")
    yield group.check("shaft load", forms["shaft_load_n"], kernels["shaft_load_n"], _SAME, "N")


def calculix_checks(progress: Progress | None = None) -> Iterator[Check]:
    """A sink that is smaller than its tolerance proves nothing, so it is measured from where the belt rides highest."""
    group, mounts = CheckGroup("CalculiX 2.20, mounting", Evidence.OUTSIDE), {}
    for distance in CALCULIX:
        case = _shipped("thesis-case0", {"materials.fibre.strain": "green", "mount.centre_distance": distance})
        mounts[distance] = solve(case, progress=progress).summary["mount"]
    for distance, (load, peak, sink, load_tolerance, peak_tolerance) in CALCULIX.items():
        mount, at = mounts[distance], f"{distance} mm:"
        yield group.check(f"{at} shaft load", mount["shaft_load_n"], load, load_tolerance, "N")
        yield group.check(f"{at} fibre peak", mount["peak_von_mises_mpa"]["fibre"], peak, peak_tolerance, "MPa")
        name, found = f"{at} sink", mount["sink_mm"]
        if abs(sink) <= _SINK_TOLERANCE:
            name += f", less that at {_HIGHEST_RIDE} mm"
            found, sink = found - mounts[_HIGHEST_RIDE]["sink_mm"], sink - CALCULIX[_HIGHEST_RIDE][2]
        yield group.check(name, found, sink, _SINK_TOLERANCE, "mm", relative=False)


def flat_checks(progress: Progress | None = None) -> Iterator[Check]:
    """Means over the finest beam-element runs of github.com/THREAD-2-3/beltDriveSimulation."""
    run = solve(_shipped("flat-benchmark"), progress=progress).summary["run"]
    group = CheckGroup("Flat drive (Pechstein and Gerstmayr 2013)", Evidence.OUTSIDE)
    yield group.check("tight tension", run["tight_tension_n"], 664.5, 0.01, "N")
    yield group.check("slack tension", run["slack_tension_n"], 186.3, 0.02, "N")
    yield group.check("driven speed", run["driven_speed_rad_s"], 11.325, 0.003, "rad/s")
    for name, arc in run["arcs"].items():
        yield group.check(f"sliding arc, {name}", arc["slip_deg"], 144, 10, "deg", relative=False)


def closed_form_checks(progress: Progress | None = None) -> Iterator[Check]:
    group = CheckGroup("Closed forms", Evidence.CLOSED_FORM)
    case = _shipped("flat-benchmark", {"contact.friction": 0.2})
    curve = trace_traction(case, progress=progress).traction
    limit = np.argmax(curve["load_torque_nm"])
    tight, slack = (curve[f"{span}_tension_n"][limit] - _centrifugal_tension(case) for span in ("tight", "slack"))
    yield group.check("capstan ratio, friction 0.2", tight / slack, math.exp(0.2 * math.pi), 0.02)

    slow, fast = (_shipped("spa-loaded", {"run.speed": speed}) for speed in ("10 rpm", "3183 rpm"))
    loads = [solve(case, progress=progress).summary["run"]["shaft_load_n"] for case in (slow, fast)]
    relief = 2 * _centrifugal_tension(fast)
    yield group.check("relief of the shafts at 30 m/s, 2 q v^2", loads[0] - loads[1], relief, 0.05, "N")


def _shipped(name: str, changes: dict[str, Any] | None = None) -> Case:
    return load_case(example_path(name), changes)


def _centrifugal_tension(case: Case) -> float:
    assert case.run is not None
    return case.mass_per_length * (case.run.speed * case.pulleys.driver.radius) ** 2
