"""Temperature, the course of a schedule, and natural frequencies, labelled for a belt engineer."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.display import figure, fixed, fixed_number, percent
from fembelt.results.summary.modes import NEAR, near_the_running_speed

Figures = Mapping[str, Any]
Line = tuple[str, str]

_MOST_NEAR = 4  # resonances that a run tells


def degrees(celsius: float) -> str:
    return fixed(celsius, "°C", 0)


def likely_range(temperature: Figures) -> str:
    return f"{fixed_number(temperature['low_c'], '°C', 0)} to {degrees(temperature['high_c'])}"


def temperature_lines(run: Figures) -> Iterator[Line]:
    if not (found := run.get("temperature")):
        return
    air, unheated = degrees(found["ambient_c"]), "; hysteresis would add to it" * (not run["hysteresis_loss_w"])
    spread = f"{likely_range(found)} with twice or half the cooling"
    yield "belt temperature", f"about {degrees(found['belt_c'])} in air of {air}, an estimate: {spread}{unheated}"


def schedule_lines(schedule: Figures, belts: int) -> Iterator[Line]:
    yield "time", f"{schedule['start_s']:.6g} to {schedule['end_s']:.6g} s"
    for key, label in ("peak", "peak tension"), ("slackest", "least tension"):
        at = schedule[key]
        tension = figure(at["tension_n"], "N") + " in each belt" * (belts > 1)
        yield label, f"{tension}, at {at['time_s']:.4g} s, in the span from {at['from']} to {at['to']}"
    for name, slide in schedule["sliding"].items():
        speed, heat = figure(slide["top_speed_m_per_s"], "m/s", 2), figure(slide["heat_j"], "J", 3)
        yield f"belt slides on {name}", f"{spells(slide)}, at up to {speed}, which makes {heat} of heat"
    if not schedule["sliding"]:
        yield "grip", "the belt never slides over the whole of a pulley"
    energy = schedule["energy"]
    parts = [  # each with its words, and those for the other way
        (energy["work_out_j"], "to the loads", "from the loads"),
        (energy["sliding_j"], "lost by slip", "gained by the mesh's error in slip"),
        (energy["kinetic_j"] + energy["strain_j"], "stored as motion and strain", "given back by motion and strain"),
        (energy["tensioner_j"], "to the tensioner", "from the tensioner"),
    ]
    least = 1e-3 * max(abs(part) for part, *_ in parts)
    told = ", ".join(f"{figure(abs(part), 'J', 3)} {words[part < 0]}" for part, *words in parts if abs(part) > least)
    error = percent(abs(energy["imbalance"]), 1)
    yield "driver's work", f"{figure(energy['work_in_j'], 'J', 3)}: {told}; {error} is numerical error"


def spells(slide: Figures) -> str:
    (start, end), *_ = slide["spells_s"]
    duration = f"for {figure(slide['duration_s'], 's', 3)}"
    if slide["count"] > 1:
        return f"{slide['count']} times from {start:.4g} s on, {duration} in all"
    return f"{duration}, from {start:.4g} " + ("s to the end" if slide["to_the_end"] else f"to {end:.4g} s")


def vibration_lines(modes: Figures) -> Iterator[Line]:
    """What a run tells. `fembelt modes` tells it all."""
    if frequencies := [figure(mode["frequency_hz"], "Hz", 3) for mode in modes["rotational"]]:
        yield "rotational modes", ", ".join(frequencies)
    near = near_the_running_speed(modes)
    for index, found in enumerate(near[:_MOST_NEAR]):
        yield f"resonance within {percent(NEAR)}" * (not index), resonance(found)
    if len(near) > _MOST_NEAR:
        yield "", f"and {len(near) - _MOST_NEAR} more, which `fembelt modes` lists"


def resonance(found: Figures) -> str:
    speed, frequency = figure(found["speed_rpm"], "rpm", 3), figure(found["frequency_hz"], "Hz", 3)
    return f"at {speed}: {found['mode']}, {frequency}, is met by {found['excited_by']}"
