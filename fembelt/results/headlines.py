"""A summary's main figures as text with units, for the terminal, notebooks and the report."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

Lines = list[tuple[str, str]]


def headlines(summary: Mapping[str, Any]) -> dict[str, Lines]:
    """Label and value, under the title of each stage that the summary holds."""
    stages = {
        "Mounted": ("mount", _mounted),
        "Running": ("run", _running),
        "Slip limit": ("traction", _limit),
    }
    found = {title: list(lines(summary[key])) for title, (key, lines) in stages.items() if key in summary}
    return {title: lines for title, lines in found.items() if lines}


def headlines_html(summary: Mapping[str, Any]) -> str:
    left = ' style="text-align: left"'
    rows = [f"<caption{left}>{escape(summary['name'])}: {escape(summary['status'])}</caption>"]
    for title, lines in headlines(summary).items():
        rows.append(f'<tr><th colspan="2"{left}>{title}</th></tr>')
        rows += [f"<tr><td{left}>{escape(label)}</td><td{left}>{escape(value)}</td></tr>" for label, value in lines]
    notes = "".join(f"<p>Warning: {escape(warning)}</p>" for warning in summary["warnings"])
    return f"<table>{''.join(rows)}</table>{notes}"


def figure(value: float, unit: str = "") -> str:
    """Four significant digits, without an exponent for large values."""
    text = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}" if abs(value) >= 1e-4 else "0"
    return f"{text} {unit}".strip()


def _mounted(mount: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "centre distance", f"{mount['centre_distance_mm']:.2f} mm"
    yield "shaft load", figure(mount["shaft_load_n"], "N")
    yield "span tension", figure(mount["span_tension_n"], "N")
    yield "sink on the driver", f"{mount['sink_mm']:.2f} mm"
    yield from _peaks(mount)


def _running(run: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if "slip" not in run:
        return
    turned = f", {figure(run['driver_angle_rad'], 'rad')}, {'settled' if run['settled'] else 'not settled'}"
    yield "method", run["method"] + (turned if run["method"] == "transient" else "")
    yield (
        "tight and slack tension",
        f"{figure(run['tight_tension_n'])} and {figure(run['slack_tension_n'], 'N')}",
    )
    yield "shaft load", figure(run["shaft_load_n"], "N")
    yield (
        "driver and load torque",
        f"{figure(run['driver_torque_nm'])} and {figure(run['load_torque_nm'], 'N m')}",
    )
    yield (
        "driven speed",
        f"{figure(run['driven_speed_rad_s'], 'rad/s')} ({figure(run['driven_speed_rad_s'] * 9.549297, 'rpm')})",
    )
    yield "slip", f"{100 * run['slip']:.2f} %"
    yield "power in and out", f"{figure(run['power_in_w'])} and {figure(run['power_out_w'], 'W')}"
    yield "efficiency", f"{100 * run['efficiency']:.1f} %"
    yield from _peaks(run)
    if run["method"] == "transient":
        for name, value in run["settled_von_mises_mpa"].items():
            yield f"settled von Mises, {name}", figure(value, "MPa")


def _limit(traction: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield "largest load torque", figure(traction["max_torque_nm"], "N m")
    if "max_power_w" in traction:
        yield "slip at that torque", f"{100 * traction['slip_at_max_torque']:.1f} %"
        yield "largest power out", figure(traction["max_power_w"], "W")
    if traction.get("load_share"):
        yield "load, of the largest torque", f"{100 * traction['load_share']:.0f} %"


def _peaks(stage: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in stage["peak_von_mises_mpa"].items():
        yield f"peak von Mises, {name}", figure(value, "MPa")
    yield "the highest lies", stage["peak_location"]["place"]
