"""Public capital follows each region's public investment (eq. 18)."""

from cgemig.model.blocks.capital import upkeep
from cgemig.model.blocks.investment import PUBLIC_RETURN, BaseInvestment, Investment
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, gift, real
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Variables

PUBLIC_CAPITAL = Exogenous(
    "public_capital",
    Unit.MONEY,
    "region",
    "Infrastructure; per head, it raises productivity.",
    limits=POSITIVE,
    may_be_zero=True,
    timing="stock",
    caveat=gift("public_capital", "For capital that the budget buys, raise public_investment."),
    rests_on=PUBLIC_RETURN,
    acts_on=("public_capital", "gdp"),
)
PUBLIC_STOCK = real("public_capital", "The public capital stock.", "none", "stock")


def add_public_capital(m: Model, investment: BaseInvestment) -> Variables:
    """The base stock is the one that base investment makes grow at the stated rate."""
    needed = upkeep(m, m.settings.public_capital_growth)
    base = {r.name: investment.public.get(r.name, 0.0) / needed for r in m.economy.regions}
    return m.stock(PUBLIC_CAPITAL, base, PUBLIC_STOCK)


def add_public_accumulation(m: Model, stock: Variables, investment: Investment) -> None:
    @m.next(stock)
    def public_capital_next(r: str) -> Expression:
        """Public capital wears out, and grows by this year's public investment (eq. 18)."""
        return (1 - m.settings.depreciation) * stock[r] + investment.public.get(r)
