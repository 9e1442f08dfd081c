"""The power that one belt carries: P0 = K (P1 + dP1 + dP2), in kW."""

import math
from typing import NamedTuple

from fembelt.catalogue.rating_constants import RatingConstants
from fembelt.design.tension import wrap_factor
from fembelt.design.two_pulleys import rad_s


class Rating(NamedTuple):
    basic: float  # P1: on two pulleys like the small one, with a belt of the base length
    ratio_bonus: float  # dP1: the large pulley bends the belt less
    length_bonus: float  # dP2: a longer belt is bent less often
    wrap_factor: float

    @property
    def power(self) -> float:
        return self.wrap_factor * (self.basic + self.ratio_bonus + self.length_bonus)


def rate(c: RatingConstants, small: float, large: float, length: float, speed_rpm: float, wrap: float) -> Rating:
    """Diameters and length in mm; the speed and the wrap (rad) are those of the small pulley."""
    u = small * rad_s(speed_rpm)
    damage_on_large = 10 ** (c.c2 / c.c4 * (1 / large - 1 / small))  # over that on the small pulley
    return Rating(
        basic=u * (c.c1 - c.c2 / small - c.c3 * u**2 - c.c4 * math.log10(u)),
        ratio_bonus=c.c4 * u * math.log10(2 / (1 + damage_on_large)),
        length_bonus=c.c4 * u * math.log10(length / c.base_length_mm),
        wrap_factor=wrap_factor(wrap),
    )
