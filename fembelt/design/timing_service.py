"""The terms of a synchronous belt's service factor, Ko + Ki + Kr + Kh."""

from bisect import bisect_left
from collections.abc import Sequence

from fembelt.catalogue import timing
from fembelt.catalogue.tables import choose
from fembelt.design.inputs import listed
from fembelt.errors import InputError

IDLER_FACTORS = {"slack-inside": 0.0, "slack-outside": 0.1, "tight-inside": 0.1, "tight-outside": 0.2}
SPEED_UP_FACTORS = {3.5: 0.4, 2.5: 0.3, 1.75: 0.2, 1.25: 0.1}  # from each ratio upwards
SEVERE_OVERLOAD_FACTOR = 2.5  # the least for a P type in severe service
_DAILY_BANDS = 5, 10  # the table has 3-5, 8-10 and 16-24 h; hours in a gap take the band above
SEASONAL_HOURS_A_YEAR, SEASONAL_FACTOR = 500, -0.2  # the table's relief for a drive that runs no more
HOURS_FACTORS = {20: 0.2, 10: 0.1}  # from so many hours a day upwards


def overload_factor(
    belt: timing.TimingBelt, load_class: int | str, driver_class: int | str, hours: float | None, severe: bool
) -> float:
    if belt.is_p_type:
        tabled = timing.overload_factor_p(load_class, driver_class)
        return max(tabled, SEVERE_OVERLOAD_FACTOR) if severe else tabled
    if severe:
        raise InputError(f"Only the P types have a rule for severe service: give {belt.name}'s overload factor.")
    if hours is None:
        raise InputError(f"The overload factor of {belt.name} depends on the hours a day: give them.")
    return timing.overload_factor(load_class, driver_class, bisect_left(_DAILY_BANDS, hours))


def idler_factor(idlers: str | Sequence[str]) -> float:
    return sum((IDLER_FACTORS[choose("idler position", idler, IDLER_FACTORS)] for idler in listed(idlers)), 0.0)


def speed_up_factor(driver_teeth: int, driven_teeth: int) -> float:
    return next((k for ratio, k in SPEED_UP_FACTORS.items() if driver_teeth >= ratio * driven_teeth), 0.0)


def hours_factor(belt: timing.TimingBelt, hours: float | None, hours_a_year: float | None) -> float:
    """Only for the P types: the others have the hours in their overload factor."""
    if not belt.is_p_type:
        return 0.0
    if hours_a_year is not None and hours_a_year <= SEASONAL_HOURS_A_YEAR:
        return SEASONAL_FACTOR
    return next((k for least, k in HOURS_FACTORS.items() if (hours or 0) >= least), 0.0)
