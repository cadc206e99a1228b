"""Exports (CET), imports (Armington), trade margins, and the taxes on commodities."""

from dataclasses import dataclass

from cgemig.core.sam import MARGINS, Role
from cgemig.model.blocks.margins import add_margins
from cgemig.model.blocks.pooling import Pools
from cgemig.model.blocks.prices import Prices
from cgemig.model.blocks.sourcing import Sourcing, add_export_pool, add_shipments, add_sourcing
from cgemig.model.framework import ces
from cgemig.model.framework.declared import (
    ABOVE_FREE,
    BELOW_ALL,
    POSITIVE,
    Exogenous,
    Unit,
    price,
    real,
)
from cgemig.model.framework.flows import Flows
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.model.geography.markets import key_in
from cgemig.solver import Expression, Named, Relation, Variables

WORLD_IMPORT_PRICE = Exogenous(
    "world_import_price", Unit.INDEX, "sector", "In foreign currency, cif.", "PWM", POSITIVE
)
WORLD_EXPORT_PRICE = Exogenous(
    "world_export_price", Unit.INDEX, "sector", "In foreign currency, fob.", "PWE", POSITIVE
)
IMPORT_TARIFF = Exogenous(
    "import_tariff",
    Unit.RATE,
    "sector",
    "On the cif value of imports.",
    "tm",
    ABOVE_FREE,
    nature="tax",
)
EXPORT_TAX = Exogenous(
    "export_tax", Unit.RATE, "sector", "On the fob value of exports.", "te", BELOW_ALL, nature="tax"
)
SALES_TAX = Exogenous(
    "sales_tax",
    Unit.RATE,
    "sector",
    "On all domestic purchases, as a part of the price that buyers pay.",
    "tq",
    BELOW_ALL,
    nature="tax",
)

IMPORTS = real("imports", "At cif prices.", "name")
EXPORTS = real("exports", "At fob prices.", "name")
IMPORT_PRICE = price("import_price", "With tariff and margins.")
EXPORT_PRICE = price("export_price", "After tax and margins.")
PRODUCER_PRICE = price("producer_price", "What the makers of a commodity get.")
DOMESTIC_PRICE = price("domestic_price", "What sellers get at home.")
DELIVERED_PRICE = price("delivered_price", "Of domestic sales, with margins.")


@dataclass(frozen=True)
class BaseTrade:
    """These are each commodity's base values. Only those that are not zero have a cell."""

    cif: Named
    fob: Named
    exported: Named
    domestic: Named
    imported: Named
    delivered: Named
    used: Named


@dataclass(frozen=True)
class Trade:
    base: BaseTrade
    supply: Variables
    domestic_price: Variables
    mean_domestic_price: Named
    margin_price: Named
    sourcing: Sourcing


def _base_trade(base: Flows) -> BaseTrade:
    cif, fob, exported, domestic, imported, delivered, used = ({} for _ in range(7))
    for c in base.names(Role.COMMODITY):
        cif[c], fob[c] = base.paid(c, Role.REST_OF_WORLD), base.received(c, Role.REST_OF_WORLD)
        exported[c] = fob[c] - base.paid(c, Role.EXPORT_TAX, Role.EXPORT_MARGIN)
        at_home = base.paid(c, Role.ACTIVITY) - exported[c]
        domestic[c] = at_home if at_home > 1e-9 * exported[c] else 0.0
        imported[c] = cif[c] + base.paid(c, Role.IMPORT_TARIFF, Role.IMPORT_MARGIN)
        delivered[c] = domestic[c] + base.paid(c, Role.DOMESTIC_MARGIN)
        used[c] = delivered[c] + imported[c] + base.paid(c, Role.SALES_TAX)
    return BaseTrade(
        Named("base_cif", "Base imports at the border.", {c: v for c, v in cif.items() if v}),
        Named("base_fob", "Base exports at the border.", {c: v for c, v in fob.items() if v}),
        Named("base_exported", "What makers get for base exports.", exported),
        Named("base_domestic", "What makers get for base sales at home.", domestic),
        Named("base_imported", "Base imports with their tariff and margins.", imported),
        Named("base_delivered", "Base sales at home with their margins.", delivered),
        Named("base_used", "Base use at home, at buyers' prices.", used),
    )


