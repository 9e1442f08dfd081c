"""The report's tables that have columns: of pulleys, spans, readings, teeth, arcs, losses, heat and modes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fembelt.display import fixed_number, heading, number
from fembelt.results.findings.finding import amounts
from fembelt.results.verdict.headlines import is_benchmark, is_to_fit
from fembelt.results.verdict.mode_tables import mode_tables
from fembelt.results.verdict.toothed_lines import has_teeth
from fembelt.views.source import ends_unsettled

Figures = Mapping[str, Any]


class Column(NamedTuple):
    words: str
    key: str
    unit: str  # metric; in "%" a share is shown
    decimals: int | None = None
    digits: int = 4  # if it has no fixed decimals

    def cell(self, value: float | None) -> str:
        if value is None:
            return ""
        value *= 100 if self.unit == "%" else 1
        return (
            number(value, self.unit, self.digits)
            if self.decimals is None
            else fixed_number(value, self.unit, self.decimals)
        )


class ColumnTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    is_text: bool = False  # rather than figures, which stand to the right
    marked: Sequence[int] = ()  # the rows that stand out


_HUB = (
    Column("wrap", "wrap_deg", "°", 1),
    Column("hub load", "hub_load_n", "N"),
    Column("towards", "hub_angle_deg", "°", 0),
)
_MOVED = Column("moved into the belt", "travel_mm", "mm", 2), Column("swung into the belt", "swing_deg", "°", 2)
_AT_REST = (
    Column("x", "x_mm", "mm", 1),
    Column("y", "y_mm", "mm", 1),
    *_HUB,
    Column("belt sits deeper by", "sink_mm", "mm", 2),
    *_MOVED,
)
_RUNNING = (
    Column("speed", "speed_rpm", "rpm"),
    Column("speed loss", "speed_loss", "%", 2),
    Column("torque", "torque_nm", "N m"),
    Column("power", "power_w", "W"),
    *_HUB,
    Column("slipping arc", "slip_deg", "°", 0),
    *_MOVED,
)
_READINGS = (
    Column("tension", "tension_n", "N"),
    Column("frequency", "frequency_hz", "Hz", digits=3),
    Column("deflection force", "deflection_force_n", "N", digits=3),
    Column("at a deflection of", "deflection_mm", "mm", 1),
)
_SPANS = (
    Column("length", "length_mm", "mm", 1),
    *_READINGS,
    Column("running tension", "running_n", "N"),
    Column("running frequency", "running_hz", "Hz", digits=3),
)
_ARCS = (
    Column("in contact", "wrap_deg", "°", 0),
    Column("mostly sticking", "stick_deg", "°", 0),
    Column("mostly slipping", "slip_deg", "°", 0),
)
_TEETH = (
    Column("teeth", "teeth", ""),
    Column("in mesh", "teeth_in_mesh", ""),
    Column("largest tooth force", "largest_force_n", "N", digits=3),
    Column("stress at the root", "root_stress_mpa", "MPa", digits=3),
    Column("tension at the root", "root_tension_mpa", "MPa", digits=3),
    Column("ride-out", "ride_out", "%", 1),
)
_AGAINST_THE_DRIVER = (
    Column("lag", "lag_deg", "°", digits=3),
    Column("backlash", "backlash_deg", "°", digits=3),
    Column("torsional stiffness", "torsional_stiffness_nm_per_rad", "N m/rad", digits=3),
    Column("transmission error", "transmission_error_deg", "°", digits=3),
)
_SHEAVES = (
    Column("pitch line runs on", "running_diameter_mm", "mm", 1),
    Column("axial force", "axial_force_n", "N"),
)
_ACROSS = (
    Column("entry angle", "entry_angle_deg", "°", 2),
    Column("belt off the middle", "lateral_mm", "mm", 2),
    Column("side force", "side_force_n", "N", 2),
)
_FLANKS = (
    Column("normal force", "normal_force_n", "N"),
    Column("peak pressure", "peak_pressure_mpa", "MPa", digits=3),
    Column("sliding in a pass", "sliding_mm", "mm", 2),
    Column("friction loss", "friction_loss_w", "W", digits=3),
)
_STAGES = {"run": "running", "mount": "at rest"}
_OF_FRICTION_BELTS = "speed_loss", "slip_deg", "sink_mm"
_LOSSES = (
    Column("sliding", "sliding_w", "W", digits=3),
    Column("hysteresis", "hysteresis_w", "W", digits=3),
    Column("share of the loss", "share", "%", 1),
)


def drive_grids(summary: Figures) -> Iterator[ColumnTable]:
    mount, run = summary.get("mount", {}), summary.get("run", {})
    if "pulleys" not in mount:
        return
    note = "A hub load is the belt's pull on the shaft; its direction is anticlockwise from +x."
    running, at_rest = (
        [column for column in columns if not (has_teeth(mount) and column.key in _OF_FRICTION_BELTS)]
        for columns in (_RUNNING, _AT_REST)
    )
    if "pulleys" in run:
        running = [column for column in running if column.key != "power_w" or not ends_unsettled(summary)]
        yield _grid(f"Pulleys, {_when_running(summary)}", "pulley", list(run["pulleys"].items()), running)
    yield _grid("Pulleys, at rest", "pulley", list(mount["pulleys"].items()), at_rest, note)
    if mount.get("variable_speed"):
        rows = [
            (f"{name}, {when}", pulley)
            for stage, when in _STAGES.items()
            for name, pulley in summary.get(stage, {}).get("pulleys", {}).items()
        ]
        yield _grid(
            "Sheaves", "pulley", rows, _SHEAVES, "The axial force is that of the belts on one side of the grooves."
        )
    spans = [(f"{span['from']} → {span['to']}", dict(span)) for span in mount["spans"]]
    for (_, span), moving in zip(spans, run.get("spans", ()), strict=False):
        span |= {"running_n": moving["tension_n"], "running_hz": moving["frequency_hz"]}
    is_drive = not is_benchmark(summary)
    columns = [column for column in _SPANS if is_drive or "deflection" not in column.key]
    note = "At rest, unless the heading says running" + ", which is at the end" * ("schedule" in summary)
    yield _grid("Spans", "span", spans, columns, f"{note}.")
    if not is_drive:
        return
    fitting = mount["fitting"]
    belts = [("new", fitting["new"]), ("run in", fitting["run_in"])]
    if not is_to_fit(summary) or fitting["new"]["tension_n"] <= fitting["run_in"]["tension_n"]:
        belts = [("as simulated", fitting["run_in"])]
    note = "Any one of the three, on one belt at rest, in the middle of the span from {from} to {to}.".format(**fitting)
    yield _grid("What the fitter reads", "belt", belts, _READINGS, note)


def alignment_grids(summary: Figures) -> Iterator[ColumnTable]:
    """Of the last stage. A groove holds the belt in its middle, and a belt that drifts has no place."""
    key = next((key for key in _STAGES if "pulleys" in summary.get(key, {})), None)
    if key is None:
        return
    stage, when = summary[key], _STAGES[key]
    rows = []
    for name, pulley in stage["pulleys"].items():
        void = ["lateral_mm"] * bool(pulley["guides"] or stage["drift_mm_per_lap"])
        rows.append((name, pulley | dict.fromkeys(void + ["entry_angle_deg"] * (not pulley["guides"]))))
    note = "Each is positive towards +z." + " They are a string's: this belt is solved as if in line." * (
        "edge_stress" not in stage
    )
    yield _grid(f"Along the axes, {when}", "pulley", rows, _ACROSS, note)
    flanks = [
        (f"{name}, {words}", pulley["flanks"][side])
        for name, pulley in stage["pulleys"].items()
        for side, words in (("plus_z", "+z"), ("minus_z", "-z"))
        if "flanks" in pulley
    ]
    if flanks:
        yield _grid(f"Flanks, {when}", "flank", flanks, _FLANKS)


def check_grids(summary: Figures) -> Iterator[ColumnTable]:
    rows = [
        [
            check["name"],
            *_beside_its_limit(check),
            ("passes" if summary["status"] == "converged" else "within it") if check["ok"] else "FAILS",
            check["source"],
        ]
        for check in summary.get("checks", ())
    ]
    if rows:
        yield ColumnTable("Checks", ["check", "value", "limit", "verdict", "source"], rows, is_text=True)


def _beside_its_limit(check: Figures) -> tuple[str, str]:
    value, limit = amounts(check["value"], check["limit"], check["unit"])
    return value, {True: "at least ", False: "at most ", None: ""}[check.get("is_minimum")] + limit


def teeth_grids(summary: Figures) -> Iterator[ColumnTable]:
    is_running = "pulleys" in summary.get("run", {})
    rows = [
        (name, {**pulley, "largest_force_n": max(map(abs, pulley.get("tooth_forces_n", ())), default=None)})
        for name, pulley in summary["run" if is_running else "mount"]["pulleys"].items()
        if "teeth" in pulley
    ]
    (driver, own), *others = rows
    rows = [(driver, own | dict.fromkeys(column.key for column in _AGAINST_THE_DRIVER)), *others]
    note = (
        "Force, stress and ride-out are the highest as one tooth passes; ride-out is a share of a tooth's height. "
        f"Angles are each pulley's own, against {driver}. Lag is from the middle of the backlash, and transmission "
        "error from peak to peak."
    )
    title = "Teeth, running" if is_running else "Teeth, at rest"
    yield _grid(title, "pulley", rows, (*_TEETH, *_AGAINST_THE_DRIVER), note * is_running)


def contact_grids(summary: Figures) -> Iterator[ColumnTable]:
    for stage, title in ("run", f"Arcs, {_when_running(summary)}"), ("mount", "Arcs, at rest"):
        if (found := summary.get(stage, {}).get("arcs")) and not has_teeth(summary[stage]):
            yield _grid(title, "pulley", list(found.items()), _ARCS)


def loss_grids(summary: Figures) -> Iterator[ColumnTable]:
    run = summary["run"]
    whole = {"sliding_w": run["friction_loss_w"], "hysteresis_w": run["hysteresis_loss_w"]}

    def shared(lost: Figures) -> Figures:
        return {**lost, "share": sum(lost.get(key, 0.0) for key in whole) / (sum(whole.values()) or 1)}

    rows = [(name, shared(lost)) for name, lost in (*run["losses"]["pulleys"].items(), ("the whole drive", whole))]
    yield _grid(
        "By pulley", "pulley", rows, _LOSSES, "A pulley is charged with the belt up to the middle of its spans."
    )
    if whole["hysteresis_w"]:
        rows = [(f"{place}: {one['material']}", shared(one)) for place, one in enumerate(run["losses"]["layers"], 1)]
        yield _grid("By layer", "layer, from the back", rows, _LOSSES)


def temperature_grids(summary: Figures) -> Iterator[ColumnTable]:
    found = summary["run"]["temperature"]
    parts = [
        ("the air", found["ambient_c"]),
        ("the belt's mean", found["belt_c"]),
        ("its hottest point", found["peak_c"]),
    ]
    rows = [(name, {"celsius": celsius}) for name, celsius in (*parts, *found["pulleys"].items())]
    note = "The cooling is uncertain by a factor of two, and so is each rise above the air, nearly."
    yield _grid("Belt and pulleys", "part", rows, [Column("estimated temperature", "celsius", "°C", 0)], note)


def mode_grids(summary: Figures) -> Iterator[ColumnTable]:
    """A last column without a heading flags the resonances near the running speed."""
    for title, header, rows, remark in mode_tables(summary["modes"]):
        marked = [index for index, row in enumerate(rows) if row[-1] and not header[-1]]
        yield ColumnTable(title, header, rows, remark, is_text=True, marked=marked)


def _when_running(summary: Figures) -> str:
    return "at the end" if "schedule" in summary else "running"


def _grid(
    title: str, first: str, rows: Sequence[tuple[str, Figures]], columns: Sequence[Column], note: str = ""
) -> ColumnTable:
    """Columns that no row has are left out."""
    kept = [column for column in columns if any(row.get(column.key) is not None for _, row in rows)]
    cells = [[name, *(column.cell(row.get(column.key)) for column in kept)] for name, row in rows]
    return ColumnTable(title, [first, *(heading(column.words, column.unit) for column in kept)], cells, note)
