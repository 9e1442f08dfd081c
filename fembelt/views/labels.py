"""Finding room for labels on a drawing. Everything here is in points on the page."""

import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np

from fembelt.support.arrays import Floats

LEADER: dict[str, Any] = {"arrowstyle": "-", "color": "#666666", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}

_WAYS = np.array([[np.cos(angle), np.sin(angle)] for angle in np.linspace(0, 2 * np.pi, 24, endpoint=False)])
_GAPS = np.array([2.0, 8, 16, 28, 44, 64])
_COVERING = 40.0  # points that a label would rather move than hide one mark of the drawing


def text_size(text: str, font_size: float) -> Floats:
    """Width and height, with a margin. An estimate: measuring takes a renderer, and fifty times as long."""
    lines = text.splitlines()
    # In ems: a wide letter takes 1 and another 0.6, a line 1.2, and there is some room round the text.
    widest = max(sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.6 for letter in line) for line in lines)
    return font_size * np.array([widest + 0.5, 1.2 * len(lines) + 0.4])


class Room:
    """A page on which labels are put one after the other, each near its anchor and hiding little."""

    def __init__(self, size: Floats, marks: Iterable[Floats]) -> None:
        """`marks` are (points, 2) on whatever must stay in sight."""
        self._size, self._marks = size, np.concatenate(list(marks))
        self._middles, self._halves = np.zeros((0, 2)), np.zeros((0, 2))

    def place(self, size: Floats, anchor: Floats, clear: float = 0.0, towards: Floats | None = None) -> Floats:
        """The middle of a label: on the anchor or `clear` of it, and rather on the side `towards`."""
        half = size / 2
        reach = clear + _GAPS[:, None] + (half / np.maximum(np.abs(_WAYS), 1e-9)).min(axis=1)
        middles = np.vstack([anchor, (anchor + reach[..., None] * _WAYS).reshape(-1, 2)])
        aside = np.zeros(len(_WAYS)) if towards is None else 6 * (1 - _WAYS @ towards)
        cost = np.append(0.0 if towards is None else np.inf, _GAPS[:, None] + aside + 4)
        near = self._marks[(np.abs(self._marks - anchor) < reach.max() + half).all(axis=1)]
        cost += _COVERING * np.sqrt((np.abs(middles[:, None] - near) < half).all(axis=2).sum(axis=1))
        shared = np.maximum(half + self._halves - np.abs(middles[:, None] - self._middles), 0).prod(axis=2).sum(axis=1)
        beyond = np.maximum(np.abs(middles - self._size / 2) + half - self._size / 2, 0).sum(axis=1)
        best = middles[(cost + 30 * np.sqrt(shared) + 100 * beyond).argmin()]
        self.take(best, size)
        return best

    def take(self, middle: Floats, size: Floats) -> None:
        self._middles, self._halves = np.vstack([self._middles, middle]), np.vstack([self._halves, size / 2])
