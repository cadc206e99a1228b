"""The workbook that the benchmark edits between runs."""

from cgemig.workbooks.writing import TableSheet, write_book


def write_tariff_cut(file: str, per_cent: float) -> None:
    """It names no format, so that any commit reads it."""
    shock = ("import_tariff", "percent", -per_cent)
    sheets = [
        TableSheet("Settings", ("setting", "value"), [("extends", "A1_invest")]),
        TableSheet("Shocks", ("parameter", "change", "value"), [shock]),
    ]
    write_book(file, sheets, overwrite=True)
