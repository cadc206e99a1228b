"""Trade and transport margins: each unit that is traded needs a fixed bundle of services."""

from cgemig.core.sam import MARGINS, Role
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named


def add_margins(m: Model, prices: Prices) -> Named:
    """This returns the price of each margin."""
    services = {t: m.base.paid_by(t, Role.COMMODITY) for t in m.base.names(*MARGINS)}

    @m.formula(services)
    def margin_price(t: str) -> Expression:
        """A margin costs what its fixed bundle of services does."""
        return total(
            m.base.cell(c, t) / m.base.total(t) * prices.buyer_price(c, t) for c in services[t]
        )

    @m.formula(services)
    def margin_use(t: str) -> Expression:
        """A margin is used as much as the goods that carry it are traded."""
        return m.ledger.volume(t) / m.base.total(t)

    @m.payment((c, t) for t in services for c in services[t])
    def margin_services(c: str, t: str) -> Payment:
        """A margin buys its services in fixed proportions."""
        return Payment(c, t, m.base.cell(c, t), prices.market_price(c, t), margin_use[t])

    return margin_price
