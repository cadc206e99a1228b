"""Amounts that are worth one trial each, since a climb sees only the hill that it starts on."""

from collections.abc import Iterator
from itertools import compress, permutations, product

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.study.choices.space import EQUAL, TODAY, with_sum
from cgemig.study.choices.trials import Point, Trials

FEW = 3  # so few ways to move can be covered with corners and points between them
POINTS_EACH_WAY = 3  # for each start, where there are that few
MOST_ALONE = 20  # amounts that are tried one at a time; beyond that, the most promising
REACH = 2  # typical moves, towards a bound that nobody set
MOST_DRAWN_IN = 6  # times, for one bound
HALVINGS = 8  # to find where an amount starts to have an effect
ALONE, MOVED = "One amount alone", "The best so far, with one amount moved"
Candidates = Iterator[tuple[str, Floats]]  # each with its label


class Survey:
    """It covers the amounts from `low` to `high`. All its points keep the totals."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self.space = space = trials.space
        sums = [
            space.nothing[own].sum() if row.total is None else row.total for row, own in space.rows
        ]
        self._usual, self._is_a_split = space.usual_splits(sums), any(sums)
        self.first = first = self._usual[TODAY]
        self._has_low = ~space.is_open[0] | [np.isfinite(u.row.low) for u in space.unknowns]
        self._has_high = ~space.is_open[1] | [np.isfinite(u.row.high) for u in space.unknowns]
        down = np.minimum(REACH * space.scale, (first - space.low) / 2)
        up = np.minimum(REACH * space.scale, (space.high - first) / 2)
        self.low = np.where(self._has_low, space.low, first - down)
        self.high = np.where(self._has_high, space.high, first + up)
        self._ways = int(space.free.sum()) - len(space.totals)

    def usual(self) -> Candidates:
        yield TODAY if self._is_a_split else "No change", self.first
        if not np.allclose(self.first, self._usual[EQUAL]):
            yield EQUAL, self._usual[EQUAL]

    def wider(self, starts: int) -> Candidates:
        """Each amount is tried alone, and then come the corners and points between them."""
        first = self._trials.point(self.first)
        gains = self._trials.gains(first) if first else np.zeros(len(self.first))
        for j in self._most_promising(np.where(self.space.loose, np.abs(gains), gains)):
            if self.space.loose[j]:
                for ends in self._bounded_ends(j):
                    self._draw_in(ends, j)
                    yield ALONE, _with(self.first, j, ends[j])
            else:
                yield ALONE, self._given_most(j)
        if self._ways <= FEW:
            yield from (("A corner", corner) for corner in self._corners())
        count = starts * (POINTS_EACH_WAY * self._ways if self._ways <= FEW else 1)
        yield from (("A random point", values) for values in self._spread(count))

    def rivals(self, best: Point, prices: Floats) -> Candidates:
        """These differ from an optimum in plain ways. `prices` are those of its limits."""
        trials, values = self._trials, self.space.tidied(best.values)
        gains, is_idle = trials.gains(best), trials.idle(best)
        net = gains - prices @ trials.slopes(best)[1:]
        for j in self._most_promising(-np.abs(net)):  # those that are nearest to paying off
            if not self.space.loose[j]:
                continue
            if is_idle[j]:
                for end in (self.low[j], self.high[j]):
                    yield from self._towards_an_effect(best, j, end)
            else:
                yield from ((MOVED, _with(values, j, ends[j])) for ends in self._bounded_ends(j))
            if trials.binding(best).any() and gains[j]:
                yield ALONE, self._at_the_same_cost(values, gains, j)

    def _towards_an_effect(self, best: Point, j: int, end: float) -> Candidates:
        """A wage floor that does not bind may do good just beyond where it starts to."""
        without, value = best.values[j], end
        for _ in range(HALVINGS):
            yield MOVED, _with(best.values, j, value)
            point = self._trials.point(_with(best.values, j, value))
            if point is None or self._trials.differ(point, best):
                end = value
            elif value == end:
                return
            else:
                without = value
            value = (without + end) / 2

    def _at_the_same_cost(self, best: Floats, gains: Floats, j: int) -> Floats:
        """One amount takes the place of all the others, at the size that gives the same objective.
        If it then does more for a limit, less of it will meet that limit."""
        space = self.space
        without = np.where(space.loose, space.nothing, best)
        value = without[j] + gains @ (best - without) / gains[j]
        return _with(without, j, np.clip(value, space.low[j], space.high[j]))

    def _draw_in(self, ends: Floats, j: int) -> None:
        """A bound may lie far beyond any equilibrium, and the survey then stops short of it."""
        first, reach = self.first, REACH * self.space.scale[j]
        for _ in range(MOST_DRAWN_IN):
            gap, values = ends[j] - first[j], _with(first, j, ends[j])
            if not gap or self._trials.point(values) or not self._trials.point(first):
                return
            ends[j] = first[j] + gap * min(0.5, np.sqrt(reach / abs(gap)))

    def _most_promising(self, promise: Floats) -> list[int]:
        free = np.flatnonzero(self.space.free)
        ranked = free[np.argsort(-(promise * self.space.scale)[free])]
        return sorted(ranked[:MOST_ALONE].tolist())

    def _bounded_ends(self, j: int) -> list[Floats]:
        """These are `low` and `high`, or whichever of them is a bound of this amount."""
        return list(compress((self.low, self.high), (self._has_low[j], self._has_high[j])))

    def _given_most(self, j: int) -> Floats:
        """The others in its row share what it cannot take of their total."""
        row, own = next((row, own) for row, own in self.space.totals if own[j])
        spare = row.value - self.low[own].sum()
        found = _with(self.first, j, min(self.low[j] + spare, self.high[j]))
        others = own & (np.arange(len(own)) != j)
        low, high = self.low[others], self.high[others]
        found[others] = with_sum(found[others], low, high, row.value - found[j])
        return found

    def _corners(self) -> Iterator[Floats]:
        """A total has a corner for each order in which its amounts may be filled up."""
        loose, totals = np.flatnonzero(self.space.loose), self.space.totals
        orders = [list(permutations(np.flatnonzero(own & self.space.free))) for _, own in totals]
        for ends in product(*((self.low[j], self.high[j]) for j in loose)):
            for chosen in product(*orders):
                found = self.low.copy()
                found[loose] = ends
                for (row, own), order in zip(totals, chosen, strict=True):
                    for j in order:
                        spare = max(row.value - found[own].sum(), 0.0)
                        found[j] = min(self.low[j] + spare, self.high[j])
                yield found

    def _spread(self, count: int) -> Iterator[Floats]:
        """Each amount has one point in each equal part of its range: a Latin hypercube."""
        chance, size = np.random.default_rng(0), len(self.low)
        parts = chance.permuted(np.tile(np.arange(count), (size, 1)), axis=1).T
        for shares in (parts + 0.5) / count:
            found = self.low + shares * (self.high - self.low)
            for row, own in self.space.totals:
                low, weights = self.low[own], -np.log(shares[own])  # all splits are as likely
                wanted = low + (row.value - low.sum()) * weights / weights.sum()
                found[own] = with_sum(wanted, low, self.high[own], row.value)
            yield found


def _with(values: Floats, j: int, value: float) -> Floats:
    found = values.copy()
    found[j] = value
    return found
