"""Tables are written as CSV files that Excel opens safely and scripts read exactly."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from cgemig.core.exhibit import Cell, Table
from cgemig.reporting.text import distinct, file_name, printable

NUMBER = "%.14g"  # more digits than any solution has, and three times as quick as 17
_NEGATIVE = re.compile(r"-[0-9.]+(e[-+][0-9]+)?")  # a figure in a column of text


def csv_cell(cell: Cell) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if not isinstance(cell, str):
        return "" if math.isnan(cell) else NUMBER % (cell + 0.0)
    text = printable(cell)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not _NEGATIVE.fullmatch(text):
        text = "'" + text
    if any(mark in text for mark in ',";\t\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text


def encoding_for(texts: Iterable[str]) -> str:
    """Excel garbles accents without a byte-order mark; plain files are simpler without one."""
    return "utf-8" if all(text.isascii() for text in texts) else "utf-8-sig"


def write_tables(tables: list[Table], folder: Path) -> None:
    folder.mkdir()
    for table, name in zip(
        tables, distinct(file_name(table.name) for table in tables), strict=True
    ):
        lines: list[tuple[Cell, ...]] = [(table.corner, *(c.heading for c in table.columns))]
        lines += [(row.label, *row.cells) for row in table.rows]
        write_csv(lines, folder / f"{name}.csv")


def write_csv(lines: Iterable[Iterable[Cell]], path: Path) -> None:
    text = "".join(",".join(map(csv_cell, line)) + "\n" for line in lines)
    path.write_text(text, encoding_for([text]), newline="")
