"""The power table of a catalogue, and a section's region on the selection chart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fembelt.display import figure, number
from fembelt.errors import InputError
from fembelt.fatigue.belt import belt_speed, pulley_rpm
from fembelt.fatigue.drive import require_between
from fembelt.fatigue.rating import Rating

ROW_RPM = 100  # between the rows, as in the thesis's tables
MAX_CELLS = 200_000  # a larger table is a slip of the keys


@dataclass(frozen=True)
class PowerTable:
    """W for one belt: `power_w[row][column]`, with speeds down, diameters across and None for a blank."""

    rating: Rating
    length: float
    speeds_rpm: tuple[float, ...]
    diameters: tuple[float, ...]
    power_w: tuple[tuple[float | None, ...], ...]

    def cells(self) -> Iterator[tuple[float, float, float]]:
        """(rpm, diameter, W) of each cell that is not blank, row by row."""
        for rpm, row in zip(self.speeds_rpm, self.power_w, strict=True):
            for diameter, power in zip(self.diameters, row, strict=True):
                if power is not None:
                    yield rpm, diameter, power

    @property
    def warnings(self) -> list[str]:
        """With a life in hours, the slowest and the fastest cell read the S-N curve at different places."""
        speeds = [belt_speed(diameter, rpm) for rpm, diameter, _ in self.cells()]
        ends = (self.rating.warnings(speed, self.length) for speed in (min(speeds), max(speeds)))
        return list(dict.fromkeys(warning for end in ends for warning in end))


def power_table(
    rating: Rating,
    diameters: Sequence[float] = (),
    speeds_rpm: Sequence[float] = (),
    length: float | None = None,
) -> PowerTable:
    """By default: the belt's own pulleys and length, and a row every 100 rpm while any pulley is rated."""
    columns = tuple(sorted(set(diameters or rating.belt.pulleys)))
    length = rating.belt.length if length is None else length
    for diameter in columns:
        require_between("A pulley's diameter", diameter, 10, 1e4, "mm")
    for rpm in speeds_rpm:
        require_between("A speed in rpm", rpm, 1e-3, 1e6)
    require_between("The belt's length", length, 100, 1e6, "mm")
    rows = sorted(set(speeds_rpm)) or _every_row(rating, columns[0])
    if len(rows) * len(columns) > MAX_CELLS:
        raise InputError(f"The table would have over {MAX_CELLS} cells: ask for fewer speeds or pulleys.")
    cells = [tuple(_cell(rating, diameter, rpm, length) for diameter in columns) for rpm in rows]
    if not any(map(any, cells)):
        pulleys = f"{number(columns[0], 'mm')} to {figure(columns[-1], 'mm')}"
        raise InputError(
            f"{rating.belt.name} has no rating on pulleys of {pulleys}. The belt is too fast, or the endurance "
            f"tension of {figure(rating.endurance_tension(length=length), 'N')} "
            "is used up by bending and speed, or is above the breaking load."
        )
    while not speeds_rpm and not any(cells[-1]):
        cells.pop()
    return PowerTable(rating, length, tuple(rows[: len(cells)]), columns, tuple(cells))


def region_w(rating: Rating, speed_rpm: float) -> tuple[float, float] | None:
    """From one belt on the smallest pulley rated at this speed, to the widest band on the largest."""
    powers = [power for diameter in rating.belt.pulleys if (power := _cell(rating, diameter, speed_rpm))]
    return (powers[0], rating.belt.max_ribs * powers[-1]) if powers else None


def select_sections(ratings: Sequence[Rating], power_w: float, speed_rpm: float) -> list[Rating]:
    """Every section whose region holds the point, smallest first; failing that, the smallest to its right."""
    if not (0 < power_w < math.inf and 0 < speed_rpm < math.inf):
        raise InputError("A design point needs a positive power and a positive speed.")
    regions = [(each, region_w(each, speed_rpm)) for each in sorted(ratings, key=lambda each: each.belt.area)]
    strong = [(rating, region[0]) for rating, region in regions if region and power_w <= region[1]]
    return [rating for rating, left in strong if left <= power_w] or [rating for rating, _ in strong[:1]]


def _every_row(rating: Rating, smallest: float) -> range:
    """Down to the first row past the speed limit on the smallest pulley."""
    rows = pulley_rpm(smallest, rating.max_speed_m_per_s) / ROW_RPM
    return range(ROW_RPM, (math.floor(rows) + 2) * ROW_RPM, ROW_RPM)


def _cell(rating: Rating, diameter: float, rpm: float, length: float | None = None) -> float | None:
    return rating.power_w(diameter, rpm, length) if rating.covers(diameter, rpm, length) else None
