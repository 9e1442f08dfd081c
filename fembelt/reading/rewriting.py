"""Bringing a YAML text in line with changed data, and leaving the rest as it was typed: comments, order and spacing.

A library's round trip would lay the whole file out anew, and drop the comments that follow a removed key.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import Any

from ruamel.yaml import YAML, events

from fembelt.reading.tidy import Line
from fembelt.reading.yaml import read_lines

_PLAIN_VALUE = re.compile(r"(?:\w|[-+.]\d)(?:[\w .*/+%^°-]*[\w.%°])?")
_PLAIN_KEY = re.compile(r"\w(?:[\w .-]*\w)?")


@dataclass
class _Node:
    """Where a value stands in the text. The keys of a group are nodes too."""

    start: int
    end: int
    is_block: bool = False
    has_own_lines: bool = False  # a group with a key a line: it reaches from the start of one to the end of another
    has_alias: bool = False
    text: str = ""  # of a scalar
    keys: list["_Node"] = field(default_factory=list)
    values: list["_Node"] = field(default_factory=list)


def rewritten(text: str, data: Any) -> str:
    """A text that reads as `data`, and is as like `text` as can be. Aliases are spelt out, and no comment is lost."""
    source = _source(text)
    return source.text[: source.root.start] + "".join(source.whole(data)) + source.text[source.root.end :]


def flow(value: Any) -> str:
    """Plain data as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(key, _PLAIN_KEY)}: {flow(part)}" for key, part in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow, value))}]"
    return "null" if value is None else _scalar(str(value), _PLAIN_VALUE)


def _scalar(text: str, plain: re.Pattern[str]) -> str:
    if plain.fullmatch(text) and text.lower() != "null":
        return text
    escaped = (f"\\{sign}" if sign in '"\\' else sign if sign.isprintable() else f"\\U{ord(sign):08x}" for sign in text)
    return f'"{"".join(escaped)}"'


@lru_cache(maxsize=4)  # a drag rewrites one text many times
def _source(text: str) -> "_Source":
    document, lines = read_lines(text)
    if document.mistakes or document.data is None:
        raise document.error([((), "it is empty")] * (document.data is None))
    return _Source(lines, document.data)


def _is_same(node: _Node, old: Any, new: Any) -> bool:
    """Also in the order of its keys. An alias may stand for what is changed elsewhere."""
    return not node.has_alias and flow(old) == flow(new)


def _spaced(line: Line) -> Line:
    """A comment may touch a bracket or a quote, but not the plain value that could take their place."""
    is_touching = line.code[-1:].strip() and line.comment[:1].strip()
    return line._replace(comment=f" {line.comment}") if is_touching else line


