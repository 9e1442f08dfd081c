"""A summary's main figures as text with units, for the terminal, notebooks and the report."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any

from fembelt.case.references import unit_of
from fembelt.catalogue.makers_rules import USABLE_SPEED_LOSS
from fembelt.display import figure
from fembelt.units import in_unit

Lines = list[tuple[str, str]]

_MOST_FAILURES = 6  # that the verdict spells out
_NOUGHT = 1e-4  # anything smaller is round-off in the summary's units, and is shown as 0


def headlines(summary: Mapping[str, Any], with_parts: bool = True) -> dict[str, Lines]:
    """Label and value, under the title of each stage that the summary holds. Parts are pulleys and spans."""
    is_drive = not is_benchmark(summary)
    stages: dict[str, tuple[str, Callable[[Any], Iterator[tuple[str, str]]]]] = {
        "Checks": ("checks", _verdict),
        "Mounted": ("mount", partial(_mounted, with_parts=with_parts, is_drive=is_drive)),
        "Running": ("run", partial(_running, with_parts=with_parts, is_drive=is_drive)),
        "Slip limit": ("traction", _limit),
        "References": ("references", _references),
    }
    found = {title: list(lines(summary[key])) for title, (key, lines) in stages.items() if key in summary}
    return {title: lines for title, lines in found.items() if lines}


def is_benchmark(summary: Mapping[str, Any]) -> bool:
    """Whether its case says `checks: false`. Any other has at least the check of its stretch."""
    return summary.get("checks") == []


def headlines_html(summary: Mapping[str, Any]) -> str:
    left = ' style="text-align: left"'
    rows = [f"<caption{left}>{escape(summary['name'])}: {escape(summary['status'])}</caption>"]
    for title, lines in headlines(summary).items():
        rows.append(f'<tr><th colspan="2"{left}>{title}</th></tr>')
        rows += [f"<tr><td{left}>{escape(label)}</td><td{left}>{escape(value)}</td></tr>" for label, value in lines]
    notes = "".join(f"<p>Warning: {escape(warning)}</p>" for warning in summary["warnings"])
    return f"<table>{''.join(rows)}</table>{notes}"


def _verdict(checks: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    failed = [check for check in checks if not check["ok"]]
    if failed:
        more = "; summary.json has them all" * (len(failed) > _MOST_FAILURES)
        yield "verdict", f"fails {len(failed)} of {len(checks)} checks{more}"
    elif checks:
        yield "verdict", f"passes all {len(checks)} checks that apply"
    for check in failed[:_MOST_FAILURES]:
        side = "above" if check["value"] > check["limit"] else "below"
        against = f"{amount(check, 'value')}, {side} {amount(check, 'limit')} ({check['source']})"
        yield check["name"], "fails: see the warning" if check["warned"] else against
    for check in checks:
        if check["ok"] and check["name"] == "load against the rating":
            yield check["name"], f"{100 * check['value'] / check['limit']:.0f} % of {amount(check, 'limit')}"


def _references(references: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, str]]:
    for row in references:
        unit = unit_of(row["figure"])
        expected = f"{row['value']:.10g} {unit}".strip()
        if row["found"] is None:
            yield row["figure"], f"not found, so it fails: see the warning. Expected {expected}"
        else:
            found = figure(row["found"], unit, 5) if abs(row["found"]) >= _NOUGHT else f"{row['found']:.3g} {unit}"
            off = "" if row["deviation"] is None else f"{100 * row['deviation']:+z.2f} %, "
            verdict = f"{'within' if row['ok'] else 'OUTSIDE'} the tolerance of {100 * row['tolerance']:g} %"
            yield row["figure"], f"{found.strip()} beside {expected}: {off}{verdict}"
        if row["source"]:
            yield "", row["source"]


def amount(check: Mapping[str, Any], key: str) -> str:
    return figure(100 * check[key], "%", 3) if check["unit"] == "fraction" else figure(check[key], check["unit"])


def _mounted(mount: Mapping[str, Any], with_parts: bool, is_drive: bool) -> Iterator[tuple[str, str]]:
    if "centre_distance_mm" in mount:
        yield "centre distance", f"{mount['centre_distance_mm']:.2f} mm"
        yield "shaft load", figure(mount["shaft_load_n"], "N")
    yield "span tension", figure(mount["span_tension_n"], "N")
    if _is_layout(mount):
        yield "belt length", f"{mount['belt_length_mm']:.1f} mm"
        yield from _pulleys(mount) if with_parts else ()
    else:
        yield "sink on the driver", f"{mount['sink_mm']:.2f} mm"
    if is_drive and (fitting := mount.get("fitting")):
        yield from _fitting(fitting, _is_layout(mount))
    yield from _peaks(mount)


def _fitting(fitting: Mapping[str, Any], is_layout: bool) -> Iterator[tuple[str, str]]:
    where = f", on the span from {fitting['from']} to {fitting['to']}" * is_layout
    states = {"run_in": "fit a run-in belt to", "new": "fit a new belt to"}
    for state, label in ({"new": "a gauge reads"} if fitting["new"] == fitting["run_in"] else states).items():
        read = fitting[state]
        push = f"{figure(read['deflection_force_n'], 'N', 3)} for {read['deflection_mm']:.1f} mm"
        yield label, f"{figure(read['tension_n'], 'N')}: {figure(read['frequency_hz'], 'Hz', 3)}, or {push}{where}"


def _running(run: Mapping[str, Any], with_parts: bool, is_drive: bool) -> Iterator[tuple[str, str]]:
    if "power_in_w" not in run:
        return
    turned = f", {figure(run['driver_angle_rad'], 'rad')}, {'settled' if run['settled'] else 'not settled'}"
    yield "method", run["method"] + (turned if run["method"] == "transient" else "")
    if not _is_layout(run):
        yield from _pair(run)
    elif with_parts:
        yield from _pulleys(run)
        for span in run["spans"]:
            yield f"span {span['from']} to {span['to']}", figure(span["tension_n"], "N")
    sliding, hysteresis = run["friction_loss_w"], run.get("hysteresis_loss_w", 0.0)
    in_rubber = f"hysteresis {figure(hysteresis, 'W', 3)}" if hysteresis else "hysteresis is not counted"
    losses = f"sliding takes {figure(sliding, 'W', 3)}, and {in_rubber}"
    if run["power_out_w"]:
        yield "power in and out", f"{figure(run['power_in_w'])} and {figure(run['power_out_w'], 'W')}"
        yield ("efficiency", f"{100 * run['efficiency']:.1f} %: {losses}") if is_drive else ("losses", losses)
    else:
        yield "power to turn it", f"{figure(sliding + hysteresis, 'W', 3)}: {losses}"
    yield from _peaks(run)
    if run["method"] == "transient":
        for name, value in run["settled_von_mises_mpa"].items():
            yield f"settled von Mises, {name}", figure(value, "MPa")


def _pair(run: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    speed = run["driven_speed_rad_s"]
    rpm = in_unit(speed, "rotational speed", "rpm")
    yield "tight and slack tension", f"{figure(run['tight_tension_n'])} and {figure(run['slack_tension_n'], 'N')}"
    yield "shaft load", figure(run["shaft_load_n"], "N")
    yield "driver and load torque", f"{figure(run['driver_torque_nm'])} and {figure(run['load_torque_nm'], 'N m')}"
    yield "driven speed", f"{figure(speed, 'rad/s')} ({figure(rpm, 'rpm')})"
    if (loss := run.get("pulleys", {}).get("driven", {}).get("speed_loss")) is None:
        yield "slip", f"{100 * run['slip']:.2f} %"
    else:
        yield "speed loss", f"{100 * loss:z.2f} %"


def _pulleys(stage: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for index, (name, pulley) in enumerate(stage["pulleys"].items()):
        words = [f"hub load {figure(pulley['hub_load_n'], 'N')} at {pulley['hub_angle_deg']:z.0f} deg"]
        if "speed_rpm" not in pulley:
            words.insert(0, f"wrap {pulley['wrap_deg']:.1f} deg")
        else:
            words.insert(0, figure(pulley["speed_rpm"], "rpm"))
            if pulley["power_w"]:
                words += [figure(pulley["torque_nm"], "N m"), figure(pulley["power_w"], "W")]
            if index and pulley["power_w"] and pulley["speed_loss"] is not None:
                words.append(f"speed loss {100 * pulley['speed_loss']:z.2f} %")
        if "swing_deg" in pulley:
            words.append(f"arm swung {pulley['swing_deg']:+z.2f} deg into the belt")
        elif "travel_mm" in pulley:
            words.append(f"moved {pulley['travel_mm']:+z.2f} mm into the belt")
        yield name, ", ".join(words)


def _is_layout(stage: Mapping[str, Any]) -> bool:
    """A short form is told as the two pulleys that it is. So are folders of format 1, which list no pulleys."""
    pulleys = stage.get("pulleys", {})
    return bool(pulleys) and (list(pulleys) != ["driver", "driven"] or any("travel_mm" in p for p in pulleys.values()))


def _limit(traction: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    whose = "driver" if traction.get("torque_of") == "driver" else "load"
    if "usable_torque_nm" in traction:
        usable = f"{figure(traction['usable_torque_nm'], 'N m')}, giving {figure(traction['usable_power_w'], 'W')}"
        yield f"usable {whose} torque", f"{usable}, at a speed loss of up to {100 * USABLE_SPEED_LOSS:g} %"
    if "usable_load_factor" in traction:
        yield "the loads may rise", f"to {100 * traction['usable_load_factor']:.0f} % of the case's"
    yield f"largest {whose} torque", figure(traction["max_torque_nm"], "N m")
    if "max_power_w" in traction:
        loss = traction.get("speed_loss_at_max_torque", traction["slip_at_max_torque"])
        yield "speed loss at that torque", f"{100 * loss:.1f} %"
        yield "largest power out", figure(traction["max_power_w"], "W")
    if traction.get("slipping_pulley"):
        yield "it slips first on", traction["slipping_pulley"]
    if traction.get("load_share"):
        yield "load, of the largest torque", f"{100 * traction['load_share']:.0f} %"


def _peaks(stage: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in stage["peak_von_mises_mpa"].items():
        yield f"peak von Mises, {name}", figure(value, "MPa")
    yield "the highest lies", stage["peak_location"]["place"]
