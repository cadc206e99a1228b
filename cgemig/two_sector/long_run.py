"""The long-run equilibrium, in which nobody gains by moving, is a Pyomo square system."""

from abc import abstractmethod
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Self

from pydantic import Field

from cgemig.solver import Relation, SquareSystem, Variables, solve
from cgemig.two_sector import wages
from cgemig.two_sector.markets import DualEconomy, Market

NOISE = 1e-7  # a smaller rate of unemployment, or loss of welfare, is the solver's


@dataclass(frozen=True)
class Unknowns:
    """Each field of `Market` has a variable."""

    urban: Variables
    rural: Variables
    jobs: Variables
    urban_wage: Variables
    rural_wage: Variables
    manufactures: Variables
    farm_output: Variables
    farm_price: Variables


class LongRun(DualEconomy):
    """The long run adds barriers to moving, policies, and the way to the equilibrium."""

    delta: float = Field(
        default=0.0, description="the gap in expected wages at which migration stops"
    )
    cost: float = Field(
        default=0.0, description="the cost of moving, per period, in the unit of wages"
    )
    subsidy: float = Field(
        default=0.0, ge=0, lt=1, description="the part of urban wages the state pays"
    )
    urban_limit: float = Field(
        default=1.0, gt=0, le=1, description="the largest urban share allowed"
    )
    initial_urban_share: float = Field(
        default=0.2, gt=0, lt=1, description="the urban share at which the path starts"
    )
    speed: float = Field(
        default=0.25, gt=0, le=100, description="how fast people answer a wage gap"
    )
    steps: int = Field(default=100, ge=1, le=100_000, description="the steps in the path")

    @property
    @abstractmethod
    def labour_force(self) -> float: ...

    @abstractmethod
    def add_town(self, system: SquareSystem, x: Unknowns) -> None:
        """A subclass adds the equations that determine the town's output and wage."""

    @abstractmethod
    def migrants_per_job(self, market: Market) -> float:
        """So many come to town, in the long run, for one more job at the going wage."""

    @abstractmethod
    def policies(self) -> dict[str, Self]:
        """The same economy is put under each policy that is worth comparing."""

    def undistorted(self) -> Self:
        """This economy's equilibrium is the optimum."""
        return self.changed(delta=0.0, cost=0.0, subsidy=0.0, urban_limit=1.0)

    def changed(self, **values: object) -> Self:
        return self.model_copy(update=values)

    @property
    def most_in_town(self) -> float:
        return self.urban_limit * self.labour_force

    def market_at(self, urban: float) -> Market:
        return self.market(urban, self.labour_force - urban, self.subsidy)

    @property
    def barrier(self) -> float:
        """Migration stops when the expected urban wage is this far above the rural wage."""
        return self.delta + self.cost

    def pull(self, market: Market) -> float:
        """A mover to town gains this. It falls as the town grows, so it has one root."""
        return market.wage_gap - self.delta - self.cost

    def would_outgrow(self, urban: float) -> bool:
        """A town of this size is outgrown if people would still come to it."""
        return urban < self.labour_force and self.pull(self.market_at(urban)) > 0

    @property
    def held_back(self) -> bool:
        return self.would_outgrow(self.most_in_town)


@lru_cache(maxsize=64)
def equilibrium(economy: LongRun) -> Market:
    system = SquareSystem()
    guess = economy.market_at(economy.labour_force / 2)
    names = [field.name for field in fields(Unknowns)]
    x = Unknowns(*(system.variable(name, start=getattr(guess, name)) for name in names))
    economy.add_town(system, x)
    _add_urban_hiring(system, x, economy)
    _add_country(system, x, economy)
    _add_migration(system, x, economy)
    solution = solve(system)
    return Market(*(solution[getattr(x, name)] for name in names))


def _add_urban_hiring(system: SquareSystem, x: Unknowns, economy: LongRun) -> None:
    @system.equation(determines=x.jobs)
    def urban_hiring() -> Relation:
        """Firms hire until the marginal product equals their part of the wage."""
        product = wages.marginal_product(x.manufactures(), x.jobs(), economy.alpha)
        return product == (1 - economy.subsidy) * x.urban_wage()


def _add_country(system: SquareSystem, x: Unknowns, economy: LongRun) -> None:
    @system.equation(determines=x.rural)
    def labour_force() -> Relation:
        """Whoever is not in town works the land."""
        return x.urban() + x.rural() == economy.labour_force

    @system.equation(determines=x.farm_output)
    def farm_production() -> Relation:
        """Farm output rises less than in proportion to labour."""
        return x.farm_output() == wages.output(economy.farm_productivity, x.rural(), economy.phi)

    @system.equation(determines=x.farm_price)
    def terms_of_trade() -> Relation:
        """Farm goods get dearer as they get scarcer."""
        price = wages.farm_price(x.manufactures(), x.farm_output(), economy.rho, economy.gamma)
        return x.farm_price() == price

    @system.equation(determines=x.rural_wage)
    def farm_hiring() -> Relation:
        """The rural wage is the value of labour's marginal product."""
        product = wages.marginal_product(x.farm_output(), x.rural(), economy.phi)
        return x.rural_wage() == x.farm_price() * product


def _add_migration(system: SquareSystem, x: Unknowns, economy: LongRun) -> None:
    @system.equation(determines=x.urban)
    def migration() -> Relation:
        """The town grows until it offers no gain, or until it is closed to newcomers."""
        if economy.held_back:
            return x.urban() == economy.most_in_town
        # The barrier goes on the side where it is positive, as both sides are taken in logarithms.
        barrier = economy.barrier
        expected = x.urban_wage() * x.jobs() / x.urban()
        return expected + max(-barrier, 0.0) == x.rural_wage() + max(barrier, 0.0)
