"""A line of the history: the drive's figures in one state, in the user's axes."""

from typing import Any

import numpy as np

from fembelt.analyses.state import hub_loads, sliding_work, slip_speeds, span_tensions, torques, turns
from fembelt.mechanics.losses import strain_energy
from fembelt.mechanics.terms import DRIVER
from fembelt.results.names import cord_sheet, pulley_column, span_column
from fembelt.results.state.snapshot import Snapshot
from fembelt.results.state.stresses import von_mises
from fembelt.results.store.tables import DIGITS
from fembelt.results.summary import two_pulleys

_TIE = 1e-6  # of stresses that differ by less, the first is the peak: round-off is not to choose its place


def history_row(snapshot: Snapshot) -> dict[str, Any]:
    state, balance, model = snapshot.state, snapshot.state.balance, snapshot.model
    per_second = 1 / state.step_time if state.step_time else 0.0
    angles, speeds = state.angles or np.zeros(len(model.radii)), state.speeds or turns(balance) * per_second
    torque, sliding = torques(balance) / 1e3, sliding_work(state) * per_second / 1e3
    x, y = model.frame.point_out(*snapshot.centres.T)
    hub_x, hub_y = model.frame.vector_out(*hub_loads(balance).T)
    by_pulley: dict[str, Any] = {
        "x_mm": x,
        "y_mm": y,
        "hub_x_n": hub_x,
        "hub_y_n": hub_y,
        "angle_rad": angles,
        "speed_rad_s": speeds,
        "torque_nm": torque,
        "friction_loss_w": sliding,
        "sink_mm": [snapshot.sink(pulley)[apex] for pulley, apex in enumerate(snapshot.apexes)],
    }
    in_time = {}
    if snapshot.case.drive.follows_time:
        by_pulley |= {"load_nm": np.divide(state.loads or 0 * torque, 1e3), "slip_speed_mm_s": slip_speeds(state)}
        stored = model.copies * strain_energy(model.solid, balance.solid) / 1e3
        in_time = {"belt_speed_mm_s": state.belt_speed, "strain_energy_j": stored}
    parts = {
        pulley_column(name, key): float(values[pulley])
        for pulley, name in enumerate(model.layout.names)
        for key, values in by_pulley.items()
    } | {span_column(span, "tension_n"): tension for span, tension in enumerate(span_tensions(balance))}
    parts |= {pulley_column(model.layout.names[index], "phase_deg"): at for index, at in snapshot.phases.items()}

    is_sheet = np.array([name == cord_sheet(snapshot.case) for name in snapshot.recovery.materials])
    stresses = von_mises(snapshot.solved_stress)
    telling = stresses * ~is_sheet[snapshot.recovery.copy_materials, None]
    copy, sector = np.unravel_index((telling >= (1 - _TIE) * telling.max()).argmax(), telling.shape)
    *peak, peak_z = balance.unknowns.positions[sector, snapshot.recovery.copy_nodes[copy]]
    peak_x, peak_y = model.frame.point_out(*peak)
    peaks = snapshot.recovery.by_material(stresses)
    row = {
        "stage": snapshot.stage,
        "time_s": state.time,
        "step_time_s": state.step_time,
        **(two_pulleys.columns(snapshot, parts) if len(model.radii) == 2 else {}),
        "driver_angle_rad": float(angles[DRIVER]),
        "driver_torque_nm": torque[DRIVER],
        "driver_speed_rad_s": speeds[DRIVER],
        "friction_loss_w": sliding.sum(),
        "max_penetration_mm": snapshot.penetration,
        **{f"von_mises_{name}_mpa": values.max() for name, values in peaks.items()},
        "peak_x_mm": peak_x,
        "peak_y_mm": peak_y,
        "peak_z_mm": peak_z + model.ring.middles[len(model.ring.middles) // 2],
        "peak_place": snapshot.place(int(model.spacing.stations[sector])),
        "residual": balance.error,
        "newton_iterations": state.iterations,
        "cutbacks": state.cutbacks,
        **parts,
        **in_time,
    }
    return _as_stored(row)


def repeated_row(row: dict[str, Any], snapshot: Snapshot) -> dict[str, Any]:
    """Of a settled step, from the row of the step that it repeats: only the clock and the angles have moved."""
    state, names = snapshot.state, snapshot.model.layout.names
    roles = ("driver", "driven") if len(names) == 2 else ("driver",)
    angles = {f"{role}_angle_rad": angle for role, angle in zip(roles, state.angles, strict=False)}
    angles |= {pulley_column(name, "angle_rad"): angle for name, angle in zip(names, state.angles, strict=True)}
    return row | _as_stored(angles | {"time_s": state.time})


def _as_stored(row: dict[str, Any]) -> dict[str, Any]:
    """To the history file's digits, so that a run's figures are the same whether or not it was resumed from that."""
    return {name: float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value for name, value in row.items()}
