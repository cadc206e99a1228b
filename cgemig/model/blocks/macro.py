"""The economy-wide balances, the numeraire, and GDP from its three sides."""

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.closures import is_pegged
from cgemig.model.blocks.government import Government
from cgemig.model.blocks.households import Consumption
from cgemig.model.blocks.investment import Investment
from cgemig.model.blocks.living_costs import add_living_costs
from cgemig.model.blocks.prices import Prices
from cgemig.model.blocks.production import Production
from cgemig.model.blocks.trade import Trade
from cgemig.model.framework import ces
from cgemig.model.framework.declared import Exogenous, Indicator, Unit, nominal, price, real
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation

FOREIGN_SAVINGS = Exogenous(
    "foreign_savings",
    Unit.MONEY,
    "",
    "The current account deficit; fixed in foreign currency.",
    "FSAV",
    remedy="Set closure.foreign to exchange_rate_adjusts.",
)
SHARES_REMEDY = "Set closure.savings to absorption_shares_points or absorption_shares_scaled."
INVESTMENT_SHARE, GOVERNMENT_SHARE = (
    Exogenous(name, Unit.RATE, "", "Of absorption, by value.", ifpri, (0, 1), True, SHARES_REMEDY)
    for name, ifpri in (("investment_share", "INVSHR"), ("government_share", "GOVSHR"))
)

CONSUMER_PRICES = price("consumer_prices", "The consumer price index.")
PRODUCER_PRICES = price("producer_prices", "The index of sellers' prices on the home market.")
INFLOW = nominal("foreign_savings", "The current account deficit.")
GDP_MARKET_PRICES = real("gdp_market_prices", "Final demand less imports.", "none")
GDP_SPENDING = nominal("gdp_spending", "GDP at market prices, as final demand less imports.")
GDP_INCOME = nominal("gdp_income", "GDP at market prices, as factor income and indirect taxes.")
GDP_PRODUCTION = nominal(
    "gdp_production", "GDP at market prices, as output less inputs, plus taxes on products."
)

BALANCE_SHARE = Indicator("budget_balance_share", "%", "Of GDP at current market prices.", "none")

TAXES_ON_PRODUCTS = (Role.SALES_TAX, Role.CONSUMPTION_TAX, Role.IMPORT_TARIFF, Role.EXPORT_TAX)
TAXES_ON_PRODUCTION = (Role.ACTIVITY_TAX, Role.VALUE_ADDED_TAX, Role.FACTOR_USE_TAX)


def add_numeraire(m: Model, prices: Prices, trade: Trade, consumption: Consumption) -> None:
    base, bought = trade.base, {g: p for g, p in consumption.prices.items() if len(g) == 2}

    def base_price(c: str) -> float:
        """IFPRI weights the CPI by value shares of prices that start at this level, not at 1."""
        before_tax = base.delivered[c] / base.domestic[c] if base.domestic[c] else 1.0
        return float(before_tax * base.used[c] / (base.delivered[c] + base.imported[c]))

    weight = Named(
        "cpi_weight",
        "Base spending on a purchase, times IFPRI's base price of the commodity.",
        {(c, h): m.base.cell(c, h) * base_price(c) for c, h in bought},
    )
    home_sales = Named(
        "dpi_weight",
        "Base sales at home, less the export tax as in IFPRI's model.",
        {c: base.domestic[c] - m.base.paid(c, Role.EXPORT_TAX) for c in trade.mean_domestic_price},
    )

    @m.formula()
    def dpi() -> Expression:
        """Producer prices are a weighted mean of what sellers get at home, where any sell there."""
        sales = ((home_sales[c], trade.mean_domestic_price[c]) for c in home_sales)
        return ces.unit_cost(sales, 0) if home_sales else prices.cpi

    # With both the exchange rate and its balance settled, a price index must be the anchor.
    chosen = m.settings.numeraire
    if chosen == "exchange_rate" and is_pegged(m):
        chosen = "cpi"
    anchor = Named(
        "anchor",
        "The cpi, the dpi or the nominal exchange rate, by the setting numeraire.",
        {"cpi": prices.cpi, "dpi": dpi(), "exchange_rate": prices.exchange_rate}[chosen],
    )

    @m.equation(determines=m["cpi"])
    def consumer_price_index() -> Relation:
        """Consumer prices are a weighted mean of what households pay."""
        basket = ((weight[g], consumption.prices[g]) for g in weight)
        return prices.cpi == ces.unit_cost(basket, 0)

    @m.equation(determines=m["investment_scale"], relative=True)
    def numeraire() -> Relation:
        """One price is given, and all others are measured against it."""
        return anchor() == prices.level

    add_living_costs(m, prices, weight)
    m.report(CONSUMER_PRICES, prices.cpi, {None: 1.0})
    m.report(PRODUCER_PRICES, dpi, {None: 1.0})


