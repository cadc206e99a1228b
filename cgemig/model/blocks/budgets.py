"""Households and enterprises pay tax, save, and spend or hand on the rest."""

from dataclasses import dataclass

import numpy as np

from cgemig.core.sam import PRIVATE, Role
from cgemig.model.blocks.incomes import NEGLIGIBLE, OWNERS, SIZE
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import BELOW_ALL, Exogenous, Indicator, Unit, nominal
from cgemig.model.framework.flows import share
from cgemig.model.framework.ledger import Payment
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

TRANSFERS_FROM_ABROAD = Exogenous(
    "transfers_from_abroad",
    Unit.MONEY,
    "institution, region",
    "Remittances and aid; fixed in foreign currency.",
    "trnsfr(i, row)",
    acts_on=("stayers_welfare",),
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
    nature="tax",
    acts_on=("stayers_welfare",),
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
    acts_on=("private_investment", "consumption"),
)

INCOME = nominal("income", "Of a household or an enterprise, before tax.", "name")
PAID_TAX_RATE = Indicator("direct_tax_rate", "%", "After the closure has adjusted it.")
INCOME_TAX_RATE = Indicator("income_tax_rate", "%", "Of all taxes on income.", listed=False)
SAVED_RATE = Indicator("savings_rate", "%", "After the closure has adjusted it.")


@dataclass(frozen=True)
class Rate:
    """A closure may scale a rate, or add points to it, for the institutions that it names."""

    given: Variables
    scaling: Named
    points: Named


@dataclass(frozen=True)
class Budgets:
    """Households and enterprises start from these. One that spends nothing has no savings rate."""

    size: Named
    income: Variables
    base_outlay: Named
    tax: Rate
    saving: Rate
    from_abroad: Variables


@dataclass(frozen=True)
class Uses:
    """These formulas say what becomes of each one's income."""

    paid_tax_rate: Named
    saved_rate: Named
    disposable_income: Named
    outlay: Named
    spending: Named


def add_private_budgets(m: Model, prices: Prices) -> Named:
    """Tax comes first, and then saving. This returns what each household has left to consume."""
    budgets = _calibrate(m)
    uses = _add_equations(m, prices, budgets)
    _add_payments(m, prices, budgets, uses)
    earned = {i: budgets.size[i] * budgets.income[i] for i in budgets.income}
    m.levies.bases |= earned
    _report(m, budgets, uses, earned)
    return uses.spending


def _calibrate(m: Model) -> Budgets:
    private = m.base.names(*PRIVATE)
    size = Named("size", SIZE, {i: m.base.turnover(i) for i in private})
    start = {i: m.base.total(i) / size[i] for i in private}
    income = m.unknown("income", private, "YI", "Income before tax.", start, positive=False)
    base_tax = {i: m.base.paid(i, Role.DIRECT_TAX) for i in private}
    base_saving = {i: m.base.paid(i, Role.SAVINGS_INVESTMENT) for i in private}
    base_outlay = Named(
        "base_outlay",
        "What base income leaves after tax and saving.",
        {i: m.base.total(i) - base_tax[i] - base_saving[i] for i in private},
    )
    # An enterprise that hands nothing on saves whatever tax leaves, under any closure.
    spenders = [i for i in private if abs(base_outlay[i]) > NEGLIGIBLE * size[i]]
    tax = _adjustable(
        m, DIRECT_TAX, "taxpayers", {i: share(base_tax[i], m.base.total(i)) for i in private}
    )
    saving = _adjustable(
        m,
        SAVINGS_RATE,
        "savers",
        {i: share(base_saving[i], m.base.total(i) - base_tax[i]) for i in spenders},
    )
    from_abroad = m.given(
        TRANSFERS_FROM_ABROAD,
        {i: m.base.received(i, Role.REST_OF_WORLD) for i in (*private, m.government)},
    )
    return Budgets(size, income, base_outlay, tax, saving, from_abroad)


