"""Some columns of a long table, such as a survey, as arrays: from CSV, Stata or a sheet.

A million rows are too many to hold cell by cell, so pandas reads the files.
"""

import csv
import io
import math
import struct
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cgemig.core.arrays import Floats, Ints
from cgemig.core.errors import InputError, Place, Problems, cell_name
from cgemig.core.files import open_to_read, unreadable
from cgemig.sheets.book import Sheet, Unreadable, Unusable, as_text, tidy
from cgemig.sheets.delimited import dialect_of
from cgemig.sheets.header import IsWanted, header_of, texts_of
from cgemig.sheets.numbers import AmbiguousNumber, decimal_mark_of, is_nil, parse_number

OPENING = 1 << 18  # bytes of a CSV file that show how it is written
MOST_SHOWN = 5  # faulty cells of one kind, in one column
_MISSING = ("", "na", "n/a", "nan", "null")
_NO_MARK = "\x01"  # so that pandas leaves as text any number whose decimal mark is in doubt


@dataclass(frozen=True, eq=False)
class Columns:
    """`frame` has the wanted columns under their numbers, and is indexed by the numbers of the rows
    that are not empty. `labels` has what a Stata file calls the codes in a column."""

    sheet: Place
    header_row: int
    headers: Mapping[int, str]
    frame: Any
    decimal_mark: str = "."
    labels: Mapping[int, Mapping[str, str]] = field(default_factory=dict)

    def place(self, row: int, column: int) -> Place:
        return Place(self.sheet.file, self.sheet.sheet, cell_name(row, column))

    def refuse(self, rows: Any, column: int, message: str, problems: Problems) -> None:
        """The first few of the flagged rows are reported."""
        flagged = self.frame.index[rows]
        for count, row in enumerate(flagged[:MOST_SHOWN], 1):
            rest = len(flagged) - count if count == MOST_SHOWN else 0
            more = f" {rest:,} more rows have this fault." if rest else ""
            problems.add(self.place(int(row), column), message + more)

    def numbers(self, column: int, problems: Problems) -> Floats:
        """An empty cell is NaN, and so is one at fault. No message quotes a cell."""
        cells = self.frame[column]
        if cells.dtype.kind in "iuf":
            found = cells.to_numpy(np.float64)
        else:
            codes, distinct = pd.factorize(cells)
            read = [self._number(cell) for cell in distinct]
            for fault in dict.fromkeys(r for r in read if isinstance(r, str)):
                is_at_fault = np.array([*(r == fault for r in read), False])
                self.refuse(is_at_fault[codes], column, fault, problems)
            found = np.array([*(math.nan if isinstance(r, str) else r for r in read), math.nan])[
                codes
            ]
        self.refuse(np.isinf(found), column, "this is not a number.", problems)
        return np.asarray(found)

    def texts(self, column: int) -> tuple[Ints, list[str]]:
        """Each row's place among the column's distinct texts, which may include the empty one."""
        codes, distinct = pd.factorize(self.frame[column], use_na_sentinel=False)
        same, texts = pd.factorize(np.array([_text(cell) for cell in distinct], object))
        return same[codes], list(texts)

    def _number(self, cell: object) -> float | str:
        """The number, or else what is wrong with it."""
        if isinstance(cell, Unusable):
            return cell.reason
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            return float(cell)
        text = _text(cell)
        if text.casefold() in _MISSING or is_nil(text):
            return math.nan
        try:
            return parse_number(text, self.decimal_mark)
        except AmbiguousNumber:
            return "the mark in this number could be for decimals or thousands. Save it as xlsx."
        except ValueError:
            return "this is not a number."


def _text(cell: object) -> str:
    if isinstance(cell, float | np.number):
        return "" if np.isnan(cell) else as_text(float(cell))
    return "" if cell is None or isinstance(cell, Unusable) else tidy(str(cell))


def columns_in(sheet: Sheet, is_wanted: IsWanted) -> Columns:
    sheet = sheet.unmerged()
    top, headers = header_of(texts_of(sheet), is_wanted)
    rows = {row: cells for row, cells in sheet.rows.items() if row > top}
    wanted = {
        c: [cells.get(c) for cells in rows.values()] for c in headers if is_wanted(headers[c])
    }
    frame = _records(pd.DataFrame(wanted, list(rows), dtype=object), headers)
    return Columns(sheet.place(), top, headers, frame, sheet.decimal_mark or sheet.usual_mark)


