"""Ratings against the tables of Chu (2007), and against our own figures from its corrected formulas."""

import csv
import math
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from importlib.resources import files

from fembelt.fatigue import Drive, count_belts, drive_life, power_table, rate, region_w, rig_limits, summarise
from fembelt.studies.checks.check import Check, CheckGroup, Evidence

PRINTED = CheckGroup("Rating, as printed by Chu (2007)", Evidence.OUTSIDE)
WORKED = CheckGroup("Rating, our own worked figures", Evidence.REGRESSION)
MAKER = CheckGroup("Rating, beside Optibelt's catalogue", Evidence.OUTSIDE)
SIX_DIGITS = 1e-5
TWO_DECIMALS = 0.005


def rating_checks() -> list[Check]:
    return [*_printed_tables(), *_printed_test_reduction(), *_worked_ratings(), *_worked_drive(), *_long_life()]


def _printed_tables() -> Iterator[Check]:
    for name, source in (("SPA", "table 3-6"), ("SPZ", "appendix figure 29")):
        computed = {(rpm, diameter): watts for rpm, diameter, watts in power_table(rate(name, "thesis")).cells()}
        printed = _printed(f"power_{name.lower()}")
        pairs = [(computed.get((rpm, diameter), 0.0), watts) for rpm, diameter, watts in printed]
        yield _worst(f"{name} power, {source}", pairs, SIX_DIGITS, "W")

    limits = [
        pair
        for diameter, *row in _printed("rig_limits")
        for pair in zip(astuple(rig_limits(diameter)), row, strict=True)
    ]
    # The table takes pi as 3.1415, which is 3e-5 short.
    yield _worst("test rig limits, table 3-2", limits, 5e-5, "")

    spa = rate("SPA", "thesis")
    wraps = [(spa.belt.wrap_factor(math.radians(wrap)), c1) for wrap, c1 in _printed("wrap_factor")]
    yield _worst("wrap factor C1, table 3-7", wraps, TWO_DECIMALS, "", relative=False)
    lengths = [(spa.length_factor(180, 1500, length), c2) for length, c2 in _printed("length_factor")]
    yield _worst("length factor C2, table 3-8", lengths, TWO_DECIMALS, "", relative=False)


def _printed_test_reduction() -> Iterator[Check]:
    spa, spz = (summarise(rate(name, "thesis")) for name in ("SPA", "SPZ"))
    first, second = spa["tests"]
    for name, value, reference, unit in (
        ("SPA bending constant M", spa["bending_constant_nm"], 52.60294, "N m"),
        ("SPA bending tension, table 3-5", first["bending_n"], 292.2386, "N"),
        ("SPA tight tension at 200 kg, table 3-5", first["tight_n"], 1612.258, "N"),
        ("SPA tight tension at 180 kg, table 3-5", second["tight_n"], 1451.032, "N"),
        ("SPA peak tension at 200 kg, table 3-5", first["peak_n"], 2254.073, "N"),
        ("SPA peak tension at 180 kg, table 3-5", second["peak_n"], 2092.847, "N"),
        ("SPA S-N exponent B", spa["sn_exponent"], 0.122887, ""),
        ("SPA endurance tension", spa["endurance_tension_n"], 1673.39, "N"),
        ("SPZ bending constant M", spz["bending_constant_nm"], 26.38001, "N m"),
        ("SPZ endurance tension", spz["endurance_tension_n"], 717.4493, "N"),
    ):
        yield PRINTED.check(name, value, reference, SIX_DIGITS, unit)
    # The table's own peaks are sums with 349.576 N, not with the 349.754 N that it prints.
    yield PRINTED.check("SPA centrifugal tension, table 3-5 (misprint)", first["centrifugal_n"], 349.754, None, "N")


def _worked_ratings() -> Iterator[Check]:
    for name, exponent, endurance, diameter, watts in (
        ("SPZ", 0.272527, 591.767, 100, 1990.68),
        ("SPA", 0.138017, 1442.007, 180, 12464.07),
        ("SPB", 0.186490, 914.840, 280, 8211.22),
    ):
        rating = rate(name)
        yield _worked(f"{name} S-N exponent B", rating.curve.exponent, exponent)
        yield _worked(f"{name} endurance tension", rating.endurance_tension(), endurance, "N")
        yield _worked(f"{name} power, {diameter} mm, 1500 rpm", rating.power_w(diameter, 1500), watts, "W")
    left, right = region_w(rate("SPA"), 1500) or (0, 0)
    yield _worked("SPA region at 1500 rpm, left", left, 4715.93, "W")
    yield _worked("SPA region at 1500 rpm, right", right, 186014, "W")
    unloaded_rig = rate("SPA", test_tension_ratio=1)
    yield _worked("SPA endurance tension, test ratio 1", unloaded_rig.endurance_tension(), 1030.231, "N")


def _worked_drive() -> Iterator[Check]:
    spa, drive = rate("SPA"), Drive(driver=180, driven=360, length=2500, speed_rpm=1500)
    count = count_belts(spa, drive, power_w=30e3, service_factor=1.2)
    yield _worked("SPA on 180/360 mm, wrap factor C1", count.wrap_factor, 0.96880)
    yield _worked("SPA on 180/360 mm, length factor C2", count.length_factor, 1.04009)
    yield WORKED.check("SPA on 180/360 mm, belts for 30 kW", count.exact, 2.866, 5e-4, "", relative=False)
    hours = drive_life(spa, drive, power_w=12e3).hours
    yield WORKED.check("SPA on 180/360 mm, life at 12 kW", hours, 3487, 0.5, "h", relative=False)


def _long_life() -> Iterator[Check]:
    name, watts = (
        "SPA power for 25000 h, 180 mm, 1500 rpm",
        rate("SPA", life_hours=25_000).power_w(180, 1500, length=2500),
    )
    yield WORKED.check(name, watts, 8090, 5, "W", relative=False)
    yield MAKER.check(name, watts, 8470, None, "W")


def _worked(name: str, value: float, reference: float, unit: str = "") -> Check:
    return WORKED.check(name, value, reference, SIX_DIGITS, unit)


def _worst(
    name: str, pairs: Iterable[tuple[float, float]], tolerance: float, unit: str, relative: bool = True
) -> Check:
    pairs = list(pairs)
    checks = [PRINTED.check(f"{name}: worst of {len(pairs)}", *pair, tolerance, unit, relative) for pair in pairs]
    return max(checks, key=lambda check: (not check.passed, abs(check.deviation)))


def _printed(table: str) -> list[list[float]]:
    lines = (files("fembelt.fatigue") / "data" / f"printed_{table}.csv").read_text(encoding="utf-8").splitlines()
    _header, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return [[float(cell) for cell in row] for row in rows]
