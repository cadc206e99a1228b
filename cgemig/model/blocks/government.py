"""The government's purchases, transfers and budget."""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.sam import PRIVATE, TAXES, Role
from cgemig.model.blocks.households import base_persons
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import Exogenous, Unit, nominal, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Relation, Variables

GOVERNMENT_CONSUMPTION = Exogenous(
    "government_consumption",
    Unit.MONEY,
    "sector",
    "The government's purchases.",
    "qbarg",
    remedy="Choose a closure.savings that does not fix shares of absorption.",
    undone_by=("government_scale",),
)
TRANSFERS = Exogenous(
    "transfers",
    Unit.MONEY,
    "institution, region",
    "From government, indexed to consumer prices. A household's move with its population.",
    "trnsfr(i, gov)",
)
GOVERNMENT_TRANSFERS_ABROAD = Exogenous(
    "government_transfers_abroad", Unit.MONEY, "", "Fixed in foreign currency."
)
GOVERNMENT_SAVINGS = Exogenous(
    "government_savings",
    Unit.MONEY,
    "",
    "Income less recurrent spending, over the numeraire.",
    "GSAV",
    remedy="Set closure.government to direct_tax_points or direct_tax_scaled, or add a target "
    "for government_savings with a tax as its instrument.",
)

REVENUE = nominal("revenue", "From each kind of tax.", "role")
INCOME = nominal("government_income", "Taxes, transfers received and factor income.")
SPENDING = nominal("government_spending", "By purpose, public investment included.", "name")
PURCHASES = real("government_consumption", "The government's purchases.", "none")
SAVINGS = nominal("government_savings", "Income less recurrent spending.")
BUDGET_BALANCE = nominal("budget_balance", "Government savings less public investment.")


@dataclass(frozen=True)
class Government:
    scale: Variables
    real: Expression
    value: Expression  # of its purchases
    transfers: Expression


def add_government_spending(m: Model, prices: Prices) -> Government:
    goods = m.base.paid_by(m.government, Role.COMMODITY)
    purchases = m.given(GOVERNMENT_CONSUMPTION, {c: goods.get(c, 0.0) for c in prices.commodity})
    scale = m.exogenous("government_scale")
    volume = {c: scale() * purchases[c] for c in purchases}
    for c in purchases:
        m.ledger.pay(c, m.government, 1.0, prices.commodity[c], volume[c])

    paid = m.base.paid_by(m.government, *PRIVATE)
    transfers = m.given(TRANSFERS, {i: paid.get(i, 0.0) for i in m.base.names(*PRIVATE)})
    persons = base_persons(m)
    position = {h: place for place, h in enumerate(persons)}
    m.parameters[transfers.name] = replace(
        m.parameters[transfers.name],
        per_head_of=np.array([position.get(i, -1) for i in transfers], dtype=np.intp),
        fallback=np.array([persons.get(i, 0.0) for i in transfers]),
    )
    for i in transfers:
        m.ledger.pay(i, m.government, 1.0, prices.cpi, transfers[i])
    abroad = m.given(GOVERNMENT_TRANSFERS_ABROAD, m.base.paid(m.government, Role.REST_OF_WORLD))
    m.ledger.pay(m.abroad, m.government, 1.0, prices.exchange_rate, abroad())

    m.report(PURCHASES, total(volume.values()))
    return Government(
        scale,
        total(volume.values()),
        total(prices.commodity[c] * volume[c] for c in volume),
        prices.cpi * total(transfers[i] for i in transfers) + prices.exchange_rate * abroad(),
    )


def add_government_budget(
    m: Model,
    prices: Prices,
    spending: Government,
    public_investment: Expression,
    subsidy_accounts: tuple[str, ...],
) -> None:
    taxes = [name for name, account in m.ledger.accounts.items() if account.role in TAXES]
    collected = {tax: m.ledger.receipts(tax) for tax in taxes}
    for tax in taxes:
        m.ledger.pay(m.government, tax, 1.0, collected[tax])
    savings = m.given(GOVERNMENT_SAVINGS, m.base.paid(m.government, Role.SAVINGS_INVESTMENT))
    m.free(savings)
    saved = prices.level * savings()
    m.ledger.pay(m.savings, m.government, 1.0, saved)
    net_income = m.ledger.receipts(m.government)

    @m.equation(determines=savings)
    def government_budget() -> Relation:
        """The government saves what its purchases, transfers and subsidies leave of its income."""
        return savings() == (net_income - spending.value - spending.transfers) / prices.level

    subsidies = -total(collected[account] for account in subsidy_accounts)
    m.report(REVENUE, {tax: collected[tax] for tax in taxes if tax not in subsidy_accounts})
    m.report(INCOME, net_income + subsidies)
    purposes = {
        "consumption": spending.value,
        "transfers": spending.transfers,
        "wage_subsidy": subsidies,
        "public_investment": public_investment,
    }
    m.report(SPENDING, purposes)
    m.report(SAVINGS, saved)
    m.report(BUDGET_BALANCE, saved - public_investment)
