"""Each account gets the role that it has in the best reading, and any doubt about it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.core.sam import Role, Sam
from cgemig.sam.doubts import Rival, with_doubts
from cgemig.sam.roles.customs import by_custom
from cgemig.sam.roles.kinds import CHOICES, KINDS
from cgemig.sam.roles.score import KIND_OF_CHOICE, RULED_OUT, Score
from cgemig.sam.roles.search import search
from cgemig.sam.roles.sectors import with_sectors
from cgemig.sam.roles.vocabulary import HINT

CLOSE_CALL = 0.75  # a reading that scores no more than this worse is nearly as good
CLEARLY_BETTER = 3.0
MOST_RIVALS = 300
_ROLES = np.array([role for _, role in CHOICES], dtype=object)


def infer_roles(sam: Sam, among: Mapping[str, tuple[Role, ...]] | None = None) -> Sam:
    """Each account that has no role gets one, and a sector. What was given is kept.

    `among` limits some accounts to a few roles.
    """
    if not sam.with_role(Role.UNKNOWN):
        return with_sectors(sam)
    score, readings, scores = _searched(sam, tuple((among or {}).items()))
    costs = _costs_within_kinds(score, readings[:, 0])
    choices = costs.argmin(axis=1)
    is_named = score.evidence[np.arange(len(choices)), choices] > 0
    # "Capital" may be the capital account, but the name alone does not say so.
    is_capital = score.evidence[:, CHOICES.index(("factor", Role.CAPITAL))] > HINT
    is_named &= ~(is_capital & (_ROLES[choices] == Role.SAVINGS_INVESTMENT))
    is_level = (costs < costs.min(axis=1, keepdims=True) + CLOSE_CALL).sum(axis=1) > 1
    accounts = [
        replace(account, role=_ROLES[choice]) if account.role is Role.UNKNOWN else account
        for account, choice in zip(sam.accounts, choices, strict=True)
    ]
    for i, account in enumerate(sam.accounts):
        if account.role is Role.UNKNOWN and not score.sizes[i]:
            role = accounts[i].role if is_named[i] else Role.TRANSFER
            accounts[i] = replace(account, role=role, doubt="it has no payments to go by")
    found = by_custom(Sam(tuple(accounts), sam.matrix), score.is_open, is_level)
    is_named |= [a.role is Role.FACTOR_USE_TAX for a in found.accounts]
    rivals = sorted(_rivals(score, readings, scores, found, is_named), key=lambda rival: rival.gap)
    is_overruled = (score.evidence > 0).any(axis=1) & ~is_named
    return with_sectors(
        with_doubts(found, rivals[:MOST_RIVALS], score.is_open, is_named, is_overruled)
    )


def looks_transposed(sam: Sam) -> bool:
    """It does if the payments make good sense with the row paying, and poor sense as they are."""
    score, _, (as_given, *_) = _searched(sam, ())
    # Without names, a poor score more often means that the search has lost its way.
    if as_given < _usual_score(sam) * (1 if score.evidence.any(axis=1).sum() > 1 else 3):
        return False
    turned = search(Score(Sam(sam.accounts, sam.matrix.T.tocsr()), {}))[1][0]
    return bool(turned < min(as_given / 2, as_given - CLEARLY_BETTER, 2 * _usual_score(sam)))


@lru_cache(maxsize=1)  # the test for transposing and the guess that follows it share one search
def _searched(
    sam: Sam, among: tuple[tuple[str, tuple[Role, ...]], ...]
) -> tuple[Score, Ints, Floats]:
    score = Score(sam, dict(among))
    return score, *search(score)


def _usual_score(sam: Sam) -> float:
    """A sound SAM, read rightly, seldom scores more than this."""
    return 3 + 0.25 * len(sam.accounts)


def _costs_within_kinds(score: Score, reading: Ints) -> Floats:
    costs = score.of_roles(np.eye(len(KINDS))[reading[:, None]])[:, 0]
    return np.where(reading[:, None] == KIND_OF_CHOICE, costs, costs + RULED_OUT)


def _rivals(
    score: Score, readings: Ints, scores: Floats, found: Sam, is_named: Ints
) -> Iterator[Rival]:
    """These readings are nearly as good: those that the search met, and changes of one role."""
    best = readings[:, 0]
    # An account without a name is the less sure, the fewer have names and the worse the fit.
    misfit = max(0, scores[0] - _usual_score(found)) / len(best)
    close = np.where(
        is_named, CLOSE_CALL, CLOSE_CALL + 1.5 * (1 - is_named.mean()) ** 2 + 15 * misfit
    )
    close[[bool(a.sector) and a.role is Role.FACTOR_USE_TAX for a in found.accounts]] = -1
    for column in np.unique(readings, axis=1, return_index=True)[1].tolist():
        changed = np.flatnonzero((readings[:, column] != best) & score.is_open)
        gap = (scores[column] - scores[0]) / np.cbrt(max(1, score.weights[changed].sum()))
        if len(changed) and gap < close[changed].max():
            roles = _ROLES[_costs_within_kinds(score, readings[:, column]).argmin(axis=1)]
            doubted = changed[gap < close[changed]].tolist()
            yield Rival(gap, {i: roles[i] for i in changed.tolist()}, doubted)
    costs = _costs_within_kinds(score, best)
    gaps = costs - costs.min(axis=1, keepdims=True)
    for i, choice in np.argwhere(gaps < np.minimum(close, 1)[:, None]).tolist():
        if score.is_open[i]:
            yield Rival(gaps[i, choice], {i: _ROLES[choice]}, [i])
