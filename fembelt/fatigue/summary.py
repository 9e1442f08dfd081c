"""Every step from the tests to the endurance tension, as named figures."""

from typing import Any

from fembelt.fatigue.rating import Rating

# The words and the unit of each figure.
LABELS = {
    "modulus_mpa": ("Secant modulus E", "MPa"),
    "bending_constant_nm": ("Bending constant M", "N m"),
    "mass_kg_per_m": ("Mass per length", "kg/m"),
    "power_factor": ("Power factor K", ""),
    "test_tension_ratio": ("Tension ratio in the tests", ""),
    "sn_exponent": ("S-N exponent B", ""),
    "sn_coefficient_n": ("S-N coefficient F", "N"),
    "sn_coefficient_mpa": ("S-N coefficient A", "MPa"),
    "sn_r_squared": ("R^2 of the fit", ""),
    "endurance_peaks": ("Rated load peaks N_e", ""),
    "endurance_tension_n": ("Endurance tension T_pf", "N"),
    "life_hours": ("Rated life", "h"),
    "at_speed_m_per_s": ("Belt speed for N_e, T_pf and life", "m/s"),
}
TEST_LABELS = {
    "shaft_load_n": ("Load", "N"),
    "hours": ("Life", "h"),
    "peaks": ("Peaks N", ""),
    "tight_n": ("Tight T_T", "N"),
    "bending_n": ("Bending T_B", "N"),
    "centrifugal_n": ("Centrifugal T_C", "N"),
    "peak_n": ("Peak T_p", "N"),
}


def summarise(rating: Rating, length: float | None = None) -> dict[str, Any]:
    """The figures of `LABELS`, and under `tests` those of `TEST_LABELS`. With no tests, E and M only."""
    belt, speed = rating.belt, rating.belt.test_speed_m_per_s
    figures: dict[str, Any] = {
        "belt": belt.name,
        "mode": rating.mode,
        "length_mm": length or belt.length,
        "modulus_mpa": belt.modulus,
        "bending_constant_nm": belt.bending_constant / 1e3,
        "mass_kg_per_m": belt.mass_kg_per_m,
    }
    if not belt.tests:
        unrated = f"{belt.name} has no fatigue data, so it has no S-N curve and no rating."
        return figures | {"tests": [], "warnings": [*belt.notes, unrated]}
    tests = [(test, rating.test_tensions(test)) for test in belt.tests]
    return figures | {
        "power_factor": rating.power_factor,
        "test_tension_ratio": rating.test_tension_ratio,
        "tests": [
            {
                "shaft_load_n": test.shaft_load,
                "hours": test.hours,
                "peaks": belt.peaks_survived(test),
                "tight_n": tensions.tight,
                "bending_n": tensions.bending,
                "centrifugal_n": tensions.centrifugal,
                "peak_n": tensions.peak,
            }
            for test, tensions in tests
        ],
        "sn_exponent": rating.curve.exponent,
        "sn_coefficient_n": rating.curve.coefficient,
        "sn_coefficient_mpa": rating.curve.coefficient / belt.area,
        "sn_r_squared": rating.curve.r_squared,
        "endurance_peaks": rating.rated_peaks(speed, length),
        "endurance_tension_n": rating.endurance_tension(speed, length),
        "life_hours": rating.rated_hours(speed),
        "at_speed_m_per_s": speed,
        "life": rating.life_statement,
        "warnings": rating.warnings(speed, length),
    }
