"""Poverty lines are placed on the list of persons, and the list is fitted to their headcounts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cgemig.analysis.distribution.persons import SHARPNESS, Persons, part_below
from cgemig.core.arrays import Floats, Ints
from cgemig.core.distribution import PovertyLine

MOST_STEPS = 200
TOLERANCE = 1e-12  # in a share of people


def on_lines(
    persons: Persons, lines: Sequence[PovertyLine], region: Ints
) -> tuple[Persons, list[float]]:
    """The list with every given headcount met, and each line's amount. `region` is by account.

    Spending is rescaled by a factor that runs smoothly from one fitted line to the next. So
    everyone keeps their rank, and each region its share of the poor. A line that has no amount
    lies where its headcount does.
    """
    found = {
        line.headcount: _level_under(line.headcount, persons) for line in lines if line.headcount
    }
    fitted = sorted((found[n.headcount], n.amount) for n in lines if n.amount and n.headcount)
    if not fitted:
        return persons, [line.amount or found[line.headcount or 0] for line in lines]
    old, new = np.array(fitted).T
    moved = {share: float(_rescaled(np.array(level), old, new)) for share, level in found.items()}
    if persons.step:
        old, new = np.array(sorted((found[share], moved[share]) for share in found)).T
        level, home = persons.level.copy(), region[persons.account]
        for here in (home == r for r in np.unique(home)):
            level[here] = _with_same_shares(
                persons.people[here], level[here], persons.step, old, new
            )
    else:
        level = _rescaled(persons.level, old, new)
    return replace(persons, level=level), [n.amount or moved[n.headcount or 0] for n in lines]


def _rescaled(level: Floats, old: Floats, new: Floats) -> Floats:
    """Each of `old` becomes its `new`. Beyond the ends, the nearest one's factor holds."""
    logs = np.log(np.maximum(level, old[0]))
    return np.asarray(level * np.exp(np.interp(logs, np.log(old), np.log(new / old))))


def _with_same_shares(
    people: Floats, level: Floats, step: float, old: Floats, new: Floats
) -> Floats:
    """Spending is rescaled so that as many are under each `new` line as were under the `old`.

    A smooth list counts those near a line in part, so the plain rescaling misses a little.
    """
    shares, aims = people / people.sum(), new
    wanted = shares @ part_below(level[:, None] / old, step)
    for _ in range(MOST_STEPS):
        rescaled = _rescaled(level, old, aims)
        miss, move = _newton(shares, rescaled, step, new, wanted)
        if miss < TOLERANCE:
            break
        aims = np.maximum.accumulate(aims / move)
    return rescaled


def _level_under(share: float, persons: Persons) -> float:
    """This share of people spend less than the result, as nearly as whole records allow."""
    level, tied = np.unique(persons.level, return_inverse=True)
    shares = np.bincount(tied, persons.people) / persons.people.sum()
    line = np.interp([share], np.cumsum(shares) - shares / 2, level)
    for _ in range(MOST_STEPS if persons.step and share < 1 else 0):
        miss, move = _newton(shares, level, persons.step, line, np.array([share]))
        if miss < TOLERANCE:
            break
        line = line * move
    return float(line[0])


def _newton(
    shares: Floats, level: Floats, step: float, lines: Floats, wanted: Floats
) -> tuple[float, Floats]:
    """The largest miss of the wanted headcounts, and the factor on each line that would mend it."""
    below = part_below(level[:, None] / lines, step)
    misses, slopes = wanted - shares @ below, SHARPNESS / step * shares @ (below * (1 - below))
    return float(np.abs(misses).max()), np.exp(np.clip(misses / (slopes + 1e-30), -step, step))
