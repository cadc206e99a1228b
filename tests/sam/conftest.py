import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from cgemig.core.sam import Account, Role, Sam

CONVENTIONS = Path(__file__).parent / "conventions"


@dataclass
class Table:
    """A SAM typed as lines of `payer = role: receiver amount; receiver amount`."""

    roles: dict[str, str]
    matrix: np.ndarray

    @classmethod
    def typed(cls, text):
        roles, cells = {}, []
        for line in text.strip().splitlines():
            if not line.startswith("#"):
                payer, _, rest = line.strip().partition(" = ")
                roles[payer], _, payments = rest.partition(":")
                paid = filter(str.strip, payments.split(";"))
                cells += [(*payment.strip().rsplit(" ", 1), payer) for payment in paid]
        names, matrix = list(roles), np.zeros((len(roles),) * 2)
        for receiver, amount, payer in cells:
            matrix[names.index(receiver), names.index(payer)] = float(amount)
        return cls(roles, matrix)

    def balanced(self):
        """GRAS the slow way: one account at a time is scaled to balance (Osborne 1960)."""
        matrix = self.matrix.copy()
        own = np.diag(matrix.diagonal())
        matrix -= own
        for _ in range(5000):
            if np.abs(matrix.sum(0) - matrix.sum(1)).max() < 1e-11:
                return Table(self.roles, matrix + own)
            for row, column in zip(matrix, matrix.T, strict=True):
                inflow = row[row > 0].sum() - column[column < 0].sum()
                outflow = column[column > 0].sum() - row[row < 0].sum()
                factor = np.sqrt(outflow / inflow) if inflow else 1.0
                row *= factor ** np.sign(row)
                column /= factor ** np.sign(column)
        raise AssertionError("this table cannot be balanced")

    def numbered(self, seed):
        """With codes that say nothing, in another order."""
        order = np.random.default_rng(seed).permutation(len(self.roles))
        roles = list(self.roles.values())
        renamed = {f"Z{i + 1:02}": roles[old] for i, old in enumerate(order)}
        return Table(renamed, self.matrix[order][:, order])

    def sam(self, with_roles=True):
        accounts = tuple(
            Account(name, Role(role) if with_roles else Role.UNKNOWN)
            for name, role in self.roles.items()
        )
        rows, columns = self.matrix.nonzero()
        return Sam.from_positions(accounts, rows, columns, self.matrix[rows, columns])

    def save(self, path):
        with path.open("w", newline="", encoding="utf-8") as file:
            lines = zip(self.roles, self.matrix.tolist(), strict=True)
            rows = [[name, *(cell or "" for cell in cells)] for name, cells in lines]
            csv.writer(file).writerows([["", *self.roles], *rows])
        return path


@pytest.fixture
def table():
    return Table.typed


@pytest.fixture
def convention():
    """A small SAM, with made-up figures, that is named and laid out as some publisher would."""

    def read(name):
        return Table.typed((CONVENTIONS / f"{name}.txt").read_text(encoding="utf-8")).balanced()

    return read
