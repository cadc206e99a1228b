"""The regional shares of every cell while they are worked out, and the SAM that they give."""

from collections import Counter

import numpy as np

from cgemig.core.arrays import Flags, Floats, Ints
from cgemig.core.errors import InputError, Place, listing
from cgemig.core.sam import Account, Role, Sam
from cgemig.sam.regionalise.geography import Geography
from cgemig.sam.regionalise.plan import REGIONAL
from cgemig.sam.renaming import Heirs


class CellShares:
    """Row k of `paid` and `received` shares cell k among the payer's and the receiver's regions.

    Row i of `of_account` shares account i's total. Rows stay zero for national accounts.
    """

    def __init__(self, sam: Sam, regions: int) -> None:
        filled = sam.matrix.tocoo()
        self.sam = sam
        self.receiver: Ints = filled.row.astype(np.intp)
        self.payer: Ints = filled.col.astype(np.intp)
        self.value: Floats = filled.data
        self.paid = np.zeros((filled.nnz, regions))
        self.received = np.zeros((filled.nnz, regions))
        self.of_account = np.zeros((len(sam.accounts), regions))

    def to(self, *roles: Role) -> Flags:
        return np.isin(self.receiver, self.sam.positions(*roles))

    def by(self, *roles: Role) -> Flags:
        return np.isin(self.payer, self.sam.positions(*roles))

    def spread(self, account: int, shares: Floats) -> None:
        """The account and all its cells get the same shares."""
        self.of_account[account] = shares
        self.paid[self.payer == account] = shares
        self.received[self.receiver == account] = shares

    def amounts_paid(self, cells: Flags) -> Floats:
        return self.value[cells, None] * self.paid[cells]

    def amounts_received(self, cells: Flags) -> Floats:
        return self.value[cells, None] * self.received[cells]

    def assemble(self, geography: Geography) -> tuple[Sam, Heirs]:
        accounts, place, heirs = self._new_accounts(geography)
        payer_split, receiver_split = self.by(*REGIONAL), self.to(*REGIONAL)
        # A national end takes the other end's shares, so that the whole cell counts as local.
        self.paid[~payer_split] = self.received[~payer_split]
        self.received[~receiver_split] = self.paid[~receiver_split]
        national = ~payer_split & ~receiver_split
        self.paid[national, 0] = self.received[national, 0] = 1.0

        local = np.minimum(self.paid, self.received)
        cell, region = np.nonzero(local)
        pieces = [(cell, region, region, local[cell, region])]
        for k in np.flatnonzero((self.paid != self.received).any(axis=1)):
            leaving, arriving = self.paid[k] - local[k], self.received[k] - local[k]
            if leaving.sum() > 1e-15:  # less is rounding
                crossing = np.outer(arriving, leaving) / leaving.sum()
                into, out_of = np.nonzero(crossing)
                pieces.append((np.full(len(into), k), into, out_of, crossing[into, out_of]))
        cell, into, out_of, share = map(np.concatenate, zip(*pieces, strict=True))
        rows, columns = place[self.receiver[cell], into], place[self.payer[cell], out_of]
        return Sam.from_positions(accounts, rows, columns, self.value[cell] * share), heirs

    def _new_accounts(self, geography: Geography) -> tuple[tuple[Account, ...], Ints, Heirs]:
        """The array holds the position of each old account's part in each new region."""
        accounts: list[Account] = []
        place = np.full(self.of_account.shape, -1, dtype=np.intp)
        heirs: dict[str, dict[str, float]] = {}
        for i, old in enumerate(self.sam.accounts):
            if old.role not in REGIONAL:
                place[i] = len(accounts)
                accounts.append(old)
                heirs[old.name] = {old.name: 1.0}
                continue
            heirs[old.name] = {}
            for region in np.flatnonzero(self.of_account[i]):
                place[i, region] = len(accounts)
                accounts.append(geography.part_of(old, geography.names[region]))
                heirs[old.name][accounts[-1].name] = float(self.of_account[i, region])
        if twice := [name for name, n in Counter(a.name for a in accounts).items() if n > 1]:
            raise InputError.at(
                Place(), f"two accounts would be called {listing(twice)}. Rename the region."
            )
        return tuple(accounts), place, heirs
