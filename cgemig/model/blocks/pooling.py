"""Each activity makes commodities in fixed proportions, and each commodity pools its makers (CES).

An activity's price for a commodity follows from quantities: the more it sells beside the other
makers, the less it gets. So that price needs no variable of its own, which at 48 sectors and 6
regions saves thousands. It has one only where quantities cannot tell it: where households keep
part of the output, or the makers cannot be substituted at all.
"""

from dataclasses import dataclass

from cgemig.core.errors import InputError, Place
from cgemig.core.sam import Role
from cgemig.model.blocks.production import Production
from cgemig.model.framework import ces
from cgemig.model.framework.declared import price
from cgemig.model.framework.flows import Amounts
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Relation, Variables

PRODUCER_PRICE = price("producer_price", "What the makers of a commodity get.", listed=False)


@dataclass(frozen=True)
class Pools:
    quantity: Variables
    price: Variables
    makers: dict[str, Amounts]
    elasticity: dict[str, float]
    home_use: dict[tuple[str, str, str], float]  # by activity, commodity and household
    sale_price: Variables  # by activity and commodity, where it needs a variable


def add_pools(m: Model) -> Pools:
    makers = {c: m.base.paid_by(c, Role.ACTIVITY) for c in m.base.names(Role.COMMODITY)}
    makers = {c: sales for c, sales in makers.items() if sales}
    elasticity = {c: m.elasticity("output_pooling", c) for c in makers if len(makers[c]) > 1}
    home_use = _home_use(m)
    kept = dict.fromkeys((a, c) for a, c, _ in home_use)
    priced = {c for _, c in kept} | {c for c in elasticity if elasticity[c] < 0.1}
    cells = kept | {(a, c): None for c in makers if c in priced for a in makers[c]}
    pools = Pools(
        m.unknown("pooled_output", makers, "QX", "All marketed output of a commodity."),
        m.unknown("producer_price", makers, "PX", "The price of that output."),
        makers,
        elasticity,
        home_use,
        m.unknown("sale_price", cells, "PXAC", "An activity's price for one commodity."),
    )
    sizes = {c: sum(sales.values()) for c, sales in makers.items()}
    m.report(PRODUCER_PRICE, {c: pools.price[c] for c in makers}, sizes)
    return pools


def _home_use(m: Model) -> dict[tuple[str, str, str], float]:
    """The SAM gives home consumption by activity alone, so it is split over commodities here."""
    accounts, found = m.ledger.accounts, {}
    for h in m.base.names(Role.HOUSEHOLD):
        for a, value in m.base.paid_by(h, Role.ACTIVITY).items():
            given = {
                c: m.economy.elasticity("home_share", accounts[a], accounts[c], accounts[h]) or 0.0
                for c in m.base.names(Role.COMMODITY)
            }
            # What an activity never sells is a good of its own.
            shares = given if any(given.values()) else m.base.received_by(a, Role.COMMODITY)
            for c, part in (shares or {a: 1.0}).items():
                if part < 0:
                    raise InputError.at(Place(m.economy.file), f"home_share of {a} is negative.")
                if part:
                    found[a, c, h] = value * part / (sum(shares.values()) or 1.0)
    return found


def add_pooling(m: Model, pools: Pools, production: Production, home_demand: Expressions) -> None:
    output, priced = production.output, {c for _, c in pools.sale_price}
    revenue: dict[str, list[Expression]] = {a: [] for a in output}
    marketed = _sell_at_own_prices(m, pools)
    kept: dict[tuple[str, str], list[tuple[str, str, str]]] = {
        cell: [] for cell in pools.sale_price
    }
    for cell in pools.home_use:
        kept[cell[:2]].append(cell)
    made = {
        (a, c): pools.makers.get(c, {}).get(a, 0.0) + sum(pools.home_use[k] for k in kept[a, c])
        for a, c in kept
    }
    for (a, c), value in made.items():
        revenue[a].append(value * pools.sale_price[a, c])

    # sale price = pool's price x (pool / output)^(1/elasticity), split into the commodity's part
    # and the activity's, so that an activity's revenue is a plain weighted sum.
    by_steepness: dict[tuple[str, float], list[Expression]] = {}
    sales: dict[tuple[str, float], Expression] = {}
    steepness = {
        c: 1 / pools.elasticity[c] if c in pools.elasticity else 0.0
        for c in pools.makers.keys() - priced
    }
    for c in pools.makers:
        if c not in priced:
            pull = pools.price[c] * pools.quantity[c] ** steepness[c]
            for a, value in pools.makers[c].items():
                key = a, steepness[c]
                if key not in sales:
                    sales[key] = output[a] ** (1 - steepness[c])
                by_steepness.setdefault(key, []).append(value * pull)
                m.ledger.pay(a, c, value, pull, sales[key])
    for key, terms in by_steepness.items():
        revenue[key[0]].append(total(terms) * (sales[key] / output[key[0]]))

    @m.equation(determines=output)
    def zero_profit(a: str) -> Relation:
        """What an activity gets for a unit of output just covers its inputs, factors and taxes."""
        return total(revenue[a]) == m.base.total(a) * production.price[a]

    @m.equation([c for c in pools.makers if c not in priced], determines=pools.quantity)
    def output_pool(c: str) -> Relation:
        """A commodity's output is a CES pool of what each activity, in each region, makes of it."""
        makers, power = pools.makers[c], 1 - steepness[c]
        if abs(power) <= ces.NEAR_COBB_DOUGLAS:
            members = [(value, output[a]) for a, value in makers.items()]
            return pools.quantity[c] == ces.power_mean(members, power)
        powered = [(value, sales[a, steepness[c]]) for a, value in makers.items()]
        return pools.quantity[c] == ces.power_mean(powered, 1) ** (1 / power)

    @m.equation([c for c in pools.makers if c in priced], determines=pools.quantity)
    def output_pool_price(c: str) -> Relation:
        """The same pool, written in prices where each maker's price is a variable."""
        members = [(value, pools.sale_price[a, c]) for a, value in pools.makers[c].items()]
        return pools.price[c] == ces.unit_cost(members, pools.elasticity.get(c, 0.0))

    @m.equation(determines=pools.sale_price)
    def output_use(a: str, c: str) -> Relation:
        """What an activity makes of a commodity is sold or consumed at home."""
        at_home = total(home_demand[cell] for cell in kept[a, c])
        return made[a, c] * output[a] == marketed.get((a, c), 0.0) + at_home


def _sell_at_own_prices(m: Model, pools: Pools) -> Expressions:
    marketed = {}
    for a, c in pools.sale_price:
        if value := pools.makers.get(c, {}).get(a):
            own_price, elasticity = pools.sale_price[a, c], pools.elasticity.get(c, 0.0)
            sold = ces.demand(pools.quantity[c], pools.price[c], own_price, elasticity)
            m.ledger.pay(a, c, value, own_price, sold)
            marketed[a, c] = value * sold
    return marketed