def add_balances(
    m: Model, prices: Prices, spending: Named, government: Government, invested: Investment
) -> None:
    inflow = m.given(FOREIGN_SAVINGS, m.base.paid(m.abroad, Role.SAVINGS_INVESTMENT))
    base_investment = m.base.paid(m.savings, Role.COMMODITY, Role.STOCKS)
    base_government = m.base.paid(m.government, Role.COMMODITY)
    base_absorption = (
        base_investment
        + base_government
        + sum(
            m.base.paid(h, Role.COMMODITY, Role.ACTIVITY, Role.CONSUMPTION_TAX)
            for h in m.base.names(Role.HOUSEHOLD)
        )
    )
    investment_share = m.given(INVESTMENT_SHARE, base_investment / base_absorption)
    government_share = m.given(GOVERNMENT_SHARE, base_government / base_absorption)
    m.free(investment_share)
    m.free(government_share)
    walras = m.unknown("walras", [None], "WALRAS", "Savings less investment.", 0.0, positive=False)

    @m.payment()
    def current_account_deficit() -> Payment:
        """Foreign savings are fixed in foreign currency, unless the closure frees them."""
        return Payment(m.savings, m.abroad, 1.0, prices.exchange_rate, inflow())

    @m.formula()
    def absorption() -> Expression:
        """Absorption is household and government consumption, investment and stock changes."""
        return total(spending[h] for h in spending) + government.value + invested.value

    @m.equation(determines=m["exchange_rate"], relative=False)
    def balance_of_payments() -> Relation:
        """The rest of the world spends all that it receives."""
        return (
            m.ledger.receipts(m.abroad) - m.ledger.outlays(m.abroad)
        ) / prices.exchange_rate == 0

    @m.equation(determines=walras)
    def savings_and_investment() -> Relation:
        """Savings pay for investment. This follows from all other equations (Walras' law), so the
        gap is solved for, and then checked to be zero."""
        return walras() == (m.ledger.receipts(m.savings) - invested.value) / prices.level

    @m.equation(determines=investment_share)
    def investment_in_absorption() -> Relation:
        """Investment takes this part of absorption."""
        return investment_share() == invested.value / absorption()

    @m.equation(determines=government_share)
    def government_in_absorption() -> Relation:
        """The government's purchases take this part of absorption."""
        return government_share() == government.value / absorption()

    m.report(INFLOW, prices.exchange_rate * inflow())


def report_gdp(
    m: Model,
    production: Production,
    consumption: Consumption,
    government: Government,
    invested: Investment,
) -> None:
    ledger = m.ledger
    exports = ledger.payments_by(m.abroad, Role.COMMODITY)
    imports = ledger.payments_to(m.abroad, Role.COMMODITY)

    earnings = total(
        payment.value
        for factor in m.base.names(*FACTORS)
        for payment in ledger.payments_to(factor, Role.ACTIVITY)
    )
    net_volume = total(p.volume for p in exports) - total(p.volume for p in imports)
    net_value = total(p.value for p in exports) - total(p.value for p in imports)
    m.report(GDP_MARKET_PRICES, consumption.real + government.real + invested.real + net_volume)
    m.report(GDP_SPENDING, consumption.value + government.value + invested.value + net_value)
    balance, gdp = (m.result(name)[None] for name in ("budget_balance", GDP_SPENDING.name))
    m.report(BALANCE_SHARE, 100 * balance / gdp)
    m.report(GDP_INCOME, earnings + ledger.collected(*TAXES_ON_PRODUCTION, *TAXES_ON_PRODUCTS))
    m.report(GDP_PRODUCTION, production.value_added + ledger.collected(*TAXES_ON_PRODUCTS))
