"""Refusing a job that is too large, before any memory is taken for it."""

from collections.abc import Iterator
from itertools import pairwise

from fembelt.case.schedule import MOST_CHANGE
from fembelt.case.settings import MESH_COUNTS
from fembelt.case.size.mesh import Meshable, mesh_size
from fembelt.catalogue.toothed import MOST_BELT_TEETH
from fembelt.reading import Mistake

# A job beyond these is more likely a slip of the keys than meant, and would exhaust a laptop or take days.
MAX_MEMORY_GB = 8
MAX_ELEMENTS = 200_000
MAX_STEPS = 1_000_000
_MOST_TEETH_IN_FULL = 1000
_STEPS_OF_RINGING = 200  # usual in a run that follows time


def transient_steps(case: Meshable) -> float:
    """About how many steps the run takes if each is as large as it may be; 0 unless it is transient."""
    if (run := case.drive.run) is None or run.method != "transient":
        return 0.0
    stretches = list(pairwise(run.schedule or ()))
    angle = run.total_angle + sum((end.time - start.time) * (end.speed + start.speed) / 2 for start, end in stretches)
    by_travel = angle * case.drive.radii[0] / (case.fit.length / mesh_size(case).along) / run.max_step
    if not case.drive.follows_time:
        return by_travel
    changes = (max(abs(end.speed - start.speed) / run.speed, abs(end.load - start.load)) for start, end in stretches)
    by_change = _STEPS_OF_RINGING + sum(max(change / MOST_CHANGE, 1) for change in changes)
    return by_change if run.max_step == 1 else max(by_change, by_travel)


def _of_a_toothed_belt(case: Meshable, teeth: int) -> Iterator[Mistake]:
    for key in (*MESH_COUNTS, "file"):
        if getattr(case.mesh, key):
            yield Mistake(("mesh", key), "a toothed belt is meshed by the pitch: choose a mesh.preset instead")
    if case.mesh.order > 1:
        yield Mistake(("mesh", "order"), "a toothed belt has bricks of 8 nodes: choose a mesh.preset instead")
    if teeth > MOST_BELT_TEETH:
        yield Mistake(("belt",), f"the belt would have {teeth} teeth, and the limit is {MOST_BELT_TEETH}")
    if case.mesh.spans == "full" and teeth > _MOST_TEETH_IN_FULL:
        yield Mistake(("mesh", "spans"), f"at most {_MOST_TEETH_IN_FULL} teeth are solved in full, not {teeth}")


def excesses(case: Meshable) -> Iterator[Mistake]:
    size, run = mesh_size(case), case.drive.run
    if size.pitch:
        yield from _of_a_toothed_belt(case, size.along)
        return
    each = "layer, which a rib's root and the rim divide" if case.drive.belt.ribs else "layer"
    if case.mesh.through and case.mesh.through + bool(case.drive.belt.cog_depth) < len(size.layers):  # cogs get one
        least = f"at least {len(size.layers)}, one for each {each}"
        yield Mistake(("mesh", "through"), f"expected {least}, got {case.mesh.through}")
    if not case.mesh.file and (size.memory_bytes > MAX_MEMORY_GB * 1e9 or size.elements > MAX_ELEMENTS):
        yield Mistake(
            ("mesh",),
            f"the mesh is too large: {size.along} x {size.across} x {size.through} elements of order "
            f"{size.order} would take about {size.memory_bytes / 1e9:.1f} GB, and the limit is "
            f"{MAX_ELEMENTS} elements or {MAX_MEMORY_GB} GB. Lower across and through first",
        )
    if run and (steps := transient_steps(case)) > MAX_STEPS:
        yield Mistake(
            ("run", "schedule" if run.schedule else "duration" if run.duration else "angle"),
            f"the run would take about {steps:.3g} steps, and the limit is {MAX_STEPS}. "
            + (
                "Leave out max_step"
                if run.schedule
                else "Shorten it, or get the settled state directly with method: steady"
            ),
        )
