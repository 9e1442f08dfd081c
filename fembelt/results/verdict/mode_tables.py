"""All of a drive's natural frequencies and resonances, for the terminal and the report."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fembelt.display import figure, heading, number, percent
from fembelt.results.summary.modes import HARMONICS, NEAR, REACH, near_the_running_speed

Figures = Mapping[str, Any]

_STILL = 0.05  # of a mode's largest motion


class ModeTable(NamedTuple):
    title: str
    header: list[str]  # empty if it has no rows
    rows: list[list[str]]
    remark: str


def mode_tables(modes: Figures) -> Iterator[ModeTable]:
    speed = f"with the driver at {figure(modes['speed_rpm'], 'rpm')}" if modes["speed_rpm"] else "at rest"
    yield _rotational(modes, f"Rotational modes, {speed}")
    yield ModeTable(
        f"Transverse modes of the spans, {speed}",
        ["span", heading("length", "mm"), heading("tension", "N"), *(f"mode {n + 1}, Hz" for n in range(HARMONICS))],
        [
            [
                f"{span['from']} to {span['to']}",
                number(span["length_mm"], "mm"),
                number(span["tension_n"], "N"),
                *(number(frequency, "Hz", 3) for frequency in span["frequencies_hz"]),
            ]
            for span in modes["spans"]
        ],
        "Each span is a moving string, with the 3D belt's tension and a correction for its bending stiffness.",
    )
    yield _resonances(modes)


def _rotational(modes: Figures, title: str) -> ModeTable:
    if not modes["rotational"]:
        return ModeTable(title, [], [], "None: give a driven pulley its inertia, or a tensioner its mass.")
    rows = [
        [str(index), number(mode["frequency_hz"], "Hz", 3), _shape(mode["shape"])]
        for index, mode in enumerate(modes["rotational"], 1)
    ]
    remark = "The stiffness is the 3D belt's: of its spans, its wraps, and its seat in the grooves or its teeth."
    return ModeTable(title, ["mode", "frequency, Hz", "what moves, and how far at the belt"], rows, remark)


def _resonances(modes: Figures) -> ModeTable:
    if not modes["speed_rpm"]:
        return ModeTable("Resonances", [], [], "Give run.speed to find them.")
    title, near = f"Resonances, up to {figure(REACH * modes['speed_rpm'], 'rpm')}", near_the_running_speed(modes)
    rows = [
        [
            number(found["speed_rpm"], "rpm", 3),
            number(found["frequency_hz"], "Hz", 3),
            found["mode"],
            found["excited_by"],
            "near the running speed" * (found in near),
        ]
        for found in modes["resonances"]
    ]
    count = {0: "None lies", 1: "One lies"}.get(len(near), f"{len(near)} lie")
    remark = f"{count} within {percent(NEAR)} of the running speed. How strongly one shakes is not calculated."
    header = ["driver's speed, rpm", "frequency, Hz", "mode", "excited by", ""]
    return ModeTable(title, header if rows else [], rows, remark)


def _shape(shape: Mapping[str, float]) -> str:
    moving = sorted((pair for pair in shape.items() if abs(pair[1]) >= _STILL), key=lambda pair: -abs(pair[1]))
    return ", ".join(f"{name} {motion:+.2f}" for name, motion in moving)
