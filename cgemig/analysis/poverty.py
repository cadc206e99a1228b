"""Poverty and inequality, from each household's welfare per head and the spread within it.

The data's bands, such as deciles, give that spread. It keeps its shape: when a household's
welfare rises, all its members gain in proportion. Within a band, people lie evenly on each side
of its mean, out to where the next band starts, in such numbers that the mean is kept.

The group `poor` is by definition those under the line in the base year. National bands scaled to a
region's mean would cross that line, so each household's spread is first made to end on it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cgemig.analysis.fixed_groups import by_household
from cgemig.core.arrays import Flags, Floats, Ints, ratio, sum_by
from cgemig.core.economy import Economy, SpendingBand
from cgemig.core.results import Results, Run

USUAL_POOR_SHARE = 0.4
POWERS = np.linspace(0, 4, 201)  # to which a spread may be raised, so as to end on the line


@dataclass(frozen=True, eq=False)
class Distribution:
    """People come in slices, each spread evenly from `low` to `high`, which may be equal."""

    persons: Floats
    low: Floats
    high: Floats

    def headcount(self, line: float) -> float:
        """This per cent of people are below the line."""
        return float(100 * self.persons @ self.below(line) / self.persons.sum())

    def gap(self, line: float) -> float:
        """The gap is the mean shortfall, in per cent of the line; the non-poor have none."""
        shortfall = line - (self.low + np.minimum(self.high, line)) / 2
        return float(
            100 * self.persons @ (self.below(line) * shortfall) / line / self.persons.sum()
        )

    def gini(self) -> float:
        """The index, from 0 to 100, is the exact integral of F (1 - F) over the mean."""
        knots, before, after = self._cumulative()
        start, end = after[:-1], before[1:]
        areas = np.diff(knots) * ((start + end) / 2 - (start**2 + start * end + end**2) / 3)
        mean = self.persons @ (self.low + self.high) / 2 / self.persons.sum()
        return float(100 * areas.sum() / mean)

    def line_under(self, share: float) -> float:
        """This share of people is below the line, which lies midway where many would do."""
        knots, before, after = self._cumulative()
        shares, levels = np.column_stack([before, after]).ravel(), np.repeat(knots, 2)
        return float(np.interp([share - 1e-12, share + 1e-12], shares, levels).mean())

    def below(self, line: float) -> Floats:
        """This part of each slice is below the line."""
        spread = np.clip(ratio(line - self.low, self.high - self.low), 0, 1)
        return np.where(self.high > self.low, spread, self.low < line * (1 - 1e-9))

    def _cumulative(self) -> tuple[Floats, Floats, Floats]:
        """Each edge of a slice comes with the share of people just below and just above it."""
        knots, at = np.unique(np.concatenate([self.low, self.high]), return_inverse=True)
        (opens, closes), shares = at.reshape(2, -1), self.persons / self.persons.sum()
        density = ratio(shares, self.high - self.low)
        slope = np.cumsum(sum_by(opens, density, len(knots)) - sum_by(closes, density, len(knots)))
        lumps = sum_by(opens, np.where(self.high == self.low, shares, 0.0), len(knots))
        after = np.cumsum(lumps + np.concatenate([[0], slope[:-1] * np.diff(knots)]))
        return knots, after - lumps, after


@dataclass(frozen=True, eq=False)
class Spread:
    """Each slice of a household has a share of its people, and edges relative to its mean."""

    households: tuple[str, ...]
    owner: Ints
    shape: Distribution

    def among(self, run: Run, year: int, households: Iterable[str] | None = None) -> Distribution:
        """`year` is a position among the run's years."""
        everyone, chosen = self._each_year(run), self._slices_of(households)
        parts = everyone.persons, everyone.low, everyone.high
        return Distribution(*(part[year, chosen] for part in parts))

    def headcounts(self, run: Run, line: float, groups: Iterable[Iterable[str] | None]) -> Floats:
        """Each group of households has this per cent below the line, in each year."""
        everyone = self._each_year(run)
        members = np.array([self._slices_of(group) for group in groups])
        poor = everyone.persons * everyone.below(line)
        return 100 * ratio(members @ poor.T, members @ everyone.persons.T, np.nan)

    def _each_year(self, run: Run) -> Distribution:
        persons = run.series["population"].values[:, self.owner]
        welfare, shape = by_household(run, "welfare")[:, self.owner], self.shape
        return Distribution(persons * shape.persons, welfare * shape.low, welfare * shape.high)

    def _slices_of(self, households: Iterable[str] | None) -> Flags:
        wanted = set(self.households if households is None else households)
        return np.array([household in wanted for household in self.households])[self.owner]


