"""Household demand: a linear expenditure system over bought and home-made goods."""

from dataclasses import dataclass

from cgemig.core.errors import InputError, Place
from cgemig.core.sam import Role
from cgemig.model.blocks.pooling import Pools
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework import ces
from cgemig.model.framework.declared import (
    ABOVE_FREE,
    REAL_MONEY,
    Exogenous,
    Indicator,
    Unit,
    nominal,
    price,
    real,
)
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Bound, Expressions, Model
from cgemig.solver import Expression, Relation

CONSUMPTION_TAX = Exogenous(
    "consumption_tax",
    Unit.RATE,
    "sector, household, region",
    "On households' purchases, on top of the price. It stands for a VAT.",
    limits=ABOVE_FREE,
)

CONSUMPTION = real("consumption", "Bought and home-made.", "name")
SPENDING = nominal("spending", "On consumption, bought and home-made.", "name")
HOME_CONSUMPTION = Indicator(
    "home_consumption", REAL_MONEY, "By activity, commodity and household.", listed=False
)
PRICE_INDEX = price("price_index", "The cost of a household's base basket.")
HOUSEHOLD_PRICE = price("household_price", "What households pay for a commodity, with their tax.")
MARGINAL_PRICE = price(
    "marginal_price", "The cost of utility above a household's subsistence.", listed=False
)
WELFARE = Indicator(
    "welfare",
    "{currency} per head at base prices",
    "The spending per head at base prices that gives this year's utility.",
)

UNDER_SUBSISTENCE = (
    "would spend less than subsistence. A Frisch parameter nearer -1 (elasticity.frisch) makes "
    "subsistence smaller."
)
NEGATIVE_DEMAND = (
    "would be a negative demand. That happens to a luxury when spending falls far or its price "
    "rises far; income elasticities nearer 1 (elasticity.income) avoid it."
)


@dataclass(frozen=True)
class Good:
    """`base` is base spending on it, tax included; `subsistence` is for the base population."""

    base: float
    price: Expression
    marginal_share: float
    subsistence: float


@dataclass(frozen=True)
class Consumption:
    prices: Expressions  # by commodity and household, with the consumption tax
    home_demand: Expressions  # by activity, commodity and household
    real: Expression
    value: Expression


def base_persons(m: Model) -> dict[str, float]:
    """With no count in the data, each household stands for one person."""
    return {h: m.economy.persons.get(h, 1.0) for h in m.base.names(Role.HOUSEHOLD)}


def add_households(m: Model, prices: Prices, pools: Pools, spending: Expressions) -> Consumption:
    households, people = m.base.names(Role.HOUSEHOLD), m["people"]
    bought = {(c, h): v for h in households for c, v in m.base.paid_by(h, Role.COMMODITY).items()}
    tax, base_tax = _consumption_tax(m, bought)
    paid = {k: prices.commodity[k[0]] * ((1 + tax[k]) / (1 + base_tax[k])) for k in bought}

    baskets: dict[str, dict[tuple[str, ...], tuple[float, Expression]]] = {
        h: {} for h in households
    }
    for (c, h), value in bought.items():
        baskets[h][c, h] = value * (1 + base_tax[c, h]), paid[c, h]
    for (a, c, h), value in pools.home_use.items():
        baskets[h][a, c, h] = value, pools.sale_price[a, c]
    goods = {h: _calibrate(m, h, baskets[h]) for h in households}

    size = {h: sum(good.base for good in goods[h].values()) for h in households}
    needs = {h: sum(good.subsistence for good in goods[h].values()) for h in households}
    spare = m.unknown(
        "spare_spending",
        households,
        "EH - sum(p gamma)",
        "A household's spending above subsistence.",
        {h: 1 - needs[h] / size[h] for h in households},
        positive=False,
    )

    @m.equation(determines=spare)
    def household_budget(h: str) -> Relation:
        """A household first buys subsistence for each of its people, and then spends the rest in
        fixed shares."""
        subsistence = total(good.subsistence * good.price for good in goods[h].values())
        return spare[h] == (spending[h] - people[h] * subsistence) / size[h]

    demand = {
        key: good.subsistence * people[h] + good.marginal_share * size[h] * (spare[h] / good.price)
        for h in households
        for key, good in goods[h].items()
    }
    account = m.ledger.account_for(Role.CONSUMPTION_TAX)
    for c, h in bought:
        volume, before_tax = 1 / (1 + base_tax[c, h]), prices.commodity[c]
        m.ledger.pay(c, h, volume, before_tax, demand[c, h])
        m.ledger.pay(account, h, volume, tax[c, h] * before_tax, demand[c, h])
    for a, c, h in pools.home_use:
        m.ledger.pay(a, h, 1.0, pools.sale_price[a, c], demand[a, c, h])
    m.bounds.append(Bound({h: spare[h] for h in households}, UNDER_SUBSISTENCE))
    m.bounds.append(Bound(demand, NEGATIVE_DEMAND))

    consumed = {h: total(demand[key] for key in goods[h]) for h in households}
    home_demand = {key: demand[key] for key in pools.home_use}
    m.report(CONSUMPTION, consumed)
    m.report(SPENDING, {h: spending[h] for h in households})
    m.report(HOME_CONSUMPTION, home_demand)
    _report_prices(m, {key: baskets[key[1]][key] for key in bought})
    _report_welfare(m, goods, size, needs, {h: size[h] * spare[h] for h in households})
    value = total(spending[h] for h in households)
    return Consumption(paid, home_demand, total(consumed.values()), value)


