"""A short cut for Excel sheets of nothing but numbers and shared text, as a large SAM is."""

import math
import re
from collections.abc import Iterator
from functools import cache
from itertools import chain

from cgemig.sheets import limits
from cgemig.sheets.book import Row, Rows
from cgemig.sheets.formats import Reading

_CELL = re.compile(
    r'<c r="([A-Z]+)([1-9][0-9]*)"(?: s="([0-9]+)")?(?: t="(?:n|(s))")?><v>([-+.0-9eE]+)</v></c>'
)
_LONGEST_ROW = 1 << 24  # bytes


@cache
def column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no such column: {letters}")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def plain_rows(xml: Iterator[bytes], strings: list[str], styles: dict[str, Reading]) -> Rows | None:
    """The sheet's cells, or None as soon as it shows anything that needs an XML parser."""
    first = next(xml, b"")
    if b"<sheetData>" not in first:
        return None
    rows: Rows = {}
    filled: Row = {}
    last_row, rest = "", b""
    for chunk in chain([first], xml):
        whole, end, rest = (rest + chunk).rpartition(b"</row>")
        text = (whole + end).decode("latin-1")
        cells = _CELL.findall(text)
        if len(cells) != text.count("</c>") or "<!" in text or len(rest) > _LONGEST_ROW:
            return None
        for letters, row, style, is_text, content in cells:
            if row != last_row:
                filled, last_row = rows.setdefault(int(row), {}), row
            value = strings[int(content)] if is_text else styles.get(style or "0", float)(content)
            if value in (math.inf, -math.inf):
                return None
            if value != "":
                filled[column_number(letters)] = value
        limits.check_rows(len(rows))
    if b"</worksheet>" not in rest or b"</c>" in rest:
        return None
    return {row: cells for row, cells in sorted(rows.items()) if cells}
