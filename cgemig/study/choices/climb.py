"""The way from one start to the optimum nearest to it."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.solver.kinks import minimise_with_kinks
from cgemig.solver.optimiser import Ending, Programme, minimise
from cgemig.study.choices.trials import ALIKE, MET, Point, Trials

PATIENCE = 10  # trials that may pass with the limits no nearer to being met
MOST_FAILURES = 10  # trials with no equilibrium
MOST_SHORTENED = 3  # steps that IPOPT may shorten, beyond one in each iteration
ITERATIONS_EACH = 4  # that IPOPT may take for each amount, and twice that besides


class _Enough(Exception):
    """A climb need go no further."""


class _Stalled(Exception):
    """IPOPT keeps shortening its steps, as at a kink, or crawls, as up a slope that steepens."""


class Climb:
    """A climb has this `best` point so far.

    If it ends at an optimum, `prices` are the objective's gains from raising each total, and then
    from raising each bound, by one. The optimisers see the free amounts, in typical moves.
    """

    def __init__(self, label: str, start: Point, trials: Trials) -> None:
        self.label, self.best, self._trials = label, start, trials
        self.prices: Floats | None = None
        self.iterations = self.failures = 0
        self._nearer_at = trials.paths  # the last trial that came clearly nearer to the limits
        self._space = space = trials.space
        self._scale = space.scale[space.free]
        rows = [own[space.free] for _, own in space.totals]
        self._totals = np.array(rows).reshape(len(rows), len(self._scale))
        self._limits = np.flatnonzero(trials.responds[1:])
        self._rows = [0, *self._limits + 1]
        self._signs = np.r_[-trials.sense, trials.sides][self._rows] / trials.sizes[self._rows]

    @property
    def has_converged(self) -> bool:
        return self.prices is not None

    @property
    def prices_of_limits(self) -> Floats:
        if self.prices is None:
            return np.zeros(len(self._trials.bounds))
        return self.prices[len(self._totals) :]

    def run(self, show: Callable[["Climb"], None]) -> None:
        """IPOPT is quick where the objective is smooth. Elsewhere, tangents finish the job."""
        if not self._space.free.any():
            self.prices = np.zeros(len(self._trials.bounds))
            return
        with suppress(_Enough):
            with suppress(_Stalled):
                interface = self._trials.fitting.model.solver.interface
                start = self._moves(self._space.inside(self.best.values))
                self._accept(minimise(self._programme(show, for_ipopt=True), start, interface))
            if not self.has_converged:
                programme = self._programme(show, for_ipopt=False)
                self._accept(minimise_with_kinks(programme, self._moves(self.best.values)))

    def _moves(self, values: Floats) -> Floats:
        return values[self._space.free] / self._scale

    def _programme(self, show: Callable[["Climb"], None], for_ipopt: bool) -> Programme:
        trials, space = self._trials, self._space
        tried: set[bytes] = set()
        stood_on: set[bytes] = set()  # slopes are asked for at the start and after each iteration

        def figures(moves: Floats) -> Floats:
            tried.add(moves.tobytes())
            is_shortening = len(tried) > 2 * len(stood_on) + MOST_SHORTENED
            is_crawling = len(stood_on) > ITERATIONS_EACH * (2 + len(moves))
            if for_ipopt and (is_shortening or is_crawling):
                raise _Stalled
            if (point := self._tried(moves)) is None:
                return np.full(len(self._rows) + len(self._totals), np.nan)
            objective = self._signs[0] * point.figures[0]
            return np.hstack([objective, self._totals @ moves, trials.slack(point)[self._limits]])

        def slopes(moves: Floats) -> Floats:
            if (point := self._tried(moves)) is None:
                raise _Stalled
            stood_on.add(moves.tobytes())
            if for_ipopt:
                self.iterations = len(stood_on) - 1
            show(self)
            found = trials.slopes(point)[self._rows][:, space.free]
            found = self._signs[:, None] * found * self._scale
            return np.vstack([found[:1], self._totals, found[1:]])

        sums = self._totals @ self._moves(self.best.values)
        floor, ceiling = (np.r_[sums, np.full(len(self._limits), end)] for end in (0.0, np.inf))
        low, high = self._moves(space.low), self._moves(space.high)
        return Programme(figures, slopes, low, high, floor, ceiling)

    def _accept(self, ending: Ending) -> None:
        """An optimum that is worse than a point on the way to it is not this climb's."""
        trials, count = self._trials, len(self._totals)
        end = self._tried(ending.point) if ending.is_optimal else None
        by_missing_limits = MET * np.abs(ending.multipliers[count:]).sum()
        if end is None or trials.beats(self.best, end, ALIKE + by_missing_limits):
            return
        units = [self._space.scale[own][0] for _, own in self._space.totals]
        gains = ending.multipliers * trials.sizes[0]
        self.best, self.prices = end, np.zeros(count + len(trials.bounds))
        self.prices[:count] = gains[:count] / units
        self.prices[count + self._limits] = gains[count:] * self._signs[1:]

    def _tried(self, moves: Floats) -> Point | None:
        trials, space = self._trials, self._space
        is_stuck = trials.broken(self.best).any() and trials.paths > self._nearer_at + PATIENCE
        if trials.pressed or self.failures >= MOST_FAILURES or is_stuck:
            raise _Enough
        values = self.best.values.copy()
        values[space.free] = moves * self._scale
        if np.allclose(values, self.best.values, rtol=1e-14, atol=0):
            return self.best
        paths, point = trials.paths, trials.point(values.clip(space.low, space.high))
        if point is None:
            self.failures += trials.paths - paths
            return None
        if space.keeps_totals(values) and trials.merit(point) > trials.merit(self.best):
            if trials.beats(point, self.best):
                self._nearer_at = trials.paths
            self.best = point
            if self.has_run_away:
                raise _Enough
        return point

    @property
    def has_run_away(self) -> bool:
        meets_limits = not self._trials.broken(self.best).any()
        return meets_limits and bool(self._space.runaways(self.best.values))
