"""Seeded, plausible drives on every standard section, for the tests and for benchmarks/random_drives.py."""

import math
import random

from fembelt import trace_traction
from fembelt.case import parse_case
from fembelt.catalogue.sections import standard_section
from fembelt.geometry import open_belt_length

SECTIONS = ("SPZ", "SPA", "SPB", "SPC", "Z", "A", "B", "C", "D", "E")


def random_drive(seed):
    """An unloaded case, and the share of its slip limit that it is to carry."""
    draw = random.Random(seed)
    section = SECTIONS[seed % len(SECTIONS)]
    small = round(standard_section(section).min_pulley * draw.uniform(1, 2))
    ratio = math.exp(draw.uniform(math.log(0.5), math.log(5)))
    driver, driven = (small, round(small * ratio)) if ratio >= 1 else (round(small / ratio), small)
    centres = draw.uniform(0.7, 2) * (driver + driven)
    speed = 1e3 * draw.uniform(3, 30)
    case = parse_case(
        {
            "name": f"Random drive {seed}",
            "belt": {"section": section, "length": round(open_belt_length(centres, driver / 2, driven / 2))},
            "pulleys": {"driver": {"diameter": driver}, "driven": {"diameter": driven}},
            "contact": {"friction": round(draw.uniform(0.2, 0.6), 2)},
            "mount": {"span_tension": 100},
            "run": {
                "speed": f"{2 * speed / driver:.2f} rad/s",
                "hold": draw.choice(3 * ["centres"] + ["shaft_load"]),
            },
        }
    )
    # As a handbook would have it: a working tension, plus what the speed takes away.
    tension = draw.uniform(0.003, 0.012) * case.axial_stiffness + case.mass_per_length * speed**2
    return case.with_changes({"mount.span_tension": round(tension)}), draw.uniform(0.1, 0.8)


def loaded_random_drive(seed, changes=None):
    """The drive at its share of the slip limit, which takes a traction curve to find."""
    case, share = random_drive(seed)
    case = case.with_changes(changes or {})
    limit = trace_traction(case).summary["traction"]["max_torque_nm"]
    return case.with_changes({"run.load_torque": f"{share * limit:.6g} N*m"})


def imbalances(results):
    """How far a loaded run is from its balances, as shares of the driver's torque and power."""
    run = results.summary["run"]
    # Moments about the driven shaft. The torques differ by what the shafts' side load takes.
    couple = run["shaft_side_load_n"] * run["centre_distance_mm"] / 1e3
    return {
        "moments": abs(run["driver_torque_nm"] - run["load_torque_nm"] + couple) / run["driver_torque_nm"],
        "power": abs(run["power_in_w"] - run["power_out_w"] - run["friction_loss_w"]) / run["power_in_w"],
    }
