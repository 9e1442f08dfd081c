"""A belt round two pulleys: exactly, and by the handbooks' approximation. Lengths in mm, angles in rad."""

import math
from dataclasses import dataclass

from fembelt.display import figure, number
from fembelt.errors import InputError
from fembelt.geometry import open_belt_centres, open_belt_length, open_belt_wraps


@dataclass(frozen=True)
class PulleyPair:
    driver: float  # diameters
    driven: float
    crossed: bool = False

    def __str__(self) -> str:
        return f"pulleys of {number(self.driver, 'mm')} and {figure(self.driven, 'mm')}"

    @property
    def touching(self) -> float:
        """The centre distance at which the pulleys touch."""
        return (self.driver + self.driven) / 2

    @property
    def offset(self) -> float:
        """s = D - d for an open belt and D + d for a crossed one; the spans tilt by asin(s / 2C)."""
        return self.driver + self.driven if self.crossed else abs(self.driver - self.driven)

    @property
    def shortest_belt(self) -> float:
        return open_belt_length(self.touching, *self._radii)

    def takes(self, length: float) -> bool:
        return length > self.shortest_belt * (1 + 1e-9)

    def length(self, centres: float) -> float:
        self._refuse_overlap(centres)
        return open_belt_length(centres, *self._radii)

    def centres(self, length: float) -> float:
        self._refuse_short(length)
        return open_belt_centres(length, *self._radii)

    def wraps(self, centres: float) -> tuple[float, float]:
        """On the driver and on the driven pulley."""
        self._refuse_overlap(centres)
        first, second = open_belt_wraps(centres, *self._radii)
        return (second if self.crossed else first), second

    def span(self, centres: float) -> float:
        self._refuse_overlap(centres)
        return math.sqrt(centres**2 - self.offset**2 / 4)

    def approximate_length(self, centres: float) -> float:
        """L = pi/2 (D + d) + 2C + s^2 / 4C."""
        self._refuse_overlap(centres)
        return math.pi * self.touching + 2 * centres + self.offset**2 / (4 * centres)

    def approximate_centres(self, length: float) -> float:
        """C = (b + sqrt(b^2 - 8 s^2)) / 8, with b = 2L - pi (D + d)."""
        self._refuse_short(length)
        b = 2 * (length - math.pi * self.touching)
        return (b + math.sqrt(b**2 - 8 * self.offset**2)) / 8

    @property
    def _radii(self) -> tuple[float, float]:
        # A crossed belt is as long as an open one round a point and a pulley of diameter D + d.
        return (0.0, self.touching) if self.crossed else (self.driver / 2, self.driven / 2)

    def _refuse_overlap(self, centres: float) -> None:
        if centres <= self.touching:
            raise InputError(
                f"The pulleys overlap: {self} need a centre distance of more than "
                f"{figure(self.touching, 'mm', 5)}, not {figure(centres, 'mm', 5)}."
            )

    def _refuse_short(self, length: float) -> None:
        if not self.takes(length):
            raise InputError(
                f"The belt is too short: {'a crossed' if self.crossed else 'an open'} belt on {self} needs a length "
                f"of at least {figure(math.floor(self.shortest_belt) + 1, 'mm', 5)}, not {figure(length, 'mm', 5)}."
            )


def belt_speed_m_s(diameter_mm: float, speed_rpm: float) -> float:
    return math.pi * diameter_mm * speed_rpm / 60_000


def rad_s(speed_rpm: float) -> float:
    return math.pi * speed_rpm / 30
