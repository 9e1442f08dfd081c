"""The mounted drive before any solving, with the belt as a thin string on the datum circles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.names import PartNames
from fembelt.case.settings import MAX_STRETCH
from fembelt.display import figure, fixed, percent
from fembelt.errors import InputError, InputProblem
from fembelt.geometry import Fault, Layout, Mover
from fembelt.geometry.take_up import lever
from fembelt.reading import Mistake
from fembelt.reading.document import Key


@dataclass(frozen=True)
class Fit:
    """The string neither sinks into its grooves nor resists bending."""

    layout: Layout  # with the mover where it comes to rest
    mover: Mover | None
    length: float  # of the belt, stress-free
    axial_stiffness: float
    belts: int
    names: PartNames
    start: Layout  # where the pulleys stand as the stress-free belt is put on

    @property
    def path_length(self) -> float:
        return self.layout.path.length

    @property
    def wraps(self) -> tuple[float, ...]:
        return self.layout.path.wraps

    @property
    def stretch(self) -> float:
        """Negative while the belt is slack."""
        return self.path_length / self.length - 1

    @property
    def span_tension(self) -> float:
        return max(self.stretch, 0) * self.axial_stiffness

    @property
    def travel(self) -> float:
        """Of the mover, from its `at`."""
        return self.mover.guide.travel(*self.layout.pulleys[self.mover.pulley].centre) if self.mover else 0.0

    @property
    def give(self) -> float:
        """The length of path that a tensioner yields to a newton of tension in one belt."""
        mover = self.mover
        if not (mover and mover.force) or mover.is_on_stop(self.travel):
            return 0.0
        return lever(self.layout, mover.pulley, mover.guide) ** 2 / mover.stiffness if mover.stiffness else math.inf

    def hub_load(self, pulley: int) -> float:
        return self.belts * self.span_tension * math.hypot(*self.layout.path.pull(pulley))

    @property
    def centre_distance(self) -> float:
        """Between the first two pulleys."""
        return math.dist(*(pulley.centre for pulley in self.layout.pulleys[:2]))

    @property
    def shaft_load(self) -> float:
        return self.hub_load(0)


class Misfit(Exception):
    """The belt cannot be mounted as asked. `layout` and `faults` are for a drawing of what is wrong."""

    def __init__(self, mistakes: list[Mistake], layout: Layout | None = None, faults: tuple[Fault, ...] = ()) -> None:
        self.mistakes, self.layout, self.faults = mistakes, layout, faults


class LayoutError(InputError):
    """A case is refused whose pulleys can be drawn all the same."""

    def __init__(
        self,
        message: str,
        layout: Layout | None = None,
        faults: tuple[Fault, ...] = (),
        problems: Iterable[InputProblem] = (),
        units: str | None = None,
    ) -> None:
        super().__init__(message, problems)
        self.layout, self.faults, self.units = layout, faults, units


def misfit(key: Key, message: str, layout: Layout | None = None, *faults: Fault) -> NoReturn:
    raise Misfit([Mistake(key, message, True)], layout, faults)


def size(length: float) -> str:
    """One that was typed, in a message."""
    return figure(length, "mm", 6)


def overstretched(fit: Fit) -> str | None:
    if round(fit.stretch, 9) <= MAX_STRETCH:
        return None
    return (
        f"the belt is too short for this: the path round the pulleys is {fixed(fit.path_length, 'mm', 1)}, which would "
        f"stretch its {size(fit.length)} by {100 * fit.stretch:.1f} % (the limit is {percent(MAX_STRETCH)})"
    )


def positive_tension(drive: CaseDrive, layout: Layout) -> float:
    if (tension := drive.asked_tension(layout.path)) <= 0:
        index = drive.gauged_span(layout.path)
        span = drive.pushed_span(layout.path, index)
        least = figure(span.force(0.0, drive.deflection(span.length)), "N", 3)
        why = f"even a slack belt takes {least} to push that far. Check the force, or give a shorter distance"
        misfit(("mount", "deflection"), why, layout)
    return tension
