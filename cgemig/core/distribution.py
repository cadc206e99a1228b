"""What the data say of spending among persons: a survey, percentiles and poverty lines.

All spending here is per head a year, in currency.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.core.errors import Place

INCOME, SPENDING = "income.", "spending."  # the columns of a person's own mix start with these
DECILES = tuple(str(number) for number in range(1, 11))
TAILS = 4.0  # standard deviations; a distribution reaches this far beyond its median
LEAST_SPREAD = 0.02  # of log spending, for each of them
_ITEM = re.compile(r"\s*(line|decile|item)\s*=(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class PovertyLine:
    """A line has an amount, the fraction of people under it in the base year, or both."""

    name: str
    amount: float | None
    headcount: float | None = None
    place: Place = field(default=Place(), compare=False)

    @property
    def is_fitted(self) -> bool:
        return self.amount is not None and self.headcount is not None

    def times(self, factor: float) -> "PovertyLine":
        return replace(self, amount=self.amount and factor * self.amount)


@dataclass(frozen=True)
class Percentiles:
    """Each of `shares` of the people of `regions` together spends under its `spending`."""

    regions: tuple[str, ...]
    shares: tuple[float, ...]
    spending: tuple[float, ...]

    def times(self, factor: float) -> "Percentiles":
        return replace(self, spending=tuple(factor * level for level in self.spending))

    def curve(self) -> tuple[Floats, Floats]:
        """Log spending against the normal score of rank. Spending is lognormal between
        neighbouring percentiles, and beyond the ends it goes on as between the outer two."""
        scores = np.array([NormalDist().inv_cdf(share) for share in self.shares])
        logs, reach = np.log(self.spending), max(TAILS, np.abs(scores).max() + 0.5)
        slopes = np.maximum(np.diff(logs) / np.diff(scores), LEAST_SPREAD)
        lowest = logs[0] - slopes[0] * (reach + scores[0])
        highest = logs[-1] + slopes[-1] * (reach - scores[-1])
        return np.array([lowest, *logs, highest]), np.array([-reach, *scores, reach])


@dataclass(frozen=True)
class SurveyColumn:
    """The survey's column `header` holds what we call `name`. A source of income stands for the
    `accounts` that pay it, and a group of spending for its commodities."""

    name: str
    header: str
    is_per_household: bool = False
    accounts: tuple[str, ...] = ()


@dataclass(frozen=True)
class SurveyCode:
    """A `value` in the survey's column of households or regions, which the user calls `name`,
    stands for these household accounts."""

    column: str
    value: str
    name: str
    accounts: tuple[str, ...]


@dataclass(frozen=True)
class SurveySource:
    """Where a survey is, and how to read it. An economy is cached and reported, so it holds this
    and none of the records."""

    file: str
    sheet: str  # empty where the survey is a file of its own
    digest: str
    columns: tuple[SurveyColumn, ...]
    codes: tuple[SurveyCode, ...] = ()
    price_level: float = 1.0

    def parts(self, prefix: str) -> Mapping[str, tuple[str, ...]]:
        """The sources of income or the groups of spending, each with its accounts."""
        return {
            c.name: c.accounts for c in self.columns if c.name.startswith(prefix) and c.accounts
        }


@dataclass(frozen=True, eq=False)
class Survey:
    """The records of a survey. Each stands for `people`, who belong to the household accounts of
    one of `pools`. `incomes` and `basket` have its shares in the source's `parts`."""

    people: Floats
    spending: Floats
    pool: Ints
    pools: tuple[tuple[str, ...], ...]
    incomes: Floats
    basket: Floats


def items_in(where: str, known: Iterable[str]) -> tuple[list[str], str]:
    """The lines or deciles that `where` names, and the rest of it. A `known` one may stand bare."""
    names = {name.casefold() for name in known}
    items, rest = [], []
    for term in where.split(","):
        stated = _ITEM.fullmatch(term)
        text = (stated[2] if stated else term).strip().strip('"')
        words = [text] if text.casefold() in names else [word.strip() for word in text.split("+")]
        if stated or names.issuperset(word.casefold() for word in words):
            items += words
        else:
            rest.append(term)
    return items, ",".join(rest).strip()
