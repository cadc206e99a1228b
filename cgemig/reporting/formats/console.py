"""Plain lines for the terminal."""

from collections.abc import Iterable, Sequence

from cgemig.reporting.text import printable


def print_lines(lines: Iterable[str]) -> None:
    print(printable("\n".join(lines)))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The columns are indented. One that is empty all the way down takes no room."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(f"  {cell:{w}}" for cell, w in zip(row, widths, strict=True) if w).rstrip()
        for row in rows
    ]
