"""Who gets the factors' income, and what households and enterprises do with theirs."""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.sam import FACTORS, PRIVATE, Role
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import BELOW_ALL, Exogenous, Indicator, Unit, nominal
from cgemig.model.framework.flows import share
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Relation, Variables

OWNERS = (*PRIVATE, Role.GOVERNMENT)
NEGLIGIBLE = 1e-10

FACTOR_TAX = Exogenous(
    "factor_tax", Unit.RATE, "factor, region", "On a factor's income.", "tf", BELOW_ALL
)
FACTOR_INCOME_ABROAD = Exogenous(
    "factor_income_abroad",
    Unit.MONEY,
    "factor, region",
    "Paid to foreign owners; fixed in foreign currency.",
    "trnsfr(row, f)",
)
FACTOR_INCOME_FROM_ABROAD = Exogenous(
    "factor_income_from_abroad",
    Unit.MONEY,
    "factor, region",
    "Earned abroad; fixed in foreign currency.",
)
TRANSFERS_FROM_ABROAD = Exogenous(
    "transfers_from_abroad",
    Unit.MONEY,
    "institution, region",
    "Remittances and aid; fixed in foreign currency.",
    "trnsfr(i, row)",
)
DIRECT_TAX = Exogenous(
    "direct_tax",
    Unit.RATE,
    "institution, region",
    "On the income of a household or an enterprise.",
    "tinsbar",
    BELOW_ALL,
    remedy="Set closure.government to savings_adjust, or name others in closure.taxpayers.",
    undone_by=("direct_tax_points", "direct_tax_scaling"),
)
SAVINGS_RATE = Exogenous(
    "savings_rate",
    Unit.RATE,
    "institution, region",
    "The part of income after tax that is saved.",
    "mpsbar",
    BELOW_ALL,
    remedy="Set closure.savings to savings_driven, or name others in closure.savers.",
    undone_by=("savings_rate_points", "savings_rate_scaling"),
)

INCOME = nominal("income", "Of a household or an enterprise, before tax.", "name")
PAID_TAX_RATE = Indicator("direct_tax_rate", "%", "After the closure has adjusted it.")
SAVED_RATE = Indicator("savings_rate", "%", "After the closure has adjusted it.")


def add_factor_incomes(m: Model, prices: Prices, new_owners: set[tuple[str, str]]) -> None:
    """`new_owners` are (factor, household) pairs with no share now, that migration may give one."""
    factors, taxes = m.base.names(*FACTORS), (Role.DIRECT_TAX, Role.FACTOR_TAX)
    size = {f: m.base.turnover(f) for f in factors}
    start = {f: m.base.total(f) / size[f] for f in factors}
    income = m.unknown("factor_income", factors, "YF", "A factor's income.", start, positive=False)
    tax = m.given(FACTOR_TAX, {f: share(m.base.paid(f, *taxes), m.base.total(f)) for f in factors})
    earned_abroad = m.given(
        FACTOR_INCOME_FROM_ABROAD, {f: m.base.received(f, Role.REST_OF_WORLD) for f in factors}
    )
    kept = {f: m.base.paid(f, *OWNERS) for f in factors}
    owned_at_home = [f for f in factors if abs(kept[f]) > NEGLIGIBLE * size[f]]
    paid_abroad = m.given(
        FACTOR_INCOME_ABROAD, {f: m.base.paid(f, Role.REST_OF_WORLD) for f in owned_at_home}
    )
    shares = {
        (f, owner): value / kept[f]
        for f in owned_at_home
        for owner, value in m.base.paid_by(f, *OWNERS).items()
    }
    shares |= {pair: 0.0 for pair in sorted(new_owners - shares.keys()) if pair[0] in paid_abroad}
    ownership = m.exogenous("ownership", shares, value=shares)

    to_share = {}
    for f in factors:
        m.ledger.pay(f, m.abroad, 1.0, prices.exchange_rate, earned_abroad[f])
        collectors = m.base.paid_by(f, *taxes) or {m.ledger.account_for(Role.FACTOR_TAX): 1.0}
        for account, value in collectors.items():
            part = share(value, sum(collectors.values()))
            m.ledger.pay(account, f, part * size[f], tax[f], income[f])
        after_tax = size[f] * (1 - tax[f]) * income[f]
        if f in paid_abroad:
            m.ledger.pay(m.abroad, f, 1.0, prices.exchange_rate, paid_abroad[f])
            to_share[f] = after_tax - prices.exchange_rate * paid_abroad[f]
        else:
            m.ledger.pay(m.abroad, f, 1.0, after_tax)
            for owner, value in m.base.paid_by(f, *OWNERS).items():  # these cancel out
                m.ledger.pay(owner, f, value, prices.cpi)
    for f, owner in ownership:
        m.ledger.pay(owner, f, 1.0, ownership[f, owner], to_share[f])

    @m.equation(determines=income)
    def factor_earnings(f: str) -> Relation:
        """A factor earns what activities and the rest of the world pay it."""
        return income[f] == m.ledger.receipts(f) / size[f]


