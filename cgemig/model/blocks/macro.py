"""The economy-wide balances, the numeraire, and GDP from its three sides."""

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.closures import is_pegged
from cgemig.model.blocks.government import Government
from cgemig.model.blocks.households import Consumption
from cgemig.model.blocks.investment import Investment
from cgemig.model.blocks.prices import Prices
from cgemig.model.blocks.production import Production
from cgemig.model.blocks.trade import Trade
from cgemig.model.framework import ces
from cgemig.model.framework.declared import Exogenous, Indicator, Unit, nominal, price, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Relation

FOREIGN_SAVINGS = Exogenous(
    "foreign_savings",
    Unit.MONEY,
    "",
    "The current account deficit; fixed in foreign currency.",
    "FSAV",
    remedy="Set closure.foreign to exchange_rate_adjusts.",
)
SHARES_REMEDY = "Set closure.savings to absorption_shares_points or absorption_shares_scaled."
INVESTMENT_SHARE = Exogenous(
    "investment_share", Unit.RATE, "", "Of absorption, by value.", "INVSHR", remedy=SHARES_REMEDY
)
GOVERNMENT_SHARE = Exogenous(
    "government_share", Unit.RATE, "", "Of absorption, by value.", "GOVSHR", remedy=SHARES_REMEDY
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
    base = trade.base

    def base_price(c: str) -> float:
        """IFPRI weights the CPI by value shares of prices that start at this level, not at 1."""
        before_tax = base[c].delivered / base[c].domestic if base[c].domestic else 1.0
        return before_tax * base[c].used / (base[c].used - base[c].sales_tax)

    bought = {h: m.base.paid_by(h, Role.COMMODITY) for h in m.base.names(Role.HOUSEHOLD)}
    basket = [(bought[h][c] * base_price(c), paid) for (c, h), paid in consumption.prices.items()]
    home_sales = [
        (base[c].domestic - m.base.paid(c, Role.EXPORT_TAX), trade.domestic_price[c])
        for c in trade.domestic_price
    ]
    # An economy that buys nothing it makes has no producer prices of its own.
    dpi = ces.unit_cost(home_sales, 0) if home_sales else prices.cpi
    # With both the exchange rate and its balance settled, a price index must be the anchor.
    anchor = {"cpi": prices.cpi, "dpi": dpi, "exchange_rate": prices.exchange_rate}[
        "cpi" if m.settings.numeraire == "exchange_rate" and is_pegged(m) else m.settings.numeraire
    ]

    @m.equation(determines=m["cpi"])
    def consumer_price_index() -> Relation:
        """Consumer prices are a weighted mean of what households pay."""
        return prices.cpi == ces.unit_cost(basket, 0)

    @m.equation(determines=m["investment_scale"], relative=True)
    def numeraire() -> Relation:
        """One price is given, and all others are measured against it."""
        return anchor == prices.level

    m.report(CONSUMER_PRICES, prices.cpi, {None: 1.0})
    m.report(PRODUCER_PRICES, dpi, {None: 1.0})


def add_balances(
    m: Model, prices: Prices, consumption: Expression, government: Government, invested: Investment
) -> None:
    inflow = m.given(FOREIGN_SAVINGS, m.base.paid(m.abroad, Role.SAVINGS_INVESTMENT))
    m.ledger.pay(m.savings, m.abroad, 1.0, prices.exchange_rate, inflow())
    absorption = consumption + government.value + invested.value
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

    @m.equation(determines=m["exchange_rate"], relative=False)
    def balance_of_payments() -> Relation:
        """The rest of the world spends all that it receives."""
        spent = total(payment.value for payment in m.ledger.payments_by(m.abroad))
        return m.ledger.receipts(m.abroad) / prices.exchange_rate == spent / prices.exchange_rate

    @m.equation(determines=walras)
    def savings_and_investment() -> Relation:
        """Savings pay for investment. This follows from all other equations (Walras' law), so the
        gap is solved for, and then checked to be zero."""
        return walras() == (m.ledger.receipts(m.savings) - invested.value) / prices.level

    @m.equation(determines=investment_share)
    def investment_in_absorption() -> Relation:
        """Absorption is household and government consumption, investment and stock changes."""
        return investment_share() == invested.value / absorption

    @m.equation(determines=government_share)
    def government_in_absorption() -> Relation:
        """The government's purchases, as a part of absorption."""
        return government_share() == government.value / absorption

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

    def taxes(roles: tuple[Role, ...]) -> Expression:
        return total(ledger.receipts(a.name) for a in ledger.accounts.values() if a.role in roles)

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
    m.report(GDP_INCOME, earnings + taxes(TAXES_ON_PRODUCTION + TAXES_ON_PRODUCTS))
    m.report(GDP_PRODUCTION, total(production.value_added.values()) + taxes(TAXES_ON_PRODUCTS))
