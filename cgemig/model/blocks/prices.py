"""The prices that every block sees."""

from cgemig.core.sam import Role
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, price
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression

NUMERAIRE = Exogenous(
    "numeraire", Unit.INDEX, "", "The level of the numeraire; it moves no quantity.", "", POSITIVE
)
EXCHANGE_RATE = Exogenous(
    "exchange_rate",
    Unit.INDEX,
    "",
    "Local per foreign currency, over the numeraire; a rise is a devaluation.",
    "EXR",
    POSITIVE,
    remedy="Set closure.foreign to foreign_savings_adjust.",
)
PRICE = price("price", "What buyers pay for a commodity, before any consumption tax.")
NOMINAL_EXCHANGE_RATE = price("exchange_rate", "Local currency per unit of foreign currency.")


class Prices:
    """Every block reads the prices of goods here, so a new tax or market changes this one alone."""

    def __init__(self, m: Model) -> None:
        self._m = m
        buyers = [role for role in Role if role != Role.REST_OF_WORLD]
        used = {c: m.base.received(c, *buyers) for c in m.base.names(Role.COMMODITY)}
        used = {c: value for c, value in used.items() if value > 1e-9 * m.base.total(c)}
        self.commodity = m.unknown("price", used, "PQ", "The market price of a commodity.")
        self.cpi = m.unknown("cpi", [None], "CPI", "The consumer price index.")()
        self.level = level = m.given(NUMERAIRE, 1.0)()  # fixed nominal values are multiples of it
        real_exchange_rate = m.given(EXCHANGE_RATE, 1.0)
        m.free(real_exchange_rate)
        self.base_tax: dict[tuple[str, str], float] = {}  # the rate on a purchase in the base year
        self._buyer_prices: dict[tuple[str, str], Expression] = {}

        @m.formula()
        def nominal_exchange_rate() -> Expression:
            """The exchange rate in local currency moves with the numeraire."""
            return level * real_exchange_rate()

        self.exchange_rate = nominal_exchange_rate()
        m.report(PRICE, self.commodity, used)
        m.report(NOMINAL_EXCHANGE_RATE, self.exchange_rate, {None: 1.0})

    def market_price(self, c: str, buyer: str) -> Expression:
        """A buyer finds this price in the market, before any tax on that buyer. Markets are
        national, so it is the commodity's one price."""
        return self.commodity[c]

    def buyer_price(self, c: str, buyer: str) -> Expression:
        """A buyer pays the market price times 1 plus the rates of tax on that purchase, over 1
        plus their base. Those taxes are the consumption tax and the levies of users' blocks."""
        if not self._m.levies.are_possible:
            return self._with_taxes(c, buyer)
        if (c, buyer) not in self._buyer_prices:
            self._buyer_prices[c, buyer] = self._m.ledger.at_close(
                lambda: self._with_taxes(c, buyer)
            )
        return self._buyer_prices[c, buyer]

    def _with_taxes(self, c: str, buyer: str) -> Expression:
        rates = self._m.levies.rates.get((c, buyer))
        if rates is None:
            return self.market_price(c, buyer)
        wedge = (1 + total(rates)) / (1 + self.base_tax.get((c, buyer), 0.0))
        return self.market_price(c, buyer) * wedge

    def price_index(self, region: str) -> Expression:
        """A region's households face these consumer prices. Markets are national, so it is the
        consumer price index."""
        return self.cpi
