"""A drive's pulleys and spans by name: as they are labelled, and as a user may type them."""

from collections.abc import Mapping
from typing import TypeVar

from fembelt.case import Case
from fembelt.reading import fold
from fembelt.results.names import span_names

Meaning = TypeVar("Meaning")


def pulleys_by_name(case: Case) -> dict[str, int]:
    """`driver` is also the first, and `driven` the first that has a load, or else the second."""
    loaded = next(iter(case.drive.loaded), 1)
    return with_others({name: index for index, name in enumerate(case.pulleys.names)}, {"driver": 0, "driven": loaded})


def parts_by_name(case: Case) -> dict[str, int]:
    """Numbered as in the lap: 2 i for pulley i, and 2 i + 1 for the span that leaves it."""
    spans = [f"{start} to {end}" for start, end in case.fit.layout.span_ends]
    names = spans if case.pulleys.are_placed else [name.replace(" ", "-") for name in span_names(case)]
    pulleys = {name: 2 * index for name, index in pulleys_by_name(case).items()}
    return with_others(pulleys, {name: 2 * index + 1 for index, name in enumerate(names)})


def span_labels(case: Case) -> list[str]:
    if not case.pulleys.are_placed:
        return span_names(case)
    return [f"{shortened(start, 18)} → {shortened(end, 18)}" for start, end in case.fit.layout.span_ends]


def with_others(first: Mapping[str, Meaning], others: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """Where two names read alike, the first has its way."""
    taken = set(map(fold, first))
    return dict(first) | {name: meaning for name, meaning in others.items() if fold(name) not in taken}


def shortened(text: str, width: int) -> str:
    """From the middle: names that start alike tend to end differently."""
    text, tail = " ".join(text.split()), width // 3
    return text if len(text) <= width else f"{text[: width - tail - 1]}…{text[-tail:]}"