class _Source:
    def __init__(self, lines: Sequence[Line], data: Any) -> None:
        lines = [_spaced(line) for line in lines]
        self.data, self.text = data, "\n".join(line.code + line.comment for line in lines)
        self._starts = list(accumulate((len(line.code + line.comment) + 1 for line in lines), initial=0))
        self._comments = {
            start + len(line.code): line.comment for start, line in zip(self._starts, lines, strict=False)
        }
        with warnings.catch_warnings(action="ignore"):
            stream = YAML(typ="safe", pure=True).parse("\n".join(line.code for line in lines))
            self.root = self._node(next(event for event in stream if isinstance(event, events.NodeEvent)), stream)
        if self._starts_lines(self.root):
            self.root.start, self.root.has_own_lines = self._line_start(self.root.keys[0].start), True

    def whole(self, data: Any) -> Iterator[str]:
        homeless: list[str] = []
        text = self._value(self.root, self.data, data, homeless)
        yield from (f"{comment}\n" for comment in homeless)
        yield text

    def _node(self, event: Any, stream: Iterator[Any]) -> _Node:
        start, end = (self._starts[mark.line] + mark.column for mark in (event.start_mark, event.end_mark))
        if not isinstance(event, events.CollectionStartEvent):
            end = start + len(self.text[start:end].rstrip())  # a block of text takes in its line's end
            return _Node(start, end, has_alias=isinstance(event, events.AliasEvent), text=getattr(event, "value", ""))
        parts = []
        while not isinstance(last := next(stream), events.CollectionEndEvent):
            parts.append(self._node(last, stream))
        end = self._starts[last.end_mark.line] + last.end_mark.column if event.flow_style else parts[-1].end
        keys, values = (parts[::2], parts[1::2]) if isinstance(event, events.MappingStartEvent) else ([], parts)
        for key, value in zip(keys, values, strict=False):
            if value.start == value.end:  # an empty value is marked wherever the next thing starts
                value.start = value.end = key.end + self.text.startswith(":", key.end)
            elif self._starts_lines(value):
                value.start, value.has_own_lines = self._line_end(key.end) + 1, True
        end = end if event.flow_style else self._line_end(values[-1].end)
        return _Node(start, end, not event.flow_style, False, any(part.has_alias for part in parts), "", keys, values)

    def _value(self, node: _Node, old: Any, new: Any, homeless: list[str]) -> str:
        """Comments within a value that is written anew are left `homeless`, for the nearest line above."""
        if _is_same(node, old, new):
            return self.text[node.start : node.end]
        if self._is_by_lines(node, old, new):
            return self._lines(node, old, new)
        if not self._is_alike(node, old, new):
            homeless += self._comments_in(node.start, node.end)
            return flow(new)
        if isinstance(new, dict):
            pairs = zip(node.keys, node.values, old.values(), new.items(), strict=True)
            parts = [(k.start, v.end, self._entry(k, v, was, *now, homeless)) for k, v, was, now in pairs]
        else:
            items = zip(node.values, old, new, strict=True)
            parts = [(item.start, item.end, self._value(item, was, now, homeless)) for item, was, now in items]
        gaps = zip([node.start, *(end for _, end, _ in parts)], [*parts, (node.end, node.end, "")], strict=True)
        return "".join(self.text[after:start] + text for after, (start, _, text) in gaps)

    def _entry(self, key: _Node, value: _Node, old: Any, name: str, new: Any, homeless: list[str]) -> str:
        between, text = self.text[key.end : value.start], self._value(value, old, new, homeless)
        keeps_shape = _is_same(value, old, new) or self._is_by_lines(value, old, new) or self._is_alike(value, old, new)
        if not keeps_shape and (value.is_block or value.start == value.end):
            homeless[:0], between = self._comments_in(key.end, value.start), ": "
        return (self.text[key.start : key.end] if key.text == name else _scalar(name, _PLAIN_KEY)) + between + text

    def _lines(self, node: _Node, old: dict[str, Any], new: dict[str, Any]) -> str:
        """A group with a key a line. Each key keeps the comments above it and beside it, wherever it goes."""
        indent, ends = self._before(node.keys[0].start), [self._line_end(value.end) for value in node.values]
        starts = [node.start, *(end + 1 for end in ends)]
        gone, added = [name for name in old if name not in new], [name for name in new if name not in old]
        renamed = dict(zip(gone, added, strict=True)) if len(gone) == len(added) == 1 else {}
        blocks: dict[str, list[str]] = {name: [f"{indent}{flow({name: new[name]})[1:-1]}"] for name in added}
        left: list[str] = []
        for index, (key, value, (name, was)) in enumerate(zip(node.keys, node.values, old.items(), strict=True)):
            above = self.text[starts[index] : key.start].split("\n")[:-1]
            name, homeless = renamed.get(name, name), list[str]()
            if name not in new:
                left += above + [indent + comment for comment in self._comments_in(key.start, ends[index])]
                continue
            entry = (
                indent + self._entry(key, value, was, name, new[name], homeless) + self.text[value.end : ends[index]]
            )
            blocks[name], left = [*left, *above, *(indent + comment for comment in homeless), entry], []
        return "\n".join([*(line for name in new for line in blocks[name]), *left])

    def _is_alike(self, node: _Node, old: Any, new: Any) -> bool:
        """Whether each part of the new value can take the place of one that is written out."""
        if isinstance(old, dict) and isinstance(new, dict):
            return [key.text for key in node.keys] == list(old) and len(old) == len(new) > 0
        return isinstance(old, list) and isinstance(new, list | tuple) and len(node.values) == len(old) == len(new) > 0

    def _is_by_lines(self, node: _Node, old: Any, new: Any) -> bool:
        return node.has_own_lines and isinstance(new, dict) and bool(new) and self._is_alike(node, old, old)

    def _starts_lines(self, node: _Node) -> bool:
        return node.is_block and bool(node.keys) and not any(self._before(key.start).strip() for key in node.keys)

    def _comments_in(self, start: int, end: int) -> list[str]:
        return [
            comment.strip() for place, comment in self._comments.items() if comment.strip() and start <= place < end
        ]

    def _before(self, place: int) -> str:
        return self.text[self._line_start(place) : place]

    def _line_start(self, place: int) -> int:
        return self.text.rfind("\n", 0, place) + 1

    def _line_end(self, place: int) -> int:
        return (self.text + "\n").index("\n", place)
