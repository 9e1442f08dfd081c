"""What the drawing of a layout says: of a solved drive, of a case that is not solved, and of one that cannot be."""

import cmath
import math
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from fembelt.case import Case
from fembelt.case.drive.fit import LayoutError
from fembelt.display import figure, fixed, shown_by_default_in
from fembelt.geometry import Fault, Mover
from fembelt.results.folder import Results
from fembelt.support.files import refuse_existing
from fembelt.views.charts.plan import LayoutPlan, draw_plan
from fembelt.views.places import pulley_size
from fembelt.views.source import StateName, ends_unsettled, finished_stage
from fembelt.views.style import refuse_format, save_figure

_CREATOR = "fembelt check --plot"


def layout_chart(results: Results, state: StateName = None) -> Figure:
    """By default in the last finished stage. Without one, it has the case's estimates."""
    plan = _solved(results, stage) if (stage := finished_stage(results, state)) else unsolved(results.case)
    if results.status == "slipping" and (name := results.summary.get("traction", {}).get("slipping_pulley")):
        plan = replace(
            plan, faults=[Fault(f"Under its load the belt slips on {name}.", (plan.layout.names.index(name),))]
        )
    return draw_plan(plan)


def unsolved(case: Case) -> LayoutPlan:
    with shown_by_default_in(case.units):
        return _as_a_string(case)


def _as_a_string(case: Case) -> LayoutPlan:
    fit, count = case.fit, len(case.pulleys)
    loads = [fit.belts * fit.span_tension * complex(*fit.layout.path.pull(index)) for index in range(count)]
    notes = [f"{_size(case, index)}, wrap {math.degrees(wrap):.0f}°" for index, wrap in enumerate(fit.wraps)]
    return LayoutPlan(
        case.name,
        f"at rest and not solved: the forces are those of a thin string; {_belts(case, fit.length)}",
        fit.layout,
        _mover(case),
        _with_mover(case, notes, fit.layout.pulleys[fit.mover.pulley].centre if fit.mover else (0, 0)),
        [figure(fit.span_tension, "N", 3)] * count,
        [(load, f"hub {figure(abs(load), 'N', 3)}") for load in loads],
    )


def impossible(title: str, error: LayoutError) -> LayoutPlan:
    assert error.layout is not None
    return LayoutPlan(title, "this layout is refused", error.layout, faults=error.faults or [Fault(str(error))])


def refuse_foreign(path: Path, overwrite: bool) -> None:
    """People edit a case and check it again and again, so an earlier drawing is replaced without their word."""
    refuse_format(path)
    refuse_existing(path, overwrite or (path.is_file() and _CREATOR.encode() in path.read_bytes()))


def save_plan(plan: LayoutPlan, path: Path) -> None:
    save_figure(draw_plan(plan), path, metadata={"Creator": _CREATOR})


def _solved(results: Results, stage: str) -> LayoutPlan:
    case, figures = results.case, results.summary[stage]
    has_power = not ends_unsettled(results.summary)
    layout, notes, loads = case.fit.layout, [], []
    for index, pulley in enumerate(figures["pulleys"].values()):
        layout = layout.moved(index, (pulley["x_mm"], pulley["y_mm"]))
        load = cmath.rect(pulley["hub_load_n"], math.radians(pulley["hub_angle_deg"]))
        loads.append((load, f"hub {figure(abs(load), 'N', 3)}"))
        size = _size(case, index)
        if case.pulleys[case.pulleys.names[index]].is_adjustable:
            size = f"runs on Ø {figure(pulley['running_diameter_mm'], 'mm')}"
        notes.append(f"{size}, wrap {pulley['wrap_deg']:.0f}°")
        if stage == "run":
            power = f", {figure(pulley['power_w'], 'W', 3)}" if has_power and pulley["power_w"] else ""
            notes[-1] += f"\n{figure(pulley['speed_rpm'], 'rpm')}{power}"
    notes = _with_mover(case, notes, layout.pulleys[case.fit.mover.pulley].centre if case.fit.mover else (0, 0))
    when = "mounted, at rest" if stage != "run" else "at the end" if case.drive.follows_time else "running"
    subject = f"{when}; {_belts(case, figures['belt_length_mm'])}"
    tensions = [figure(span["tension_n"], "N", 3) for span in figures["spans"]]
    return LayoutPlan(results.summary["name"], subject, layout, _mover(case), notes, tensions, loads)


def _mover(case: Case) -> Mover | None:
    """Only one that the user asked for."""
    return case.fit.mover if case.pulleys.have_take_up else None


def _with_mover(case: Case, notes: list[str], centre: tuple[float, float]) -> list[str]:
    if mover := _mover(case):
        travel, bend = float(mover.guide.travel(*centre)), abs(mover.guide.curvature)
        verb, amount = ("swung", math.degrees(bend * abs(travel))) if bend else ("moved", abs(travel))
        by = f"{amount:.1f}°" if bend else fixed(amount, "mm", 1)
        way = f"{verb} {'in' if travel > 0 else 'out'} by {by}" if round(amount, 1) else f"not {verb}"
        notes[mover.pulley] += f"\n{'tensioner' if mover.force else 'slide'}, {way}"
    return notes


def _size(case: Case, index: int) -> str:
    return pulley_size(case.pulleys[case.pulleys.names[index]], "Ø ")


def _belts(case: Case, length: float) -> str:
    if case.belt.count == 1:
        return f"a belt of {fixed(length, 'mm', 0)}"
    return f"{case.belt.count} belts of {fixed(length, 'mm', 0)}: tensions are of one, hub loads of all"
