"""A SAM laid out as a list, a line for each cell: row, column, value."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from cgemig.core.errors import Problem, cell_name, listing
from cgemig.core.sam import Account
from cgemig.sheets import Sheet
from cgemig.sheets.book import Row, Unusable, Value, as_text
from cgemig.workbooks.matrix.grid import (
    FEWEST_ACCOUNTS,
    MOST_ACCOUNTS,
    Area,
    Grid,
    is_figure,
    is_name,
    is_total,
    key_of,
)
from cgemig.workbooks.records import word

_RECEIVER = re.compile(r"(.*_)?(rows?|to|receiver|receiving|recipient|payee)(_.*)?")
_PAYER = re.compile(r"(.*_)?(columns?|cols?|from|payer|paying|spender)(_.*)?")
_VALUE = re.compile(r"(.*_)?(values?|val|amount|flow|payment)(_.*)?")
_WIDEST = 15
_SAMPLE = 5_000
_MOST_FAULTS = 1_000
_TOTAL = -1  # in place of an account's position


@dataclass(frozen=True)
class _Columns:
    header: int  # the row above the first line
    receiver: int
    payer: int
    values: tuple[int, ...]  # more than one is a fault
    is_named: bool  # whether the header says which account pays


def find_long(sheet: Sheet) -> list[Grid]:
    top = dict(islice(sheet.rows.items(), 50))
    if len(top) < FEWEST_ACCOUNTS or max(map(len, top.values())) > _WIDEST:
        return []
    columns = _by_header(sheet, top) or _by_content(sheet)
    return [_read(sheet, columns)] if columns else []


def _by_header(sheet: Sheet, top: dict[int, Row]) -> _Columns | None:
    for row, cells in top.items():
        receivers, payers = _headed(cells, _RECEIVER), _headed(cells, _PAYER)
        if receivers and payers and receivers[0] != payers[0]:
            below = [other for at, other in islice(sheet.rows.items(), _SAMPLE) if at > row]
            values = _value_columns(cells, below, receivers + payers)
            is_square = any(cells[receivers[0]] == other[min(other)] for other in below)
            if values and not (is_square and len(values) > 1):  # "row" is also the rest of world
                return _Columns(row, receivers[0], payers[0], values, is_named=True)
    return None


def _headed(header: Row, pattern: re.Pattern[str]) -> list[int]:
    """The columns with such a header; those of codes come before those of descriptions."""
    words = {column: word(as_text(cell)[:60]) for column, cell in header.items()}
    found = [column for column, text in words.items() if pattern.fullmatch(text)]
    return sorted(found, key=lambda column: bool(re.search("label|name|desc", words[column])))


def _by_content(sheet: Sheet) -> _Columns | None:
    """Two columns that draw on the same names, and a column of figures."""
    names: dict[int, set[Value]] = {}
    for cells in sheet.rows.values():
        for column, cell in cells.items():
            if isinstance(cell, str) and cell[0].isalpha():
                names.setdefault(column, set()).add(cell.casefold())
    for left, right in combinations(sorted(names)[:_WIDEST], 2):
        shared, either = names[left] & names[right], names[left] | names[right]
        if len(shared) < max(FEWEST_ACCOUNTS, len(either) / 2):
            continue
        lines = {
            row: cells
            for row, cells in islice(sheet.rows.items(), _SAMPLE)
            if left in cells and right in cells and any(map(is_figure, cells.values()))
            if cells[left] != cells[right] and as_text(cells[right]).casefold() in shared
        }
        if len(lines) >= min(len(shared), _SAMPLE / 2):
            header = _header_above(sheet, min(lines), left, right)
            values = _value_columns(sheet.rows.get(header, {}), list(lines.values()), [left, right])
            return _Columns(header, left, right, values, is_named=False) if values else None
    return None


def _header_above(sheet: Sheet, line: int, left: int, right: int) -> int:
    """The last row above a known line that is not itself a line of the list."""
    for row in reversed([row for row in islice(sheet.rows, _SAMPLE) if row < line]):
        cells = sheet.rows[row]
        if left not in cells or right not in cells or all(map(is_name, cells.values())):
            return row
    return 0


def _value_columns(header: Row, lines: list[Row], taken: list[int]) -> tuple[int, ...]:
    """Columns of figures, apart from a constant, such as the year, or a count of the lines."""
    if named := [column for column in _headed(header, _VALUE) if column not in taken]:
        return tuple(named)
    found = []
    for column in sorted({column for cells in lines for column in cells} - set(taken)):
        figures = [as_text(c[column]) for c in lines if column in c and is_figure(c[column])]
        is_count = column < min(taken) and all(figure.isdigit() for figure in figures)
        if 2 * len(figures) > len(lines) and not is_count:
            found.append((column, len(set(figures)) > 1))
    return tuple([c for c, varies in found if varies] or [c for c, _ in found])


class _Positions(dict[Value, int]):
    """The position of the account that a cell names. New names are added as they come."""

    def __init__(self) -> None:
        self.accounts: list[Account] = []
        self._by_key: dict[str, int] = {}

    def __missing__(self, cell: Value) -> int:
        name = as_text(cell)
        if is_total(name):
            self[cell] = _TOTAL
        else:
            self[cell] = self._by_key.setdefault(key_of(name), len(self.accounts))
            if self[cell] == len(self.accounts):
                self.accounts.append(Account(name))
        return self[cell]

    def respell(self, cells: Iterable[Value]) -> None:
        """An account that is spelled in several ways takes the commonest."""
        if len(self) > len(self.accounts):
            for cell, _ in reversed(Counter(cells).most_common()):
                if cell in self and self[cell] != _TOTAL:
                    self.accounts[self[cell]] = Account(as_text(cell))


def _read(sheet: Sheet, columns: _Columns) -> Grid:
    value = columns.values[0]
    header = sheet.rows.get(columns.header)
    positions = _Positions()
    faults: list[Problem] = []
    located: list[int] = []
    for row, cells in sheet.rows.items():
        if row <= columns.header or cells == header:
            continue
        receiver, payer = cells.get(columns.receiver), cells.get(columns.payer)
        if isinstance(receiver, str | float) and isinstance(payer, str | float):
            if value in cells:
                located += positions[receiver], positions[payer], row, value
        elif value in cells and not (is_name(cells[value]) or is_total(as_text(receiver or payer))):
            column = columns.payer if isinstance(receiver, str | float) else columns.receiver
            cell = cells.get(column)
            reason = cell.reason if isinstance(cell, Unusable) else "this line names no account."
            faults.append(Problem(sheet.place(row, column), reason))
        if len(positions.accounts) > MOST_ACCOUNTS or len(faults) > _MOST_FAULTS:
            break
    lines = np.array(located, dtype=np.intp).reshape(-1, 4)
    lines = lines[(lines[:, :2] != _TOTAL).all(axis=1)]
    used = (columns.receiver, columns.payer, value)
    positions.respell(cells[at] for cells in sheet.rows.values() for at in used[:2] if at in cells)
    area = Area(max(columns.header, 1), min(used), max(sheet.rows), max(used))
    grid = Grid(sheet, area, tuple(positions.accounts), lines)
    faults = _too_many_values(sheet, columns) or faults + _repeats(grid)
    notice = "The list's header does not say which account pays; the second was taken to."
    notices = () if columns.is_named else (notice,)
    return Grid(sheet, area, grid.accounts, lines, tuple(faults), notices, is_long=True)


def _too_many_values(sheet: Sheet, columns: _Columns) -> list[Problem]:
    if len(columns.values) == 1:
        return []
    found = listing(cell_name(max(columns.header, 1), column) for column in columns.values)
    message = f'several columns could hold the values ({found}). Call the right one alone "value".'
    return [Problem(sheet.place(), message)]


def _repeats(grid: Grid) -> list[Problem]:
    receivers, payers, rows, columns = grid.cells.T
    _, first, pair = np.unique(
        receivers * len(grid.accounts) + payers, return_index=True, return_inverse=True
    )
    return [
        Problem(
            grid.sheet.place(int(rows[line]), int(columns[line])),
            f"the payment from {grid.accounts[payers[line]].name} to "
            f"{grid.accounts[receivers[line]].name} is also in row {rows[first[pair[line]]]}. "
            "Keep one line, with their sum if both are meant.",
        )
        for line in np.flatnonzero(first[pair] != np.arange(len(pair)))[:_MOST_FAULTS]
    ]
