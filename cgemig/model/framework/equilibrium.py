"""One year's equilibrium after another, each starting from the ones before."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.core.errors import NoSolution, listing
from cgemig.model.build import Calibrated
from cgemig.solver import Closure, Lever, Solution, Solver, Unsolved
from cgemig.solver.graph import Graph

WALRAS_TOLERANCE = 1e-8
SIGN_TOLERANCE = 1e-9
MOST_FLOOR_SWITCHES = 40


@dataclass(frozen=True, eq=False)
class Goals:
    """Outcomes to hit within a year, each with the lever that moves to hit it."""

    levers: tuple[Lever, ...] = ()
    graph: Graph | None = None
    values: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, eq=False)
class Equilibrium:
    calibrated: Calibrated
    values: Floats
    reported: Floats
    levers: Floats
    slack_floors: Flags

    def variable(self, name: str) -> Floats:
        return self.values[self.calibrated.model[name].leaves]

    def outcome(self, name: str) -> tuple[Floats, Floats | None]:
        """An indicator's cells, and their weights if it is an average."""
        declared = self.calibrated.model.outcomes[name]
        found, count = self.reported[self.calibrated.spans[name]], len(declared.cells)
        return found[:count], None if declared.weights is None else found[count:]

    @property
    def walras(self) -> float:
        return abs(float(self.variable("walras")[0]))


class Equilibria:
    """`near` is a path of solutions that this one is expected to stay close to."""

    def __init__(self, calibrated: Calibrated, solver: Solver, near: Sequence[Floats] = ()) -> None:
        self.calibrated, self.solver, self.near = calibrated, solver, near
        self.history: list[Equilibrium] = []
        m = calibrated.model
        self._premium: Ints = np.arange(
            m["wage_over_floor"].leaves.start, m["wage_over_floor"].leaves.stop
        )
        self._jobless = np.array([m["unemployment"].leaf(f) for f in m["wage_over_floor"]], np.intp)
        self._closure: tuple[object, Closure] = (((), (), None), calibrated.closure)

    def solve(
        self, given: Floats, goals: Goals, holding: Sequence[tuple[int, int]] = ()
    ) -> Equilibrium:
        """Solves the year after the last in `history`, to which the caller adds the result.

        Each of `holding` keeps an unemployment rate as given, and frees the wage that sets it.
        """
        last = self.history[-1] if self.history else None
        start = last.values if last else self.calibrated.system.start
        in_play = ~np.isin(self._jobless, [held for held, _ in holding])
        slack = last.slack_floors & in_play if last else np.zeros_like(in_play)
        for attempt in range(MOST_FLOOR_SWITCHES):
            try:
                solution = self._solve_regime(given, start, goals, holding, slack)
                reached, failure = solution.values, None
            except Unsolved as error:
                # On the way to a floor far under the wage, it stops binding.
                reached, failure = start if error.reached is None else error.reached, error
            wrong = in_play & np.where(
                slack,
                reached[self._premium] < 1 - SIGN_TOLERANCE,
                reached[self._jobless] < -SIGN_TOLERANCE,
            )
            if not wrong.any():
                if failure:
                    raise failure
                return self._checked(solution, slack)
            if attempt > MOST_FLOOR_SWITCHES // 4:  # switching all at once can go in circles
                wrong &= np.cumsum(wrong) == 1
            slack = slack ^ wrong
        raise NoSolution("No set of binding wage floors was found that gives an equilibrium.")

    def _solve_regime(
        self,
        given: Floats,
        start: Floats,
        goals: Goals,
        holding: Sequence[tuple[int, int]],
        slack: Flags,
    ) -> Solution:
        switched = zip(self._jobless[slack].tolist(), self._premium[slack].tolist(), strict=True)
        swaps = (*holding, *switched)
        if self._closure[0] != (swaps, goals.levers, goals.graph):
            every_swap = [*self.calibrated.model.swaps, *swaps]
            closure = Closure(self.calibrated.system, every_swap, goals.levers, goals.graph)
            self._closure = (swaps, goals.levers, goals.graph), closure
        closure = self._closure[1]
        given = given.copy()
        given[self._jobless[slack]] = 0.0
        given[closure.free] = self._guess(closure)
        levers = [e.levers for e in self.history[-3:] if len(e.levers) == len(goals.levers)]
        guess = _extrapolated(levers) if levers else None
        return self.solver.solve(
            closure, given, start, goals.values, guess, self.calibrated.objection
        )

    def _guess(self, closure: Closure) -> Floats:
        def unknowns(values: Floats) -> Floats:
            return closure.unknowns(values, np.zeros(0))

        year = len(self.history)
        past = [unknowns(e.values) for e in self.history[-3:]]
        if not past:
            return self.calibrated.system.start[closure.free]
        guess = _extrapolated(past)
        if year < len(self.near):
            near = [unknowns(values) for values in self.near[year - len(past) : year + 1]]
            guess += near[-1] - _extrapolated(near[:-1])
        return np.exp(guess, out=guess, where=closure.in_logs)

    def _checked(self, solution: Solution, slack: Flags) -> Equilibrium:
        calibrated = self.calibrated
        values = solution.values
        values[self._jobless] = np.maximum(values[self._jobless], 0.0)  # rounding only
        reported = calibrated.reports.evaluate(values)
        found = Equilibrium(calibrated, values, reported, solution.levers, slack)
        if not found.walras < WALRAS_TOLERANCE:
            raise NoSolution(
                f"Walras' law fails by {found.walras:.2g} of base GDP: some payment has no "
                "counterpart. Check any equations of your own."
            )
        if not np.isfinite(reported).all():
            names = (
                n for n, span in calibrated.spans.items() if not np.isfinite(reported[span]).all()
            )
            raise NoSolution(f"These results are undefined: {listing(names)}.")
        return found


def _extrapolated(past: Sequence[Floats]) -> Floats:
    """The next point on the polynomial through up to three points."""
    weights = {1: (1,), 2: (-1, 2), 3: (1, -3, 3)}[len(past)]
    return np.array(weights, dtype=np.float64) @ np.array(past)
