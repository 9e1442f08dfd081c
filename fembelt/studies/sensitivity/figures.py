"""The figures of a summary whose sureness is asked for."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fembelt.case import Case
from fembelt.results.names import cord_sheet

Summary = Mapping[str, Any]


class Figure(NamedTuple):
    path: tuple[str | int, ...]
    label: str
    unit: str  # "fraction" is shown in per cent
    zero: float = 0.0  # from which its size counts: a temperature's is the air's, and an efficiency's is 1
    converges: bool = True  # as the mesh is refined
    is_shown: bool = True  # to people; one that repeats another is for programs alone

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))

    def of(self, summary: Summary) -> float | None:
        """None for a drive that has no result."""
        value: Any = summary if summary["status"] == "converged" else None
        for part in self.path:
            value = value[int(part)] if isinstance(value, list) else (value or {}).get(part)
        return None if value is None else float(value)


def figures_of(case: Case, summary: Summary) -> list[Figure]:
    found = [Figure(("mount", "span_tension_n"), "tension at rest", "N")]
    found += _of_running(case, summary["run"]) if case.run else ()
    found += [peak for stage in ("mount", "run") if stage in summary for peak in _peaks(case, summary, stage)]
    return [figure for figure in found if figure.of(summary) is not None]


def _of_running(case: Case, run: Summary) -> Iterator[Figure]:
    is_short_form = not case.pulleys.are_placed
    yield Figure(("run", "tight_tension_n"), "tight span's tension", "N", is_shown=is_short_form)
    yield Figure(("run", "slack_tension_n"), "slack span's tension", "N", is_shown=is_short_form)
    yield Figure(("run", "shaft_load_n"), "shaft load", "N")
    for index, span in enumerate(run["spans"]):
        label = f"tension, {span['from']} to {span['to']}"
        yield Figure(("run", "spans", index, "tension_n"), label, "N", is_shown=not is_short_form)
    for index, (name, pulley) in enumerate(run["pulleys"].items()):
        if "teeth" in pulley and index:
            yield Figure(("run", "pulleys", name, "lag_deg"), f"lag, {name}", "deg")
            yield Figure(("run", "pulleys", name, "torsional_stiffness_nm_per_rad"), f"stiffness, {name}", "N m/rad")
        elif case.drive.loads[index]:
            yield Figure(("run", "pulleys", name, "speed_loss"), f"speed loss, {name}", "fraction")
    if run["power_out_w"]:
        yield Figure(("run", "efficiency"), "efficiency", "fraction", zero=1.0)
    yield Figure(("run", "temperature", "belt_c"), "belt temperature", "°C", zero=run["temperature"]["ambient_c"])


def _peaks(case: Case, summary: Summary, stage: str) -> Iterator[Figure]:
    for name in summary[stage]["peak_von_mises_mpa"]:
        converges = name not in summary[stage]["mesh_dependent_peaks"]
        is_shown = name != cord_sheet(case) and (stage == "run" or not case.run)
        yield Figure((stage, "peak_von_mises_mpa", name), f"peak von Mises, {name}", "MPa", 0.0, converges, is_shown)
