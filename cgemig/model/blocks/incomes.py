"""Who gets the factors' income, and what households and enterprises do with theirs."""

import numpy as np

from cgemig.core.sam import FACTORS, PRIVATE, Role
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import BELOW_ALL, Exogenous, Indicator, Unit, nominal
from cgemig.model.framework.flows import share
from cgemig.model.framework.ledger import Payment
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

OWNERS = (*PRIVATE, Role.GOVERNMENT)
NEGLIGIBLE = 1e-10
SIZE = "An account's base receipts, each taken as positive. Its income is measured against that."

FACTOR_TAX = Exogenous(
    "factor_tax",
    Unit.RATE,
    "factor, region",
    "On a factor's income.",
    "tf",
    BELOW_ALL,
    nature="tax",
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
    nature="tax",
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
INCOME_TAX_RATE = Indicator("income_tax_rate", "%", "Of all taxes on income.", listed=False)
SAVED_RATE = Indicator("savings_rate", "%", "After the closure has adjusted it.")


def owned_at_home(m: Model) -> list[str]:
    """These factors pay some of their income to owners at home."""
    factors = m.base.names(*FACTORS)
    return [f for f in factors if abs(m.base.paid(f, *OWNERS)) > NEGLIGIBLE * m.base.turnover(f)]


def add_factor_incomes(m: Model, prices: Prices, ownership: Variables) -> None:
    factors, taxes = m.base.names(*FACTORS), (Role.DIRECT_TAX, Role.FACTOR_TAX)
    size = Named("size", SIZE, {f: m.base.turnover(f) for f in factors})
    start = {f: m.base.total(f) / size[f] for f in factors}
    income = m.unknown("factor_income", factors, "YF", "A factor's income.", start, positive=False)
    tax = m.given(FACTOR_TAX, {f: share(m.base.paid(f, *taxes), m.base.total(f)) for f in factors})
    earned_abroad = m.given(
        FACTOR_INCOME_FROM_ABROAD, {f: m.base.received(f, Role.REST_OF_WORLD) for f in factors}
    )
    paid_abroad = m.given(
        FACTOR_INCOME_ABROAD, {f: m.base.paid(f, Role.REST_OF_WORLD) for f in owned_at_home(m)}
    )
    part = Named("collected_share", "A tax account's part in the tax on a factor.", {})
    for f in factors:
        collectors = m.base.paid_by(f, *taxes) or {m.ledger.account_for(Role.FACTOR_TAX): 1.0}
        part |= {(t, f): share(value, sum(collectors.values())) for t, value in collectors.items()}

    @m.equation(determines=income)
    def factor_earnings(f: str) -> Relation:
        """A factor earns what activities and the rest of the world pay it."""
        return income[f] == m.ledger.receipts(f) / size[f]

    @m.payment(factors)
    def earnings_from_abroad(f: str) -> Payment:
        """A factor's earnings abroad are fixed in foreign currency."""
        return Payment(f, m.abroad, 1.0, prices.exchange_rate, earned_abroad[f])

    @m.payment(part)
    def factor_tax(t: str, f: str) -> Payment:
        """A factor's income is taxed before it is shared out."""
        return Payment(t, f, part[t, f] * size[f], tax[f], income[f])

    @m.formula(factors)
    def foreign_owners_income(f: str) -> Expression:
        """Foreign owners get a fixed sum in their currency, or all if no one at home owns any."""
        if f in paid_abroad:
            return prices.exchange_rate * paid_abroad[f]
        return size[f] * (1 - tax[f]) * income[f]

    @m.payment(factors)
    def earnings_sent_abroad(f: str) -> Payment:
        """A factor pays its foreign owners."""
        return Payment(m.abroad, f, 1.0, foreign_owners_income[f])

    @m.formula(paid_abroad)
    def home_owners_income(f: str) -> Expression:
        """Owners at home get what the tax and foreign owners leave."""
        return size[f] * (1 - tax[f]) * income[f] - foreign_owners_income[f]

    @m.payment(ownership)
    def distributed_earnings(f: str, i: str) -> Payment:
        """That income is shared by ownership."""
        return Payment(i, f, 1.0, ownership[f, i], home_owners_income[f])

    @m.payment((i, f) for f in factors if f not in paid_abroad for i in m.base.paid_by(f, *OWNERS))
    def offsetting_earnings(i: str, f: str) -> Payment:
        """Where a factor's payments at home cancel out, each is fixed in real terms."""
        return Payment(i, f, m.base.cell(i, f), prices.cpi)


def add_private_budgets(m: Model, prices: Prices) -> Named:
    """Tax comes first, and then saving. This returns what each household has left to consume."""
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
    tax, tax_scaling, tax_points = _adjustable(
        m, DIRECT_TAX, "taxpayers", {i: share(base_tax[i], m.base.total(i)) for i in private}
    )
    saving, savings_scaling, savings_points = _adjustable(
        m,
        SAVINGS_RATE,
        "savers",
        {i: share(base_saving[i], m.base.total(i) - base_tax[i]) for i in spenders},
    )
    from_abroad = m.given(
        TRANSFERS_FROM_ABROAD,
        {i: m.base.received(i, Role.REST_OF_WORLD) for i in (*private, m.government)},
    )

    @m.equation(determines=income)
    def private_income(i: str) -> Relation:
        """Households and enterprises get factor income and transfers."""
        return income[i] == m.ledger.receipts(i) / size[i]

    @m.payment(from_abroad)
    def remittances_and_aid(i: str) -> Payment:
        """Transfers from abroad are fixed in foreign currency."""
        return Payment(i, m.abroad, 1.0, prices.exchange_rate, from_abroad[i])

    @m.formula(private)
    def paid_tax_rate(i: str) -> Expression:
        """The closure may scale the rate of direct tax, or add points to it."""
        return tax[i] * (1 + tax_scaling.get(i, 0.0)) + tax_points.get(i, 0.0)

    @m.formula(private)
    def saved_rate(i: str) -> Expression:
        """The closure may do the same to the savings rate. One that spends nothing saves all."""
        if i in saving:
            return saving[i] * (1 + savings_scaling.get(i, 0.0)) + savings_points.get(i, 0.0)
        return 1.0

    @m.formula(private)
    def disposable_income(i: str) -> Expression:
        """Direct tax leaves this much."""
        return (1 - paid_tax_rate[i] - m.levies.levy_rate(i)) * size[i] * income[i]

    @m.formula(private)
    def outlay(i: str) -> Expression:
        """Saving leaves this much for consumption and transfers, over its base."""
        if i in saving:
            return (1 - saved_rate[i]) * disposable_income[i] / base_outlay[i]
        return prices.cpi

    @m.payment(private)
    def direct_tax(i: str) -> Payment:
        """Direct tax falls on all income."""
        account = m.ledger.account_for(Role.DIRECT_TAX)
        return Payment(account, i, size[i], paid_tax_rate[i], income[i])

    @m.payment(private)
    def private_savings(i: str) -> Payment:
        """A part of income after tax is saved."""
        return Payment(m.savings, i, 1.0, saved_rate[i], disposable_income[i])

    @m.payment((j, i) for i in private for j in m.base.paid_by(i, *OWNERS, Role.REST_OF_WORLD))
    def private_transfers(j: str, i: str) -> Payment:
        """Fixed shares of the rest go to other institutions, at home and abroad."""
        return Payment(j, i, m.base.cell(j, i), outlay[i])

    @m.formula(m.base.names(Role.HOUSEHOLD))
    def spending(h: str) -> Expression:
        """A household spends a fixed share of the rest on consumption."""
        return m.base.paid(h, Role.COMMODITY, Role.ACTIVITY, Role.CONSUMPTION_TAX) * outlay[h]

    earned = {i: size[i] * income[i] for i in private}
    m.levies.bases |= earned
    m.report(INCOME, earned)
    m.report(PAID_TAX_RATE, {i: 100 * paid_tax_rate[i] for i in private}, earned)
    with_levies = {i: 100 * (paid_tax_rate[i] + m.levies.levy_rate(i)) for i in private}
    m.report(INCOME_TAX_RATE, with_levies, earned)
    m.report(SAVED_RATE, {i: 100 * saved_rate[i] for i in spenders}, earned)
    return spending


def _adjustable(
    m: Model, declared: Exogenous, who: str, base: dict[str, float]
) -> tuple[Variables, Named, Named]:
    """A rate comes with the scaling and the points that a closure may give chosen institutions."""
    adjusters = m.chosen(f"closure.{who}", getattr(m.settings, who), base)
    rate = m.given(declared, base, adjusted=np.isin(list(base), adjusters))

    def shift(kind: str) -> Named:
        name = f"{declared.name}_{kind}"
        meaning = f"One value for all of closure.{who}, and 0 unless the closure frees it."
        one = m.exogenous(name, value=0.0, meaning=meaning)
        return Named(name, meaning, dict.fromkeys(adjusters, one()))

    return rate, shift("scaling"), shift("points")
