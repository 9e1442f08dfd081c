"""Step-cone pulleys: several output speeds from one driver speed and one belt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from fembelt.design.figures import Figures, Groups, Records, Shown
from fembelt.design.inputs import Reader, Value, count, listed
from fembelt.design.two_pulleys import PulleyPair
from fembelt.display import figure
from fembelt.errors import InputError

MAX_STEPS = 50  # far more than a cone has; it bounds the work
LENGTH_MISMATCH = 0.001  # between the steps, relative: a good part of the stretch that tensions a belt


@dataclass(frozen=True)
class ConeStep:
    output_rpm: float
    driver_mm: float | None = None
    driven_mm: float | None = None
    exact_length_mm: float | None = None


@dataclass(frozen=True, kw_only=True)
class StepCones(Figures):
    groups: ClassVar[Groups] = {
        "Steps": Records(
            "steps",
            (
                Shown("output_rpm", "driven speed"),
                Shown("driver_mm", "driving step"),
                Shown("driven_mm", "driven step"),
                Shown("exact_length_mm", "belt length", 5),
            ),
        ),
        "Drive": (
            Shown("speed_rpm", "driving speed"),
            Shown("_belt", "belt"),
            Shown("centre_distance_mm", "centre distance", 5),
            Shown("approximate_length_mm", "approximate length, which the steps share", 5),
        ),
    }

    speed_rpm: float
    crossed: bool
    centre_distance_mm: float | None = None
    approximate_length_mm: float | None = None
    steps: tuple[ConeStep, ...]

    @property
    def _belt(self) -> str:
        return "crossed" if self.crossed else "open"


def step_cones(
    speed: Value,
    driver: Value,
    driven: Value,
    outputs: Value | Sequence[Value],
    *,
    centre: Value | None = None,
    crossed: bool = False,
) -> StepCones:
    """The steps for further `outputs` that take the belt of a first pair, `driver` and `driven`."""
    read = Reader()
    speed_rpm = read.quantity("speed", speed, "rotational speed")
    d1 = read.quantity("driver diameter", driver, "length")
    first = PulleyPair(d1, read.quantity("driven diameter", driven, "length"), crossed)
    outputs_rpm = [read.quantity("output speed", output, "rotational speed") for output in listed(outputs)]
    if not 0 < len(outputs_rpm) < MAX_STEPS:
        raise InputError(f"Give from 1 to {MAX_STEPS - 1} output speeds besides that of the first pair.")
    return _cones(read, speed_rpm, first, outputs_rpm, centre)


def identical_cones(
    speed: Value,
    lowest: Value,
    steps: Value,
    *,
    driver: Value | None = None,
    centre: Value | None = None,
    crossed: bool = False,
) -> StepCones:
    """Two like cones, one reversed, with speeds in geometric series. `driver` is the smallest step."""
    read = Reader()
    speed_rpm = read.quantity("speed", speed, "rotational speed")
    lowest_rpm = read.quantity("lowest speed", lowest, "rotational speed")
    last = count("number of steps", steps, 2, MAX_STEPS) - 1
    if lowest_rpm >= speed_rpm:
        raise InputError(
            f"Identical cones run as far above the driver's speed as below it, so the lowest speed must be "
            f"under {speed_rpm:g} rpm, not {lowest_rpm:g} rpm."
        )
    # Mirror steps swap their diameters, so n_i n_j = N^2.
    outputs_rpm = [speed_rpm * (lowest_rpm / speed_rpm) ** (1 - 2 * i / last) for i in range(last + 1)]
    if driver is None:
        if centre is not None:
            raise InputError("To size the cones, give the diameter of the driver's smallest step too.")
        speeds = tuple(map(ConeStep, outputs_rpm))
        return StepCones(speed_rpm=speed_rpm, crossed=crossed, steps=speeds, warnings=tuple(read.warnings))
    smallest = read.quantity("driver diameter", driver, "length")
    first = PulleyPair(smallest, smallest * speed_rpm / lowest_rpm, crossed)
    return _cones(read, speed_rpm, first, outputs_rpm[1:], centre)


def _cones(
    read: Reader, speed_rpm: float, first: PulleyPair, outputs_rpm: Sequence[float], centre: Value | None
) -> StepCones:
    centre_mm = read.optional("centre distance", centre, "length")
    pairs = [first, *(_same_belt(first, speed_rpm / output, centre_mm) for output in outputs_rpm)]
    speeds = [speed_rpm * first.driver / first.driven, *outputs_rpm]
    lengths = [pair.length(centre_mm) for pair in pairs] if centre_mm else []
    if lengths and (spread := max(lengths) - min(lengths)) > LENGTH_MISMATCH * lengths[0]:
        read.warn(
            f"The steps share the approximate length, but their exact lengths differ by {figure(spread, 'mm', 2)}. "
            "A longer centre distance brings them together."
        )
    return StepCones(
        speed_rpm=speed_rpm,
        crossed=first.crossed,
        centre_distance_mm=centre_mm,
        approximate_length_mm=first.approximate_length(centre_mm) if centre_mm else None,
        steps=tuple(
            ConeStep(speeds[i], pair.driver, pair.driven, lengths[i] if lengths else None)
            for i, pair in enumerate(pairs)
        ),
        warnings=tuple(read.warnings),
    )


def _same_belt(first: PulleyPair, q: float, centres: float | None) -> PulleyPair:
    """The pair with driven / driver = q that takes the belt of `first`."""
    if first.crossed:
        driver = (first.driver + first.driven) / (1 + q)
    elif centres is None:
        raise InputError("The steps of an open belt depend on the centre distance: give it.")
    else:
        # The positive root of a D^2 + b D = c, in the form that holds at q = 1, where a = 0.
        a, b = (q - 1) ** 2 / (4 * centres), math.pi / 2 * (1 + q)
        c = first.approximate_length(centres) - 2 * centres
        driver = 2 * c / (b + math.sqrt(b**2 + 4 * a * c))
    return PulleyPair(driver, q * driver, first.crossed)
