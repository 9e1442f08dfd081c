"""A maker's rating, as a fatigue law, put to work on any layout."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from fembelt.case import Case
from fembelt.catalogue.makers_rules import BACK_IDLER, arc_factor, idler_factor
from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.fatigue.catalogue_law import CatalogueLaw, catalogue_law
from fembelt.fatigue.sn_curve import Life


@dataclass(frozen=True)
class RatedDrive:
    """A running case in the terms of its section's rating. Sequences have one entry a pulley."""

    case: Case
    length: float
    law: CatalogueLaw

    @cached_property
    def diameters(self) -> tuple[float, ...]:
        """As the rating takes them; on the belt's back, that of the cords."""
        shift = self.law.constants.diameter_offset_mm - self.law.section.pitch_minus_diameter
        radii = zip(self.case.drive.pitch_radii, self.on_back, strict=True)
        return tuple(2 * radius + (0.0 if on_back else shift) for radius, on_back in radii)

    @cached_property
    def on_back(self) -> tuple[bool, ...]:
        return tuple(pulley.side == "back" for _, pulley in self.case.pulleys)

    @cached_property
    def smallest(self) -> int:
        """Of the working pulleys."""
        return min(self.case.drive.working, key=self.diameters.__getitem__)

    @cached_property
    def u(self) -> float:
        return self.diameters[self.smallest] * self.case.drive.belt_speed / self.case.drive.pitch_radii[self.smallest]

    @property
    def laps_per_second(self) -> float:
        return self.u / 2 / self.length

    @property
    def ribs(self) -> int:
        return self.case.belt.ribs or 1

    @cached_property
    def bending(self) -> tuple[float, ...]:
        return tuple(map(self.law.bending, self.diameters))

    def pull(self, tension: float) -> float:
        """Of one rib, from the tension of one whole belt."""
        return (tension - self.case.mass_per_length * self.case.drive.belt_speed**2) / self.ribs

    def life(self, pulls: Sequence[float], bending: Sequence[float]) -> Life:
        """Miner's rule, from the pull in each pulley's tighter span and the tension that its bending adds."""
        peaks = [self._peak(index, *pair) for index, pair in enumerate(zip(pulls, bending, strict=True))]
        return self.law.life(peaks, self.laps_per_second)

    def rated_power(self, wrap_deg: float) -> float:
        """In N mm/s, of all belts and ribs, with the loads in the case's proportions and that least wrap.

        On two pulleys this is the catalogue's basic rating with its bonuses for the ratio and the length.
        """
        drive, working = self.case.drive, self.case.drive.working
        loads = zip(drive.loads, drive.pitch_radii, strict=True)
        pulls = [load.power / drive.belt_speed + load.torque / radius for load, radius in loads]
        shares = [1.0, *(taken / sum(pulls) if any(pulls) else 1.0 for taken in accumulate(pulls[1:]))]
        pull = self._rated_pull({index: shares[index] for index in working})
        factors = arc_factor(wrap_deg) * idler_factor(len(shares) - len(working)) * self.ribs * self.case.belt.count
        return factors * pull / self.law.tight_per_effective_pull * drive.belt_speed

    @property
    def source(self) -> str:
        """Whose rating this is, and of what."""
        section = self.law.section
        if self.law.constants.name == "rma":
            return f"the RMA's rating of {section.name}, second-hand"
        which = f"the metric {section.name}" if section.market else section.name
        return f"Optibelt's rating of {which}" + ", a single belt's for each rib" * section.is_banded

    def _rated_pull(self, shares: Mapping[int, float]) -> float:
        """The tight span's pull for the rated life, if these pulleys bear those shares of it; 0 if bending is too much.

        Newton's method on lg(life), which is nearly linear in the pull.
        """
        pull, most = 0.0, self.law.scale * self.law.constants.c1
        while True:
            peaks = [self._peak(index, share * pull, self.bending[index]) for index, share in shares.items()]
            life = self.law.life(peaks, self.laps_per_second)
            damages = zip(shares.values(), life.damage_per_pass, strict=True)
            borne = life.passes * sum(share * damage for share, damage in damages)  # their mean, weighted by damage
            step = math.log10(life.hours / RATED_HOURS) * self.law.decade / (borne * self._speed_ratio)
            before, pull = pull, min(max(pull + step, 0.0), most)
            if abs(pull - before) < 1e-9 * self.law.decade:
                return pull

    @cached_property
    def _speed_ratio(self) -> float:
        """An inch-marked belt is rated on the datum circle, but runs faster: a pull then stands for more power."""
        return 2 * self.case.drive.belt_speed / self.u

    def _peak(self, pulley: int, pull: float, bending: float) -> float:
        rated_pull = pull * self._speed_ratio
        return rated_pull + self.law.speed_tension(self.u) + bending * (BACK_IDLER if self.on_back[pulley] else 1)


def rated_drive(case: Case, length: float | None = None) -> RatedDrive | None:
    """None without a rating or a speed."""
    law = catalogue_law(case.belt.section.standard)
    return RatedDrive(case, length or case.fit.length, law) if law and case.run else None
