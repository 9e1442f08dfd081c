"""Seeded drives with inertia, on schedules as users would write them. Each ends with a long hold at its full load."""

import random

from plausible_layouts import random_layout
from rated_drives import within_rating

KINDS = ("start", "shock", "stop and restart")


def random_start(seed):
    draw = random.Random(seed)
    case = random_layout(seed, pulleys=(3, 5)) if seed % 2 else within_rating(seed)
    drive, speed, changes = case.drive, f"{case.run.speed} rad/s", {"mesh.preset": "coarse"}
    run_up = 10 ** draw.uniform(-1.3, 0.3)  # s, that a pulley's own load would take to stop it
    for (name, pulley), pull, radius in list(zip(case.pulleys, drive.pulls, drive.radii, strict=True))[1:]:
        own = 7.85e-9 * 10 * radius**4  # a light steel wheel
        changes[f"pulleys.{name}.inertia"] = f"{own + run_up * pull * radius**2 / drive.belt_speed} t*mm^2"
        if pulley.tensioner:
            changes[f"pulleys.{name}.tensioner.mass"] = f"{draw.uniform(0.3, 3)} kg"
    ramp = 10 ** draw.uniform(-1, 0.3)
    rows = {
        "start": [(0, 0, draw.choice([0, 1])), (ramp, speed, 1)],
        "shock": [(0, speed, 0.2), (0.05, speed, 0.2), (0.06, speed, 1.5), (0.2, speed, 1.5), (0.21, speed, 1)],
        "stop and restart": [(0, speed, 1), (ramp, 0, 1), (ramp + 1, 0, 1), (2 * ramp + 1, speed, 1)],
    }[KINDS[seed % 3]]
    rows.append((rows[-1][0] + 60, speed, 1))
    return case.with_changes(
        changes | {"run.schedule": [dict(zip(("time", "speed", "load"), row, strict=True)) for row in rows]}
    )
