"""Exports (CET), imports (Armington), trade margins, and the taxes on commodities."""

from dataclasses import dataclass

from cgemig.core.sam import Role
from cgemig.model.blocks.margins import Margins
from cgemig.model.blocks.pooling import Pools
from cgemig.model.blocks.prices import Prices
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
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Relation, Variables

WORLD_IMPORT_PRICE = Exogenous(
    "world_import_price", Unit.INDEX, "sector", "In foreign currency, cif.", "PWM", POSITIVE
)
WORLD_EXPORT_PRICE = Exogenous(
    "world_export_price", Unit.INDEX, "sector", "In foreign currency, fob.", "PWE", POSITIVE
)
IMPORT_TARIFF = Exogenous(
    "import_tariff", Unit.RATE, "sector", "On the cif value of imports.", "tm", ABOVE_FREE
)
EXPORT_TAX = Exogenous(
    "export_tax", Unit.RATE, "sector", "On the fob value of exports.", "te", BELOW_ALL
)
SALES_TAX = Exogenous(
    "sales_tax",
    Unit.RATE,
    "sector",
    "On all domestic purchases, as a part of the price that buyers pay.",
    "tq",
    BELOW_ALL,
)

IMPORTS = real("imports", "At cif prices.", "name")
EXPORTS = real("exports", "At fob prices.", "name")
IMPORT_PRICE = price("import_price", "With tariff and margins.", listed=False)
EXPORT_PRICE = price("export_price", "After tax and margins.", listed=False)
DOMESTIC_PRICE = price("domestic_price", "What sellers get at home.", listed=False)
DELIVERED_PRICE = price("delivered_price", "Of domestic sales, with margins.", listed=False)


@dataclass(frozen=True)
class BaseTrade:
    """A commodity's base values. `exported` and `domestic` are what its makers get; `imported`
    and `delivered` what the home market pays before sales tax."""

    cif: float
    fob: float
    exported: float
    domestic: float
    imported: float
    delivered: float
    sales_tax: float

    @classmethod
    def of(cls, c: str, base: Flows) -> "BaseTrade":
        cif, fob = base.paid(c, Role.REST_OF_WORLD), base.received(c, Role.REST_OF_WORLD)
        exported = fob - base.paid(c, Role.EXPORT_TAX, Role.EXPORT_MARGIN)
        domestic = base.paid(c, Role.ACTIVITY) - exported
        domestic = domestic if domestic > 1e-9 * exported else 0.0
        imported = cif + base.paid(c, Role.IMPORT_TARIFF, Role.IMPORT_MARGIN)
        delivered = domestic + base.paid(c, Role.DOMESTIC_MARGIN)
        return cls(cif, fob, exported, domestic, imported, delivered, base.paid(c, Role.SALES_TAX))

    @property
    def used(self) -> float:
        return self.delivered + self.imported + self.sales_tax


@dataclass(frozen=True)
class Trade:
    base: dict[str, BaseTrade]
    supply: Variables
    domestic_price: Variables


def add_trade(m: Model, prices: Prices, pools: Pools) -> Trade:
    base = {c: BaseTrade.of(c, m.base) for c in m.base.names(Role.COMMODITY)}
    sold_at_home = [c for c in base if base[c].domestic]
    trade = Trade(
        base,
        m.unknown("supply", prices.commodity, "QQ", "Domestic sales and imports together."),
        m.unknown("domestic_price", sold_at_home, "PDS", "What sellers get at home."),
    )
    margins = Margins(m, prices)
    domestic_supply = _add_exports(m, prices, pools, trade, margins)
    domestic_demand = _add_imports(m, prices, trade, margins)

    @m.equation(determines=trade.domestic_price)
    def domestic_market(c: str) -> Relation:
        """Makers offer at home what buyers want of the home good."""
        return domestic_supply[c] == domestic_demand[c]

    margins.buy_services()
    sales = {c: base[c].domestic for c in sold_at_home}
    m.report(DOMESTIC_PRICE, {c: trade.domestic_price[c] for c in sales}, sales)
    return trade


