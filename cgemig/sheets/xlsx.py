"""Excel workbooks.

The XML is read directly: openpyxl is several times slower on a large SAM, and needs a second
pass to tell a formula with no saved value from a blank.
"""

import math
import posixpath
import re
from collections.abc import Iterable, Iterator
from zipfile import ZipFile

from cgemig.sheets import limits
from cgemig.sheets.book import DATE, UNSAVED_FORMULA, Row, Rows, Value, error_cell, tidy
from cgemig.sheets.formats import Reading, reading_of
from cgemig.sheets.packed import Attributes, chunks, count_marks, elements, local, parse
from cgemig.sheets.plain_cells import column_number, plain_rows

_EMPTY_CELLS = re.compile(rb'(?:<c r="[A-Z0-9]+"(?: s="[0-9]+")?(?: t="n")? ?/>)+(?!<c(?! r=))')
_CELL_PARTS = {"f", "v", "is"}  # a formula, a value, and text written in place
_RICH_TEXT = {
    *("t", "r", "rPr", "rFont", "charset", "family", "b", "i", "u", "strike", "outline"),
    *("shadow", "condense", "extend", "color", "sz", "vertAlign", "scheme"),
}
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")  # how Excel writes a control character


def read_xlsx(archive: ZipFile) -> list[tuple[str, Rows]]:
    workbook = _parts(archive, "", "officeDocument").popitem()[1]
    worksheets = _parts(archive, workbook, "worksheet")
    contents = elements(archive, workbook)
    # A program that cannot calculate saves 0 for each formula, and asks Excel to do it on loading.
    is_uncalculated = any(entry.get("fullCalcOnLoad") in ("1", "true") for _, entry in contents)
    no_results = ("", "0") if is_uncalculated else ("",)
    listed = [
        (entry["name"], worksheets[entry["id"]])
        for tag, entry in contents
        if tag == "sheet" and entry["id"] in worksheets
    ]
    limits.check_bytes(sum(archive.getinfo(part).file_size for _, part in listed))
    limits.check_cells(sum(count_marks(archive, part, b"</c>", b":c>") for _, part in listed))
    strings = [
        text
        for part in _parts(archive, workbook, "sharedStrings").values()
        for text in _shared_strings(archive, part)
    ]
    styles: dict[str, Reading] = {}
    for part in _parts(archive, workbook, "styles").values():
        styles = _styles(archive, part)
    return [
        (
            name,
            plain_rows(chunks(archive, part), strings, styles)
            or _rows(chunks(archive, part), strings, styles, no_results),
        )
        for name, part in listed
    ]


def _parts(archive: ZipFile, source: str, kind: str) -> dict[str, str]:
    """The parts of one kind that `source` refers to, by their ids."""
    folder, name = posixpath.split(source)
    return {
        link["Id"]: posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        for tag, link in elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship" and link["Type"].endswith(f"/{kind}")
    }


def _styles(archive: ZipFile, part: str) -> dict[str, Reading]:
    codes: dict[int, str] = {}
    formats: list[int] = []
    section = ""
    for tag, attributes in elements(archive, part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId", 0)))
    return {str(i): reading_of(number, codes.get(number)) for i, number in enumerate(formats)}


def _text(pieces: Iterable[str]) -> str:
    text = "".join(pieces)
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return tidy(text[: limits.MOST_CHARACTERS])


def _shared_strings(archive: ZipFile, part: str) -> list[str]:
    limits.check_cells(count_marks(archive, part, b"si>") // 2)
    strings: list[str] = []
    pieces: list[str] = []
    inside: list[str] = []

    def end(tag: str) -> None:
        if inside.pop() == "si":
            strings.append(_text(pieces))
            pieces.clear()

    def text(piece: str) -> None:
        if inside[-1] == "t" and "rPh" not in inside:  # rPh is a guide to pronunciation
            pieces.append(piece)

    parse(chunks(archive, part), lambda tag, _: inside.append(local(tag)), end, text)
    return strings


def _rows(
    xml: Iterator[bytes],
    strings: list[str],
    styles: dict[str, Reading],
    no_results: tuple[str, ...],
) -> Rows:
    """One sheet. A cell is stored when the next element begins, which halves the calls made."""
    rows: Rows = {}
    filled: Row = {}
    row = column = 0
    cell: Attributes = {}
    holds = ""  # the last part of the cell that has begun: its formula, its value, or neither
    has_formula = False
    pieces: list[str] = []

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell, holds, has_formula, filled
        if ":" in tag:
            tag = local(tag)
        if tag in _CELL_PARTS:
            has_formula = "f" in (tag, holds)
            holds = tag
            pieces.clear()
            return
        if holds:
            if holds == "is" and tag in _RICH_TEXT:
                return
            kind = cell.get("t", "n")
            content = "".join(pieces).strip()
            if has_formula and (holds == "f" or (content in no_results and kind == "n")):
                filled[column] = UNSAVED_FORMULA
            elif not content:
                pass
            elif kind == "n":
                number = styles.get(cell.get("s", "0"), float)(content)
                is_sound = not isinstance(number, float) or math.isfinite(number)
                filled[column] = number if is_sound else error_cell("#NUM!")
            elif (value := strings[int(content)] if kind == "s" else _other(kind, content)) != "":
                filled[column] = value
            holds = ""
        if tag == "c":
            cell = attributes
            column = column_number(cell["r"].rstrip("0123456789")) if "r" in cell else column + 1
            return
        if filled:
            rows[row] = rows[row] | filled if row in rows else filled
            filled = {}
            limits.check_rows(len(rows))
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0

    parse(map(_without_empty_cells, xml), start, text=pieces.append)
    start("end", {})
    return dict(sorted(rows.items()))


def _without_empty_cells(xml: bytes) -> bytes:
    """Formatting a whole sheet leaves millions of them, and they are not worth parsing."""
    return _EMPTY_CELLS.sub(b"", xml) if xml.count(b"/>") > len(xml) / 50 else xml


def _other(kind: str, content: str) -> Value:
    if kind == "b":
        return content.strip() in ("1", "true")
    if kind == "e":
        return error_cell(content)
    return DATE if kind == "d" else _text([content])
