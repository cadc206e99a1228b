"""Ways to share amounts among regions."""

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Floats, Ints, ratio

TOLERANCE = 1e-13
MOST_ROUNDS = 3000

Totals = tuple[Ints, Floats]  # the group of each row (-1 for none), and groups x regions sums


def fit(prior: Floats, *totals: Totals) -> Floats | None:
    """Rows x regions are scaled until groups of rows have the given sums; each keeps its own.

    This is iterative proportional fitting: of all tables with those sums, it finds the one
    nearest the prior. It gives None where there is no such table.
    """
    if any((wanted < 0).any() for _, wanted in totals):
        return None
    table, row_sums = prior.copy(), prior.sum(axis=1, keepdims=True)
    adders = [_adder(groups, len(wanted)) for groups, wanted in totals]
    for _ in range(MOST_ROUNDS):
        worst = 0.0
        for adder, (groups, wanted) in zip(adders, totals, strict=True):
            sums = adder @ table
            if ((sums == 0) & (wanted > 0)).any():
                return None
            scale = ratio(wanted, sums, 1.0)
            worst = max(worst, np.abs(scale - 1).max(initial=0.0))
            table *= np.vstack([scale, np.ones(table.shape[1])])[groups]
        scale = ratio(row_sums, table.sum(axis=1, keepdims=True), np.inf)
        if not np.isfinite(scale).all():
            return None
        table *= scale
        if max(worst, np.abs(scale - 1).max(initial=0.0)) < TOLERANCE:
            return table
    return None


def nearest_first(supply: Floats, shares: Floats, values: Floats) -> Floats:
    """Regions supply some cells, each of which is demanded in the given regional `shares`.

    Each region draws on its own supply first, and the rest comes from the regions that have some
    to spare, in proportion.
    """
    demand = values @ shares
    if (demand - supply <= 10 * TOLERANCE * demand).all():
        return shares
    local = np.minimum(supply, demand)
    spare = supply - local
    own = shares * ratio(local, demand)
    return np.asarray(own + (shares - own).sum(axis=1, keepdims=True) * ratio(spare, spare.sum()))


def sums_by(groups: Ints, table: Floats, count: int) -> Floats:
    """The rows are added up within each of `count` groups."""
    return np.asarray(_adder(groups, count) @ table)


def _adder(groups: Ints, count: int) -> sparse.csr_array:
    rows = np.flatnonzero(groups >= 0)
    return sparse.csr_array((np.ones(len(rows)), (groups[rows], rows)), (count, len(groups)))
