"""The report's tables that have columns: of pulleys, spans, the fitter's readings, the arcs and the losses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fembelt.results.verdict.headlines import amount, figure, is_benchmark

Figures = Mapping[str, Any]
Columns = Mapping[str, tuple[str, Callable[[float], str]]]  # by heading: the key, and how its value is written


class ColumnTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    is_text: bool = False  # rather than figures, which stand to the right


def _three(value: float) -> str:
    return figure(value, digits=3)


_HUB: Columns = {
    "wrap, °": ("wrap_deg", "{:.1f}".format),
    "hub load, N": ("hub_load_n", figure),
    "towards, °": ("hub_angle_deg", "{:z.0f}".format),
}
_AT_REST: Columns = {
    "x, mm": ("x_mm", "{:z.1f}".format),
    "y, mm": ("y_mm", "{:z.1f}".format),
    **_HUB,
    "sink, mm": ("sink_mm", "{:z.2f}".format),
}
_RUNNING: Columns = {
    "speed, rpm": ("speed_rpm", figure),
    "speed loss, %": ("speed_loss", lambda loss: f"{100 * loss:z.2f}"),
    "torque, N m": ("torque_nm", figure),
    "power, W": ("power_w", figure),
    **_HUB,
    "slipping arc, °": ("slip_deg", "{:.0f}".format),
}
_MOVED: Columns = {"moved, mm": ("travel_mm", "{:+z.2f}".format), "swung, °": ("swing_deg", "{:+z.2f}".format)}
_READINGS: Columns = {
    "tension, N": ("tension_n", figure),
    "frequency, Hz": ("frequency_hz", _three),
    "deflection force, N": ("deflection_force_n", _three),
    "at a deflection of, mm": ("deflection_mm", "{:.1f}".format),
}
_SPANS: Columns = {
    "length, mm": ("length_mm", "{:.1f}".format),
    **_READINGS,
    "running tension, N": ("running_n", figure),
    "running frequency, Hz": ("running_hz", _three),
}


def drive_grids(summary: Figures) -> Iterator[ColumnTable]:
    mount, run = summary.get("mount", {}), summary.get("run", {})
    if "pulleys" not in mount:
        return
    note = "A hub load is the belt's pull on the shaft; its direction is anticlockwise from +x."
    if "pulleys" in run:
        yield _grid("Pulleys, running", "pulley", list(run["pulleys"].items()), {**_RUNNING, **_MOVED})
    yield _grid("Pulleys, at rest", "pulley", list(mount["pulleys"].items()), {**_AT_REST, **_MOVED}, note)
    spans = [(f"{span['from']} → {span['to']}", dict(span)) for span in mount["spans"]]
    for (_, span), running in zip(spans, run.get("spans", ()), strict=False):
        span |= {"running_n": running["tension_n"], "running_hz": running["frequency_hz"]}
    is_drive = not is_benchmark(summary)
    columns = {heading: column for heading, column in _SPANS.items() if is_drive or "deflection" not in column[0]}
    yield _grid("Spans", "span", spans, columns, "At rest, unless the heading says running.")
    if not is_drive:
        return
    fitting = mount["fitting"]
    belts = [("new", fitting["new"]), ("run in", fitting["run_in"])]
    belts = [("new or run in", fitting["new"])] if fitting["new"] == fitting["run_in"] else belts
    note = "Any one of the three, on one belt at rest, in the middle of the span from {from} to {to}.".format(**fitting)
    yield _grid("What the fitter reads", "belt", belts, _READINGS, note)


def check_grids(summary: Figures) -> Iterator[ColumnTable]:
    rows = [
        [
            check["name"],
            amount(check, "value"),
            amount(check, "limit"),
            "passes" if check["ok"] else "FAILS",
            check["source"],
        ]
        for check in summary.get("checks", ())
    ]
    if rows:
        yield ColumnTable("Checks", ["check", "value", "limit", "verdict", "source"], rows, is_text=True)


def contact_grids(summary: Figures) -> Iterator[ColumnTable]:
    arcs = {"in contact, °": "wrap_deg", "mostly sticking, °": "stick_deg", "mostly slipping, °": "slip_deg"}
    columns: Columns = {heading: (key, "{:.0f}".format) for heading, key in arcs.items()}
    for stage, title in ("run", "Arcs, running"), ("mount", "Arcs, at rest"):
        if found := summary.get(stage, {}).get("arcs"):
            yield _grid(title, "pulley", list(found.items()), columns)


def loss_grids(summary: Figures) -> Iterator[ColumnTable]:
    run = summary["run"]
    sliding, hysteresis = run["friction_loss_w"], run["hysteresis_loss_w"]
    whole = {"sliding_w": sliding, "hysteresis_w": hysteresis}
    columns: Columns = {
        "sliding, W": ("sliding_w", _three),
        "hysteresis, W": ("hysteresis_w", _three),
        "share of the loss, %": ("lost_w", lambda lost: f"{100 * lost / ((sliding + hysteresis) or 1):z.1f}"),
    }
    pulleys = [*run["losses"]["pulleys"].items(), ("the whole drive", whole)]
    rows = [(name, lost | {"lost_w": sum(lost.values())}) for name, lost in pulleys]
    yield _grid(
        "By pulley", "pulley", rows, columns, "A pulley is charged with the belt up to the middle of its spans."
    )
    if hysteresis:
        layers = enumerate(run["losses"]["layers"], 1)
        rows = [(f"{number}: {one['material']}", one | {"lost_w": one["hysteresis_w"]}) for number, one in layers]
        yield _grid("By layer", "layer, from the back", rows, columns)


def _grid(title: str, first: str, rows: Sequence[tuple[str, Figures]], columns: Columns, note: str = "") -> ColumnTable:
    """Columns that no row has are left out."""
    kept = {
        heading: column for heading, column in columns.items() if any(row.get(column[0]) is not None for _, row in rows)
    }
    cells = [
        [name, *("" if row.get(key) is None else write(row[key]) for key, write in kept.values())] for name, row in rows
    ]
    return ColumnTable(title, [first, *kept], cells, note)
