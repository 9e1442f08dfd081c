"""Two-pulley drives that are loaded to their maker's rating, or sized by the design procedure."""

import math
import random
from contextlib import suppress

from fembelt.case import parse_case
from fembelt.catalogue.makers_rules import arc_factor, static_tension
from fembelt.catalogue.rating_constants import maker_rating
from fembelt.catalogue.sections import section_names, standard_section
from fembelt.design import case_text, vbelt_drive
from fembelt.errors import InputError
from fembelt.geometry import open_belt_centres, open_belt_length, open_belt_wraps
from fembelt.results.findings.account import account
from fembelt.results.findings.limits import Limits

OTHERS = ["XPZ", "XPA", "XPB", "XPC", "AX", "BX", "CX", "3V", "5V", "8V", "3VX", "5VX", "4L", "5L"]


def at_its_rating(section, size=2, speed=15, length=18, ratio=1, load=1, tension=1, friction=0.6, preset="coarse"):
    """The small pulley is `size` times the smallest, and the belt `length` times that; `speed` is in m/s, at most.

    `load` and `tension` are shares of the rating and of the maker's tension for it. That tension presumes a tight span
    of fifty times the slack one's pull, hence the high friction. Speed and length are not the calibration's.
    """
    standard, ribs = standard_section(section), 4 if standard_section(section).is_ribbed else 1
    small = size * standard.min_pulley
    large, length = small * max(ratio, 1 / ratio), length * small
    speed = min(speed, math.pi * small * maker_rating(section).tabled_speeds_rpm[1] / 60e3 / 2)
    driver, driven = (small, large) if ratio >= 1 else (large, small)
    small_rpm, rpm = (60e3 * speed / math.pi / (one + standard.pitch_minus_diameter) for one in (small, driver))
    wrap = math.degrees(min(open_belt_wraps(open_belt_centres(length, small / 2, large / 2), small / 2, large / 2)))
    rating_kw = ribs * arc_factor(wrap) * sum(maker_rating(section).terms(small, large, length, small_rpm))
    at_rest = static_tension(1e6 * rating_kw, 1e3 * speed, wrap, ribs * standard.mass_per_length)
    return parse_case(
        {
            "belt": {"section": section, "length": length, "ribs": ribs if standard.is_ribbed else None},
            "pulleys": {"driver": {"diameter": driver}, "driven": {"diameter": driven}},
            "contact": {"friction": friction},
            "mount": {"span_tension": tension * at_rest, "seated": True},
            "run": {"speed": f"{rpm} rpm", "power": f"{load * rating_kw} kW"},
            "mesh": {"preset": preset},
        }
    )


def designed(seed, preset="coarse"):
    """The design of a seeded duty of 0.5 to 110 kW, and its written case. Duties that it refuses are drawn again."""
    draw = random.Random(seed)
    while True:
        options = draw.choice([{}, {"constants": "optibelt"}, {"section": "narrow"}, {"section": draw.choice(OTHERS)}])
        power, rpm = 0.5 * 220 ** draw.random(), draw.choice([730, 970, 1450, 1750, 2900])
        options |= {"service_factor": draw.choice([1.0, 1.1, 1.2, 1.3, 1.4, 1.6]), "optimise": draw.random() < 0.3}
        with suppress(InputError):
            design = vbelt_drive(f"{power:.3g} kW", f"{rpm} rpm", round(draw.uniform(1, 5), 1), **options)
            return design, parse_case(case_text(design)).with_changes({"mesh.preset": preset})


RATED = [(name, None) for name in section_names() if maker_rating(name)]
RATED += [(name, "us") for name in ("A", "B", "C", "D", "AX", "BX", "CX")]


def within_rating(seed):
    """A drive at the recommended tension and the default friction, with a design power of 30 to 100 % of its rating.

    The sections take turns. A draw whose pulleys, speed or wrap fail a check before any load is put on is drawn again.
    """
    draw, (name, market) = random.Random(seed), RATED[seed % len(RATED)]
    standard = standard_section(name, market)
    while True:
        small = standard.min_pulley * draw.uniform(1, 2.5)
        large = small * 4 ** draw.random()
        driver, driven = (round(size + 0.05, 1) for size in ((small, large) if draw.random() < 0.8 else (large, small)))
        speed, centres = draw.uniform(3e3, standard.max_speed), draw.uniform(0.7, 2) * (small + large)
        ribs = draw.randint(4, 10) if standard.is_ribbed else None
        given = {
            "name": f"Rated drive {seed}",
            "belt": {
                "section": {"name": name, "market": market},
                "length": round(open_belt_length(centres, driver / 2, driven / 2)),
                "ribs": ribs,
                "count": 1 if ribs else draw.randint(1, 4),
            },
            "pulleys": {"driver": {"diameter": driver}, "driven": {"diameter": driven}},
            "mount": {"span_tension": 1},
            "run": {
                "speed": f"{2 * speed / driver:.5g} rad/s",
                "service_factor": draw.choice([None, None, 1.1, 1.3, 1.6]),
            },
        }
        case = parse_case(given)
        rating, is_tabled = (
            Limits(case).rated_power,
            60 * speed / math.pi / small <= maker_rating(name).tabled_speeds_rpm[1],
        )
        if rating and is_tabled and all(check["ok"] for check in account(case, {}, with_remedies=False)["checks"]):
            power = draw.uniform(0.3, 0.995) * rating / (case.run.service_factor or 1)
            return case.with_changes({"run.power": f"{power / 1e6:.5g} kW", "mount.tension": "recommended"})
