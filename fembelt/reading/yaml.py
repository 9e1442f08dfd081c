"""YAML read as nothing but dictionaries, lists and text, within stated limits, with the line of each key.

The tree is built from the parser's events. So no tag can make an object, reading stops the moment a limit
is passed, and `yes`, `010` or `1e-9` stay text until the key that holds them says what they should be.
"""

import copy
import re
import warnings
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError, events

from fembelt.errors import InputError
from fembelt.reading.document import Document, Key, fold
from fembelt.reading.text import guess_note, plain_lines, read_text
from fembelt.reading.tidy import Line, tidied

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 5000  # keys and values, counting each use of an alias at its full size

_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")}


def read_yaml(path: str | PathLike[str]) -> Document:
    text, code_page = read_text(Path(path), MAX_BYTES)
    document = parse_yaml(text, str(path))
    if code_page and not repr(document.data).isascii():
        document.notes.append(guess_note(Path(path).name, code_page))
    return document


def parse_yaml(text: str, source: str = "") -> Document:
    return read_lines(text, source)[0]


def read_lines(text: str, source: str = "") -> tuple[Document, list[Line]]:
    """With the lines as they were tidied for it."""
    if len(text) > MAX_BYTES:
        raise Document(None, source).error([((), f"too large: the limit is {MAX_BYTES // 1024} kB")])
    failures = []
    for lines in tidied(plain_lines(text)):
        candidate = "\n".join(line.code for line in lines)
        builder = _Builder(Document(None, source), YAML(typ="safe", pure=True).parse(candidate))
        try:
            with warnings.catch_warnings(action="ignore"):
                return builder.build(), lines
        except InputError:
            raise
        except (YAMLError, AssertionError, ValueError, OverflowError) as error:  # bad %YAML lines and escapes
            failures.append(_syntax_mistake(error, candidate))
    line, message = max(failures, key=lambda failure: failure[0])
    raise Document(None, source, mistakes=[(line, (), message)]).error()


def _syntax_mistake(error: Exception, text: str) -> tuple[int, str]:
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
    context = getattr(error, "context", None) or ""
    if opened and ("flow" in context or "quoted" in context):
        return (
            opened.line + 1,
            f"not valid YAML: a bracket or quote is not closed, or a comma is missing ({problem})",
        )
    if opened and "simple key" in context:
        return opened.line + 1, "not valid YAML: expected `key: value`, but the line has no colon"
    return line, f"not valid YAML ({problem}). Check the indentation, and put text that has a colon in quotes"


class _Builder:
    def __init__(self, document: Document, stream: Iterator[Any]) -> None:
        self.document, self.stream = document, stream
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # a value, its size and its depth
        self.values = 0
        self.deepest = 0
        self.last: Any = None

    def build(self) -> Document:
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                if self.document.data is None:
                    self.document.mark((), event.start_mark.line + 1)
                    self.document.data = self._value(event, ())
                elif self._value(event, ()) is not None:
                    raise self._refusal(event, "a second YAML document starts here; a file holds one")
        return self.document

    def _next(self) -> Any:
        self.last = next(self.stream)
        return self.last

    def _value(self, event: Any, key: Key) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._refusal(event, "an alias (*) names no finished anchor (&) above it")
            value, size, depth = self.anchors[event.anchor]
            self._count(event, size, len(key) + depth)
            return copy.deepcopy(value)
        if event.tag is not None and str(event.tag) not in _PLAIN_TAGS:
            raise self._refusal(event, "YAML tags (!) are not read; write plain values")
        values_before, deepest_before, self.deepest = self.values, self.deepest, 0
        self._count(event, 1, len(key))
        if isinstance(event, events.MappingStartEvent):
            value = self._mapping(key)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(key)
        else:
            value = None if not event.style and event.value.lower() in ("", "~", "null") else event.value
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - values_before, self.deepest - len(key)
        self.deepest = max(self.deepest, deepest_before)
        return value

    def _sequence(self, key: Key) -> list[Any]:
        items: list[Any] = []
        previous, tight_commas = None, 0
        while not isinstance(event := self._next(), events.SequenceEndEvent):
            self.document.mark((*key, len(items)), event.start_mark.line + 1)
            items.append(self._value(event, (*key, len(items))))
            tight_commas += _split_at_comma(previous, event)
            previous = event
        if 0 < tight_commas < len(items) - 1:  # [1,5, 2,5]
            message = "a comma between digits could mark decimals: write a point, or a space after the comma"
            self.document.mistakes.append((event.start_mark.line + 1, key, message))
        return items

    def _mapping(self, key: Key) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        lines: dict[str, int] = {}
        previous, previous_name = None, ""
        while not isinstance(event := self._next(), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self._refusal(event, "a key must be plain text")
            name, line = event.value, event.start_mark.line + 1
            self._count(event, 1, len(key))
            value = self._value(self._next(), (*key, name))
            if value is None and _split_at_comma(previous, event) and previous_name in entries:
                entries[previous_name] += f",{name}"
                previous = event
                continue
            previous, previous_name = self.last, name
            if name == "<<" and not event.style:
                for parent in reversed(value if isinstance(value, list) else [value]):
                    if not isinstance(parent, dict):
                        raise self._refusal(event, "<< must be followed by a group of keys")
                    inherited |= parent
            elif fold(name) in lines:
                message = f"repeated key, first given on line {lines[fold(name)]}"
                self.document.mistakes.append((line, (*key, name), message))
                previous = None
            else:
                entries[name], lines[fold(name)] = value, line
                self.document.mark((*key, name), line)
        return {name: value for name, value in inherited.items() if fold(name) not in lines} | entries

    def _count(self, event: Any, size: int, depth: int) -> None:
        self.values += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self._refusal(event, f"nested too deeply: the limit is {MAX_DEPTH} levels")
        if self.values > MAX_VALUES:
            raise self._refusal(event, f"too many values, with aliases expanded: the limit is {MAX_VALUES}")

    def _refusal(self, event: Any, message: str) -> InputError:
        self.document.mistakes.append((event.start_mark.line + 1, (), message))
        return self.document.error()


def _split_at_comma(before: Any, after: Any) -> bool:
    """Whether two scalars are one number, which YAML cut in two at its comma: {young: 564,5 MPa}."""
    return (
        all(isinstance(event, events.ScalarEvent) and not event.style for event in (before, after))
        and (after.start_mark.line, after.start_mark.column) == (before.end_mark.line, before.end_mark.column + 1)
        and bool(re.fullmatch(r"[-+]?\d[\d. ]*", before.value) and re.match(r"\d", after.value))
    )
