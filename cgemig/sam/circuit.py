"""Finds each account's place in the circular flow from who pays whom.

A reading of the SAM gives every account a kind. It costs something for each payment that is odd
between those kinds, and for each account that lacks a payment which its kind should have; a name
that agrees earns a little back. The search starts from several guesses, lets every account move
towards the kind that its partners suggest, and keeps the cheapest reading.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy import sparse

from cgemig.core.arrays import Flags, Floats, Ints, Sparse, ratio
from cgemig.core.sam import Sam
from cgemig.sam.scaling import account_sizes

Kind = IntEnum(
    "Kind",
    "ACTIVITY COMMODITY SECTOR MARGIN EXPORT FACTOR HOUSEHOLD ENTERPRISE GOVERNMENT TAX SAVINGS "
    "STOCKS WORLD TRANSFER",
    start=0,
)

# How odd it is for the column to pay the row, from 0 (usual) to 9 (unheard of).
ODDNESS = (
    np.array(
        [
            # act com sec mar exp fac hh ent gov tax sav sto wor tra
            [4, 0, 9, 5, 0, 9, 1, 9, 3, 6, 5, 6, 2, 9],  # activity
            [0, 2, 0, 0, 1, 9, 0, 4, 0, 7, 0, 0, 0, 9],  # commodity
            [9, 9, 0, 0, 1, 9, 0, 4, 0, 7, 0, 0, 0, 9],  # sector
            [6, 0, 0, 9, 0, 9, 7, 9, 8, 9, 8, 9, 7, 9],  # margin
            [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 0, 9],  # export
            [0, 9, 0, 9, 9, 7, 6, 7, 4, 9, 9, 9, 1, 9],  # factor
            [6, 9, 6, 9, 9, 0, 1, 0, 0, 8, 6, 9, 0, 0],  # household
            [6, 9, 6, 9, 9, 0, 1, 1, 0, 8, 6, 9, 0, 0],  # enterprise
            [1, 1, 1, 9, 1, 1, 0, 0, 1, 0, 4, 9, 0, 0],  # government
            [0, 0, 0, 9, 0, 1, 0, 0, 3, 7, 4, 7, 3, 9],  # tax
            [5, 7, 5, 9, 9, 3, 0, 0, 0, 9, 2, 5, 0, 7],  # savings
            [9, 7, 7, 9, 9, 9, 5, 5, 5, 9, 0, 9, 7, 9],  # stocks
            [3, 0, 0, 7, 9, 1, 1, 1, 1, 4, 1, 7, 3, 0],  # world
            [9, 9, 9, 9, 9, 6, 0, 0, 0, 9, 7, 9, 0, 6],  # transfer
        ]
    )
    / 4
)

_GOODS = (Kind.COMMODITY, Kind.SECTOR)
_PRODUCERS = (Kind.ACTIVITY, Kind.SECTOR)
_PRIVATE = (Kind.HOUSEHOLD, Kind.ENTERPRISE)


@dataclass(frozen=True)
class Need:
    """An account of this kind pays, or receives, at least this share to or from these partners."""

    kind: Kind
    pays: bool
    partners: tuple[Kind, ...]
    share: float
    cost: float = 2.0


NEEDS = (
    Need(Kind.ACTIVITY, True, (Kind.FACTOR,), 0.03),
    Need(Kind.ACTIVITY, False, (Kind.COMMODITY, Kind.EXPORT), 0.3),
    Need(Kind.COMMODITY, True, (Kind.ACTIVITY, Kind.WORLD), 0.3),
    Need(Kind.SECTOR, True, (Kind.FACTOR, Kind.WORLD), 0.05),
    Need(Kind.MARGIN, True, _GOODS, 0.95, 4.0),
    Need(Kind.EXPORT, False, (Kind.WORLD,), 0.95),
    Need(Kind.FACTOR, False, _PRODUCERS, 0.5),
    Need(Kind.FACTOR, True, (*_PRIVATE, Kind.WORLD), 0.1),
    Need(Kind.HOUSEHOLD, True, (*_GOODS, Kind.ACTIVITY), 0.2),
    Need(Kind.HOUSEHOLD, False, (Kind.FACTOR, Kind.ENTERPRISE), 0.3),
    Need(Kind.ENTERPRISE, False, (Kind.FACTOR,), 0.1),
    Need(Kind.ENTERPRISE, True, (*_PRIVATE, Kind.SAVINGS, Kind.TRANSFER), 0.1),
    Need(Kind.GOVERNMENT, False, (Kind.TAX, *_PRODUCERS, Kind.COMMODITY), 0.1, 0.7),
    Need(Kind.GOVERNMENT, True, _GOODS, 0.05, 1.0),
    Need(Kind.TAX, True, (Kind.GOVERNMENT,), 0.9, 4.0),
    Need(Kind.SAVINGS, True, (*_GOODS, Kind.STOCKS, Kind.SAVINGS), 0.6),
    Need(Kind.SAVINGS, False, (*_PRIVATE, Kind.SAVINGS), 0.1, 1.0),
    Need(Kind.STOCKS, False, (Kind.SAVINGS,), 0.9),
    Need(Kind.WORLD, False, _GOODS, 0.3),
    Need(Kind.WORLD, True, (*_GOODS, Kind.EXPORT, Kind.ACTIVITY), 0.1),
)
RARITY = {Kind.EXPORT: 0.6, Kind.TRANSFER: 0.6, Kind.MARGIN: 0.2, Kind.STOCKS: 0.1}
USUALLY_ONE = [Kind.GOVERNMENT, Kind.SAVINGS, Kind.WORLD]
COST_OF_A_SECOND = 1.0
WORTH_OF_A_NAME = 1.5
RULED_OUT = 1e6
COOLING = np.geomspace(1.0, 0.03, 24)
SEEDS = 12  # some factor is among this many of the largest accounts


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
        self.open = ~given.any(axis=1) & (self.sizes > 0)
        self.paid = _as_shares(amounts.T)  # by payer, then receiver
        self.received = _as_shares(amounts)
        self.has_side = {True: amounts.sum(axis=0) > 0, False: amounts.sum(axis=1) > 0}
        # Square roots let a small payment count: that it exists says much.
        self.ties = (self.received.sqrt() + self.paid.T.sqrt()).tocsr()
        self.own = self.ties.diagonal()
        self.ties = self.ties - sparse.diags_array(self.own)
        self.ties_back = self.ties.T.tocsr()
        self.prior = np.array([RARITY.get(kind, 0.0) for kind in Kind]) - WORTH_OF_A_NAME * hinted
        self.prior[given.any(axis=1)] = RULED_OUT * ~given[given.any(axis=1)]

    def best_reading(self) -> Reading:
        """The names are tried first. If they leave something odd, so is each likely factor."""
        readings = [self._settle(self.hinted.astype(float), split) for split in (True, False)]
        best = min(readings, key=lambda reading: reading.cost)
        named = self.hinted[np.arange(len(self.open)), best.kinds]
        has_named = {Kind.FACTOR, Kind.HOUSEHOLD} <= set(best.kinds[named].tolist())
        if not self.open.any() or (has_named and best.misfits[self.open].max() < 1):
            return best
        for factor in np.argsort(-self.sizes, kind="stable")[:SEEDS].tolist():
            readings += [self._settle(self._around(factor, s), s) for s in (True, False)]
        return min(readings, key=lambda reading: reading.cost)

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

    def _settle(self, start: Floats, split: bool) -> Reading:
        """Mean-field annealing: beliefs follow the costs, ever more sharply."""
        prior = self.prior.copy()
        barred = [Kind.SECTOR] if split else [Kind.ACTIVITY, Kind.COMMODITY]
        prior[np.ix_(self.open, barred)] = RULED_OUT
        beliefs = ratio(start, start.sum(axis=1, keepdims=True))
        for temperature in COOLING:
            costs = prior + self._oddness(beliefs) + self._lacks(beliefs) + self._crowding(beliefs)
            odds = np.exp((costs.min(axis=1, keepdims=True) - costs) / temperature)
            beliefs = (beliefs + odds / odds.sum(axis=1, keepdims=True)) / 2
        kinds = beliefs.argmax(axis=1)
        chosen = np.eye(len(Kind))[kinds]
        odd, lacks, crowding = self._oddness(chosen), self._lacks(chosen), self._crowding(chosen)
        # A payment is odd at both its ends, and a pair crowds each other: count these once.
        cost = ((prior + lacks + (odd + crowding) / 2) * chosen)[self.sizes > 0].sum()
        partners = np.maximum(1, (self.ties.sum(axis=0) + self.ties.sum(axis=1)) / 4)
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
        crowding[:, USUALLY_ONE] = COST_OF_A_SECOND * np.minimum(1, single.sum(axis=0) - single)
        return crowding


def _as_shares(amounts: Sparse) -> Sparse:
    return (sparse.diags_array(ratio(1.0, amounts.sum(axis=1))) @ amounts).tocsr()
