"""Test curves, and what makes a set of points one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fembelt.support.arrays import Bools, Floats

MAX_STRAIN = 15.0  # no rubber bears more

_NOISE = 0.1  # of the largest stress
_LEAST_CORRELATION = 0.7  # of stress with strain: below it, the points are no curve
_LONGEST_BREAK = 0.2  # of the points
_STRAIN_NOISE = 0.01  # relative: a strain that falls by no more after the peak is not being unloaded
# Stretches that were taken for strains begin near 1, and their first points aim at no stress well above 0.
_FIRST_STRETCHES, _STILL_UNSTRESSED = (0.95, 1.5), 0.6


@dataclass(frozen=True, eq=False)
class Curve:
    source: str
    test: str
    strain: Floats  # nominal
    stress: Floats  # nominal

    def __str__(self) -> str:
        return f"the {self.test} test in {self.source}"

    @property
    def stretch(self) -> Floats:
        return 1 + self.strain

    def only(self, points: Bools) -> "Curve":
        return replace(self, strain=self.strain[points], stress=self.stress[points])

    def before_break(self) -> "Curve":
        """Without the last few points, if the stress collapses there while the strain goes on."""
        peak = self.stress.argmax()
        broken = np.arange(len(self.stress)) > peak
        is_break = (
            0 < broken.sum() <= _LONGEST_BREAK * len(broken)
            and self.stress[-1] < self.stress[peak] / 2
            and self.strain[broken].min() >= (1 - _STRAIN_NOISE) * self.strain[peak] > 0
        )
        return self.only(~broken) if is_break else self

    def flaws(self) -> Iterator[str]:
        """Why this is not a rubber's stress against its strain."""
        strain, stress = self.strain, self.stress
        if len(strain) > 1 and not np.ptp(strain):
            yield "every point has the same strain"
        elif len(strain) > 1 and not np.ptp(stress):
            yield "every point has the same stress"
        elif len(strain) > 2 and np.corrcoef(strain, stress)[0, 1] < _LEAST_CORRELATION and not self._is_sorted():
            yield "the stress does not rise with the strain. Are the columns and their signs right?"
        if strain.max() > MAX_STRAIN:
            yield (
                f"a strain of {100 * strain.max():.4g} % is beyond any rubber. For per cent, write `strain (%)`; "
                "for an extension, check its unit and the gauge length"
            )
        if strain.min() <= -1:
            yield "the specimen is shortened by more than its gauge length"
        if np.any((strain * stress < 0) & (np.abs(stress) > _NOISE * np.abs(stress).max())):
            yield (
                "stress and strain differ in sign. Both are negative in compression; "
                "a strain is 0 in the unloaded specimen, and a stretch is 1"
            )
        if self._starts_at_one():
            yield "the stress starts from a strain of about 1. If that is unloaded, name the column `stretch`"

    def _is_sorted(self) -> bool:
        """Whether each point lies above the one before, however far from a line."""
        return bool(np.all(np.diff(self.stress[np.lexsort([self.stress, self.strain])]) > 0))

    def _starts_at_one(self) -> bool:
        order = np.argsort(self.strain)[: max(2, len(self.strain) // 10)]
        strain, stress = self.strain[order], self.stress[order]
        if not (_FIRST_STRETCHES[0] < strain[0] < _FIRST_STRETCHES[1] and np.ptp(strain)):
            return False
        return bool(np.polyval(np.polyfit(strain, stress, 1), _STILL_UNSTRESSED) < 0)
