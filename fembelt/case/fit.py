"""Whether a belt fits its pulleys, judged as a thin string on the datum circles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from fembelt.case.belt import Belt
from fembelt.case.pulleys import Pulleys
from fembelt.case.settings import Mount
from fembelt.geometry import open_belt_centres, open_belt_length, open_belt_wraps
from fembelt.reading import Mistake

MAX_STRETCH = 0.3


@dataclass(frozen=True)
class Fit:
    """The mounted drive before any solving: the belt neither sinks into its grooves nor resists bending."""

    centre_distance: float
    path_length: float
    wraps: tuple[float, float]  # rad, on the driver and the driven pulley
    stretch: float  # negative while the belt is slack
    span_tension: float

    @property
    def shaft_load(self) -> float:
        return 2 * self.span_tension * math.sin(self.wraps[0] / 2)


def estimate_fit(belt: Belt, pulleys: Pulleys, mount: Mount, axial_stiffness: float) -> Fit:
    radii = pulleys.radii
    centres = mount.centre_distance
    if centres is None:
        centres = open_belt_centres(belt.length, *radii)
        for _ in range(5):  # the spans' tilt hardly changes with the stretch
            along_centres = math.sin(open_belt_wraps(centres, *radii)[0] / 2)
            tension = mount.span_tension or (mount.shaft_load or 0.0) / (2 * along_centres)
            centres = open_belt_centres(belt.length * (1 + tension / axial_stiffness), *radii)
    path = open_belt_length(centres, *radii)
    stretch = path / belt.length - 1
    return Fit(centres, path, open_belt_wraps(centres, *radii), stretch, max(stretch, 0) * axial_stiffness)


def misfits(belt: Belt, pulleys: Pulleys, mount: Mount, axial_stiffness: float, runs: bool) -> Iterator[Mistake]:
    """Why the belt cannot be mounted as asked or, if it `runs`, cannot be run."""
    radii = pulleys.radii
    closest = sum(pulley.radius + max(pulley.rim_height, belt.section.datum_depth) for _, pulley in pulleys)
    sizes = f"pulleys of {pulleys.driver.diameter:g} and {pulleys.driven.diameter:g} mm"
    target = ("mount", next(key for key, value in mount if value is not None))
    overlap = mount.centre_distance is not None and mount.centre_distance <= closest
    if overlap:
        need = f"more than {closest:.1f} mm between their centres, not {mount.centre_distance:g} mm"
        yield Mistake(target, f"the pulleys overlap: with their rims, {sizes} need {need}", True)
    if belt.length <= (shortest := open_belt_length(closest, *radii)):
        why = f"{belt.length:g} mm cannot pass round {sizes}, which take {shortest:.1f} mm where they touch"
        yield Mistake(("belt", "length"), f"the belt is too short: {why} and would overlap any closer", True)
    elif not overlap:
        fit = estimate_fit(belt, pulleys, mount, axial_stiffness)
        if wrong := _wrong_length(belt, pulleys, fit, runs):
            yield Mistake(target, wrong, True)


def _wrong_length(belt: Belt, pulleys: Pulleys, fit: Fit, runs: bool) -> str | None:
    just_taut = open_belt_centres(belt.length, *pulleys.radii)
    taut = f"The belt is just taut at a centre distance of {just_taut:.1f} mm"
    path = f"the path round the pulleys is {fit.path_length:.1f} mm"
    if fit.stretch > MAX_STRETCH:
        return (
            f"the belt is too short for this: {path}, which would stretch its {belt.length:g} mm by "
            f"{100 * fit.stretch:.1f} % (the limit is {100 * MAX_STRETCH:g} %). {taut}"
        )
    if runs and fit.stretch <= 0:
        return f"the belt is too long to run: {path}, so its {belt.length:g} mm hang slack. {taut}"
    if fit.centre_distance < (touching := belt.length / math.pi - sum(pulleys.radii)):
        return (
            f"the belt is too long: {path}, and its {belt.length:g} mm do not even touch both pulleys "
            f"until their centres are {touching:.1f} mm apart. {taut}"
        )
    return None
