"""The flows on a Trade sheet are scaled to the SAM, on the routes that the sheet has."""

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Flags, Floats
from cgemig.model.geography import gravity

EXACT = 1e-14  # of all sales
NOISE = 1e-9  # of all sales; the SAM's own totals may differ by this much


def scaled(typed: Floats, closed: Flags, supply: Floats, demand: Floats, km: Floats) -> Floats:
    """Rows are origins, and columns destinations. `closed` marks the routes typed as 0.

    A route with no row is used only if those typed cannot meet the totals, and the shortest
    first. A closed route is used only if nothing else can, which the caller refuses.
    """
    total = demand.sum()
    flows, _ = gravity.ras(typed, supply, demand, close_enough=EXACT)
    flows = gravity.within(flows, supply, demand)
    unsold = np.maximum(supply - flows.sum(axis=1), 0)
    unmet = np.maximum(demand - flows.sum(axis=0), 0)
    if min(unsold.sum(), unmet.sum()) < NOISE * total:
        return flows
    # A detour over every other route must still be cheaper than one step on a worse kind.
    detour = 4 * len(supply)
    length = np.where(np.eye(len(supply)), 0, km / km.max())
    cost = np.where(typed > 0, 1, np.where(closed, detour**2, detour * (1 + length)))
    flows = _topped_up(flows, unsold, unmet, cost)
    return np.where(flows > np.where(typed > 0, EXACT, NOISE) * total, flows, 0.0)


def _topped_up(flows: Floats, unsold: Floats, unmet: Floats, cost: Floats) -> Floats:
    """A transport problem places what is left, and may take from one route to add to another."""
    from scipy.optimize import linprog  # slow to load, and seldom needed

    n, gap = len(unsold), unmet.sum()
    each, every = sparse.eye(n), np.ones((1, n))
    totals = sparse.vstack([sparse.kron(each, every), sparse.kron(every, each)])
    # Amounts are in shares of the gap, so that the solver's tolerance is small beside it.
    most = np.r_[np.full(n * n, np.inf), flows.ravel() / gap]
    best = linprog(
        np.r_[cost.ravel(), np.ones(n * n)],
        A_eq=sparse.hstack([totals, -totals]),
        b_eq=np.r_[unsold / unsold.sum(), unmet / gap],
        bounds=np.c_[np.zeros(2 * n * n), most],
    )
    added, taken = best.x.reshape(2, n, n)
    return np.asarray(flows + gap * (added - taken))
