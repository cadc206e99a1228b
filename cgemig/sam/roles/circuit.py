"""Finds each account's place in the circular flow from who pays whom.

A reading of the SAM gives every account a kind. It costs something for each payment that is odd
between those kinds, and for each account that lacks a payment which its kind should have; a name
that agrees earns a little back. The search starts from several guesses, lets every account move
towards the kind that its partners suggest, and keeps the cheapest reading.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Flags, Floats, Ints, Sparse, ratio
from cgemig.core.sam import Sam
from cgemig.sam.balance.scaling import account_sizes
from cgemig.sam.roles.kinds import ALWAYS_PRESENT, NEEDS, ODDNESS, RARITY, USUALLY_ONE, Kind

COST_OF_A_SECOND = 1.0
COST_OF_A_MISSING_KIND = 5.0
WORTH_OF_A_NAME = 1.5
RULED_OUT = 1e6
COOLING = np.geomspace(1.0, 0.03, 16)
RIVALS = 3
MOST_TIES = 12.0  # an account with more is swayed by their average
SEEDS = 12  # some factor is among this many of the largest accounts
LARGE, SEEDS_IF_LARGE = 50_000, 2  # filled cells; so many leave little room for doubt


@dataclass(frozen=True, eq=False)
class Reading:
    kinds: Ints
    cost: float
    costs: Floats  # of each kind for each account, with the others left as they are
    misfits: Floats  # what is odd or lacking in each account, whatever its name


class Circuit:
    """A SAM's payments as shares, with what is known (`given`) or hinted of each account's kind."""

    def __init__(self, sam: Sam, given: Flags, hinted: Flags) -> None:
        amounts = abs(sam.matrix)
        self.sizes = account_sizes(sam)
        self.hinted = np.where(given.any(axis=1, keepdims=True), given, hinted)
        self.open: Flags = np.asarray(~given.any(axis=1) & (self.sizes > 0))
        self.paid = _as_shares(amounts.T)  # by payer, then receiver
        self.received = _as_shares(amounts)
        self.has_side = {True: amounts.sum(axis=0) > 0, False: amounts.sum(axis=1) > 0}
        # Square roots let a small payment count: that it exists says much.
        self.ties = (self.received.sqrt() + self.paid.T.sqrt()).tocsr()
        self.own = self.ties.diagonal()
        self.ties = self.ties - sparse.diags_array(self.own)
        self.ties_back = self.ties.T.tocsr()
        self.tied = self.ties.sum(axis=0) + self.ties.sum(axis=1)
        self.prior = np.array([RARITY.get(kind, 0.0) for kind in Kind]) - WORTH_OF_A_NAME * hinted
        if self.hinted[:, Kind.HOUSEHOLD].any():  # where households are named, all of them are
            self.prior[:, Kind.HOUSEHOLD] += WORTH_OF_A_NAME * ~self.hinted[:, Kind.HOUSEHOLD]
        self.prior[given.any(axis=1)] = RULED_OUT * ~given[given.any(axis=1)]

    def best_reading(self) -> Reading:
        """The names are tried first. If they leave something odd, so is each likely factor."""
        if not self.open.any():
            return self._reading(self.prior.argmin(axis=1), self.prior)
        readings = [self._settle(self.hinted.astype(float), split) for split in (True, False)]
        if self.bears_out_names(_cheapest(readings)):
            return _cheapest(readings)
        is_large = self.ties.nnz > LARGE
        largest = np.argsort(-self.sizes, kind="stable")[: SEEDS_IF_LARGE if is_large else SEEDS]
        readings += [self._settle(self._around(f, s), s) for f in largest for s in (True, False)]
        readings += self._with_tax_collectors(_cheapest(readings))
        for kind in [] if is_large else USUALLY_ONE * 2:
            readings += self._with_rivals_for(kind, _cheapest(readings))
        return _with_alternatives(_cheapest(readings), readings)

    def bears_out_names(self, reading: Reading) -> bool:
        """Whether names identify the institutions, and the payments have nothing against them."""
        agrees = self.hinted[np.arange(len(self.sizes)), reading.kinds]
        named, present = set(reading.kinds[agrees].tolist()), set(reading.kinds.tolist())
        needed = ALWAYS_PRESENT | present & set(USUALLY_ONE)
        return needed <= named and bool(reading.misfits[self.sizes > 0].max(initial=0) < 1)

    def _with_rivals_for(self, kind: Kind, best: Reading) -> list[Reading]:
        """No account moves into a place that another holds, so let the likeliest rivals try it."""
        rivals = np.flatnonzero(self.open & (best.kinds != kind))
        extra = best.costs[rivals, kind] - best.costs[rivals, best.kinds[rivals]]
        readings = []
        for rival in rivals[np.argsort(extra, kind="stable")[:RIVALS]].tolist():
            start = np.eye(len(Kind))[best.kinds]
            start[best.kinds == kind] = 0
            start[rival] = np.arange(len(Kind)) == kind
            readings.append(self._settle(start, Kind.SECTOR not in best.kinds[self.open], rival))
        return readings

    def _with_tax_collectors(self, best: Reading) -> list[Reading]:
        """Taxes pass for factors while government passes for a household, so both must move."""
        hands_over = (self.paid > 0.9).tocsc()
        readings = []
        for collector in np.argsort(-hands_over.sum(axis=0), kind="stable")[:RIVALS].tolist():
            kinds = np.where(hands_over[:, [collector]].toarray()[:, 0], Kind.TAX, best.kinds)
            kinds[collector] = Kind.GOVERNMENT
            split = Kind.SECTOR not in best.kinds[self.open]
            readings.append(self._settle(np.eye(len(Kind))[kinds], split))
        return readings

    def _around(self, factor: int, split: bool) -> Floats:
        """A start: if this is a factor, producers pay it and it pays households."""
        beliefs = np.zeros((len(self.open), len(Kind)))
        producers = self.received[[factor]].toarray()[0] > 0
        owners = self.paid[[factor]].toarray()[0] > 0
        producers &= ~owners
        beliefs[owners, Kind.HOUSEHOLD] = beliefs[owners, Kind.ENTERPRISE] = 1
        beliefs[producers, Kind.ACTIVITY if split else Kind.SECTOR] = 1
        if split:
            beliefs[(self.paid @ producers > 0.3) & ~producers & ~owners, Kind.COMMODITY] = 1
        beliefs[factor] = np.arange(len(Kind)) == Kind.FACTOR
        return beliefs

    def _settle(self, start: Floats, split: bool, held: int | None = None) -> Reading:
        """Mean-field annealing: beliefs follow the costs, ever more sharply."""
        prior = self.prior.copy()
        barred = [Kind.SECTOR] if split else [Kind.ACTIVITY, Kind.COMMODITY]
        prior[self.open] += RULED_OUT * np.isin(list(Kind), barred)
        beliefs = ratio(start, start.sum(axis=1, keepdims=True))
        # Else a little doubt about each of a thousand activities would unseat the factor they pay.
        damping = np.maximum(1, self.tied / MOST_TIES)[:, None]
        for temperature in COOLING:
            odd = self._oddness(beliefs) / damping
            costs = prior + odd + self._lacks(beliefs) + self._crowding(beliefs)
            odds = np.exp((costs.min(axis=1, keepdims=True) - costs) / temperature)
            beliefs = (beliefs + odds / odds.sum(axis=1, keepdims=True)) / 2
            if held is not None:
                beliefs[held] = start[held]
        return self._reading(beliefs.argmax(axis=1), prior)

    def _reading(self, kinds: Ints, prior: Floats) -> Reading:
        chosen = np.eye(len(Kind))[kinds]
        odd, lacks, crowding = self._oddness(chosen), self._lacks(chosen), self._crowding(chosen)
        # A payment is odd at both its ends, and a pair crowds each other: count these once.
        cost = ((prior + lacks + (odd + crowding) / 2) * chosen)[self.sizes > 0].sum()
        cost += COST_OF_A_MISSING_KIND * len(ALWAYS_PRESENT - set(kinds.tolist()))
        cost += COST_OF_A_SECOND * len(set(USUALLY_ONE) - set(kinds.tolist()))
        partners = np.maximum(1, self.tied / 4)
        misfits = ((odd / partners[:, None] + lacks) * chosen).sum(axis=1)
        return Reading(kinds, float(cost), prior + odd + lacks + crowding, misfits)

    def _oddness(self, beliefs: Floats) -> Floats:
        as_receiver = (self.ties @ beliefs) @ ODDNESS.T
        as_payer = (self.ties_back @ beliefs) @ ODDNESS
        return np.asarray(as_receiver + as_payer + np.outer(self.own, ODDNESS.diagonal()))

    def _lacks(self, beliefs: Floats) -> Floats:
        shares = {True: self.paid @ beliefs, False: self.received @ beliefs}
        lacks = np.zeros_like(beliefs)
        for need in NEEDS:
            share = shares[need.pays][:, need.partners].sum(axis=1)
            lack = need.cost * np.maximum(0, 1 - share / need.share)
            lacks[:, need.kind] += lack * self.has_side[need.pays]
        return lacks

    def _crowding(self, beliefs: Floats) -> Floats:
        crowding = np.zeros_like(beliefs)
        single = beliefs[:, USUALLY_ONE] * (self.sizes > 0)[:, None]
        crowding[:, USUALLY_ONE] = COST_OF_A_SECOND * np.minimum(2, single.sum(axis=0) - single)
        return crowding


def _as_shares(amounts: Sparse) -> Sparse:
    return (sparse.diags_array(ratio(1.0, amounts.sum(axis=1))) @ amounts).tocsr()


def _cheapest(readings: Iterable[Reading]) -> Reading:
    return min(readings, key=lambda reading: reading.cost)


def _with_alternatives(best: Reading, readings: Iterable[Reading]) -> Reading:
    """An account's other kind costs no more than the whole reading in which it has that kind."""
    costs, each = best.costs.copy(), np.arange(len(best.kinds))
    for other in readings:
        bound = best.costs[each, best.kinds] + other.cost - best.cost
        costs[each, other.kinds] = np.minimum(costs[each, other.kinds], bound)
    return replace(best, costs=costs)
