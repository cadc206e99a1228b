"""Workers and persons grow, and workers move with their families (eqs 15 and 16)."""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.arrays import Floats, Ints, ratio, sum_by
from cgemig.core.errors import NoSolution, listing
from cgemig.core.sam import Role
from cgemig.core.where import Cells
from cgemig.model.between_years.routes import Network
from cgemig.model.between_years.settings import DynamicSettings
from cgemig.model.between_years.state import Moves, People
from cgemig.model.blocks.households import base_persons
from cgemig.model.blocks.labour import base_jobs
from cgemig.model.build import Calibrated
from cgemig.model.framework.declared import ABOVE_FREE, POSITIVE, Exogenous, Parameter, Unit
from cgemig.model.framework.equilibrium import Equilibrium
from cgemig.model.migration_rule import Prospects, Routes

LABOUR_SUPPLY = Exogenous(
    "labour_supply",
    Unit.PERSONS,
    "skill, region",
    "The labour force.",
    "QFS",
    POSITIVE,
    timing="stock",
)
POPULATION = Exogenous(
    "population", Unit.PERSONS, "household, region", "Persons.", "", POSITIVE, timing="stock"
)
LABOUR_GROWTH = Exogenous(
    "labour_growth",
    Unit.RATE,
    "skill, region",
    "Natural growth of the labour force to the next year, before migration; 0 in the base.",
    limits=ABOVE_FREE,
    timing="step",
)
POPULATION_GROWTH = Exogenous(
    "population_growth",
    Unit.RATE,
    "household, region",
    "Natural growth of persons to the next year; 0 in the base. Workers follow labour_growth.",
    limits=ABOVE_FREE,
    timing="step",
)
MIGRATION_RATE = Exogenous(
    "migration_rate",
    Unit.RATE,
    "origin, destination, skill",
    "The part of the origin's workers who move in a year at base wages.",
    limits=(0.0, 1.0),
    may_be_zero=True,
    remedy="Give the routes in the data's Migration sheet.",
    timing="step",
    scaled=True,
)


@dataclass(frozen=True, eq=False)
class Growth:
    workers: Floats
    persons: Floats


@dataclass(frozen=True, eq=False)
class BaselineStep:
    """The baseline's people in this year and the next, their natural growth and their moves."""

    now: People
    following: People
    growth: Growth
    moves: Moves


def _numbered(names: list[str]) -> Ints:
    number = {name: i for i, name in enumerate(dict.fromkeys(names))}
    return np.array([number[name] for name in names], dtype=np.intp)


def _net_arrivals(moving: Floats, origin: Ints, destination: Ints, count: int) -> Floats:
    return sum_by(destination, moving, count) - sum_by(origin, moving, count)


