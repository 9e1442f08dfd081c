"""The mounted drive before any solving, with the belt as a thin string on the datum circles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.names import PartNames
from fembelt.errors import InputError, InputProblem
from fembelt.geometry import Fault, Layout, Mover
from fembelt.reading import Mistake
from fembelt.reading.document import Key

MAX_STRETCH = 0.3  # more than twice what breaks a V-belt, so surely a slip of the keys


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
    ) -> None:
        super().__init__(message, problems)
        self.layout, self.faults = layout, faults


def misfit(key: Key, message: str, layout: Layout | None = None, *faults: Fault) -> NoReturn:
    raise Misfit([Mistake(key, message, True)], layout, faults)


def positive_tension(drive: CaseDrive, layout: Layout) -> float:
    if (tension := drive.asked_tension(layout.path)) <= 0:
        why = "so small a force would not push even a slack belt that far. Check the force, or give a shorter distance"
        misfit(("mount", "deflection"), why, layout)
    return tension
