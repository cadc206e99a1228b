"""Workbooks that a person will edit: plain tables with frozen headers and drop-down lists."""

import io
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any

from cgemig.core.errors import InputError, Place
from cgemig.core.files import refusal, rename
from cgemig.sheets.book import Percent
from cgemig.sheets.cells import write_cell

Cell = str | float | bool | None

MOST_ROWS = 1_048_576  # of a sheet in Excel
LISTS = "Lists"  # the hidden sheet behind the drop-down lists
_SPARE_ROWS = 500  # below a table, that have its drop-down lists too
_NARROWEST, _WIDEST = 10, 70


@dataclass(frozen=True, eq=False)
class TableSheet:
    """`choices` and `widths` go by header. A column in `open_choices` takes other words too.

    `row_choices` gives single cells a list of their own, by (position in `rows`, header).
    """

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    open_choices: Sequence[str] = ()
    row_choices: Mapping[tuple[int, str], Sequence[str]] = field(default_factory=dict)
    widths: Mapping[str, float] = field(default_factory=dict)
    title: str = ""
    frozen_columns: int = 0


def write_book(path: Path | str, sheets: Iterable[TableSheet], overwrite: bool = False) -> Path:
    """The whole workbook is saved, or nothing is. The same sheets always give the same bytes."""
    path = Path(path)
    place = Place(str(path))
    if path.suffix.casefold() != ".xlsx":
        raise InputError.at(place, "a workbook's name must end in .xlsx.")
    try:
        if path.exists() and not overwrite:
            raise InputError.at(place, "this file exists already. Move it, or give another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        # A file made in a temporary folder would keep that folder's owner-only rights on Windows.
        draft = path.with_name(f".saving-{uuid.uuid4().hex[:8]}")
        try:
            draft.write_bytes(_workbook(sheets, place))
            rename(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refusal(path, "the file cannot be written", error) from error
    return path


def _workbook(sheets: Iterable[TableSheet], place: Place) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})
    styles = {
        "title": book.add_format({"bold": True, "font_size": 12}),
        "header": book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3864"}),
        "label": book.add_format({"bold": True, "bg_color": "#D9E1F2"}),
        "percent": book.add_format({"num_format": "0.0#%"}),
    }
    lists: dict[tuple[str, ...], int] = {}
    for table in sheets:
        sheet = book.add_worksheet(table.name)
        top = 2 if table.title else 0
        if table.title:
            sheet.write_string(0, 0, table.title, styles["title"])
        last = _write_table(sheet, table, top, styles)
        if last >= MOST_ROWS:
            raise InputError.at(
                place, f"sheet {table.name} needs {last + 1:,} rows; Excel has {MOST_ROWS:,}."
            )
        _add_choices(sheet, table, top, last, lists)
    if lists:
        sheet = book.add_worksheet(LISTS)
        sheet.hide()
        for words, column in lists.items():
            for row, choice in enumerate(words):
                write_cell(sheet, row, column, choice)
    book.close()
    return content.getvalue()


def _write_table(sheet: Any, table: TableSheet, top: int, styles: Mapping[str, Any]) -> int:
    """The result is the last row."""
    rows = iter(table.rows)
    sample = list(islice(rows, 200))
    for column, header in enumerate(table.header):
        write_cell(sheet, top, column, header, styles["header"])
        width = table.widths.get(header) or _width(sample, column, table)
        sheet.set_column(column, column, width)
    sheet.freeze_panes(top + 1, table.frozen_columns)
    row = top
    for row, cells in enumerate(chain(sample, rows), top + 1):
        _write_row(sheet, row, cells, table.frozen_columns, styles)
    return row


def _width(rows: list[Sequence[Cell]], column: int, table: TableSheet) -> int:
    header = table.header[column]
    texts = [row[column] for row in rows if column < len(row)]
    texts += [header, *table.choices.get(header, ())]
    longest = max(len(text) for text in texts if isinstance(text, str))
    return min(max(longest + 3, _NARROWEST), _WIDEST)


def _write_row(
    sheet: Any, row: int, cells: Sequence[Cell], labels: int, styles: Mapping[str, Any]
) -> None:
    for column, cell in enumerate(cells):
        if cell is None or cell == "":
            continue
        if isinstance(cell, str):
            style = styles["label"] if column < labels else None
        else:
            style = styles["percent"] if isinstance(cell, Percent) else None
        write_cell(sheet, row, column, cell, style)


def _add_choices(
    sheet: Any, table: TableSheet, top: int, last: int, lists: dict[tuple[str, ...], int]
) -> None:
    """The words go on a sheet of their own, since a list typed in holds only 255 characters."""
    from xlsxwriter.utility import xl_range_abs

    bottom = min(last + _SPARE_ROWS, MOST_ROWS - 1)
    spans = [(top + 1, bottom, header, words) for header, words in table.choices.items()]
    for (position, header), words in table.row_choices.items():
        spans.append((top + 1 + position, top + 1 + position, header, words))
    for first, final, header, words in spans:
        if words:
            column = table.header.index(header)
            source = lists.setdefault(tuple(words), len(lists))
            rule = {
                "validate": "list",
                "source": f"={LISTS}!{xl_range_abs(0, source, len(words) - 1, source)}",
                "show_error": header not in table.open_choices,
            }
            sheet.data_validation(first, column, final, column, rule)
