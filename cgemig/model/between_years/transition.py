"""From one year's state and equilibrium to the next year's state."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.arrays import Floats, ratio, sum_by
from cgemig.model.between_years.capital import Capital
from cgemig.model.between_years.population import BaselineStep, Growth, Population
from cgemig.model.between_years.routes import Network
from cgemig.model.between_years.settings import DynamicSettings
from cgemig.model.between_years.state import Moves, State
from cgemig.model.build import Calibrated
from cgemig.model.framework.declared import Parameter
from cgemig.model.framework.equilibrium import Equilibrium

STEP_VALUES = ("labour_growth", "population_growth", "migration_rate", "public_investment")


@dataclass(frozen=True, eq=False)
class Year:
    state: State
    equilibrium: Equilibrium
    growth: Growth
    moves: Moves
    following: State


class Transition:
    def __init__(self, calibrated: Calibrated, network: Network, settings: DynamicSettings) -> None:
        m = self.m = calibrated.model
        self.settings = settings
        self.capital = Capital(m, settings)
        self.population = Population(calibrated, network, settings)
        self.parameters: Mapping[str, Parameter] = {
            parameter.declared.name: parameter
            for parameter in (*self.capital.parameters, *self.population.parameters)
        }
        regions = m.economy.regions
        # One past the last region holds the accounts that lie in none.
        number = {region.name: i for i, region in enumerate(regions)}
        self._home = np.array(
            [number.get(r, len(regions)) for r in self.population.households.regions]
        )
        self._site = [number.get(r, len(regions)) for r in m.cells(m["spillover"]).regions]
        active = settings.spillovers != "off"
        self._theta = np.array([region.theta * active for region in regions])
        self._omega = np.array([region.omega * active for region in regions])
        self._base_residents = self.residents(self.population.base.persons)
        ones = np.ones(len(regions))
        land = self.parameters["land_supply"].base
        self.base = State(
            self.population.base, self.capital.base, land, self.capital.base_public, ones, ones
        )

    def residents(self, persons: Floats) -> Floats:
        count = len(self._theta)
        return sum_by(self._home, persons, count + 1)[:count]

    def put(self, state: State, given: Floats) -> None:
        """Writes a state into the within-year model's values."""
        self.capital.put(state.capital, state.land, given)
        self.population.put(state.people, given)
        spillover = np.append(state.agglomeration * state.congestion, 1.0)
        given[self.m["spillover"].leaves] = spillover[self._site]

    def opened(self, state: State, shocked: Callable[[str, Floats], Floats]) -> State:
        """The state in which a year is solved: with its shocks to stocks, and their spillovers."""
        workers = shocked("labour_supply", state.people.workers)
        persons = shocked("population", state.people.persons)
        state = replace(
            state,
            people=self.population.resized(state.people, workers, persons),
            capital=shocked("capital_stock", state.capital),
            land=shocked("land_supply", state.land),
            public_capital=shocked("public_capital", state.public_capital),
        )
        if self.settings.spillovers == "printed":
            return state
        return self._with_spillovers(state)

    def _with_spillovers(self, state: State) -> State:
        agglomeration, congestion = self._spillovers(state)
        return replace(state, agglomeration=agglomeration, congestion=congestion)

    def _spillovers(self, state: State) -> tuple[Floats, Floats]:
        """Productivity rises with population, and with public capital per head (eq. 17)."""
        density = ratio(self.residents(state.people.persons), self._base_residents, 1.0)
        per_head = ratio(state.public_capital / density, self.base.public_capital, 1.0)
        return density**self._theta, np.maximum(per_head, 0.0) ** self._omega

    def close(
        self,
        state: State,
        equilibrium: Equilibrium,
        values: Mapping[str, Floats],
        rates: Floats,
        baseline: Year | None,
    ) -> Year:
        """`values` holds the year's STEP_VALUES, and `rates` its realised rates of migration."""
        growth = Growth(values["labour_growth"], values["population_growth"])
        compared = None
        if baseline:
            compared = BaselineStep(
                baseline.state.people, baseline.following.people, baseline.growth, baseline.moves
            )
        people, moves = self.population.following(state.people, rates, growth, compared)
        following = replace(
            state,
            people=people,
            capital=self.capital.next_private(state.capital, equilibrium),
            public_capital=self.capital.next_public(
                state.public_capital, values["public_investment"]
            ),
        )
        if self.settings.spillovers == "printed":
            agglomeration, congestion = self._spillovers(state)
            following = replace(
                following,
                agglomeration=state.agglomeration * agglomeration,
                congestion=state.congestion * congestion,
            )
        else:
            following = self._with_spillovers(following)
        return Year(state, equilibrium, growth, moves, following)
