"""Who makes each good and who uses it, by region, from a SAM."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, ratio
from cgemig.core.economy import Economy
from cgemig.core.sam import Role, Sam


@dataclass(frozen=True, eq=False)
class Markets:
    """Arrays are sectors x regions. Supply and demand end in a column for what is in no region.

    That is imports in supply; and government, investment, exports and margins in demand.
    """

    sectors: list[str]
    regions: list[str]
    supply: Floats
    demand: Floats
    consumption: Floats

    def gaps(self, sectors: Iterable[str] | None = None) -> Floats:
        """A gap is a column's share of supply less that of demand, in points. They add to zero."""
        supply, demand = (
            flow[self.rows(sectors)].sum(axis=0) for flow in (self.supply, self.demand)
        )
        return 100 * (ratio(supply, supply.sum(), np.nan) - ratio(demand, demand.sum(), np.nan))

    def rows(self, sectors: Iterable[str] | None) -> list[int]:
        wanted = set(self.sectors if sectors is None else sectors)
        return [i for i, sector in enumerate(self.sectors) if sector in wanted]


def markets_of(sam: Sam, economy: Economy, regions: list[str]) -> Markets:
    goods, activities, households = (
        sam.with_role(role) for role in (Role.COMMODITY, Role.ACTIVITY, Role.HOUSEHOLD)
    )
    sectors = list(dict.fromkeys(account.kind for account in (*goods, *activities)))
    of_goods, of_makers = (
        _adder([a.kind for a in group], sectors) for group in (goods, activities)
    )
    at_work, at_home = (
        _adder([economy.region_of(a) for a in group], regions) for group in (activities, households)
    )

    def block(receiver: Role, *payers: Role) -> sparse.csr_array:
        return sam.block([receiver], payers)

    own_use = of_makers.T @ block(Role.ACTIVITY, Role.HOUSEHOLD) @ at_home
    made = of_goods.T @ block(Role.ACTIVITY, Role.COMMODITY).T @ at_work + own_use
    bought = of_goods.T @ block(Role.COMMODITY, Role.HOUSEHOLD) @ at_home + own_use
    inputs = of_goods.T @ block(Role.COMMODITY, Role.ACTIVITY) @ at_work
    imports = of_goods.T @ block(Role.REST_OF_WORLD, Role.COMMODITY).sum(axis=0)
    others = (role for role in Role if role not in (Role.ACTIVITY, Role.HOUSEHOLD))
    elsewhere = of_goods.T @ block(Role.COMMODITY, *others).sum(axis=1)
    return Markets(
        sectors,
        regions,
        np.column_stack([made.toarray(), imports]),
        np.column_stack([(bought + inputs).toarray(), elsewhere]),
        bought.toarray(),
    )


def _adder(labels: list[str], names: list[str]) -> sparse.csr_array:
    """The matrix is accounts x names, with a one where the account goes under the name."""
    column = {name: j for j, name in enumerate(names)}
    cells = (np.arange(len(labels)), [column[label] for label in labels])
    return sparse.csr_array((np.ones(len(labels)), cells), shape=(len(labels), len(names)))
