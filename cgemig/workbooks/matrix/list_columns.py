"""Which columns of a list name the receiver and the payer, and which holds the amounts."""

import re
from dataclasses import dataclass
from itertools import combinations, islice

from cgemig.sheets import Sheet
from cgemig.sheets.book import Row, Value, as_text
from cgemig.workbooks.matrix.grid import FEWEST_ACCOUNTS, is_figure, is_name
from cgemig.workbooks.records import word

YEAR = re.compile(r"19[5-9][0-9]|20[0-9][0-9]")
_RECEIVES, _PAYS = "receiver|receiving|recipient|payee", "payer|paying|spender|spending"
_RECEIVER, _PAYER = (
    re.compile(rf"(.*_)?({words})(label|name|code|id|[0-9])?(_.*)?")
    for words in (f"rows?|to|{_RECEIVES}", f"columns?|cols?|from|{_PAYS}")
)
_VALUE = re.compile(r"(.*_)?(values?|val|amount|flow|payment)(_.*)?")
_WIDEST = 15
_SAMPLE = 5_000


@dataclass(frozen=True)
class Columns:
    """Each side may have several columns: a group and a name, or a code and a label."""

    header: int  # the row above the first line
    receivers: tuple[int, ...]
    payers: tuple[int, ...]
    values: tuple[int, ...]  # more than one is a fault
    is_headed: bool = False  # whether the header tells the two sides apart
    says_who_pays: bool = False  # whether it does so in words that cannot mean goods or places


def find_columns(sheet: Sheet) -> Columns | None:
    top = dict(islice(sheet.rows.items(), 50))
    if len(top) < FEWEST_ACCOUNTS or max(map(len, top.values())) > _WIDEST:
        return None
    return _by_header(sheet, top) or _by_content(sheet)


def _by_header(sheet: Sheet, top: dict[int, Row]) -> Columns | None:
    for row, cells in top.items():
        receivers, payers = _headed(cells, _RECEIVER), _headed(cells, _PAYER)
        if receivers and payers and receivers[0] != payers[0]:
            below = [other for at, other in islice(sheet.rows.items(), _SAMPLE) if at > row]
            values = _value_columns(cells, below, [*receivers, *payers])
            is_square = any(cells[receivers[0]] == other[min(other)] for other in below)
            if values and not (is_square and len(values) > 1):  # "row" is also the rest of world
                if len(receivers) != len(payers) or set(receivers) & set(payers):
                    receivers, payers = (_codes_first(cells, side) for side in (receivers, payers))
                is_plain = re.search(_PAYS, word(as_text(cells[payers[0]]))) is not None
                return Columns(row, receivers, payers, values, True, is_plain)
    return None


def _headed(header: Row, pattern: re.Pattern[str]) -> tuple[int, ...]:
    return tuple(at for at, cell in header.items() if pattern.fullmatch(word(as_text(cell)[:60])))


def _codes_first(header: Row, columns: tuple[int, ...]) -> tuple[int]:
    def rank(at: int) -> tuple[bool, bool]:
        heading = as_text(header[at]).casefold()
        return "code" not in heading, bool(re.search("label|name|desc", heading))

    return (min(columns, key=rank),)


def _by_content(sheet: Sheet) -> Columns | None:
    """Two columns draw on the same names, or two more at a second level, and one has figures."""
    names: dict[int, set[Value]] = {}
    for cells in sheet.rows.values():
        for column, cell in cells.items():
            if isinstance(cell, str) and cell[0].isalpha():
                names.setdefault(column, set()).add(cell.casefold())
    alike = {
        (left, right): shared
        for left, right in combinations(sorted(names)[:_WIDEST], 2)
        if len(shared := names[left] & names[right]) >= max(2, len(names[left] | names[right]) / 2)
    }
    for (left, right), shared in sorted(alike.items(), key=lambda pair: -len(pair[1])):
        lines = {
            row: cells
            for row, cells in islice(sheet.rows.items(), _SAMPLE)
            if left in cells and right in cells and any(map(is_figure, cells.values()))
            if cells[left] != cells[right] and as_text(cells[right]).casefold() in shared
        }
        if len(shared) >= FEWEST_ACCOUNTS and len(lines) >= min(len(shared), _SAMPLE / 2):
            levels = [
                (a, b) for a, b in alike if (a, b) == (left, right) or _beside(a, b, left, right)
            ]
            receivers, payers = zip(*levels, strict=True)
            header = _header_above(sheet, min(lines), left, right)
            taken = [*receivers, *payers]
            values = _value_columns(sheet.rows.get(header, {}), list(lines.values()), taken)
            return Columns(header, receivers, payers, values) if values else None
    return None


def _beside(first: int, second: int, left: int, right: int) -> bool:
    return second - first == right - left and not {first, second} & {left, right}


def _header_above(sheet: Sheet, line: int, left: int, right: int) -> int:
    """This is the last row above a known line that is not itself a line of the list."""
    for row in reversed([row for row in islice(sheet.rows, _SAMPLE) if row < line]):
        cells = sheet.rows[row]
        if left not in cells or right not in cells or all(map(is_name, cells.values())):
            return row
    return 0


def _value_columns(header: Row, lines: list[Row], taken: list[int]) -> tuple[int, ...]:
    """These columns hold figures, other than a constant, years or a count of the lines."""
    if named := [column for column in _headed(header, _VALUE) if column not in taken]:
        return tuple(named)
    found = []
    for column in sorted({column for cells in lines for column in cells} - set(taken)):
        figures = [as_text(c[column]) for c in lines if column in c and is_figure(c[column])]
        is_count = column < min(taken) and all(figure.isdigit() for figure in figures)
        if 2 * len(figures) > len(lines) and not is_count and not all(map(YEAR.fullmatch, figures)):
            found.append((column, len(set(figures)) > 1))
    return tuple([c for c, varies in found if varies] or [c for c, _ in found])
