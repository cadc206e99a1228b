import openpyxl
import pytest

from cgemig.core.folders import bundled_folder
from cgemig.workbooks.data import load_economy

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


@pytest.fixture(scope="session")
def bundled_data():
    return bundled_folder() / "data"


@pytest.fixture(scope="session")
def south_africa(bundled_data):
    return load_economy(bundled_data / "south_africa_2015.xlsx")
