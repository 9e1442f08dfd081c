"""The cross-section of a V-belt or a flat belt."""

import math


class Trapezoid:
    """The geometry of anything that has these four attributes. Depths are measured from the belt's back."""

    top_width: float
    height: float
    angle: float  # between the flanks, in degrees; 0 for a flat belt
    datum_depth: float

    @property
    def is_flat(self) -> bool:
        return self.angle == 0

    @property
    def datum_width(self) -> float:
        return self.width_at(self.datum_depth)

    @property
    def area(self) -> float:
        return self.area_between(0, self.height)

    def width_at(self, depth: float) -> float:
        return self.top_width - 2 * depth * math.tan(math.radians(self.angle / 2))

    def area_between(self, upper: float, lower: float) -> float:
        return (lower - upper) * self.width_at((upper + lower) / 2)
