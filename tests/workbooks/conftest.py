import csv

import numpy as np
import openpyxl
import pytest

from cgemig.core.economy import (
    Economy,
    Elasticity,
    Group,
    Region,
    Route,
    SpendingBand,
    Workforce,
)
from cgemig.core.sam import Account, Role, Sam
from cgemig.workbooks.data import write_economy

ACCOUNTS = (
    Account("afarm", Role.ACTIVITY, "Rural", "farm", "Farming"),
    Account("amill", Role.ACTIVITY, "City", "mill", "Milling"),
    Account("cfarm", Role.COMMODITY, "", "farm", "Grain"),
    Account("cmill", Role.COMMODITY, "", "mill", "Flour"),
    Account("lab-r", Role.LABOUR, "Rural", "lab", "Rural labour"),
    Account("lab-c", Role.LABOUR, "City", "lab", "City labour"),
    Account("cap", Role.CAPITAL, "", "", "Capital"),
    Account("hhd-r", Role.HOUSEHOLD, "Rural", "hhd", "Ménages ruraux"),
    Account("hhd-c", Role.HOUSEHOLD, "City", "hhd", "Ménages urbains"),
    Account("gov", Role.GOVERNMENT, "", "", "Government"),
    Account("stax", Role.SALES_TAX, "", "", "Sales tax"),
    Account("s-i", Role.SAVINGS_INVESTMENT, "", "", "Savings"),
    Account("row", Role.REST_OF_WORLD, "", "", "Rest of world"),
)
PAYMENTS = {  # payer -> receiver -> amount; every account balances
    "afarm": {"cfarm": 200.25, "cmill": 300, "lab-r": 1200.5, "cap": 299.25},
    "amill": {"cfarm": 900, "cmill": 600, "lab-c": 1500, "cap": 1000},
    "cfarm": {"afarm": 2000, "stax": 50, "row": 250},
    "cmill": {"amill": 4000, "stax": 350, "row": 1150},
    "lab-r": {"hhd-r": 1200.5},
    "lab-c": {"hhd-c": 1500},
    "cap": {"hhd-r": 299.25, "hhd-c": 1000},
    "hhd-r": {"cfarm": 499.75, "cmill": 900, "s-i": 100},
    "hhd-c": {"cfarm": 400, "cmill": 1500, "s-i": 600},
    "gov": {"cmill": 520, "s-i": -120},
    "stax": {"gov": 400},
    "s-i": {"cmill": 880},
    "row": {"cfarm": 300, "cmill": 800, "s-i": 300},
}


@pytest.fixture
def cells():
    """The small SAM as {(receiver, payer): amount}."""
    return {(to, payer): x for payer, paid in PAYMENTS.items() for to, x in paid.items()}


@pytest.fixture
def matrix(cells):
    """The small SAM as rows of a sheet, with one row and one column of names."""
    names = [account.name for account in ACCOUNTS]
    return [[None, *names]] + [[to, *(cells.get((to, payer)) for payer in names)] for to in names]


@pytest.fixture
def economy(cells):
    return Economy(
        Sam.from_cells(ACCOUNTS, ((*pair, x) for pair, x in cells.items())),
        2018,
        name="Two towns",
        unit="KSh million",
        unit_size=1e6,
        currency="KSh",
        regions=(
            Region("Rural", "Countryside", False, 0.02, 0.05, 0.3),
            Region("City", "The capital", True, 0.08, 0.1, 0.7),
        ),
        groups=(
            Group("food", "sector", ("farm", "mill"), "Food"),
            Group("towns", "region", ("City",)),
        ),
        elasticities=(
            Elasticity("armington", ("cfarm",), 1.5),
            Elasticity("value_added", ("all",), 0.7),
            Elasticity("income", ("food", "all"), 0.6),
            Elasticity("income", ("cmill", "hhd-c"), 1.25),
            Elasticity("frisch", ("hhd-r",), -2.5),
        ),
        persons={"hhd-r": 3_000_000, "hhd-c": 1_250_000},
        workforce={"lab-r": Workforce(1_100_000, 0.07), "lab-c": Workforce(500_000, 0.25, 0.4)},
        routes=(Route("Rural", "City", 0.012), Route("City", "Rural", 0.0035, "lab")),
        bands=(
            SpendingBand("hhd", "low", 2e6, 900.5),
            SpendingBand("hhd", "high", 2.25e6, 2399.25),
        ),
        notes=("Made up for tests.", "=1+1 is text here."),
    )


@pytest.fixture
def save(tmp_path):
    """Saves rows as a CSV file, or rows or {sheet: rows} as a workbook."""

    def run(content, name="sam.xlsx", encoding="utf-8", delimiter=","):
        path = tmp_path / name
        if path.suffix != ".xlsx":
            with path.open("w", newline="", encoding=encoding) as file:
                csv.writer(file, delimiter=delimiter).writerows(content)
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (content if isinstance(content, dict) else {"Data": content}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return path

    return run


@pytest.fixture
def edited(economy, tmp_path):
    """The small data workbook after edits such as {"Regions!D2": 0.5}, or by a function."""

    def run(edits):
        path = write_economy(economy, tmp_path / "economy.xlsx", overwrite=True)
        book = openpyxl.load_workbook(path)
        if callable(edits):
            edits(book)
        else:
            for address, value in edits.items():
                sheet, cell = address.split("!")
                book[sheet][cell] = value
        book.save(path)
        return path

    return run


@pytest.fixture
def assert_same():
    def run(found, expected):
        assert found.sam.accounts == expected.sam.accounts
        assert np.allclose(found.sam.matrix.toarray(), expected.sam.matrix.toarray(), rtol=1e-14)
        for part in ("base_year", "name", "unit", "unit_size", "currency", "notes", "regions"):
            assert getattr(found, part) == getattr(expected, part)
        for part in ("groups", "elasticities", "persons", "workforce", "bands"):
            assert getattr(found, part) == getattr(expected, part)
        assert [vars(r) for r in found.routes] == [pytest.approx(vars(r)) for r in expected.routes]

    return run
