"""The short form of a case as a layout: a driver that slides along the x axis, to the left of its driven pulley."""

import math

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import MAX_STRETCH, Fit, Misfit, misfit, positive_tension
from fembelt.case.drive.names import PartNames, PulleyNames, SpanNames
from fembelt.case.settings import MOUNT_TARGETS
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
    mount, length = drive.mount, drive.belt.length
    if length is None:
        misfit(("belt", "length"), "this key is missing. To have it found, give each pulley its centre, `at`")
    if mount.target is None:
        misfit(("mount",), f"this key is missing: expected exactly one of {', '.join(MOUNT_TARGETS)}, got none")
    _require_room(drive, length)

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


def _require_room(drive: CaseDrive, length: float) -> None:
    pulleys, centres, depth = drive.pulleys, drive.mount.centre_distance, drive.belt.section.datum_depth
    closest = sum(radius + max(one.rim_height, depth) for (_, one), radius in zip(pulleys, drive.radii, strict=True))
    sizes, found = f"pulleys of {pulleys.driver.diameter:g} and {pulleys.driven.diameter:g} mm", []
    if centres is not None and centres <= closest:
        need = f"more than {closest:.1f} mm between their centres, not {centres:g} mm"
        found.append(
            Mistake(("mount", "centre_distance"), f"the pulleys overlap: with their rims, {sizes} need {need}", True)
        )
    if length <= (shortest := open_belt_length(closest, *drive.radii)):
        why = f"{length:g} mm cannot pass round {sizes}, which take {shortest:.1f} mm where they touch"
        found.append(Mistake(("belt", "length"), f"the belt is too short: {why} and would overlap any closer", True))
    if found:
        raise Misfit(found, drive.placed([(0.0, 0.0), (centres or closest, 0.0)]))


def _wrong_length(drive: CaseDrive, fit: Fit) -> str | None:
    taut = f"The belt is just taut at a centre distance of {open_belt_centres(fit.length, *drive.radii):.1f} mm"
    path = f"the path round the pulleys is {fit.path_length:.1f} mm"
    if fit.stretch > MAX_STRETCH:
        return (
            f"the belt is too short for this: {path}, which would stretch its {fit.length:g} mm by "
            f"{100 * fit.stretch:.1f} % (the limit is {100 * MAX_STRETCH:g} %). {taut}"
        )
    if (drive.run or drive.mount.seated) and drive.mount.centre_distance and fit.stretch <= 0:
        return f"the belt is too long to run: {path}, so its {fit.length:g} mm hang slack. {taut}"
    if fit.centre_distance < (touching := fit.length / math.pi - sum(drive.radii)):
        return (
            f"the belt is too long: {path}, and its {fit.length:g} mm do not even touch both pulleys "
            f"until their centres are {touching:.1f} mm apart. {taut}"
        )
    return None