def add_trade(m: Model, prices: Prices, pools: Pools) -> Trade:
    base, markets = _base_trade(m.base), prices.markets
    commodity, origins, share = markets.commodity, markets.origins, markets.output_share
    sales = {c: value for c, value in base.domestic.items() if value}
    supply = m.unknown("supply", prices.price, "QQ", "Domestic sales and imports together.")
    sellers = [x for c in sales for x in origins[c]]
    domestic_price = m.unknown("domestic_price", sellers, "PDS", "What sellers get at home.")
    margin_price = add_margins(m, prices)
    sourcing = add_sourcing(m, markets, sales, domestic_price, margin_price)
    elasticity = sourcing.elasticity

    @m.formula(sales)
    def mean_domestic_price(c: str) -> Expression:
        """Sellers at home get this on average over a commodity's origins."""
        return ces.unit_cost(((share[x], domestic_price[x]) for x in origins[c]), elasticity[c])

    trade = Trade(base, supply, domestic_price, mean_domestic_price, margin_price, sourcing)
    domestic_supply = _add_exports(m, prices, pools, trade)
    domestic_demand = _add_imports(m, prices, trade)
    orders = add_shipments(m, sourcing, domestic_demand, margin_price)

    @m.equation(determines=domestic_price)
    def domestic_market(x: str) -> Relation:
        """Makers offer at home what buyers want of the home good, from all regional markets."""
        if x in orders:
            return domestic_supply[x] == orders[x]
        return domestic_supply[x] == domestic_demand[x]

    @m.equation(determines=supply)
    def commodity_market(y: str) -> Relation:
        """Supply meets the demand of activities, households, government, investors and traders."""
        return markets.use_share[y] * base.used[commodity[y]] * supply[y] == prices.market_demand(y)

    makers_price = {
        c: ces.unit_cost(((share[x], pools.price[x]) for x in origins[c]), elasticity[c])
        for c in origins
    }
    m.report(PRODUCER_PRICE, makers_price, {c: m.base.paid(c, Role.ACTIVITY) for c in origins})
    m.report(DOMESTIC_PRICE, mean_domestic_price, sales)
    return trade


