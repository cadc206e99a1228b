"""The results that come from the stocks and from migration."""

from collections.abc import Callable
from dataclasses import dataclass

from cgemig.core.arrays import Floats, ratio
from cgemig.core.where import Cells
from cgemig.model.between_years.state import State
from cgemig.model.between_years.transition import Transition, Year
from cgemig.model.framework.declared import PRICE_INDEX, Indicator, nominal, real

Reading = tuple[Floats, Floats | None]  # the cells, and their weights if it is an average

POPULATION = Indicator("population", "persons", "People in each household.")
POPULATION_SHARE = Indicator("population_share", "%", "Of the national population.", "none")
WORKERS = Indicator("workers", "{persons}", "The labour force.", "kind")
CAPITAL = real("capital", "The private capital stock.", "sector")
PUBLIC_CAPITAL = real("public_capital", "The public capital stock.", "none")
PUBLIC_CAPITAL_PER_HEAD = Indicator(
    "public_capital_per_head", "{currency} per head at base prices", "Per resident.", "none"
)
AGGLOMERATION = Indicator(
    "agglomeration", PRICE_INDEX, "The effect of population on productivity.", "none"
)
CONGESTION = Indicator(
    "congestion", PRICE_INDEX, "The effect of public capital per head on productivity.", "none"
)
MIGRATION = Indicator(
    "migration", "{persons} a year", "Workers who leave the region for the item.", "destination"
)
PEOPLE_MOVING = Indicator(
    "people_moving",
    "persons a year",
    "Workers and their families who leave the region for the household named.",
    listed=False,
)
REMITTANCES = nominal(
    "remittances", "Movers' earnings sent to the household that they left.", "name"
)


@dataclass(frozen=True, eq=False)
class Gauge:
    """How to read an indicator. A stock can be read from the state, before a year is solved."""

    declared: Indicator
    cells: Cells
    of_year: Callable[[Year], Reading]
    of_state: Callable[[State], Reading] | None = None


def gauges(transition: Transition) -> dict[str, Gauge]:
    """Every indicator of the model, within a year and between years."""
    people, capital, m = transition.population, transition.capital, transition.m

    def within_year(name: str) -> Gauge:
        outcome = m.outcomes[name]
        return Gauge(outcome.declared, outcome.cells, lambda year: year.equilibrium.outcome(name))

    def stock(declared: Indicator, cells: Cells, read: Callable[[State], Reading]) -> Gauge:
        return Gauge(declared, cells, lambda year: read(year.state), read)

    def residents(state: State) -> Floats:
        return transition.residents(state.people.persons)

    def public_per_head(state: State) -> Reading:
        return m.economy.unit_size * ratio(state.public_capital, residents(state)), residents(state)

    regions, households, base_residents = (
        capital.regions,
        people.households,
        residents(transition.base),
    )
    found = [
        *map(within_year, m.outcomes),
        stock(POPULATION, households, lambda s: (s.people.persons, None)),
        stock(
            POPULATION_SHARE,
            households,
            lambda s: (100 * s.people.persons / s.people.persons.sum(), None),
        ),
        stock(WORKERS, people.markets, lambda s: (s.people.workers, None)),
        stock(PUBLIC_CAPITAL, regions, lambda s: (s.public_capital, None)),
        stock(PUBLIC_CAPITAL_PER_HEAD, regions, public_per_head),
        stock(AGGLOMERATION, regions, lambda s: (s.agglomeration, base_residents)),
        stock(CONGESTION, regions, lambda s: (s.congestion, base_residents)),
        Gauge(
            CAPITAL,
            transition.parameters["capital_stock"].cells,
            lambda year: (capital.in_place(year.state.capital, year.equilibrium), None),
        ),
        Gauge(MIGRATION, people.route_cells, lambda year: (year.moves.workers, None)),
        Gauge(PEOPLE_MOVING, people.leg_cells, lambda year: (year.moves.persons, None)),
        Gauge(
            REMITTANCES,
            households,
            lambda year: (people.remittances(year.state.people, year.equilibrium), None),
        ),
    ]
    return {gauge.declared.name: gauge for gauge in found}
