"""YAML as people type it, made into YAML as the standard wants it. No line moves, and quoted text is kept."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_ODD_SPACE = re.compile("[\t\v\f\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_PUNCTUATION = str.maketrans("\uff1a\uff0c\u3001\uff5b\uff5d\uff3b\uff3d\uff03", ":,,{}[]#")
_QUOTED = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^']|'')*+')"""
# What may stand before a line's value: a list's dash, a key with its colon, an anchor.
_HEAD = re.compile(
    rf"(?P<dash>[-\uff0d\u2013](?: +|(?=[{{\uff5b])))?"
    rf"(?:(?P<key>{_QUOTED}|\w[\w .-]*+|<<)[:\uff1a](?P<gap> *+))?(?P<anchor>&\S+ *+)?"
)
# An open quote takes the rest of its line, so that no character is scanned twice.
_FLOW_TOKEN = re.compile(rf"{_QUOTED}|[\"'].*| *+[#\uff03].*| +|\w[\w\"']*+|.")


class Line(NamedTuple):
    code: str
    comment: str  # as typed, with the spaces before it


def tidied(text: str) -> Iterator[list[Line]]:
    """The text's lines under each width that its tabs and wide spaces could have, the likeliest first."""
    parts, used, depth = [], set(), 0
    for line in text.split("\n"):
        body = line.lstrip()
        indent = line[: len(line) - len(body)] if body else ""
        code, end, depth = _tidy_line(body, depth)
        parts.append((indent, code, body[end:]))
        used.add(indent)
    step = min((len(indent) for indent in used if set(indent) == {" "}), default=2)
    tabs = dict.fromkeys([min(step, 8), 2, 4, 8]) if any("\t" in indent for indent in used) else [2]
    for wide in (1, 2) if any("\u3000" in indent for indent in used) else (1,):
        for tab in tabs:
            width = {indent: len(indent.replace("\u3000", " " * wide).expandtabs(tab)) for indent in used}
            yield [Line(" " * width[indent] + code, comment) for indent, code, comment in parts]


def _tidy_line(body: str, depth: int) -> tuple[str, int, int]:
    """The line without its comment, where that starts, and how many brackets are then open.

    Outside brackets a value is free text, and keeps its punctuation.
    """
    spaced = _ODD_SPACE.sub(" ", body)
    if spaced.startswith(("#", "\uff03")):
        return "", 0, depth
    start, place = "", 0
    if depth == 0 and (head := _HEAD.match(spaced)):
        start = "-".ljust(max(2, len(head["dash"]))) if head["dash"] else ""
        start += f"{head['key']}:{head['gap'] or ' ' * (head.end('gap') < len(body))}" if head["key"] else ""
        start, place = start + (head["anchor"] or ""), head.end()
        if quoted := re.match(_QUOTED, body[place:]):
            end = _comment_start("(?<! ) *+[#\uff03]", spaced, place + quoted.end())
            return start + quoted[0] + spaced[place + quoted.end() : end], end, 0
        if not spaced[place:].translate(_PUNCTUATION).startswith(("{", "[")):
            end = _comment_start("^[#\uff03]|(?<! ) ++[#\uff03]", spaced, place)
            return start + spaced[place:end], end, 0
    tokens = [start]
    for match in _FLOW_TOKEN.finditer(spaced, place):
        token = match[0].translate(_PUNCTUATION) if match[0][0] not in "\"'" else match[0]
        if token.lstrip().startswith("#"):
            return "".join(tokens), match.start(), depth
        depth = max(0, depth + (token in ("{", "[")) - (token in ("}", "]")))
        if token == ":" and not spaced.startswith(("/", "\\", " "), match.end()):  # but not the drive in C:/belts
            token = ": "
        tokens.append(token)
    return "".join(tokens), len(body), depth


def _comment_start(sign: str, line: str, place: int) -> int:
    found = re.search(sign, line[place:])
    return place + found.start() if found else len(line)
