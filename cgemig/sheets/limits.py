"""How much a file may hold. The limits lie above real use, and keep reading under 2 GB."""

from cgemig.sheets.book import Unreadable

MOST_BYTES = 500_000_000  # unpacked
MOST_CELLS = 6_500_000  # filled; two million lines of a SAM in long form
MOST_ROWS = 2_200_000
MOST_COLUMNS = 100_000
MOST_CHARACTERS = 100_000  # in one cell; Excel allows 32,767

_REMEDY = "Keep only the sheets that are needed, and give a large SAM in long form without zeros."


def check_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Unreadable(f"the file is too large: it has more than {limit:,} {what}. {_REMEDY}")


def check_cells(count: int) -> None:
    check_size(count, MOST_CELLS, "filled cells")


def check_rows(count: int) -> None:
    check_size(count, MOST_ROWS, "rows")


def check_no_doctype(xml: bytes) -> None:
    """No spreadsheet writes one, and its entities could unpack without end."""
    if b"<!DOCTYPE" in xml:
        raise Unreadable("its XML declares a document type. Save it again from a spreadsheet.")


def check_bytes(count: int) -> None:
    check_size(count, MOST_BYTES, "bytes when unpacked")
