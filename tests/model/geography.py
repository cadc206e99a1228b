"""Small economies that lie on a map."""

import openpyxl

from tests.model.books import BASE_YEAR, write_book

PLACES = [
    ("region", "label", "lat", "lon", "weight"),
    ("town", "Port", -30.0, 31.0, 3),
    ("town", "Capital", -26.0, 28.0, 5),
    ("land", "Hills", -24.0, 30.0, 1),
]
GROUPS = [
    ("group", "kind", "members"),
    ("freight", "sector", "trade"),
    ("housing", "sector", "cloth"),
]
FLOWS = {  # each region sells as much as it buys
    "north": {"north": 60.0, "south": 25.0, "east": 15.0},
    "south": {"north": 30.0, "south": 150.0, "east": 20.0},
    "east": {"north": 10.0, "south": 25.0, "east": 15.0},
}


def with_sheets(path, **sheets):
    book = openpyxl.load_workbook(path)
    for name, rows in sheets.items():
        if name in book:
            del book[name]
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def trade_rows(flows=FLOWS):
    rows = [("good", o, d, value) for o in flows for d, value in flows[o].items()]
    return [("commodity", "origin", "destination", "value"), *rows]


def one_good(path, regions=tuple(FLOWS), **sheets):
    """Three regions make one good from labour alone."""
    accounts, cells = {"good": ("commodity", None, "good")}, {}
    for region, sales in zip(regions, FLOWS.values(), strict=True):
        maker, labour, home = (f"{kind}-{region}" for kind in ("maker", "labour", "home"))
        accounts[maker] = ("activity", region, "good")
        accounts[labour] = ("labour", region, "labour")
        accounts[home] = ("household", region, "home")
        circuit = [(maker, "good"), (labour, maker), (home, labour), ("good", home)]
        cells |= dict.fromkeys(circuit, sum(sales.values()))
    return write_book(
        path,
        SAM=[[None, *accounts], *([r, *(cells.get((r, c)) for c in accounts)] for r in accounts)],
        Accounts=[("account", "role", "region", "sector")]
        + [(name, *about) for name, about in accounts.items()],
        **{"Notes": [("item", "value"), ("base_year", BASE_YEAR)], **sheets},
    )
