"""What every format is read into: sheets that hold only their filled cells."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from cgemig.core.errors import Place, cell_name


class Percent(float):
    """This number is shown with a per cent sign. 10% is Percent(0.1)."""

    __slots__ = ()

    @property
    def shown(self) -> float:
        return float(f"{self * 100:.15g}")  # 0.07 * 100 is not quite 7


@dataclass(frozen=True)
class Unusable:
    """This cell holds neither a number nor text. It is a fault only where a value is needed."""

    reason: str


DATE = Unusable(
    "this cell holds a date or a time. A spreadsheet may have turned what you typed into one: "
    "format the cell as General and type it again."
)
UNSAVED_FORMULA = Unusable(
    "this formula has no saved value. Open the file in Excel or LibreOffice, recalculate and save."
)


def error_cell(code: str) -> Unusable:
    return Unusable(f"this cell holds the error {code}. Mend its formula or type the value.")


Value = float | bool | str | Unusable
Row = dict[int, Value]
Rows = dict[int, Row]


@dataclass
class RawSheet:
    """A raw sheet is as its file stores it. A merge is given by left, top, right and bottom."""

    name: str
    rows: Rows = field(default_factory=dict)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    is_hidden: bool = False
    usual_mark: str = ""
    notices: tuple[str, ...] = ()
    # The row and column of its first formula, if it was saved without being calculated.
    stale_formula: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """A cell is `rows[row][column]`, counted from 1 and in order. Text is tidy and never empty.

    `decimal_mark` is "." or "," where the file's numbers stored as text settle it, or else "".
    `usual_mark` is the one that the file's format implies, if any. A CSV's sheet has no name.
    A merged value stands in `rows` once; `merged` has it for the other cells that it covers.
    """

    file: str
    name: str
    rows: Rows
    decimal_mark: str = ""
    usual_mark: str = ""
    merged: Rows = field(default_factory=dict)
    is_hidden: bool = False

    def unmerged(self, counts: Callable[[Value], bool] = lambda _: True) -> "Sheet":
        """Each merged value that `counts` is written in every cell that it covers."""
        changed = {}
        for row in self.merged.keys() & self.rows.keys():
            copies = {column: cell for column, cell in self.merged[row].items() if counts(cell)}
            changed[row] = dict(sorted((self.rows[row] | copies).items()))
        return replace(self, rows=self.rows | changed, merged={}) if changed else self

    def place(self, row: int = 0, column: int = 0) -> Place:
        return Place(self.file, self.name, cell_name(row, abs(column)) if row else "")

    def mirrored(self) -> "Sheet":
        """The sheet is read from right to left. Columns turn negative, so cells keep names."""
        rows = {
            row: {-column: cell for column, cell in reversed(cells.items())}
            for row, cells in self.rows.items()
        }
        return replace(self, rows=rows)


@dataclass(frozen=True, eq=False)
class Book:
    file: str
    sheets: tuple[Sheet, ...]
    is_gdx: bool = False  # its sheets are symbols
    notices: tuple[str, ...] = ()  # what was guessed in reading it


class Unreadable(Exception):
    """The message says why a file cannot be read, and what to do about it."""


PROTECTED = "the file is protected by a password. Save a copy without one."
_PLAIN_FORMS = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad")),  # invisible marks
    **{code: None for code in range(32) if not chr(code).isspace()},
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # East Asian full-width forms
}


def tidy(text: str) -> str:
    """Tidy text has no stray spaces or invisible marks, and its accents are in one encoding."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text).translate(_PLAIN_FORMS)
    return " ".join(text.split())


def as_text(value: Value | None) -> str:
    """A cell is read as the name or word that it shows: 2015.0 is "2015"."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Percent):
        return f"{value.shown:.15g}%"
    return f"{value:.15g}" if isinstance(value, float) else ""
