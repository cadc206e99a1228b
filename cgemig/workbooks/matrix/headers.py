"""Where a square SAM's headers are: a row whose names come again down a column to its left."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, product

from cgemig.sheets import Sheet
from cgemig.sheets.book import Value, as_text
from cgemig.workbooks.matrix.grid import FEWEST_ACCOUNTS, is_name, key_of

_REACH = 4  # the levels of one header lie within so many rows, and columns, of each other
_COLUMNS_FOR_A_NAME = 8  # keeps the search linear in a sheet that is full of text
_CORNER_ROWS, _CORNER_COLUMNS = 30, 6  # where accounts that are only numbered are looked for
_MOST_TRIED = 50


@dataclass(frozen=True)
class Level:
    """A level is a row of names, and the column that has the same ones."""

    row: int
    column: int


def find_headers(
    sheet: Sheet, fewest: int = FEWEST_ACCOUNTS, share: float = 1 / 3
) -> Iterator[tuple[Level, ...]]:
    """Each possible header comes as its levels from the top down, and the likeliest is first."""
    shared = _shared_names(sheet, lambda row, column, cell: is_name(cell))
    best = _likeliest(sheet, shared, fewest, share)
    if not best:
        shared = _shared_names(sheet, _numbered_in_corner(sheet))
        return iter([(level,) for level in _likeliest(sheet, shared, FEWEST_ACCOUNTS, 0.7)[:1]])
    return (_numbering(sheet, level, shared) or _levels_beside(level, shared) for level in best)


def _numbering(sheet: Sheet, main: Level, shared: Counter[Level]) -> tuple[Level, ...]:
    """Numbers beside the names are the accounts, where the names do not pair every line."""
    levels = _levels_beside(main, shared)
    if len(levels) > 1:
        return ()
    for down, across in product((1, -1), repeat=2):
        level = Level(main.row + down, main.column + across)
        top, left = max(level.row, main.row), max(level.column, main.column)
        sides = (
            [cell for at, cell in sheet.rows.get(level.row, {}).items() if at > left],
            [cells.get(level.column) for row, cells in sheet.rows.items() if row > top],
        )
        numbers, again = ([t for t in map(as_text, side) if t.isdigit()] for side in sides)
        if numbers == again and len(set(numbers)) == len(numbers) > shared[main]:
            return (level,)
    return ()


def _shared_names(sheet: Sheet, counts: Callable[[int, int, Value], bool]) -> Counter[Level]:
    """Each pair of a row and a column shares this many names."""
    names_by_row = {}
    last_rows: dict[str, dict[int, int]] = {}
    for row, cells in sheet.rows.items():
        named = [(key_of(as_text(cell)), at) for at, cell in cells.items() if counts(row, at, cell)]
        if len(named) > 1:
            names_by_row[row] = dict(named)
        for name, column in named:
            columns = last_rows.setdefault(name, {})
            columns[column] = row
            if len(columns) > _COLUMNS_FOR_A_NAME:
                del columns[max(columns)]
    shared: Counter[Level] = Counter()
    for row, names in names_by_row.items():
        by_column = Counter(
            column
            for name, own_column in names.items()
            for column, last_row in last_rows.get(name, {}).items()
            if column < own_column and last_row > row
        )
        shared.update({Level(row, column): count for column, count in by_column.items()})
    return shared


def _likeliest(sheet: Sheet, shared: Counter[Level], fewest: int, share: float) -> list[Level]:
    return [
        level
        for level, count in shared.most_common(_MOST_TRIED)
        if count >= fewest and count >= share * len(set(sheet.rows[level.row].values()))
    ]


def _numbered_in_corner(sheet: Sheet) -> Callable[[int, int, Value], bool]:
    last_row = max(islice(sheet.rows, _CORNER_ROWS), default=0)
    last_column = min(map(min, sheet.rows.values()), default=0) + _CORNER_COLUMNS

    def counts(row: int, column: int, cell: Value) -> bool:
        return (row <= last_row or column < last_column) and as_text(cell) not in ("", "0")

    return counts


def _levels_beside(main: Level, shared: Counter[Level]) -> tuple[Level, ...]:
    levels = [main]
    steps = range(1 - _REACH, _REACH)
    near = [Level(main.row + down, main.column + across) for down, across in product(steps, steps)]
    for level in sorted(near, key=lambda level: -shared[level]):
        is_new = all(level.row != other.row and level.column != other.column for other in levels)
        if is_new and shared[level] > 1:
            levels.append(level)
    return tuple(sorted(levels, key=lambda level: level.row))