def _add_exports(m: Model, prices: Prices, pools: Pools, trade: Trade) -> Named:
    """This returns what makers offer at home."""
    base, fob, margin_price = trade.base, trade.base.fob, trade.margin_price
    commodity, origins = prices.markets.commodity, prices.markets.origins
    world_price = m.given(WORLD_EXPORT_PRICE, dict.fromkeys(fob, 1.0))
    tax = m.given(EXPORT_TAX, {c: m.base.paid(c, Role.EXPORT_TAX) / fob[c] for c in fob})
    export_price = m.unknown("export_price", fob, "PE", "What exporters get.")
    origin_price = m.unknown(
        "origin_export_price",
        [x for c in fob for x in origins[c] if x != c or len(origins[c]) > 1],
        "",
        "What exporters get in a regional market.",
    )
    margins = {c: m.base.paid_by(c, Role.EXPORT_MARGIN) for c in fob}
    cet = m.elasticities("cet", origins, where=lambda c: c in fob and base.domestic[c])

    @m.formula(fob)
    def fob_price(c: str) -> Expression:
        """Exports sell at the world price."""
        return world_price[c] * prices.exchange_rate

    @m.equation(determines=export_price)
    def export_earnings(c: str) -> Relation:
        """Exporters get the world price, less tax and margins."""
        carriage = total(m.base.cell(t, c) * margin_price[t] for t in margins[c])
        return base.exported[c] * export_price[c] + carriage == fob[c] * (1 - tax[c]) * fob_price[c]

    @m.formula(x for c in fob for x in origins[c])
    def price_abroad(x: str) -> Expression:
        """Under regional markets each origin has its own price for exports."""
        return origin_price[x] if x in origin_price else export_price[x]

    @m.equation(prices.markets.makers, determines=pools.price)
    def output_value(x: str) -> Relation:
        """Makers sell more where the price is better, at home or abroad (CET)."""
        at_home = base.domestic[commodity[x]], trade.domestic_price.get(x)
        abroad = base.exported[commodity[x]], price_abroad.get(x)
        return pools.price[x] == ces.unit_revenue([at_home, abroad], cet[commodity[x]])

    @m.formula(price_abroad)
    def export_supply(x: str) -> Expression:
        """Makers export more as that pays better than their sales as a whole."""
        return ces.supply(pools.quantity[x], pools.price[x], price_abroad[x], cet[commodity[x]])

    @m.formula(trade.domestic_price)
    def domestic_supply(x: str) -> Expression:
        """Makers sell more at home as that pays better."""
        at_home = trade.domestic_price[x]
        return ces.supply(pools.quantity[x], pools.price[x], at_home, cet[commodity[x]])

    pooled = add_export_pool(m, trade.sourcing, export_price, origin_price, export_supply)

    @m.formula(fob)
    def export_volume(c: str) -> Expression:
        """Under regional markets the origins' exports are pooled."""
        return pooled[c] if c in pooled else export_supply[c]

    @m.payment(fob)
    def exports(c: str) -> Payment:
        """The rest of the world pays for exports."""
        return Payment(c, m.abroad, fob[c], fob_price[c], export_volume[c])

    @m.payment(fob)
    def export_tax(c: str) -> Payment:
        """The export tax falls on the value at the border."""
        account = m.ledger.account_for(Role.EXPORT_TAX)
        return Payment(account, c, fob[c], tax[c] * fob_price[c], export_volume[c])

    @m.payment((t, c) for c in margins for t in margins[c])
    def export_margins(t: str, c: str) -> Payment:
        """Each unit of exports needs a fixed margin."""
        return Payment(t, c, m.base.cell(t, c), margin_price[t], export_volume[c])

    m.report(EXPORTS, {c: fob[c] * export_volume[c] for c in fob})
    m.report(EXPORT_PRICE, export_price, fob)
    return domestic_supply


