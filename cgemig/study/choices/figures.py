"""Paths with a workbook's targets met, each read for some figures and their exact slopes."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, Sparse
from cgemig.study.choices.outcomes import Reading
from cgemig.study.targets.fitting import Fitting
from cgemig.study.years.simulation import Simulation
from cgemig.study.years.sums import Sum, Sums


class Figures:
    def __init__(self, fitting: Fitting, readings: Sequence[Reading], tolerance: float) -> None:
        """`tolerance` is the relative error that is left in each year's linear system."""
        self.tolerance = tolerance
        self.fitting, self.count = fitting, len(readings)
        model, steps = fitting.model, range(fitting.model.plan.length)
        gaps = [
            Sum([goal.formula], np.array([[goal.weight_in_gap(t, model.baseline)] for t in steps]))
            for goal in fitting.distant
        ]
        self._sums = Sums(model.calibrated.formulas, [*(r.terms for r in readings), *gaps])
        self._offsets = np.array([reading.offset for reading in readings])

    def values(self, simulation: Simulation) -> Floats:
        return np.asarray(
            self._sums.by_year(simulation.years).sum(axis=0)[: self.count] + self._offsets
        )

    def gross(self, simulation: Simulation) -> Floats:
        return self._sums.gross(simulation.years)[: self.count]

    def slopes(self, simulation: Simulation, moves: Sequence[Sparse]) -> Floats:
        """The simulation must be the fitting's latest. Each figure has a row, and each move a
        column.

        Yearly targets are part of the path's derivative. A distant target's instrument must move
        too, by as much as closes the gap that the moves open.
        """
        if not self.fitting.distant:
            return self._sums.slopes(simulation, moves, self.tolerance)
        both = [
            sparse.hstack(pair, "csc") for pair in zip(moves, self.fitting.effects(), strict=True)
        ]
        figures, gaps = np.split(self._sums.slopes(simulation, both, self.tolerance), [self.count])
        ours = moves[0].shape[1]
        closing = np.linalg.solve(gaps[:, ours:], gaps[:, :ours])
        return np.asarray(figures[:, :ours] - figures[:, ours:] @ closing)
