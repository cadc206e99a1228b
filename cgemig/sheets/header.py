"""The header of a long table, which may lie under a title."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from cgemig.sheets.book import Sheet, as_text

HEADER_WITHIN = 50  # rows from the top
IsWanted = Callable[[str], bool]  # given a header


def header_of(
    rows: Iterable[tuple[int, Mapping[int, str]]], is_wanted: IsWanted
) -> tuple[int, dict[int, str]]:
    """The first row near the top that has the most wanted headers, with its number."""
    near = list(islice(rows, HEADER_WITHIN)) or [(1, {})]
    number, cells = max(near, key=lambda row: sum(map(is_wanted, row[1].values())))
    return number, {column: text for column, text in cells.items() if text}


def texts_of(sheet: Sheet) -> Iterable[tuple[int, dict[int, str]]]:
    return ((row, {c: as_text(v) for c, v in cells.items()}) for row, cells in sheet.rows.items())
