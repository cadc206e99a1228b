"""Activities hire factors at least cost, and pay the taxes on their use."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.factors import FactorPrices
from cgemig.model.framework import ces
from cgemig.model.framework.declared import (
    ABOVE_FREE,
    BELOW_ALL,
    POSITIVE,
    Exogenous,
    Unit,
)
from cgemig.model.framework.ledger import Payment
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

FACTOR_PRODUCTIVITY = Exogenous(
    "factor_productivity",
    Unit.INDEX,
    "factor, sector, region",
    "The work that one unit of a factor does in an activity.",
    limits=POSITIVE,
    acts_on=("gdp",),
)
FACTOR_USE_TAX = Exogenous(
    "factor_use_tax",
    Unit.RATE,
    "factor, sector, region",
    "On what an activity pays a factor, such as a payroll tax.",
    limits=ABOVE_FREE,
    nature="tax",
    acts_on=("employment", "wage"),
)
WAGE_SUBSIDY = Exogenous(
    "wage_subsidy",
    Unit.RATE,
    "skill, sector, region",
    "The part of the wage that the budget pays.",
    limits=BELOW_ALL,
    nature="subsidy",
    acts_on=("employment", "wage", "unemployment"),
)


@dataclass(frozen=True)
class Hiring:
    """These are by factor and activity. A tax and a subsidy each go to an account."""

    tax: Variables
    subsidy: Variables
    efficiency: Variables
    tax_account: dict[tuple[str, str], str]
    subsidy_account: dict[str, str]  # by factor


def add_factor_demand(
    m: Model, factors: FactorPrices, factor_cost: Variables, factor_bundle: Named
) -> Named:
    """This returns each activity's use of each factor, over its base."""
    hiring = _calibrate(m, factors)
    demand = _add_equations(m, factors, hiring, factor_cost, factor_bundle)
    _add_payments(m, factors, hiring, demand)
    return demand


def _calibrate(m: Model, factors: FactorPrices) -> Hiring:
    accounts, cells = m.ledger.accounts, factors.base_use
    labour = [(f, a) for f, a in cells if accounts[f].role == Role.LABOUR]
    base_rates, tax_account = _base_factor_use_taxes(m, factors)
    by_skill = {
        skill: m.ledger.open(WAGE_SUBSIDY.name, Role.FACTOR_USE_TAX, skill)
        for skill in dict.fromkeys(accounts[f].kind for f, _ in labour)
    }
    m.levies.subsidies += by_skill.values()
    return Hiring(
        tax=m.given(FACTOR_USE_TAX, base_rates),
        subsidy=m.given(WAGE_SUBSIDY, dict.fromkeys(labour, 0.0)),
        efficiency=m.given(FACTOR_PRODUCTIVITY, dict.fromkeys(cells, 1.0)),
        tax_account=tax_account,
        subsidy_account={f: by_skill[accounts[f].kind] for f, _ in labour},
    )


def _add_equations(
    m: Model, factors: FactorPrices, hiring: Hiring, factor_cost: Variables, factor_bundle: Named
) -> Named:
    cells, elasticity = factors.base_use, m.elasticities("value_added", factor_cost)
    tax, subsidy, efficiency = hiring.tax, hiring.subsidy, hiring.efficiency
    base_tax, hired = m.base_of(tax), {a: m.base.paid_by(a, *FACTORS) for a in factor_cost}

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

    return factor_demand


def _add_payments(m: Model, factors: FactorPrices, hiring: Hiring, factor_demand: Named) -> None:
    cells, tax, subsidy = factors.base_use, hiring.tax, hiring.subsidy
    tax_account, subsidy_account = hiring.tax_account, hiring.subsidy_account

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

    @m.payment(subsidy)
    def wage_subsidy(f: str, a: str) -> Payment:
        """The budget pays a part of the wage."""
        return Payment(subsidy_account[f], a, -cells[f, a], subsidy[f, a], factor_bill[f, a])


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
