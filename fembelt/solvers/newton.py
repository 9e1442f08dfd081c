"""Newton-Raphson iteration that keeps a tangent for as long as it earns its place."""

import logging
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Generic, Protocol, TypeVar

from fembelt.errors import NoEquilibrium

log = logging.getLogger(__name__)

TOLERANCE = 1e-5  # of the residual's norm, relative to the reactions
MAX_ITERATIONS = 40

_NEAR = 1e-2  # further from equilibrium than this, old factors are not tried
_GOOD_CONTRACTION = 0.2  # old factors that do no better than this are replaced
_PATIENCE = 15  # iterations, by which nearly every step has converged; one that has not is watched more closely
_STALE, _STALE_WHEN_SLOW = 1.0, 0.1
_PROGRESS, _MEMORY = 0.7, 3  # the residual should fall below this share of what it was so many iterations before
_DAMPING = 0.5, 0.3, 0.7  # unequal, so that they do not make a cycle of their own
_ALIKE = 0.1  # two residuals that differ by less are taken for a repeat
_HALVINGS = 3
_HOPELESS = 0.02  # of a step: if no more of it can be trusted, the steps after it do not recover


class Residual(Protocol):
    @property
    def error(self) -> float: ...

    @property
    def regime(self) -> Hashable:
        """Which branch each of the equations that are not smooth is on."""


R = TypeVar("R", bound=Residual)


class Equations(Protocol[R]):
    def staleness(self, at: R) -> float:
        """Of the stalest part of the last tangent: at 1 it is a few per cent out."""

    def linearise(self, at: R, staleness: float) -> None:
        """Factorise the tangent. Parts of the last one are kept if they are less stale than that."""

    def direction(self, at: R) -> Any:
        """Newton's step, by the last factors."""

    def reach(self, at: R, direction: Any) -> float:
        """The fraction of that step over which the tangent can be trusted."""

    def advance(self, at: R, direction: Any, fraction: float) -> R:
        """Raises NoEquilibrium for an inadmissible state."""


@dataclass
class Newton(Generic[R]):
    watch: Callable[[], None] = lambda: None  # is called before each iteration, and may raise
    iterations: int = 0
    failures: int = 0

    def restart_count(self, iterations: int = 0) -> None:
        self.iterations, self.failures = iterations, 0

    def solve(self, equations: Equations[R], guess: R, tolerance: float = TOLERANCE) -> R:
        """Raises NoEquilibrium. A tolerance below TOLERANCE is an aim, which round-off may keep out of reach."""
        try:
            return self._iterate(equations, guess, tolerance)
        except NoEquilibrium:
            self.failures += 1
            raise

    def _iterate(self, equations: Equations[R], current: R, tolerance: float) -> R:
        best, errors, damping = current, [current.error], cycle(_DAMPING)
        regimes: list[Hashable] = []
        factors_serve = True
        while best.error > tolerance and len(errors) <= MAX_ITERATIONS:
            is_stalled = len(errors) > _MEMORY and errors[-1] > _PROGRESS * max(errors[-_MEMORY - 1 : -1])
            if is_stalled and best.error <= TOLERANCE:
                break
            self.watch()
            self.iterations += 1
            regimes.append(current.regime)
            is_settled, is_slow = len(set(regimes[-2:])) == 1, len(errors) > _PATIENCE
            trial = _by_old_factors(equations, current) if factors_serve and is_settled else None
            factors_serve = not trial or trial.error < _GOOD_CONTRACTION * current.error
            if trial is None:
                is_cycling = (regimes[-1] in regimes[:-2] and not is_settled) or _swings(errors)
                fraction = next(damping) if is_cycling or (is_slow and is_stalled) else 1.0
                # If the regime is settled and the residual still falls slowly, it is the tangent that is out.
                is_out = is_slow or (
                    len(regimes) > 2 and len(set(regimes[-3:])) == 1 and errors[-1] > _GOOD_CONTRACTION * errors[-2]
                )
                trial = _by_new_factors(equations, current, fraction, _STALE_WHEN_SLOW if is_out else _STALE)
            current, best = trial, trial if trial.error < best.error else best
            errors.append(current.error)
            log.debug("residual %.2e", current.error)
        if best.error > max(tolerance, TOLERANCE):
            raise NoEquilibrium(f"the residual was still {best.error:.1e} after {MAX_ITERATIONS} iterations")
        return best


def _swings(errors: list[float]) -> bool:
    """Whether the residual goes to and fro, as when a point that slides turns its direction back and forth."""
    return len(errors) > 3 and all(math.isclose(errors[-back], errors[-back - 2], rel_tol=_ALIKE) for back in (1, 2))


def _by_old_factors(equations: Equations[R], current: R) -> R | None:
    if current.error > _NEAR or equations.staleness(current) > _STALE:
        return None
    try:
        trial = equations.advance(current, equations.direction(current), 1.0)
    except NoEquilibrium:
        return None
    return trial if trial.error < current.error else None


def _by_new_factors(equations: Equations[R], current: R, fraction: float, staleness: float) -> R:
    """The residual may rise while the regime changes, so that alone shortens no step."""
    equations.linearise(current, staleness)
    direction = equations.direction(current)
    fraction = min(fraction, equations.reach(current, direction))
    if fraction < _HOPELESS:
        raise NoEquilibrium("the tangent is nearly singular")
    for _ in range(_HALVINGS):
        try:
            return equations.advance(current, direction, fraction)
        except NoEquilibrium:
            fraction /= 2
    return equations.advance(current, direction, fraction)
