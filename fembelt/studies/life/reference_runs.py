"""Drives of known life, simulated with the belt and the mesh density of the drive whose life is wanted."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from fembelt.case import Case, case_to_yaml, parse_case
from fembelt.case.files.writing import as_typed
from fembelt.errors import InputError, SetupError, SolveError
from fembelt.results.folder import Results
from fembelt.studies.life.cycle import Cycle
from fembelt.support.cache import cache_folder
from fembelt.support.files import write_text

Progress = Callable[[str, float], None]

_FEWEST_ALONG = 120  # as the coarse preset
# The findings about a reference drive that bear on its stresses. Those about its losses do not.
_DOUBTS = ("seat", "penetration", "speed loss", "stretch", "creasing", "pulley diameter", "groove angle", "belt speed")


class Reference(NamedTuple):
    """One belt on two equal pulleys with default grooves."""

    what: str
    length: float
    diameter: float
    ribs: int | None
    keys: dict[str, Any]  # `mount` and `run`, and anything else that is not the drive's


class Outcome(NamedTuple):
    stresses: list[float]  # the cord's peak on each pulley
    excesses: list[float]
    straight_excess: float  # in the middle of the tight span
    tight_tension: float
    shaft_load: float
    warnings: list[str]


def simulate_references(
    drive: Results, references: Sequence[Reference], stage: str, progress: Progress
) -> tuple[list[Outcome], list[str]]:
    """Their outcomes, and any warning about their mesh."""
    outcomes: list[Outcome] = []
    warnings: list[str] = []
    for done, reference in enumerate(references):
        progress(stage, done / len(references))
        mesh, warnings = _like_mesh(drive, reference)
        try:
            outcomes.append(_remembered(_case(drive.case, reference, mesh), progress))
        except (InputError, SolveError) as error:
            kind = InputError if isinstance(error, InputError) else SolveError
            raise kind(f"The {reference.what} cannot be simulated with this belt. {error}") from error
    progress(stage, 1.0)
    return outcomes, warnings


def _case(drive: Case, reference: Reference, mesh: dict[str, Any]) -> Case:
    """With the drive's section, layers, materials and friction."""
    typed = as_typed(drive)
    belt = {key: typed["belt"][key] for key in ("section", "layers")}
    return parse_case(
        {
            "name": "Reference drive",
            "belt": belt | {"length": reference.length, "ribs": reference.ribs},
            "materials": typed["materials"],
            "pulleys": {name: {"diameter": reference.diameter} for name in ("driver", "driven")},
            "contact": typed["contact"],
            "mesh": mesh,
        }
        | reference.keys
    )


def _like_mesh(drive: Results, reference: Reference) -> tuple[dict[str, Any], list[str]]:
    """The drive's preset and section; a count along the belt is scaled to the same arc of the smallest pulley."""
    case, solved = drive.case, drive.summary["mesh"]
    mesh = as_typed(case)["mesh"]
    if case.mesh.file and case.fit.length == reference.length and not case.missing_mesh_file():
        return mesh, []
    if case.mesh.along or case.mesh.file:
        along = solved["along"] * reference.length / case.fit.length * 2 * min(case.pulleys.radii) / reference.diameter
        mesh |= {"order": solved["order"], "along": max(round(along), min(solved["along"], _FEWEST_ALONG))}
    if not mesh.pop("file", None):
        return mesh, []
    return mesh, [
        "The drive's mesh file is gone, or is not of the length that the calibration needs, so that was simulated with "
        f"the {case.mesh.preset} preset's cells in the section. Mesh errors then cancel less well."
    ]


def _remembered(case: Case, progress: Progress) -> Outcome:
    """From the user's cache, if this very program has solved this very case."""
    digest = hashlib.sha256(_program_digest() + case_to_yaml(case).encode())
    if case.mesh.file:
        digest.update(case.mesh.file.read_bytes())
    folder = cache_folder()
    path = folder and folder / "tests" / f"{digest.hexdigest()}.json"
    with suppress(OSError, ValueError, TypeError):
        if path:
            return Outcome(**json.loads(path.read_bytes()))

    def only_compiling(stage: str, done: float) -> None:
        if stage == "compiling":
            progress(stage, done)

    from fembelt.simulation import solve

    results = solve(case, progress=only_compiling)
    cycle, run = Cycle.of(results), results.summary["run"]
    doubts = [row for row in results.summary["findings"] if row["warned"] and row["name"].startswith(_DOUBTS)]
    outcome = Outcome(
        [cycle.stress[section] for section in cycle.peaks],
        cycle.wrap_excesses,
        cycle.excess[0],
        run["tight_tension_n"],
        run["shaft_load_n"],
        [row["message"] for row in doubts],
    )
    with suppress(SetupError):  # without a cache it is only slower
        if path:
            write_text(path, json.dumps(outcome._asdict()))
    return outcome


@cache
def _program_digest() -> bytes:
    """Of the source, since an installation from git changes while its version stays."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
