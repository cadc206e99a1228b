"""The cells that rows of every sheet of a scenario have in common."""

from typing import Any

from cgemig.core.errors import unknown
from cgemig.workbooks.records import Record, word

OTHER_SPELLINGS = {"value": "level", "per_cent": "percent"}


def keyword(record: Record, column: str, valid: dict[str, str]) -> str:
    typed = word(record.text(column)) or ("percent" if "%" in record.text(column) else "")
    typed = OTHER_SPELLINGS.get(typed, typed) if OTHER_SPELLINGS.get(typed) in valid else typed
    if typed not in valid and record.text(column):
        record.refuse(column, unknown(column, record.text(column), valid))
    return typed if typed in valid else ""


def _year(record: Record, column: str) -> int | None:
    year = record.plain(column)
    if year is not None and not year.is_integer():
        record.refuse(column, f"{year:g} is not a year. Give a whole number, or leave it empty.")
        return None
    return None if year is None else int(year)


def placing(record: Record, columns: tuple[str, ...]) -> dict[str, Any]:
    """A row applies here and in these years, and has this name and these cells."""
    return {
        "where": record.text("where"),
        "start": _year(record, "from"),
        "end": _year(record, "to"),
        "name": record.text("name"),
        "places": {column: record.place(column) for column in columns},
    }


def setting_name(typed: str) -> str:
    return ".".join(word(part) for part in typed.split("."))


def years_filled(record: Record) -> list[str]:
    return [column for column in record.columns if column.isdigit() and record.has(column)]
