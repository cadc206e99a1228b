"""A file is opened by what it holds, whatever its name ends in. It is never written to."""

import zlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from cgemig.core.errors import InputError, Place, cell_name
from cgemig.core.files import open_to_read, read_bytes, unreadable
from cgemig.core.garbage import without_garbage_collection
from cgemig.sheets import gdx, limits
from cgemig.sheets.book import PROTECTED, Book, RawSheet, Rows, Sheet, Unreadable, tidy
from cgemig.sheets.merges import shown_and_merged
from cgemig.sheets.numbers import decimal_mark_of

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"  # an xls file, or an xlsx file with a password
_DAMAGED = "the file is damaged or cut short. Download it again, or save it from a spreadsheet."
_STALE = (
    "this formula's value may be out of date, as may any other, since the workbook was saved in "
    "manual calculation. In Excel, choose Formulas > Calculation Options > Automatic, and save. In "
    "LibreOffice, choose Data > Calculate > AutoCalculate, then Recalculate Hard, and save."
)
_SIGNS_OF_DAMAGE = (
    BadZipFile,
    EOFError,
    ExpatError,
    LookupError,
    NotImplementedError,
    OverflowError,
    SyntaxError,  # of XML
    TypeError,  # openpyxl's, for a value that the format does not allow
    ValueError,
    zlib.error,
)


def read_book(path: Path | str, symbol: str | None = None, unwanted: Collection[str] = ()) -> Book:
    """This reads every sheet of an xlsx, xls, ods or CSV file, or the symbols of a GDX file.

    To save time, `unwanted` sheets of an xlsx file are left out.
    """
    file = str(path)
    try:
        with without_garbage_collection():
            is_gdx = gdx.SIGNATURE in _opening(Path(path))
            stored = gdx.read_gdx(Path(path), symbol) if is_gdx else _read(Path(path), unwanted)
            cells = [shown_and_merged(sheet) for sheet in stored]
    except Unreadable as error:
        raise InputError.at(Place(file), str(error)) from error
    except MemoryError as error:
        raise InputError.at(Place(file), "the file is too large for the memory.") from error
    except OSError as error:
        raise unreadable(Path(path), error) from error
    except _SIGNS_OF_DAMAGE as error:
        raise InputError.at(Place(file), _DAMAGED) from error
    for raw in stored:
        if raw.stale_formula:
            raise InputError.at(Place(file, tidy(raw.name), cell_name(*raw.stale_formula)), _STALE)
    if not any(rows for rows, _ in cells):
        raise InputError.at(Place(file), "the file is empty.")
    own_marks = [decimal_mark_of(_texts(rows)) for rows, _ in cells]
    marks = set(own_marks) - {""}
    common_mark = marks.pop() if len(marks) == 1 else ""
    sheets = (
        Sheet(
            file, tidy(raw.name), rows, mark or common_mark, raw.usual_mark, merged, raw.is_hidden
        )
        for raw, (rows, merged), mark in zip(stored, cells, own_marks, strict=True)
    )
    return Book(file, tuple(sheets), is_gdx, tuple(n for raw in stored for n in raw.notices))


def _opening(path: Path) -> bytes:
    """A file's first bytes show its format."""
    if not path.exists():
        raise Unreadable("there is no such file.")
    if not path.is_file():
        raise Unreadable("this is not a file. Give an xlsx, xls, ods or CSV file.")
    if path.name.startswith("~$"):
        raise Unreadable(f"this is Excel's lock file. Give the workbook, {path.name[2:]}.")
    limits.check_bytes(path.stat().st_size)
    with open_to_read(path) as stream:
        return stream.read(32)


def _read(path: Path, unwanted: Collection[str]) -> list[RawSheet]:
    opening = _opening(path)
    signature = opening[: len(_ZIP)]
    is_har = path.suffix.casefold() == ".har" and b"\0" in read_bytes(path)[:1000]
    if is_har or opening[:4] == opening[8:12] == b"\x04\0\0\0":
        raise Unreadable(
            "this is a GEMPACK header array file (HAR), which cannot be read. Open it in ViewHAR, "
            "copy the SAM's header to a spreadsheet, and save that as xlsx."
        )
    if signature == _ZIP:
        with open_to_read(path) as file:
            return _read_archive(file, unwanted)
    content = read_bytes(path)
    if signature == _COMPOUND:
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise Unreadable(PROTECTED)
        from cgemig.sheets.xls import read_xls

        return read_xls(content)
    if content and path.suffix.casefold() in (".xlsx", ".ods") and b"\n" not in content[:100_000]:
        raise Unreadable(_DAMAGED)
    from cgemig.sheets.delimited import read_delimited

    return [read_delimited(path.name, content)]


def _read_archive(file: BinaryIO, unwanted: Collection[str]) -> list[RawSheet]:
    with ZipFile(file) as archive:
        parts = archive.infolist()
        names = {part.filename for part in parts}
        if any(part.flag_bits & 1 for part in parts) or "encrypted-package" in names:
            raise Unreadable(PROTECTED)
        limits.check_bytes(sum(part.file_size for part in parts))
        if "content.xml" in names:
            from cgemig.sheets.ods import read_ods

            return read_ods(archive)
        if "xl/workbook.bin" in names:
            raise Unreadable("this is a binary workbook (xlsb). Save it as xlsx.")
        if not any(name.startswith("xl/") for name in names):
            raise Unreadable(
                "this archive is not a spreadsheet. Unpack it and give the file in it."
            )
    from cgemig.sheets.xlsx import read_xlsx

    return read_xlsx(file, unwanted)


def _texts(rows: Rows) -> Iterator[str]:
    return (value for row in rows.values() for value in row.values() if isinstance(value, str))
