"""Activities make output from value added and intermediate inputs."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.factor_demand import add_factor_demand
from cgemig.model.blocks.factors import FactorPrices
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework import ces
from cgemig.model.framework.declared import (
    BELOW_ALL,
    POSITIVE,
    PRICE_INDEX,
    Exogenous,
    Indicator,
    Unit,
    price,
    real,
)
from cgemig.model.framework.flows import Amounts
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Variables

PRODUCTIVITY = Exogenous(
    "productivity",
    Unit.INDEX,
    "sector, region",
    "The trend in the productivity of value added, before spillovers.",
    "alphava",
    POSITIVE,
    acts_on=("gdp", "household_price"),
)
ACTIVITY_TAX = Exogenous(
    "activity_tax",
    Unit.RATE,
    "sector, region",
    "On the value of output.",
    "ta",
    BELOW_ALL,
    nature="tax",
    acts_on=("gdp", "household_price"),
)
VALUE_ADDED_TAX = Exogenous(
    "value_added_tax",
    Unit.RATE,
    "sector, region",
    "On an activity's value added, tax included. For a VAT, use consumption_tax.",
    "tva",
    BELOW_ALL,
    nature="tax",
    acts_on=("gdp", "household_price"),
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


@dataclass(frozen=True)
class Technology:
    """Each activity has these base values, parameters and unknowns. One that hires no factor only
    buys inputs, and has no cell in those that concern value added."""

    inputs: dict[str, Amounts]
    gdp: Amounts
    base_value_added: Named
    base_inputs: Named
    top: Named
    output: Variables
    factor_cost: Variables
    trend: Variables
    vat: Variables
    tax: Variables


@dataclass(frozen=True)
class Costs:
    """These formulas say what each activity uses, and what that costs."""

    productivity: Named
    value_added_price: Named
    input_cost: Named
    input_price: Named
    value_added: Named
    input_demand: Named
    price: Named
    factor_bundle: Named


def add_production(m: Model, prices: Prices, factors: FactorPrices, spillover: Named) -> Production:
    technology = _calibrate(m)
    costs = _add_equations(m, prices, technology, spillover)
    _add_payments(m, prices, technology, costs)
    factor_use = add_factor_demand(m, factors, technology.factor_cost, costs.factor_bundle)
    _report(m, technology, costs)

    output = technology.output
    sales = {a: m.base.total(a) * (costs.price[a] * output[a]) for a in output}
    m.levies.bases |= sales
    bought = total(costs.input_cost[a] * costs.input_demand[a] for a in costs.input_cost)
    return Production(output, costs.price, factor_use, total(sales.values()) - bought)


def _calibrate(m: Model) -> Technology:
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
    tax = {a: m.base.paid(a, Role.ACTIVITY_TAX) / m.base.total(a) for a in activities}
    return Technology(
        inputs,
        gdp,
        base_value_added,
        base_inputs,
        top=m.elasticities("top", activities, where=lambda a: base_inputs[a] > 0),
        output=m.unknown("output", activities, "QA", "An activity's output."),
        factor_cost=m.unknown("factor_cost", hirers, "", "The cost of its bundle of factors."),
        trend=m.given(PRODUCTIVITY, dict.fromkeys(hirers, 1.0)),
        vat=m.given(VALUE_ADDED_TAX, {a: 1 - gdp[a] / base_value_added[a] for a in hirers}),
        tax=m.given(ACTIVITY_TAX, tax),
    )


def _add_equations(m: Model, prices: Prices, technology: Technology, spillover: Named) -> Costs:
    output, factor_cost, top = technology.output, technology.factor_cost, technology.top
    activities, hirers, inputs = output.keys, factor_cost.keys, technology.inputs
    base_value_added, base_inputs = technology.base_value_added, technology.base_inputs
    trend, vat, tax = technology.trend, technology.vat, technology.tax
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

    return Costs(
        *(total_productivity, value_added_price, input_cost, input_price),
        *(value_added, input_demand, activity_price, factor_bundle),
    )


def _add_payments(m: Model, prices: Prices, technology: Technology, costs: Costs) -> None:
    output, inputs, vat, tax = technology.output, technology.inputs, technology.vat, technology.tax
    base_value_added = technology.base_value_added

    @m.payment((c, a) for a in output for c in inputs[a])
    def intermediate_inputs(c: str, a: str) -> Payment:
        """An activity pays for its inputs."""
        return Payment(c, a, m.base.cell(c, a), prices.market_price(c, a), costs.input_demand[a])

    @m.payment(vat)
    def value_added_tax(a: str) -> Payment:
        """This tax falls on value added, with the tax included."""
        account = m.ledger.account_for(Role.VALUE_ADDED_TAX)
        return Payment(
            account,
            a,
            base_value_added[a],
            vat[a] * costs.value_added_price[a],
            costs.value_added[a],
        )

    @m.payment(tax)
    def activity_tax(a: str) -> Payment:
        """This tax falls on the value of output."""
        account = m.ledger.account_for(Role.ACTIVITY_TAX)
        return Payment(account, a, m.base.total(a), tax[a] * costs.price[a], output[a])


def _report(m: Model, technology: Technology, costs: Costs) -> None:
    gdp, output = technology.gdp, technology.output
    sizes = {a: m.base.total(a) for a in output}
    m.report(GDP, {a: gdp[a] * costs.value_added.get(a, 0.0) for a in output})
    m.report(OUTPUT, {a: sizes[a] * output[a] for a in output})
    m.report(TOTAL_PRODUCTIVITY, costs.productivity, gdp)
    m.report(PRODUCTIVITY_TREND, technology.trend, gdp)
    m.report(ACTIVITY_PRICE, costs.price, sizes)
    m.report(VALUE_ADDED_PRICE, costs.value_added_price, technology.base_value_added)
    m.report(INPUT_PRICE, costs.input_price, sizes)
