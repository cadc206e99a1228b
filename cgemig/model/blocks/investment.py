"""Private and public investment, and changes in stocks."""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.errors import InputError, Place
from cgemig.core.sam import FACTORS, Role
from cgemig.core.where import Cells
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Bound, Model, Outcome
from cgemig.solver import Expression, Variables

ASSUMED_PUBLIC_SHARE = 0.35
CROWDED_OUT = (
    "would be negative, since savings do not cover public investment and stocks. Let a tax pay "
    "(closure.government), or let savings rates adjust (closure.savings)."
)

PRIVATE_INVESTMENT = Exogenous(
    "private_investment",
    Unit.MONEY,
    "sector",
    "The goods that private investors buy, before savings scale them.",
    "qbarinv",
    remedy="Set closure.savings to investment_driven_points or investment_driven_scaled.",
    undone_by=("investment_scale",),
)
PUBLIC_INVESTMENT = Exogenous(
    "public_investment",
    Unit.MONEY,
    "region",
    "It buys the same goods as base investment, and adds to public capital the next year.",
    limits=POSITIVE,
    may_be_zero=True,
)
STOCK_CHANGE = Exogenous("stock_change", Unit.MONEY, "sector", "Additions to stocks.", "qdst")

PRIVATE_VOLUME = real("private_investment", "Fixed investment that is not public.", "none")
PUBLIC_VOLUME = real("public_investment", "By the region whose capital it builds.", "none")
STOCK_VOLUME = real("stock_change", "Additions to stocks.", "none")


@dataclass(frozen=True)
class Investment:
    scale: Variables
    real: Expression  # fixed investment and stock changes together
    value: Expression
    public_value: Expression
    has_private: bool


def add_investment(m: Model, prices: Prices) -> Investment:
    goods = m.base.paid_by(m.savings, Role.COMMODITY)
    whole, public_share = sum(goods.values()), _public_share(m)
    shares = _regional_shares(m)
    by_region = {r: part * public_share * whole for r, part in shares.items()}
    planned = {c: (1 - public_share) * goods.get(c, 0.0) for c in prices.commodity}
    private = m.given(PRIVATE_INVESTMENT, planned)
    public = m.given(PUBLIC_INVESTMENT, by_region if whole > 0 else {})
    regions = Cells.of_regions(public)
    m.parameters[public.name] = replace(
        m.parameters[public.name],
        cells=regions,
        fallback=np.array([shares[r] for r in public]),
    )
    scale = m.unknown(
        "investment_scale", [None], "IADJ", "Private investment over its plan.", positive=False
    )
    stocks = m.ledger.account_for(Role.STOCKS)
    added = m.base.paid_by(stocks, Role.COMMODITY)
    stock_change = m.given(STOCK_CHANGE, {c: added.get(c, 0.0) for c in prices.commodity})

    all_public = total(public[r] for r in public)
    mix = {c: value / whole for c, value in goods.items()} if public else {}
    for c in prices.commodity:
        fixed = scale() * private[c] + mix.get(c, 0.0) * all_public
        m.ledger.pay(c, m.savings, 1.0, prices.commodity[c], fixed)
        m.ledger.pay(c, stocks, 1.0, prices.commodity[c], stock_change[c])
    stock_value = total(prices.commodity[c] * stock_change[c] for c in stock_change)
    m.ledger.pay(stocks, m.savings, 1.0, stock_value)

    private_volume = scale() * total(private[c] for c in private)
    stock_volume = total(stock_change[c] for c in stock_change)
    if whole > 0:
        m.bounds.append(Bound({"private investment": private_volume}, CROWDED_OUT))
    m.report(PRIVATE_VOLUME, private_volume)
    m.report(STOCK_VOLUME, stock_volume)
    volumes = [m.base.gdp * public[r] for r in public]
    m.outcomes[PUBLIC_VOLUME.name] = Outcome(PUBLIC_VOLUME, regions, volumes, None)
    return Investment(
        scale,
        private_volume + all_public + stock_volume,
        total(payment.value for payment in m.ledger.payments_by(m.savings, Role.COMMODITY))
        + stock_value,
        all_public * total(part * prices.commodity[c] for c, part in mix.items()),
        bool(goods),
    )


def _public_share(m: Model) -> float:
    if m.settings.public_investment_share is not None:
        return m.settings.public_investment_share
    if not any(region.omega for region in m.economy.regions):
        return 0.0
    m.notices.append(f"{ASSUMED_PUBLIC_SHARE:.0%} of base investment is assumed to be public.")
    return ASSUMED_PUBLIC_SHARE


def _regional_shares(m: Model) -> dict[str, float]:
    """Each region's part of public capital. Those with none given share the rest like GDP."""
    given = {r.name: r.public_capital_share for r in m.economy.regions}
    gdp = {name: 0.0 for name, part in given.items() if part is None}
    for activity in m.economy.sam.with_role(Role.ACTIVITY):
        if (region := m.economy.region_of(activity)) in gdp:
            gdp[region] += m.base.paid(activity.name, *FACTORS)
    rest = max(0.0, 1 - sum(part or 0.0 for part in given.values()))
    shares = {
        name: rest * gdp[name] / (sum(gdp.values()) or 1.0) if part is None else part
        for name, part in given.items()
    }
    if not any(shares.values()):
        raise InputError.at(
            Place(m.economy.file, "Regions"), "no region has activities or public capital."
        )
    return {name: part / sum(shares.values()) for name, part in shares.items()}
