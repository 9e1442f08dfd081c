"""The limits of a case that take some working out: its rating, and how slack or taut its belts may be."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from fembelt.case import Case
from fembelt.catalogue import heat
from fembelt.catalogue.makers_rules import NEW_BELT
from fembelt.catalogue.tension import PLAIN_GRIP, USUAL_FRICTION
from fembelt.display import figure
from fembelt.fatigue.catalogue_law import catalogue_law
from fembelt.fatigue.rated import RatedDrive, rated_drive

# Estimates
MOST_SPEED_LOSS = 0.02  # the model gives a sound drive at its rating up to about this
RIDE_OUT = 0.25  # of its height: a tooth that stands so far out of its seat is climbing the groove's flank
LEAST_TENSION, MOST_TENSION, _MOST_UNRATED = 0.9, 1.5, 2.0
NEAR = 0.05  # a tension so near to another is that one already
_FAST_BELT = 100e3  # mm/s, for a belt with no catalogue limit
_READING = 1.015  # advice keeps this far inside a limit, as its figures are rounded
_SLOW_BELT = 5e3  # mm/s: a belt that is only mounted may be meant to run this slowly, and so to pull hard
_CORDED_STRETCH = 0.06  # such belts are tensioned to about 1 %, and the tested V-belts broke at 11 to 13 %
_ELASTIC_STRETCH = 0.15
_ELASTIC_MODULUS = 50.0  # MPa over the section: a softer belt has no cords

_WHOLE_TOOTH = 1e-6  # round-off must not cost half a turn its last tooth


class Limit(NamedTuple):
    value: float
    source: str


def teeth_in_mesh(teeth: int, wrap_deg: float) -> int:
    """The whole pitches within the wrap, as makers count them."""
    return math.floor(teeth * wrap_deg / 360 + _WHOLE_TOOTH)


class Limits:
    """Tensions are those of one belt at rest. A limit that does not apply is None."""

    def __init__(self, case: Case) -> None:
        self.case, self.drive, self.section = case, case.drive, case.belt.section
        self.path, self.is_loaded = case.fit.layout.path, any(case.drive.pulls)

    @cached_property
    def rated(self) -> RatedDrive | None:
        """A maker rates his own section, and no other shape."""
        return rated_drive(self.case) if self.section.is_as_standard else None

    @cached_property
    def rated_power(self) -> float | None:
        """None too if bending or speed alone would use the rating up."""
        least_wrap = math.degrees(min(self.path.wraps[index] for index in self.drive.working))
        return (self.rated and self.rated.rated_power(least_wrap)) or None

    @cached_property
    def recommended(self) -> float:
        return self.drive.recommended(self.path).tension

    @cached_property
    def gripping(self) -> float:
        """With the case's own friction, and the usual reserve on it; infinite without any."""
        duty, frictions = self.drive.duty(self.path), self.case.frictions
        if not all(frictions[index] for index in self.drive.working):
            return math.inf
        wraps = [
            wrap._replace(grip=wrap.grip * mu / USUAL_FRICTION) for wrap, mu in zip(duty.wraps, frictions, strict=True)
        ]
        return replace(duty, wraps=wraps).gripping

    @property
    def needed_tension(self) -> float:
        """The recommended one. A flat or round belt, or one with little friction, gets a tenth over what grips."""
        if self.section.angle and self.gripping < (1 + 2 * NEAR) * self.recommended:
            return self.recommended
        return self.within_both(1.1 * self.gripping)

    @cached_property
    def least_tension(self) -> Limit | None:
        if not self.is_loaded:
            return None
        if not self.section.angle:
            source = f"an estimate: by the capstan law, with {PLAIN_GRIP / USUAL_FRICTION:g} of the friction"
            return Limit(self.gripping, source) if math.isfinite(self.gripping) else None
        makers = self.drive.duty(self.path).makers
        return Limit(LEAST_TENSION * makers, f"an estimate: {LEAST_TENSION:g} times Optibelt's formula")

    @cached_property
    def most_tension(self) -> Limit | None:
        if not self.case.run:
            return self._most_without_a_run
        limits = []
        if self.rated_power:
            full = self.drive.duty(self.path, max(self.rated_power, self.drive.design_power)).makers
            why = f"{MOST_TENSION:g} times Optibelt's formula for a fully loaded belt"
            limits.append(Limit(MOST_TENSION * full, f"an estimate: {why}"))
        elif self.is_loaded and self.section.angle:
            why = f"{_MOST_UNRATED:g} times Optibelt's formula"
            limits.append(Limit(_MOST_UNRATED * self.drive.duty(self.path).makers, f"an estimate: {why}"))
        if limits and self.is_loaded:
            why = f"just over a new belt's: {NEW_BELT:g} times the recommended {figure(self.recommended, 'N', 3)}"
            limits.append(Limit(NEW_BELT * _READING**2 * self.recommended, why))
        return max(limits, default=None)

    @property
    def _most_without_a_run(self) -> Limit | None:
        """Load and speed are unknown, so only a tension that no drive would need is caught."""
        if not (self.section.is_as_standard and (law := catalogue_law(self.section.standard))):
            return None
        radius = max(min(self.drive.pitch_radii[index] for index in self.drive.working), law.section.min_pulley)
        pull = (self.case.belt.ribs or 1) * law.rated_pull(2 * radius, 2 * _SLOW_BELT, self.case.fit.length)
        speed = figure(_SLOW_BELT / 1e3, "m/s", 2)
        return Limit(pull, f"an estimate: the tight span's at the rating, on ample pulleys at {speed}")

    @property
    def is_elastic(self) -> bool:
        return self.case.axial_stiffness < _ELASTIC_MODULUS * sum(self.case.belt.material_areas().values())

    @property
    def most_speed_loss(self) -> float | None:
        """An elastic belt loses several per cent by its stretch alone, and is judged by its grip."""
        return None if self.is_elastic else MOST_SPEED_LOSS

    @property
    def most_speed(self) -> Limit:
        if standard := self.section.standard:
            return Limit(standard.max_speed, standard.source_of_limits)
        if material := self.case.belt.sold_as:
            return Limit(material.max_speed, f"an estimate for {material.name}")
        return Limit(_FAST_BELT, "an estimate")

    @property
    def most_stretch(self) -> Limit:
        if material := self.case.belt.sold_as:
            return Limit(material.max_stretch, f"an estimate for {material.name}")
        if self.is_elastic:
            return Limit(_ELASTIC_STRETCH, "an estimate for an elastic belt without cords")
        if self.section.angle:
            return Limit(_CORDED_STRETCH, "an estimate: V-belts are tensioned to about 1 %, and break at 11 to 13 %")
        return Limit(_CORDED_STRETCH, "an estimate for a belt with cords")

    @property
    def hottest(self) -> heat.HeatLimit:
        standard, belt = self.section.standard, self.case.belt
        if self.section.toothed:
            return heat.POLYURETHANE if self.section.toothed.name.startswith(("T", "AT")) else heat.RUBBER
        if standard:
            return heat.RAW_EDGE if standard.is_cogged or standard.is_ribbed else heat.WRAPPED
        return heat.BY_MATERIAL[belt.sold_as.name] if belt.sold_as else heat.RUBBER

    def within_both(self, tension: float) -> float:
        """That tension, or the most that its own limit and the stretch's allow."""
        most = self.most_tension.value if self.most_tension else math.inf
        return min(tension, most / _READING, self.most_stretch.value * self.case.axial_stiffness / _READING)
