"""Step sizes that follow how hard the last step was."""

import logging
from dataclasses import dataclass

from fembelt.solvers.newton import NotConverged

log = logging.getLogger(__name__)

_EASY_ITERATIONS = 8
_HARD_ITERATIONS = 15


@dataclass
class StepSize:
    size: float
    smallest: float
    largest: float
    cutbacks: int = 0

    def succeeded(self, iterations: int) -> None:
        factor = 2.0 if iterations <= _EASY_ITERATIONS else 1.0 if iterations <= _HARD_ITERATIONS else 0.7
        self.size = min(factor * self.size, self.largest)

    def failed(self, tried: float, cause: ArithmeticError) -> None:
        """Cut back, or give up with the cause."""
        log.info("cutting back a step of %.4g: %s", tried, cause)
        self.cutbacks += 1
        self.size = 0.4 * tried
        if self.size < self.smallest:
            raise NotConverged(str(cause))
