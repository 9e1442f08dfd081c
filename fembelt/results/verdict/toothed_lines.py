"""The figures that only a toothed drive has, labelled for a fitter."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.display import figure, percent
from fembelt.results.findings.limits import RIDE_OUT

Figures = Mapping[str, Any]
Line = tuple[str, str]


def has_teeth(stage: Figures) -> bool:
    return any("teeth" in pulley for pulley in stage.get("pulleys", {}).values())


def mesh_lines(stage: Figures) -> Iterator[Line]:
    """Of each toothed pulley, as far as the stage has the figures. Its angles are its own, against the first's."""
    pulleys = stage.get("pulleys", {})
    for index, (name, pulley) in enumerate(pulleys.items()):
        if "teeth" not in pulley:
            continue
        words = [f"{pulley['teeth_in_mesh']} of its {pulley['teeth']} in mesh"]
        if pulley.get("tooth_forces_n") and pulley["power_w"]:
            words.append(
                f"the most loaded carries {figure(max(pulley['tooth_forces_n'], key=abs), 'N', 3).lstrip('-')}"
            )
        yield f"teeth, {name}", ", ".join(words)
        if "root_stress_mpa" in pulley:
            equivalent, tension = (figure(pulley[f"root_{key}_mpa"], "MPa", 3) for key in ("stress", "tension"))
            yield f"tooth's root, {name}", f"von Mises up to {equivalent}, and largest principal stress up to {tension}"
        if index:
            yield from _against_the_driver(name, pulley, next(iter(pulleys)))


def _against_the_driver(name: str, pulley: Figures, driver: str) -> Iterator[Line]:
    if (lag := pulley.get("lag_deg")) is not None:
        way = "behind" if lag >= 0 else "ahead of"
        yield f"lag, {name}", f"{figure(abs(lag), 'deg', 3)} {way} {driver}, from the middle of the backlash"
    for key, label, unit, meaning in (
        ("backlash_deg", "backlash", "deg", f"with {driver} held"),
        ("torsional_stiffness_nm_per_rad", "stiffness", "N m/rad", f"with {driver} held and the backlash taken up"),
        ("transmission_error_deg", "transmission error", "deg", "from peak to peak, over one tooth"),
    ):
        if pulley.get(key) is not None:
            yield f"{label}, {name}", f"{figure(pulley[key], unit, 3)} {meaning}"


def lag_limit_lines(traction: Figures) -> Iterator[Line]:
    """How the curve of torque against lag ended. None of its ends is the torque at which teeth jump."""
    whose = "driver" if traction["torque_of"] == "driver" else "load"
    most, lag = figure(traction["max_torque_nm"], "N m", 3), figure(traction["lag_deg_at_max_torque"], "deg", 3)
    if (riding := traction["ride_out_torque_nm"]) is not None:
        where = f"on {traction['ride_out_pulley']}, by {percent(RIDE_OUT)} of their height"
        yield "teeth begin to ride out", f"at a {whose} torque of {figure(riding, 'N m', 3)}, {where}"
    yield f"largest {whose} torque solved", f"{most}, with a lag of {lag}"
    endings = {
        "ride-out": "as the teeth ride out. Their jumping is not simulated",
        "solver": "as the solver found no further state. That is no limit of the drive, which may carry more",
        "cords": "far beyond the cords' allowed force, with no tooth riding out. The cords limit this drive",
    }
    yield "the curve ends", endings[traction["ended_by"]]
    if traction.get("load_share"):
        yield "this load", f"{100 * traction['load_share']:.0f} % of the torque at which teeth begin to ride out"
