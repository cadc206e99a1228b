import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl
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


# receiver, payer, value. The poor grow some of their own food and get gifts from the rich.
VILLAGE = """
cfarm,afarm,10  cmill,afarm,10  labour,afarm,40  land,afarm,20  capital,afarm,20
cfarm,amill,30  cmill,amill,20  labour,amill,60  capital,amill,90
cmill,ashop,10  labour,ashop,50  capital,ashop,40
afarm,cfarm,80  afarm,poor,20  amill,cmill,200  ashop,cshop,100  row,cmill,40
poor,labour,50  rich,labour,100  poor,land,10  rich,land,10  poor,capital,10  rich,capital,140
poor,gov,20  poor,rich,10  gov,rich,50  s-i,rich,50
cfarm,poor,20  cmill,poor,40  cshop,poor,20  cfarm,rich,10  cmill,rich,80  cshop,rich,50
cshop,gov,30  cmill,s-i,50  cfarm,row,10  cmill,row,30
"""
ROLES = {
    **dict.fromkeys(["afarm", "amill", "ashop"], "activity"),
    **dict.fromkeys(["cfarm", "cmill", "cshop"], "commodity"),
    **dict.fromkeys(["poor", "rich"], "household"),
    **{name: name for name in ["labour", "land", "capital"]},
    **{"gov": "government", "s-i": "savings_investment", "row": "rest_of_world"},
}


@pytest.fixture
def workbook(tmp_path):
    """Saves sheets as a user would type them: workbook("x.xlsx", Shares=[[...], ...])."""

    def save(name, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / name)
        return name

    return save


@pytest.fixture
def village(workbook):
    cells = [(r, c, float(v)) for r, c, v in (cell.split(",") for cell in VILLAGE.split())]
    return workbook(
        "village.xlsx",
        SAM=[("row", "column", "value"), *cells],
        Accounts=[("account", "role"), *ROLES.items()],
        Notes=[("item", "value"), ("base_year", 2020), ("unit", "USD million")],
    )