def read_columns(file: Path, is_wanted: IsWanted) -> Columns:
    """The file is in Stata's format if its name ends in .dta, and else in CSV or its kin."""
    place = Place(str(file))
    try:
        with open_to_read(file) as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of mixed types, which are sorted out cell by cell
            read = _stata if file.suffix.casefold() == ".dta" else _delimited
            return read(stream, place, is_wanted)
    except Unreadable as error:
        raise InputError.at(place, str(error)) from error
    except OSError as error:
        raise unreadable(file, error) from error
    except (ValueError, LookupError, csv.Error, struct.error) as error:
        fault = "the file is damaged or cut short. Save it again, as CSV or in Stata's format."
        raise InputError.at(place, fault) from error


def _delimited(stream: Any, place: Place, is_wanted: IsWanted) -> Columns:
    opening = stream.read(OPENING)
    if not opening.strip():
        raise Unreadable("the file is empty.")
    if len(opening) == OPENING and b"\0" not in opening:  # a letter must not be cut in two
        opening = opening[: max(opening.rfind(b"\n"), opening.rfind(b"\r")) + 1]
    text, encoding, separator = dialect_of(opening)
    lines = list(
        csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    )
    numbered = ((row, dict(enumerate(map(tidy, cells), 1))) for row, cells in enumerate(lines, 1))
    top, headers = header_of(numbered, is_wanted)
    wanted = [column for column in headers if is_wanted(headers[column])]
    samples = (cells[c - 1].strip() for cells in lines[top:] for c in wanted if c <= len(cells))
    mark = decimal_mark_of(samples) or ("." if separator == "," else "")
    stream.seek(0)
    frame = pd.read_csv(
        stream,
        sep=separator,
        header=None,
        names=range(max(map(len, lines), default=0)),
        index_col=False,
        usecols=[column - 1 for column in wanted],
        skiprows=top,
        skip_blank_lines=False,
        skipinitialspace=True,
        decimal=mark or _NO_MARK,
        keep_default_na=False,
        na_values=[""],
        encoding="utf_8" if encoding == "ascii" else encoding,
        encoding_errors="replace",
    )
    frame.index += top + 1
    frame.columns += 1
    return Columns(place, top, headers, _records(frame, headers), mark)


def _stata(stream: Any, place: Place, is_wanted: IsWanted) -> Columns:
    """Rows are numbered as they would be in a spreadsheet, under a row of headers."""

    def read(names: Sequence[str], labelled: bool, **more: Any) -> Any:
        stream.seek(0)
        with pd.read_stata(stream, iterator=True, convert_dates=False) as reader:
            return reader.read(columns=list(names) or None, convert_categoricals=labelled, **more)

    headers = dict(enumerate(read((), False, nrows=1).columns, 1))
    wanted = {header: column for column, header in headers.items() if is_wanted(header)}
    frame, labels = read(list(wanted), False)[list(wanted)], {}
    with suppress(ValueError):  # labels that repeat name nothing
        for header, named in read(list(wanted), True).select_dtypes("category").items():
            pairs = frame[header].groupby(named, observed=True).first()
            labels[wanted[header]] = {_text(code): _text(name) for name, code in pairs.items()}
    frame = frame.rename(columns=wanted).set_axis(np.arange(len(frame)) + 2)
    return Columns(place, 1, headers, _records(frame, headers), labels=labels)


def _records(frame: Any, headers: Mapping[int, str]) -> Any:
    """Empty rows, rows put aside with "#" and repeated headers are no records."""
    is_kept = frame.notna().any(axis=1)
    for column in frame.columns[:1]:
        if frame[column].dtype.kind not in "iuf":
            codes, distinct = pd.factorize(frame[column])
            texts = map(_text, distinct)
            is_record = [not (text.startswith("#") or text == headers[column]) for text in texts]
            is_kept &= np.array([*is_record, True])[codes]
    return frame if is_kept.all() else frame[is_kept]
