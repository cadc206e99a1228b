"""Factor markets: a factor moves between activities at one price, or is fixed in each."""

from dataclasses import dataclass

from cgemig.core.sam import FACTORS, Role
from cgemig.model.blocks.people import People
from cgemig.model.framework.declared import REAL_MONEY, Indicator, nominal, price, real
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.model.geography.markets import grouped
from cgemig.sam.jobs import headcounts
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
    premium: Variables  # of labour that changes sector slowly, in each activity
    price: Named  # whichever of these an activity pays
    base_part: Named  # each activity's part in a factor's base quantity; for labour, in its workers
    is_uneven: frozenset[str]  # the factors whose mean price is not their market's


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

    labour = set(m.base.names(Role.LABOUR))
    is_slow = m.settings.labour_mobility is not None
    slow = [(f, a) for f, a in base_use if is_slow and f in labour and f in wage]
    premium = m.unknown("wage_premium", slow, "", "An activity's wage over its labour market's.")

    @m.formula(base_use)
    def factor_price(f: str, a: str) -> Expression:
        """A mobile factor's price moves alike in all activities, and a fixed factor has one in
        each. Where workers change sector slowly, an activity pays a premium to draw them."""
        if (f, a) in premium:
            return wage[f] * premium[f, a]
        if f in wage:
            return wage[f]
        return rent[f, a]

    jobs = headcounts(m.economy) if m.economy.jobs and m.settings.wage_differentials == "on" else {}
    uneven = frozenset(f for f, _ in (*fixed, *slow, *jobs))
    parts = _base_parts(
        {
            cell: jobs.get(cell, 0.0) if jobs and cell[0] in labour else value
            for cell, value in base_use.items()
        }
    )
    return FactorPrices(base_use, closure, wage, rent, premium, factor_price, parts, uneven)


def _base_parts(quantities: dict[tuple[str, str], float]) -> Named:
    wholes = {f: sum(own) for f, own in grouped((f, n) for (f, _), n in quantities.items()).items()}
    return Named(
        "base_part",
        "An activity's part in a factor's base use. For labour it is that of the headcount, where "
        "the data have the sheet Jobs, and else that of pay.",
        {(f, a): quantity / wholes[f] for (f, a), quantity in quantities.items()},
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
        """All activities together use this much of a factor. Labour is counted in persons."""
        return total(prices.base_part[f, a] * use[f, a] for a in users[f])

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

    _add_changes_of_sector(m, prices, use, factor_supply, in_work)

    @m.formula(f for f in users if f in prices.is_uneven)
    def average_price(f: str) -> Expression:
        """Where activities pay differently, a factor's mean price is its earnings over its use."""
        paid = total(base_use[f, a] / whole[f] * (use[f, a] * prices.price[f, a]) for a in users[f])
        return paid / factor_in_use[f]

    @m.formula(users)
    def mean_factor_price(f: str) -> Expression:
        """A factor earns this on average over the activities that use it."""
        if f in average_price:
            return average_price[f]
        return prices.wage[f]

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


def _add_changes_of_sector(
    m: Model, prices: FactorPrices, use: Named, supply: Named, in_work: Named
) -> None:
    """Under labour_mobility, a sector draws workers only as fast as its premium allows. The market
    clears in persons all the same, so the shares add up."""
    premium = prices.premium
    last_share = m.inner_stock(
        "last_job_share",
        dict.fromkeys(premium, 1.0),
        "An activity's share of its labour market's jobs last year, over its base.",
    )

    @m.formula(premium)
    def job_share(f: str, a: str) -> Expression:
        """An activity has this share of its labour market's jobs, over its base."""
        return use[f, a] / (supply[f] * in_work.get(f, 1.0))

    @m.equation(determines=premium)
    def change_of_sector(f: str, a: str) -> Relation:
        """That share grows from last year's with the premium that the activity pays."""
        return job_share[f, a] == last_share[f, a] * premium[f, a] ** m.settings.labour_mobility

    @m.next(last_share)
    def last_job_share_next(f: str, a: str) -> Expression:
        """Next year starts from this year's shares."""
        return job_share[f, a]
