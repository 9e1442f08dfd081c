"""What the report tells its reader beside the figures: what to change, and how far to trust an efficiency."""

from collections.abc import Iterator

from fembelt.case import Case
from fembelt.display import figure
from fembelt.results.folder import Results

_PUBLISHED = 95, 98  # %, of a well-kept V-belt drive, by Gates: see docs/rubber.md


def what_to_change(results: Results) -> list[str]:
    remedies = {"slipping": _against_slip, "failed": _against_failure}.get(results.status)
    return list(remedies(results)) if remedies and (results.case.checks or results.status == "failed") else []


def efficiency_notes(results: Results) -> list[str]:
    run, belt = results.summary.get("run", {}), results.case.belt
    if not (run.get("power_out_w") and results.case.checks):
        return []
    notes, efficiency, (low, high) = [], round(100 * run["efficiency"], 1), _PUBLISHED
    is_ribbed = belt.section.pitch and not belt.section.has_tie_band
    if not (belt.section.is_flat or is_ribbed or low <= efficiency <= high):
        notes.append(
            f"The efficiency, {efficiency} %, is {'above' if efficiency > high else 'below'} the {low} to {high} % "
            "that makers publish for a well-kept V-belt drive near its rated load. The model leaves out the bearings, "
            "the air's drag, misalignment, friction between the cords, and how the rubber's loss changes with "
            "temperature, frequency and strain; a standard belt's loss factors are estimates. See docs/rubber.md."
        )
        if efficiency < low:
            notes[0] += " A light load, small pulleys or much slip also take a real drive below that range."
    if notes and not run.get("hysteresis_loss_w"):
        notes.append("No material has a loss_factor, so the rubber's hysteresis is not counted at all.")
    return notes


def _against_slip(results: Results) -> Iterator[str]:
    case, limit = results.case, results.summary.get("traction", {})
    name = limit.get("slipping_pulley")
    if torque := limit.get("max_torque_nm"):
        shaft = case.pulleys.names[0 if limit.get("torque_of") == "driver" else 1]
        yield (
            f"Lower the load. The belt slips outright at {figure(torque, 'N m')} on {shaft}, and should work well "
            "below that: `fembelt traction` gives the usable torque."
        )
        now = results.summary.get("mount", {}).get("span_tension_n")
        yield f"Raise the tension{f' from its {figure(now)} N a span' if now else ''}: {_tightening(case)}."
        wrap = results.summary.get("mount", {}).get("pulleys", {}).get(name, {}).get("wrap_deg")
        where = f"{name}, which has {wrap:.0f}°" if wrap else "the smaller pulley"
        yield f"Give more wrap to {where}, or use larger pulleys, which need less pull for the same torque."
        yield "Use more belts (belt.count), more ribs or a larger section."
    friction = (name and case.pulleys[name].friction) or case.contact.friction
    yield f"Check the friction, which is {friction:g} here."


def _against_failure(results: Results) -> Iterator[str]:
    case = results.case
    if "mount" not in results.states:
        yield "Check the drawing below against the real drive: the pulleys' order, sides and sizes, and the length."
        yield f"A thin string would have {figure(case.fit.span_tension, 'N', 3)} a span. For more, {_tightening(case)}."
    elif case.run:
        yield "See whether the load is near the slip limit: `fembelt traction` finds that."
        yield f"Try less load, or more tension: {_tightening(case)}."
        yield f"Try the other method: --set run.method={'transient' if case.run.method == 'steady' else 'steady'}."
    yield "Try another mesh (mesh.preset), or a softer contact (contact.penalty_scale=0.3). log.txt has the steps."


def _tightening(case: Case) -> str:
    if (mover := case.fit.mover) and mover.force:
        key = "torque" if mover.guide.curvature else "force"
        return f"raise pulleys.{case.pulleys.names[mover.pulley]}.tensioner.{key}"
    if case.mount.target == "tension":
        return "give mount.span_tension in place of the recommended tension"
    if case.mount.target:
        return f"raise mount.{case.mount.target}{'.force' * (case.mount.target == 'deflection')}"
    return "shorten belt.length, or move a pulley into the belt"
