"""What a design must satisfy: Lou's constraints, the section's own, and the user's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from fembelt.design.vbelt.candidate import Candidate
from fembelt.display import figure

HANDBOOK_SPEED_M_S, HANDBOOK_PASSES_HZ = 25, 20  # the most, for the classical belts that the handbook rates
MIN_WRAP_DEG = 120  # the textbooks' rule for the small pulley
CENTRE_TOLERANCE = 0.2  # on a wanted centre distance: standard lengths are 12 % apart
MOST_BELTS = 40  # side by side: no pulley has more grooves
MOST_RATIO_TOLERANCE = 0.5  # beyond it, the ratio that was asked for would mean nothing


class Cause(Enum):
    """What would have to change, apart from the limit itself, for a broken limit to hold."""

    SIZES = "sizes"
    RATIO = "ratio"
    SPEED = "speed"
    POWER = "power"


class Limit(NamedTuple):
    name: str
    value: float
    low: float | None
    high: float | None
    unit: str = ""
    cause: Cause = Cause.SIZES
    option: str | None = None  # the one that moves the limit, if any does

    @property
    def holds(self) -> bool:
        slack = 1e-9 * abs(self.value) + 1e-12  # 630 / 200 is within 5 % of 3
        return (self.low is None or self.value >= self.low - slack) and (
            self.high is None or self.value <= self.high + slack
        )

    @property
    def bound(self) -> float:
        """The end that is broken."""
        if self.low is not None and (self.high is None or self.value < self.low):
            return self.low
        return self.high or 0.0

    @property
    def excess(self) -> float:
        """How far it is broken, in terms that can be summed over different limits."""
        offset = 100 if self.unit == "%" else 1e-9  # an error of 6 % is near one of 0 %
        return abs(math.log((max(self.value, 0) + offset) / (self.bound + offset))) + (self.value < 0)

    def __str__(self) -> str:
        side = "below" if self.value < self.bound else "above"
        value, bound = (figure(x, self.unit, 5) for x in (self.value, self.bound))
        return f"{self.name} of {value} is {side} the limit of {bound}"


@dataclass(frozen=True)
class Request:
    """The sizes that the user has fixed, and the limits in force; lengths in mm."""

    optimise: bool
    driver: float | None
    driven: float | None
    length: float | None
    centre: float | None
    belts: int | None
    ratio_tolerance: float
    max_belts: int
    min_speed_m_s: float
    max_speed_m_s: float | None  # None if not given, here and for the passes
    max_passes_hz: float | None
    max_diameter_factor: float
    min_centre: float | None
    max_centre: float | None
    max_diameter: float | None
    max_width: float | None
    max_overall: float | None

    @property
    def sets_centres(self) -> bool:
        return self.centre is not None or self.length is not None

    def speed_cap(self, c: Candidate) -> float:
        """Beside the section's own limit, which always holds."""
        return self.max_speed_m_s or (HANDBOOK_SPEED_M_S if c.stock.is_the_handbooks else math.inf)

    def passes_cap(self, c: Candidate) -> float:
        """Likewise. The handbook's limit also guides the choice of a length, in any section."""
        is_guided = c.stock.is_the_handbooks or not self.sets_centres
        return self.max_passes_hz or (HANDBOOK_PASSES_HZ if is_guided else math.inf)

    @property
    def belt_cap(self) -> float:
        """With the sizes and the count all given nothing is left to choose, and too few belts only warn."""
        if self.belts and self.driver and self.driven and self.length:
            return math.inf
        return self.belts or self.max_belts


def broken_limits(c: Candidate, request: Request) -> list[Limit]:
    limits = (*_procedure(c, request), *_section(c, request), *_space(c, request))
    return [limit for limit in limits if not limit.holds]


def usual_centres(c: Candidate) -> Limit:
    """0.7 (D1 + D2) + h <= a <= 2 (D1 + D2)."""
    both = c.small + c.large
    return Limit("centre distance", c.centres, 0.7 * both + c.stock.section.height, 2 * both, "mm")


def _procedure(c: Candidate, r: Request) -> Iterator[Limit]:
    error, belts = abs(c.ratio_error), math.ceil(c.belts_needed)
    option = "--ratio-tolerance" if error < MOST_RATIO_TOLERANCE else None
    yield Limit("ratio error", 100 * error, None, 100 * r.ratio_tolerance, "%", Cause.RATIO, option)
    yield Limit("belt speed", c.speed_m_s, r.min_speed_m_s, None, "m/s", Cause.SPEED, "--min-belt-speed")
    yield Limit("belt speed", c.speed_m_s, None, r.speed_cap(c), "m/s", Cause.SPEED, "--max-belt-speed")
    yield Limit("number of laps a second", c.passes_hz, None, r.passes_cap(c), "", Cause.SPEED, "--max-passes")
    yield Limit("wrap", math.degrees(c.wrap), MIN_WRAP_DEG, None, "deg")
    yield Limit("rating", c.rating_kw, 0, None, "kW", Cause.SPEED)
    if c.rating_kw > 0:
        option = None if belts > MOST_BELTS else "--belts" if r.belts else "--max-belts"
        yield Limit("number of belts", belts, None, r.belt_cap, "", Cause.POWER, option)
    if not r.sets_centres:
        yield usual_centres(c)
    if r.optimise and not (r.driver or r.driven):
        name, factor = "diameter factor", c.small / c.stock.min_diameter
        yield Limit(name, factor, None, r.max_diameter_factor, option="--max-diameter-factor")


def _section(c: Candidate, r: Request) -> Iterator[Limit]:
    section = c.stock.section
    given = c.small in (r.driver, r.driven)
    yield Limit("small pulley", c.small, c.stock.min_given_diameter if given else c.stock.min_diameter, None, "mm")
    yield Limit("gap between the pulleys", c.centres - c.pair.touching, section.height, None, "mm")
    yield Limit("belt speed for the section", c.speed_m_s, None, section.max_speed / 1e3, "m/s", Cause.SPEED)
    yield Limit("number of bends a second", 2 * c.passes_hz, None, section.max_flex_rate, "", Cause.SPEED)


def _space(c: Candidate, r: Request) -> Iterator[Limit]:
    if r.centre:
        low, high = r.centre * (1 - CENTRE_TOLERANCE), r.centre * (1 + CENTRE_TOLERANCE)
        yield Limit("centre distance", c.centres, low, high, "mm", option="--centre")
    if r.min_centre:
        yield Limit("centre distance", c.centres, r.min_centre, None, "mm", option="--min-centre")
    if r.max_centre:
        yield Limit("centre distance", c.centres, None, r.max_centre, "mm", option="--max-centre")
    if r.max_diameter:
        yield Limit("large pulley", c.large, None, r.max_diameter, "mm", option="--max-diameter")
    if r.max_overall:
        yield Limit("overall length", c.overall_length, None, r.max_overall, "mm", option="--max-overall")
    if r.max_width and c.rating_kw > 0:
        yield Limit("pulley width", c.pulley_width, None, r.max_width, "mm", Cause.POWER, "--max-width")
