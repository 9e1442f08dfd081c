"""A case's keys while they are being changed."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any

from fembelt.case import Belt, Pulley
from fembelt.case.files.changes import changed
from fembelt.case.files.writing import ORDER
from fembelt.designer.sketch import Sketch, has_places, typed_at
from fembelt.errors import InputError
from fembelt.geometry import Layout
from fembelt.reading import Document, fold
from fembelt.reading.document import entry, spelling
from fembelt.reading.rewriting import flow, rewritten

_OPTIONAL_GROUPS = ("contact", "mount", "mesh", "run")
_MEND_FIRST = "Mend the mistakes in the case file first."


class Draft:
    """`before` is how it started. `notes` tell the user what changed beside what they asked for."""

    def __init__(self, before: Sketch) -> None:
        if before.document.mistakes or not isinstance(before.document.data, dict):
            raise InputError(_MEND_FIRST)
        self.before, self.data = before, copy.deepcopy(before.document.data)
        self.names = before.pulley_names  # in the order of travel
        self.notes: list[str] = []
        self.selected: int | None = None  # the pulley that the page should then show

    @property
    def layout(self) -> Layout:
        """As it was drawn before the change."""
        if self.before.layout is None:
            raise InputError(_MEND_FIRST)
        return self.before.layout

    @property
    def is_placed(self) -> bool:
        return has_places(self.data)

    def get(self, *key: str) -> Any:
        return typed_at(self.data, *key)

    def set(self, changes: Mapping[str, Any]) -> None:
        """As `--set` does: None removes a key, and its rivals make way for one that is set."""
        as_yaml = {key: flow(value) if isinstance(value, str) else value for key, value in changes.items()}
        document = changed(Document(self.data), as_yaml, looks_for_files=False)
        if document.mistakes:
            raise InputError(_MEND_FIRST)
        self.data = document.data

    def name(self, index: int) -> str:
        if not 0 <= index < len(self.names):
            raise InputError(f"There is no pulley {index + 1}.")
        return self.names[index]

    def of_pulley(self, index: int, *key: str) -> Any:
        return self.get("pulleys", self.name(index), *key)

    def set_pulley(self, index: int, changes: Mapping[str, Any]) -> None:
        self.set({f"pulleys.{self.name(index)}.{key}": value for key, value in changes.items()})

    def pulleys(self) -> list[tuple[str, Any]]:
        return [(name, self.get("pulleys", name)) for name in self.names]

    def list_pulleys(self, pulleys: Iterable[tuple[str, Any]]) -> None:
        self.data[spelling(self.data, "pulleys")] = listed = dict(pulleys)
        self.names = list(listed)

    def with_key(self, *keys: str) -> int | None:
        """The first pulley that has one of these."""
        having = (index for index, (_, pulley) in enumerate(self.pulleys()) if any(entry(pulley, key) for key in keys))
        return next(having, None)

    def text(self) -> str:
        """New keys stand where the manual has them."""
        data = {key: group for key, group in self.data.items() if group != {} or fold(key) not in _OPTIONAL_GROUPS}
        if isinstance(belt := entry(data, "belt"), dict):
            data[spelling(data, "belt")] = _in_order(belt, self.before.typed("belt"), _BELT_ORDER)
        if isinstance(pulleys := entry(data, "pulleys"), dict):
            data[spelling(data, "pulleys")] = {
                name: _in_order(pulley, self.before.typed("pulleys", name) or pulley, tuple(Pulley.model_fields))
                for name, pulley in pulleys.items()
            }
        return rewritten(self.before.text, _in_order(data, self.before.document.data, ORDER))


_BELT_ORDER = tuple(dict.fromkeys(("marking", "section", *Belt.model_fields)))


def _in_order(group: Any, before: Any, order: tuple[str, ...]) -> Any:
    """The keys that were there `before` keep their order, and each other one follows its forerunners in `order`."""
    if not isinstance(group, dict):
        return group
    keys = [key for key in before if key in group] if isinstance(before, dict) else []
    for key in (key for key in group if key not in keys):
        forerunners = order[: order.index(fold(key))] if fold(key) in order else order
        keys.insert(max((at + 1 for at, other in enumerate(keys) if fold(other) in forerunners), default=0), key)
    return {key: group[key] for key in keys}
