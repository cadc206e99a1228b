"""Under regional markets, what it costs to live in each region."""

from cgemig.core.sam import Role
from cgemig.core.where import Cells
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework import ces
from cgemig.model.framework.declared import PRICE_INDEX, Indicator
from cgemig.model.framework.model import Model
from cgemig.solver import Named, Relation

COST_OF_LIVING, HOUSING_RENT = (
    Indicator(name, PRICE_INDEX, meaning, "none", nominal=True)
    for name, meaning in (
        ("cost_of_living", "The nation's consumer basket at the region's prices."),
        ("housing_rent", "The region's price of the group housing."),
    )
)


def add_living_costs(m: Model, prices: Prices, basket: Named, cpi_before_tax: Named) -> None:
    """`basket` has each commodity's weight in consumer prices."""
    markets, cost = prices.markets, prices.cost_of_living

    @m.equation(determines=cost)
    def regional_consumer_prices(r: str) -> Relation:
        """A market's cost of living stands to consumer prices as its price of the nation's basket
        does to the nation's, both before any consumption tax."""
        here = ces.unit_cost(((basket[c], prices.price_in(c, r)) for c in basket), 0)
        return cost[r] == prices.cpi * here / cpi_before_tax()

    spent = dict.fromkeys(markets.of_region, 1e-12)  # a region with no households has prices too
    for h in m.economy.sam.with_role(Role.HOUSEHOLD):
        if h.region in spent:
            spent[h.region] += m.base.paid(h.name, Role.COMMODITY)
    homes = {c: basket[c] for c in markets.housing if c in basket}
    rents = {
        r: ces.unit_cost(((value, prices.price_in(c, market)) for c, value in homes.items()), 0)
        for r, market in markets.of_region.items()
        if homes
    }
    living = {r: prices.price_index(r) for r in spent}
    m.report(COST_OF_LIVING, living, spent, Cells.of_regions(living))
    m.report(HOUSING_RENT, rents, spent, Cells.of_regions(rents))
