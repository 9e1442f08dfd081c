"""Whether the belt carries its load: slip, loss of speed, the rating, the tension and the heat."""

import math
from collections.abc import Iterator
from dataclasses import replace

from fembelt.catalogue.makers_rules import MAX_SLIP, USABLE_SPEED_LOSS
from fembelt.catalogue.rating_constants import RATED_HOURS
from fembelt.catalogue.tension import USUAL_FRICTION
from fembelt.display import figure, percent
from fembelt.results.findings import cures
from fembelt.results.findings.finding import Finding, Remedy, amounts, at_least, at_most
from fembelt.results.findings.inspection import Inspection
from fembelt.results.findings.limits import MOST_SPEED_LOSS
from fembelt.units import in_unit

TENSION, RATING = "tension against the recommended one", "load against the rating"

# Estimates
_USED_GRIP = 0.7  # of the slip limit, that a drive is advised to use
_OVER_A_STRING = 3  # a V-belt's speed loss at the recommended tension is up to so many times a string's
_AMPLE_RADIUS = 3.4  # times the belt's height, as of the sections' smallest pulleys: on less that does not hold


def slip(drive: Inspection) -> Iterator[Finding]:
    """The one finding that says on which pulley the belt slips."""
    if drive.summary.get("status") != "slipping":
        return
    smooth = [index for index in [0, *drive.drive.loaded] if not drive.case.frictions[index]]
    if smooth:
        name = drive.names[smooth[0]]
        key = "contact.friction" if drive.case.pulleys[name].friction is None else f"pulleys.{name}.friction"
        finding = Finding(
            "friction", f"The belt slips on the pulley {name}: without friction the drive carries {figure(0, 'N m')}."
        )
        finding = finding.offering(Remedy("give it a friction", {key: USUAL_FRICTION}))
    else:
        finding = _overload(drive) if drive.traction.get("slipping_pulley") else _lift_off(drive)
    yield replace(finding, ends_job=True)


def _overload(drive: Inspection) -> Finding:
    share, name, loads = drive.traction["max_load_factor"], drive.traction["slipping_pulley"], drive.drive.loads
    if len(loads) == 2 and loads[1].torque and not loads[1].damping:
        quantity, load, unit = "torque", in_unit(loads[1].torque, "torque", "N*m"), "N m"
    else:
        quantity, load, unit = "power", in_unit(drive.drive.power, "power", "kW"), "kW"
    asked, carried = amounts(load, share * load, unit, 4)
    what = "the load is" if len(drive.drive.loaded) == 1 else "the loads come to"
    message = f"The belt slips on the pulley {name}: {what} {asked}, but the drive carries at most {carried}."
    check = at_most(quantity, "The load", load, share * load, unit, "the slip limit of this drive")

    def more_grip() -> Iterator[Remedy]:
        if (within := _share_within_rating(drive)) < 1 and _USED_GRIP * share > within:
            yield from cures.relieved(drive, within)
        if cures.is_slack(drive):
            yield from cures.tensioned(drive, drive.limits.needed_tension)
        yield from cures.relieved(drive, min(_USED_GRIP * share, _share_within_rating(drive)))
        yield Remedy(f"give {name} more wrap, or use larger pulleys, which need less pull for the same torque")

    return replace(check, message=message, ok=False).cured_by(more_grip)


def _lift_off(drive: Inspection) -> Finding:
    speed, at_rest = drive.drive.belt_speed, drive.tension_at_rest
    centrifugal = drive.case.mass_per_length * speed**2
    pulling, holding = amounts(centrifugal, at_rest, "N")
    message = (
        f"The belt slips: at {figure(speed / 1e3, 'm/s', 3)} its centrifugal tension, {pulling}, lifts it off the "
        f"pulleys, as it is mounted with {holding}. The drive carries {figure(0, 'N m')}."
    )
    check = at_most("centrifugal tension", "It", centrifugal, at_rest, "N", "the tension at rest")
    tension = drive.limits.needed_tension if drive.limits.is_loaded else 1.5 * centrifugal
    return replace(check, message=message, ok=False).cured_by(
        lambda: [*cures.tensioned(drive, tension), *cures.slowed(drive, math.sqrt(at_rest / centrifugal / 2))]
    )


