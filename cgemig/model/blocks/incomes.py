"""The factors' income is taxed, and shared among their owners."""

from cgemig.core.sam import FACTORS, PRIVATE, Role
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import BELOW_ALL, Exogenous, Unit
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
