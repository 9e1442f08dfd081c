"""One thing that is known of a drive: its figure, its limit, whose limit that is, and what to do."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from fembelt.display import figure, percent

_ROUND_OFF = 1e-9  # a value that is typed at its limit passes
_MOST_DIGITS = 10


class Kind(StrEnum):
    CHECK = "check"  # of the drive, against a limit: it counts in the verdict
    WARNING = "warning"  # worth a second look, in the drive or in its model
    NOTE = "note"  # how the case was read, or what befell the job: it does not follow from the figures


class Remedy(NamedTuple):
    action: str  # an imperative, without its capital and its full stop
    changes: Mapping[str, Any] = {}  # the dotted keys of the case that carry it out

    def along_with(self, other: "Remedy") -> "Remedy":
        return Remedy(f"{self.action}, and {other.action}", {**self.changes, **other.changes})

    @property
    def sentence(self) -> str:
        keys = " ".join(f"{key}={'null' if value is None else value}" for key, value in self.changes.items())
        return f"{self.action[0].upper()}{self.action[1:]}{f' ({keys})' if keys else ''}."


Cures = Callable[[], Iterable[Remedy]]


@dataclass(frozen=True)
class Finding:
    name: str
    message: str
    kind: Kind = Kind.WARNING
    ok: bool = False
    value: float | None = None
    limit: float | None = None
    unit: str = ""  # of both, metric; "fraction" is shown in per cent
    source: str = ""
    is_minimum: bool = False  # the limit; else it is a maximum
    is_grave: bool = False  # a failed check that is also a warning, even where no verdict is given
    ends_job: bool = False  # why there is no result
    cures: Cures = field(default=tuple, compare=False)  # to be tried in turn
    remedy: Remedy | None = None  # the first of them that was found to work

    def cured_by(self, cures: Cures) -> "Finding":
        return replace(self, cures=cures)

    def offering(self, *remedies: Remedy) -> "Finding":
        return self.cured_by(lambda: remedies)

    def saying(self, message: str) -> "Finding":
        return replace(self, message=message)

    def grave(self, is_grave: bool = True) -> "Finding":
        return replace(self, is_grave=is_grave)

    def as_warning(self) -> "Finding":
        return replace(self, kind=Kind.WARNING)

    def as_row(self) -> dict[str, Any]:
        """Of the summary's `findings`."""
        is_warned = not (self.ok or self.ends_job) and (self.is_grave or self.kind is not Kind.CHECK)
        return {
            **{key: getattr(self, key) for key in ("name", "value", "limit", "ok", "source", "unit", "is_minimum")},
            "warned": bool(is_warned),
            "kind": str(self.kind),
            "ends_job": self.ends_job,
            "message": self.message,
            "remedy": self.remedy.sentence if self.remedy else "",
            "changes": dict(self.remedy.changes) if self.remedy else {},
        }


def at_most(name: str, what: str, value: float, limit: float, unit: str, source: str) -> Finding:
    """A check. `what` is the subject of its sentence."""
    return _check(name, what, value, limit, unit, source, value <= limit * (1 + _ROUND_OFF), "above", "limit")


def at_least(name: str, what: str, value: float, limit: float, unit: str, source: str) -> Finding:
    return _check(name, what, value, limit, unit, source, value >= limit * (1 - _ROUND_OFF), "below", "minimum")


def _check(
    name: str, what: str, value: float, limit: float, unit: str, source: str, ok: bool, side: str, bound: str
) -> Finding:
    shown, shown_limit = amounts(value, limit, unit)
    message = f"{what}, {shown}, is {'not ' * bool(ok)}{side} the {bound} of {shown_limit} ({source})."
    return Finding(name, message, Kind.CHECK, bool(ok), float(value), float(limit), unit, source, side == "below")


def amounts(value: float, limit: float, unit: str, digits: int = 3) -> tuple[str, str]:
    """A figure and its limit as text, with more digits where that tells them apart."""

    def both(digits: int) -> tuple[str, str]:
        one, other = (percent(x, digits) if unit == "fraction" else figure(x, unit, digits) for x in (value, limit))
        return one, other

    least = 4 if unit == "mm" else digits
    return next((pair for pair in map(both, range(least, _MOST_DIGITS)) if pair[0] != pair[1]), both(least))


def told(row: Mapping[str, Any]) -> str:
    """A row of `findings` in full."""
    return f"{row['message']} {row['remedy']}".strip()
