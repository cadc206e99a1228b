"""A local search for the reading with the best score, and for those that come near it."""

import numpy as np

from cgemig.core.arrays import Floats, Ints, ratio
from cgemig.sam.roles.kinds import KIND, KINDS
from cgemig.sam.roles.score import KIND_OF_CHOICE, RULED_OUT, Score

FROM_AFAR, FROM_NEARBY = np.geomspace(0.5, 0.03, 14), np.geomspace(0.3, 0.03, 5)  # temperatures
MOST_SEEDS, MOST_TRIALS, MOST_ROUNDS = 12, 80, 6
EFFORT = 1_500_000  # the readings tried at once, times the size of the SAM
_SURE = np.eye(len(KINDS))
# Activities and commodities are apart, or are not: the producer, the good, and what is barred.
_FORMS = (("activity", "commodity", "sector"), ("sector", "sector", "activity"))
_HUBS = [KIND[kind] for kind in ("household", "government", "savings", "world", "regional")]


def search(score: Score) -> tuple[Ints, Floats]:
    """The readings found (accounts down, readings across) come with their scores, best first."""
    room = max(4, EFFORT // (score.ties.nnz + 40 * len(score.sizes)))
    if score.is_open.any():
        readings = _settle(score, *_starts(score, min(MOST_SEEDS, room // 4)), FROM_AFAR)
    else:
        readings = KIND_OF_CHOICE[score.prior.argmin(axis=1)][:, None]
    scores = score.of_readings(readings)
    for _ in range(MOST_ROUNDS if score.is_open.any() else 0):
        best = scores.min()
        tried = _trials(score, readings[:, scores.argmin()], min(MOST_TRIALS, room))
        readings, scores = np.hstack([readings, tried]), np.r_[scores, score.of_readings(tried)]
        if scores.min() > best - 1e-6:
            break
    order = np.argsort(scores.round(6), kind="stable")
    return readings[:, order], scores[order]


def _starts(score: Score, seeds: int) -> tuple[Floats, Floats]:
    """The names are one start. In each other one, a large account is held to be a household."""
    named = (score.evidence > 0) @ _SURE[KIND_OF_CHOICE] > 0
    starts, barred = [named.astype(float)], [np.zeros(named.shape)]
    for household in np.lexsort((-score.sizes, ~named[:, KIND["household"]]))[:seeds].tolist():
        is_seed = np.arange(len(named)) == household
        goods, sources = (side.T @ is_seed > 0 for side in (score.paid, score.received))
        factors = sources & ~goods & (score.paid @ goods < 0.2)
        pool = sources & (sources.sum() == 1) & (score.paid @ ~is_seed > 0.1)
        if pool.any():  # all income may pass through a regional household
            factors = score.received.T @ pool > 0.08
        producers = score.received.T @ factors > 0.01
        for producer, good, other in _FORMS:
            start = np.zeros(named.shape)
            start[goods], start[producers] = _SURE[KIND[good]], _SURE[KIND[producer]]
            start[producers & (score.paid @ factors > 0.9)] = _SURE[KIND["value_added"]]
            start[pool] = _SURE[KIND["regional"]]
            start[factors], start[household] = _SURE[KIND["factor"]], _SURE[KIND["household"]]
            starts.append(np.where(named.any(axis=1, keepdims=True), named, start))
            barred.append(np.outer(score.is_open, _SURE[KIND[other]]))
            if not named[household].any():
                barred[-1][household] = 1 - start[household]
    beliefs = np.stack(starts, axis=1)
    return ratio(beliefs, beliefs.sum(axis=2, keepdims=True)), np.stack(barred, axis=1)


def _trials(score: Score, best: Ints, count: int) -> Ints:
    """In each trial one account, with its family, is held to another kind, and the rest adapt."""
    each = np.arange(len(best))
    costs = np.add(*score.of_kinds(_SURE[best[:, None]]))[:, 0]
    extra = costs - costs[each, best][:, None]
    # An institution looks bad in another's place until those that deal with it have moved too.
    extra[np.outer(np.isin(best, _HUBS), np.isin(range(len(KINDS)), _HUBS))] /= 5
    extra[each, best] = extra[score.sizes == 0] = np.inf
    count = max(1, min(count, int((extra < RULED_OUT / 10).sum())))
    likeliest = np.argsort(extra, axis=None, kind="stable")[:count]
    starts = np.repeat(_SURE[best[:, None]], len(likeliest), axis=1)
    barred = np.zeros(starts.shape)
    for trial, (account, kind) in enumerate(zip(*np.divmod(likeliest, len(KINDS)), strict=True)):
        family = score.families @ (score.families.T @ (each == account)) > 0
        movers = family & (best == best[account])
        if movers.sum() < 2 or movers.argmax() != account:
            movers = each == account
        if kind in _HUBS[1:]:
            starts[best == kind, trial] = _SURE[best[account]]  # the two change places
        starts[score.paid @ movers > 0.9, trial] = 0
        starts[movers, trial], barred[movers, trial] = _SURE[kind], 1 - _SURE[kind]
    return _settle(score, starts, barred, FROM_NEARBY)


def _settle(score: Score, beliefs: Floats, barred: Floats, temperatures: Floats) -> Ints:
    """This is mean-field annealing: beliefs follow the costs, ever more sharply."""
    for temperature in temperatures:
        costs = np.add(*score.of_kinds(beliefs)) + RULED_OUT / 10 * barred
        odds = np.exp(np.maximum((costs.min(axis=2, keepdims=True) - costs) / temperature, -30))
        beliefs = (beliefs + odds / odds.sum(axis=2, keepdims=True)) / 2
    return np.asarray(beliefs.argmax(axis=2))