def _add_imports(m: Model, prices: Prices, trade: Trade) -> Named:
    """This returns what buyers want of each home good."""
    base, cif, supply, markets = trade.base, trade.base.cif, trade.supply, prices.markets
    commodity, market, share = markets.commodity, markets.market, markets.use_share
    goods, sourced_price = prices.commodity, trade.sourcing.price
    world_price = m.given(WORLD_IMPORT_PRICE, dict.fromkeys(cif, 1.0))
    tariff = m.given(IMPORT_TARIFF, {c: m.base.paid(c, Role.IMPORT_TARIFF) / cif[c] for c in cif})
    tax = m.given(SALES_TAX, {c: m.base.paid(c, Role.SALES_TAX) / base.used[c] for c in goods})
    base_tax = m.base_of(tax)
    armington = m.elasticities("armington", goods, where=lambda c: c in cif and base.domestic[c])
    left = {c: markets.margins_on(c, Role.DOMESTIC_MARGIN) for c in trade.mean_domestic_price}
    on_imports = {
        y: m.base.paid_by(c, Role.IMPORT_MARGIN) for c in cif for y in markets.destinations[c]
    }
    at_home = {y: left[c] for c in left for y in markets.destinations[c]}
    added = Named(
        "base_added_margin",
        "A base domestic margin, less the freight that regional markets spread over routes.",
        {(t, c): value for c in left for t, value in left[c].items()},
    )
    sourced = Named(
        "base_sourced",
        "Base sales at home, with the freight that regional markets spread over routes.",
        {c: base.domestic[c] + markets.freight_on(c) for c in left},
    )
    local = {(t, y): key_in(t, market[y]) for y in supply for t in m.base.names(*MARGINS)}
    margin_price = trade.margin_price

    @m.formula(cif)
    def cif_price(c: str) -> Expression:
        """Imports are bought at the world price."""
        return world_price[c] * prices.exchange_rate

    @m.formula(on_imports)
    def import_price(y: str) -> Expression:
        """An import costs the world price, the tariff and its margins."""
        c = commodity[y]
        carriage = total(m.base.cell(t, c) * margin_price[local[t, y]] for t in on_imports[y])
        return (cif[c] * (1 + tariff[c]) * cif_price[c] + carriage) / base.imported[c]

    @m.formula(at_home)
    def home_good_price(y: str) -> Expression:
        """A regional market buys a mix of origins, and a national one from its own sellers."""
        return sourced_price[y] if y in sourced_price else trade.domestic_price[y]

    @m.formula(at_home)
    def delivered_price(y: str) -> Expression:
        """The home good costs that and its margins."""
        c = commodity[y]
        carriage = total(added[t, c] * margin_price[local[t, y]] for t in at_home[y])
        return (sourced[c] * home_good_price[y] + carriage) / base.delivered[c]

    @m.formula(supply)
    def supply_price(y: str) -> Expression:
        """Suppliers get the market price less the sales tax."""
        return prices.price[y] * ((1 - tax[commodity[y]]) / (1 - base_tax[commodity[y]]))

    @m.equation(determines=prices.price)
    def supply_cost(y: str) -> Relation:
        """Buyers turn to imports as these get cheaper (Armington)."""
        home_good = base.delivered[commodity[y]], delivered_price.get(y, 0.0)
        imported = base.imported[commodity[y]], import_price.get(y, 0.0)
        return supply_price[y] == ces.unit_cost([home_good, imported], armington[commodity[y]])

    @m.formula(on_imports)
    def import_demand(y: str) -> Expression:
        """Imports fall as their price rises against that of all supply."""
        return ces.demand(supply[y], supply_price[y], import_price[y], armington[commodity[y]])

    @m.formula(at_home)
    def domestic_demand(y: str) -> Expression:
        """Demand for the home good falls as its price rises against that of all supply."""
        return ces.demand(supply[y], supply_price[y], delivered_price[y], armington[commodity[y]])

    @m.formula(cif)
    def import_volume(c: str) -> Expression:
        """All markets together import this much."""
        return ces.power_mean(((share[y], import_demand[y]) for y in markets.destinations[c]), 1)

    @m.payment(cif)
    def imports(c: str) -> Payment:
        """The rest of the world is paid for imports."""
        return Payment(m.abroad, c, cif[c], cif_price[c], import_volume[c])

    @m.payment(cif)
    def import_tariff(c: str) -> Payment:
        """The tariff falls on the value at the border."""
        account = m.ledger.account_for(Role.IMPORT_TARIFF)
        return Payment(account, c, cif[c], tariff[c] * cif_price[c], import_volume[c])

    @m.payment((t, y) for y in on_imports for t in on_imports[y])
    def import_margins(t: str, y: str) -> Payment:
        """Each unit of imports needs a fixed margin."""
        c = commodity[y]
        price = margin_price[local[t, y]]
        return Payment(
            t, c, share[y] * m.base.cell(t, c), price, import_demand[y], market=market[y]
        )

    @m.payment((t, y) for y in at_home for t in at_home[y])
    def domestic_margins(t: str, y: str) -> Payment:
        """Each unit that is sold at home needs a fixed margin."""
        c = commodity[y]
        price = margin_price[local[t, y]]
        return Payment(t, c, share[y] * added[t, c], price, domestic_demand[y], market=market[y])

    @m.payment(supply)
    def sales_tax(y: str) -> Payment:
        """The sales tax falls on home goods and imports alike."""
        account = m.ledger.account_for(Role.SALES_TAX)
        c = commodity[y]
        return Payment(account, c, share[y] * base.used[c], tax[c] * prices.price[y], supply[y])

    m.report(IMPORTS, {c: cif[c] * import_volume[c] for c in cif})
    m.report(IMPORT_PRICE, markets.mean_over_destinations(import_price, cif), cif)
    m.report(DELIVERED_PRICE, markets.mean_over_destinations(delivered_price, left), base.delivered)
    return domestic_demand
