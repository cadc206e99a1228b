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
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

PRODUCTIVITY = Exogenous(
    "productivity",
    Unit.INDEX,
    "sector, region",
    "The trend in the productivity of value added, before spillovers.",
    "alphava",
    POSITIVE,
)
FACTOR_PRODUCTIVITY = Exogenous(
    "factor_productivity",
    Unit.INDEX,
    "factor, sector, region",
    "The work that one unit of a factor does in an activity.",
    limits=POSITIVE,
)
ACTIVITY_TAX = Exogenous(
    "activity_tax",
    Unit.RATE,
    "sector, region",
    "On the value of output.",
    "ta",
    BELOW_ALL,
    nature="tax",
)
VALUE_ADDED_TAX = Exogenous(
    "value_added_tax",
    Unit.RATE,
    "sector, region",
    "On an activity's value added, tax included. For a VAT, use consumption_tax.",
    "tva",
    BELOW_ALL,
    nature="tax",
)
FACTOR_USE_TAX = Exogenous(
    "factor_use_tax",
    Unit.RATE,
    "factor, sector, region",
    "On what an activity pays a factor, such as a payroll tax.",
    limits=ABOVE_FREE,
    nature="tax",
)
WAGE_SUBSIDY = Exogenous(
    "wage_subsidy",
    Unit.RATE,
    "skill, sector, region",
    "The part of the wage that the budget pays.",
    limits=BELOW_ALL,
    nature="subsidy",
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
    price: Named  # that just covers an activity's costs and taxes
    factor_use: Named  # by factor and activity
    value_added: Expression  # at current prices, with all taxes on production


def add_production(m: Model, prices: Prices, factors: FactorPrices, spillover: Named) -> Production:
    activities = m.base.names(Role.ACTIVITY)
    inputs = {a: m.base.paid_by(a, Role.COMMODITY) for a in activities}
    hirers = [a for a in activities if m.base.paid_by(a, *FACTORS)]  # the others only buy inputs
    gdp = {a: m.base.paid(a, *FACTORS, Role.FACTOR_USE_TAX) for a in activities}
    base_value_added = Named(
        "base_value_added",
        "Base value added, with the taxes on factors and on value added.",
        {a: gdp[a] + m.base.paid(a, Role.VALUE_ADDED_TAX) for a in activities},
    )
    base_inputs = Named(
        "base_inputs", "Base spending on inputs.", {a: sum(inputs[a].values()) for a in activities}
    )
    top = m.elasticities("top", activities, where=lambda a: base_inputs[a] > 0)

    output = m.unknown("output", activities, "QA", "An activity's output.")
    factor_cost = m.unknown("factor_cost", hirers, "", "The cost of its bundle of factors.")
    trend = m.given(PRODUCTIVITY, dict.fromkeys(hirers, 1.0))
    vat = m.given(VALUE_ADDED_TAX, {a: 1 - gdp[a] / base_value_added[a] for a in hirers})
    tax = m.given(
        ACTIVITY_TAX, {a: m.base.paid(a, Role.ACTIVITY_TAX) / m.base.total(a) for a in activities}
    )
    base_vat, base_tax = m.base_of(vat), m.base_of(tax)

    @m.formula(hirers)
    def total_productivity(a: str) -> Expression:
        """Total factor productivity is a trend times the spillovers of the activity's region."""
        return trend[a] * spillover[a]

    @m.formula(hirers)
    def value_added_price(a: str) -> Expression:
        """A unit of value added costs its factors and its tax."""
        return factor_cost[a] / total_productivity[a] * ((1 - base_vat[a]) / (1 - vat[a]))

    @m.formula(a for a in activities if inputs[a])
    def input_cost(a: str) -> Expression:
        """An activity buys its inputs in fixed proportions, and its base bundle now costs this."""
        return total(m.base.cell(c, a) * prices.buyer_price(c, a) for c in inputs[a])

    @m.formula(activities)
    def input_price(a: str) -> Expression:
        """The price of inputs is the cost of that bundle over its base."""
        return input_cost[a] / base_inputs[a] if base_inputs[a] else prices.level

    @m.formula(activities)
    def unit_cost(a: str) -> Expression:
        """Output is a CES mix of value added and inputs, by default in fixed proportions."""
        made = base_value_added[a], value_added_price.get(a, 0.0)
        return ces.unit_cost([made, (base_inputs[a], input_price[a])], top[a])

    @m.formula(hirers)
    def value_added(a: str) -> Expression:
        """An activity uses less value added as that gets dearer than its inputs."""
        return ces.demand(output[a], unit_cost[a], value_added_price[a], top[a])

    @m.formula(activities)
    def input_demand(a: str) -> Expression:
        """An activity uses fewer inputs as they get dearer than its value added."""
        return ces.demand(output[a], unit_cost[a], input_price[a], top[a])

    @m.formula(activities)
    def activity_price(a: str) -> Expression:
        """This price of output just covers its cost and its taxes."""
        return unit_cost[a] * ((1 - base_tax[a]) / (1 - tax[a] - m.levies.levy_rate(a)))

    @m.formula(hirers)
    def factor_bundle(a: str) -> Expression:
        """Higher productivity makes the same value added from fewer factors."""
        return value_added[a] / total_productivity[a]

    @m.payment((c, a) for a in activities for c in inputs[a])
    def intermediate_inputs(c: str, a: str) -> Payment:
        """An activity pays for its inputs."""
        return Payment(c, a, m.base.cell(c, a), prices.market_price(c, a), input_demand[a])

    @m.payment(hirers)
    def value_added_tax(a: str) -> Payment:
        """This tax falls on value added, with the tax included."""
        account = m.ledger.account_for(Role.VALUE_ADDED_TAX)
        return Payment(
            account, a, base_value_added[a], vat[a] * value_added_price[a], value_added[a]
        )

    @m.payment(activities)
    def activity_tax(a: str) -> Payment:
        """This tax falls on the value of output."""
        account = m.ledger.account_for(Role.ACTIVITY_TAX)
        return Payment(account, a, m.base.total(a), tax[a] * activity_price[a], output[a])

    factor_use = _add_factor_demand(m, factors, factor_cost, factor_bundle)
    sizes = {a: m.base.total(a) for a in activities}
    sales = {a: sizes[a] * (activity_price[a] * output[a]) for a in activities}
    m.levies.bases |= sales
    m.report(GDP, {a: gdp[a] * value_added.get(a, 0.0) for a in activities})
    m.report(OUTPUT, {a: sizes[a] * output[a] for a in activities})
    m.report(TOTAL_PRODUCTIVITY, total_productivity, gdp)
    m.report(PRODUCTIVITY_TREND, trend, gdp)
    m.report(ACTIVITY_PRICE, activity_price, sizes)
    m.report(VALUE_ADDED_PRICE, value_added_price, base_value_added)
    m.report(INPUT_PRICE, input_price, sizes)
    earned = total(sales.values()) - total(input_cost[a] * input_demand[a] for a in input_cost)
    return Production(output, activity_price, factor_use, earned)


def _add_factor_demand(
    m: Model, factors: FactorPrices, factor_cost: Variables, factor_bundle: Named
) -> Named:
    accounts, cells = m.ledger.accounts, factors.base_use
    labour = [(f, a) for f, a in cells if accounts[f].role == Role.LABOUR]
    hired = {a: m.base.paid_by(a, *FACTORS) for a in factor_cost}
    base_rates, tax_account = _base_factor_use_taxes(m, factors)
    tax = m.given(FACTOR_USE_TAX, base_rates)
    base_tax = m.base_of(tax)
    subsidy = m.given(WAGE_SUBSIDY, dict.fromkeys(labour, 0.0))
    efficiency = m.given(FACTOR_PRODUCTIVITY, dict.fromkeys(cells, 1.0))
    elasticity = m.elasticities("value_added", factor_cost)
    by_skill = {
        skill: m.ledger.open(WAGE_SUBSIDY.name, Role.FACTOR_USE_TAX, skill)
        for skill in dict.fromkeys(accounts[f].kind for f, _ in labour)
    }
    subsidy_account = {f: by_skill[accounts[f].kind] for f, _ in labour}
    m.levies.subsidies += by_skill.values()

    @m.formula(cells)
    def hiring_cost(f: str, a: str) -> Expression:
        """A unit of a factor's work costs its price, with the tax and less the subsidy."""
        wedge = (1 + tax[f, a] - subsidy.get((f, a))) / (1 + base_tax[f, a])
        return factors.price[f, a] * wedge / efficiency[f, a]

    @m.equation(determines=factor_cost)
    def least_cost(a: str) -> Relation:
        """An activity mixes factors at least cost (CES)."""
        costs = ((cells[f, a] * (1 + base_tax[f, a]), hiring_cost[f, a]) for f in hired[a])
        return factor_cost[a] == ces.unit_cost(costs, elasticity[a])

    @m.formula(cells)
    def factor_demand(f: str, a: str) -> Expression:
        """An activity uses less of a factor as it gets dearer than the others."""
        work = ces.demand(factor_bundle[a], factor_cost[a], hiring_cost[f, a], elasticity[a])
        return work / efficiency[f, a]

    @m.formula(cells)
    def factor_bill(f: str, a: str) -> Expression:
        """An activity pays this to a factor, over what it paid in the base year."""
        return factors.price[f, a] * factor_demand[f, a]

    @m.payment(cells)
    def factor_payments(f: str, a: str) -> Payment:
        """An activity pays its factors."""
        return Payment(f, a, cells[f, a], factor_bill[f, a])

    @m.payment(cells)
    def factor_use_tax(f: str, a: str) -> Payment:
        """This tax comes on top of what the factor gets."""
        return Payment(tax_account[f, a], a, cells[f, a], tax[f, a], factor_bill[f, a])

    @m.payment(labour)
    def wage_subsidy(f: str, a: str) -> Payment:
        """The budget pays a part of the wage."""
        return Payment(subsidy_account[f], a, -cells[f, a], subsidy[f, a], factor_bill[f, a])

    return factor_demand


def _base_factor_use_taxes(
    m: Model, factors: FactorPrices
) -> tuple[dict[tuple[str, str], float], dict[tuple[str, str], str]]:
    """A tax account falls on the factors that it names. This gives each rate and its account."""
    accounts = m.ledger.accounts
    rate = dict.fromkeys(factors.base_use, 0.0)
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
