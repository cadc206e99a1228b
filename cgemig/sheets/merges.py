"""What a merged cell means: its value counts for each row, and a number for each column too.

Words that are merged across columns are a title or a heading, so they stay in the first. A row or
a column with nothing of its own only makes its neighbour larger, so it gets no copy.
"""

from bisect import bisect_left, bisect_right

from cgemig.sheets import limits
from cgemig.sheets.book import RawSheet, Rows
from cgemig.sheets.numbers import readings


def shown_and_merged(sheet: RawSheet) -> tuple[Rows, Rows]:
    """This gives the cells without those that a merge hides, and each merged value's copies."""
    if not sheet.merges:
        return sheet.rows, {}
    shown = {row: dict(cells) for row, cells in sheet.rows.items()}
    rows, columns = list(shown), sorted(set[int]().union(*shown.values()))
    merged: Rows = {}
    covered = 0
    for left, top, right, bottom in sheet.merges:
        down, across = _between(rows, top, bottom), _between(columns, left, right)
        covered += len(down) * len(across)
        limits.check_cells(covered)
        value = shown.get(top, {}).get(left)
        is_words = isinstance(value, str) and not readings(value)
        for row, column in ((r, c) for r in down for c in across if (r, c) != (top, left)):
            shown[row].pop(column, None)
            if value is not None and (column == left or not is_words):
                merged.setdefault(row, {})[column] = value
    return {row: cells for row, cells in shown.items() if cells}, merged


def _between(ordered: list[int], first: int, last: int) -> list[int]:
    return ordered[bisect_left(ordered, first) : bisect_right(ordered, last)]
