"""A case's `references` beside the figures that its run found."""

from collections.abc import Iterator, Mapping
from typing import Any

from fembelt.case import Case
from fembelt.case.references import ReferenceFigure
from fembelt.reading.document import fold, nearest

_MOST_SUGGESTED = 8  # keys that a message lists


def compared(case: Case, summary: Mapping[str, Any]) -> list[dict[str, Any]]:
    """`references` of the summary. One whose figure is not there fails, with `found` None and a `warning`."""
    numbers = dict(_numbers(summary)) if case.references else {}
    by_spelling = {_plain(key): number for key, number in numbers.items()}
    return [_beside(one, by_spelling.get(_plain(one.figure)), numbers) for one in case.references]


def _beside(reference: ReferenceFigure, found: float | None, numbers: Mapping[str, float]) -> dict[str, Any]:
    row: dict[str, Any] = dict(reference) | {"found": found, "deviation": None, "ok": False}
    if found is None:
        return row | {"warning": _missing(reference.figure, numbers)}
    if reference.value or not found:  # no share of 0 reaches any other figure
        row["deviation"] = (found - reference.value) / (abs(reference.value) or 1.0)
        row["ok"] = bool(abs(row["deviation"]) <= reference.tolerance)
    return row


def _missing(figure: str, numbers: Mapping[str, float]) -> str:
    stage = _plain(figure).partition(".")[0]
    if below := [key for key in numbers if _plain(key).startswith(f"{_plain(figure)}.")]:
        why = f"it is a group of figures. Name one: {', '.join(below[:_MOST_SUGGESTED])}."
    elif stage in ("mount", "run", "traction") and not any(key.startswith(f"{stage}.") for key in numbers):
        why = f"these results have no `{stage}`."
    else:
        guess = nearest(figure, numbers)
        why = "the summary has no such number" + (f"; did you mean {guess}?" if guess else ".")
    return f"The reference {figure} cannot be compared: {why}"


def _numbers(group: Mapping[str, Any] | list[Any], above: str = "") -> Iterator[tuple[str, float]]:
    """By dotted key. A list's entries are counted from 0."""
    for key, value in group.items() if isinstance(group, Mapping) else enumerate(group):
        if isinstance(value, Mapping | list) and (above or key not in ("checks", "references")):
            yield from _numbers(value, f"{above}{key}.")
        elif isinstance(value, int | float):
            yield f"{above}{key}", float(value)


def _plain(key: str) -> str:
    """As `--set` reads a key: in any letter case, and with spans[0] for spans.0."""
    return fold(key).replace("[", ".").replace("]", "")
