"""The list of persons that the data's bands, such as deciles, give.

Each region gets one smooth distribution of spending, at the SAM's own level.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from cgemig.analysis.distribution.overlap import parts_by_rank, scaled_to, scores_of
from cgemig.analysis.distribution.persons import STEP, Households, Persons, part_below
from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.core.economy import Economy, SpendingBand

TAILS = 4.5  # standard deviations; the list reaches this far beyond the end bands
LEAST_SHARE = 1e-10  # of an account; a lighter person is left out
POWERS = np.geomspace(0.5, 2, 15)  # to which a region's spending may be raised


@dataclass(frozen=True, eq=False)
class Bands:
    """Each band has people, a mean spending per head, and the `width` of log spending around it."""

    account: Ints
    people: Floats
    mean: Floats
    width: Floats

    @classmethod
    def joined(cls, parts: Sequence["Bands"]) -> "Bands":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def share_under(self, spending: Floats) -> Floats:
        """Spending is lognormal within a band. Neighbours overlap, so the whole is smooth."""
        scores = np.log(spending[:, None] / self.mean) / self.width + self.width / 2
        return np.asarray(ndtr(scores) @ self.people / self.people.sum())

    def raised(self, power: float) -> "Bands":
        """Spending is raised to a power, and scaled back to the same total."""
        means = (self.mean / self.mean.max()) ** power
        means *= self.people @ self.mean / (self.people @ means)
        return Bands(self.account, self.people, means, np.maximum(power * self.width, STEP))

    def grid(self) -> Floats:
        """These levels of spending are a STEP apart, and span all the bands."""
        logs, reach = np.log(self.mean), TAILS * self.width
        return np.asarray(np.exp(np.arange((logs - reach).min(), (logs + reach).max(), STEP)))

    def listed(self) -> tuple[Floats, Floats]:
        """This gives the share of people at each level of a grid, and levels that keep its mean."""
        grid = self.grid()
        shares = np.diff(self.share_under(grid[1:] * np.exp(-STEP / 2)), prepend=0, append=1)
        return shares, grid * (self.people @ self.mean / self.people.sum()) / (shares @ grid)

    def level_under(self, share: float) -> float:
        """This share of people spend less than the result."""
        grid = self.grid()
        return float(np.exp(np.interp(share, self.share_under(grid), np.log(grid))))


def from_bands(economy: Economy, households: Households, is_poor: Flags, overlap: float) -> Persons:
    """Each region has as many under one national line as its accounts that are poor hold.

    Where there are no bands, everyone has their account's mean.
    """
    people, welfare = households.people, households.welfare
    own = [
        _bands_of(i, given, people[i], welfare[i])
        for i, given in enumerate(_given_bands(economy, households.names))
    ]
    if all(len(bands.mean) == 1 for bands in own):
        return Persons.plain(np.arange(len(own)), people, welfare, 0.0)
    line = Bands.joined(own).level_under(people[is_poor].sum() / people.sum())
    found = []
    for region in dict.fromkeys(households.regions):
        here = [bands for bands, r in zip(own, households.regions, strict=True) if r == region]
        bands = Bands.joined(here)
        if is_poor.any():
            share = bands.people[is_poor[bands.account]].sum() / bands.people.sum()
            bands = _with_share_under(line, share, bands)
        found.append(_listed(bands, overlap))
    account, weight, spending = map(np.concatenate, zip(*found, strict=True))
    kept = weight > LEAST_SHARE * people[account]
    return Persons.plain(account[kept], weight[kept], spending[kept], STEP)


def _given_bands(economy: Economy, households: Iterable[str]) -> list[Sequence[SpendingBand]]:
    """An account has its own bands, or else those of its class or of a group that holds it."""
    given: dict[str, list[SpendingBand]] = {}
    for band in economy.bands:
        if band.persons > 0 and band.consumption > 0:
            given.setdefault(band.household, []).append(band)
    names = (
        (a.name, a.sector, *economy.groups_of(a)) for a in map(economy.sam.account, households)
    )
    return [next((given[name] for name in own if name in given), ()) for own in names]


def _bands_of(account: int, given: Sequence[SpendingBand], people: float, mean: float) -> Bands:
    """The bands are scaled to the account's people and its mean. One is half as wide as the gap
    to its neighbours."""
    ordered = sorted(given, key=lambda band: band.consumption / band.persons)
    shares = np.array([band.persons for band in ordered] or [1.0])
    means = np.array([band.consumption / band.persons for band in ordered] or [1.0])
    shares = shares / shares.sum()
    gaps = np.gradient(np.log(means)) if len(means) > 1 else np.zeros(1)
    return Bands(
        np.full(len(means), account),
        people * shares,
        mean * means / (shares @ means),
        np.maximum(gaps / 2, STEP),
    )


def _with_share_under(line: float, share: float, bands: Bands) -> Bands:
    """A region's spread is widened or narrowed around its mean, until this share is under the line.

    National bands, scaled to its accounts' means, miss its share of the poor by some points. The
    spread stays as it is where no power among POWERS would do.
    """

    def miss(power: float) -> float:
        shares, spending = bands.raised(power).listed()
        return float(shares @ part_below(spending / line, STEP) - share)

    misses = np.concatenate([bands.raised(p).share_under(np.array([line])) for p in POWERS]) - share
    crossings = np.flatnonzero(misses[:-1] * misses[1:] < 0)
    if not crossings.size:
        return bands
    nearest = crossings[np.abs(crossings - len(POWERS) // 2).argmin()]
    low, high = POWERS[nearest : nearest + 2]
    before, after = miss(low), miss(high)
    for _ in range(8):  # the secant method
        if abs(after) > 1e-10 and after != before:
            low, high = (
                high,
                np.clip(high - after * (high - low) / (after - before), *POWERS[[0, -1]]),
            )
            before, after = after, miss(high)
    return bands.raised(high)


def _listed(bands: Bands, overlap: float) -> tuple[Ints, Floats, Floats]:
    """This gives a region's persons: the account, the weight and the spending of each."""
    shares, spending = bands.listed()
    accounts, owner = np.unique(bands.account, return_inverse=True)
    belongs = owner[:, None] == range(len(accounts))
    parts = parts_by_rank(scores_of(shares), bands.mean, bands.people, overlap) @ belongs
    parts = scaled_to(bands.people @ belongs, shares, parts)  # the steps leave totals a little off
    weights = bands.people.sum() * shares[:, None] * parts
    return np.tile(accounts, len(shares)), weights.ravel(), np.repeat(spending, len(accounts))