@dataclass(frozen=True)
class Budgets:
    income: Variables
    size: dict[str, float]
    spending: Expressions  # what each household has left for consumption


def add_private_budgets(m: Model, prices: Prices) -> Budgets:
    """Tax comes first, then saving. The rest goes in fixed shares to consumption and transfers."""
    private = m.base.names(*PRIVATE)
    size = {i: m.base.turnover(i) for i in private}
    start = {i: m.base.total(i) / size[i] for i in private}
    income = m.unknown("income", private, "YI", "Income before tax.", start, positive=False)
    earned = {i: size[i] * income[i] for i in private}

    base_tax = {i: m.base.paid(i, Role.DIRECT_TAX) for i in private}
    base_saving = {i: m.base.paid(i, Role.SAVINGS_INVESTMENT) for i in private}
    base_rest = {i: m.base.total(i) - base_tax[i] - base_saving[i] for i in private}
    # An enterprise that hands nothing on saves whatever tax leaves, under any closure.
    spenders = [i for i in private if abs(base_rest[i]) > NEGLIGIBLE * size[i]]
    tax_rate = _adjusted(
        m, DIRECT_TAX, "taxpayers", {i: share(base_tax[i], m.base.total(i)) for i in private}
    )
    savings_rate = _adjusted(
        m,
        SAVINGS_RATE,
        "savers",
        {i: share(base_saving[i], m.base.total(i) - base_tax[i]) for i in spenders},
    )

    from_abroad = m.given(
        TRANSFERS_FROM_ABROAD,
        {i: m.base.received(i, Role.REST_OF_WORLD) for i in (*private, m.government)},
    )
    for i in from_abroad:
        m.ledger.pay(i, m.abroad, 1.0, prices.exchange_rate, from_abroad[i])

    spending = {}
    for i in private:
        after_tax = (1 - tax_rate[i]) * earned[i]
        m.ledger.pay(m.ledger.account_for(Role.DIRECT_TAX), i, 1.0, tax_rate[i], earned[i])
        m.ledger.pay(m.savings, i, 1.0, savings_rate.get(i, 1.0), after_tax)
        rest = (1 - savings_rate[i]) * after_tax / base_rest[i] if i in spenders else prices.cpi
        for receiver, value in m.base.paid_by(i, *OWNERS, Role.REST_OF_WORLD).items():
            m.ledger.pay(receiver, i, value, rest)
        spending[i] = m.base.paid(i, Role.COMMODITY, Role.ACTIVITY, Role.CONSUMPTION_TAX) * rest

    m.report(INCOME, earned)
    m.report(PAID_TAX_RATE, {i: 100 * rate for i, rate in tax_rate.items()}, earned)
    m.report(SAVED_RATE, {i: 100 * rate for i, rate in savings_rate.items()}, earned)
    return Budgets(income, size, spending)


def _adjusted(
    m: Model, declared: Exogenous, who: str, base: dict[str, float]
) -> dict[str, Expression]:
    """A rate, with the scaling and the points that a closure may add for chosen institutions."""
    rate = m.given(declared, base)
    scaling = m.exogenous(f"{declared.name}_scaling", value=0.0)
    points = m.exogenous(f"{declared.name}_points", value=0.0)
    adjusters = set(m.chosen(f"closure.{who}", getattr(m.settings, who), base))
    m.parameters[rate.name] = replace(
        m.parameters[rate.name], adjusted=np.array([i in adjusters for i in base])
    )
    return {i: rate[i] * (1 + scaling()) + points() if i in adjusters else rate[i] for i in base}


def add_private_incomes(m: Model, budgets: Budgets) -> None:
    @m.equation(determines=budgets.income)
    def private_income(i: str) -> Relation:
        """Households and enterprises get factor income and transfers."""
        return budgets.income[i] == m.ledger.receipts(i) / budgets.size[i]
