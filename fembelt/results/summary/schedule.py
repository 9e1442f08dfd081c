"""The figures of a run that follows time, gathered row by row, so that they take no more memory as it goes on."""

from typing import Any

import numpy as np

from fembelt.case import Case
from fembelt.results.names import pulley_column, span_column
from fembelt.results.store.tables import Record
from fembelt.support.arrays import Floats

Figures = dict[str, Any]

# A drive has settled if its tensions and its speeds have kept within these shares for so much of a lap.
_CALM_TENSION, _CALM_SPEED, _CALM_LAP = 0.005, 0.002, 0.25
_MOST_SPELLS = 20  # of sliding, that are listed for a pulley; the totals count them all


class ScheduleTally:
    def __init__(self, case: Case) -> None:
        self.case, self.names = case, case.pulleys.names
        self.first: Record = {}
        self.last: Record = {}
        self._calm: Record = {}  # the row since which nothing has changed
        self._extremes: dict[str, Figures] = {}
        self._work = dict.fromkeys(("work_in_j", "work_out_j", "tensioner_j"), 0.0)
        self._heat = np.zeros(len(self.names))
        self._slides: dict[str, Figures] = {}

    def add(self, row: Record) -> None:
        tensions = self._tensions(row)
        for key, span, sign in ("peak", tensions.argmax(), 1), ("slackest", tensions.argmin(), -1):
            if key not in self._extremes or sign * (tensions[span] - self._extremes[key]["tension_n"]) > 0:
                start, end = self.case.pulleys.span_ends[span]
                figures = {"tension_n": float(tensions[span]), "time_s": row["time_s"], "from": start, "to": end}
                self._extremes[key] = figures | {"centrifugal_tension_n": self._centrifugal(row)}
        if self.last:
            self._integrate(self.last, row)
        if not self._calm or not self._is_like(self._calm, row):
            self._calm = row
        self.first, self.last = self.first or row, row

    @property
    def is_settled(self) -> bool:
        """And running."""
        travel = float(self.last["belt_speed_mm_s"]) * (float(self.last["time_s"]) - float(self._calm["time_s"]))
        is_gripping = not self._each(self.last, "slip_speed_mm_s").any()
        return bool(self.last["driver_speed_rad_s"]) and is_gripping and travel > _CALM_LAP * self.case.fit.length

    @property
    def figures(self) -> Figures:
        start, end = (self._stored(row) for row in (self.first, self.last))
        energy = self._work | {"sliding_j": float(self._heat.sum())} | {key: end[key] - start[key] for key in end}
        put_in, *parts = energy.values()
        # What the drive gives back, as when it is braked, counts as put in.
        turnover = max(sum(max(part, 0.0) for part in (-put_in, *parts)), 1e-9)
        energy |= {"imbalance_j": put_in - sum(parts), "imbalance": (put_in - sum(parts)) / turnover}
        times = {"start_s": self.first["time_s"], "end_s": self.last["time_s"]}
        return times | self._extremes | {"sliding": self._slides, "energy": energy}

    def _integrate(self, before: Record, row: Record) -> None:
        start, end = float(before["time_s"]), float(row["time_s"])

        def work(torque: str) -> Floats:
            then, now = (self._each(one, torque) * self._each(one, "speed_rad_s") for one in (before, row))
            return (end - start) * (then + now) / 2

        self._work["work_in_j"] += float(work("torque_nm")[0])
        self._work["work_out_j"] += float(work("load_nm")[1:].sum())
        for place, force in ("x_mm", "hub_x_n"), ("y_mm", "hub_y_n"):
            moved = self._each(row, place) - self._each(before, place)
            self._work["tensioner_j"] += float(moved @ (self._each(row, force) + self._each(before, force)) / 2e3)
        # A row's loss is the mean over its `step_time_s`, which is all of a short step, and the end of a long one.
        own = min((end - start + float(row["step_time_s"])) / 2, end - start)
        heat = own * self._each(row, "friction_loss_w") + (end - start - own) * self._each(before, "friction_loss_w")
        self._heat += heat
        for name, speed, lost in zip(self.names, self._each(row, "slip_speed_mm_s"), heat, strict=True):
            if speed:
                self._slide(name, start, end, float(speed), float(lost))
            elif name in self._slides:
                self._slides[name]["to_the_end"] = False

    def _slide(self, name: str, start: float, end: float, speed: float, heat: float) -> None:
        empty = {"duration_s": 0.0, "heat_j": 0.0, "top_speed_m_per_s": 0.0, "count": 0, "spells_s": []}
        slide = self._slides.setdefault(name, empty | {"to_the_end": False})
        slide["count"] += not slide["to_the_end"]
        if slide["count"] <= _MOST_SPELLS:
            began = slide["spells_s"].pop()[0] if slide["to_the_end"] else start
            slide["spells_s"].append([began, end])
        slide["duration_s"] += end - start
        slide["heat_j"] += heat
        slide |= {"top_speed_m_per_s": max(slide["top_speed_m_per_s"], speed / 1e3), "to_the_end": True}

    def _stored(self, row: Record) -> dict[str, float]:
        case = self.case
        turning = case.drive.inertias[1:] @ self._each(row, "speed_rad_s")[1:] ** 2
        travelling = case.belt.count * case.fit.length * self._centrifugal(row)
        return {"kinetic_j": float(turning + travelling) / 2e3, "strain_j": float(row["strain_energy_j"])}

    def _centrifugal(self, row: Record) -> float:
        return self.case.mass_per_length * float(row["belt_speed_mm_s"]) ** 2

    def _is_like(self, earlier: Record, row: Record) -> bool:
        tensions, speeds = self._tensions(row), self._each(row, "speed_rad_s")
        as_taut = np.abs(tensions - self._tensions(earlier)).max() <= _CALM_TENSION * tensions.max()
        return bool(as_taut and np.allclose(self._each(earlier, "speed_rad_s"), speeds, rtol=_CALM_SPEED))

    def _tensions(self, row: Record) -> Floats:
        return np.array([row[span_column(span, "tension_n")] for span in range(len(self.names))])

    def _each(self, row: Record, key: str) -> Floats:
        return np.array([row[pulley_column(name, key)] for name in self.names])
