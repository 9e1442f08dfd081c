"""How far the figures can be trusted: what was assumed or ignored, and where the model leaves the real drive."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.case import Case
from fembelt.case.size.edges import cells_for, lifted_strip
from fembelt.case.size.mesh import mesh_size
from fembelt.display import figure, fixed, percent
from fembelt.results.findings.finding import Finding, Kind, Remedy, at_most
from fembelt.results.findings.inspection import Inspection

# Estimates
_DEEP_PENETRATION = 0.01  # of the belt's height
_MUCH_BRACING = 0.25  # of the belt's bending stiffness
_RIDING_HIGH = 0.1  # of the part of a rib that bears
_LOOSE_GRIP = 0.03  # the compliance of stuck points on a traction curve: more shows in the speed loss
_BALANCED, _BALANCED_IDLE = 0.01, 0.05  # of the power in; of the losses of a drive without load


def note(message: str, name: str = "reading") -> Finding:
    return Finding(name, message, Kind.NOTE)


def notes(case: Case) -> Iterator[Finding]:
    """They follow from how the case was typed, which a result folder does not keep."""
    yield from map(note, case.notes)
    if "friction" not in case.contact.model_fields_set and any(one.friction is None for _, one in case.pulleys):
        sold_as = case.belt.sold_as
        face = "a toothed belt's face" if case.belt.section.toothed else "rubber"
        what = sold_as.name if sold_as and sold_as.friction == case.contact.friction else face
        yield note(f"contact.friction is not given: {case.contact.friction:g} is an estimate for {what} on metal.")
    if case.run and any(material.loss_factor for material in case.materials.values()):
        for name, material in case.materials.items():
            if "loss_factor" not in material.model_fields_set:
                yield note(f"materials.{name}.loss_factor is not given, so the efficiency leaves out its hysteresis.")


def ignored(drive: Inspection) -> Iterator[Finding]:
    case, fit, run = drive.case, drive.case.fit, drive.case.run
    if case.mount.seated and case.mount.max_step:
        yield Finding("ignored", "mount.max_step is ignored: a seated belt is laid on its pulleys, not pulled on.")
    if run is None and any(case.drive.loads):
        message = "The pulleys' loads are ignored, as the drive is only mounted. Give run.speed to run it."
        yield Finding("ignored", message)
    if run and run.method == "steady" and run.total_angle:
        key = "angle" if run.angle else "duration"
        yield Finding("ignored", f"run.{key} is ignored: it applies to method: transient only.")
    if case.mount.centre_distance and fit.stretch <= 0:
        message = (
            f"The belt is still slack at this centre distance: the path round the pulleys is "
            f"{fixed(fit.path_length, 'mm', 1)}, and the belt is {figure(fit.length, 'mm', 6)} long."
        )
        yield Finding("slack", message, value=fit.length, limit=fit.path_length, unit="mm", source="the path")
    for fault in drive.run.get("faults", ()):
        yield Finding("layout", f"Running, {fault}.")


def seats(drive: Inspection) -> Iterator[Finding]:
    """The grooves are modelled as flanks without end, so the belt must keep clear of their bottom and rim."""
    for when, stage in drive.stages():
        if "seats" not in stage:
            continue
        what, scale = (
            f"{when}, the depth by which the belt penetrates a pulley",
            round(10 * drive.case.contact.penalty_scale, 3),
        )
        deepest = _DEEP_PENETRATION * drive.section.height
        if not (check := at_most("penetration", what, stage["max_penetration_mm"], deepest, "mm", "an estimate")).ok:
            yield check.as_warning().offering(Remedy("stiffen the contact", {"contact.penalty_scale": scale}))
        for name, seat in stage["seats"].items():
            if not seat["presses"]:
                yield Finding(f"seat, {name}", f"{when}, the belt does not press on the pulley {name}.")
            if not (drive.section.toothed or drive.case.pulleys[name].is_adjustable):  # see `of_the_alignment.depths`
                yield from _groove_faults(drive, when, name, seat)


def _groove_faults(drive: Inspection, when: str, name: str, seat: Mapping[str, Any]) -> Iterator[Finding]:
    section, pulley, has_ribs = drive.section, drive.case.pulleys[name], bool(drive.case.belt.ribs)

    def beyond(key: str, limit: float, words: tuple[str, str], action: str) -> Iterator[Finding]:
        """The depth stands between the two `words`."""
        if seat.get(key, 0.0) > limit:
            message = f"{when}, {fixed(seat[key], 'mm', 2).join(words)}"
            finding = Finding(f"seat, {name}", message, value=seat[key], limit=limit, unit="mm", source="the groove")
            yield finding.offering(Remedy(action))

    bottoms = "each rib reaches the root of" if has_ribs else "the belt bottoms in"
    backing = "tie band" if section.has_tie_band else "backing"
    words = (
        f"{bottoms} the {name} pulley's groove: it needs ",
        " more depth. The bottom is not modelled, so the real belt grips less than shown.",
    )
    yield from beyond("below_bottom_mm", 0.0, words, "deepen the groove or lower the tension")
    words = (
        f"the {backing} lands on the {name} pulley's rim between the grooves, by ",
        ". The rim's top is not modelled: it lifts the real belt, which grips less than shown and is cut there.",
    )
    yield from beyond("onto_rim_mm", 0.0, words, "lower the tension, or check the grooves and their rim_height")
    if not (drive.standard and pulley.has_default_groove(section)):  # standard belts are made to stand proud of the rim
        # A rib's flank bears right up to the rim, so its last node is over it whenever the rib rides at all high.
        limit = _RIDING_HIGH * (section.height - section.datum_depth + pulley.flank_top(section)) * has_ribs
        action = (
            "check the groove's angle" if has_ribs else f"raise pulleys.{name}.rim_height, or widen the groove's angle"
        )
        words = "the belt rides ", f" over the {name} pulley's rim, where the model still supports it."
        yield from beyond("over_rim_mm", limit, words, action)


def mesh(drive: Inspection) -> Iterator[Finding]:
    """Where the model is stiffer than the belt, so that its bricks do not buckle; and where they are too wide."""
    case, figures = drive.case, drive.summary.get("mesh") or {}
    finer = (
        [] if case.mesh.preset == "fine" or case.mesh.file else [Remedy("use a finer mesh", {"mesh.preset": "fine"})]
    )
    if (share := figures.get("bracing", 0.0)) > _MUCH_BRACING:
        message = (
            "The elements are long for the belt's layers. The springs that keep them from buckling make the belt "
            f"{percent(share, 2)} stiffer in bending."
        )
        check = at_most("bracing", "", share, _MUCH_BRACING, "fraction", "an estimate")
        yield check.saying(message).as_warning().offering(*finer)
    for name, shear in figures.get("raised_shears_mpa", {}).items():
        yield Finding(
            f"kinking, {name}",
            f"Bending compresses one face of the layer of {name} beyond its shear modulus, and elements this short "
            f"would let it kink. Its shear_along is taken as {figure(shear, 'MPa', 3)}, to stand for the cords' own "
            "stiffness.",
        )
    if figures and not case.mesh.file:
        size, strip = mesh_size(case), lifted_strip(case.drive, case.materials, case.fit.span_tension)
        if size.order * size.across < (cells := cells_for(strip, drive.section.top_width / 2)):
            message = (
                f"The belt's edges lift off the pulleys, and {2 * size.across} elements across cannot show the "
                "pressure there or in its middle. Tensions and speeds are little affected."
            )
            yield Finding("cells across", message).offering(Remedy("use more", {"mesh.across": cells}))


def balance(drive: Inspection) -> Iterator[Finding]:
    run = drive.run
    if "power_imbalance_w" not in run or ("schedule" in drive.summary and not run["settled"]):
        return
    cause = "the load is lighter than this mesh resolves" if run["settled"] else "the drive has not settled"
    power_in, power_out, unexplained = run["power_in_w"], run["power_out_w"], abs(run["power_imbalance_w"])
    hysteresis, message = run.get("hysteresis_loss_w", 0.0), ""
    if not power_out:
        if unexplained > _BALANCED_IDLE * (lost := run["friction_loss_w"] + hysteresis):
            message = (
                f"Without load the drive loses {figure(lost, 'W', 3)}, too little for the driver's torque to resolve "
                f"on this mesh: that gives {figure(power_in, 'W', 3)}. The losses are the better figure."
            )
    elif power_in <= power_out + hysteresis:
        message = (
            f"The power in, {figure(power_in, 'W')}, does not exceed the power out, {figure(power_out, 'W')}, by what "
            f"is lost: {cause}. The efficiency is from the losses."
        )
    elif unexplained > _BALANCED * power_in:
        share = percent(unexplained / power_in, 2)
        message = f"The power balance is out by {figure(unexplained, 'W', 2)}, or {share} of the power in: {cause}."
    if message:
        yield Finding("power balance", message)


def settling(drive: Inspection) -> Iterator[Finding]:
    if (creep := drive.run.get("creep", 0.0)) > _LOOSE_GRIP:
        message = (
            f"A steady state was found only with a looser grip, in which stuck points slip by up to "
            f"{percent(creep, 2)} of the belt's strain. The speed loss is somewhat high; in run.method=transient they "
            "do not slip."
        )
        yield Finding("grip", message)
    if drive.run.get("settled") is False and not (drive.case.run and drive.case.run.schedule):
        finding = Finding("settling", "The run ended before the drive had settled.")
        yield finding.offering(Remedy("turn it further, or solve for the settled state", {"run.method": "steady"}))


def other_ways(drive: Inspection) -> Iterator[Remedy]:
    """For a job that found no solution. They cannot be tried beforehand, but none is what the case has already."""
    case = drive.case
    if "mount" not in drive.summary and not case.mount.seated:
        yield Remedy("try laying the belt on, in place of pulling it on", {"mount.seated": "true"})
    elif "mount" in drive.summary and case.run and "pulleys" not in drive.run and case.run.schedule:
        if not all(case.drive.inertias[index] for index in case.drive.loaded):
            yield Remedy("give each loaded pulley its inertia: without one, it stalls at once when the belt slides")
        yield Remedy("try another mesh", {"mesh.preset": "default" if case.mesh.preset == "coarse" else "coarse"})
    elif "mount" in drive.summary and case.run and "pulleys" not in drive.run and not drive.section.toothed:
        yield Remedy("try the other method", {"run.method": "transient" if case.run.method == "steady" else "steady"})
    elif not case.mesh.file:
        yield Remedy("try another mesh", {"mesh.preset": "default" if case.mesh.preset == "coarse" else "coarse"})
