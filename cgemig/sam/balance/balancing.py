"""A SAM whose gaps are more than rounding is balanced, keeping signs, zeros and what is locked."""

from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Place, Problems, listing
from cgemig.core.sam import Sam
from cgemig.sam.balance.dead_ends import merge_one_sided, remove_dead_ends
from cgemig.sam.balance.scaling import Conditions, Locks, scale

HOLDS = 1e-10  # of an account's size
VANISHED = 1e-8  # of a cell: the locks leave no room for it


@dataclass(frozen=True)
class Change:
    receiver: str
    payer: str
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Balanced:
    sam: Sam
    changes: tuple[Change, ...]  # the largest first
    notices: tuple[str, ...]  # the accounts and cells that were merged or removed first


def balance(
    sam: Sam, locks: Locks | None = None, place: Place | None = None, cross_entropy: bool = False
) -> Balanced:
    """Under GRAS or cross-entropy, totals that are not locked settle where cells change least."""
    locks, place = locks or Locks(), place or Place()
    merged, _, merges = merge_one_sided(sam)
    live, removals = remove_dead_ends(merged)
    _require_locks_left(sam, live, locks, place)
    conditions = Conditions.of(live, locks)
    weights = np.abs(conditions.cells)
    cells = scale(conditions, weights)
    _require_balance(conditions, cells, place)  # so IPOPT is never set a problem with no solution
    if cross_entropy:
        from cgemig.sam.balance.entropy import least_cross_entropy  # loads Pyomo

        cells = scale(conditions, weights, start=least_cross_entropy(conditions, not locks))
    moved = np.abs(cells - conditions.cells)
    changes = tuple(
        Change(
            live.names[conditions.rows[i]],
            live.names[conditions.columns[i]],
            float(conditions.cells[i]),
            float(cells[i]),
        )
        for i in np.argsort(-moved, kind="stable").tolist()
        if moved[i] > HOLDS * weights[i]
    )
    return Balanced(conditions.with_cells(cells), changes, (*merges, *removals))


def _require_locks_left(sam: Sam, live: Sam, locks: Locks, place: Place) -> None:
    problems = Problems()
    if not live.matrix.nnz:
        problems.add(place, "no payment ever comes back to its payer, so this is not a SAM.")
    reason = "it belongs to, or takes in, an account that only receives or only pays"
    for receiver, payer in sorted(locks.cells):
        is_left = receiver in live.position and payer in live.position
        if not is_left or live.cell(receiver, payer) != sam.cell(receiver, payer):
            fault = f"the cell {receiver},{payer} cannot be kept: {reason}."
            problems.add(place, f"{fault} Fill in that account's other side, or drop the lock.")
    for name in locks.totals.keys() - live.position.keys():
        fault = f"the total of {name} cannot be kept, as it only receives or only pays."
        problems.add(place, f"{fault} Fill in its other side, or drop the lock.")
    problems.raise_if_any()


def _require_balance(conditions: Conditions, cells: Floats, place: Place) -> None:
    names = conditions.sam.names
    misses = np.abs(conditions.misses(cells))
    vanished = np.flatnonzero(cells / conditions.cells < VANISHED)
    if misses.max(initial=0) <= HOLDS and not len(vanished):
        return
    worst = [conditions.accounts[k] for k in np.argsort(-misses) if misses[k] > HOLDS]
    squeezed = [f"{names[conditions.rows[i]]},{names[conditions.columns[i]]}" for i in vanished]
    lines = ["the SAM cannot be balanced with these locks while every cell keeps its sign."]
    if worst:
        lines.append(f"These accounts stay out: {listing(dict.fromkeys(names[i] for i in worst))}.")
    if squeezed:
        lines.append(f"These cells would have to vanish: {listing(squeezed)}.")
    raise InputError.at(place, "\n  ".join([*lines, "Drop or change a lock on them."]))
