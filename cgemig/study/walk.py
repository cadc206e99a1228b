"""The one loop: from a state to its equilibrium, and on to the next state."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from cgemig.core.arrays import Floats
from cgemig.core.errors import NoSolution
from cgemig.core.results import Effort
from cgemig.model.between_years.state import State
from cgemig.model.between_years.transition import STEP_VALUES, Year
from cgemig.model.framework.equilibrium import Equilibria, Equilibrium, Goals
from cgemig.model.migration_rule import MigrationRule
from cgemig.solver import Solver
from cgemig.study.plan import Plan
from cgemig.study.world import World

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all


@dataclass(frozen=True, eq=False)
class Trajectory:
    years: tuple[Year, ...]
    plan: Plan
    effort: Effort


class Walk:
    """`baseline` gives the national totals that migration must leave unchanged."""

    def __init__(
        self,
        name: str,
        world: World,
        plan: Plan,
        solver: Solver,
        rule: MigrationRule,
        baseline: Sequence[Year] = (),
        near: Sequence[Floats] = (),
    ) -> None:
        self.name, self.world, self.plan, self.rule, self.baseline = (
            name,
            world,
            plan,
            rule,
            baseline,
        )
        self.years: list[Year] = []
        self._equilibria = Equilibria(world.calibrated, solver, near)
        self.state = self.opened(world.transition.base, 0)

    @property
    def step(self) -> int:
        return len(self.years)

    def opened(self, state: State, step: int) -> State:
        return self.world.transition.opened(
            state, lambda name, stock: self.plan.stock(name, step, stock)
        )

    def given(self) -> Floats:
        """This year's exogenous values."""
        calibrated = self.world.calibrated
        given = calibrated.system.start.copy()
        self.world.transition.put(self.state, given)
        people = given[calibrated.model["people"].leaves]
        for name, parameter in calibrated.model.parameters.items():
            if name in self.plan.paths or parameter.per_head_of is not None:
                given[parameter.leaves] = self.plan.value(parameter, self.step, people)
        return given

    def solve(
        self, given: Floats, goals: Goals, holding: Sequence[tuple[int, int]] = ()
    ) -> Equilibrium:
        return self._equilibria.solve(given, goals, holding)

    def step_values(self) -> dict[str, Floats]:
        return {
            name: self.plan.value(self.world.parameters[name], self.step) for name in STEP_VALUES
        }

    def close(self, equilibrium: Equilibrium, values: Mapping[str, Floats]) -> Year:
        transition = self.world.transition
        prospects = transition.population.prospects(
            self.step, self.state.people, equilibrium, values["migration_rate"]
        )
        baseline = self.baseline[self.step] if self.baseline else None
        return transition.close(
            self.state, equilibrium, values, self.rule.rates(prospects), baseline
        )

    def accept(self, year: Year) -> None:
        self.years.append(year)
        self._equilibria.history.append(year.equilibrium)
        self.state = self.opened(year.following, self.step)

    @contextmanager
    def naming_the_year(self) -> Iterator[None]:
        try:
            yield
        except NoSolution as error:
            year = self.world.economy.base_year + self.step
            raise NoSolution(f"{self.name}, year {year}: {error}") from None

    def to_the_end(
        self, length: int, progress: Progress, year: Callable[[], Year] | None = None
    ) -> Trajectory:
        """`year` solves each year in place of the plain way, as fitting targets does."""
        with self.naming_the_year():
            while self.step < length:
                progress(self.name, self.step, length)
                self.accept(year() if year else self._plain_year())
        walras = max(year.equilibrium.walras for year in self.years)
        effort = self._equilibria.solver.effort + Effort(walras=walras)
        return Trajectory(tuple(self.years), self.plan, effort)

    def _plain_year(self) -> Year:
        return self.close(self.solve(self.given(), Goals()), self.step_values())