def spread_of(economy: Economy, households: tuple[str, ...]) -> Spread:
    given: dict[str, list[SpendingBand]] = {}
    for band in economy.bands:
        if band.persons > 0 and band.consumption > 0:
            given.setdefault(band.household, []).append(band)
    slices = []
    for account in map(economy.sam.account, households):
        names = (account.name, account.sector, *economy.groups_of(account))
        slices.append(_slices(next((given[name] for name in names if name in given), ())))
    owner = np.repeat(np.arange(len(households)), [part.shape[1] for part in slices])
    return Spread(households, owner, Distribution(*np.hstack(slices)))


def spread_and_line(results: Results, poor: frozenset[str] | None) -> tuple[Spread, float]:
    """Reports and the optimiser both measure poverty with these."""
    spread = spread_of(results.economy, results.baseline.series["population"].items)
    if poor:
        spread = parted_at_the_line(spread, results.baseline, poor)
    return spread, poverty_line(results, spread, poor)


def poverty_line(results: Results, spread: Spread, poor: Iterable[str] | None) -> float:
    """The line is the user's, or else has as many below it in the base year as `poor` holds."""
    given = results.settings.get("poverty_line")
    if isinstance(given, int | float) and given > 0:
        return float(given)
    return _base_line(results.baseline, spread, poor)


def _base_line(run: Run, spread: Spread, poor: Iterable[str] | None) -> float:
    everyone = spread.among(run, 0)
    if poor is None:
        return everyone.line_under(USUAL_POOR_SHARE)
    return everyone.line_under(spread.among(run, 0, poor).persons.sum() / everyone.persons.sum())


def parted_at_the_line(spread: Spread, run: Run, poor: frozenset[str]) -> Spread:
    """In the base year the poor's spread ends on the line, and that of the rest starts there."""
    lines = _base_line(run, spread, poor) / by_household(run, "welfare")[0]
    edges = np.array([spread.shape.low, spread.shape.high])
    for i, household in enumerate(spread.households):
        own = spread.owner == i
        end = edges[:, own].max() if household in poor else edges[:, own].min()
        edges[:, own] = _stretched(spread.shape.persons[own], edges[:, own], end, lines[i])
    return replace(spread, shape=Distribution(spread.shape.persons, *edges))


def _stretched(shares: Floats, edges: Floats, end: float, line: float) -> Floats:
    """The edges move so that `end` is on the line, by the power that keeps their mean at 1.

    They stay where no power can, as when a household's mean is on the wrong side of the line.
    """
    means = line * ((edges / end) ** POWERS[:, None, None]).mean(axis=1) @ shares
    if not means.min() < 1 < means.max():
        return edges
    order = means.argsort()
    return np.asarray(line * (edges / end) ** np.interp(0, np.log(means[order]), POWERS[order]))


def _slices(bands: Sequence[SpendingBand]) -> Floats:
    """The rows are share, low and high. A band's edges are geometric means with its neighbours."""
    if len(bands) < 2:
        return np.ones((3, 1))
    ordered = sorted(bands, key=lambda band: band.consumption / band.persons)
    share = np.array([band.persons for band in ordered]) / sum(band.persons for band in bands)
    means = np.array([band.consumption / band.persons for band in ordered])
    means = np.round(means / (share @ means), 12)  # bands equal but for rounding are equal
    inner = np.sqrt(means[:-1] * means[1:])
    low = np.concatenate([[means[0] ** 2 / inner[0]], inner])
    high = np.concatenate([inner, [means[-1] ** 2 / inner[-1]]])
    below = ratio(high - means, high - low, 0.5)
    return np.hstack([[share * below, low, means], [share * (1 - below), means, high]])
