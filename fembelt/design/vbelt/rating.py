"""The power that one belt carries: P0 = K (P1 + dP1 + dP2), in kW.

K = 1.25 (1 - 5^(-wrap / pi)), dP1 = C4 u lg(2 / (1 + 10^(C2 / C4 (1 / D2 - 1 / D1)))) and dP2 = C4 u lg(L / L0).
The form of dP1 is that of ISO 5292, RECALLED and not checked.
"""

from typing import NamedTuple

from fembelt.catalogue.rating_constants import RatingConstants
from fembelt.catalogue.tension import wrap_factor


class RatedPower(NamedTuple):
    basic: float  # P1: on two pulleys like the small one, with a belt of the base length
    ratio_bonus: float  # dP1: the large pulley bends the belt less
    length_bonus: float  # dP2: a longer belt is bent less often
    wrap_factor: float

    @property
    def power(self) -> float:
        return self.wrap_factor * (self.basic + self.ratio_bonus + self.length_bonus)


def rate(c: RatingConstants, small: float, large: float, length: float, speed_rpm: float, wrap: float) -> RatedPower:
    """Diameters and length in mm; the speed and the wrap (rad) are those of the small pulley."""
    return RatedPower(*c.terms(small, large, length, speed_rpm), wrap_factor(wrap))
