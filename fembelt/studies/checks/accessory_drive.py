"""An engine's accessory drive against a belt maker's report, as the MFSim project transcribes it.

The report takes the belt as inextensible and leaves the arm where it is. A real belt stretches under load, so the arm
follows it and all spans slacken alike: the steps in tension are judged, and the running tensions only shown.
"""

from collections.abc import Iterator

from fembelt.case import load_case
from fembelt.case.shipped import example_path
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence

# Of each pulley: its wrap in degrees, the running tension of the span that leaves it, and its hub load, in N.
REPORT = {
    "crank": (149.1, 580, 2021),
    "tensioner": (31.0, 582, 310),
    "alternator": (151.4, 1106, 1640),
    "upper_idler": (58.7, 1107, 1085),
    "compressor": (194.2, 1499, 2587),
    "lower_idler": (45.0, 1501, 1147),
}
TENSION_AT_REST = 580
EFFECTIVE_LENGTH = 1657.9
_WRAP_TOLERANCE, _TENSION_TOLERANCE = 0.5, 0.03


def accessory_checks(progress: Progress | None = None) -> Iterator[Check]:
    case = load_case(example_path("accessory-drive"))
    summary = solve(case, progress=progress).summary
    mount, run = summary["mount"], summary["run"]
    wraps, tensions, hub_loads = zip(*REPORT.values(), strict=True)
    found = [span["tension_n"] for span in run["spans"]]

    group = CheckGroup("Accessory drive (a belt maker's report)", Evidence.OUTSIDE)
    for name, wrap in zip(REPORT, wraps, strict=True):
        yield group.check(
            f"wrap, {name}", mount["pulleys"][name]["wrap_deg"], wrap, _WRAP_TOLERANCE, "deg", relative=False
        )
    yield group.check("tension at rest", mount["span_tension_n"], TENSION_AT_REST, _TENSION_TOLERANCE, "N")
    yield group.check(
        "effective length, stress-free", mount["belt_length_mm"], EFFECTIVE_LENGTH, None, "mm", relative=False
    )
    for index, name in enumerate(REPORT):
        if index in case.drive.working:
            step, reported = (abs(spans[index] - spans[index - 1]) for spans in (found, tensions))
            yield group.check(f"step in tension, {name}", step, reported, _TENSION_TOLERANCE, "N")

    title = "Accessory drive under load: the belt stretches and the arm follows, where the report holds it still"
    group = CheckGroup(title, Evidence.OUTSIDE)
    swing = run["pulleys"]["tensioner"]["swing_deg"] - mount["pulleys"]["tensioner"]["swing_deg"]
    yield group.check("the arm's swing into the belt", swing, 0.0, None, "deg", relative=False)
    yield group.check("slack tension", found[0], tensions[0], None, "N")
    yield group.check("tight tension", found[-1], tensions[-1], None, "N")
    for name, hub_load in zip(REPORT, hub_loads, strict=True):
        yield group.check(f"hub load, {name}", run["pulleys"][name]["hub_load_n"], hub_load, None, "N")
