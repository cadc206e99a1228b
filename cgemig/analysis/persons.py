"""The weighted list of persons on which poverty and inequality are measured.

The data's bands, such as deciles, give each region one smooth distribution of spending. Its people
belong to neighbouring household accounts in parts, so the poor's account does not end at the
poverty line, and some of its members are always near that line.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from cgemig.analysis.fixed_groups import by_household
from cgemig.core.arrays import Flags, Floats, Ints, sum_by
from cgemig.core.economy import Economy, SpendingBand
from cgemig.core.runs import Run

STEP = 0.05  # in log spending, between neighbours in the list
SHARPNESS = 1.5 / STEP  # any sharper, and the headcount would rise in steps from person to person
TAILS = 4.5  # standard deviations; the list reaches this far beyond the end bands
LEAST_SHARE = 1e-10  # of an account; a lighter person is left out
POWERS = np.geomspace(0.5, 2, 15)  # to which a region's spending may be raised


def part_below(over_line: Any) -> Any:
    """A person of a smooth list stands for all who spend nearly the same, and this part of them is
    poor. `over_line` is spending over the line: numbers, or a formula of the model."""
    return 1 / (1 + over_line**SHARPNESS)


@dataclass(frozen=True, eq=False)
class Persons:
    """Each entry stands for a `share` of one account's people, who spend `relative` times its
    welfare per head. Both hold in every year. A list that `is_smooth` samples a distribution, and
    otherwise everyone has their account's mean."""

    households: tuple[str, ...]
    account: Ints
    share: Floats
    relative: Floats
    is_smooth: bool

    def weights(self, run: Run) -> Floats:
        """The result is years x persons. Weights move with each account's population."""
        return np.asarray(run.series["population"].values[:, self.account] * self.share)

    def spending(self, run: Run) -> Floats:
        """The result is years x persons. Real spending moves with each account's."""
        return by_household(run, "welfare")[:, self.account] * self.relative

    def members_of(self, households: Iterable[str] | None) -> Flags:
        wanted = set(self.households if households is None else households)
        return np.array([household in wanted for household in self.households])[self.account]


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


def persons_of(economy: Economy, run: Run, poor: frozenset[str] | None, overlap: float) -> Persons:
    """The list is that of a run's base year. Each region has as many under the line then as its
    accounts among `poor` hold. `overlap` is the setting poverty_overlap."""
    population = run.series["population"]
    households, people, welfare = (
        population.items,
        population.values[0],
        by_household(run, "welfare")[0],
    )
    own = [
        _bands_of(i, given, people[i], welfare[i])
        for i, given in enumerate(_given_bands(economy, households))
    ]
    if all(len(bands.mean) == 1 for bands in own):
        return Persons(households, np.arange(len(own)), np.ones(len(own)), np.ones(len(own)), False)
    is_poor = np.isin(households, list(poor or ()))
    line = Bands.joined(own).level_under(people[is_poor].sum() / people.sum())
    found = []
    for region in dict.fromkeys(population.regions):
        here = [bands for bands, r in zip(own, population.regions, strict=True) if r == region]
        bands = Bands.joined(here)
        if poor:
            share = bands.people[is_poor[bands.account]].sum() / bands.people.sum()
            bands = _with_share_under(line, share, bands)
        found.append(_listed(bands, overlap))
    account, weight, spending = map(np.concatenate, zip(*found, strict=True))
    kept = weight > LEAST_SHARE * people[account]
    account, weight, spending = account[kept], weight[kept], spending[kept]
    share = weight / sum_by(account, weight, len(own))[account]
    return Persons(households, account, share, spending / welfare[account], True)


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
        return float(shares @ part_below(spending / line) - share)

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
    parts = _parts(np.cumsum(shares) - shares / 2, bands, overlap) @ belongs
    people = bands.people.sum() * shares
    for _ in range(500):  # the list's steps leave each account's total a little off
        scale = bands.people @ belongs / (people @ parts)
        if np.abs(scale - 1).max() < 1e-10:
            break
        parts *= scale / (parts @ scale)[:, None]
    weights = people[:, None] * parts
    return np.tile(accounts, len(shares)), weights.ravel(), np.repeat(spending, len(accounts))


def _parts(ranks: Floats, bands: Bands, overlap: float) -> Floats:
    """A person of each rank belongs to each band by this part.

    It is the chance of landing there, were people sorted into the bands by the normal score of
    their rank plus noise with the standard deviation `overlap`. Every band then gets its people,
    and the region's distribution stays as it was.
    """
    _, level = np.unique(bands.mean.astype(np.float32), return_inverse=True)  # equals share a place
    people = sum_by(level, bands.people, level.max() + 1)
    edges = ndtri(np.clip(np.cumsum([0, *people]) / people.sum(), 0, 1)) * np.hypot(1, overlap)
    scores = ndtri(np.clip(ranks, 1e-12, 1 - 1e-12))
    chances = np.diff(ndtr((edges - scores[:, None]) / overlap))
    return np.asarray(chances[:, level] * bands.people / people[level])
