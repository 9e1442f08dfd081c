"""Keys of `run` and `mount` that do not suit the pulleys."""

from collections.abc import Iterator

from fembelt.case.drive.drive import CaseDrive
from fembelt.case.drive.fit import Fit, misfit
from fembelt.case.pulleys.pulley import nearest_pulleys
from fembelt.case.pulleys.pulleys import Pulleys
from fembelt.case.settings import Run
from fembelt.geometry.alignment import fleet_angles
from fembelt.reading import Mistake, fold

MOST_FLEET = 5  # deg between a span and a groove. An estimate: about what deep grooves take in quarter-turn drives


def load_mistakes(pulleys: Pulleys, run: Run) -> Iterator[Mistake]:
    loaded = [name for name, pulley in pulleys if pulley.load_torque or pulley.power]
    for key in "load_torque", "power":
        if getattr(run, key) and len(pulleys) > 2:
            yield Mistake((key,), f"this serves two pulleys. Give each of the {len(pulleys)} its own {key}")
        elif getattr(run, key) and loaded:
            yield Mistake((key,), f"the pulley {loaded[0]} has its load already: give it there or here, not both")
    if run.margin and len(pulleys) > 2 and not (loaded or any(pulley.damping for _, pulley in list(pulleys)[1:])):
        yield Mistake(("margin",), "the slip limit raises all loads together, and no pulley has one")


def _toothed_mistakes(drive: CaseDrive) -> Iterator[Mistake]:
    profile = drive.belt.section.toothed
    assert profile
    for index, (name, pulley) in enumerate(drive.pulleys):
        if not pulley.teeth and (drive.loads[index] or not index):
            why = f"a plain roller cannot {'take a load' if index else 'drive'}. Give this pulley its teeth"
            nearest = nearest_pulleys(profile, pulley.diameter)
            yield Mistake(
                ("pulleys", name), f"under a toothed belt {why}: in {profile.name} the nearest have {nearest}", True
            )


def require_in_the_grooves(drive: CaseDrive, fit: Fit) -> None:
    """Raises `Misfit` for pulleys so far out of line that the belt would climb out of one."""
    if not drive.pulleys.are_out_of_line:
        return
    path, names = fit.layout.path, drive.pulleys.names
    angles = fleet_angles(path, drive.planes, drive.track(path, fit.span_tension).laterals)
    steepest = {index: max(map(abs, pair)) for index, pair in enumerate(angles) if drive.planes[index].guides}
    if steepest and steepest[worst := max(steepest, key=steepest.__getitem__)] > MOST_FLEET:
        name, blamed = next((name, one) for name, one in list(drive.pulleys)[::-1] if one.is_out_of_line)
        why = (
            f"the belt would leave the groove of {names[worst]}: a span meets it at {steepest[worst]:.1f} deg to its "
            f"plane, and beyond about {MOST_FLEET} deg a belt climbs the flank. Align the pulleys"
        )
        misfit(("pulleys", name, "offset" if blamed.offset else "tilt"), why, fit.layout)


def mount_mistakes(drive: CaseDrive) -> Iterator[Mistake]:
    mount, spans = drive.mount, drive.pulleys.span_ends
    seated = drive.why_seated or "the belt of a layout" * drive.pulleys.are_placed
    if seated and "seated" in mount.model_fields_set and not mount.seated:
        yield Mistake(("seated",), f"{seated} is always seated: leave this key out")
    if drive.why_seated and drive.run and drive.run.method == "transient":
        key = "schedule" if drive.run.schedule else "method"
        yield Mistake(("run", key), f"{drive.why_seated} is solved in steady running only", True)
    if drive.pulleys.clamped is not None:
        if mount.target not in (None, "centre_distance"):
            yield Mistake((mount.target or "",), "too much is given: the axial force sets the tension")
        if drive.run and drive.run.hold == "shaft_load":
            yield Mistake(("run", "hold"), "the sheaves take up the belt, so the shafts stay where they are", True)
    if mount.span and set(map(fold, mount.span)) not in [set(map(fold, ends)) for ends in spans]:
        choices = ", ".join("[{}, {}]".format(*ends) for ends in spans)
        yield Mistake(("span",), f"no span joins {mount.span[0]} and {mount.span[1]}: expected one of {choices}")
    if drive.belt.section.toothed:
        yield from _toothed_mistakes(drive)
    if mount.tension and not drive.belt.section.has_tension_rule:
        why = "the recommended tension is for V-belts in grooves. Give a flat or round belt's stretch or span_tension"
        yield Mistake(("tension",), why)
    elif mount.tension and not (drive.run and drive.power):
        yield Mistake(("tension",), "the recommended tension follows from the load: give run.speed and a load")
