"""The figures of a drive that is out of line, or whose belt finds its own depth, labelled for a fitter."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.display import figure, fixed

Figures = Mapping[str, Any]
Line = tuple[str, str]

_NOISE = {"N": 0.05, "mm": 0.001, "fraction": 0.0005}
_SIDES = {"plus_z": "+z", "minus_z": "-z"}


def sheave_lines(stage: Figures) -> Iterator[Line]:
    for name, pulley in stage["pulleys"].items() if stage.get("variable_speed") else ():
        words = [f"the belt runs on a pitch diameter of {fixed(pulley['running_diameter_mm'], 'mm', 1)}"]
        if "axial_force_n" in pulley:
            words.append(f"and the belt pushes the sheaves apart with {figure(pulley['axial_force_n'], 'N')}")
        yield f"groove, {name}", ", ".join(words)


def across_lines(stage: Figures) -> Iterator[Line]:
    if not stage.get("out_of_line"):
        return
    drift = stage["drift_mm_per_lap"]
    yield "along the shafts", "+z is towards you, as you look at the layout"
    for name, pulley in stage["pulleys"].items():
        words = [f"the belt enters at {abs(pulley['entry_angle_deg']):.2f} deg"] if pulley["guides"] else []
        if not (pulley["guides"] or drift):
            words.append(f"the belt runs {_towards(pulley['lateral_mm'], 'mm', 'off the middle, ')}")
        yield f"across {name}", ", ".join([*words, f"side force {_towards(pulley['side_force_n'], 'N')}"])
        for side, flank in pulley.get("flanks", {}).items():
            pressure, slid = figure(flank["peak_pressure_mpa"], "MPa", 3), figure(flank["sliding_mm"], "mm", 2)
            yield f"  its {_SIDES[side]} flank", f"pressure up to {pressure}, and sliding up to {slid} in a pass"
    if drift:
        yield "drift", _towards(drift, "mm", "a lap, ")
    if (edge := stage.get("edge_stress")) and edge["rise"] >= _NOISE["fraction"]:
        rise = f"{100 * edge['rise']:.1f} % above the mean of the belt's two sides"
        yield f"edge stress, {edge['material']}", f"{figure(edge['peak_mpa'], 'MPa')}, which is {rise}"


def _towards(value: float, unit: str, between: str = "") -> str:
    if abs(value) < _NOISE[unit]:
        return f"under {figure(_NOISE[unit], unit)} {between}".rstrip(", ")
    return f"{figure(abs(value), unit, 3)} {between}towards {'+' if value > 0 else '-'}z"
