"""Public services are made where people live, so one region's cannot replace another's."""

from cgemig.core.where import Cells
from cgemig.model.blocks.people import People
from cgemig.model.blocks.pooling import Pools
from cgemig.model.framework.declared import real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.model.geography.markets import Markets, grouped
from cgemig.solver import Expression, Named, Relation

PUBLIC_SERVICES = real(
    "public_services",
    "The government's purchases of them in each region, under public_services = local.",
    "account",
)


def add_local_supply(m: Model, pools: Pools, people: People) -> Named:
    """A market takes a service from each of its regions in step with their populations.

    This returns each region's part in that service.
    """
    regions, whole = pools.regions, {z: x for x in pools.regions for z in pools.regions[x]}
    made = {z: sum(pools.makers[z].values()) for z in whole}
    base_part = Named(
        "base_regional_part",
        "A region's part in a market's base output of a public service.",
        {z: made[z] / sum(made[j] for j in regions[x]) for z, x in whole.items()},
    )
    served = Named(
        "people_served",
        "The population of a service's region, over its base.",
        {z: people.growth_in([regions[x][z]]) for z, x in whole.items()},
    )

    @m.formula(regions)
    def all_served(x: str) -> Expression:
        """A service's regions have grown by this factor, weighted by their base parts."""
        return total(base_part[j] * served[j] for j in regions[x])

    @m.formula(whole)
    def regional_part(y: str) -> Expression:
        """A region's part is its base part times its population over its base, scaled so that the
        parts add up to 1."""
        return base_part[y] * served[y] / all_served[whole[y]]

    @m.equation(whole, determines=pools.price)
    def local_service(y: str) -> Relation:
        """Each region makes its own part, whatever that costs."""
        return pools.quantity[y] == pools.quantity[whole[y]] * regional_part[y] / base_part[y]

    @m.equation(regions, determines=pools.quantity)
    def service_cost(x: str) -> Relation:
        """The service costs what its parts do."""
        return pools.price[x] == total(regional_part[j] * pools.price[j] for j in regions[x])

    return regional_part


def add_market_parts(m: Model, markets: Markets, people: People) -> Named:
    """Under regional markets the government buys a service in each of them, by the same rule.

    This returns each market's part in its purchases.
    """
    commodity, members = markets.commodity, grouped((n, r) for r, n in markets.of_region.items())
    base_part = Named(
        "base_market_part",
        "A regional market's part in the government's base purchases of a public service.",
        markets.parts_of_services(),
    )
    served = Named(
        "market_population",
        "A regional market's population, over its base.",
        {y: people.growth_in(members[markets.market[y]]) for y in base_part},
    )
    sites = grouped((commodity[y], y) for y in base_part)

    @m.formula(sites)
    def all_markets(c: str) -> Expression:
        """A service's markets have grown by this factor, weighted by their base parts."""
        return total(base_part[y] * served[y] for y in sites[c])

    @m.formula(base_part)
    def market_part(y: str) -> Expression:
        """The government's purchases in a market follow its population, and add up to the plan."""
        return base_part[y] * served[y] / all_markets[commodity[y]]

    return market_part


def report_public_services(
    m: Model, markets: Markets, pools: Pools, regional_part: Named, orders: Named
) -> None:
    """`orders` are the government's purchases of each commodity in each market."""
    region, bought, goods, places = m.economy.region_of, {}, [], []
    for x in (x for c in markets.services for x in markets.origins[c] if x in orders):
        for pool in pools.regions.get(x, [x]):
            bought[pool] = orders[x] * regional_part.get(pool, 1.0)
            goods.append((m.ledger.accounts[markets.commodity[x]],))
            places.append(region(m.ledger.accounts[next(iter(pools.makers[pool]))]))
    m.report(PUBLIC_SERVICES, bought, cells=Cells(tuple(bought), tuple(goods), tuple(places)))
