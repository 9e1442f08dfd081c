"""How far the report's reader may trust an efficiency, and which resonances to heed."""

from fembelt.display import percent
from fembelt.results.folder import Results
from fembelt.results.summary.modes import NEAR, near_the_running_speed
from fembelt.results.verdict.dynamic_lines import resonance
from fembelt.views.source import ends_unsettled

_PUBLISHED = 95, 98  # %, of a well-kept V-belt drive, by Gates: see docs/rubber.md


def efficiency_notes(results: Results) -> list[str]:
    run, belt = results.summary.get("run", {}), results.case.belt
    if not (run.get("power_out_w") and results.case.checks) or ends_unsettled(results.summary):
        return []
    notes, efficiency, (low, high) = [], round(100 * run["efficiency"], 1), _PUBLISHED
    is_ribbed = belt.section.pitch and not belt.section.has_tie_band
    if belt.section.angle and not is_ribbed and not low <= efficiency <= high:
        notes.append(
            f"The efficiency, {efficiency} %, is {'above' if efficiency > high else 'below'} the {low} to {high} % "
            "that makers publish for a well-kept V-belt drive near its rated load. The model leaves out the bearings, "
            "the air's drag, misalignment, friction between the cords, and how the rubber's loss changes with "
            "temperature, frequency and strain; a standard belt's loss factors are estimates."
        )
        if efficiency < low:
            notes[0] += " A light load, small pulleys or much slip also take a real drive below that range."
    if notes and not run.get("hysteresis_loss_w"):
        notes.append("No material has a loss_factor, so the rubber's hysteresis is not counted at all.")
    return notes


def resonance_notes(results: Results) -> list[str]:
    near = "; ".join(map(resonance, near_the_running_speed(results.summary["modes"])))
    return [f"The drive may resonate within {percent(NEAR)} of its running speed, {near}."] if near else []
