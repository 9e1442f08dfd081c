"""What `fembelt check` understood of a case, as labels and sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fembelt.display import figure, fixed, fixed_number, percent, shown_unit, shown_value

Figures = Mapping[str, Any]
Line = tuple[str, str]

_MOST_ROWS = 6  # of a schedule, that are told one by one
_MASSES = {
    "inertia_kg_m2": ("inertia", "kg m^2"),
    "damping_nm_s_per_rad": ("damping", "N m s/rad"),
    "tensioner_mass_kg": ("moving mass", "kg"),
    "tensioner_damping_n_s_per_m": ("damping of its travel", "N s/m"),
    "arm_inertia_kg_m2": ("its arm's inertia", "kg m^2"),
    "arm_damping_nm_s_per_rad": ("its arm's damping", "N m s/rad"),
}


def understood(figures: Figures) -> Iterator[Line]:
    """From the case's `overview`."""
    yield from _belt(figures["belt"], figures["mount"])
    is_toothed = figures["belt"]["shape"] == "toothed"
    is_layout = list(figures["pulleys"]) != ["driver", "driven"]
    for name, pulley in figures["pulleys"].items():
        yield name, (_under_teeth if is_toothed else _pulley)(pulley, is_layout)
        yield from (("", words) for words in (*_across(pulley), *_masses(pulley)))
    yield "friction", f"{figures['friction']:g}"
    yield from _mounting(figures)
    yield from _running(figures["run"]) if figures["run"] else [("run", "none: the belt is only mounted")]
    part = "the whole belt" if figures["mesh"].get("is_whole") else "half the belt"
    counts = "{along} x {across} x {through} elements of order {order} in " + part + ", {unknowns} unknowns"
    if is_toothed:
        counts = "a slice in plane strain: {along} pitches of {elements_in_a_pitch} elements"
    yield "mesh", figures["mesh"].get("file") or counts.format(**figures["mesh"])


def _mm(length: float, digits: int = 5) -> str:
    return figure(length, "mm", digits)


def _belt(belt: Figures, mount: Figures) -> Iterator[Line]:
    width, height = _mm(belt["top_width_mm"], 4), _mm(belt["height_mm"], 4)
    wedge = f"flanks at {belt['angle_deg']:g} deg, datum line {_mm(belt['datum_depth_mm'], 4)} below the back"
    shapes = {
        "round": f"round, {height} thick",
        "flat": f"flat, {width} wide and {height} thick",
        "wedge": f"{width} wide and {height} high, {wedge}",
    }
    shape = _toothed(belt) if belt["shape"] == "toothed" else shapes[belt["shape"]]
    yield "section", (f"{belt['section']}: " if belt["section"] else "") + shape
    length = f"about {fixed(belt['length_mm'], 'mm', 1)}" if belt["length_is_found"] else _mm(belt["length_mm"], 6)
    each = f"{belt['count']} belts, each " * (belt["count"] > 1) + f"{belt['ribs']} ribs, " * bool(belt["ribs"])
    if belt["shape"] == "toothed":
        each += f"{belt['teeth']} teeth, " if belt["teeth"] else "cut to fit and clamped, "
    stiffness, mass = figure(belt["axial_stiffness_n"], "N"), figure(belt["mass_kg_per_m"], "kg/m")
    yield "belt", f"{each}{length} long, with an axial stiffness EA of {stiffness} and a mass of {mass}"
    if mount.get("stock_belts"):
        yield "nearest belts to buy", " or ".join(mount["stock_belts"])
    if belt["taken_as"]:
        yield "", belt["taken_as"]
    for layer in belt["layers"]:
        modulus, density = figure(layer["axial_modulus_mpa"], "MPa", 5), figure(layer["density_kg_per_m3"], "kg/m^3")
        made_of = f"{layer['material']}: {_mm(layer['thickness_mm'], 4)}, {layer['model']}"
        yield "layer", f"{made_of}, {modulus} along the belt, {density}"
    if belt["section"]:
        yield "", "Layers and materials that the case leaves to the standard section are estimates."


def _toothed(belt: Figures) -> str:
    teeth = f"teeth {_mm(belt['tooth_height_mm'], 3)} high at a pitch of {_mm(belt['pitch_mm'], 4)}"
    return (
        f"{_mm(belt['width_mm'], 4)} wide and {_mm(belt['height_mm'], 4)} thick, with {teeth}, and {belt['cord']} cords"
    )


def _under_teeth(pulley: Figures, is_layout: bool) -> str:
    outside, pitch = _mm(pulley["outside_diameter_mm"]), _mm(pulley["pitch_diameter_mm"])
    roller = f"a plain roller on the belt's {'back' if pulley['kind'] == 'back' else 'teeth'}"
    what = f"{pulley['teeth']} teeth" if pulley["teeth"] else roller
    words = [f"{what} ({outside} outside, {pitch} on the pitch line){_place(pulley) * is_layout}"]
    words.append(f"wrap {pulley['wrap_deg']:.1f} deg")
    return ", ".join(words + ([figure(pulley["speed_rpm"], "rpm", 5)] if "speed_rpm" in pulley else []))


def _place(pulley: Figures) -> str:
    return f" at [{', '.join(fixed_number(pulley[key], 'mm', 1) for key in ('x_mm', 'y_mm'))}]"


