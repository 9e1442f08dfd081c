"""Which of the ring's sectors are solved.

Away from the pulleys all sectors are alike, so one *long* sector may stand for n of them. A *station* is a place along
the belt, in sectors of the whole ring. Fields are (solved sector, ...).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fembelt.support.arrays import Bools, Floats, Ints, following, preceding


@dataclass(frozen=True, eq=False)
class Spacing:
    stations: Floats  # where each solved sector starts, from 0
    along: int  # sectors of the whole ring
    is_half: bool = False  # the ring ends at the last station, on a plane of symmetry; the last sector is empty

    @classmethod
    def whole(cls, along: int) -> "Spacing":
        return cls(np.arange(along, dtype=float), along)

    @classmethod
    def half(cls, along: int) -> "Spacing":
        return cls(np.append(np.arange(along / 2), along / 2), along, is_half=True)

    def __len__(self) -> int:
        return len(self.stations)

    @property
    def is_whole(self) -> bool:
        return len(self) == self.along

    @cached_property
    def counts(self) -> Floats:
        """How many sectors of the ring each stands for."""
        return np.diff(self.stations, append=self.stations[-1] if self.is_half else self.along)

    @cached_property
    def is_resolved(self) -> Bools:
        """Whether a sector, and the one before it, stand for themselves alone."""
        return np.maximum(self.counts, preceding(self.counts)) <= 1

    def plane_shares(self, order: int) -> Floats:
        """(sector, plane): the length of belt, in sectors, that each plane of nodes stands for."""
        return np.column_stack([(self.counts + preceding(self.counts)) / 2, self.counts][:order])

    def plane_stations(self, order: int) -> Floats:
        """(sector, plane)."""
        return self.stations[:, None] + self.counts[:, None] * np.arange(order) / order

    def sector_at(self, stations: Floats) -> Ints:
        return np.searchsorted(self.stations, stations % self.along, side="right") - 1

    def slope(self, field: Floats, order: int = 1) -> Floats:
        """The change over one sector of the ring, centred. `order` is the number of planes in a sector of the field."""
        planes, steps = field.reshape(len(self), order, -1), self.plane_steps(order)[..., None]
        ahead, behind = (following(planes) - planes) / steps, preceding(steps)
        return ((behind * ahead + steps * preceding(ahead)) / (behind + steps)).reshape(field.shape)

    def interpolate(self, field: Floats, stations: Floats, order: int = 1, smooth: bool = True) -> Floats:
        """The field at `stations`, (new sector, plane), by cubic Hermite splines or else by straight lines."""
        known, planes, each = self.plane_stations(order), field.reshape(len(self), order, -1), np.arange(order)
        places = (stations - known[0]) % self.along + known[0]
        before = np.column_stack([np.searchsorted(known[:, k], places[:, k], side="right") - 1 for k in each])
        after, steps = (before + 1) % len(self), self.plane_steps(order)[before, each, None]
        t = (places - known[before, each])[..., None] / steps
        start = planes[before, each]
        rise = planes[after, each] - start
        if smooth:
            slopes = self.slope(planes, order)
            rise += (1 - t) * (
                (1 - t) * (steps * slopes[before, each] - rise) + t * (rise - steps * slopes[after, each])
            )
        return (start + t * rise).reshape(len(stations), *field.shape[1:])

    def spread(self, field: Floats, order: int = 1, smooth: bool = True) -> Floats:
        """The field in every sector of the ring."""
        if self.is_whole:
            return field
        return self.interpolate(field, Spacing.whole(self.along).plane_stations(order), order, smooth)

    def spread_between_middles(self, values: Floats) -> Floats:
        """Likewise for (..., solved sector) values of the bricks, which change evenly between their middles."""
        if self.is_whole:
            return values
        place = np.interp(np.arange(self.along) + 0.5, self.stations + self.counts / 2, np.arange(len(self)))
        before = place.astype(int)
        start = values.take(before, axis=-1)
        return start + (place - before) * (values.take(before + 1, axis=-1, mode="wrap") - start)

    def downstream(self, field: Floats, sectors: Floats | float, order: int = 1) -> Floats:
        """For each sector, the field's value so many sectors of the ring further on."""
        if not np.any(sectors):
            return field
        return self.interpolate(field, self.plane_stations(order) + np.reshape(sectors, (-1, 1)), order)

    def plane_steps(self, order: int) -> Floats:
        """(sector, plane): to the same plane of the next sector."""
        return np.column_stack([self.counts, (self.counts + following(self.counts)) / 2][:order])
