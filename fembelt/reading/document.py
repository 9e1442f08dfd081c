"""Plain data that remembers where each key came from, so that a mistake can be pointed at."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from fembelt.errors import InputError, InputProblem

Key = tuple[str | int, ...]

MAX_REPORTED = 30  # mistakes in one message: more would scroll the first off a screen
_LONGEST_WORD = 60  # characters of a typed key that are shown or compared
_ALIKE = 0.65  # difflib's ratio, from which one word is taken for a misspelling of another


def fold(word: object) -> str:
    """What two spellings of one key or choice share: `Center Distance` and `centre_distance` fold alike."""
    text = str(word)
    return _folded_key(text) if len(text) <= _LONGEST_WORD else _folded(text)


def _folded(word: str) -> str:
    text = unicodedata.normalize("NFKC", word).casefold().strip()
    return re.sub(r"[\s_\u2010-\u2015-]+", "_", text).replace("center", "centre")


_folded_key = lru_cache(maxsize=1024)(_folded)  # reading one case folds the same few keys a thousand times


def spelling(group: Mapping[Any, Any], name: str) -> Any:
    """The key of `group` that folds like `name`, or `name` if there is none."""
    return next((key for key in group if fold(key) == fold(name)), name)


def entry(group: object, name: str) -> Any:
    """The value of `name` in a group that is not yet validated, or None."""
    return group.get(spelling(group, name)) if isinstance(group, Mapping) else None


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known word that `word` most probably stands for."""
    folded, typed = {fold(name): name for name in known}, fold(word)[:_LONGEST_WORD]
    close = difflib.get_close_matches(typed, folded, n=1, cutoff=_ALIKE)
    close += [name for name in folded if len(typed) > 2 and (typed in name or name in typed)]
    return folded[close[0]] if close else None


@dataclass
class Document:
    data: Any
    source: str = ""  # the file's name
    places: dict[Key, int | str] = field(default_factory=dict)  # by folded key: a line, or an option's name
    mistakes: list[tuple[int | str, Key, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed in reading

    def mark(self, key: Key, place: int | str) -> None:
        self.places.setdefault(tuple(map(fold, key)), place)

    def place(self, key: Key) -> int | str:
        """Where `key` stands or, if it is absent, the nearest key above it; 0 if nothing is known."""
        folded = tuple(map(fold, key))
        above = (folded[:end] for end in range(len(folded), -1, -1))
        return next((self.places[part] for part in above if part in self.places), 0)

    def error(self, mistakes: Iterable[tuple[Key, str]] = ()) -> InputError:
        """One error that lists, in the file's order, these mistakes and those met in reading."""
        found = self.mistakes + [(self.place(key), key, message) for key, message in mistakes]
        found.sort(key=lambda mistake: mistake[0] if isinstance(mistake[0], int) else 0)
        problems = {self._describe(*mistake): _problem(*mistake) for mistake in found}
        lines = list(problems)
        if len(lines) == 1:
            return InputError(lines[0], problems.values())
        more = [f"... and {len(lines) - MAX_REPORTED} more."] if len(lines) > MAX_REPORTED else []
        return InputError("\n  ".join([f"{len(lines)} mistakes:", *lines[:MAX_REPORTED], *more]), problems.values())

    def _describe(self, place: int | str, key: Key, message: str) -> str:
        problem = _problem(place, key, message)
        if isinstance(place, int):
            place = ", ".join(filter(None, [self.source, f"line {place}" if place else ""]))
        return ": ".join(filter(None, [place, problem["key"], problem["message"]]))


def _problem(place: int | str, key: Key, message: str) -> InputProblem:
    dotted = "".join(c if c.isprintable() else "?" for c in ".".join(str(part)[:_LONGEST_WORD] for part in key))
    line = place if isinstance(place, int) and place else None
    return InputProblem(key=dotted or None, line=line, message=message if message[-1] in ".?" else message + ".")
