"""How test reports mark a run-out: a belt that was stopped unbroken, and whose life is therefore not known."""

import re
from collections.abc import Mapping

from fembelt.errors import InputError
from fembelt.reading import fold
from fembelt.units import quoted


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


# All of these are matched against folded text.
_FAILURE = r"fail(?:ed|ure)?|broke|broken|break(?:age)?|fractured?|ruptured?|snapped"
_RUNOUT = (
    rf"r[ua]n_?outs?|suspended|suspension|(?:right_)?censored|surviv(?:ed|or)|stopped|discontinued|aborted|interrupted"
    rf"|un(?:broken|failed)|intact|still_running|(?:no|not|without|did_?n[o']t)_(?:{_FAILURE})|dnf|durchl(?:ä|ae)ufer"
    r"|未斷裂?|未断裂?"
)
_SAYS_RUNOUT, _SAYS_FAILURE = _words(_RUNOUT), _words(_FAILURE)
_DENIES_RUNOUT = _words(rf"(?:no|not|not_a)_(?:{_RUNOUT})")
_AT_LEAST = re.compile(r"^(?:[>≥]|over_|more_than|at_least)|\d[a-z_]*[+→]$|\d\+_")
_ASKS_RUNOUT, _ASKS_FAILURE = (re.compile(rf"(?:is_)?(?:{words})(?:\?|_flag)?") for words in (_RUNOUT, _FAILURE))
_OUTCOME = re.compile(r"(?:test_)?(?:status|result|outcome|state)")
_RUNOUT_CODES = ("s", "r", "ro", "r/o", "nf", "running")  # of an outcome: `F` and `S` are reliability programs' own
_YES, _NO = ("yes", "y", "true", "1", "x", "ja", "✓", "是"), ("no", "n", "false", "0", "_", "nein", "否")


def tells_the_outcome(heading: str) -> bool:
    return any(pattern.fullmatch(fold(heading)) for pattern in (_ASKS_RUNOUT, _ASKS_FAILURE, _OUTCOME))


def is_runout(life: str, others: Mapping[str, str], notes: list[str]) -> bool:
    """By the life as it was typed, and the test's other cells under their headings."""
    said = {_verdict(heading, cell, notes) for heading, cell in others.items()}
    if _AT_LEAST.search(fold(life)) or _in_words(life):
        said.add(True)
    if said >= {True, False}:
        raise InputError("this test is marked both as a run-out and as a failure")
    return True in said


def _verdict(heading: str, cell: str, notes: list[str]) -> bool | None:
    """True for a run-out, False for a failure, and None if the cell does not say."""
    name, word = fold(heading), fold(cell)
    if not word and name.removesuffix("?") in ("failed", "broken"):
        raise InputError(f"{heading}: this cell is empty: write yes or no")
    if not word:
        return None
    if (said := _in_words(cell)) is not None:
        return said
    if _ASKS_RUNOUT.fullmatch(name):
        if word not in (*_YES, *_NO, *_RUNOUT_CODES, "f"):
            raise InputError(f"{heading}: expected yes or no, got {quoted(cell)}")
        return word not in (*_NO, "f")
    if _ASKS_FAILURE.fullmatch(name):
        return word in (*_NO, "none")  # anything else may say how it failed
    if _OUTCOME.fullmatch(name):
        if word in (*_RUNOUT_CODES, "f"):
            return word != "f"
        notes.append(f"A test whose {heading} is {quoted(cell)} counts as a failure. If it was not, write `runout`.")
    return None


def _in_words(cell: str) -> bool | None:
    rest, denials = _DENIES_RUNOUT.subn("", fold(cell))
    rest, runouts = _SAYS_RUNOUT.subn("", rest)
    failed = bool(denials or _SAYS_FAILURE.search(rest))
    if runouts and failed:
        raise InputError(f"{quoted(cell)} could mean a run-out or a failure: write `runout` or `failed` alone")
    return bool(runouts) if runouts or failed else None
