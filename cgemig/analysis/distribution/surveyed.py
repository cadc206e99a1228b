"""The list of persons that a survey gives, or its percentiles. Both keep the survey's own level."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from cgemig.analysis.distribution.overlap import drawn_in_pool, parts_in_pool
from cgemig.analysis.distribution.persons import FINE_STEP, Households, Persons
from cgemig.core.arrays import Floats, ratio
from cgemig.core.distribution import INCOME, SPENDING, Percentiles, Survey
from cgemig.core.economy import Economy
from cgemig.core.sam import Role

MOST_ENTRIES = 100_000  # beyond this, a record joins one account, and not several in parts
LEAST_SHARE = 1e-10  # of a pool's people; a lighter person is left out


def from_survey(
    survey: Survey, economy: Economy, households: Households, overlap: float
) -> Persons:
    """Records keep their weights and their spending, so the base year is the survey's exactly.

    A source or a group that weighs more in the survey than in the SAM is scaled down to the SAM's.
    """
    position = {name: i for i, name in enumerate(households.names)}
    pools = [np.array([position[name] for name in pool]) for pool in survey.pools]
    sizes = np.bincount(survey.pool, minlength=len(pools))
    is_large = sizes @ [len(pool) for pool in pools] > MOST_ENTRIES
    in_order = np.lexsort((survey.spending, survey.pool))
    found = []
    for pool, records in zip(pools, np.split(in_order, np.cumsum(sizes)[:-1]), strict=True):
        people = survey.people[records]
        ranked = people / people.sum(), survey.spending[records], pool, households, overlap
        if is_large:
            found.append((records, pool[drawn_in_pool(*ranked)], people))
        else:
            weights = (people[:, None] * parts_in_pool(*ranked)).ravel()
            found.append((np.repeat(records, len(pool)), np.tile(pool, len(records)), weights))
    record, account, people = map(np.concatenate, zip(*found, strict=True))
    order = account.argsort(kind="stable")
    record = record[order]
    level, incomes, basket = survey.spending[record], survey.incomes[record], survey.basket[record]
    persons = Persons(account[order], people[order], level, 0.0, incomes, basket)
    for index, members in persons.members.items():
        spent = persons.people[members] * level[members]
        in_sam = _shares_in_sam(economy, households.names[index])
        for shares, most in zip((incomes[members], basket[members]), in_sam, strict=True):
            # Or a grant would give those who get one more than was paid, at the others' expense.
            shares *= np.minimum(ratio(most * spent.sum(), spent @ shares), 1)
    return persons


def _shares_in_sam(economy: Economy, household: str) -> list[Floats]:
    """An account's shares in the survey's sources of income, and in its groups of spending."""
    assert economy.survey
    sam, own = economy.sam, [economy.sam.position[household]]
    is_good = np.isin(range(len(sam.names)), sam.positions(Role.COMMODITY))
    flows = {
        INCOME: sam.matrix[own].toarray()[0],
        SPENDING: sam.matrix[:, own].toarray()[:, 0] * is_good,
    }
    found = []
    for prefix, flow in flows.items():
        parts = economy.survey.parts(prefix).values()
        sums = [sum(flow[sam.position[name]] for name in part) for part in parts]
        found.append(ratio(np.array(sums, np.float64), flow.sum()).clip(0))
    return found


def from_percentiles(
    tables: Sequence[Percentiles], households: Households, overlap: float
) -> Persons:
    """Each table gives one smooth distribution to the people whom the model has in its regions."""
    found = []
    for table in tables:
        pool = np.flatnonzero(np.isin(households.regions, table.regions))
        if pool.size:
            shares, level = _listed(table)
            parts = shares[:, None] * parts_in_pool(shares, level, pool, households, overlap)
            rows, columns = np.nonzero(parts > LEAST_SHARE)
            people = households.people[pool].sum() * parts[rows, columns]
            found.append((pool[columns], people, level[rows]))
    account, people, level = map(np.concatenate, zip(*found, strict=True))
    return Persons.plain(account, people, level, FINE_STEP)


def _listed(table: Percentiles) -> tuple[Floats, Floats]:
    """The share of people at each level of a grid, and those levels."""
    logs, scores = table.curve()
    grid = np.arange(logs[0], logs[-1] + FINE_STEP, FINE_STEP)
    under = ndtr(np.interp(grid[1:] - FINE_STEP / 2, logs, scores))
    return np.diff(under, prepend=0, append=1), np.exp(grid)
