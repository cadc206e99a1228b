"""CSV and its kin: any usual separator, encoding and line end."""

import csv
import io
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from charset_normalizer import from_bytes

from cgemig.sheets import limits
from cgemig.sheets.book import Rows, Unreadable, Value, error_cell, tidy
from cgemig.sheets.numbers import readings

# Those that spreadsheets write. Figures are the same in any other legacy one; only letters differ.
_ENCODINGS = ["utf_8", "cp1252", "latin_1"]
_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]  # with a 0 byte in every digit
_SEPARATORS = "\t;|,"  # in a tie the first wins: commas are also found inside numbers
_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)  # Excel's
_ERROR = re.compile(r"#(REF!|N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)|Err:[0-9]{3}")
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 1 << 20


def read_delimited(content: bytes) -> tuple[Rows, str]:
    """This gives the rows, and the separator that they were found to have."""
    limits.check_rows(content.count(b"\n"))
    text = _decoded(content)
    sample = text[:_SAMPLE_CHARACTERS]
    if sample.rstrip("\0").count("\0") > len(sample) / 500 or sample.startswith("%PDF"):
        raise Unreadable("this is not a spreadsheet. Give an xlsx, xls, ods or CSV file.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", sample, re.IGNORECASE):
        raise Unreadable("this is a web page or XML. Open it in a spreadsheet and save it as xlsx.")
    declared = _DECLARATION.match(sample)
    separator = declared[1] if declared else _separator(sample)
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    if declared:
        stream.readline()
    return _rows(_lines(stream, separator), separator), separator


def _decoded(content: bytes) -> str:
    """Letters that are valid in UTF-8 are no accident, however odd they look, so it comes first."""
    encodings = [*_ENCODINGS, *_WIDE_ENCODINGS] if b"\0" in content else _ENCODINGS
    found = from_bytes(content, cp_isolation=encodings, threshold=math.inf)
    best = max(found, key=lambda match: match.encoding == "utf_8" and match.multi_byte_usage > 0)
    return str(best).lstrip("\ufeff")


def _separator(sample: str) -> str:
    """The best separator gives the most clean fields: numbers, and text with no other in it."""

    def merit(separator: str) -> float:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator)
        try:
            lines = [line for line in islice(reader, _SAMPLE_LINES) if len(line) > 1]
        except csv.Error:
            return -math.inf
        rival = re.compile(f"[{_SEPARATORS.replace(separator, '')}](?! [a-z])")
        fields = [field.strip() for line in lines for field in line[:20]]
        clean = sum(not rival.search(field) or bool(readings(field)) for field in fields)
        return clean - (len(fields) - clean) if fields else -math.inf

    return max(_SEPARATORS, key=merit)


def _lines(stream: io.TextIOWrapper, separator: str) -> Iterator[str]:
    """No line may be so long that splitting it would fill the memory."""
    longest = 30 * limits.MOST_COLUMNS
    while line := stream.readline(longest + 1):
        limits.check_size(len(line), longest, "characters in a line")
        line = line.rstrip("\0\x1a")  # DOS ended a file with Ctrl-Z
        yield line.rstrip(f"\r\n{separator}") + "\n" if '"' not in line else line


def _rows(lines: Iterator[str], separator: str) -> Rows:
    rows: Rows = {}
    value_of = lru_cache(maxsize=1 << 16)(_value)  # so that a name is stored once
    cells = row = 0
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        for row, fields in enumerate(reader, 1):
            limits.check_rows(row)
            filled = {
                column: value
                for column, field in enumerate(fields, 1)
                if field and (value := value_of(field))
            }
            if filled:
                rows[row] = filled
                cells += len(filled)
                limits.check_cells(cells)
    except csv.Error as error:
        raise Unreadable(
            f"row {row + 1} cannot be read ({error}). Look for a quotation mark that is not closed."
        ) from error
    return rows


def _value(field: str) -> Value:
    text = tidy(field)
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from converting
        return text[2:-1].strip()
    return error_cell(text) if _ERROR.fullmatch(text) else text
