"""Workbooks as a user would type them, and plain ways to read a report."""

import openpyxl
import pandas as pd

BASE_YEAR = 2020


def write_book(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def rows_of(frame, index=False):
    table = frame.reset_index(names="") if index else frame
    return [list(table.columns), *table.itertuples(index=False)]


def write_scenario(path, data, settings, shocks):
    """Each shock is (parameter, change, value), and then perhaps where."""
    return write_book(
        path,
        Settings=[("setting", "value"), ("data", str(data)), *settings.items()],
        Shocks=[("parameter", "change", "value", "where"), *shocks],
    )


def by_item(report, name, baseline=False):
    """The last year's values, where the item alone tells them apart."""
    return report.indicator(name, baseline).iloc[-1].droplevel("region")


def summed(report, name, baseline=False):
    return float(report.indicator(name, baseline).iloc[-1].sum())


def square(report, baseline=False, year=None) -> pd.DataFrame:
    cells = report.sam(year, baseline).pivot(index="row", columns="column", values="value")
    names = cells.index.union(cells.columns)
    return cells.reindex(index=names, columns=names).fillna(0.0)
