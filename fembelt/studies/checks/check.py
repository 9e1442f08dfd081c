"""One comparison of a computed figure with a reference, and what kind of evidence that reference is."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Evidence(StrEnum):
    MEASURED = "measured"
    OUTSIDE = "outside"  # another program, or a maker's or the thesis's calculation
    CLOSED_FORM = "closed form"
    REGRESSION = "regression"  # a figure of our own: it shows that a result has not changed, not that it is right


@dataclass(frozen=True)
class Check:
    """A relative tolerance is a fraction of the reference; None means shown but not judged."""

    group: str
    kind: Evidence
    name: str
    value: float
    reference: float
    tolerance: float | None
    unit: str
    relative: bool = True

    @property
    def deviation(self) -> float:
        """Positive when the value is above the reference, in the same terms as the tolerance."""
        difference = self.value - self.reference
        if not self.relative or difference == 0:
            return difference
        return difference / abs(self.reference) if self.reference else difference * math.inf

    @property
    def passed(self) -> bool:
        """False only for a judged check that is out of tolerance or not a number."""
        return self.tolerance is None or bool(abs(self.deviation) <= self.tolerance)


@dataclass(frozen=True)
class CheckGroup:
    """Checks whose references have one source."""

    title: str
    kind: Evidence

    def check(
        self, name: str, value: float, reference: float, tolerance: float | None, unit: str = "", relative: bool = True
    ) -> Check:
        return Check(self.title, self.kind, name, float(value), reference, tolerance, unit, relative)

    def holds(self, statement: str, truth: bool) -> Check:
        return self.check(f"{statement} (1 = yes)", float(truth), 1.0, 0.0, relative=False)
