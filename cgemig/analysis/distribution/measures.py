"""Poverty, the Gini index and the welfare of deciles, from persons' weights and spending."""

from typing import Any

import numpy as np

from cgemig.analysis.distribution.persons import part_below
from cgemig.core.arrays import Floats, Ints

TIED = 1e-10  # persons whose spending differs by a smaller fraction have one rank


def poverty_of(over_line: Any, step: float) -> tuple[Any, Any]:
    """What each person adds to the headcount and to the gap, in per cent."""
    poor = 100 * part_below(over_line, step)
    return poor, poor * (1 - over_line)


def gini_of(people: Any, spent: Any) -> Any:
    """The Gini index, from 0 to 100, of groups in order of spending per head: their people, and
    what those spend in all."""
    up_to = np.cumsum(spent)
    return 100 * (1 - people @ (2 * up_to - spent) / (people.sum() * up_to[-1]))


def means_by_rank(weights: Floats, ranked_by: Floats, spending: Floats, count: int) -> Floats:
    """The mean spending of `count` equal groups of persons, who are in order of `ranked_by`.

    Persons at the edge of two groups are shared between them.
    """
    ends = _ends_of_ties(ranked_by)
    people, spent = (np.append(0, np.cumsum(v)[ends]) for v in (weights, weights * spending))
    edges = np.linspace(0, people[-1], count + 1)
    return np.asarray(np.diff(np.interp(edges, people, spent)) / np.diff(edges))


def rank_spans(weights: Floats, spending: Floats) -> tuple[Floats, Floats]:
    """The shares of people who spend less than each person, and who spend no more."""
    order = spending.argsort()
    ends = _ends_of_ties(spending[order])
    up_to = np.append(0, np.cumsum(weights[order])[ends]) / weights.sum()
    tie = np.searchsorted(ends, order.argsort())
    return up_to[tie], up_to[tie + 1]


def _ends_of_ties(ordered: Floats) -> Ints:
    return np.flatnonzero(np.append(ordered[1:] > ordered[:-1] * (1 + TIED), True))
