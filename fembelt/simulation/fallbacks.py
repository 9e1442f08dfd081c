"""Other numerical settings to try when the defaults find no solution, so that the user does not have to pick them."""

from collections.abc import Iterator

from fembelt.case import Case
from fembelt.case.size.mesh import mesh_size

_SOFTER = 0.1


def fallbacks(case: Case) -> Iterator[tuple[Case, str]]:
    """Each with its warning. Settings that the case chooses itself are left alone, and so is a long transient run.

    Short bricks follow the wrinkles of a hard-bent rubber, and a stiff contact makes a locked wedge chatter.
    """
    if case.run and case.run.method == "transient":
        return
    changes = []
    if not (case.mesh.along or case.mesh.file):
        along = 4 * (mesh_size(case).along // 7)
        case = case.model_copy(update={"mesh": case.mesh.model_copy(update={"along": along})})
        changes.append(f"mesh.along={along}")
        yield case, _warning(changes, "Peak stresses are less sure")
    if case.contact.penalty_scale == 1:
        case = case.model_copy(update={"contact": case.contact.model_copy(update={"penalty_scale": _SOFTER})})
        changes.append(f"contact.penalty_scale={_SOFTER}")
        yield case, _warning(changes, "Peak stresses are less sure, and a tension that was found may be 3 % low")


def _warning(changes: list[str], cost: str) -> str:
    return f"The default settings found no solution, so this run has {' and '.join(changes)}. {cost}."
