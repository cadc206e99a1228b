"""Factor markets: a factor moves between activities at one price, or is fixed in each."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.people import People
from cgemig.model.framework.declared import REAL_MONEY, Indicator, nominal, price, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named, Relation, Variables

FACTOR_PRICE = price("factor_price", "The mean price of a factor over the activities that use it.")
FACTOR_USE = real("factor_use", "The quantity of labour, capital or land in use.", "role")
FACTOR_INCOME = nominal("factor_income", "What activities pay for each kind of factor.", "role")
FACTOR_DEMAND = Indicator("factor_demand", REAL_MONEY, "By factor and activity.", listed=False)
RENT = price("rent", "What a fixed factor earns in an activity.")


@dataclass(frozen=True)
class FactorPrices:
    base_use: Named  # by factor and activity
    closure: dict[str, str]
    wage: Variables  # of each factor that is not fixed
    rent: Variables  # of each fixed factor in each activity
    price: Named  # whichever of these an activity pays


@dataclass(frozen=True)
class Supplies:
    people: People
    capital: Variables
    land: Variables


@dataclass(frozen=True)
class FactorsInUse:
    quantity: Named
    mean_price: Named


def add_factor_prices(m: Model) -> FactorPrices:
    closure = _closures(m)
    paid = {(f, a): v for f in closure for a, v in m.base.received_by(f, Role.ACTIVITY).items()}
    base_use = Named("base_use", "What an activity pays a factor in the base year.", paid)
    mobile = [f for f in closure if closure[f] != "fixed"]
    fixed = [(f, a) for f, a in base_use if closure[f] == "fixed"]
    wage = m.unknown("wage", mobile, "WF", "The price of a factor that moves between activities.")
    rent = m.unknown("rent", fixed, "WF x WFDIST", "The price of a factor fixed in an activity.")

    @m.formula(base_use)
    def factor_price(f: str, a: str) -> Expression:
        """A mobile factor has one price, and a fixed factor has one in each activity."""
        return wage[f] if f in wage else rent[f, a]

    return FactorPrices(base_use, closure, wage, rent, factor_price)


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
    m: Model, prices: FactorPrices, supplies: Supplies, use: Named, in_work: Named
) -> FactorsInUse:
    workers, capital, land = supplies.people.workers, supplies.capital, supplies.land
    base_workers, base_capital, base_use = m.base_of(workers), m.base_of(capital), prices.base_use
    users = {f: m.base.received_by(f, Role.ACTIVITY) for f in prices.closure}
    whole = Named(
        "base_earnings",
        "What all activities pay a factor in the base year.",
        {f: sum(users[f].values()) for f in users},
    )

    @m.formula(users)
    def factor_supply(f: str) -> Expression:
        """A factor's supply is its stock, over that of the base year."""
        if f in workers:
            return workers[f] / base_workers[f]
        if f in land:
            return land[f]
        return total(capital[f, a] for a in users[f]) / sum(base_capital[f, a] for a in users[f])

    @m.formula(users)
    def factor_in_use(f: str) -> Expression:
        """All activities together use this much of a factor."""
        return total(base_use[f, a] / whole[f] * use[f, a] for a in users[f])

    @m.equation(determines=prices.wage)
    def factor_market(f: str) -> Relation:
        """Activities together use all of a mobile factor that is not unemployed."""
        return factor_in_use[f] == factor_supply[f] * in_work.get(f, 1.0)

    @m.equation(determines=prices.rent)
    def fixed_factor(f: str, a: str) -> Relation:
        """An activity uses all its own capital, and its base share of any other fixed factor."""
        if (f, a) in capital:
            return use[f, a] == capital[f, a] / base_capital[f, a]
        return use[f, a] == factor_supply[f]

    @m.formula(users)
    def mean_factor_price(f: str) -> Expression:
        """A factor earns this on average over the activities that use it."""
        if f in prices.wage:
            return prices.wage[f]
        paid = total(base_use[f, a] / whole[f] * (use[f, a] * prices.rent[f, a]) for a in users[f])
        return paid / factor_in_use[f]

    volume = {cell: value * use[cell] for cell, value in base_use.items()}
    cells = m.cells(volume)
    m.report(FACTOR_PRICE, mean_factor_price, {f: whole[f] * factor_in_use[f] for f in users})
    m.report(FACTOR_USE, volume, cells=cells)
    m.report(
        FACTOR_INCOME, {cell: volume[cell] * prices.price[cell] for cell in volume}, cells=cells
    )
    m.report(FACTOR_DEMAND, volume, cells=cells)
    m.report(RENT, prices.rent, volume)
    return FactorsInUse(factor_in_use, mean_factor_price)
