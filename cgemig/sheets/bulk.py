"""The rows of tables go into a finished workbook as XML.

xlsxwriter takes about ten times as long over a cell, and a SAM or a report has tens of thousands.
It still writes all the rest: headers, formats, lists and charts.
"""

import html
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from cgemig.core.errors import cell_name

Sheet = Any  # xlsxwriter's Worksheet
Style = Any  # and its Format
Cells = Iterable[tuple[int, float | str, Style]]  # each has its column, and a style or None
LONGEST_TEXT = 32_767  # characters in a cell of Excel, which counts an emoji as two
_UNFIT = r"[\x00-\x08\x0b-\x1f\ufffe\uffff]"  # for XML
QUICKEST = 1  # of zlib's levels
_ROW = re.compile(r'<row r="(\d+)"[^>]*?(/>|>.*?</row>)')


class BulkRows:
    """Rows and columns count from 0.

    xlsxwriter is given a few stand-in cells in these rows, from which it learns how wide a sheet
    is and which styles are in use.
    """

    def __init__(self) -> None:
        self.rows: dict[str, dict[int, Cells]] = defaultdict(dict)
        self.last_column: dict[str, int] = {}
        self.samples: dict[Style, tuple[str, str]] = {}  # a sheet and a cell in each style

    def add(self, sheet: Sheet, row: int, cells: Cells) -> None:
        """The cells run from left to right, and are all that the row holds."""
        part = f"xl/worksheets/sheet{sheet.index + 1}.xml"
        if not (cells := list(cells)):
            return
        self.rows[part][row] = cells
        if cells[-1][0] > self.last_column.get(part, -1):
            self.last_column[part] = cells[-1][0]
            sheet.write_number(row, cells[-1][0], 0)
        for column, _, style in cells:
            if style is not None and style not in self.samples:
                sheet.write_blank(row, column, None, style)
                self.samples[style] = (part, cell_name(row + 1, column + 1))

    def put_into(self, workbook: bytes) -> bytes:
        result = io.BytesIO()
        with ZipFile(io.BytesIO(workbook)) as source, ZipFile(result, "w") as target:
            sheets = {part: source.read(part).decode() for part in self.rows}
            styles = {None: ""} | {
                style: re.findall(f'<c r="{cell}"( s="[0-9]+")?', sheets[part])[0]
                for style, (part, cell) in self.samples.items()
            }
            for entry in source.infolist():
                part = entry.filename
                if part in sheets:
                    content = _with_rows(sheets[part], self.rows[part], styles).encode()
                else:
                    content = source.read(part)
                target.writestr(entry, content, compresslevel=QUICKEST)
        return result.getvalue()


def write_long_list(workbook: bytes, rows: Iterable[bytes], path: Path) -> None:
    """The workbook is saved with these rows below those of its first sheet. They are XML already,
    and go to the disk as they come, since there may be a million."""
    part = "xl/worksheets/sheet1.xml"
    with (
        ZipFile(io.BytesIO(workbook)) as source,
        ZipFile(path, "w", ZIP_DEFLATED, compresslevel=QUICKEST) as target,
    ):
        for entry in source.infolist():
            if entry.filename != part:
                target.writestr(entry, source.read(entry))
        sheet = re.sub(b"<dimension [^>]*>", b"", source.read(part))  # which a sheet need not state
        before, end, after = sheet.partition(b"</sheetData>")
        with target.open(part, "w") as stream:
            stream.write(before)
            stream.writelines(rows)
            stream.write(end + after)


def text_cell(text: str) -> str:
    """A cell with no address follows the one before it."""
    return f"<c{_text(text)}</c>"


def _with_rows(sheet: str, added: dict[int, Cells], styles: dict[Style, str]) -> str:
    before, written, after = re.split("</?sheetData>", sheet)
    rows = {int(row[1]): row[0] for row in _ROW.finditer(written)}
    rows |= {row + 1: _row(str(row + 1), cells, styles) for row, cells in added.items()}
    before = re.sub(
        r'<dimension ref="(?:A1:)?([A-Z]+)\d+', rf'<dimension ref="A1:\g<1>{max(rows)}', before
    )
    return f"{before}<sheetData>{''.join(rows[row] for row in sorted(rows))}</sheetData>{after}"


def _row(row: str, cells: Cells, styles: dict[Style, str]) -> str:
    """A figure that is not finite leaves its cell empty. Text is never taken for a formula."""
    written = [f'<row r="{row}">']
    for column, cell, style in cells:
        if isinstance(cell, str):
            content = _text(cell)
        elif isinstance(cell, bool):
            content = f' t="b"><v>{cell:d}</v>'
        else:
            content = f"><v>{cell:.16G}</v>" if math.isfinite(cell) else ">"
        written.append(f'<c r="{_letters(column)}{row}"{styles[style]}{content}</c>')
    return "".join(written) + "</row>"


@lru_cache(maxsize=2048)
def _letters(column: int) -> str:
    return cell_name(1, column + 1).removesuffix("1")


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    """Excel reads _x0041_ as the letter A, unless its first mark is itself written in that way."""
    text = text.encode("utf-16-le", "replace")[: 2 * LONGEST_TEXT].decode("utf-16-le", "ignore")
    escaped = re.sub(
        rf"_(?=x[0-9a-fA-F]{{4}}(_|{_UNFIT}))|{_UNFIT}",
        lambda found: f"_x{ord(found[0]):04X}_",
        html.escape(text, quote=False),
    )
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{escaped}</t></is>'
