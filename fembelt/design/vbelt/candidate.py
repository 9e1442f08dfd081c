"""One choice of section, pulleys and length, with the figures that follow from it."""

import math

from fembelt.design.two_pulleys import PulleyPair, belt_speed_m_s
from fembelt.design.vbelt.duty import Duty
from fembelt.design.vbelt.rating import rate
from fembelt.design.vbelt.stock import Stock
from fembelt.display import figure


class Candidate:
    """Lengths are in mm. The centres and the wrap are Lou's approximations, on which his rating rests."""

    def __init__(self, duty: Duty, stock: Stock, pair: PulleyPair, length: float, belts: int | None) -> None:
        self.duty, self.stock, self.pair, self.length = duty, stock, pair, length
        self.small, self.large = sorted((pair.driver, pair.driven))
        self.ratio = stock.ratio(pair.driver, pair.driven)
        self.ratio_error = self.ratio / duty.ratio - 1
        self.centres = pair.approximate_centres(length)
        self.wrap = math.pi - pair.offset / self.centres
        self.small_speed_rpm = duty.speed_rpm / min(self.ratio, 1)
        self.speed_m_s = belt_speed_m_s(stock.pitch_diameter(pair.driver), duty.speed_rpm)
        self.passes_hz = 1e3 * self.speed_m_s / length
        self.rating = rate(stock.constants, self.small, self.large, length, self.small_speed_rpm, self.wrap)
        self.rating_kw = self.rating.power
        # A pulley too fast or too small rates below zero; the limit on the rating then rejects it.
        self.belts_needed = duty.design_power_kw / max(self.rating_kw, 1e-9)
        self.belts = belts or math.ceil(self.belts_needed)

    @property
    def pulley_width(self) -> float:
        return (self.belts - 1) * self.stock.section.groove_pitch + 2 * self.stock.section.groove_edge

    @property
    def overall_length(self) -> float:
        return self.centres + self.pair.touching

    @property
    def by_the_maker(self) -> str:
        """What the maker's constants give for the same sizes, as a sentence to append; or nothing."""
        stock = self.stock.by_the_maker
        other = Candidate(self.duty, stock, self.pair, self.length, None) if stock else None
        if other is None or other.rating_kw <= 0:
            return ""
        belts = f"{other.belts} belt{'s' * (other.belts > 1)}, of {figure(other.rating_kw, 'kW', 3)} each"
        return f" The maker's constants (--constants optibelt) ask for {belts}."

    def __str__(self) -> str:
        return f"section {self.stock.section.name}, {self.pair} and a length of {figure(self.length, 'mm')}"
