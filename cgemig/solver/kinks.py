"""An optimiser for functions with kinks, such as where a wage floor stops binding.

IPOPT looks for a point where the slopes vanish, and a kink has none. Here each function is replaced
by its tangents at the points tried nearby, and a linear programme finds the best step within a
box. Tangents from both sides meet at a kink, so a few steps find it. This is a bundle method.
"""

from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.solver.optimiser import Ending, Programme

FIRST_RADIUS = 0.25
NO_GAIN = 1e-6  # a step that promises less is not taken
FEASIBLE = 1e-6
MOST_STEPS = 100
AT_THE_EDGE = 0.01  # a point this near to one where the functions are undefined is no optimum
HIGHEST_PRICE = 1e4  # of missing a constraint, so that a step always exists
CURVATURE = 0.01  # a tangent is taken to be off by this, times its distance squared, at least


@dataclass(frozen=True, eq=False)
class _Tangents:
    """The objective comes first, and then each floor's shortfall and each ceiling's excess."""

    point: Floats
    values: Floats
    slopes: Floats

    def penalised(self, price: float) -> float:
        return float(self.values[0] + price * np.maximum(self.values[1:], 0).sum())


def minimise_with_kinks(programme: Programme, start: Floats) -> Ending:
    """The functions must have values at the start. They and the variables should be of order 1."""
    count = len(programme.floor)
    floors, ceilings = np.isfinite(programme.floor), np.isfinite(programme.ceiling)
    rows = np.eye(1 + count)
    signs = np.vstack([rows[:1], -rows[1:][floors], rows[1:][ceilings]])
    offsets = np.r_[0.0, programme.floor[floors], -programme.ceiling[ceilings]]

    def tangents_at(point: Floats) -> _Tangents | None:
        values = programme.values(point)
        if np.isnan(values).any():
            return None
        return _Tangents(point, signs @ values + offsets, signs @ programme.slopes(point))

    best = tangents_at(start)
    assert best
    tried, radius, price = [best], FIRST_RADIUS, 1.0
    failed: list[Floats] = []
    for _ in range(MOST_STEPS):
        to_the_edge = min((np.abs(point - best.point).max() for point in failed), default=np.inf)
        radius = min(radius, to_the_edge / 2)
        low = np.maximum(programme.low - best.point, -radius)
        high = np.minimum(programme.high - best.point, radius)
        step, hoped, prices = _best_step(best, tried, low, high)
        price = max(price, min(2 * prices[1:].max(initial=0.0), HIGHEST_PRICE))
        gain = best.penalised(price) - hoped[0] - price * hoped[1:].sum()
        is_feasible = bool((best.values[1:] < FEASIBLE).all())
        if gain < NO_GAIN and (is_feasible or (hoped[1:] > FEASIBLE).any()):
            is_optimal = is_feasible and bool(to_the_edge > AT_THE_EDGE)
            return Ending(best.point, prices[1:] @ signs[1:, 1:], is_optimal)
        length, trial = np.abs(step).max(), tangents_at(best.point + step)
        if trial is None:
            failed.append(best.point + step)
            continue
        tried.append(trial)
        gained = best.penalised(price) - trial.penalised(price)
        if gained > 0:
            best = trial
        else:
            radius = length / 2
        if gained > gain / 2:
            radius = max(radius, 2 * length)
    return Ending(best.point, np.zeros(count), False)


def _best_step(
    best: _Tangents, tried: list[_Tangents], low: Floats, high: Floats
) -> tuple[Floats, Floats, Floats]:
    """This gives the step, each function's value after it by the tangents, and its multiplier."""
    from scipy.optimize import linprog  # it is slow to load, and most searches meet no kink

    size, count = len(low), len(best.values)
    slopes, values = [], []
    for other in tried:
        way = best.point - other.point
        error = np.abs(other.values + other.slopes @ way - best.values)
        # Each tangent is put below the best point, even where a function curves the other way.
        values.append(best.values - np.maximum(error, CURVATURE * way @ way))
        slopes.append(np.hstack([other.slopes, -np.eye(count)]))
    costs = np.r_[np.zeros(size), 1.0, np.full(count - 1, HIGHEST_PRICE)]
    bounds = [*zip(low, high, strict=True), (None, None), *[(0, None)] * (count - 1)]
    found = linprog(costs, np.vstack(slopes), -np.concatenate(values), bounds=bounds)
    prices = -found.ineqlin.marginals.reshape(len(tried), count).sum(axis=0)
    return found.x[:size], found.x[size:], prices
