"""The columns and keys that mean something only for a drive of two pulleys."""

import math
from collections.abc import Callable
from typing import Any

from fembelt.analyses.state import hub_loads
from fembelt.mechanics.terms import DRIVER, X, Y
from fembelt.results.names import pulley_column, span_column
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.store.tables import Record

_MEANS = "shaft_load_n", "shaft_side_load_n", "centre_distance_mm", "load_torque_nm", "driven_speed_rad_s"


def columns(snapshot: Snapshot, row: dict[str, Any]) -> dict[str, Any]:
    """The upper span is the one that runs onto the driver."""
    model, (driver, driven) = snapshot.model, snapshot.model.layout.names
    (x, y), pull = snapshot.centres[1] - snapshot.centres[DRIVER], hub_loads(snapshot.state.balance)[DRIVER]
    centres = math.hypot(x, y)
    own = {
        f"{role}_{key}": row[pulley_column(name, key)]
        for key in ("x_mm", "angle_rad", "speed_rad_s", "sink_mm")
        for role, name in (("driver", driver), ("driven", driven))
    }
    return own | {
        "travel_mm": centres - (snapshot.belt_length / math.pi - model.radii.sum()),
        "centre_distance_mm": centres,
        "shaft_load_n": (x * pull[X] + y * pull[Y]) / centres,
        "shaft_side_load_n": (x * pull[Y] - y * pull[X]) / centres,
        "upper_tension_n": row[span_column(1, "tension_n")],
        "lower_tension_n": row[span_column(0, "tension_n")],
        "load_torque_nm": row[pulley_column(driven, "torque_nm")],
    }


def mount_keys(last: Record) -> dict[str, Any]:
    keys = "centre_distance_mm", "shaft_load_n", "upper_tension_n", "lower_tension_n", "driven_sink_mm"
    return {key: last[key] for key in keys} | {"sink_mm": last["driver_sink_mm"]}


def run_keys(mean: Callable[[str], float], radii: tuple[float, ...]) -> dict[str, Any]:
    pace = mean("driver_speed_rad_s") * radii[0]
    return {
        "tight_tension_n": mean("upper_tension_n"),
        "slack_tension_n": mean("lower_tension_n"),
        **{name: mean(name) for name in (*_MEANS, "driven_sink_mm")},
        "sink_mm": mean("driver_sink_mm"),
        "slip": 1 - mean("driven_speed_rad_s") * radii[1] / pace if pace else None,
    }


def traction_columns(row: Record) -> dict[str, Any]:
    return {
        "load_torque_nm": row["load_torque_nm"],
        "tight_tension_n": row["upper_tension_n"],
        "slack_tension_n": row["lower_tension_n"],
        "shaft_load_n": row["shaft_load_n"],
    }
