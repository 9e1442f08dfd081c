"""The few ways in which a job can fail, each with the command line's exit status."""

from collections.abc import Iterable
from typing import Any, TypedDict


class FembeltError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 2


class InputProblem(TypedDict):
    """One thing that is wrong with the input, for a program to point at."""

    key: str | None  # dotted
    line: int | None  # counted from 1
    message: str


class InputError(FembeltError, ValueError):
    """A file, a value or an option is wrong; the message names the cause, and `problems` lists each apart."""

    def __init__(self, message: str, problems: Iterable[InputProblem] = ()) -> None:
        super().__init__(message)
        self.problems = list(problems) or [InputProblem(key=None, line=None, message=message)]


class SetupError(FembeltError):
    """The machine lacks something (a library, disk space); the message says what to do."""


class SolveError(FembeltError):
    """No equilibrium was found."""

    exit_status = 3
    results: Any  # `simulate` sets it: the `Results` of the steps that did converge


class SlipError(SolveError):
    """The load is more than friction can carry: it carries `load_factor` times that.

    `max_torque_nm` is the largest torque, and `pulley` the name of the one on which the belt slips.
    """

    def __init__(
        self, message: str = "", max_torque_nm: float = 0.0, pulley: str | None = None, load_factor: float = 0.0
    ) -> None:
        super().__init__(message)
        self.max_torque_nm, self.pulley, self.load_factor = max_torque_nm, pulley, load_factor


class Cancelled(FembeltError):
    """The caller set the `cancel` event of a solve."""


class NoEquilibrium(Exception):
    """The solver's own failure, which a shorter step may mend. A job that it ends raises SolveError for it."""
