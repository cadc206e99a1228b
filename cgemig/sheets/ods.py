"""OpenDocument spreadsheets. A run of equal cells or rows is stored once, with its length."""

import math
import re
from xml.parsers import expat
from zipfile import ZipFile

from cgemig.sheets import limits
from cgemig.sheets.book import (
    DATE,
    PROTECTED,
    UNSAVED_FORMULA,
    Percent,
    RawSheet,
    Row,
    Unreadable,
    Value,
    error_cell,
    tidy,
)

Attributes = dict[str, str]
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:p", "text:s", "text:tab", "text:line-break")
_NOT_CONTENT = ("office:annotation", "draw:frame", "draw:custom-shape")
_MANIFEST = "META-INF/manifest.xml"
_SETTINGS = "settings.xml"
_MANUAL = re.compile(rb'"AutoCalculate"[^>]*>false<')


def read_ods(archive: ZipFile) -> list[RawSheet]:
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise Unreadable(PROTECTED)
    xml = archive.read("content.xml")
    limits.check_no_doctype(xml)
    limits.check_cells(xml.count(b"office:value-type="))
    settings = archive.read(_SETTINGS) if _SETTINGS in archive.namelist() else b""
    reader, parser = _Reader(may_be_stale=bool(_MANUAL.search(settings))), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    parser.Parse(xml, True)
    return reader.sheets


class _Reader:
    def __init__(self, may_be_stale: bool) -> None:
        self.may_be_stale = may_be_stale
        self.sheets: list[RawSheet] = []
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.filled: Row = {}
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.row = self.column = self.row_repeats = 1
        self.cells = self.rows = 0
        self.depth_outside = 0  # within a comment or a drawing

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.depth_outside or tag in _NOT_CONTENT:
            self.depth_outside += 1
        elif tag in _CELLS:
            self.cell, self.pieces = attributes, []
        elif tag in _SPACES:
            self.pieces.append(" ")
        elif tag == "table:table-row":
            self.filled, self.column = {}, 1
            self.row_repeats = _repeats(attributes, "table:number-rows-repeated")
        elif tag == "table:table":
            is_hidden = attributes.get("table:style-name") in self.hidden_styles
            self.sheets.append(RawSheet(attributes.get("table:name", ""), is_hidden=is_hidden))
            self.row = 1
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, piece: str) -> None:
        if not self.depth_outside:
            self.pieces.append(piece)

    def end(self, tag: str) -> None:
        if self.depth_outside:
            self.depth_outside -= 1
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()

    def _end_cell(self) -> None:
        after = self.column + _repeats(self.cell, "table:number-columns-repeated")
        if self.may_be_stale and "table:formula" in self.cell and not self.sheets[-1].stale_formula:
            self.sheets[-1].stale_formula = self.row, self.column
        value = _value(self.cell, self.pieces)
        if value != "":
            limits.check_size(after, limits.MOST_COLUMNS, "columns")
            self.cells += (after - self.column) * self.row_repeats
            limits.check_cells(self.cells)
            self.filled.update(dict.fromkeys(range(self.column, after), value))
        right = self.column + _repeats(self.cell, "table:number-columns-spanned") - 1
        bottom = self.row + _repeats(self.cell, "table:number-rows-spanned") - 1
        if (right, bottom) != (self.column, self.row):
            self.sheets[-1].merges.append((self.column, self.row, right, bottom))
        self.column = after

    def _end_row(self) -> None:
        after = self.row + self.row_repeats
        if self.filled:
            self.rows += self.row_repeats
            limits.check_rows(self.rows)
            self.sheets[-1].rows.update(dict.fromkeys(range(self.row, after), self.filled))
        self.row = after


def _repeats(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)


def _value(cell: Attributes, pieces: list[str]) -> Value:
    kind = cell.get("office:value-type")
    if kind in ("float", "currency", "percentage") and cell.get("calcext:value-type") != "error":
        number = float(cell["office:value"])
        if not math.isfinite(number):
            return error_cell("#NUM!")
        return Percent(number) if kind == "percentage" else number
    if kind == "boolean":
        return cell["office:boolean-value"] == "true"
    if kind in ("date", "time"):
        return DATE
    text = tidy("".join(pieces)[: limits.MOST_CHARACTERS])
    if cell.get("calcext:value-type") == "error":
        return error_cell(text)
    return UNSAVED_FORMULA if "table:formula" in cell and not kind and not pieces else text
