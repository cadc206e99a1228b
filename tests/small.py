"""A two-region economy for tests of the years, and workbooks as a user would type them."""

from dataclasses import replace

import openpyxl

from tests.model.books import BASE_YEAR, write_book
from tests.model.economies import random_economy

THETA, OMEGA = {"town": 0.08, "land": 0.0}, 0.2
LAST_YEAR = BASE_YEAR + 4
SHOCKS = ("parameter", "where", "change", "value", "from", "to", "name")
TARGETS = (
    *("outcome", "where", "measure", "value", "from", "to"),
    *("instrument", "instrument_where", "paid_by"),
)


def write_study(folder):
    """data/economy.xlsx and scenarios/baseline.xlsx. Workers move from land at 1% a year, and
    back at 0.2%."""
    for part in ("data", "scenarios"):
        (folder / part).mkdir(exist_ok=True)
    economy = replace(random_economy(seed=1), elasticities=[("frisch", "poor", -2.0)])
    data = economy.write(folder / "data" / "economy.xlsx")
    book = openpyxl.load_workbook(data)
    regions = book.create_sheet("Regions")
    regions.append(("region", "area", "theta", "omega"))
    regions.append(("town", "urban", THETA["town"], OMEGA))
    regions.append(("land", "rural", THETA["land"], OMEGA))
    book.save(data)
    growth = [
        (parameter, f"region={region}", "set", rate)
        for parameter in ("labour_growth", "population_growth")
        for region, rate in (("town", 2), ("land", 1))
    ]
    settings = {"extends": None, "data": "economy", "last_year": LAST_YEAR}
    return write_scenario(folder, "baseline", growth, **settings)


def write_scenario(folder, name, shocks=(), targets=(), **settings):
    settings = {"extends": "baseline", **settings}
    return write_book(
        folder / "scenarios" / f"{name}.xlsx",
        Settings=[("setting", "value"), *settings.items()],
        Shocks=[SHOCKS, *shocks],
        Targets=[TARGETS, *targets],
    )


def by_region(report, indicator, baseline=False):
    return report.indicator(indicator, baseline).T.groupby("region").sum().T


def national(report, indicator, baseline=False):
    return report.indicator(indicator, baseline).sum(axis=1)
