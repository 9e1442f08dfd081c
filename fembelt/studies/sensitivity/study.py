"""`fembelt.sensitivity`."""

import json
import threading
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from fembelt.case import Case, load_case
from fembelt.errors import InputError, SolveError
from fembelt.results.folder import Results, open_results
from fembelt.results.store import filenames
from fembelt.results.verdict.judging import failures
from fembelt.simulation import solve
from fembelt.simulation.stages import Progress
from fembelt.studies.saving import save_study
from fembelt.studies.sensitivity.figures import Figure, Summary, figures_of
from fembelt.studies.sensitivity.inputs import GIVEN, Input, Ranges, estimated_inputs, given_inputs
from fembelt.studies.sensitivity.mesh import mesh_error, refinements
from fembelt.units import quoted

Ends = Mapping[str, Sequence[Summary]]  # by an input's key: the summaries at its low and its high end

_NOTICEABLE = 1e-4  # of a figure's size: a smaller change is the solver's tolerance


def sensitivity(
    case: Case | Results | str | PathLike[str],
    ranges: Ranges | None = None,
    *,
    overwrite: bool = False,
    start: Results | None = None,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Find each main figure's error from the mesh, and its range as each estimated input goes through its own.

    `ranges` adds inputs, or replaces their ranges: `{"run.power": ("5 kW", "9 kW")}`. A transient case is taken in
    steady running. `start`, `cancel` and `progress` are as for `solve`. A drive that slips at the end of a range is a
    finding, under `verdict`; one that has no solution as it is raises SolveError.

    The study of results, or of a result folder, is also saved there as sensitivity.json. An earlier one with `ranges`
    that this one lacks is kept, unless `overwrite` is set.
    """
    if not isinstance(case, Case | Results):
        case = open_results(case) if Path(case).is_dir() else load_case(case)
    if isinstance(case, Case):
        return _study(case, ranges, [], start, cancel, progress)
    results = case
    _require_a_solution(results)
    study = _study(results.case, ranges, results.summary["warnings"], start or results, cancel, progress)
    unsaved = save_study(results, filenames.SENSITIVITY, study, _objection, overwrite)
    return study | {"warnings": study["warnings"] + unsaved}


def _require_a_solution(results: Results) -> None:
    if results.status == "converged":
        return
    why = {
        "slipping": "its belt slips. Lessen the load or raise the tension, and run it again",
        "interrupted": "its run is incomplete. `fembelt run CASE --out FOLDER --resume` continues it",
    }.get(results.status, "its run found no solution")
    raise InputError(f"{quoted(results.summary['name'])} has no figures to be sure of: {why}.")


def _objection(earlier: bytes, text: str) -> str | None:
    """The rest of a study follows from its folder, so only ranges that the user gave can be lost."""
    try:
        own = json.loads(text)["inputs"]
        lost = [each["key"] for each in json.loads(earlier)["inputs"] if each["source"] == GIVEN and each not in own]
        return f"has another range of {', '.join(lost)}" if lost else None
    except (ValueError, LookupError, TypeError, RecursionError):
        return None


def _study(
    case: Case,
    ranges: Ranges | None,
    warned: Sequence[str],
    start: Results | None,
    cancel: threading.Event | None,
    progress: Progress | None,
) -> dict[str, Any]:
    given, report = list(given_inputs(case, ranges or {})), progress or (lambda stage, done: None)
    report("solving", 0.0)
    nominal = solve(case.in_steady_running(), start=start, cancel=cancel)
    own = nominal.summary
    # A result folder's case has its defaults written out, and only its warnings tell which they were.
    estimated = estimated_inputs(
        case, own | {"findings": [*own["findings"], *({"message": words} for words in warned)]}
    )
    inputs = list({each.key: each for each in (*estimated, *given)}.values())
    meshes = [] if case.mesh.file else list(refinements(case))
    todo = [
        *(mesh.changes for mesh in meshes),
        *(each.setting(end) for each in inputs for end in (each.low, each.high)),
    ]

    def solved(number: int, changes: dict[str, Any]) -> Summary:
        report("solving", (number + 1) / (len(todo) + 1))
        try:
            return solve(_changed(case, changes), start=nominal, cancel=cancel).summary
        except SolveError as error:
            return error.results.summary
        except InputError as error:
            return {"status": "refused", "error": " ".join(each["message"] for each in error.problems)}

    summaries = [solved(number, changes) for number, changes in enumerate(todo)]
    report("solving", 1.0)
    finer, at_the_ends = list(zip(meshes, summaries, strict=False)), summaries[len(meshes) :]
    ends = {each.key: at_the_ends[2 * index : 2 * index + 2] for index, each in enumerate(inputs)}
    figures, verdict = figures_of(nominal.case, own), _verdict(own, inputs, ends)
    return {
        "name": case.name,
        "inputs": [each._asdict() for each in inputs],
        "figures": {
            each.key: _ranged(each, own, ends) | {"mesh_error": mesh_error(each, own, finer)} for each in figures
        },
        "verdict": verdict,
        "worth_measuring": _worth_measuring(figures, own, ends, verdict),
        "warnings": _warnings(case, [summary for _, summary in finer]),
    }


def _changed(case: Case, changes: dict[str, Any]) -> Case:
    """A stiffness of the belt sets its cords' modulus, which a result folder's case has written out."""
    if "belt.axial_stiffness" in changes:
        changes = changes | {"materials.cord.young" + "_along" * (not case.belt.section.toothed): None}
    return case.with_changes(changes).in_steady_running()


def _ranged(figure: Figure, own: Summary, ends: Ends) -> dict[str, Any]:
    value, by_input = figure.of(own), {key: list(map(figure.of, pair)) for key, pair in ends.items()}
    assert value is not None
    values = [value, *(end for pair in by_input.values() for end in pair if end is not None)]
    swings = _swings(figure, own, ends)
    most = max(swings, key=swings.__getitem__) if max(swings.values(), default=0.0) > _NOTICEABLE else None
    about = {"label": figure.label, "unit": figure.unit, "converges": figure.converges, "is_shown": figure.is_shown}
    return {"value": value, "low": min(values), "high": max(values), "most": most, "by_input": by_input} | about


def _swings(figure: Figure, own: Summary, ends: Ends) -> dict[str, float]:
    """By input: how far the figure moves over its range, as a share of its size."""
    value = figure.of(own) or 0.0
    found = {key: [value, *(end for end in map(figure.of, pair) if end is not None)] for key, pair in ends.items()}
    return {key: (max(values) - min(values)) / (abs(value - figure.zero) or 1.0) for key, values in found.items()}


def _verdict(own: Summary, inputs: Sequence[Input], ends: Ends) -> dict[str, Any]:
    """`changes` has each end at which the drive has no result, or fails other checks than it does as it is."""
    fails, changes = _failed(own), []
    for each in inputs:
        for end, summary in zip(("low", "high"), ends[each.key], strict=True):
            if summary["status"] != "converged" or set(_failed(summary)) != set(fails):
                told = [row["message"] for row in summary.get("findings", ()) if row["ends_job"]]
                told = told or [
                    row["message"] for row in summary.get("checks", ()) if not row["ok"] and row["name"] not in fails
                ]
                changes.append(
                    {
                        **{"key": each.key, "end": end, "value": getattr(each, end), "status": summary["status"]},
                        **{"fails": _failed(summary), "message": " ".join(told) or summary.get("error", "")},
                    }
                )
    return {"holds": not changes, "is_judged": bool(own["checks"]), "fails": fails, "changes": changes}


def _failed(summary: Summary) -> list[str]:
    return failures({"checks": summary.get("checks", ())})


def _worth_measuring(figures: Sequence[Figure], own: Summary, ends: Ends, verdict: Mapping[str, Any]) -> str | None:
    """Of those that change the verdict, or else of all: the one that moves the figures most, taken together."""
    telling = [_swings(figure, own, ends) for figure in figures if figure.is_shown and figure.converges]
    deciding = {change["key"] for change in verdict["changes"] if change["status"] in ("converged", "slipping")}
    keys = [key for key in ends if key in deciding or not deciding]
    return max(keys, key=lambda key: sum(swings[key] for swings in telling), default=None)


def _warnings(case: Case, finer: Sequence[Summary]) -> list[str]:
    warnings = [f"The mesh's error is not known. On a finer mesh: {each['error']}" for each in finer if "error" in each]
    if case.mesh.file:
        warnings.append("The mesh's error is not known, as a mesh from a file cannot be refined.")
    if case.run and case.run.method == "transient":
        warnings.append("These figures are of steady running, at the case's highest speed and its whole load.")
    return warnings
