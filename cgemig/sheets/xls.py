"""Workbooks of Excel 97 to 2003."""

import io
import math
import struct
from typing import Any

import xlrd

from cgemig.sheets import limits
from cgemig.sheets.book import PROTECTED, RawSheet, Rows, Unreadable, Value, error_cell, tidy
from cgemig.sheets.formats import Reading, reading_of

# These are kinds of record in a sheet.
_FORMULA = 0x06
_END = 0x0A
_CALCULATES_BY_ITSELF = 0x0D
_CALCULATES_ON_SAVING = 0x5F


def read_xls(content: bytes) -> list[RawSheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            logfile=io.StringIO(),
        )
        codes = {key: entry.format_str for key, entry in book.format_map.items()}
        styles = [reading_of(xf.format_key, codes.get(xf.format_key)) for xf in book.xf_list]
        sheets, cells = [], 0
        for index, name in enumerate(book.sheet_names()):
            sheet = book.sheet_by_index(index)
            rows = _rows(sheet, styles, cells)
            merges = [(c + 1, r + 1, right, bottom) for r, bottom, c, right in sheet.merged_cells]
            book.unload_sheet(index)
            cells += sum(map(len, rows.values()))
            stale = _stale_formula(book.mem, book._sh_abs_posn[index])
            sheets.append(RawSheet(name, rows, merges, bool(sheet.visibility), stale_formula=stale))
    except Unreadable:
        raise
    except Exception as error:  # xlrd meets a damaged file with errors of every kind
        if "encrypted" in str(error):
            raise Unreadable(PROTECTED) from error
        raise ValueError(str(error)) from error
    return sheets


def _stale_formula(stream: bytes, position: int) -> tuple[int, int] | None:
    """xlrd tells neither of formulas nor of calculation, so the sheet's records are read, up to
    its first formula."""
    switched_off, kind = set(), None
    while kind not in (_FORMULA, _END):
        kind, length = struct.unpack_from("<HH", stream, position)
        record = stream[position + 4 : position + 4 + length]
        position += 4 + length
        if not any(record):
            switched_off.add(kind)
    if kind == _FORMULA and {_CALCULATES_BY_ITSELF, _CALCULATES_ON_SAVING} <= switched_off:
        row, column = struct.unpack_from("<HH", record)
        return row + 1, column + 1
    return None


def _rows(sheet: Any, styles: list[Reading], cells: int) -> Rows:
    rows: Rows = {}
    for row in range(sheet.nrows):
        filled = {
            column + 1: value
            for column, kind in enumerate(sheet.row_types(row))
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
            and (value := _value(sheet.cell(row, column), styles)) != ""
        }
        if filled:
            rows[row + 1] = filled
            cells += len(filled)
            limits.check_cells(cells)
    return rows


def _value(cell: Any, styles: list[Reading]) -> Value:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return tidy(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return styles[cell.xf_index](cell.value) if math.isfinite(cell.value) else error_cell("#NUM!")
