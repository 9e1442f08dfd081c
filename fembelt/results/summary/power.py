"""Where a running drive's power goes.

Hysteresis is found from the elastic solution, which it does not change. The driver supplies it, on top of the torque
that its contact carries; so it cancels from the balance, which checks the contact's torques against its sliding.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fembelt.case import Case
from fembelt.results.names import pulley_column
from fembelt.results.state.snapshot import Snapshot

Figures = dict[str, Any]


def power_figures(case: Case, mean: Callable[..., float], last: Snapshot) -> Figures:
    """`mean` averages a product of the history's columns. Hysteresis is that of the `last` state."""
    names, speed = case.pulleys.names, mean("driver_speed_rad_s")
    hysteresis, friction = float(last.hysteresis.sum()), mean("friction_loss_w")
    loaded = (name for name, load in zip(names, case.drive.loads, strict=True) if load)
    power_out = sum(mean(pulley_column(name, "torque_nm"), pulley_column(name, "speed_rad_s")) for name in loaded)
    power_in = mean("driver_torque_nm", "driver_speed_rad_s") + hysteresis
    sliding = {name: mean(pulley_column(name, "friction_loss_w")) for name in names}
    if case.belt.section.toothed and friction > 0:
        # A tooth goes a long way into its groove in one step, so the steps' work only shares out what the torques lose.
        lost = max(power_in - power_out - hysteresis, 0.0)
        sliding, friction = {name: own * lost / friction for name, own in sliding.items()}, lost
    supplied = power_in if power_in > power_out + hysteresis else power_out + abs(friction) + hysteresis
    by_pulley = np.bincount(last.nearest_pulleys, last.hysteresis.sum(axis=0), len(names))
    by_layer = np.bincount(last.model.ring.cell_layers, last.hysteresis.sum(axis=1))
    return {
        "driver_torque_nm": mean("driver_torque_nm") + (hysteresis / speed if speed else 0.0),
        "power_in_w": power_in,
        "power_out_w": float(power_out),
        "friction_loss_w": friction,
        "hysteresis_loss_w": hysteresis,
        "power_imbalance_w": power_in - power_out - friction - hysteresis,
        "efficiency": power_out / supplied if power_out > 0 else 0.0,
        "losses": {
            "pulleys": {
                name: {"sliding_w": sliding[name], "hysteresis_w": float(lost)}
                for name, lost in zip(names, by_pulley, strict=True)
            },
            "layers": [
                {"material": layer.material, "hysteresis_w": float(lost)}
                for layer, lost in zip(case.belt.layers, by_layer, strict=True)
            ],
        },
    }
