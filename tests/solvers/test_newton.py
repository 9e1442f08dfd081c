from typing import NamedTuple

import numpy as np
import pytest

from fembelt.solvers.newton import Newton, NotConverged
from fembelt.solvers.stepping import StepSize


class Point(NamedTuple):
    x: float
    error: float


class Root:
    """x^2 = square, for x > 0."""

    def __init__(self, square):
        self.square, self.tangents = square, 0

    def at(self, x):
        if x <= 0:
            raise ArithmeticError("x left its range")
        return Point(x, abs(x * x - self.square))

    def linearise(self, at):
        self.slope, self.tangents = 2 * at.x, self.tangents + 1

    def improve(self, at, fraction):
        return self.at(at.x - fraction * (at.x**2 - self.square) / self.slope)


def test_a_good_tangent_serves_the_next_problem_too():
    newton, problem = Newton(), Root(2.0)
    root = newton.solve(problem, problem.at(1.0), 1e-12)
    tangents, problem.square = problem.tangents, 2.001
    assert root.x == pytest.approx(np.sqrt(2), abs=1e-12)
    assert newton.solve(problem, problem.at(root.x), 1e-12).x == pytest.approx(np.sqrt(2.001), abs=1e-12)
    assert problem.tangents == tangents


def test_no_root_is_an_error():
    problem = Root(-1.0)
    with pytest.raises(NotConverged):
        Newton().solve(problem, problem.at(1.0))


def test_cutbacks_end_with_their_cause():
    size = StepSize(1.0, 0.01, 1.0)
    with pytest.raises(NotConverged, match="the cause"):
        for _ in range(10):
            size.failed(size.size, ArithmeticError("the cause"))
    assert size.cutbacks == 6