class Population:
    def __init__(self, calibrated: Calibrated, network: Network, settings: DynamicSettings) -> None:
        m = self.m = calibrated.model
        self.settings = settings
        jobs, persons = base_jobs(m), base_persons(m)
        self.markets, self.households = m.cells(jobs), m.cells(persons)
        market = {name: i for i, name in enumerate(jobs)}
        household = {name: i for i, name in enumerate(persons)}
        chance = np.array([1 - calibrated.base_unemployment[f] for f in jobs])
        workers = np.array(list(jobs.values())) / chance
        earnings = np.array([m.base.received(f, Role.ACTIVITY) for f in jobs])
        self._base_wage = m.base.gdp * m.economy.unit_size * earnings / (workers * chance)
        workforce = m.economy.workforce
        self.routes = Routes(
            markets=tuple(jobs),
            region=_numbered(list(self.markets.regions)),
            skill=_numbered([cell[0].kind for cell in self.markets.accounts]),
            workers=workers,
            wage=ratio(earnings / (workers * chance), ratio(earnings.sum(), workers @ chance)),
            job_chance=chance,
            informal_share=np.array(
                [workforce[f].informal_share if workforce else 0.0 for f in jobs]
            ),
            origin=np.array([market[origin] for origin, _ in network.rates], dtype=np.intp),
            destination=np.array([market[end] for _, end in network.rates], dtype=np.intp),
            rate=np.array(list(network.rates.values()), dtype=np.float64),
        )

        # A holding is an owner's part of a labour market's pay.
        holdings = [pair for pair in m["ownership"] if pair[0] in market]
        holding = {pair: i for i, pair in enumerate(holdings)}
        self._leaves = np.array([m["ownership"].leaf(pair) for pair in holdings], dtype=np.intp)
        self._market = np.array([market[f] for f, _ in holdings], dtype=np.intp)
        self.holder = np.array([household.get(owner, -1) for _, owner in holdings], dtype=np.intp)
        owned = calibrated.system.start[self._leaves] * workers[self._market]
        people = np.array(list(persons.values()))
        self.base = People(workers, people, owned, np.zeros_like(owned), workers, people)

        ends = list(network.rates)
        legs = [leg for leg in network.legs if (ends[leg.route][0], leg.leaves) in holding]
        self._route = np.array([leg.route for leg in legs], dtype=np.intp)
        self._leaving = np.array([household[leg.leaves] for leg in legs], dtype=np.intp)
        self._joining = np.array([household[leg.joins or leg.leaves] for leg in legs], np.intp)

        def holdings_at(end: int, owners: list[str]) -> Ints:
            """One past the last holding stands for none."""
            pairs = ((ends[leg.route][end], owner) for leg, owner in zip(legs, owners, strict=True))
            return np.array([holding.get(pair, len(holding)) for pair in pairs], dtype=np.intp)

        self._left = holdings_at(0, [leg.leaves for leg in legs])
        self._joined = holdings_at(1, [leg.joins for leg in legs])
        self._sent_home = holdings_at(1, [leg.leaves for leg in legs])
        self._family = self._family_sizes()
        self._supply = [m["factor_supply"].leaf(f) for f in jobs]

        regions = self.markets.regions
        self.route_cells = Cells(
            tuple(ends),
            tuple(self.markets.accounts[i] for i in self.routes.origin),
            tuple(regions[i] for i in self.routes.origin),
            tuple(regions[i] for i in self.routes.destination),
        )
        self.leg_cells = Cells(
            tuple(self.households.keys[i] for i in self._joining),
            tuple(self.households.accounts[i] for i in self._joining),
            tuple(self.households.regions[i] for i in self._leaving),
        )
        self.parameters = (
            Parameter(LABOUR_SUPPLY, self.markets, workers),
            Parameter(POPULATION, self.households, people),
            Parameter(LABOUR_GROWTH, self.markets, np.zeros(len(jobs)), 100.0),
            Parameter(POPULATION_GROWTH, self.households, np.zeros(len(persons)), 100.0),
            Parameter(MIGRATION_RATE, self.route_cells, self.routes.rate, 100.0),
        )

    def by_household(self, holdings: Floats) -> Floats:
        return sum_by(self.holder + 1, holdings, len(self.households) + 1)[1:]

    def _family_sizes(self) -> Floats:
        """Persons who move for each worker who leaves a household. Without counts, none do."""
        if not (self.m.economy.persons and self.m.economy.workforce):
            return np.zeros(len(self.households))
        base, settings = self.base, self.settings
        national = base.persons.sum() / base.workers.sum()
        own = ratio(base.persons, np.maximum(self.by_household(base.owned), 0.0), national)
        size = settings.family_size * (own / national) ** settings.family_size_elasticity
        return np.asarray(np.maximum(size, 1.0))

    def put(self, people: People, given: Floats) -> None:
        """Writes the people into the within-year model's values."""
        given[self._supply] = people.workers / self.base.workers
        given[self.m["people"].leaves] = people.persons / self.base.persons
        given[self._leaves] = (people.owned + people.remitted) / people.workers[self._market]

    def remittances(self, people: People, year: Equilibrium) -> Floats:
        """The pay, before any factor tax, that movers send to each household."""
        pay = year.outcome("wage")[0] * year.outcome("employment")[0] / self.m.economy.unit_size
        return self.by_household(people.remitted * (pay / people.workers)[self._market])

    def prospects(self, step: int, people: People, year: Equilibrium, rates: Floats) -> Prospects:
        wage = year.outcome("wage")[0] / self._base_wage / year.variable("cpi")
        chance = np.minimum(1 - year.outcome("unemployment")[0] / 100, 1.0)
        expected = wage * chance / self.routes.job_chance
        return Prospects(step, wage, chance, expected, people.workers, rates / self.routes.rate)

    def resized(self, people: People, workers: Floats, persons: Floats) -> People:
        """After a shock to the stocks. Owners keep their shares."""
        change = (workers / people.workers)[self._market]
        return People(
            workers,
            persons,
            people.owned * change,
            people.remitted * change,
            workers + (people.shadow_workers - people.workers),
            persons + (people.shadow_persons - people.persons),
        )

    def following(
        self, people: People, rates: Floats, growth: Growth, baseline: BaselineStep | None
    ) -> tuple[People, Moves]:
        routes, markets, households = self.routes, len(self.markets), len(self.households)
        leaving = sum_by(routes.origin, rates, markets)
        movers = rates * people.workers[routes.origin]
        # Movers come from the origin's households in proportion to the labour that these own.
        stake = np.maximum(people.owned[self._left], 0.0)
        by_leg = movers[self._route] * ratio(
            stake, sum_by(self._route, stake, len(movers))[self._route]
        )
        families = by_leg * self._family[self._leaving]

        workers = people.workers * (1 + growth.workers - leaving)
        persons = people.persons * (1 + growth.persons) - sum_by(
            self._leaving, families, households
        )
        self._require_positive(np.minimum(workers, 1 - leaving), self.markets, "workers")
        self._require_positive(persons, self.households, "people")
        workers += sum_by(routes.destination, movers, markets)
        persons += sum_by(self._joining, families, households)
        grown = replace(
            people, workers=workers, persons=persons, shadow_workers=workers, shadow_persons=persons
        )
        if baseline and self.settings.natural_growth == "baseline_totals":
            grown = self._with_baseline_totals(people, grown, growth, baseline)
        return self._with_owners(grown, 1 - leaving, by_leg), Moves(movers, families)

    def _require_positive(self, left: Floats, cells: Cells, who: str) -> None:
        if (empty := np.flatnonzero(~(left > 0))).size:
            names = listing(map(cells.name, empty.tolist()))
            raise NoSolution(
                f"More {who} would leave {names} than there are. Lower "
                "the migration rates, or family_size."
            )

    def _with_baseline_totals(
        self, now: People, grown: People, growth: Growth, baseline: BaselineStep
    ) -> People:
        """Moving must not make or lose people by changing whose natural growth they have."""

        def matched(counts: Floats, wanted: Floats, group: Ints) -> Floats:
            groups = len(counts)
            gap = sum_by(group, wanted, groups) - sum_by(group, counts, groups)
            return counts + counts * ratio(gap, sum_by(group, counts, groups))[group]

        then, after, routes = baseline.now, baseline.following, self.routes
        # Those whom shocks have added, or taken away, grow naturally and move as the others do.
        workers = after.workers + then.workers * (growth.workers - baseline.growth.workers)
        extra = now.shadow_workers - then.workers
        moving = baseline.moves.workers * (extra / then.workers)[routes.origin]
        workers += extra * (1 + growth.workers)
        workers += _net_arrivals(moving, routes.origin, routes.destination, len(workers))

        persons = after.persons + then.persons * (growth.persons - baseline.growth.persons)
        extra = now.shadow_persons - then.persons
        moving = baseline.moves.persons * (extra / then.persons)[self._leaving]
        persons += extra * (1 + growth.persons)
        persons += _net_arrivals(moving, self._leaving, self._joining, len(persons))
        return replace(
            grown,
            workers=matched(grown.workers, workers, self.routes.skill),
            persons=matched(grown.persons, persons, np.zeros(len(persons), dtype=np.intp)),
            shadow_workers=workers,
            shadow_persons=persons,
        )

    def _with_owners(self, people: People, staying: Floats, movers: Floats) -> People:
        """Gives the new labour force its owners. Natural growth goes to each market's own."""
        count, markets, sent = len(self._market), len(self.markets), self.settings.remittance_share
        owned = people.owned * staying[self._market]
        remitted = people.remitted * staying[self._market]
        remitted += sum_by(self._sent_home, sent * movers, count + 1)[:count]
        if self.settings.arrivals == "keep_class":
            owned += sum_by(self._joined, (1 - sent) * movers, count + 1)[:count]
        kept = people.workers - sum_by(self._market, remitted, markets)
        owned *= ratio(kept, sum_by(self._market, owned, markets))[self._market]
        return replace(people, owned=owned, remitted=remitted)
