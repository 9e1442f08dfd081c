"""The figures of each stage, labelled so that a fitter needs no manual."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.display import figure, fixed, percent, shown_unit, shown_value
from fembelt.results.names import CORD_SHEET
from fembelt.results.verdict.alignment_lines import across_lines, sheave_lines
from fembelt.results.verdict.dynamic_lines import temperature_lines
from fembelt.results.verdict.toothed_lines import has_teeth, mesh_lines
from fembelt.units import in_unit

Figures = Mapping[str, Any]
Line = tuple[str, str]

_VISIBLE = 0.05  # mm


def mounted_lines(mount: Figures, with_parts: bool, is_drive: bool, to_fit: bool, with_across: bool) -> Iterator[Line]:
    """`to_fit` says that the tension is one to fit a belt to. Only the last stage is told `with_across`."""
    belts = mount.get("belts", 1)
    if "stock_belts" in mount:
        found = "cut to fit and clamped" if has_teeth(mount) else "found to fit"
        yield "belt length", f"{fixed(mount['belt_length_mm'], 'mm', 1)}, {found}"
        if mount["stock_belts"]:
            yield "nearest belts to buy", " or ".join(mount["stock_belts"])
    elif _is_layout(mount):
        yield "belt length", fixed(mount["belt_length_mm"], "mm", 1)
    if "centre_distance_mm" in mount:
        yield "centre distance", fixed(mount["centre_distance_mm"], "mm", 2)
    yield "span tension", figure(mount["span_tension_n"], "N") + f" in each of the {belts} belts" * (belts > 1)
    if "tension_rule" in mount:
        yield "this tension is", mount["tension_rule"]
    if "shaft_load_n" in mount:
        yield "shaft load", f"{figure(mount['shaft_load_n'], 'N')} on each shaft"
    if _is_layout(mount):
        yield from _pulleys(mount) if with_parts else ()
    elif abs(mount.get("sink_mm", 0.0)) >= _VISIBLE and not has_teeth(mount):
        way = "deeper" if mount["sink_mm"] >= 0 else "higher"
        yield "belt on the driver", f"sits {fixed(abs(mount['sink_mm']), 'mm', 2)} {way} than without tension"
    yield from mesh_lines(mount)
    yield from sheave_lines(mount)
    yield from across_lines(mount) if with_across else ()
    if is_drive and "fitting" in mount:
        yield from _fitting(mount["fitting"], _is_layout(mount), to_fit)
    yield from peak_lines(mount)


def _fitting(fitting: Figures, is_layout: bool, to_fit: bool) -> Iterator[Line]:
    def reading(state: str) -> str:
        read = fitting[state]
        force, distance = figure(read["deflection_force_n"], "N", 3), fixed(read["deflection_mm"], "mm", 1)
        push = f"{force} pushes its middle in by {distance}"
        return f"the plucked span sounds at {figure(read['frequency_hz'], 'Hz', 3)}, and {push}"

    if is_layout:
        yield "span to gauge", "from {from} to {to}".format(**fitting)
    yield "at this tension", reading("run_in")
    advised = fitting.get("recommended")
    if advised and figure(advised["tension_n"], "N", 2) != figure(fitting["run_in"]["tension_n"], "N", 2):
        tension, note = figure(advised["tension_n"], "N", 3), figure(advised["frequency_hz"], "Hz", 3)
        yield "recommended tension", f"{tension} for this load, at which the span sounds at {note}"
    if to_fit and fitting["new"]["tension_n"] > fitting["run_in"]["tension_n"]:
        yield (
            "tension a new belt to",
            f"{figure(fitting['new']['tension_n'], 'N', 3)}, as it slackens at first: {reading('new')}",
        )


def running_lines(run: Figures, with_parts: bool, with_efficiency: bool) -> Iterator[Line]:
    if run["method"] == "transient":
        state = "has settled" if run["settled"] else "has not settled"
        yield "method", f"transient: the driver turned {figure(run['driver_angle_rad'], 'rad')}, and the drive {state}"
    yield from _in_motion(run, with_parts)
    yield from mesh_lines(run)
    yield from sheave_lines(run)
    yield from across_lines(run)
    yield from power_lines(run, with_efficiency)
    yield from temperature_lines(run)
    yield from peak_lines(run)
    if run["method"] == "transient":
        for name, value in run["settled_von_mises_mpa"].items():
            yield f"settled von Mises, {name}", _peak(run, name, value)


def ending_lines(run: Figures, with_parts: bool, with_efficiency: bool) -> Iterator[Line]:
    """Of a run that follows time. Losses mean little while energy still goes into motion."""
    is_moving = any(pulley["speed_rpm"] for pulley in run["pulleys"].values())
    yield "the drive", "has settled" if run["settled"] else "has not settled" if is_moving else "stands"
    yield from _in_motion(run, with_parts, run["settled"])
    if run["settled"]:
        yield from power_lines(run, with_efficiency)
        yield from temperature_lines(run)


def _in_motion(run: Figures, with_parts: bool, with_speed_loss: bool = True) -> Iterator[Line]:
    if not _is_layout(run):
        yield from _pair(run, with_speed_loss)
    elif with_parts:
        yield from _pulleys(run)
        for span in run["spans"]:
            yield f"span {span['from']} to {span['to']}", f"tension {figure(span['tension_n'], 'N')}"


def power_lines(run: Figures, with_efficiency: bool) -> Iterator[Line]:
    """What is lost is the power in less the power out, and its parts add up to it, to the last digit shown."""
    if has_teeth(run) and "hysteresis_loss_w" not in run:  # a toothed string loses nothing
        yield from [("power", f"{figure(run['power_out_w'], 'W')}; losses are not estimated")] * bool(
            run["power_out_w"]
        )
        return
    sliding, hysteresis = run["friction_loss_w"], run.get("hysteresis_loss_w", 0.0)
    power_in, digits = (run["power_in_w"], 4) if run["power_out_w"] else (sliding + hysteresis, 3)
    decimals = max(digits - 1 - int(f"{shown_value(power_in, 'W'):e}".partition("e")[2]), 0)
    into, out, sliding, bending = (
        round(shown_value(power, "W"), decimals) for power in (power_in, run["power_out_w"], sliding, hysteresis)
    )

    def text(power: float) -> str:
        return f"{power:z.{decimals}f} {shown_unit('W')}"

    error = round(into - out - sliding - bending, decimals)
    if abs(error) <= 2 * 10.0**-decimals and abs(error) <= sliding:  # that of rounding alone
        sliding, error = sliding + error, 0.0
    parts = f"{text(sliding)} by sliding" + (f" and {text(bending)} by hysteresis" if hysteresis else "")
    parts += f", {'plus' if error > 0 else 'less'} {text(abs(error))} of numerical error" if error else ""
    parts += "" if hysteresis else "; hysteresis is not counted"
    if not run["power_out_w"]:
        yield "power to turn it", f"{text(into)}: {parts}"
        return
    yield from (("power in", text(into)), ("power out", text(out)), ("power lost", f"{text(into - out)}: {parts}"))
    if with_efficiency:
        yield "efficiency", f"{100 * run['efficiency']:.1f} %"


def _pair(run: Figures, with_speed_loss: bool) -> Iterator[Line]:
    yield "driven speed", figure(in_unit(run["driven_speed_rad_s"], "rotational speed", "rpm"), "rpm")
    if not has_teeth(run) and with_speed_loss:
        yield _lost_speed(run)
    yield "tight span's tension", figure(run["tight_tension_n"], "N")
    yield "slack span's tension", figure(run["slack_tension_n"], "N")
    yield "shaft load", f"{figure(run['shaft_load_n'], 'N')} on each shaft"
    yield (
        "driver's torque",
        figure(run["driver_torque_nm"], "N m") + ", with the losses" * bool(run.get("hysteresis_loss_w")),
    )
    yield "load torque", figure(run["load_torque_nm"], "N m")


def _lost_speed(run: Figures) -> Line:
    if (loss := run.get("pulleys", {}).get("driven", {}).get("speed_loss")) is None:
        return "slip", f"{100 * run['slip']:.2f} %"
    return "speed loss", f"{100 * loss:z.2f} % of its speed without load"


def _pulleys(stage: Figures) -> Iterator[Line]:
    for index, (name, pulley) in enumerate(stage["pulleys"].items()):
        words = [f"hub load {figure(pulley['hub_load_n'], 'N')} towards {pulley['hub_angle_deg']:z.0f} deg"]
        if "speed_rpm" not in pulley:
            words.insert(0, f"wrap {pulley['wrap_deg']:.1f} deg")
        else:
            words.insert(0, figure(pulley["speed_rpm"], "rpm"))
            if pulley["power_w"]:
                words += [f"torque {figure(pulley['torque_nm'], 'N m')}", f"power {figure(pulley['power_w'], 'W')}"]
            if index and pulley["power_w"] and pulley["speed_loss"] is not None and "teeth" not in pulley:
                words.append(f"speed loss {100 * pulley['speed_loss']:z.2f} %")
        if "travel_mm" in pulley:
            words.append(travel(pulley))
        yield name, ", ".join(words)


def travel(pulley: Figures) -> str:
    """Of a slide or a tensioner, from its `at`."""
    way, swing = "into the belt" if pulley["travel_mm"] >= 0 else "outwards", pulley.get("swing_deg")
    far = f"moved {fixed(abs(pulley['travel_mm']), 'mm', 2)}" if swing is None else f"arm swung {abs(swing):.2f} deg"
    return f"{far} {way}" + ", onto its stop" * pulley.get("on_stop", False)


def _is_layout(stage: Figures) -> bool:
    """A short form is told as the two pulleys that it is. So are folders of format 1, which list no pulleys."""
    pulleys = stage.get("pulleys", {})
    return bool(pulleys) and (list(pulleys) != ["driver", "driven"] or any("travel_mm" in p for p in pulleys.values()))


def limit_lines(traction: Figures, is_in_the_error: bool) -> Iterator[Line]:
    """The error of a drive that slips names its pulley."""
    whose = "driver" if traction.get("torque_of") == "driver" else "load"
    usable = f"at a speed loss of {percent(USABLE_SPEED_LOSS)}"
    if "speed_loss_limit" in traction:
        limit = traction["speed_loss_limit"]
        usable += (
            f", which is for short spells: keep within {percent(limit)}" if limit else "; an elastic belt bears more"
        )
    if "usable_torque_nm" in traction:
        torque, power = figure(traction["usable_torque_nm"], "N m"), figure(traction["usable_power_w"], "W")
        yield f"usable {whose} torque", f"{torque}, giving {power}, {usable}"
    if "usable_load_factor" in traction:
        yield "usable load", f"{100 * traction['usable_load_factor']:.0f} % of the case's, at that speed loss"
    if traction["max_torque_nm"]:
        yield f"largest {whose} torque", figure(traction["max_torque_nm"], "N m")
    if "max_power_w" in traction:
        loss = traction.get("speed_loss_at_max_torque", traction["slip_at_max_torque"])
        yield "speed loss at that torque", f"{100 * loss:.1f} %"
        yield "largest power out", figure(traction["max_power_w"], "W")
    if traction.get("slipping_pulley") and not is_in_the_error:
        yield "it slips first on", traction["slipping_pulley"]
    if traction.get("load_share"):
        yield "this load", f"{100 * traction['load_share']:.0f} % of the largest torque"


def peak_lines(stage: Figures) -> Iterator[Line]:
    """A cords' sheet is left out: a reader would hold its stress against the strength of glass or steel."""
    sheet = CORD_SHEET if has_teeth(stage) else None
    for name, value in stage.get("peak_von_mises_mpa", {}).items():
        if name != sheet:
            yield f"peak von Mises, {name}", _peak(stage, name, value)
    if "peak_location" in stage:
        yield "the highest of these lies" if sheet else "the highest stress lies", stage["peak_location"]["place"]


def _peak(stage: Figures, material: str, value: float) -> str:
    if material in stage.get("mesh_dependent_peaks", ()):
        return f"{figure(value, 'MPa', 2)} on this mesh; it does not converge"
    return figure(value, "MPa")
