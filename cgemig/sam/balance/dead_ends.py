"""Accounts and cells that no scaling can balance, because the money in them never comes back."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cgemig.core.arrays import Flags, Ints
from cgemig.core.errors import listing
from cgemig.core.sam import Role, Sam


def nearest_alike(sam: Sam, position: int, eligible: Flags) -> int | None:
    """The nearest account has the same role, and the same region if one does.

    Classifications list like beside like, so the neighbour is the natural account to merge with.
    """
    account = sam.accounts[position]
    alike = [i for i in sam.positions(account.role).tolist() if eligible[i] and i != position]
    return min(
        alike,
        key=lambda i: (sam.accounts[i].region != account.region, abs(i - position)),
        default=None,
    )


def merge_one_sided(sam: Sam) -> tuple[Sam, dict[str, str], tuple[str, ...]]:
    """An account that only receives, or only pays, is merged into one of the same role.

    The result also names the account that took in each of them, and has notices.
    """
    filled, count = sam.matrix.tocoo(), len(sam.accounts)
    sources, sinks = _directions(sam)
    between = sources != sinks
    pays = np.bincount(sources[between], minlength=count) > 0
    receives = np.bincount(sinks[between], minlength=count) > 0
    home = np.arange(count)
    hosts, notices = {}, []
    for position in np.flatnonzero(pays != receives).tolist():
        account = sam.accounts[position]
        host = nearest_alike(sam, position, pays & receives)
        if host is not None and account.role is not Role.UNKNOWN:
            home[position], hosts[account.name] = host, sam.names[host]
            has, lacks = ("payments", "receipts") if pays[position] else ("receipts", "payments")
            amount = abs(sam.receipts[position] - sam.payments[position])
            notices.append(
                f"{account.name} has {has} of {amount:,.6g} and no {lacks}. "
                f"It was merged into {sam.names[host]}."
            )
    if not hosts:
        return sam, {}, ()
    merged = Sam.from_positions(sam.accounts, home[filled.row], home[filled.col], filled.data)
    return _without(merged, home != np.arange(count)), hosts, tuple(notices)


def remove_dead_ends(sam: Sam) -> tuple[Sam, tuple[str, ...]]:
    """Cells that lie on no circuit of payments are removed, with the accounts that this empties."""
    filled, count = sam.matrix.tocoo(), len(sam.accounts)
    sources, sinks = _directions(sam)
    graph = sparse.csr_array((np.ones(filled.nnz), (sources, sinks)), shape=(count, count))
    _, circuit = connected_components(graph, connection="strong")
    dead = circuit[sources] != circuit[sinks]
    if not dead.any():
        return sam, ()
    rows, columns = filled.row[~dead], filled.col[~dead]
    emptied = np.zeros(count, dtype=bool)
    emptied[sources[dead]] = emptied[sinks[dead]] = True
    emptied[rows] = emptied[columns] = False
    cells = (
        f"{sam.names[column]} to {sam.names[row]} ({value:,.6g})"
        for row, column, value in zip(
            filled.row[dead], filled.col[dead], filled.data[dead], strict=True
        )
    )
    notices = [f"Payments that nothing pays back were removed: {listing(cells, 30)}."]
    if emptied.any():
        names = listing((sam.names[i] for i in np.flatnonzero(emptied)), 30)
        notices.append(f"Accounts that only receive or only pay were removed: {names}.")
    rest = Sam.from_positions(sam.accounts, rows, columns, filled.data[~dead])
    return _without(rest, emptied), tuple(notices)


def _directions(sam: Sam) -> tuple[Ints, Ints]:
    """Each cell's money has a source and a sink. A negative cell runs from row to column."""
    filled = sam.matrix.tocoo()
    forward = filled.data > 0
    return np.where(forward, filled.col, filled.row), np.where(forward, filled.row, filled.col)


def _without(sam: Sam, gone: Flags) -> Sam:
    kept = np.flatnonzero(~gone)
    return Sam(tuple(sam.accounts[i] for i in kept), sam.matrix[kept][:, kept])
