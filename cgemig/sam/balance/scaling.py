"""The least change to a SAM's cells that balances it and keeps their signs.

Each free cell a becomes a exp(w (u[receiver] - u[payer]) / a), with one multiplier u for each
account and a weight w that says how readily the cell gives way. With w = |a| this is GRAS (Junius
and Oosterhaven 2003, with the objective of Lenzen, Wood and Gallego 2007): positive cells are
scaled by a row factor and a column factor, and negative cells by their inverses.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import cg

from cgemig.core.arrays import Flags, Floats, Ints, Sparse, ratio, sum_by
from cgemig.core.sam import Sam

EXACT = 1e-13  # of an account's size: as near to balance as sums of floats come
MOST_STEPS = 100
LARGEST_STEP = 2.0  # in the logarithm of a cell


@dataclass(frozen=True)
class Locks:
    """Balancing must keep these cells, given as (receiver, payer), and these accounts' totals."""

    cells: frozenset[tuple[str, str]] = frozenset()
    totals: Mapping[str, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.cells or self.totals)


@dataclass(frozen=True, eq=False)
class Conditions:
    """Balance is a set of linear conditions on the filled cells: incidence @ cells = required.

    An account has one condition, receipts - payments = 0. If its total is locked it has two:
    receipts = total, and -payments = -total.
    """

    sam: Sam
    rows: Ints
    columns: Ints
    cells: Floats
    free: Flags
    incidence: Sparse
    required: Floats
    accounts: Ints  # whose condition each is

    @classmethod
    def of(cls, sam: Sam, locks: Locks) -> "Conditions":
        filled = sam.matrix.tocoo()
        count, each = len(sam.accounts), np.arange(filled.nnz)
        locked = np.array([sam.position[name] for name in locks.totals], dtype=np.intp)
        totals = np.array(list(locks.totals.values()), dtype=np.float64)
        paying = np.arange(count)
        paying[locked] = count + np.arange(len(locked))
        required = np.concatenate([np.zeros(count), -totals])
        required[locked] = totals
        incidence = sparse.csr_array(
            (
                np.repeat([1.0, -1.0], filled.nnz),
                (np.concatenate([filled.row, paying[filled.col]]), np.tile(each, 2)),
            ),
            shape=(len(required), filled.nnz),
        )
        incidence.eliminate_zeros()
        kept = [sam.position[row] * count + sam.position[column] for row, column in locks.cells]
        free = ~np.isin(filled.row.astype(np.int64) * count + filled.col, kept)
        accounts = np.concatenate([np.arange(count), locked])
        return cls(sam, filled.row, filled.col, filled.data, free, incidence, required, accounts)

    def sizes(self, cells: Floats) -> Floats:
        return np.asarray((abs(self.incidence) @ np.abs(cells) + np.abs(self.required)) / 2)

    def misses(self, cells: Floats) -> Floats:
        """Each condition is this far from holding, relative to its account's size."""
        return ratio(self.incidence @ cells - self.required, self.sizes(cells))

    def independent(self) -> Ints:
        """Among accounts tied by free cells, the largest balances once all the others do."""
        links = abs(self.incidence[:, np.flatnonzero(self.free)])
        _, cluster = connected_components(links @ links.T, directed=False)
        by_size = np.argsort(-self.sizes(self.cells), kind="stable")
        _, first = np.unique(cluster[by_size], return_index=True)
        return np.sort(np.delete(by_size, first))

    def with_cells(self, cells: Floats) -> Sam:
        return Sam.from_positions(self.sam.accounts, self.rows, self.columns, cells)


def scale(conditions: Conditions, weights: Floats, start: Floats | None = None) -> Floats:
    """Newton's method on the multipliers finds the cells nearest to balance.

    Where the conditions cannot all hold, this is the last try; `Conditions.misses` tells.
    """
    solved = conditions.independent()
    incidence, required = conditions.incidence[solved], conditions.required[solved]
    give = np.where(conditions.free, weights / conditions.cells, 0.0)
    cells = conditions.cells if start is None else start
    for _ in range(MOST_STEPS):
        if np.abs(conditions.misses(cells)[solved]).max(initial=0) <= EXACT / 10:
            break
        slopes = (incidence * (give * cells)) @ incidence.T
        unit = sparse.diags_array(slopes.diagonal() ** -0.5)
        gaps = unit @ (required - incidence @ cells)
        with np.errstate(all="ignore"):
            multipliers, _ = cg(unit @ slopes @ unit, gaps, rtol=1e-9, maxiter=2 * len(gaps) + 50)
        step = give * (incidence.T @ (unit @ multipliers))
        longest = np.abs(step).max()
        if not np.isfinite(longest):
            break
        cells = cells * np.exp(step * LARGEST_STEP / max(longest, LARGEST_STEP))
        if longest < EXACT:
            break
    return cells


def account_sizes(sam: Sam) -> Floats:
    """A size is the mean of receipts and payments, with negative cells counted as positive."""
    filled, count = sam.matrix.tocoo(), len(sam.accounts)
    amounts = np.abs(filled.data)
    return (sum_by(filled.row, amounts, count) + sum_by(filled.col, amounts, count)) / 2


def relative_gaps(sam: Sam) -> Floats:
    """A relative gap is receipts less payments, over the account's size."""
    return ratio(sam.receipts - sam.payments, account_sizes(sam))


def made_exact(sam: Sam) -> Sam:
    """The noise of arithmetic is taken out of a SAM that is otherwise balanced."""
    if np.abs(relative_gaps(sam)).max(initial=0) <= EXACT:
        return sam
    conditions = Conditions.of(sam, Locks())
    return conditions.with_cells(scale(conditions, np.abs(conditions.cells)))
