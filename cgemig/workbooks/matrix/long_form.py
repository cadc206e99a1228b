"""A SAM laid out as a list, a line for each cell: row, column, value."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from cgemig.core.arrays import Ints
from cgemig.core.errors import InputError, Place, Problem, cell_name, listing, unknown
from cgemig.core.sam import Account
from cgemig.sam.balance.gaps import quoted
from cgemig.sheets import Sheet
from cgemig.sheets.book import Row, Rows, Unusable, Value, as_text
from cgemig.sheets.numbers import is_nil
from cgemig.workbooks.matrix.grid import (
    MOST_ACCOUNTS,
    Area,
    Grid,
    is_name,
    is_total,
    key_of,
    rough_value,
)
from cgemig.workbooks.matrix.list_columns import YEAR, Columns, find_columns

_MOST_FAULTS = 1_000
_TOTAL = -1  # in place of an account's position
Parts = tuple[Value, ...]  # what the columns of one side say of an account


def find_long(sheet: Sheet, only: Sequence[str] = ()) -> list[Grid]:
    """`only` keeps the lines that meet each condition, typed as COLUMN=VALUE."""
    columns = find_columns(sheet)
    if not columns:
        return []
    header = sheet.rows.get(columns.header, {})
    lines = {row: c for row, c in sheet.rows.items() if row > columns.header and c != header}
    units = _units(lines, columns)
    if units:
        del lines[min(lines)]
    for condition in only:
        lines = _chosen(lines, header, condition)
    grid = _read(sheet, columns, lines)
    faults = _too_many_values(sheet, columns)
    if not faults and (repeats := _repeats(grid)):
        faults = _several_sams(grid, columns) or repeats
    notice = "The list's header does not say which account pays; the second was taken to."
    first = next(iter(lines.values()), {})
    years = [f"year {text}" for text in _constants(lines, first) if YEAR.fullmatch(text)]
    return [
        replace(
            grid,
            faults=(*grid.faults, *faults),
            notices=() if columns.is_headed else (notice,),
            clues=(*years, as_text(header.get(columns.values[0])), units),
            says_who_pays=columns.says_who_pays,
        )
    ]


def _units(lines: Rows, columns: Columns) -> str:
    """The first line gives units if it has words for an amount, and names no known account."""
    first, *others = lines.values() or [{}]
    words, receiver = first.get(columns.values[0], 0.0), first.get(columns.receivers[-1])
    if not is_name(words) or any(receiver in cells.values() for cells in others):
        return ""
    return as_text(words)


def _constants(lines: Rows, first: Row) -> list[str]:
    same = [at for at in first if all(c.get(at, first[at]) == first[at] for c in lines.values())]
    return [as_text(first[at]) for at in same]


def _heading(header: Row, column: int) -> str:
    """A column without a header goes by its letter."""
    return as_text(header.get(column)) or cell_name(1, column)[:-1]


def _chosen(lines: Rows, header: Row, condition: str) -> Rows:
    name, _, wanted = (part.strip() for part in condition.partition("="))
    place = Place(f"--only {condition}")
    if not (name and wanted):
        raise InputError.at(place, "give a column and a value, such as --only Region=North.")
    headings = {_heading(header, at): at for at in header or next(iter(lines.values()))}
    column = next((at for text, at in headings.items() if text.lower() == name.lower()), None)
    if column is None:
        raise InputError.at(place, unknown("column", name, headings))
    found = {row: as_text(cells.get(column)) for row, cells in lines.items()}
    kept = {row: lines[row] for row, text in found.items() if text.lower() == wanted.lower()}
    if not kept:
        raise InputError.at(place, unknown(name, wanted, filter(None, found.values())))
    return kept


def _read(sheet: Sheet, columns: Columns, lines: Rows) -> Grid:
    value, width = columns.values[0], len(columns.receivers)
    sides = (*columns.receivers, *columns.payers)
    names_in = itemgetter(*sides)
    numbers: dict[Parts, int] = {}
    faults: list[Problem] = []
    located: list[int] = []
    for row, cells in lines.items():
        if value not in cells:
            continue
        lacking = [at for at in sides if not isinstance(cells.get(at), str | float)]
        if not lacking:
            parts = names_in(cells)
            receiver = numbers.setdefault(parts[:width], len(numbers))
            located += receiver, numbers.setdefault(parts[width:], len(numbers)), row, value
        elif not _is_aside(cells, value):
            cell = cells.get(lacking[0])
            reason = cell.reason if isinstance(cell, Unusable) else "this line names no account."
            faults.append(Problem(sheet.place(row, lacking[0]), reason))
        if len(numbers) > 2 * MOST_ACCOUNTS or len(faults) > _MOST_FAULTS:
            break
    found = np.array(located, dtype=np.intp).reshape(-1, 4)
    headings = [as_text(sheet.rows.get(columns.header, {}).get(at)) for at in columns.receivers]
    accounts, positions = _accounts(list(numbers), np.bincount(found[:, :2].ravel()), headings)
    found[:, :2] = np.array(positions, dtype=np.intp)[found[:, :2]]
    area = Area(max(columns.header, 1), min(*sides, value), max(sheet.rows), max(*sides, value))
    kept = found[(found[:, :2] != _TOTAL).all(axis=1)]
    return Grid(sheet, area, accounts, kept, tuple(faults), is_long=True)


def _is_aside(cells: Row, value: int) -> bool:
    """A line without its accounts may be a note or a total."""
    amount = cells[value]
    is_words = is_name(amount) or (isinstance(amount, str) and is_nil(amount))
    return is_words or any(is_total(as_text(cell)) for cell in cells.values())


def _accounts(
    spellings: list[Parts], counts: Ints, headings: list[str]
) -> tuple[tuple[Account, ...], list[int]]:
    """The accounts come with the position of each spelling. An account takes its commonest."""
    texts = [tuple(map(as_text, parts)) for parts in spellings]
    naming = _naming_levels([parts for parts in texts if not any(map(is_total, parts))], headings)
    names = ["-".join(parts[level] for level in naming) for parts in texts]
    keys = [
        "" if any(is_total(parts[at]) for at in naming) else key_of(name)
        for parts, name in zip(texts, names, strict=True)
    ]
    accounts = {}  # the commonest spelling comes last
    for i in np.argsort(counts, kind="stable").tolist():
        others = [text for level, text in enumerate(texts[i]) if level not in naming]
        labels = texts[i] if len(naming) > 1 and not others else others
        accounts[keys[i]] = Account(names[i], label=": ".join(labels))
    position = {key: i for i, key in enumerate(dict.fromkeys(filter(None, keys)))}
    return tuple(accounts[key] for key in position), [position.get(key, _TOTAL) for key in keys]


def _naming_levels(texts: list[tuple[str, ...]], headings: list[str]) -> list[int]:
    """A column of codes names the accounts; or the shortest that tells them apart; or all do."""
    levels = list(range(len(headings)))
    distinct = [len({key_of(parts[level]) for parts in texts}) for level in levels]
    together = len({tuple(map(key_of, parts)) for parts in texts})
    enough = [level for level in levels if distinct[level] == together]
    codes = [at for at in levels if "code" in headings[at].casefold()]
    codes = codes if len(codes) == 1 and 2 * distinct[codes[0]] > together else []
    labels = [at for at in levels if re.search("(?i)label|desc", headings[at])]
    if not (codes or enough):
        return [level for level in levels if level not in labels] or levels
    return [min(codes or enough, key=lambda at: (at in labels, sum(len(p[at]) for p in texts)))]


def _too_many_values(sheet: Sheet, columns: Columns) -> list[Problem]:
    if len(columns.values) == 1:
        return []
    found = listing(cell_name(max(columns.header, 1), column) for column in columns.values)
    message = f'several columns could hold the values ({found}). Call the right one alone "value".'
    return [Problem(sheet.place(), message)]


def _several_sams(grid: Grid, columns: Columns) -> list[Problem]:
    """Payments may repeat because other columns, such as a region or a year, part several SAMs."""
    sheet, count = grid.sheet, len(grid.cells)
    lines = [sheet.rows[row] for row in grid.cells[:, 2].tolist()]
    pairs = (grid.cells[:, 0] * len(grid.accounts) + grid.cells[:, 1]).tolist()

    def distinct(chosen: list[int]) -> int:
        return len({(pair, *map(c.get, chosen)) for pair, c in zip(pairs, lines, strict=True)})

    parting: list[int] = []
    for at in sorted(lines[0].keys() - {*columns.receivers, *columns.payers, *columns.values}):
        is_a_sam_each = 3 * len({cells.get(at) for cells in lines}) <= count
        if is_a_sam_each and distinct([*parting, at]) > distinct(parting) + 2:
            parting.append(at)
    if not parting:
        return []
    totals: Counter[tuple[str, ...]] = Counter()
    for cells in lines:
        key = tuple(as_text(cells.get(at)) for at in parting)
        totals.update({key: rough_value(cells[columns.values[0]], sheet)})
    headings = [_heading(sheet.rows.get(columns.header, {}), at) for at in parting]
    each = listing(f"{' '.join(key)} (total {total:,.10g})" for key, total in totals.items())
    first = zip(headings, next(iter(totals)), strict=True)
    options = " ".join(f"--only {quoted(f'{heading}={text}')}" for heading, text in first)
    message = (
        f"this list holds {len(totals)} SAMs, by {' and '.join(headings)}: {each}. "
        f"Choose one, such as with {options}."
    )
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
