"""Movers take their income from assets with them, so nobody's changes because a neighbour moved.

That is a household's claim on what lies in no region: capital, enterprises, public debt and
transfers from abroad. Land, and a region's own capital, stay with those who are left.
"""

from dataclasses import dataclass

from cgemig.core.sam import Role
from cgemig.model.blocks.government import Interest
from cgemig.model.blocks.people import Moves, People, by_end
from cgemig.model.framework.ledger import Payment, total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression, Named


@dataclass(frozen=True)
class Assets:
    claim: Named  # by source and household
    payout: Named  # on a unit of claim, by source


def add_moved_assets(m: Model, people: People, moves: Moves, interest: Interest) -> Assets:
    """A claim that movers bring is paid by its source, and those whom they left get that less."""
    persons, movers, growth = people.persons, moves.persons, m["population_growth"]
    destinations, origins = by_end(persons, movers)
    do_move = m.settings.arrivals == "keep_class" and m.settings.assets == "move"
    touched = [h for h in persons if do_move and (destinations[h] or origins[h])]
    base_claim, payout = _sources(m, touched, interest)
    moved = m.inner_stock(
        "moved_claim",
        dict.fromkeys(base_claim, 0.0),
        "The claim on a source of income that movers have brought, less what they have taken.",
    )

    @m.formula(moved)
    def asset_claim(i: str, h: str) -> Expression:
        """A household has its base claim on a source of income, and what movers have brought."""
        return base_claim[i, h] + moved[i, h]

    @m.formula(moved)
    def claim_per_head(i: str, h: str) -> Expression:
        """A household's claim is shared among its people, the year's newborn included."""
        return asset_claim[i, h] / (persons[h] * (1 + growth[h]))

    @m.next(moved)
    def moved_claim_next(i: str, h: str) -> Expression:
        """Each mover takes one person's claim along."""
        brought = total(claim_per_head[i, j] * movers[j, h] for j in origins[h])
        taken = claim_per_head[i, h] * total(movers[h, j] for j in destinations[h])
        return moved[i, h] + brought - taken

    @m.payment(moved)
    def income_of_moved_claims(i: str, h: str) -> Payment:
        """A claim that has moved earns what one that stayed does."""
        return Payment(h, i, 1.0, payout[i], moved[i, h])

    return Assets(asset_claim, payout)


def _sources(m: Model, households: list[str], interest: Interest) -> tuple[Named, Named]:
    """This gives each household's base claim on each source, and what a unit of claim pays."""
    ownership, distributed = m["ownership"], m["home_owners_income"]
    claims: dict[str, dict[str, float]] = {m.government: interest.holding}
    payouts = {m.government: interest.real, m.abroad: m["nominal_exchange_rate"]()}
    claims[m.abroad] = m.base.paid_by(m.abroad, Role.HOUSEHOLD)
    for account in m.economy.sam.with_role(Role.CAPITAL, Role.ENTERPRISE):
        source, paid = account.name, m.base.paid_by(account.name, Role.HOUSEHOLD)
        if account.role == Role.ENTERPRISE and not account.region:
            claims[source], payouts[source] = paid, m["outlay"][source]
        elif source in distributed and not account.region:
            claims[source] = {h: ownership[source, h].value for h in paid}
            payouts[source] = distributed[source]
    held = [i for i in claims if any(claims[i].get(h) for h in households)]
    return (
        Named(
            "base_claim",
            "A household's base claim on a source of income that lies in no region.",
            {(i, h): claims[i].get(h, 0.0) for i in held for h in households},
        ),
        Named("payout", "What a source of income pays on a unit of claim.", payouts),
    )
