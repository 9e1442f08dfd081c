"""The few ways in which a job can fail, each with the command line's exit status."""

from typing import Any


class FembeltError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 2


class InputError(FembeltError, ValueError):
    """A file, a value or an option is wrong; the message names the cause."""


class SetupError(FembeltError):
    """The machine lacks something (a library, disk space); the message says what to do."""


class SolveError(FembeltError):
    """No equilibrium was found."""

    exit_status = 3
    results: Any  # `simulate` sets it: the `Results` of the steps that did converge


class SlipError(SolveError):
    """The load is more than friction can carry."""

    def __init__(self, message: str, max_torque_nm: float = 0.0, pulley: str | None = None) -> None:
        super().__init__(message)
        self.max_torque_nm, self.pulley = max_torque_nm, pulley


class Cancelled(FembeltError):
    """The caller set the `cancel` event of a solve."""
