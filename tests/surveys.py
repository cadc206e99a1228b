"""A two-region economy with a made-up survey, and poverty worked out directly from records."""

import numpy as np
import openpyxl
import pandas as pd

from tests.model.books import rows_of
from tests.model.economies import random_economy

ACCOUNTS = ("poor-town", "rich-town", "poor-land", "rich-land")
LINES = [("name", "line", "headcount"), ("basic", 900), ("upper", 2000)]


def write_data(path, notes=(), **sheets):
    """The poor are made poorer by being three times as many. A sheet's name has _ for a space."""
    made = random_economy(seed=1)
    made.elasticities = [("frisch", "poor", -2.0)]
    made.population = [
        (name, 3 * persons, *rest) if name.startswith("poor") else (name, persons, *rest)
        for name, persons, *rest in made.population
    ]
    book = openpyxl.load_workbook(made.write(path))
    for row in (("unit", "R million"), *notes):
        book["Notes"].append(row)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows_of(rows) if isinstance(rows, pd.DataFrame) else rows:
            sheet.append(list(row))
    book.save(path)
    return path


def records(count=400, seed=0):
    random = np.random.default_rng(seed)
    household = np.resize(ACCOUNTS, count)
    median = np.where(np.char.startswith(household, "poor"), 900, 2500)
    return pd.DataFrame(
        {
            "household": household,
            "weight": random.uniform(5, 50, count).round(3),
            "persons": random.integers(1, 8, count),
            "spending": (median * random.lognormal(0, 0.6, count)).round(4),
        }
    )


def directly(people, spending, line, ranked_by=None):
    """The headcount, the gap, the Gini index and the ten deciles' means, by their definitions."""
    people, spending = np.asarray(people, float), np.asarray(spending, float)
    share = people / people.sum()
    apart = sum(s * share @ np.abs(spending - x) for s, x in zip(share, spending, strict=True))
    order = np.argsort(spending if ranked_by is None else np.asarray(ranked_by))
    above = np.cumsum(share[order])
    inside = [
        (np.minimum(above, (d + 1) / 10) - np.maximum(above - share[order], d / 10)).clip(0)
        for d in range(10)
    ]
    return [
        100 * share @ (spending < line),
        100 * share @ np.maximum(1 - spending / line, 0),
        100 * apart / (2 * share @ spending),
        *(np.average(spending[order], weights=part) for part in inside),
    ]


def reported(report, line="all", baseline=False, year=None):
    """The same figures from results.csv."""
    frame = report.frame
    name = frame.scenario.iloc[-1 if baseline else 0]
    rows = frame[(frame.scenario == name) & (frame.year == (year or frame.year.max()))]
    value = rows[rows.region == "all"].set_index(["indicator", "item"]).value
    keys = [("poverty_headcount", line), ("poverty_gap", line), ("gini", "all")]
    return value[keys + [("decile_welfare", str(d)) for d in range(1, 11)]].tolist()


def growth_of(report, indicator, baseline=False):
    """Each household account's last year, over the baseline's first."""
    now = report.indicator(indicator, baseline).iloc[-1]
    return (now / report.indicator(indicator, True).iloc[0]).droplevel("region")
