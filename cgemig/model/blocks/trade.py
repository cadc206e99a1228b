"""Exports (CET), imports (Armington), trade margins, and the taxes on commodities."""

from dataclasses import dataclass

from cgemig.core.sam import Role
from cgemig.model.blocks.margins import add_margins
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
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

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
IMPORT_PRICE = price("import_price", "With tariff and margins.")
EXPORT_PRICE = price("export_price", "After tax and margins.")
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
    base = _base_trade(m.base)
    sales = {c: value for c, value in base.domestic.items() if value}
    trade = Trade(
        base,
        m.unknown("supply", prices.commodity, "QQ", "Domestic sales and imports together."),
        m.unknown("domestic_price", sales, "PDS", "What sellers get at home."),
    )
    margin_price = add_margins(m, prices)
    domestic_supply = _add_exports(m, prices, pools, trade, margin_price)
    domestic_demand = _add_imports(m, prices, trade, margin_price)

    @m.equation(determines=trade.domestic_price)
    def domestic_market(c: str) -> Relation:
        """Makers offer at home what buyers want of the home good."""
        return domestic_supply[c] == domestic_demand[c]

    @m.equation(determines=trade.supply)
    def commodity_market(c: str) -> Relation:
        """Supply meets the demand of activities, households, government, investors and traders."""
        return base.used[c] * trade.supply[c] == m.ledger.volume(c)

    m.report(DOMESTIC_PRICE, trade.domestic_price, sales)
    return trade


def _add_exports(
    m: Model, prices: Prices, pools: Pools, trade: Trade, margin_price: Named
) -> Named:
    """This returns what makers offer at home."""
    base, fob = trade.base, trade.base.fob
    world_price = m.given(WORLD_EXPORT_PRICE, dict.fromkeys(fob, 1.0))
    tax = m.given(EXPORT_TAX, {c: m.base.paid(c, Role.EXPORT_TAX) / fob[c] for c in fob})
    export_price = m.unknown("export_price", fob, "PE", "What exporters get.")
    margins = {c: m.base.paid_by(c, Role.EXPORT_MARGIN) for c in fob}
    cet = m.elasticities("cet", pools.price, where=lambda c: c in fob and base.domestic[c])

    @m.formula(fob)
    def fob_price(c: str) -> Expression:
        """Exports sell at the world price."""
        return world_price[c] * prices.exchange_rate

    @m.equation(determines=export_price)
    def export_earnings(c: str) -> Relation:
        """Exporters get the world price, less tax and margins."""
        carriage = total(m.base.cell(t, c) * margin_price[t] for t in margins[c])
        return base.exported[c] * export_price[c] + carriage == fob[c] * (1 - tax[c]) * fob_price[c]

    @m.equation(determines=pools.price)
    def output_value(c: str) -> Relation:
        """Makers sell more where the price is better, at home or abroad (CET)."""
        at_home = base.domestic[c], trade.domestic_price.get(c)
        abroad = base.exported[c], export_price.get(c)
        return pools.price[c] == ces.unit_revenue([at_home, abroad], cet[c])

    @m.formula(fob)
    def export_supply(c: str) -> Expression:
        """Makers export more as that pays better than their sales as a whole."""
        return ces.supply(pools.quantity[c], pools.price[c], export_price[c], cet[c])

    @m.formula(trade.domestic_price)
    def domestic_supply(c: str) -> Expression:
        """Makers sell more at home as that pays better."""
        return ces.supply(pools.quantity[c], pools.price[c], trade.domestic_price[c], cet[c])

    @m.payment(fob)
    def exports(c: str) -> Payment:
        """The rest of the world pays for exports."""
        return Payment(c, m.abroad, fob[c], fob_price[c], export_supply[c])

    @m.payment(fob)
    def export_tax(c: str) -> Payment:
        """The export tax falls on the value at the border."""
        account = m.ledger.account_for(Role.EXPORT_TAX)
        return Payment(account, c, fob[c], tax[c] * fob_price[c], export_supply[c])

    @m.payment((t, c) for c in margins for t in margins[c])
    def export_margins(t: str, c: str) -> Payment:
        """Each unit of exports needs a fixed margin."""
        return Payment(t, c, m.base.cell(t, c), margin_price[t], export_supply[c])

    m.report(EXPORTS, {c: fob[c] * export_supply[c] for c in fob})
    m.report(EXPORT_PRICE, export_price, fob)
    return domestic_supply


