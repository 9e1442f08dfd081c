from typing import NamedTuple

import numpy as np
import pytest

from fembelt.errors import NoEquilibrium
from fembelt.solvers.newton import Newton
from fembelt.solvers.stepping import Stepper


class Point(NamedTuple):
    x: float
    error: float
    regime: bool = True


class Root:
    """x^2 = square, for x > 0."""

    def __init__(self, square, noise=0.0):
        self.square, self.noise, self.tangents, self.slope = square, noise, 0, None

    def at(self, x):
        if x <= 0:
            raise NoEquilibrium("x left its range")
        return Point(x, abs(x * x - self.square) + self.noise)

    def staleness(self, at):
        return np.inf if self.slope is None else 0.0

    def linearise(self, at, staleness):
        self.slope, self.tangents = 2 * at.x, self.tangents + 1

    def direction(self, at):
        return (self.square - at.x**2) / self.slope

    def reach(self, at, direction):
        return 1.0

    def advance(self, at, direction, fraction):
        return self.at(at.x + fraction * direction)


class Kinked(Root):
    """x + 10 clip(x, -1, 1) = 0, on which undamped steps jump between -10 and 10 for ever."""

    def at(self, x):
        return Point(x, abs(x + 10 * np.clip(x, -1, 1)), int(np.trunc(np.clip(x, -1, 1))))

    def linearise(self, at, staleness):
        self.slope = 1 if at.regime else 11

    def direction(self, at):
        return -np.sign(at.x) * at.error / self.slope


def test_a_good_tangent_serves_the_next_problem_too():
    newton, problem = Newton(), Root(2.0)
    root = newton.solve(problem, problem.at(1.0), 1e-12)
    tangents, problem.square = problem.tangents, 2.001
    assert root.x == pytest.approx(np.sqrt(2), abs=1e-12)
    assert newton.solve(problem, problem.at(root.x), 1e-12).x == pytest.approx(np.sqrt(2.001), abs=1e-12)
    assert problem.tangents == tangents


def test_a_cycle_between_regimes_is_broken():
    problem = Kinked(0.0)
    assert Newton().solve(problem, problem.at(5.0)).x == pytest.approx(0, abs=1e-6)


def test_an_aim_may_be_missed_for_round_off_but_the_tolerance_may_not():
    problem = Root(2.0, noise=1e-6)
    assert Newton().solve(problem, problem.at(1.0), 1e-9).error == pytest.approx(1e-6)
    for problem in Root(2.0, noise=2e-5), Root(-1.0):
        with pytest.raises(NoEquilibrium):
            Newton().solve(problem, problem.at(1.0), 1e-9)


def test_cutbacks_end_with_their_cause():
    def attempt(size):
        raise NoEquilibrium("the cause")

    stepper = Stepper(Newton(), 1.0, 0.01)
    with pytest.raises(NoEquilibrium, match="the cause"):
        stepper.step(attempt)
    assert stepper.cutbacks == 6


def test_a_fault_of_the_program_is_not_cut_back():
    stepper = Stepper(Newton(), 1.0, 0.01)
    with pytest.raises(ZeroDivisionError):
        stepper.step(lambda size: size / 0)
    assert stepper.cutbacks == 0
