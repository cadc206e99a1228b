"""The welfare of those who stay in a household, which newcomers and leavers cannot distort.

Movers have more earners per head than the people whom they leave or join. So a household's mean
rises where they arrive even as its wages fall. Here it is valued with the workers and the assets
per head that it would have had, had people moved as in the baseline.
"""

from cgemig.core.sam import Role
from cgemig.model.blocks.assets import Assets
from cgemig.model.blocks.ownership import Ownership
from cgemig.model.blocks.people import People
from cgemig.model.framework.declared import Indicator
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.model.geography.markets import grouped
from cgemig.solver import Expression, Named
from cgemig.solver.algebra import maximum

STAYERS_WELFARE = Indicator(
    "stayers_welfare",
    "{currency} per head at base prices",
    "The welfare of those who stay in a household: as if people moved as in the baseline, but at "
    "the scenario's wages and prices.",
)


def report_stayers(m: Model, people: People, owners: Ownership, assets: Assets) -> None:
    workers, persons = people.workers, people.persons
    own_share = Named(
        "own_share",
        "A household's part of a labour market's pay, less what movers send it.",
        {
            (f, h): owners.share[f, h] - owners.remitted.get((f, h))
            for f, h in owners.share
            if f in workers and h in persons
        },
    )
    their_share, their_claim = m.in_baseline(own_share), m.in_baseline(assets.claim)
    markets = grouped((h, f) for f, h in own_share)
    sources = grouped((h, i) for i, h in assets.claim)
    pay, payout, claim = m["home_owners_income"], assets.payout, assets.claim
    worker_gap, person_gap = m["shadow_gap_of_workers"], m["shadow_gap_of_people"]
    income = Named("household_income", "A household's income.", m.levies.bases)
    transfers, spent = m.result("transfers"), m["spending"]
    public = Named(
        "public_income",
        "What the government transfers to a household.",
        {h: transfers[h] / m.base.gdp for h in persons},
    )
    households, is_policy = m.base.names(Role.HOUSEHOLD), m.is_policy

    @m.formula(households)
    def portable_income(h: str) -> Expression:
        """This income goes where people go: pay, and that from the assets that they take along."""
        earned = total(own_share[f, h] * pay[f] for f in markets.get(h, ()))
        return earned + total(claim[i, h] * payout[i] for i in sources.get(h, ()))

    @m.formula(households)
    def shadow_income(h: str) -> Expression:
        """It would be this, had people moved as in the baseline."""
        earned = total(
            their_share[f, h] * pay[f] * (1 + worker_gap[f] / workers[f])
            for f in markets.get(h, ())
        )
        return earned + total(their_claim[i, h] * payout[i] for i in sources.get(h, ()))

    @m.formula(households)
    def stayers_extra_income(h: str) -> Expression:
        """Those who stay have that much per head, and so this much more than the mean. What is tied
        to the place is theirs too: they gain what leavers leave, and newcomers get none of it."""
        tied = income[h] - portable_income[h] - public[h]
        holders = persons[h] - maximum(-person_gap[h], 0.0)
        portable = shadow_income[h] / (persons[h] + person_gap[h]) - portable_income[h] / persons[h]
        return portable + tied * (1 / holders - 1 / persons[h])

    @m.formula(households)
    def stayers_spending(h: str) -> Expression:
        """They spend the same part of it as of all other income."""
        return is_policy() * stayers_extra_income[h] * spent[h] / income[h]

    in_currency, welfare = m.base.gdp * m.economy.unit_size, m.result("welfare")
    price = m["marginal_price"]
    found = {h: welfare[h] + in_currency * stayers_spending[h] / price[h] for h in households}
    m.report(STAYERS_WELFARE, found, {h: persons[h] for h in households})