def _add_imports(m: Model, prices: Prices, trade: Trade, margin_price: Named) -> Named:
    """This returns what buyers want of each home good."""
    base, cif, supply = trade.base, trade.base.cif, trade.supply
    world_price = m.given(WORLD_IMPORT_PRICE, dict.fromkeys(cif, 1.0))
    tariff = m.given(IMPORT_TARIFF, {c: m.base.paid(c, Role.IMPORT_TARIFF) / cif[c] for c in cif})
    tax = m.given(SALES_TAX, {c: m.base.paid(c, Role.SALES_TAX) / base.used[c] for c in supply})
    base_tax = m.base_of(tax)
    on_imports = {c: m.base.paid_by(c, Role.IMPORT_MARGIN) for c in cif}
    at_home = {c: m.base.paid_by(c, Role.DOMESTIC_MARGIN) for c in trade.domestic_price}
    armington = m.elasticities("armington", supply, where=lambda c: c in cif and base.domestic[c])

    @m.formula(cif)
    def cif_price(c: str) -> Expression:
        """Imports are bought at the world price."""
        return world_price[c] * prices.exchange_rate

    @m.formula(cif)
    def import_price(c: str) -> Expression:
        """An import costs the world price, the tariff and its margins."""
        carriage = total(m.base.cell(t, c) * margin_price[t] for t in on_imports[c])
        return (cif[c] * (1 + tariff[c]) * cif_price[c] + carriage) / base.imported[c]

    @m.formula(at_home)
    def delivered_price(c: str) -> Expression:
        """The home good costs what its sellers get, and its margins."""
        carriage = total(m.base.cell(t, c) * margin_price[t] for t in at_home[c])
        return (base.domestic[c] * trade.domestic_price[c] + carriage) / base.delivered[c]

    @m.formula(supply)
    def supply_price(c: str) -> Expression:
        """Suppliers get the market price less the sales tax."""
        return prices.commodity[c] * ((1 - tax[c]) / (1 - base_tax[c]))

    @m.equation(determines=prices.commodity)
    def supply_cost(c: str) -> Relation:
        """Buyers turn to imports as these get cheaper (Armington)."""
        home_good = base.delivered[c], delivered_price.get(c, 0.0)
        imported = base.imported[c], import_price.get(c, 0.0)
        return supply_price[c] == ces.unit_cost([home_good, imported], armington[c])

    @m.formula(cif)
    def import_demand(c: str) -> Expression:
        """Imports fall as their price rises against that of all supply."""
        return ces.demand(supply[c], supply_price[c], import_price[c], armington[c])

    @m.formula(at_home)
    def domestic_demand(c: str) -> Expression:
        """Demand for the home good falls as its price rises against that of all supply."""
        return ces.demand(supply[c], supply_price[c], delivered_price[c], armington[c])

    @m.payment(cif)
    def imports(c: str) -> Payment:
        """The rest of the world is paid for imports."""
        return Payment(m.abroad, c, cif[c], cif_price[c], import_demand[c])

    @m.payment(cif)
    def import_tariff(c: str) -> Payment:
        """The tariff falls on the value at the border."""
        account = m.ledger.account_for(Role.IMPORT_TARIFF)
        return Payment(account, c, cif[c], tariff[c] * cif_price[c], import_demand[c])

    @m.payment((t, c) for c in on_imports for t in on_imports[c])
    def import_margins(t: str, c: str) -> Payment:
        """Each unit of imports needs a fixed margin."""
        return Payment(t, c, m.base.cell(t, c), margin_price[t], import_demand[c])

    @m.payment((t, c) for c in at_home for t in at_home[c])
    def domestic_margins(t: str, c: str) -> Payment:
        """Each unit that is sold at home needs a fixed margin."""
        return Payment(t, c, m.base.cell(t, c), margin_price[t], domestic_demand[c])

    @m.payment(supply)
    def sales_tax(c: str) -> Payment:
        """The sales tax falls on home goods and imports alike."""
        account = m.ledger.account_for(Role.SALES_TAX)
        return Payment(account, c, base.used[c], tax[c] * prices.commodity[c], supply[c])

    m.report(IMPORTS, {c: cif[c] * import_demand[c] for c in cif})
    m.report(IMPORT_PRICE, import_price, cif)
    m.report(DELIVERED_PRICE, delivered_price, base.delivered)
    return domestic_demand
