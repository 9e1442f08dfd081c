"""The tension at which to fit a belt, in mm, N, t and s. docs/tension.md has the reasoning."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

from fembelt.catalogue.makers_rules import static_tension
from fembelt.catalogue.rating_constants import maker_rating
from fembelt.catalogue.sections import StandardSection

USUAL_FRICTION = 0.3  # an estimate for rubber on metal
# Estimates of what a belt can count on at that friction: three quarters on a plain pulley. An ideal wedge has 0.9, but
# in the simulation a belt spends much of that on sliding down its groove, and more on a driven pulley than on a driver.
PLAIN_GRIP, DRIVER_GRIP, DRIVEN_GRIP = 0.225, 0.6, 0.52
RIBBED_GRIP = 0.7  # of those in a groove: shallow ribs shear and slide more
_BENDING = 0.02  # times EA (h / D)^2 is about 2 EI / R^2, for the standard belts' EI. An estimate
_SPARE_DECADES = 0.25  # of life, that the tension may cost a belt at its full rating

HANDBOOK = "the handbooks' initial tension (GB/T 13575.1)"
FOR_GRIP = "fembelt's estimate of what keeps the belt from slipping"
FOR_WRAP = "fembelt's estimate of what bends the belt round its small pulley"
FOR_LIFE = "the handbooks' initial tension (GB/T 13575.1), cut by fembelt to what the maker's rating bears"


TOOTHED_SHARE = 0.55  # of the pull: Optibelt's Technical Manual for Rubber Timing Belt Drives
_CENTRIFUGAL_MARGIN = 2.0  # an estimate


def wrap_factor(wrap_rad: float) -> float:
    """K = 1.25 (1 - 5^(-wrap / pi)): the pull at a given tight tension, if 180 deg holds a ratio of 5."""
    return 1.25 * (1 - 5 ** (-wrap_rad / math.pi))


def handbook_tension(design_pull: float, k_wrap: float) -> float:
    """F0 = P / (2 v) (2.5 / K - 1) in each span at rest, less its centrifugal part."""
    return design_pull / 2 * (2.5 / k_wrap - 1)


class Wrap(NamedTuple):
    """A pulley as the belt meets it. The first drives."""

    diameter: float
    angle: float  # rad
    grip: float  # the friction that it can count on, with any wedge
    pull: float  # that its load takes from one belt
    span: float  # the length of the span that leaves it


class Recommended(NamedTuple):
    tension: float
    rule: str  # whose it is


def toothed_tension(design_pull: float, centrifugal: float) -> Recommended:
    """Half the pull leaves the slack span none, so a belt at speed needs more than Optibelt's rule gives it."""
    at_speed = design_pull / 2 + _CENTRIFUGAL_MARGIN * centrifugal
    return max(
        Recommended(TOOTHED_SHARE * design_pull, f"Optibelt's for toothed belts: {TOOTHED_SHARE:g} of the pull"),
        Recommended(at_speed, "an estimate: half the pull, and what the belt's speed takes away"),
    )


@dataclass(frozen=True)
class BeltDuty:
    """What one belt has to do. Its tensions are those of a run-in belt at rest."""

    wraps: Sequence[Wrap]
    speed: float
    service_factor: float
    mass_per_length: float
    length: float
    section: StandardSection | None = None  # whose rating applies
    ribs: int = 1

    @cached_property
    def recommended(self) -> Recommended:
        handbook = handbook_tension(self._pull * self.service_factor, wrap_factor(self._least_wrap))
        borne = max(self._rated_tight_pull - self._pull / 2, self._makers)
        tension, rule = max(
            min((handbook, HANDBOOK), (borne, FOR_LIFE)), (self._gripping, FOR_GRIP), (self._wrapping, FOR_WRAP)
        )
        return Recommended(tension + self._centrifugal, rule)

    @property
    def gripping(self) -> float:
        return self._gripping + self._centrifugal

    @property
    def makers(self) -> float:
        """By Optibelt's formula, which presumes far more friction than the default."""
        return self._makers + self._centrifugal

    @property
    def _pull(self) -> float:
        return sum(wrap.pull for wrap in self.wraps)

    @property
    def _working(self) -> list[Wrap]:
        return [self.wraps[0], *(wrap for wrap in self.wraps[1:] if wrap.pull)]

    @property
    def _least_wrap(self) -> float:
        return min(wrap.angle for wrap in self._working)

    @property
    def _centrifugal(self) -> float:
        return self.mass_per_length * self.speed**2

    @property
    def _makers(self) -> float:
        is_v_flat = any(wrap.grip <= PLAIN_GRIP for wrap in self._working)
        design_power = self._pull * self.service_factor * self.speed
        return static_tension(design_power, self.speed, math.degrees(self._least_wrap), 0.0, is_v_flat)

    @property
    def _gripping(self) -> float:
        """The least mean tension round the belt at which the capstan law holds on every pulley.

        A span is slacker than the tight one by the pull of the loads ahead of it.
        """
        wraps = self.wraps
        ahead = [*accumulate((wrap.pull for wrap in wraps[:0:-1]), initial=0.0)][::-1]
        tight = max(
            (
                min(ahead[i - 1], ahead[i]) + pull / -math.expm1(-wrap.grip * wrap.angle)
                for i, wrap in enumerate(wraps)
                if (pull := abs(ahead[i - 1] - ahead[i]))
            ),
            default=0.0,
        )
        return tight - fmean(ahead, [wrap.span for wrap in wraps])

    @property
    def _wrapping(self) -> float:
        """A belt leaves its pulley early by sqrt(EI / T), which this keeps within 0.7 of the radius."""
        if not (section := self.section):
            return 0.0
        small = max(min(wrap.diameter for wrap in self._working) + section.pitch_minus_diameter, section.height)
        return _BENDING * self.ribs * section.axial_stiffness * (section.height / small) ** 2

    @property
    def _rated_tight_pull(self) -> float:
        """What the maker's rating lets the tight span pull, with `_SPARE_DECADES`; without a rating, anything."""
        if not (self.section and (constants := maker_rating(self.section.name))):
            return math.inf
        diameters = [wrap.diameter for wrap in self._working]
        small, u = min(diameters), 2 * self.speed
        rpm = u / max(small + self.section.pitch_minus_diameter, 1e-3) * 30 / math.pi
        kilowatts = sum(constants.terms(small, max(diameters), self.length, rpm)) + constants.c4 * u * _SPARE_DECADES
        return self.ribs * 1e6 * kilowatts / self.speed
