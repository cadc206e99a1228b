"""Weighted sums of a model's formulas through the years: their values, and their exact slopes.

An objective, a limit and each part of an appraisal are such sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Floats, Sparse, sum_by
from cgemig.model.framework.formulas import Formulas
from cgemig.solver import Expression
from cgemig.solver.graph import Slopes
from cgemig.study.years.derivative import PathDerivative
from cgemig.study.years.simulation import Simulation

MOST_COLUMNS = 2_000_000  # numbers in a pass's changes; more columns than fit take another pass


@dataclass(frozen=True, eq=False)
class Sum:
    """`weights` has a row for each year, and a column for each of `formulas`."""

    formulas: Sequence[Expression]
    weights: Floats

    @classmethod
    def of(cls, sums: Sequence["Sum"]) -> "Sum":
        formulas = [formula for part in sums for formula in part.formulas]
        return cls(formulas, np.hstack([part.weights for part in sums]))

    def times(self, factors: Floats) -> "Sum":
        """Each of the first years has its factor, and any later year counts for nothing."""
        factors = np.pad(factors, (0, len(self.weights) - len(factors)))
        return Sum(self.formulas, self.weights * factors[:, None])


class Sums:
    """Several sums are translated together, so that what they share is worked out once."""

    def __init__(self, formulas: Formulas, sums: Sequence[Sum]) -> None:
        whole, self.count = Sum.of(sums), len(sums)
        self._graph, self._weights = formulas.graph_of(whole.formulas), whole.weights
        self._owner = np.repeat(np.arange(len(sums)), [len(part.formulas) for part in sums])

    def by_year(self, years: Sequence[Floats]) -> Floats:
        """The result has a row for each year, and a column for each sum."""
        terms = (w * self._graph.evaluate(v) for w, v in zip(self._weights, years, strict=True))
        return np.array([sum_by(self._owner, year, self.count) for year in terms])

    def gross(self, years: Sequence[Floats]) -> Floats:
        """Each sum's terms add up to this if their signs are ignored. Rounding goes by it."""
        terms = (w * self._graph.evaluate(v) for w, v in zip(self._weights, years, strict=True))
        return sum_by(self._owner, np.abs(list(terms)).sum(axis=0), self.count)

    def slopes(self, simulation: Simulation, moves: Sequence[Sparse], tolerance: float) -> Floats:
        """Each sum, over all years, has a row, and each move a column.

        In each year `moves` gives what a unit of each move adds to each parameter and stock. The
        derivative runs from whichever side has fewer, and leaves out the years before any move.
        """
        derivative, years = PathDerivative(simulation, tolerance), simulation.years
        found = np.zeros((self.count, moves[0].shape[1]))
        first = next((step for step, move in enumerate(moves) if move.nnz), len(moves))
        width = max(8, MOST_COLUMNS // len(years[0]))
        for start in range(0, min(found.shape), width):
            some = slice(start, start + width)
            if found.shape[1] < self.count:
                found[:, some] = self._forward(derivative, [m[:, some] for m in moves], first)
            else:
                found[some] = self._backward(derivative, moves, first, some)
        return found

    def _of_formulas(self, step: int) -> Floats:
        return np.where(self._owner[:, None] == range(self.count), self._weights[step, :, None], 0)

    def _forward(self, derivative: PathDerivative, moves: Sequence[Sparse], first: int) -> Floats:
        years, found = derivative.simulation.years, np.zeros((self.count, moves[0].shape[1]))
        changes = derivative.forward(lambda step: moves[step].toarray(), first)
        for step, change in enumerate(changes, first):
            found += self._of_formulas(step).T @ Slopes(self._graph, years[step]).forward(change)
        return found

    def _backward(
        self, derivative: PathDerivative, moves: Sequence[Sparse], first: int, some: slice
    ) -> Floats:
        years = derivative.simulation.years

        def worth(step: int) -> Floats:
            return Slopes(self._graph, years[step]).backward(self._of_formulas(step)[:, some])

        found = np.zeros((self.count, moves[0].shape[1]))[some]
        for step, of_values in derivative.backward(worth):
            found += (moves[step].T @ of_values).T
            if step <= first:
                break
        return found
