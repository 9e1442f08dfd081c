"""Telling the user why a job has no result."""

from collections.abc import Iterator
from contextlib import contextmanager

from fembelt.case import Case
from fembelt.case.advice import creasing
from fembelt.errors import NoEquilibrium, SlipError, SolveError


@contextmanager
def failing_in(stage: str, remedy: str = "") -> Iterator[None]:
    """A failure of Newton's method is told as that. It shows nothing about the drive."""
    try:
        yield
    except NoEquilibrium as cause:
        raise SolveError(f"The solver found no equilibrium in {stage}: {cause}. {remedy}".strip()) from None


def with_hint(error: SolveError, case: Case) -> SolveError:
    """Add what the case itself says of the failure."""
    if isinstance(error, SlipError):
        if not (case.mount.tension and error.max_torque_nm):
            return error
        advice = "The maker's tension is meant for a design power: raise run.service_factor, as to 1.3."
        return SlipError(f"{error} {advice}", error.max_torque_nm, error.pulley)
    cause = creasing(case)
    return SolveError(f"{error} {cause} `fembelt check` gives the speeds without slip.") if cause else error
