"""The figures of summary.json, from the rows of the history."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fembelt.case import Case
from fembelt.results.names import cord_sheet, pulley_column, span_column
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.store.tables import Record
from fembelt.results.summary import two_pulleys
from fembelt.results.summary.parts import mounted_parts, parts
from fembelt.results.summary.power import power_figures
from fembelt.results.summary.schedule import ScheduleTally
from fembelt.support.arrays import Floats
from fembelt.units import in_unit

Figures = dict[str, Any]

_SETTLED = 0.005  # the two halves of the averaging window have the same tensions to within this
_CLEARLY_HIGHER = 1.005


def stresses(row: Record, but: str | None = None) -> dict[str, float]:
    """By material."""
    columns = (column for column in row if column.startswith("von_mises_") and column != f"von_mises_{but}_mpa")
    return {column.removeprefix("von_mises_").removesuffix("_mpa"): float(row[column]) for column in columns}


class RunTally:
    """What the summary needs of a run's rows: the peaks over all, and those in the window over which it averages."""

    def __init__(self, case: Case, window_start: float = 0.0) -> None:
        """A run that follows time has no window: its figures are those of its end, and its `schedule`'s."""
        self.window_start, self._steps_since_peak = window_start, 0
        self._sheet = cord_sheet(case)  # its stress has no say in which row is the peak
        self.schedule = ScheduleTally(case) if case.drive.follows_time else None
        self.window: list[Record] = []
        self.ever: dict[str, float] = {}
        self.peak: Record = {}

    def add(self, row: Record) -> bool:
        """Returns whether the row is the run's peak so far.

        A stuck point carries its stress round the pulley all but unchanged, so the peak is placed where it arises: a
        later hump has to be clearly higher.
        """
        self.ever = {name: max(value, self.ever.get(name, 0.0)) for name, value in stresses(row).items()}
        if self.schedule:
            self.schedule.add(row)
            self.window = [row]
        elif float(row["driver_angle_rad"]) >= self.window_start:
            self.window.append(row)
        own, so_far = (max(stresses(one, but=self._sheet).values(), default=0.0) for one in (row, self.peak))
        leads = not self.peak or own > so_far * (_CLEARLY_HIGHER if self._steps_since_peak else 1)
        self.peak, self._steps_since_peak = (row, 0) if leads else (self.peak, self._steps_since_peak + 1)
        return leads


def mount_figures(case: Case, last: Record, length: float) -> Figures:
    parts = mounted_parts(case, lambda column: float(last[column]), length)
    return {
        **(two_pulleys.mount_keys(last) if len(case.pulleys) == 2 else {}),
        "span_tension_n": float(np.mean([span["tension_n"] for span in parts["spans"]])),
        "max_penetration_mm": last["max_penetration_mm"],
        "peak_von_mises_mpa": stresses(last),
        "peak_location": _location(case, last),
        **_effort(last),
        **parts,
    }


def run_figures(case: Case, tally: RunTally, last: Snapshot) -> Figures:
    """Without the speed that the pulleys lose."""
    assert case.run is not None
    window, ever, peak = tally.window, tally.ever, tally.peak
    mean = partial(_mean, window)
    running = parts(case, mean, mean("driver_speed_rad_s") * case.drive.pitch_radii[0])
    for index, (name, pulley) in enumerate(running["pulleys"].items()):
        speed, torque = (pulley_column(name, key) for key in ("speed_rad_s", "torque_nm"))
        is_working = case.drive.loads[index]  # an idler's torque is round-off
        pulley |= {
            "speed_rad_s": mean(speed),
            "speed_rpm": in_unit(mean(speed), "rotational speed", "rpm"),
            "torque_nm": abs(mean(torque)) if is_working else 0.0,
            "power_w": abs(mean(torque, speed)) if is_working else 0.0,
            "speed_loss": None if any(case.drive.loads) else 0.0,
        }
    power = power_figures(case, mean, last)
    running["pulleys"][case.pulleys.names[0]] |= {
        "torque_nm": abs(power["driver_torque_nm"]),
        "power_w": abs(power["power_in_w"]),
    }
    return {
        "method": case.run.method,
        "driver_angle_rad": window[-1]["driver_angle_rad"],
        **(two_pulleys.run_keys(mean, case.drive.radii) if len(case.pulleys) == 2 else {}),
        "driver_speed_rad_s": mean("driver_speed_rad_s"),
        **power,
        "settled": case.run.method == "steady" or _is_settled(tally, case.run.speed, len(case.pulleys)),
        "max_penetration_mm": max(float(row["max_penetration_mm"]) for row in window),
        "peak_von_mises_mpa": ever,
        "settled_von_mises_mpa": {name: max(stresses(row)[name] for row in window) for name in ever},
        "peak_location": _location(case, peak),
        **_effort(window[-1]),
        **running,
    }


def add_speed_losses(run: Figures, free_turns: Floats) -> None:
    """From the pulleys' turns without load, for a unit turn of the driver."""
    for pulley, free in zip(run["pulleys"].values(), free_turns, strict=True):
        pulley["speed_loss"] = 1 - pulley["speed_rad_s"] / run["driver_speed_rad_s"] / free


def _mean(rows: Sequence[Record], *factors: str) -> float:
    """The time average of a column, or of a product of columns."""
    values = np.prod([[float(row[factor]) for row in rows] for factor in factors], axis=0)
    return float(np.average(values, weights=[float(row["step_time_s"]) for row in rows]))


def _is_settled(tally: RunTally, speed: float, spans: int) -> bool:
    if tally.schedule:
        return tally.schedule.is_settled
    if len(window := tally.window) < 20 or float(window[0]["driver_speed_rad_s"]) < 0.999 * speed:
        return False
    early, late = window[: len(window) // 2], window[len(window) // 2 :]
    tensions = [span_column(span, "tension_n") for span in range(spans)]
    change = max(abs(_mean(early, name) - _mean(late, name)) for name in tensions)
    return change < _SETTLED * _mean(window, tensions[-1])


def _location(case: Case, row: Record) -> Figures:
    peaks = stresses(row, but=cord_sheet(case))
    return {
        "material": max(peaks, key=peaks.__getitem__),
        "place": row["peak_place"],
        **{f"{axis}_mm": row[f"peak_{axis}_mm"] for axis in "xyz"},
        "driver_angle_rad": row["driver_angle_rad"],
    }


def _effort(row: Record) -> Figures:
    return {name: int(row[name]) for name in ("newton_iterations", "cutbacks")}
