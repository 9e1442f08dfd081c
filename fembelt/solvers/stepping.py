"""Continuation: steps that follow how hard the last one was, and are cut back if they fail."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from fembelt.errors import NoEquilibrium
from fembelt.solvers.newton import Newton

log = logging.getLogger(__name__)

_EASY_ITERATIONS = 8
_HARD_ITERATIONS = 15
_CUTBACK = 0.4
_STRETCH = 1.2  # a step may be so much longer if it then reaches the end

Found = TypeVar("Found")


@dataclass
class Stepper:
    newton: Newton[Any]
    size: float
    smallest: float
    largest: float = 1.0
    cutbacks: int = 0

    def step(self, attempt: Callable[[float], Found], left: float = float("inf")) -> tuple[Found, float]:
        """What `attempt` finds for a step of some size, and that size. Raises NoEquilibrium if the smallest fails."""
        while True:
            size, iterations = left if left < _STRETCH * self.size else self.size, self.newton.iterations
            try:
                found = attempt(size)
            except NoEquilibrium as cause:
                log.info("cutting back a step of %.4g: %s", size, cause)
                self.size, self.cutbacks = _CUTBACK * size, self.cutbacks + 1
                if self.size < self.smallest:
                    raise
            else:
                effort = self.newton.iterations - iterations
                growth = 2.0 if effort <= _EASY_ITERATIONS else 1.0 if effort <= _HARD_ITERATIONS else 0.7
                self.size = min(growth * self.size, self.largest)
                return found, size
