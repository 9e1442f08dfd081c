"""What is allowed in a case, but worth a second look."""

from collections.abc import Iterator

from fembelt.case.model import Case

SERVICE_STRETCH = 0.06  # belts run at 1 to 3 %, and the tested ones broke at 11 to 13 %
FAST_BELT = 100e3  # mm/s, for a belt with no catalogue limit
CREASING = 0.35  # an estimate: Biot's limit for a neo-Hookean surface is 0.456, and creases come before it
GROOVE_MISMATCH = 10  # deg


def case_warnings(case: Case) -> list[str]:
    """What was assumed in reading the case, and where it leaves ordinary practice."""
    return [
        *case.notes,
        *_assumed(case),
        *_about_the_fit(case),
        *_about_the_pulleys(case),
        *filter(None, [creasing(case)]),
        *_about_the_run(case),
    ]


def creasing(case: Case) -> str | None:
    """Why the solver may find no state: a rubber surface that is shortened so much folds."""
    section, pairs = case.belt.section, zip(case.pulleys, case.drive.pitch_radii, strict=True)
    below = section.height - section.pitch_depth
    strain, name = max(((section.pitch_depth if p.side == "back" else below) / r, name) for (name, p), r in pairs)
    if strain < CREASING:
        return None
    return (
        f"The pulley {name} is too small: bending shortens the belt's face on it by {100 * strain:.0f} %, and rubber "
        f"creases from about {100 * CREASING:g} %. Use a larger pulley, or a thinner or cogged belt."
    )


def _assumed(case: Case) -> Iterator[str]:
    if "friction" not in case.contact.model_fields_set and any(one.friction is None for _, one in case.pulleys):
        yield f"contact.friction is not given: {case.contact.friction:g} is an estimate for rubber on metal."
    if case.run and any(material.loss_factor for material in case.materials.values()):
        for name, material in case.materials.items():
            if "loss_factor" not in material.model_fields_set:
                yield f"materials.{name}.loss_factor is not given, so the efficiency leaves out its hysteresis."


def _about_the_fit(case: Case) -> Iterator[str]:
    fit = case.fit
    if fit.stretch > SERVICE_STRETCH:
        yield (
            f"Mounting stretches the belt by about {100 * fit.stretch:.1f} %, far beyond service (1 to 3 %); "
            "real V-belts break at 11 to 13 %."
        )
    if case.mount.seated and case.mount.max_step:
        yield "mount.max_step is ignored: a seated belt is laid on its pulleys, not pulled on."
    if case.mount.centre_distance and fit.stretch <= 0:
        yield (
            f"The belt is still slack at this centre distance: the path round the pulleys is "
            f"{fit.path_length:.1f} mm, and the belt is {fit.length:g} mm long."
        )


def _about_the_pulleys(case: Case) -> Iterator[str]:
    section = case.belt.section
    standard = section.standard
    for name, pulley in case.pulleys:
        if standard and pulley.side != "back" and pulley.diameter < standard.min_pulley:
            yield (
                f"The {name} pulley, {pulley.diameter:g} mm, is below the minimum of "
                f"{standard.min_pulley:g} mm for section {standard.name}."
            )
        if pulley.is_grooved(section) and abs(pulley.groove_angle - section.angle) > GROOVE_MISMATCH:
            yield (
                f"The {name} pulley's groove, {pulley.groove_angle:g} deg, is far from the belt's "
                f"{section.angle:g} deg: the belt will bear on an edge."
            )


def _about_the_run(case: Case) -> Iterator[str]:
    run, standard = case.run, case.belt.section.standard
    if run is None:
        if any(case.drive.loads):
            yield "The pulleys' loads are ignored, as the drive is only mounted. Give run.speed to run it."
        return
    if run.method == "steady" and run.total_angle:
        yield f"run.{'angle' if run.angle else 'duration'} is ignored: it applies to method: transient only."
    speed, limit = case.drive.belt_speed, standard.max_speed if standard else FAST_BELT
    if speed > limit:
        whose = f"the limit for section {standard.name}" if standard else "what belts usually bear"
        yield f"The belt runs at {speed / 1e3:.1f} m/s, above {whose} ({limit / 1e3:g} m/s)."