def _add_exports(
    m: Model, prices: Prices, pools: Pools, trade: Trade, margins: Margins
) -> Expressions:
    """Returns what makers offer at home."""
    base = trade.base
    fob = {c: base[c].fob for c in base if base[c].fob}
    world_price = m.given(WORLD_EXPORT_PRICE, dict.fromkeys(fob, 1.0))
    tax = m.given(EXPORT_TAX, {c: m.base.paid(c, Role.EXPORT_TAX) / fob[c] for c in fob})
    own_price = m.unknown("export_price", fob, "PE", "What exporters get.")
    border_price = {c: world_price[c] * prices.exchange_rate for c in fob}
    cet = {c: m.elasticity("cet", c) if c in fob and base[c].domestic else 0.0 for c in base}

    @m.equation(determines=own_price)
    def export_earnings(c: str) -> Relation:
        """Exporters get the world price, less tax and margins."""
        after_tax = fob[c] * (1 - tax[c]) * border_price[c]
        return base[c].exported * own_price[c] + margins.cost(c, Role.EXPORT_MARGIN) == after_tax

    @m.equation(determines=pools.price)
    def output_value(c: str) -> Relation:
        """Makers sell more where the price is better, at home or abroad (CET)."""
        at_home = base[c].domestic, trade.domestic_price.get(c)
        return pools.price[c] == ces.unit_revenue(
            [at_home, (base[c].exported, own_price.get(c))], cet[c]
        )

    def offered(c: str, at_price: Expression) -> Expression:
        return ces.demand(pools.quantity[c], pools.price[c], at_price, -cet[c])

    exports = {c: offered(c, own_price[c]) for c in fob}
    for c in fob:
        m.ledger.pay(c, m.abroad, fob[c], border_price[c], exports[c])
        account = m.ledger.account_for(Role.EXPORT_TAX)
        m.ledger.pay(account, c, fob[c], tax[c] * border_price[c], exports[c])
        margins.charge(c, Role.EXPORT_MARGIN, exports[c])
    m.report(EXPORTS, {c: fob[c] * exports[c] for c in fob})
    m.report(EXPORT_PRICE, {c: own_price[c] for c in fob}, fob)
    return {c: offered(c, trade.domestic_price[c]) for c in trade.domestic_price}


def _add_imports(m: Model, prices: Prices, trade: Trade, margins: Margins) -> Expressions:
    """Returns what buyers want of each home good."""
    base, supply = trade.base, trade.supply
    cif = {c: base[c].cif for c in base if base[c].cif}
    world_price = m.given(WORLD_IMPORT_PRICE, dict.fromkeys(cif, 1.0))
    tariff = m.given(IMPORT_TARIFF, {c: m.base.paid(c, Role.IMPORT_TARIFF) / cif[c] for c in cif})
    base_tax = {c: base[c].sales_tax / base[c].used for c in supply}
    tax = m.given(SALES_TAX, base_tax)
    armington = {
        c: m.elasticity("armington", c) if c in cif and base[c].domestic else 0.0 for c in supply
    }
    border_price = {c: world_price[c] * prices.exchange_rate for c in cif}
    import_price = {
        c: (cif[c] * (1 + tariff[c]) * border_price[c] + margins.cost(c, Role.IMPORT_MARGIN))
        / base[c].imported
        for c in cif
    }
    delivered_price = {
        c: (base[c].domestic * trade.domestic_price[c] + margins.cost(c, Role.DOMESTIC_MARGIN))
        / base[c].delivered
        for c in trade.domestic_price
    }
    before_tax = {c: prices.commodity[c] * ((1 - tax[c]) / (1 - base_tax[c])) for c in supply}

    @m.equation(determines=prices.commodity)
    def supply_cost(c: str) -> Relation:
        """Buyers turn to imports as these get cheaper (Armington), and pay sales tax on both."""
        home_good = base[c].delivered, delivered_price.get(c)
        return before_tax[c] == ces.unit_cost(
            [home_good, (base[c].imported, import_price.get(c))], armington[c]
        )

    def wanted(c: str, at_price: Expression) -> Expression:
        return ces.demand(supply[c], before_tax[c], at_price, armington[c])

    imports = {c: wanted(c, import_price[c]) for c in cif}
    home_goods = {c: wanted(c, delivered_price[c]) for c in delivered_price}
    for c in cif:
        m.ledger.pay(m.abroad, c, cif[c], border_price[c], imports[c])
        account = m.ledger.account_for(Role.IMPORT_TARIFF)
        m.ledger.pay(account, c, cif[c], tariff[c] * border_price[c], imports[c])
        margins.charge(c, Role.IMPORT_MARGIN, imports[c])
    for c in home_goods:
        margins.charge(c, Role.DOMESTIC_MARGIN, home_goods[c])
    for c in supply:
        account = m.ledger.account_for(Role.SALES_TAX)
        m.ledger.pay(account, c, base[c].used, tax[c] * prices.commodity[c], supply[c])
    m.report(IMPORTS, {c: cif[c] * imports[c] for c in cif})
    m.report(IMPORT_PRICE, import_price, cif)
    m.report(DELIVERED_PRICE, delivered_price, {c: base[c].delivered for c in delivered_price})
    return home_goods


def add_commodity_markets(m: Model, trade: Trade) -> None:
    @m.equation(determines=trade.supply)
    def commodity_market(c: str) -> Relation:
        """Supply meets the demand of activities, households, government, investors and traders."""
        demand = total(p.volume for p in m.ledger.payments_to(c) if p.payer != m.abroad)
        return trade.base[c].used * trade.supply[c] == demand
