"""Activities make output from value added and intermediate inputs."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.factors import FactorPrices
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework import ces
from cgemig.model.framework.declared import (
    ABOVE_FREE,
    BELOW_ALL,
    POSITIVE,
    PRICE_INDEX,
    Exogenous,
    Indicator,
    Unit,
    price,
    real,
)
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Relation, Variables

PRODUCTIVITY = Exogenous(
    "productivity",
    Unit.INDEX,
    "sector, region",
    "The trend in the productivity of value added, before spillovers.",
    "alphava",
    POSITIVE,
)
ACTIVITY_TAX = Exogenous(
    "activity_tax", Unit.RATE, "sector, region", "On the value of output.", "ta", BELOW_ALL
)
VALUE_ADDED_TAX = Exogenous(
    "value_added_tax",
    Unit.RATE,
    "sector, region",
    "On an activity's value added, tax included. For a VAT, use consumption_tax.",
    "tva",
    BELOW_ALL,
)
FACTOR_USE_TAX = Exogenous(
    "factor_use_tax",
    Unit.RATE,
    "factor, sector, region",
    "On what an activity pays a factor, such as a payroll tax.",
    limits=ABOVE_FREE,
)
WAGE_SUBSIDY = Exogenous(
    "wage_subsidy",
    Unit.RATE,
    "skill, sector, region",
    "The part of the wage that the budget pays.",
    limits=BELOW_ALL,
)

GDP = real("gdp", "Value added at base prices.", "sector")
OUTPUT = real("output", "An activity's gross output.", "name")
TOTAL_PRODUCTIVITY = Indicator(
    "productivity", PRICE_INDEX, "Total factor productivity: trend times spillovers.", "sector"
)
PRODUCTIVITY_TREND = Indicator(
    "productivity_trend", PRICE_INDEX, "The exogenous part of productivity.", "sector"
)
ACTIVITY_PRICE = price("activity_price", "What an activity gets for its output.", listed=False)
VALUE_ADDED_PRICE = price("value_added_price", "Tax included.", listed=False)
INPUT_PRICE = price("input_price", "Of an activity's intermediate inputs.", listed=False)


@dataclass(frozen=True)
class Production:
    output: Variables
    price: Expressions  # that just covers an activity's costs and taxes
    factor_use: Expressions  # by factor and activity
    value_added: Expressions  # at current prices, with all taxes on production
    subsidy_accounts: tuple[str, ...]


def add_production(m: Model, prices: Prices, factors: FactorPrices) -> Production:
    activities = m.base.names(Role.ACTIVITY)
    output = m.unknown("output", activities, "QA", "An activity's output.")
    factor_cost = m.unknown("factor_cost", activities, "", "The cost of its bundle of factors.")
    trend = m.given(PRODUCTIVITY, dict.fromkeys(activities, 1.0))
    spillover = m.exogenous("spillover", activities, positive=True)
    hiring = _Hiring(m, factors)

    gdp = {a: m.base.paid(a, *FACTORS, Role.FACTOR_USE_TAX) for a in activities}
    value_added = {a: gdp[a] + m.base.paid(a, Role.VALUE_ADDED_TAX) for a in activities}
    base_vat = {a: 1 - gdp[a] / value_added[a] for a in activities}
    base_tax = {a: m.base.paid(a, Role.ACTIVITY_TAX) / m.base.total(a) for a in activities}
    vat, tax = m.given(VALUE_ADDED_TAX, base_vat), m.given(ACTIVITY_TAX, base_tax)
    vat_account = m.ledger.account_for(Role.VALUE_ADDED_TAX)
    tax_account = m.ledger.account_for(Role.ACTIVITY_TAX)

    @m.equation(determines=factor_cost)
    def factor_bundle(a: str) -> Relation:
        """An activity mixes factors at least cost (CES)."""
        return factor_cost[a] == ces.unit_cost(hiring.costs[a].values(), hiring.elasticity[a])

    productivity, made, value_added_price, input_price, own_price, earned = ({} for _ in range(6))
    for a in activities:
        productivity[a] = trend[a] * spillover[a]
        value_added_price[a] = factor_cost[a] / productivity[a] * ((1 - base_vat[a]) / (1 - vat[a]))
        inputs = m.base.paid_by(a, Role.COMMODITY)
        bought = sum(inputs.values())
        input_cost = total(value * prices.commodity[c] for c, value in inputs.items())
        input_price[a] = input_cost / bought if bought else prices.level
        if bought > 0 and (elasticity := m.elasticity("top", a)):
            bundle = [(value_added[a], value_added_price[a]), (bought, input_price[a])]
            cost = ces.unit_cost(bundle, elasticity)
            made[a] = ces.demand(output[a], cost, value_added_price[a], elasticity)
            input_use = ces.demand(output[a], cost, input_price[a], elasticity)
        else:
            cost = (value_added[a] * value_added_price[a] + input_cost) / (value_added[a] + bought)
            made[a] = input_use = output[a]
        own_price[a] = cost * ((1 - base_tax[a]) / (1 - tax[a]))

        hiring.hire(a, made[a] / productivity[a], factor_cost[a])
        for c, value in inputs.items():
            m.ledger.pay(c, a, value, prices.commodity[c], input_use)
        m.ledger.pay(vat_account, a, value_added[a], vat[a] * value_added_price[a], made[a])
        m.ledger.pay(tax_account, a, m.base.total(a), tax[a] * own_price[a], output[a])
        earned[a] = m.base.total(a) * own_price[a] * output[a] - input_cost * input_use

    sizes = {a: m.base.total(a) for a in activities}
    m.report(GDP, {a: gdp[a] * made[a] for a in activities})
    m.report(OUTPUT, {a: sizes[a] * output[a] for a in activities})
    m.report(TOTAL_PRODUCTIVITY, productivity, gdp)
    m.report(PRODUCTIVITY_TREND, {a: trend[a] for a in activities}, gdp)
    m.report(ACTIVITY_PRICE, own_price, sizes)
    m.report(VALUE_ADDED_PRICE, value_added_price, value_added)
    m.report(INPUT_PRICE, input_price, sizes)
    return Production(output, own_price, hiring.use, earned, tuple(hiring.subsidy_account.values()))


class _Hiring:
    """What factors cost an activity, with taxes and subsidies, and how much of each it uses."""

    def __init__(self, m: Model, factors: FactorPrices) -> None:
        self.m, self.factors = m, factors
        accounts = m.ledger.accounts
        labour = [cell for cell in factors.base_use if accounts[cell[0]].role == Role.LABOUR]
        base_rate, self.tax_account = self._base_taxes()
        self.tax = m.given(FACTOR_USE_TAX, base_rate)
        self.subsidy = m.given(WAGE_SUBSIDY, dict.fromkeys(labour, 0.0))
        self.subsidy_account = {
            skill: m.ledger.open(WAGE_SUBSIDY.name, Role.FACTOR_USE_TAX, skill)
            for skill in dict.fromkeys(accounts[f].kind for f, _ in labour)
        }
        self.costs: dict[str, dict[str, tuple[float, Expression]]] = {}
        for (f, a), value in factors.base_use.items():
            wedge = 1 + self.tax[f, a] - self.subsidy.get((f, a))
            cost = factors.of(f, a) * (wedge / (1 + base_rate[f, a]))
            self.costs.setdefault(a, {})[f] = value * (1 + base_rate[f, a]), cost
        self.elasticity = {a: m.elasticity("value_added", a) for a in self.costs}
        self.use: dict[tuple[str, str], Expression] = {}

    def _base_taxes(self) -> tuple[dict[tuple[str, str], float], dict[tuple[str, str], str]]:
        """A tax account falls on the factors that it names."""
        m, accounts = self.m, self.m.ledger.accounts
        rate = dict.fromkeys(self.factors.base_use, 0.0)
        collector = {}
        for tax in m.base.names(Role.FACTOR_USE_TAX):
            for a, paid in m.base.received_by(tax, Role.ACTIVITY).items():
                hired = m.base.paid_by(a, *FACTORS)
                taxed = [f for f in hired if accounts[tax].sector in (f, accounts[f].sector)]
                for f in taxed:
                    rate[f, a] += paid / sum(hired[g] for g in taxed)
                    collector[f, a] = tax
        for f, a in rate:
            if (f, a) not in collector:
                collector[f, a] = m.ledger.account_for(Role.FACTOR_USE_TAX, accounts[f].kind)
        return rate, collector

    def hire(self, a: str, bundle: Expression, bundle_cost: Expression) -> None:
        ledger = self.m.ledger
        for f, (_, cost) in self.costs[a].items():
            value, wage = self.factors.base_use[f, a], self.factors.of(f, a)
            use = self.use[f, a] = ces.demand(bundle, bundle_cost, cost, self.elasticity[a])
            earnings = wage * use
            ledger.pay(f, a, value, earnings)
            ledger.pay(self.tax_account[f, a], a, value, self.tax[f, a], earnings)
            if (f, a) in self.subsidy:
                account = self.subsidy_account[ledger.accounts[f].kind]
                ledger.pay(account, a, -value, self.subsidy[f, a], earnings)
