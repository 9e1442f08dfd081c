"""A maker's rating formula, read as a fatigue law. docs/life.md has the reasoning.

With u = D omega, a belt of length L0 carries P / u = C1 - C2 / D - C3 u^2 - C4 lg u for 25,000 h. A scale k turns each
term into a tension: the pull of the tight span, bending, speed, and k C4 for each factor of ten in the number of laps.

The scale follows from the tension that the rating presumes. Setting k C3 u^2 = q v^2 instead would put the tight span
at 1.03 to 1.08 times the effective pull for wrapped narrow belts, but at up to 2.4 for others, which would then far
outlast their rating when rightly tensioned.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fembelt.catalogue.rating_constants import RATED_HOURS, RatingConstants, maker_rating
from fembelt.catalogue.sections import StandardSection
from fembelt.fatigue.sn_curve import Life

# The drive that stands for a section: two equal pulleys, at this speed in mm/s and with a belt of so many diameters.
REFERENCE_SPEED, REFERENCE_LENGTH = 10e3, 11

_EFFECTIVE_PULL = 2e6  # N, for P / u = 1 kW s/mm

# Estimates. At the maker's tension, the simulated tight span pulls about 1.085 times the effective pull when the belt
# is run in, and 1.2 times when it is new. A steep law would make decades of that gap, so it is tied to the run-in belt.
_RUN_IN, _IN_SERVICE = 1.085, 1.14
_STEEP = 6  # decades of life between no load and the rating


@dataclass(frozen=True)
class CatalogueLaw:
    """Of one belt or one rib, in N and mm. A pull is a tension less its centrifugal part."""

    section: StandardSection
    constants: RatingConstants

    @cached_property
    def tight_per_effective_pull(self) -> float:
        """What the rating is taken to presume."""
        diameter = 2 * self.section.min_pulley + self.constants.diameter_offset_mm
        decades = self._rated(diameter, 2 * REFERENCE_SPEED, REFERENCE_LENGTH * diameter) / self.constants.c4
        return _RUN_IN if decades > _STEEP else _IN_SERVICE

    @property
    def scale(self) -> float:
        return _EFFECTIVE_PULL * self.tight_per_effective_pull

    @property
    def decade(self) -> float:
        """The tension that costs nine tenths of the life."""
        return self.scale * self.constants.c4

    def bending(self, diameter: float) -> float:
        return self.scale * self.constants.c2 / diameter

    def speed_tension(self, u: float) -> float:
        return self.scale * self.constants.c3 * u**2

    def rated_pull(self, diameter: float, u: float, length: float) -> float:
        """Of the tight span, on two equal pulleys."""
        return self.scale * self._rated(diameter, u, length)

    def damage(self, peak: float) -> float:
        """The share of the life that one peak uses."""
        at_c1 = self.constants.base_length_mm / (3600 * RATED_HOURS)
        return 10 ** min((peak - self.scale * self.constants.c1) / self.decade + math.log10(at_c1), 0)

    def life(self, peaks: Sequence[float], laps_per_second: float) -> Life:
        """Miner's rule, for the peaks of one lap."""
        damage = tuple(map(self.damage, peaks))
        passes = 1 / sum(damage)
        return Life(tuple(peaks), damage, passes, passes / laps_per_second / 3600, ())

    def _rated(self, diameter: float, u: float, length: float) -> float:
        return self.constants.basic(diameter, u) + self.constants.length_bonus(length)


def catalogue_law(section: StandardSection | None) -> CatalogueLaw | None:
    """None for a section that no maker rates."""
    constants = maker_rating(section.name) if section else None
    return CatalogueLaw(section, constants) if section and constants else None
