"""The traction curve's table, and its limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fembelt.case import Case
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.results.names import pulley_column, span_column
from fembelt.results.store.tables import Record
from fembelt.results.summary import two_pulleys

Point = dict[str, Any]

_FIRST_COLUMNS = "slip", "load_torque_nm", "driver_torque_nm", "power_out_w", "tight_tension_n", "slack_tension_n"


def traction_points(case: Case, rows: Sequence[Record]) -> list[Point]:
    """The first row has no load. Slip and speed loss are those of the loaded pulley that has the most."""
    names, radii, loads = case.pulleys.names, np.array(case.drive.radii), case.drive.loads
    loaded = [pulley for pulley, load in enumerate(loads) if load] or [1]

    def each(row: Record, key: str) -> np.ndarray:
        return np.array([row[pulley_column(name, key)] for name in names])

    def paces(row: Record) -> np.ndarray:
        return (each(row, "speed_rad_s") * radii)[loaded] / (float(row["driver_speed_rad_s"]) * radii[0])

    points: list[Point] = []
    for row in rows:
        speed, lost = float(row["driver_speed_rad_s"]), float(row["hysteresis_loss_w"])
        torque = float(row["driver_torque_nm"]) + lost / speed
        power_out = (each(row, "torque_nm") * each(row, "speed_rad_s"))[loaded].sum() if points else 0.0
        tensions = [row[span_column(span, "tension_n")] for span in range(len(names))]
        point = {
            "slip": 1 - paces(row).min(),
            "driver_torque_nm": torque,
            "power_out_w": power_out,
            "tight_tension_n": tensions[-1],
            "slack_tension_n": tensions[0],
            **(two_pulleys.traction_columns(row) if len(names) == 2 else {}),
            "speed_loss": 1 - (paces(row) / paces(rows[0])).min(),
            **({"load_factor": row["load_factor"]} if any(loads) else {}),
            "power_in_w": torque * speed,
            "efficiency": power_out / (power_out + float(row["friction_loss_w"]) + lost) if points else 0.0,
        }
        points.append({key: point[key] for key in _FIRST_COLUMNS if key in point} | point)
    return points


def traction_limits(points: Sequence[Point]) -> dict[str, Any]:
    """Torques are those of the driven pulley if there is one, and else of the driver."""
    torque = "load_torque_nm" if "load_torque_nm" in points[0] else "driver_torque_nm"
    limit = max(points, key=lambda point: point[torque])

    def usable(key: str) -> float:
        highest = np.maximum.accumulate([point[key] for point in points])
        return float(np.interp(USABLE_SPEED_LOSS, [point["speed_loss"] for point in points], highest))

    figures = {
        "torque_of": "driven" if torque == "load_torque_nm" else "driver",
        "usable_torque_nm": usable(torque),
        "usable_power_w": usable("power_out_w"),
        "max_torque_nm": limit[torque],
        "slip_at_max_torque": limit["slip"],
        "speed_loss_at_max_torque": limit["speed_loss"],
        "max_power_w": max(point["power_out_w"] for point in points),
    }
    if "load_factor" in limit:
        figures["usable_load_factor"] = usable("load_factor")
        figures["max_load_factor"] = max(point["load_factor"] for point in points)
    return figures
