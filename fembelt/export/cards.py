"""Lines of an Abaqus-style input deck."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from fembelt.support.arrays import Floats, Ints

Lines = Iterator[str]
_NODES_A_LINE = 11  # so that a 20-node brick with its number takes two lines


def comment(text: str) -> Lines:
    """Whatever `text` holds, it stays a comment: short lines of printable ASCII."""
    printable = "".join(c if " " <= c <= "~" else c.encode("unicode_escape").decode() for c in text)
    return (f"** {line}" for line in textwrap.wrap(printable, 100))


def row(*fields: float | int | str) -> str:
    """CalculiX reads 20 characters of a number."""
    return ", ".join(f"{field:.12g}" if isinstance(field, float) else str(field) for field in fields)


def nodes(name: str, numbers: Ints, points: Floats) -> Lines:
    yield f"*NODE, NSET={name}"
    for number, point in zip(numbers.tolist(), (points.round(9) + 0.0).tolist(), strict=True):
        yield row(number, *point)


def elements(name: str, kind: str, numbers: Ints, cells: Ints) -> Lines:
    yield f"*ELEMENT, TYPE={kind}, ELSET={name}"
    for fields in np.column_stack([numbers, cells]).tolist():
        yield ",\n".join(_rows(fields, _NODES_A_LINE))


def node_set(name: str, members: Iterable[int] | Iterable[str]) -> Lines:
    yield f"*NSET, NSET={name}"
    yield from _rows(list(members), 10)


def surface(name: str, faces: Iterable[tuple[int, str]]) -> Lines:
    yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
    yield from (row(*face) for face in faces)


def _rows(fields: list[int | str], width: int) -> Lines:
    return (row(*fields[start : start + width]) for start in range(0, len(fields), width))