def _add_equations(m: Model, prices: Prices, budgets: Budgets) -> Uses:
    size, income, base_outlay = budgets.size, budgets.income, budgets.base_outlay
    private, tax, saving = income.keys, budgets.tax, budgets.saving

    @m.equation(determines=income)
    def private_income(i: str) -> Relation:
        """Households and enterprises get factor income and transfers."""
        return income[i] == m.ledger.receipts(i) / size[i]

    @m.formula(private)
    def paid_tax_rate(i: str) -> Expression:
        """The closure may scale the rate of direct tax, or add points to it."""
        return tax.given[i] * (1 + tax.scaling.get(i, 0.0)) + tax.points.get(i, 0.0)

    @m.formula(private)
    def saved_rate(i: str) -> Expression:
        """The closure may do the same to the savings rate. One that spends nothing saves all."""
        if i in saving.given:
            return saving.given[i] * (1 + saving.scaling.get(i, 0.0)) + saving.points.get(i, 0.0)
        return 1.0

    @m.formula(private)
    def disposable_income(i: str) -> Expression:
        """Direct tax leaves this much."""
        return (1 - paid_tax_rate[i] - m.levies.levy_rate(i)) * size[i] * income[i]

    @m.formula(private)
    def outlay(i: str) -> Expression:
        """Saving leaves this much for consumption and transfers, over its base."""
        if i in saving.given:
            return (1 - saved_rate[i]) * disposable_income[i] / base_outlay[i]
        return prices.cpi

    @m.formula(m.base.names(Role.HOUSEHOLD))
    def spending(h: str) -> Expression:
        """A household spends a fixed share of the rest on consumption."""
        return m.base.paid(h, Role.COMMODITY, Role.ACTIVITY, Role.CONSUMPTION_TAX) * outlay[h]

    return Uses(paid_tax_rate, saved_rate, disposable_income, outlay, spending)


def _add_payments(m: Model, prices: Prices, budgets: Budgets, uses: Uses) -> None:
    size, income, from_abroad = budgets.size, budgets.income, budgets.from_abroad
    private = income.keys

    @m.payment(from_abroad)
    def remittances_and_aid(i: str) -> Payment:
        """Transfers from abroad are fixed in foreign currency."""
        return Payment(i, m.abroad, 1.0, prices.exchange_rate, from_abroad[i])

    @m.payment(private)
    def direct_tax(i: str) -> Payment:
        """Direct tax falls on all income."""
        account = m.ledger.account_for(Role.DIRECT_TAX)
        return Payment(account, i, size[i], uses.paid_tax_rate[i], income[i])

    @m.payment(private)
    def private_savings(i: str) -> Payment:
        """A part of income after tax is saved."""
        return Payment(m.savings, i, 1.0, uses.saved_rate[i], uses.disposable_income[i])

    @m.payment((j, i) for i in private for j in m.base.paid_by(i, *OWNERS, Role.REST_OF_WORLD))
    def private_transfers(j: str, i: str) -> Payment:
        """Fixed shares of the rest go to other institutions, at home and abroad."""
        return Payment(j, i, m.base.cell(j, i), uses.outlay[i])


def _report(m: Model, budgets: Budgets, uses: Uses, earned: dict[str, Expression]) -> None:
    tax_rate = uses.paid_tax_rate
    m.report(INCOME, earned)
    m.report(PAID_TAX_RATE, {i: 100 * tax_rate[i] for i in earned}, earned)
    with_levies = {i: 100 * (tax_rate[i] + m.levies.levy_rate(i)) for i in earned}
    m.report(INCOME_TAX_RATE, with_levies, earned)
    m.report(SAVED_RATE, {i: 100 * uses.saved_rate[i] for i in budgets.saving.given}, earned)


def _adjustable(m: Model, declared: Exogenous, who: str, base: dict[str, float]) -> Rate:
    """A rate comes with the scaling and the points that a closure may give chosen institutions."""
    adjusters = m.chosen(f"closure.{who}", getattr(m.settings, who), base)
    rate = m.given(declared, base, adjusted=np.isin(list(base), adjusters))

    def shift(kind: str) -> Named:
        name = f"{declared.name}_{kind}"
        meaning = f"One value for all of closure.{who}, and 0 unless the closure frees it."
        one = m.exogenous(name, value=0.0, meaning=meaning)
        return Named(name, meaning, dict.fromkeys(adjusters, one()))

    return Rate(rate, shift("scaling"), shift("points"))
