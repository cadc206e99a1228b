"""The economy-wide balances, and GDP from its three sides."""

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.government import Government
from cgemig.model.blocks.households import Consumption
from cgemig.model.blocks.investment import Investment
from cgemig.model.blocks.prices import Prices
from cgemig.model.blocks.production import Production
from cgemig.model.framework.declared import Exogenous, Indicator, Unit, gift, nominal, real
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
    caveat=gift(
        "foreign_savings",
        "It is no part of public debt: it bears no interest, and is never repaid.",
    ),
    acts_on=("exchange_rate", "private_investment"),
)
SHARES_REMEDY = "Set closure.savings to absorption_shares_points or absorption_shares_scaled."
INVESTMENT_SHARE, GOVERNMENT_SHARE = (
    Exogenous(name, Unit.RATE, "", "Of absorption, by value.", ifpri, (0, 1), True, SHARES_REMEDY)
    for name, ifpri in (("investment_share", "INVSHR"), ("government_share", "GOVSHR"))
)

INFLOW = nominal("foreign_savings", "The current account deficit.")
GDP_MARKET_PRICES = real("gdp_market_prices", "Final demand less imports.", "none")
GDP_SPENDING = nominal("gdp_spending", "GDP at market prices, as final demand less imports.")
GDP_INCOME = nominal("gdp_income", "GDP at market prices, as factor income and indirect taxes.")
GDP_PRODUCTION = nominal(
    "gdp_production", "GDP at market prices, as output less inputs, plus taxes on products."
)

BALANCE_SHARE = Indicator(
    "budget_balance_share", "%", "Of GDP at current market prices.", "none", is_fiscal_stance=True
)

TAXES_ON_PRODUCTS = (Role.SALES_TAX, Role.CONSUMPTION_TAX, Role.IMPORT_TARIFF, Role.EXPORT_TAX)
TAXES_ON_PRODUCTION = (Role.ACTIVITY_TAX, Role.VALUE_ADDED_TAX, Role.FACTOR_USE_TAX)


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
