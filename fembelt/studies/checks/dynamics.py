"""Starting, against a published run; and modes, against a closed form, a run in time, and a maker's reports."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fembelt.case import Case, load_case, parse_case
from fembelt.case.shipped import example_path
from fembelt.catalogue.tables import rows
from fembelt.geometry.take_up import lever
from fembelt.results.folder import Results
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.checks.check import Check, CheckGroup, Evidence
from fembelt.support.arrays import Floats

_PEAK, _ON_THE_RAMP, _AFTER_IT = 12.129, 6.7, 6.0  # rad/s, Hz and Hz: of the published run
_SAMPLES = 20  # of a stretch of ringing: more would bring the mesh's ripple into its fit


def start_checks(progress: Progress | None = None) -> Iterator[Check]:
    case = load_case(example_path("flat-start"))
    results, steady = (solve(each, progress=progress) for each in (case, case.in_steady_running()))
    time, speed = _driven_speed(results)
    published = np.array([[row["time_s"], row["speed_rad_s"]] for row in rows("published_start")], float).T
    error = np.sqrt(np.mean((np.interp(published[0], time, speed) - published[1]) ** 2))
    group = CheckGroup("Starting the flat drive (Exudyn)", Evidence.OUTSIDE)
    # As a share of the published run's own root mean square, which a run that stands still would have as its error.
    size = float(np.sqrt(np.mean(published[1] ** 2)))
    yield group.check(
        "driven speed: its rms, plus that of the error", size + error, size, 0.08, "rad/s", relative=False
    )
    yield group.check("its peak", speed.max(), _PEAK, 0.15, "rad/s", relative=False)
    # Its first two swings, in which the published curve has that figure: it slows as the sliding arcs grow.
    yield group.check("its ringing on the ramp", ringing(time, speed, 0.05, 0.4), _ON_THE_RAMP, 0.07, "Hz")
    yield group.check("its ringing after it", ringing(time, speed, 0.6, 1.0), _AFTER_IT, 0.07, "Hz")

    energy = results.summary["schedule"]["energy"]
    accounted, group = (
        energy["work_in_j"] - energy["imbalance_j"],
        CheckGroup("Work in that start", Evidence.CLOSED_FORM),
    )
    yield group.check("out, lost and stored, against that put in", accounted, energy["work_in_j"], 0.01, "J")
    group = CheckGroup("Its end, against steady running", Evidence.REGRESSION)
    for name, unit in ("tight_tension", "n"), ("slack_tension", "n"), ("driven_speed", "rad_s"):
        found, settled = (each.summary["run"][f"{name}_{unit}"] for each in (results, steady))
        yield group.check(name.replace("_", " "), found, settled, 0.005, {"n": "N", "rad_s": "rad/s"}[unit])


def mode_checks(progress: Progress | None = None) -> Iterator[Check]:
    """With the driver held and only the spans stretching, w^2 = 2 EA r^2 / (L J)."""
    flat = long_flat_drive()
    wedge = load_case(
        example_path("fan-start"), {"belt": "SPA 8000", "mount.span_tension": 400, "run.speed": "100 rpm"}
    )
    group, modes = CheckGroup("First mode of a long drive", Evidence.CLOSED_FORM), {}
    for name, case in ("flat belt", flat), ("V-belts", wedge.in_steady_running()):
        summary = solve(case, progress=progress).summary
        modes[name], span = summary["modes"]["rotational"][0]["frequency_hz"], summary["mount"]["spans"][0]["length_mm"]
        stiffness = 2 * case.belt.count * case.axial_stiffness * case.drive.pitch_radii[1] ** 2 / span
        yield group.check(name, modes[name], math.sqrt(stiffness / case.drive.inertias[1]) / math.tau, 0.05, "Hz")

    jolt = [{"time": time, "speed": f"{speed} rad/s"} for time, speed in ((0, 2), (0.05, 2.2), (1.2, 2.2))]
    rung = ringing(*_driven_speed(solve(flat.with_changes({"run.schedule": jolt}), progress=progress)), 0.05, 1.2)
    group = CheckGroup("That mode of the flat belt, against its ringing after a jolt", Evidence.REGRESSION)
    yield group.check("frequency", modes["flat belt"], rung, 0.05, "Hz")
    yield from _accessory_modes(progress)


def _accessory_modes(progress: Progress | None) -> Iterator[Check]:
    """The maker's EA is not known, so nothing is judged."""
    group = CheckGroup("First mode of six accessory drives (a belt maker's reports)", Evidence.OUTSIDE)
    for row in rows("accessory_modes"):
        first = solve(_accessory_drive(row), progress=progress).summary["modes"]["rotational"][0]
        yield group.check(row["report"], first["frequency_hz"], float(row["first_mode_hz"]), None, "Hz")


def long_flat_drive() -> Case:
    """The flat benchmark with spans of 4 m, a thin mesh, and neither load nor damper."""
    changes = {
        **{"belt.length": "8500 mm", "mount.span_tension": "400 N", "mount.seated": True, "run.speed": "2 rad/s"},
        **{"pulleys.driven": {"diameter": 200, "inertia": "0.25 kg*m^2"}, "materials.belt.density": "1200 kg/m^3"},
        "mesh": {"along": 600, "across": 1, "through": 1},
    }
    return load_case(example_path("flat-start"), changes).in_steady_running()


def ringing(time: Floats, values: Floats, start: float, end: float) -> float:
    """In Hz, by Prony's method: a damped sine on a straight line has y[n + 1] = a y[n] + b y[n - 1] + c + d n."""
    times, step = np.linspace(start, end, _SAMPLES, retstep=True)
    y = np.interp(times, time, values)
    (a, b, *_), *_ = np.linalg.lstsq(np.c_[y[1:-1], y[:-2], np.ones(_SAMPLES - 2), times[1:-1]], y[2:])
    return float(np.abs(np.angle(np.roots([1, -a, -b]))).max() / (math.tau * step))


def _driven_speed(results: Results) -> tuple[Floats, Floats]:
    history, runs = results.history, results.history["stage"] == "run"
    return history["time_s"][runs], history["driven_speed_rad_s"][runs]


def _accessory_drive(row: Mapping[str, str]) -> Case:
    """At rest. The arm's torque is that which gives a string the report's tension."""
    pulleys: dict[str, Any] = {}
    for name, x, y, diameter, inertia in (part.split() for part in row["pulleys"].split(";")):
        pulleys[name.rstrip("*")] = {"at": [x, y], "pitch_diameter": diameter, "inertia": f"{inertia} kg*m^2"} | (
            {"side": "back"} if name.endswith("*") else {}
        )
    pulleys["tensioner"]["tensioner"] = {
        "pivot": row["pivot"].split(),
        "torque": "20 N*m",
        "stiffness": f"{row['spring_nm_per_deg']} N*m/deg",
        "inertia": f"{row['arm_inertia']} kg*m^2",
        "mass": f"{row['arm_pulley_kg']} kg",
    }
    case = parse_case(
        {"belt": {"section": "PK", "ribs": row["ribs"]}, "pulleys": pulleys, "contact": {"friction": 0.5}}
    )
    mover = case.fit.mover
    assert mover
    torque = float(row["tension_n"]) * lever(case.fit.layout, mover.pulley, mover.guide) / abs(mover.guide.curvature)
    return case.with_changes({"pulleys.tensioner.tensioner.torque": f"{torque} N*mm"})
