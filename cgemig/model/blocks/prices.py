"""The prices that every block sees."""

from dataclasses import dataclass

from cgemig.core.sam import Role
from cgemig.model.framework.declared import POSITIVE, Exogenous, Unit, price
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Variables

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


@dataclass(frozen=True)
class Prices:
    level: Expression  # the numeraire; fixed nominal values are multiples of it
    cpi: Expression
    exchange_rate: Expression
    commodity: Variables


def add_prices(m: Model) -> Prices:
    buyers = [role for role in Role if role != Role.REST_OF_WORLD]
    used = {c: m.base.received(c, *buyers) for c in m.base.names(Role.COMMODITY)}
    used = {c: value for c, value in used.items() if value > 1e-9 * m.base.total(c)}
    commodity = m.unknown("price", used, "PQ", "The price that buyers pay for a commodity.")
    cpi = m.unknown("cpi", [None], "CPI", "The consumer price index.")
    level = m.given(NUMERAIRE, 1.0)()
    real_exchange_rate = m.given(EXCHANGE_RATE, 1.0)
    m.free(real_exchange_rate)
    exchange_rate = level * real_exchange_rate()
    m.report(PRICE, {c: commodity[c] for c in used}, used)
    m.report(NOMINAL_EXCHANGE_RATE, exchange_rate, {None: 1.0})
    return Prices(level, cpi(), exchange_rate, commodity)