def speed_loss(drive: Inspection) -> Iterator[Finding]:
    if not (drive.limits.most_speed_loss and drive.limits.is_loaded):
        return
    source = "an estimate" + f"; Optibelt expects {percent(MAX_SLIP)} at the rated load" * bool(drive.section.angle)
    losses = {name: pulley.get("speed_loss") for name, pulley in drive.run.get("pulleys", {}).items()}
    loaded = {name: loss for index in drive.working[1:] if (loss := losses.get(name := drive.names[index])) is not None}

    def less_loss() -> Iterator[Remedy]:
        """The loss falls at least in proportion to a belt's load."""
        strain = sum(drive.drive.pulls) / drive.case.belt.count / drive.case.axial_stiffness
        is_light = drive.limits.rated_power or _OVER_A_STRING * strain < MOST_SPEED_LOSS
        is_ample = min(drive.drive.pitch_radii) > _AMPLE_RADIUS * drive.section.height
        is_sound = is_light and is_ample and _share_within_rating(drive) == 1
        if is_sound and cures.is_slack(drive):
            yield from cures.tensioned(drive, drive.limits.needed_tension)
        share = max(0.9 * MOST_SPEED_LOSS / max(loaded.values()), _USED_GRIP / 2)
        yield from cures.on_larger_pulleys(drive, share, 1 / share)
        yield from cures.relieved(drive, min(share, _share_within_rating(drive)))

    for name, loss in loaded.items():
        check = at_most(
            f"speed loss, {name}", f"The speed that {name} loses", loss, MOST_SPEED_LOSS, "fraction", source
        )
        yield check.grave(loss > USABLE_SPEED_LOSS).cured_by(less_loss)


def rating(drive: Inspection) -> Iterator[Finding]:
    rated, power = drive.limits.rated, drive.limits.rated_power
    if not (rated and drive.limits.is_loaded):
        return
    if not power:
        message = f"The load is not checked: {drive.section.name} has no rating on so small a pulley at this speed."
        yield Finding("rating", message, source=rated.source)
        return
    factor = drive.case.run and drive.case.run.service_factor
    what = f"The load times its service factor of {factor:g}" if factor and factor != 1 else "The load"
    what += ", on average over the schedule" * bool(drive.case.run and drive.case.run.mean_share > 1)
    load, limit = (in_unit(each, "power", "kW") for each in (drive.drive.design_power, power))
    check = at_most(RATING, what, load, limit, "kW", f"{rated.source}, for {RATED_HOURS:,} h")

    def stronger() -> Iterator[Remedy]:
        yield from cures.cogged(drive)
        yield from cures.on_larger_pulleys(drive, _share_within_rating(drive), 1.25, 1.6, 2)
        yield from cures.relieved(drive, _share_within_rating(drive))

    yield check.cured_by(stronger)


def tension(drive: Inspection) -> Iterator[Finding]:
    """Within a band. The limit that is shown is the lower one, unless the tension is above the upper."""
    least, most, judged = drive.limits.least_tension, drive.limits.most_tension, drive.tension
    if judged is None:
        return
    name = "tension for grip" if not drive.section.has_tension_rule else TENSION if drive.case.run else "tension"
    what = "The mean tension as it runs" if drive.case.fit.give and drive.case.run else "The tension at rest"

    def proper() -> Iterator[Remedy]:
        if drive.limits.is_loaded:
            yield from cures.tensioned(drive, drive.limits.needed_tension)
        if most and judged > most.value:
            yield from cures.tensioned(drive, most.value / 1.5)
        elif least:
            yield from cures.relieved(drive, 0.9 * judged / least.value)
        yield from cures.as_drawn(drive)

    if most and (judged > most.value or not least):
        yield at_most(name, what, judged, most.value, "N", most.source).cured_by(proper)
    elif least:
        yield at_least(name, what, judged, least.value, "N", least.source).cured_by(proper)


def heat(drive: Inspection) -> Iterator[Finding]:
    if not (found := drive.run.get("temperature")):
        return
    limit, side = drive.limits.hottest, "above" if found["belt_c"] > drive.limits.hottest.celsius else "not above"
    belt, most = amounts(found["belt_c"], limit.celsius, "°C", 2)
    low, high = (figure(found[key], "°C", 2) for key in ("low_c", "high_c"))
    message = (
        f"The belt's temperature is estimated at {belt} ({low} to {high}, as the cooling is uncertain), which is "
        f"{side} the limit of {most} ({limit.source})."
    )
    check = at_most("temperature", "", found["belt_c"], limit.celsius, "°C", limit.source).saying(message)

    def cooler() -> Iterator[Remedy]:
        most = drive.limits.most_tension
        if most and (drive.tension or 0.0) > most.value:
            yield Remedy("bring its tension within the limit first, as the heat grows with that")
        if found["ambient_c"] >= limit.celsius:
            yield Remedy("bring cooler air to the drive, or fit a heat-resistant belt")
        yield Remedy("use larger pulleys and a longer belt, or blow air over the drive")

    yield check.grave().cured_by(cooler)


def _share_within_rating(drive: Inspection) -> float:
    """Of its load, that each belt may keep."""
    rated = drive.limits.rated_power
    return min(rated / drive.drive.design_power, 1.0) if rated else 1.0
