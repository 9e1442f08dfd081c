"""YAML as people type it, made into YAML as the standard wants it. No line moves, and quoted text is kept."""

import re
from collections.abc import Iterator

_ODD_SPACE = re.compile("[\t\v\f\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_PUNCTUATION = str.maketrans("\uff1a\uff0c\u3001\uff5b\uff5d\uff3b\uff3d\uff03", ":,,{}[]#")
_QUOTED = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^']|'')*+')"""
# What may stand before a line's value: a list's dash, a key with its colon, an anchor.
_HEAD = re.compile(
    rf"(?P<dash>[-\uff0d\u2013](?: +|(?=[{{\uff5b])))?"
    rf"(?:(?P<key>{_QUOTED}|\w[\w .-]*+|<<)[:\uff1a] *+)?(?P<anchor>&\S+ *+)?"
)
# An open quote takes the rest of its line, so that no character is scanned twice.
_FLOW_TOKEN = re.compile(rf"{_QUOTED}|[\"'].*| *+[#\uff03].*| +|\w[\w\"']*+|.")


def tidied(text: str) -> Iterator[str]:
    """The text under each width that its tabs and wide spaces could have, the likeliest first."""
    indents, bodies, depth = [], [], 0
    for line in text.split("\n"):
        body = line.lstrip()
        indents.append(line[: len(line) - len(body)] if body else "")
        body, depth = _tidy_line(body, depth)
        bodies.append(body)
    used = set(indents)
    step = min((len(indent) for indent in used if set(indent) == {" "}), default=2)
    tabs = dict.fromkeys([min(step, 8), 2, 4, 8]) if any("\t" in indent for indent in used) else [2]
    for wide in (1, 2) if any("\u3000" in indent for indent in used) else (1,):
        for tab in tabs:
            width = {indent: len(indent.replace("\u3000", " " * wide).expandtabs(tab)) for indent in used}
            yield "\n".join(" " * width[indent] + body for indent, body in zip(indents, bodies, strict=True))


def _tidy_line(body: str, depth: int) -> tuple[str, int]:
    """`depth` counts the open brackets. Outside them a value is free text, and keeps its punctuation."""
    spaced = _ODD_SPACE.sub(" ", body)
    if spaced.startswith(("#", "\uff03")):
        return "", depth
    start = ""
    if depth == 0 and (head := _HEAD.match(spaced)):
        start = ("-".ljust(max(2, len(head["dash"]))) if head["dash"] else "") + (
            f"{head['key']}: " if head["key"] else ""
        )
        start, spaced = start + (head["anchor"] or ""), spaced[head.end() :]
        if quoted := re.match(_QUOTED, body[head.end() :]):
            return start + quoted[0] + re.sub("[#\uff03].*", "", spaced[quoted.end() :]), 0
        if not spaced.translate(_PUNCTUATION).startswith(("{", "[")):
            return start + re.sub("(?:^| )[#\uff03].*", "", spaced), 0
    tokens = [start]
    for match in _FLOW_TOKEN.finditer(spaced):
        token = match[0].translate(_PUNCTUATION) if match[0][0] not in "\"'" else match[0]
        depth = max(0, depth + (token in ("{", "[")) - (token in ("}", "]")))
        if token == ":" and not spaced.startswith(("/", "\\"), match.end()):  # but not the drive in C:/belts
            token = ": "
        tokens.append("" if token.lstrip().startswith("#") else token)
    return "".join(tokens), depth
