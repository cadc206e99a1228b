"""Plain lines for the terminal."""

import sys
from collections.abc import Iterable, Sequence

from cgemig.reporting.text import printable


def encodable(text: str, encoding: str) -> str:
    """The text loses its control characters, and whatever an old console cannot encode."""
    return printable(text).encode(encoding, errors="replace").decode(encoding)


def print_lines(lines: Iterable[str]) -> None:
    print(encodable("\n".join(lines), sys.stdout.encoding or "utf-8"))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The columns are indented. One that is empty all the way down takes no room."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(f"  {cell:{w}}" for cell, w in zip(row, widths, strict=True) if w).rstrip()
        for row in rows
    ]
