"""Factor markets: a factor moves between activities at one price, or is fixed in each."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.framework.declared import PRICE_INDEX, REAL_MONEY, Indicator, nominal, price, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Relation, Variables

FACTOR_PRICE = price("factor_price", "The mean price of a factor over the activities that use it.")
FACTOR_USE = real("factor_use", "The quantity of labour, capital or land in use.", "role")
FACTOR_INCOME = nominal("factor_income", "What activities pay for each kind of factor.", "role")
FACTOR_DEMAND = Indicator("factor_demand", REAL_MONEY, "By factor and activity.", listed=False)
RENT = Indicator(
    "rent", PRICE_INDEX, "What a fixed factor earns in an activity.", nominal=True, listed=False
)


@dataclass(frozen=True)
class FactorPrices:
    base_use: dict[tuple[str, str], float]  # by factor and activity
    closure: dict[str, str]
    wage: Variables  # of each factor that is not fixed
    rent: Variables  # of each fixed factor in each activity

    def of(self, factor: str, activity: str) -> Expression:
        return self.wage[factor] if factor in self.wage else self.rent[factor, activity]


def add_factor_prices(m: Model) -> FactorPrices:
    closure = _closures(m)
    base_use = {
        (f, a): value for f in closure for a, value in m.base.received_by(f, Role.ACTIVITY).items()
    }
    mobile = [f for f in closure if closure[f] != "fixed"]
    fixed = [(f, a) for f, a in base_use if closure[f] == "fixed"]
    return FactorPrices(
        base_use,
        closure,
        m.unknown("wage", mobile, "WF", "The price of a factor that moves between activities."),
        m.unknown("rent", fixed, "WF x WFDIST", "The price of a factor fixed in an activity."),
    )


def _closures(m: Model) -> dict[str, str]:
    closure = {
        factor.name: str(getattr(m.settings, factor.role.value))
        for factor in m.economy.sam.with_role(*FACTORS)
    }
    for kind in ("mobile", "fixed", "unemployed"):
        if where := getattr(m.settings, f"{kind}_factors"):
            closure |= dict.fromkeys(m.chosen(f"closure.{kind}_factors", where, closure), kind)
    for land in m.base.names(Role.LAND):
        users = m.base.received_by(land, Role.ACTIVITY)
        if closure[land] == "mobile" and len({m.ledger.accounts[a].region for a in users}) > 1:
            closure[land] = "fixed"
            m.notices.append(f"{land} is used in several regions, so it is fixed in each activity.")
    return closure


def add_factor_markets(
    m: Model, prices: FactorPrices, use: Expressions, in_work: Expressions
) -> tuple[Expressions, Expressions]:
    """`in_work` is the part of a factor's supply that is used, over that part in the base.

    Returns each factor's use and mean price.
    """
    supply = m.exogenous("factor_supply", prices.closure, positive=True)
    allocation = m.exogenous("factor_allocation", prices.rent.keys, positive=True)
    users = {f: m.base.received_by(f, Role.ACTIVITY) for f in supply}
    whole = {f: sum(users[f].values()) for f in supply}
    used = {f: total(v / whole[f] * use[f, a] for a, v in users[f].items()) for f in supply}

    @m.equation(determines=prices.wage)
    def factor_market(f: str) -> Relation:
        """Activities together use all of a mobile factor that is not unemployed."""
        return used[f] == supply[f] * in_work.get(f, 1.0)

    @m.equation(determines=prices.rent)
    def fixed_factor(f: str, a: str) -> Relation:
        """An activity uses all that it has of a fixed factor."""
        return use[f, a] == supply[f] * allocation[f, a]

    mean_price = {
        f: prices.wage[f]
        if f in prices.wage
        else total(v / whole[f] * (use[f, a] * prices.rent[f, a]) for a, v in users[f].items())
        / used[f]
        for f in supply
    }
    volume = {cell: value * use[cell] for cell, value in prices.base_use.items()}
    m.report(FACTOR_PRICE, mean_price, {f: whole[f] * used[f] for f in supply})
    m.report(FACTOR_USE, volume)
    m.report(FACTOR_INCOME, {cell: volume[cell] * prices.of(*cell) for cell in volume})
    m.report(FACTOR_DEMAND, volume)
    m.report(RENT, {cell: prices.rent[cell] for cell in prices.rent}, volume)
    return used, mean_price
