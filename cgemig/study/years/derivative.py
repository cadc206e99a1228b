"""The exact derivative of a solved path, by the chain rule through the years.

A year is a square system F(x, s, p) = 0 in its unknowns x, stocks s and parameters p, followed by
s' = g(x, s, p). Targets that hold year by year are part of F, so they stay met. At a kink, such as
a wage floor that binds, the branch in force is taken.

Changes and worths have a row for each of a year's values, and a column for each thing asked about.
A change to a parameter is added to its plan; a change to a stock is added as its year opens.
"""

from collections.abc import Callable, Iterator

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.solver.graph import Slopes
from cgemig.solver.response import EXACT, Responses
from cgemig.study.targets.goals import Goal
from cgemig.study.targets.yearly import YearlyTargets
from cgemig.study.years.plan import StockSlopes, apply_stock_changes
from cgemig.study.years.simulation import Simulation

ByYear = Callable[[int], Floats]


class PathDerivative:
    def __init__(self, simulation: Simulation, tolerance: float = EXACT) -> None:
        """Where a rule decides migration, the numbers who move are taken as given."""
        self.simulation, self.calibrated = simulation, simulation.calibrated
        self._responses = Responses(tolerance)
        self._years: list[_Year] = []
        for step in range(len(simulation.solutions)):
            self._years.append(_Year(simulation, step, self._years))

    def forward(self, changes: ByYear, first: int = 0) -> Iterator[Floats]:
        """Changes to a few instruments give the change in all values, year after year. Nothing
        changes before the step `first`."""
        calibrated, at_origin = self.calibrated, dict[Goal, Floats]()
        for step, year in enumerate(self._years[first:], first):
            own = changes(step)
            if step == first:
                stocks, kept = np.zeros_like(own[calibrated.stock_leaves]), np.zeros_like(own)
            given = np.zeros_like(own)
            given[calibrated.stock_leaves] = stocks
            for shock in year.stock_shocks:
                shock.forward(given)
            given += year.by_plan * own + year.by_kept * kept
            given[calibrated.driven_leaves] += year.by_driver * year.drivers().forward(given)

            at_origin |= {goal: row @ given for goal, row in year.origins(delay=1)}
            wanted = np.zeros((len(year.by_origin), own.shape[1]))
            for row, (goal, slope) in enumerate(year.by_origin.items()):
                if slope:
                    wanted[row] = slope * at_origin.get(goal, 0.0)
            found = self._responses.forward(year.solution, given, wanted)
            at_origin |= {goal: row @ found for goal, row in year.origins(delay=0)}
            yield found

            ending = year.ending
            kept[ending] += year.of_solved * found[ending] - year.of_planned * given[ending]
            stocks = year.next_stocks().forward(found)

    def backward(self, worth: ByYear) -> Iterator[tuple[int, Floats]]:
        """What a unit of each value is worth to a few outcomes, directly, gives what a unit of each
        parameter and stock is worth to them in all. The last year comes first."""
        calibrated, at_origin = self.calibrated, dict[Goal, Floats]()
        for step, year in reversed(list(enumerate(self._years))):
            found, ending = worth(step).copy(), year.ending
            if year is self._years[-1]:
                stocks, kept = np.zeros_like(found[calibrated.stock_leaves]), np.zeros_like(found)
            found += year.next_stocks().backward(stocks)
            found[ending] += year.of_solved * kept[ending]

            for goal, row in year.origins(delay=0):
                found += row[:, None] * at_origin.get(goal, 0.0)
            given, wanted = self._responses.backward(year.solution, found)
            for (goal, slope), of_goal in zip(year.by_origin.items(), wanted, strict=True):
                at_origin[goal] = at_origin.get(goal, 0.0) + slope * of_goal
            for goal, row in year.origins(delay=1):
                given += row[:, None] * at_origin.get(goal, 0.0)

            given[ending] -= year.of_planned * kept[ending]
            given += year.drivers().backward(year.by_driver * given[calibrated.driven_leaves])
            yield step, year.by_plan * given

            kept += year.by_kept * given
            for shock in reversed(year.stock_shocks):
                shock.backward(given)
            stocks = given[calibrated.stock_leaves]


class _Year:
    """These are the slopes of all that a year does outside its square system.

    A target for growth links years in two more ways. What it wants depends on the outcome in the
    year that growth is measured from. And when it ends, its instrument keeps the level reached: a
    factor or an amount, which the derivative carries as `kept`.
    """

    def __init__(self, simulation: Simulation, step: int, earlier: list["_Year"]) -> None:
        self.calibrated, self.step = simulation.calibrated, step
        self.solution = simulation.solutions[step]
        self._targets = (
            simulation.targets if isinstance(simulation.targets, YearlyTargets) else None
        )
        self._last = earlier[-1] if earlier else None
        self._plan = plan = simulation.plan
        self.by_origin: dict[Goal, float] = {}
        self.ending: Ints = np.zeros(0, dtype=np.intp)
        multiplied = np.zeros(len(self.solution.values), dtype=np.bool_)
        if self._targets:
            self.by_origin = self._targets.slopes_in_origin(simulation, step)
            self.ending = self._targets.kept_after(step)
            multiplied[self._targets.multiplied] = True

        planned, solved = self.solution.problem.given, self.solution.values
        self.by_kept = np.where(multiplied, planned, 1.0)[:, None]
        self.of_planned = 1 / self.by_kept[self.ending]
        self.of_solved = 1 / np.where(multiplied, solved, 1.0)[self.ending, None]
        self.by_plan: Floats = np.ones((1, 1))
        if self._last and self._last.ending.size:
            self.by_plan = self._last.by_plan * np.ones_like(self.by_kept)
            self.by_plan[self._last.ending] *= self._last.of_planned / self._last.of_solved
        elif self._last:
            self.by_plan = self._last.by_plan

        scale = self.calibrated.system.start.copy()
        for name, path in plan.paths.items():
            scale[self.calibrated.parameters[name].leaves] *= path.scale[step]
        self.by_driver = scale[self.calibrated.driven_leaves, None]
        self.stock_shocks = self._stock_shocks()

    def _stock_shocks(self) -> list[StockSlopes]:
        if not (changes := self._plan.stock_changes(self.step)):
            return []
        stocks = self.calibrated.system.start.copy()
        if self._last:
            stocks = self.calibrated.next_year(self._last.solution.values)
        return apply_stock_changes(changes, stocks)

    def drivers(self) -> Slopes:
        return Slopes(self.calibrated.drivers, self.solution.values)

    def next_stocks(self) -> Slopes:
        return Slopes(self.calibrated.step, self.solution.values)

    def origins(self, delay: int) -> list[tuple[Goal, Floats]]:
        """These goals measure growth from this year. Each comes with its outcome's gradient."""
        goals = self._targets.goals if self._targets else ()
        return [
            (goal, goal.graph.gradient(self.solution.values)[0])
            for goal in goals
            if goal.is_growth and goal.origin == self.step and goal.delay == delay
        ]
