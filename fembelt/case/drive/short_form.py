"""The short form of a case as a layout: a driver that slides along the x axis, to the left of its driven pulley."""

import math

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import Fit, Misfit, misfit, overstretched, positive_tension, size
from fembelt.case.drive.names import PartNames, PulleyNames, SpanNames
from fembelt.case.settings import MOUNT_TARGETS
from fembelt.display import fixed, number
from fembelt.geometry import Guide, Layout, Mover, open_belt_centres, open_belt_length
from fembelt.reading import Mistake

_NAMES = PartNames(
    (PulleyNames("driver", "driver", "driver"), PulleyNames("driven pulley", "driven", "driven")),
    (SpanNames("lower span", "lower-span", "lower span"), SpanNames("upper span", "upper-span", "upper span")),
)
_PASSES = 8  # of finding the centres for a tension: the spans hardly change with the stretch, so it settles at once
_WILDEST_STRETCH = 100  # keeps an absurd tension finite, until it is refused


def short_form_fit(drive: CaseDrive) -> Fit:
    """Raises `Misfit`. The origin is the centre of the stress-free ring, which touches the driven pulley."""
    mount = drive.mount
    if mount.target is None:
        misfit(("mount",), f"this key is missing: expected exactly one of {', '.join(MOUNT_TARGETS)}, got none")
    if drive.belt.length and mount.finds_length:
        why = f"expected exactly one of {', '.join(MOUNT_TARGETS)}, got centre_distance and {mount.target}"
        misfit(("mount", mount.target), f"{why}. The two go together only to find the length of a belt that has none")
    _require_room(drive)
    length = drive.belt.length or _found_length(drive)

    def at(centres: float) -> Layout:
        driven = length / math.tau - drive.radii[1]
        return drive.placed([(driven - centres, 0.0), (driven, 0.0)])

    layout = at(mount.centre_distance or open_belt_centres(length, *drive.radii))
    for _ in range(0 if mount.centre_distance else _PASSES):
        stretch = min(positive_tension(drive, layout) / drive.axial_stiffness, _WILDEST_STRETCH)
        layout = at(open_belt_centres(length * (1 + stretch), *drive.radii)) if stretch > 0 else layout
    slide = Mover(0, Guide(layout.pulleys[0].centre, math.pi))
    touching = layout.moved(0, (drive.radii[0] - length / math.tau, 0.0))
    fit = Fit(layout, slide, length, drive.axial_stiffness, drive.belt.count, _NAMES, start=touching)
    if wrong := _wrong_length(drive, fit):
        misfit(("mount", mount.target), wrong, layout)
    return fit


def _found_length(drive: CaseDrive) -> float:
    if not (drive.mount.centre_distance and drive.mount.finds_length):
        why = "To have it found, give mount.centre_distance and a tension, or each pulley its centre, `at`"
        misfit(("belt", "length"), f"this key is missing. {why}")
    layout = drive.placed([(0.0, 0.0), (drive.mount.centre_distance, 0.0)])
    return layout.path.length / (1 + positive_tension(drive, layout) / drive.axial_stiffness)


def _require_room(drive: CaseDrive) -> None:
    pulleys, centres, depth = drive.pulleys, drive.mount.centre_distance, drive.belt.section.datum_depth
    closest = sum(radius + max(one.rim_height, depth) for (_, one), radius in zip(pulleys, drive.radii, strict=True))
    sizes, found = f"pulleys of {number(pulleys.driver.diameter, 'mm', 6)} and {size(pulleys.driven.diameter)}", []
    if centres is not None and centres <= closest:
        need = f"more than {fixed(closest, 'mm', 1)} between their centres, not {size(centres)}"
        found.append(
            Mistake(("mount", "centre_distance"), f"the pulleys overlap: with their rims, {sizes} need {need}", True)
        )
    if (length := drive.belt.length) and length <= (shortest := open_belt_length(closest, *drive.radii)):
        why = f"{size(length)} cannot pass round {sizes}, which take {fixed(shortest, 'mm', 1)} where they touch"
        found.append(Mistake(("belt", "length"), f"the belt is too short: {why} and would overlap any closer", True))
    if found:
        raise Misfit(found, drive.placed([(0.0, 0.0), (centres or closest, 0.0)]))


def _wrong_length(drive: CaseDrive, fit: Fit) -> str | None:
    path = f"the path round the pulleys is {fixed(fit.path_length, 'mm', 1)}"
    if too_short := overstretched(fit):
        wrong = too_short
    elif (drive.run or drive.mount.seated) and drive.mount.centre_distance and fit.stretch <= 0:
        wrong = f"the belt is too long to run: {path}, so its {size(fit.length)} hang slack"
    elif fit.centre_distance < (touching := fit.length / math.pi - sum(drive.radii)):
        wrong = (
            f"the belt is too long: {path}, and its {size(fit.length)} do not even touch both pulleys "
            f"until their centres are {fixed(touching, 'mm', 1)} apart"
        )
    else:
        return None
    if not drive.belt.length:
        return wrong
    taut = fixed(open_belt_centres(fit.length, *drive.radii), "mm", 1)
    return f"{wrong}. The belt is just taut at a centre distance of {taut}"
