"""The figures of summary.json, from the rows of the history."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fembelt.case import Case
from fembelt.results.history import Record

Figures = dict[str, Any]

_SETTLED = 0.005  # the two halves of the averaging window have the same tensions to within this
_BALANCED = 0.01
_CLEARLY_HIGHER = 1.005


def stresses(row: Record) -> dict[str, float]:
    columns = (column for column in row if column.startswith("von_mises_"))
    return {column.removeprefix("von_mises_").removesuffix("_mpa"): float(row[column]) for column in columns}


def highest(row: Record) -> float:
    return max(stresses(row).values())


def takes_the_lead(stress: float, step: int, leader: float, leader_step: int) -> bool:
    """Whether a step is the run's peak so far.

    A stuck point carries its stress round the pulley all but unchanged, so the peak is placed where it arises: a later
    hump has to be clearly higher.
    """
    return stress > leader * (1 if step == leader_step + 1 else _CLEARLY_HIGHER)


def mount_figures(last: Record) -> Figures:
    return {
        "centre_distance_mm": last["centre_distance_mm"],
        "shaft_load_n": last["shaft_load_n"],
        "span_tension_n": (float(last["upper_tension_n"]) + float(last["lower_tension_n"])) / 2,
        "upper_tension_n": last["upper_tension_n"],
        "lower_tension_n": last["lower_tension_n"],
        "sink_mm": last["driver_sink_mm"],
        "driven_sink_mm": last["driven_sink_mm"],
        "max_penetration_mm": last["max_penetration_mm"],
        "peak_von_mises_mpa": stresses(last),
        "peak_location": _location(last),
        **_effort(last),
    }


def run_figures(case: Case, rows: Iterable[Record], window_start: float) -> tuple[Figures, list[str]]:
    """Peaks over all `rows`, and means over those from that driver angle on; and what the user should know of them."""
    assert case.run is not None
    window: list[Record] = []
    ever: dict[str, float] = {}
    peak: Record = {}
    for row in rows:
        ever = {name: max(value, ever.get(name, 0.0)) for name, value in stresses(row).items()}
        if not peak or takes_the_lead(highest(row), int(row["step"]), highest(peak), int(peak["step"])):
            peak = row
        if float(row["driver_angle_rad"]) >= window_start:
            window.append(row)

    speed, driven_speed = _mean(window, "driver_speed_rad_s"), _mean(window, "driven_speed_rad_s")
    power_in = _mean(window, "driver_torque_nm", "driver_speed_rad_s")
    power_out = max(0.0, _mean(window, "load_torque_nm", "driven_speed_rad_s"))
    loss, warnings = _mean(window, "friction_loss_w"), []
    if not (case.run.load_torque or case.run.power):
        efficiency = power_out = 0.0
    elif power_out < power_in:
        efficiency = power_out / power_in
        if (imbalance := abs(power_in - power_out - loss) / power_in) > _BALANCED:
            warnings.append(
                f"The power in, less the power out and the friction loss, leaves {100 * imbalance:.2g} % of it: the "
                "load is too light for this mesh, or the drive has not settled. The efficiency is that uncertain."
            )
    else:
        efficiency = power_out / (power_out + abs(loss))
        warnings.append(
            f"The power in, {power_in:.4g} W, does not exceed the power out, {power_out:.4g} W: the drive has not "
            "settled, or its load is lighter than the mesh resolves. The efficiency is from the friction loss instead."
        )
    figures = {
        "method": case.run.method,
        "driver_angle_rad": window[-1]["driver_angle_rad"],
        "tight_tension_n": _mean(window, "upper_tension_n"),
        "slack_tension_n": _mean(window, "lower_tension_n"),
        **{name: _mean(window, name) for name in _MEANS},
        "sink_mm": _mean(window, "driver_sink_mm"),
        "slip": 1 - driven_speed * case.pulleys.driven.diameter / (speed * case.pulleys.driver.diameter),
        "power_in_w": power_in,
        "power_out_w": power_out,
        "friction_loss_w": loss,
        "efficiency": efficiency,
        "settled": case.run.method == "steady" or _is_settled(window, case.run.speed),
        "max_penetration_mm": max(float(row["max_penetration_mm"]) for row in window),
        "peak_von_mises_mpa": ever,
        "settled_von_mises_mpa": {name: max(stresses(row)[name] for row in window) for name in ever},
        "peak_location": _location(peak),
        **_effort(window[-1]),
    }
    if not figures["settled"]:
        warnings.append("The run ended before the drive had settled. Turn it further, or use run.method=steady.")
    return figures, warnings


_MEANS = (
    "shaft_load_n",
    "shaft_side_load_n",
    "centre_distance_mm",
    "driver_torque_nm",
    "load_torque_nm",
    "driver_speed_rad_s",
    "driven_speed_rad_s",
    "driven_sink_mm",
)


def _mean(rows: Sequence[Record], *factors: str) -> float:
    """The time average of a column, or of a product of columns."""
    values = np.prod([[float(row[factor]) for row in rows] for factor in factors], axis=0)
    return float(np.average(values, weights=[float(row["step_time_s"]) for row in rows]))


def _is_settled(window: Sequence[Record], speed: float) -> bool:
    if len(window) < 20 or float(window[0]["driver_speed_rad_s"]) < 0.999 * speed:
        return False
    early, late = window[: len(window) // 2], window[len(window) // 2 :]
    change = max(abs(_mean(early, name) - _mean(late, name)) for name in ("upper_tension_n", "lower_tension_n"))
    return change < _SETTLED * _mean(window, "upper_tension_n")


def _location(row: Record) -> Figures:
    peaks = stresses(row)
    return {
        "material": max(peaks, key=peaks.__getitem__),
        "place": row["peak_place"],
        **{f"{axis}_mm": row[f"peak_{axis}_mm"] for axis in "xyz"},
        "driver_angle_rad": row["driver_angle_rad"],
    }


def _effort(row: Record) -> Figures:
    return {name: int(row[name]) for name in ("newton_iterations", "cutbacks")}