def _consumption_tax(
    m: Model, bought: dict[tuple[str, str], float]
) -> tuple[Expressions, dict[tuple[str, str], float]]:
    """The rate on each purchase, and its base. An exempt purchase keeps its base rate."""
    households = dict.fromkeys(h for _, h in bought)
    rate = {
        h: m.base.paid(h, Role.CONSUMPTION_TAX) / m.base.paid(h, Role.COMMODITY) for h in households
    }
    base = {(c, h): rate[h] for c, h in bought}
    where = m.settings.exempt
    exempt = set(m.chosen("consumption_tax.exempt", where, bought)) if where else set()
    tax = m.given(CONSUMPTION_TAX, {key: base[key] for key in bought if key not in exempt})
    return {key: tax.get(key, base[key]) for key in bought}, base


def _calibrate(
    m: Model, h: str, basket: dict[tuple[str, ...], tuple[float, Expression]]
) -> dict[tuple[str, ...], Good]:
    """Income elasticities are scaled so that the marginal shares add up to 1."""
    weight = {
        key: value * m.elasticity("income" if len(key) == 2 else "home_income", *key)
        for key, (value, _) in basket.items()
    }
    all_weight, size = sum(weight.values()), sum(value for value, _ in basket.values())
    if all_weight <= 0:
        raise InputError.at(
            Place(m.economy.file, "Elasticities"),
            f"{h} needs a positive income elasticity for at least one good that it buys.",
        )
    spare = size / -m.elasticity("frisch", h)
    return {
        key: Good(
            value, own_price, weight[key] / all_weight, value - weight[key] / all_weight * spare
        )
        for key, (value, own_price) in basket.items()
    }


def _report_prices(m: Model, purchases: dict[tuple[str, str], tuple[float, Expression]]) -> None:
    buyers: dict[str, list[tuple[float, Expression]]] = {}
    for (c, _), purchase in purchases.items():
        buyers.setdefault(c, []).append(purchase)
    spent = {c: sum(value for value, _ in buyers[c]) for c in buyers}
    m.report(HOUSEHOLD_PRICE, {c: ces.unit_cost(buyers[c], 0) for c in buyers if spent[c]}, spent)


def _report_welfare(
    m: Model,
    goods: dict[str, dict[tuple[str, ...], Good]],
    size: dict[str, float],
    needs: dict[str, float],
    spare: Expressions,
) -> None:
    persons, people = base_persons(m), m["people"]
    marginal = {
        h: ces.unit_cost([(g.marginal_share, g.price) for g in goods[h].values()], 1) for h in goods
    }
    basket = {h: ces.unit_cost([(g.base, g.price) for g in goods[h].values()], 0) for h in goods}
    per_head = {h: m.base.gdp * m.economy.unit_size / persons[h] for h in goods}
    m.report(PRICE_INDEX, basket, size)
    m.report(MARGINAL_PRICE, marginal, size)
    m.report(
        WELFARE,
        {h: per_head[h] * (needs[h] + spare[h] / (people[h] * marginal[h])) for h in goods},
        {h: persons[h] * people[h] for h in goods},
    )
