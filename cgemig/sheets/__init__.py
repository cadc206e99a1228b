"""Any spreadsheet file, as sparse cells."""

from cgemig.sheets.book import Book, Sheet
from cgemig.sheets.reading import read_book

__all__ = ["Book", "Sheet", "read_book"]
