"""The weighted list of persons, and how it follows the model.

Levels come from the data and changes from the model. The arithmetic here serves both numbers and
the model's formulas, so a report, a target and a choice cannot disagree about it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from cgemig.core.arrays import Floats, Ints, sum_by

STEP = 0.05  # in log spending, between neighbours in a list that is made from bands
FINE_STEP = 0.02  # percentiles and surveys say more, and get a closer list
SHARPNESS = 1.5  # over the step; any sharper, and the headcount would rise from person to person
LEAST_LEVEL = 1e-3  # of the mean; logarithms need spending above zero


def part_below(over_line: Any, step: float) -> Any:
    """The part of a person that counts as poor, given their spending over the line.

    In a list with a `step`, a person stands for all who spend nearly the same.
    """
    if not step:
        return over_line < 1 - 1e-12
    with np.errstate(over="ignore"):
        return 1 / (1 + over_line ** (SHARPNESS / step))


@dataclass(frozen=True, eq=False)
class Households:
    """The household accounts in the base year, with their people and their welfare per head."""

    names: tuple[str, ...]
    regions: tuple[str, ...]
    classes: tuple[str, ...]
    people: Floats
    welfare: Floats


@dataclass(frozen=True, eq=False)
class Growth:
    """A year of the model, over the base year, by household account.

    `incomes` has a column for each of a survey's sources, and `prices` an entry for each of its
    groups. The last of each is for whatever those leave out.
    """

    people: Any
    welfare: Any
    incomes: Any
    prices: Any


@dataclass(frozen=True, eq=False)
class Persons:
    """Each entry stands for `people` of one household account, who spend `level` in the base year.

    Entries are in the order of their accounts. A list with a `step` samples a smooth distribution;
    in any other, an entry is a survey's record or a whole account. `incomes` and `basket` hold an
    entry's shares in a survey's sources of income and groups of spending.
    """

    account: Ints
    people: Floats
    level: Floats
    step: float
    incomes: Floats
    basket: Floats

    @classmethod
    def plain(cls, account: Ints, people: Floats, level: Floats, step: float) -> "Persons":
        """These persons have no mix of their own, and may come in any order."""
        order, no_mix = account.argsort(kind="stable"), np.empty((len(account), 0))
        return cls(account[order], people[order], level[order], step, no_mix, no_mix)

    def weights(self, growth: Growth) -> Any:
        """Weights move with each account's population."""
        return self.people * growth.people[self.account]

    def spending(self, growth: Growth) -> Any:
        """Real spending moves with the account's. A person's own mix of incomes and purchases
        shifts it between the account's members, and leaves their total as it is."""
        if not (self.incomes.size or self.basket.size):
            return self.level * growth.welfare[self.account]
        found = []
        for account, members in self.members.items():
            level, people = self.level[members], self.people[members]
            income = _mixed(self.incomes[members], growth.incomes[account])
            own = level * income / _mixed(self.basket[members], growth.prices)
            total = float(people @ level)
            scale = growth.welfare[account : account + 1] * total
            found.append(own * (scale / (people[None] @ own)) if total else own)
        return np.concatenate(found)

    @cached_property
    def members(self) -> dict[int, slice]:
        """Each account's entries."""
        accounts, starts = np.unique(self.account, return_index=True)
        spans = pairwise([*starts.tolist(), len(self.account)])
        return {a: slice(*span) for a, span in zip(accounts.tolist(), spans, strict=True)}

    def smoothed(self) -> "Persons":
        """A short and smooth list that a solver can work with.

        Each record is shared between the two nearest levels of a grid, so that means are kept.
        Those who live mainly on different sources stay apart, since a policy treats them unlike.
        """
        if self.step:
            return self
        level = np.maximum(self.level, LEAST_LEVEL * np.average(self.level, weights=self.people))
        rung = np.floor(np.log(level / level.min()) / FINE_STEP).astype(np.intp)
        grid = level.min() * np.exp(FINE_STEP * np.arange(rung.max() + 2))
        above = np.clip((level - grid[rung]) / (grid[rung + 1] - grid[rung]), 0, 1)
        sources = np.column_stack([self.incomes, 1 - self.incomes.sum(axis=1)])
        cells = sources.shape[1] * len(grid)  # of one account
        cell = self.account * cells + sources.argmax(axis=1) * len(grid) + rung
        count = (self.account.max() + 1) * cells

        def gathered(values: Floats) -> Floats:
            return sum_by(cell, values * (1 - above), count) + sum_by(
                cell + 1, values * above, count
            )

        people = gathered(self.people)
        kept = np.flatnonzero(people)

        def mean_shares(shares: Floats) -> Floats:
            sums = [gathered(self.people * column)[kept] for column in shares.T]
            return np.reshape(sums, (-1, len(kept))).T / people[kept, None]

        return replace(
            self,
            account=kept // cells,
            people=people[kept],
            level=grid[kept % len(grid)],
            step=FINE_STEP,
            incomes=mean_shares(self.incomes),
            basket=mean_shares(self.basket),
        )


def _mixed(shares: Floats, growth: Any) -> Any:
    """The mean growth of each person's parts. What the shares leave out grows as the last."""
    rest = growth[-1:]
    return rest + shares @ (growth[:-1] - rest)