def _pulley(pulley: Figures, is_layout: bool) -> str:
    others = [
        f"{_mm(pulley[key])} {words}"
        for key, words in (("outside_diameter_mm", "outside"), ("pitch_diameter_mm", "on the pitch line"))
        if _mm(pulley[key]) != _mm(pulley["diameter_mm"]) and (pulley.get("has_rim", True) or words != "outside")
    ]
    words = [_mm(pulley["diameter_mm"]) + f" ({', '.join(others)})" * bool(others)]
    words[0] += _place(pulley) * is_layout
    groove = f"groove {pulley['groove_angle_deg']:g} deg"
    groove += f", {_mm(pulley['groove_depth_mm'], 3)} deep" * ("axial_force_n" not in pulley)
    kinds = {"grooved": groove, "round": "round groove", "flat": "flat", "back": "plain, on the back"}
    words += [f"wrap {pulley['wrap_deg']:.1f} deg", kinds[pulley["kind"]]]
    if "speed_rpm" in pulley:
        words.append(f"{figure(pulley['speed_rpm'], 'rpm', 5)} without slip")
    return ", ".join(words)


def _across(pulley: Figures) -> Iterator[str]:
    diameter = _mm(pulley["diameter_mm"], 4)
    if width := pulley.get("groove_width_mm"):
        yield f"its groove is {_mm(width)} wide at the rim, so the unloaded belt sits on {diameter}"
    if force := pulley.get("axial_force_n"):
        found = f"they set the tension, and take up the belt at about {diameter}"
        yield f"{figure(force, 'N')} press its sheaves together: {found}"
    if face := pulley.get("face_width_mm"):
        crown = f"a crown of {_mm(pulley['crown_mm'])}" if "crown_mm" in pulley else "no crown"
        yield f"its face is {_mm(face, 4)} wide, with {crown}"
    if offset := pulley.get("offset_mm"):
        way = "+z, the viewer" if offset > 0 else "-z, away from the viewer"
        yield f"it is offset by {_mm(abs(offset))} towards {way}"
    if tilt := pulley.get("tilt_deg"):
        yield f"the +z end of its axis leans by {tilt:g} deg towards {pulley['tilt_towards_deg']:g} deg from +x"


def _masses(pulley: Figures) -> Iterator[str]:
    """With an exponent where needed: a small pulley's inertia would otherwise read 0."""
    given = ((words, pulley[key], unit) for key, (words, unit) in _MASSES.items() if key in pulley)
    if told := [f"{words} {shown_value(value, unit):.4g} {shown_unit(unit)}" for words, value, unit in given]:
        yield ", ".join(told)


def _mounting(figures: Figures) -> Iterator[Line]:
    mount = figures["mount"]
    path = fixed(mount["path_length_mm"], "mm", 1)
    if "centre_distance_mm" in mount:
        yield "centre distance", f"{fixed(mount['centre_distance_mm'], 'mm', 1)}, for a path of {path}"
    else:
        yield "path", f"{path}, {'' if figures['clockwise'] else 'anti'}clockwise"
    yield "stretch", f"{100 * mount['fitting_strain']:.2f} %"
    yield "tension", f"about {figure(mount['span_tension_n'], 'N', 3)} in each span of a belt at rest"
    if "tension_rule" in mount:
        yield "this tension is", mount["tension_rule"]
    if "shaft_load_n" in mount:
        yield "shaft load", f"about {figure(mount['shaft_load_n'], 'N', 3)} on each shaft"
    turned = "The drive is turned by hand before the tension is read"
    how = turned if mount["seated"] else "The belt is only pulled taut, and the drive is not turned by hand"
    is_toothed = figures["belt"]["shape"] == "toothed"
    gives = "the belt beds down on its pulleys" if is_toothed else "the belt sinks into its grooves"
    yield "", f"{how}. A run also finds how far {gives}, which these figures leave out."


def _running(run: Figures) -> Iterator[Line]:
    held = "the shafts are locked" if run["hold"] == "centres" else "a weight keeps the shaft load"
    speeds = f"{figure(run['speed_rpm'], 'rpm', 5)}, with the belt at {figure(run['belt_speed_m_per_s'], 'm/s', 3)}"
    yield "run", f"{run['method']}, at {'up to ' * ('schedule' in run)}{speeds}; {held}"
    torque = (
        f", which is {figure(run['load_torque_nm'], 'N m')} on the driven pulley" if "load_torque_nm" in run else ""
    )
    yield "load", figure(run["power_w"], "W", 5) + torque + ", at that speed and 100 % load" * ("schedule" in run)
    yield from schedule_lines(run.get("schedule", ()))
    if run["driver_angle_rad"]:
        yield "driver turns", f"{run['driver_angle_rad']:.5g} rad, in about {run['steps']} steps or more"
    if "ambient_c" in run:
        yield "air", figure(run["ambient_c"], "°C")
    if cooling := run.get("cooling_w_per_m2_k"):
        yield "cooling", ", ".join(f"{figure(value, 'W/(m^2 K)')} on the {part}" for part, value in cooling.items())


def schedule_lines(rows: Sequence[Figures]) -> Iterator[Line]:
    """From `schedule_rows`. Of many rows, the first ones and the last."""
    if not rows:
        return
    highest = figure(max(row["speed_rpm"] for row in rows), "rpm", 5)
    yield (
        "schedule",
        f"{len(rows)} rows, from {rows[0]['time_s']:.6g} to {rows[-1]['time_s']:.6g} s, at up to {highest}",
    )
    told = [
        f"at {row['time_s']:.6g} s: {figure(row['speed_rpm'], 'rpm', 5)}, {percent(row['load'])} load" for row in rows
    ]
    if len(told) > _MOST_ROWS:
        told[_MOST_ROWS - 2 : -1] = [f"({len(told) - _MOST_ROWS + 1} more rows)"]
    yield from (("", words) for words in told)
