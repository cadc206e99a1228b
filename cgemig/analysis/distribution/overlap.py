"""Which household account a person belongs to, where the data do not say.

People are taken to be sorted into accounts by their rank, with some noise. So the poor's account
does not end at the poverty line, and some of its members are always near that line.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from cgemig.analysis.distribution.persons import LEAST_LEVEL, Households
from cgemig.core.arrays import Floats, Ints, sum_by

RANKS = 1000  # into which the records of a large survey are cut
GOLDEN = (5**0.5 - 1) / 2  # its multiples fill the unit interval evenly


def scores_of(shares: Floats) -> Floats:
    """The normal score of each person's rank. The persons are in order of spending."""
    return np.asarray(ndtri(np.clip(np.cumsum(shares) - shares / 2, 1e-12, 1 - 1e-12)))


def parts_by_rank(scores: Floats, means: Floats, people: Floats, overlap: float) -> Floats:
    """The part by which a person of each score belongs to each group, given the groups' means.

    It is the chance of landing there, were people sorted into the groups by their score plus noise
    with the standard deviation `overlap`. Every group then gets its people.
    """
    _, level = np.unique(means.astype(np.float32), return_inverse=True)  # equals share a place
    at_level = sum_by(level, people, level.max() + 1)
    edges = ndtri(np.clip(np.cumsum([0, *at_level]) / people.sum(), 0, 1)) * np.hypot(1, overlap)
    chances = np.diff(ndtr((edges - scores[:, None]) / overlap))
    return np.asarray(chances[:, level] * people / at_level[level])


def scaled_to(people: Floats, shares: Floats, parts: Floats) -> Floats:
    """Parts are scaled until each account has its share of `people`. Each row adds up to one."""
    for _ in range(500):
        scale = people / people.sum() / np.maximum(shares @ parts, 1e-300)
        if np.abs(scale - 1).max() < 1e-10:
            break
        parts = parts * scale / (parts @ scale)[:, None]
    return parts


def parts_in_pool(
    shares: Floats, level: Floats, pool: Ints, households: Households, overlap: float
) -> Floats:
    """The part by which each person, in order of spending, belongs to each account of a pool.

    Rank decides between classes. Within a class, a richer region's distribution is that of the
    others shifted up by its mean, as it would be if all were lognormal.
    """
    people, welfare, scores = households.people[pool], households.welfare[pool], scores_of(shares)
    _, kind = np.unique([households.classes[i] for i in pool], return_inverse=True)
    count = kind.max() + 1
    class_mean = (sum_by(kind, people * welfare, count) / sum_by(kind, people, count))[kind]
    logs = np.log(np.maximum(level, LEAST_LEVEL * (shares @ level) or 1.0))
    spread = max(np.sqrt(shares @ (logs - shares @ logs) ** 2), 0.1)
    shift = np.exp(np.outer(scores, np.log(welfare / class_mean) / spread))
    parts = np.maximum(parts_by_rank(scores, class_mean, people, overlap) * shift, 1e-100)
    return scaled_to(people, shares, parts / parts.sum(axis=1, keepdims=True))


def drawn_in_pool(
    shares: Floats, level: Floats, pool: Ints, households: Households, overlap: float
) -> Ints:
    """One account for each person, as a position in the pool.

    Among persons of about the same rank, each account gets its part of them. That serves a survey
    so large that it need not be copied for each account.
    """
    _, rank = np.unique(np.floor(RANKS * (np.cumsum(shares) - shares)), return_inverse=True)
    count = rank.max() + 1
    at_rank = sum_by(rank, shares, count)
    mean = sum_by(rank, shares * level, count) / at_rank
    parts = parts_in_pool(at_rank, mean, pool, households, overlap)
    ends = (np.arange(count)[:, None] + np.cumsum(parts, axis=1)).ravel()
    lots = rank + (0.5 + GOLDEN * np.arange(len(rank))) % 1
    return np.asarray(np.clip(np.searchsorted(ends, lots) - rank * len(pool), 0, len(pool) - 1))
