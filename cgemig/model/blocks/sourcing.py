"""Under regional markets, each market buys a mix of all origins, and exports pool them (CES)."""

from dataclasses import dataclass

from cgemig.core.economy import NATION
from cgemig.core.where import Cells
from cgemig.model.framework import ces
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, real
from cgemig.model.framework.flows import Amounts
from cgemig.model.framework.ledger import Payment
from cgemig.model.framework.model import Model
from cgemig.model.geography.markets import FREIGHT, Markets, grouped, key_in
from cgemig.model.geography.shipments import Shipments, base_shipments
from cgemig.solver import Expression, Named, Relation, Variables

TRADE_COST = Exogenous(
    "trade_cost",
    Unit.INDEX,
    "origin, destination, sector",
    "The goods that are shipped for each one that arrives.",
    limits=POSITIVE,
    remedy="Set markets to regional.",
    acts_on=("regional_trade", "cost_of_living"),
)
FREIGHT_USE = Exogenous(
    "freight",
    Unit.INDEX,
    "origin, destination, sector",
    "The transport that each unit needs on a route.",
    limits=POSITIVE,
    remedy="Set markets to regional, with freight_by_distance above 0, and name the transport "
    "that margins buy in the data's group freight.",
    acts_on=("regional_trade", "cost_of_living"),
)
REGIONAL_TRADE = real(
    "regional_trade",
    "Home goods that leave the region for the item, without freight.",
    "destination",
)


@dataclass(frozen=True)
class Sourcing:
    """Under national markets there are no routes, and nothing here has a cell."""

    markets: Markets
    base: Shipments
    elasticity: Named
    sellers: dict[str, list[str]]  # of each destination
    trade_cost: Variables
    freight: Variables
    route_price: Named
    price: Named  # of each destination's mix


def add_sourcing(
    m: Model, markets: Markets, home_sales: Amounts, domestic_price: Variables, margin_price: Named
) -> Sourcing:
    base, commodity = base_shipments(m, markets, home_sales), markets.commodity
    fixed = {*markets.local, *markets.services}
    elasticity = m.elasticities(
        "sourcing", markets.origins, lambda c: markets.are_regional and c not in fixed
    )
    trade_cost = m.given(TRADE_COST, dict.fromkeys(base.goods, 1.0), _cells(m, markets, base.goods))
    freight = m.given(
        FREIGHT_USE, dict.fromkeys(base.freight, 1.0), _cells(m, markets, base.freight)
    )
    sellers, hauliers = (
        grouped((y, x) for x, y in base.goods),
        grouped((c, t) for t, c in markets.freight),
    )
    hauled, haulage = markets.freight, {t: key_in(t, FREIGHT) for t in markets.hauliers}

    @m.formula(hauliers)
    def freight_price(c: str) -> Expression:
        """Transport costs the same on every route, for each unit of it."""
        return ces.unit_cost(((hauled[t, c], margin_price[haulage[t]]) for t in hauliers[c]), 0)

    @m.formula(base.goods)
    def route_price(x: str, y: str) -> Expression:
        """A good arrives at its origin's price plus freight, times the trade cost."""
        if (x, y) in freight:
            carriage = base.freight[x, y], freight[x, y] * freight_price[commodity[x]]
            good = base.goods[x, y], domestic_price[x]
            return trade_cost[x, y] * ces.unit_cost([good, carriage], 0)
        return trade_cost[x, y] * domestic_price[x]

    @m.formula(sellers)
    def sourced_price(y: str) -> Expression:
        """A market buys a CES mix of what arrives from each origin."""
        offers = (
            (base.goods[x, y] + base.freight.get((x, y), 0.0), route_price[x, y])
            for x in sellers[y]
        )
        return ces.unit_cost(offers, elasticity[commodity[y]])

    return Sourcing(
        markets, base, elasticity, sellers, trade_cost, freight, route_price, sourced_price
    )


def add_shipments(m: Model, sourcing: Sourcing, home_demand: Named, margin_price: Named) -> Named:
    """This returns what all markets together want of each origin."""
    markets, base, price = sourcing.markets, sourcing.base, sourcing.route_price
    commodity, hauled, elasticity = markets.commodity, markets.freight, sourcing.elasticity
    buyers, routes = grouped(base.goods), grouped((commodity[x], (x, y)) for x, y in base.freight)
    haulage = {t: key_in(t, FREIGHT) for t in markets.hauliers}

    @m.formula(base.goods)
    def shipment(x: str, y: str) -> Expression:
        """A market takes less from a dearer origin, and more must leave than arrives."""
        wanted = ces.demand(
            home_demand[y], sourcing.price[y], price[x, y], elasticity[commodity[y]]
        )
        return sourcing.trade_cost[x, y] * wanted

    @m.formula(buyers)
    def orders(x: str) -> Expression:
        """An origin ships this much to all markets, its own included."""
        return ces.power_mean(((base.goods[x, y], shipment[x, y]) for y in buyers[x]), 1)

    @m.formula(routes)
    def freight_use(c: str) -> Expression:
        """Each unit that is shipped needs its route's transport."""
        loads = (
            (base.freight[x, y], sourcing.freight[x, y] * shipment[x, y]) for x, y in routes[c]
        )
        return ces.power_mean(loads, 1)

    @m.payment(hauled)
    def freight_margins(t: str, c: str) -> Payment:
        """A commodity pays for that transport as part of its domestic margin."""
        return Payment(t, c, hauled[t, c], margin_price[haulage[t]], freight_use[c], market=FREIGHT)

    volumes = {route: value * shipment[route] for route, value in base.goods.items()}
    m.report(REGIONAL_TRADE, volumes, cells=m.parameters[TRADE_COST.name].cells)
    return orders


def add_export_pool(
    m: Model, sourcing: Sourcing, price: Variables, origin_price: Variables, supply: Named
) -> Variables:
    """`origin_price` has cells where a commodity has several origins. Their pool is returned."""
    commodity, share = sourcing.markets.commodity, sourcing.markets.output_share
    origins, elasticity = grouped((commodity[x], x) for x in origin_price), sourcing.elasticity
    pooled = m.unknown("pooled_exports", origins, "", "A commodity's exports from all origins.")

    @m.equation(determines=pooled)
    def export_pool(c: str) -> Relation:
        """Exports are a CES mix of the origins."""
        offers = ((share[x], origin_price[x]) for x in origins[c])
        return price[c] == ces.unit_cost(offers, elasticity[c])

    @m.equation(determines=origin_price)
    def origin_exports(x: str) -> Relation:
        """An origin offers for export what that mix takes of it."""
        c = commodity[x]
        return supply[x] == ces.demand(pooled[c], price[c], origin_price[x], elasticity[c])

    return pooled


def _cells(m: Model, markets: Markets, routes: Named) -> Cells:
    return Cells(
        tuple(routes),
        tuple((m.ledger.accounts[markets.commodity[x]],) for x, _ in routes),
        tuple(markets.market[x] or NATION for x, _ in routes),
        tuple(markets.market[y] for _, y in routes),
    )
