"""The rows and the columns of a square SAM, each with the name that its headers give it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cgemig.core.errors import Place
from cgemig.sheets import Sheet
from cgemig.sheets.book import Row, Rows, Unusable, as_text
from cgemig.workbooks.matrix.grid import is_figure, is_name, is_total, key_of
from cgemig.workbooks.matrix.headers import Level


@dataclass(frozen=True, eq=False)
class Line:
    """A line is a row or a column. `cells` are those past the headers, by position along it."""

    kind: str
    index: int
    place: Place
    parts: tuple[str, ...]  # its name at each level that is needed to tell it from the others
    cells: Row
    group: str = ""
    description: str = ""
    fault: str = ""  # why its header cannot be read

    @property
    def name(self) -> str:
        return "-".join(self.parts)

    @cached_property
    def key(self) -> str:
        return key_of(self.name)

    @cached_property
    def is_total(self) -> bool:
        return bool(self.parts) and is_total(self.parts[-1])

    @cached_property
    def is_words(self) -> bool:
        """Such a line holds words, such as each column's unit, and no figures."""
        return len(self.cells) > 1 and all(map(is_name, self.cells.values()))

    @property
    def label(self) -> str:
        group = " ".join(self.parts[:-1]) or self.group
        return f"{group}: {self.description or self.parts[-1]}" if group else self.description


def read_lines(sheet: Sheet, levels: Sequence[Level]) -> tuple[list[Line], list[Line]]:
    """All rows below the header and columns to its right count, wherever the matrix may end."""
    top = max(level.row for level in levels)
    left = max(level.column for level in levels)
    naming = _naming_levels(sheet, levels, left)
    rows = {row: cells for row, cells in sheet.rows.items() if row > top}
    columns: Rows = {}
    for row, cells in sheet.rows.items():
        for column, cell in cells.items():
            if column > left:
                columns.setdefault(column, {})[row] = cell
    columns = dict(sorted(columns.items()))
    first_named = min((c for c in sheet.rows[naming[-1].row] if c > left), default=left + 1)
    above = [row for row in sheet.rows if row < top and len(sheet.rows[row]) > 2][-2:]
    beside = range(left - 3, min(first_named + 1, left + 3))
    return (
        _lines(sheet, "row", rows, [level.column for level in naming], beside, left),
        _lines(sheet, "column", columns, [level.row for level in naming], [*above, top], top),
    )


def _naming_levels(sheet: Sheet, levels: Sequence[Level], left: int) -> Sequence[Level]:
    """The finest level (codes before descriptions) serves if its names all differ; else all do."""

    def names(level: Level) -> list[str]:
        texts = (as_text(cell) for column, cell in sheet.rows[level.row].items() if column > left)
        return [key_of(text) for text in texts if not is_total(text)]

    def fineness(level: Level) -> tuple[int, int, int]:
        found = names(level)
        return len(found), len(set(found)), -sum(map(len, found))

    finest = max(levels, key=fineness)
    return [finest] if len(set(names(finest))) == len(names(finest)) else levels


def _lines(
    sheet: Sheet, kind: str, lines: Rows, naming: Sequence[int], nearby: Sequence[int], edge: int
) -> list[Line]:
    """`naming` and `nearby` are positions along a line: of its name, and of other words on it."""
    asides = [_words_at(lines, position) for position in nearby if position not in naming]
    asides = [words for words in asides if len(set(words.values())) > 1]
    groups = next((words for words in asides if _is_grouping(words, lines)), {})
    descriptions = next((words for words in asides if not _is_grouping(words, lines)), {})
    found = []
    upper = dict.fromkeys(naming[:-1], "")
    group = description = ""
    for index, cells in lines.items():
        # A merged header is written once, where it begins.
        upper = {position: as_text(cells.get(position)) or upper[position] for position in upper}
        group = groups.get(index, group)
        name = as_text(cells.get(naming[-1]))
        body = {position: cell for position, cell in cells.items() if position > edge}
        parts = tuple(part for part in (*upper.values(), name) if part)
        if not name:  # its only name may be at another level; with nothing under it, a heading
            others = [as_text(cells.get(position)) for position in upper]
            others += [words.get(index, "") for words in asides]
            has_figures = any(map(is_figure, body.values()))
            parts = tuple(text for text in others if text and has_figures)[:1]
        place = sheet.place(index, naming[-1]) if kind == "row" else sheet.place(naming[-1], index)
        fault = header.reason if isinstance(header := cells.get(naming[-1]), Unusable) else ""
        description = descriptions.get(index, description if name.isdigit() else "")
        found.append(Line(kind, index, place, parts, body, group, description, fault))
    return found


def _words_at(lines: Rows, position: int) -> dict[int, str]:
    cells = {index: cells[position] for index, cells in lines.items() if position in cells}
    words = {index: as_text(cell) for index, cell in cells.items() if is_name(cell)}
    return words if 2 * len(words) > len(cells) else {}


def _is_grouping(words: Mapping[int, str], lines: Rows) -> bool:
    """Words may head groups of lines, rather than describe each one."""
    spanned = sum(min(words) <= index <= max(words) for index in lines)
    return len(set(words.values())) <= 0.75 * spanned
