"""What a maker's catalogue says of a drive, to set beside what the fatigue tests say."""

import math
from dataclasses import dataclass
from functools import cached_property

from fembelt.catalogue.makers_rules import arc_factor
from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.catalogue.sections import standard_section
from fembelt.fatigue.belt import BeltTests
from fembelt.fatigue.catalogue_law import CatalogueLaw, catalogue_law
from fembelt.fatigue.drive import Drive

LONGEST_HOURS = 100_000  # beyond it, fatigue is not what limits a belt
FAR_IN_POWER, FAR_IN_LIFE = 1.25, 3.0  # factors, either way


@dataclass(frozen=True)
class CatalogueView:
    section: str
    law: CatalogueLaw
    drive: Drive

    @cached_property
    def rating_w(self) -> float:
        """Of one belt on this drive, for RATED_HOURS."""
        drive = self.drive
        terms = self.law.constants.terms(drive.small, max(drive.driver, drive.driven), drive.length, drive.small_rpm)
        return self._w_per_kw * sum(terms)

    def belts(self, design_power_w: float) -> int:
        return math.ceil(design_power_w / self.rating_w)

    def hours(self, power_w: float) -> float:
        """At that power on one belt, and no more than LONGEST_HOURS."""
        law, drive = self.law, self.drive
        diameters = [diameter + law.constants.diameter_offset_mm for diameter in (drive.driver, drive.driven)]
        u = min(diameters) * drive.small_rpm * math.pi / 30
        straight = law.scale * power_w / self._w_per_kw / u + law.speed_tension(u)
        life = law.life([straight + law.bending(diameter) for diameter in diameters], u / 2 / drive.length)
        return min(life.hours, LONGEST_HOURS)

    def on_belts(self, design_power_w: float, exact_belts: float) -> list[str]:
        """A warning, if a count that was found from tests is far from the catalogue's."""
        share = design_power_w / exact_belts / self.rating_w
        if 1 / FAR_IN_POWER <= share <= FAR_IN_POWER:
            return []
        side, belts = ("above", "too few") if share > 1 else ("below", "too many")
        count = self.belts(design_power_w)
        verdict = f", so this answer may be {belts}" if count != math.ceil(exact_belts) else ""
        return [
            f"These tests rate the belt well {side} Optibelt's catalogue, at {share:.2f} times its {self.section}. "
            f"The catalogue asks for {count} belt{'s' * (count > 1)}, for {RATED_HOURS:,} h{verdict}."
        ]

    def on_life(self, power_w: float, hours: float) -> list[str]:
        """A warning, if a life that was found from tests is far from the catalogue's."""
        own = self.hours(power_w)
        if own / FAR_IN_LIFE <= min(hours, LONGEST_HOURS) <= own * FAR_IN_LIFE:
            return []
        about = f"about {float(f'{own:.2g}'):,.0f} h" if own >= 1 else "under 1 h"
        return [
            f"This life is far {'longer' if hours > own else 'shorter'} than Optibelt's catalogue implies for its "
            f"{self.section}: {f'more than {LONGEST_HOURS:,} h' if own >= LONGEST_HOURS else about}, "
            f"at {power_w / self.rating_w:.0%} of the rating for {RATED_HOURS:,} h."
        ]

    @property
    def _w_per_kw(self) -> float:
        """What the drive's wrap leaves of each kW of the rating."""
        return 1e3 * arc_factor(math.degrees(self.drive.wrap))


def catalogue_view(belt: BeltTests, drive: Drive) -> CatalogueView | None:
    """None for a belt of no standard section, and where the catalogue gives the drive no power."""
    if not (belt.section and (law := catalogue_law(standard_section(belt.section)))):
        return None
    view = CatalogueView(belt.section, law, drive)
    return view if view.rating_w > 0 else None
