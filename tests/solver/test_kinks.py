"""Optima at kinks, which can be worked out by hand."""

import numpy as np
import pytest

from cgemig.solver.kinks import minimise_with_kinks
from cgemig.solver.optimiser import Programme

NONE = np.zeros(0)


def test_a_curved_ridge_is_followed_to_a_constraint():
    """The ridge is y = x squared, and along it the objective is -x. With x + y at most c, x is 1
    where c is 2, and rises by a third of any rise in c."""

    def values(point):
        x, y = point
        return np.array([2 * abs(y - x**2) - x, x + y])

    def slopes(point):
        x, y = point
        side = 1 if y > x**2 else -1
        return np.array([[-4 * side * x - 1, 2 * side], [1, 1]])

    ends = np.full(2, -3.0), np.full(2, 3.0), np.array([-np.inf]), np.array([2.0])
    ending = minimise_with_kinks(Programme(values, slopes, *ends), np.array([0.0, 0.5]))
    assert ending.is_optimal
    assert ending.point == pytest.approx([1, 1], abs=1e-5)
    assert ending.multipliers == pytest.approx([1 / 3], rel=1e-2)


def test_the_edge_of_a_function_is_approached_but_is_no_optimum():
    def values(point):
        return np.where(point < 0.7, -point, np.nan)

    programme = Programme(values, lambda _: -np.ones((1, 1)), np.zeros(1), np.ones(1), NONE, NONE)
    ending = minimise_with_kinks(programme, np.zeros(1))
    assert not ending.is_optimal
    assert ending.point == pytest.approx([0.7], abs=1e-4)
