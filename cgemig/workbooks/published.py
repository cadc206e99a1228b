"""A SAM as its file gives it, with what is known of how it was written down."""

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from cgemig.core.arrays import Floats, Ints
from cgemig.core.errors import InputError, Place, Problems, cell_name, unknown
from cgemig.core.sam import Sam
from cgemig.sam.balance.gaps import NOISE, Rounding, quoted
from cgemig.sam.balance.scaling import relative_gaps
from cgemig.sheets import Book
from cgemig.workbooks.matrix.figures import read_figures, rounding_step
from cgemig.workbooks.matrix.grid import Grid, is_name
from cgemig.workbooks.matrix.search import find_grid

_DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class SamOptions:
    """What a user may say about a file where it cannot be known from the file."""

    sheet: str | None = None
    range: str | None = None
    transpose: bool | None = None
    decimal: str | None = None

    def __str__(self) -> str:
        given = {"sheet": self.sheet, "range": self.range, "decimal": self.decimal}
        typed = "".join(f" --{name} {quoted(value)}" for name, value in given.items() if value)
        return typed + {True: " --transpose", False: " --no-transpose", None: ""}[self.transpose]


@dataclass(frozen=True, eq=False)
class PublishedSam:
    """`options` are those that were needed to read it, as a command would repeat them."""

    sam: Sam
    rounding: Rounding
    place: Place
    notices: tuple[str, ...] = ()
    title: str = ""
    options: str = ""
    # For each filled cell: receiver and payer as positions in `names`, then row and column.
    names: tuple[str, ...] = ()
    cells: Ints = field(default_factory=lambda: np.empty((0, 4), dtype=np.intp))

    @property
    def step(self) -> float:
        return self.rounding.step

    def place_of(self, receiver: str, payer: str) -> Place:
        """The cell of a payment; the sheet alone if that cell is empty."""
        if receiver in self.names and payer in self.names:
            pair = self.names.index(receiver), self.names.index(payer)
            for row, column in self.cells[(self.cells[:, :2] == pair).all(axis=1), 2:].tolist():
                return Place(self.place.file, self.place.sheet, cell_name(row, abs(column)))
        return self.place


def read_published(book: Book, options: SamOptions) -> PublishedSam:
    """The accounts have their names and labels, and no roles yet."""
    mark = _decimal_mark(options.decimal)
    grid = find_grid(book, options.sheet, options.range)
    problems = Problems()
    problems.found += grid.faults
    values = read_figures(grid, mark, problems)
    cells = grid.cells[:, [1, 0, 2, 3]] if options.transpose else grid.cells
    sam = Sam.from_positions(grid.accounts, cells[:, 0], cells[:, 1], values)
    if not sam.matrix.nnz:
        raise InputError.at(grid.sheet.place(), f"the SAM in {grid.area} has no figures.")
    return PublishedSam(
        sam,
        Rounding(rounding_step(values), _filled(sam, cells, values)),
        grid.sheet.place(),
        grid.notices,
        _title(book, grid),
        str(options),
        sam.names,
        cells,
    )


def _filled(sam: Sam, cells: Ints, values: Floats) -> dict[str, int]:
    """How many rounded figures each account's row and column hold.

    Where a blank shows no payment, a 0 is a small one rounded away. Where zeros fill the matrix,
    counting them all would pass off an edit as rounding. There they count only if gaps are
    everywhere, as rounding leaves them, and for no more than the other figures.
    """
    count = len(sam.names)
    typed, paid = (
        np.bincount(c[:, :2].ravel(), minlength=count) for c in (cells, cells[values != 0])
    )
    zeros = int((values == 0).sum())
    if zeros >= min(len(values) - zeros, count**2 - len(values)):
        gaps = int((np.abs(relative_gaps(sam)) > NOISE).sum())
        typed = np.minimum(typed, 2 * paid) if gaps > max(count / 3, 6) else paid
    return dict(zip(sam.names, typed.tolist(), strict=True))


def _decimal_mark(decimal: str | None) -> str:
    mark = _DECIMAL_MARKS.get((decimal or "").casefold(), decimal or "")
    if mark not in ("", *_DECIMAL_MARKS.values()):
        fault = unknown("decimal mark", mark, _DECIMAL_MARKS)
        raise InputError.at(Place(f"--decimal {decimal}"), fault)
    return mark


def _title(book: Book, grid: Grid) -> str:
    """The phrases above the matrix and in its corner."""
    sheet = next(sheet for sheet in book.sheets if sheet.name == grid.sheet.name)
    return "; ".join(
        cell
        for row, cells in islice(sheet.rows.items(), 12)
        for column, cell in cells.items()
        if (row < grid.area.top and len(cells) < 3)
        or (row == grid.area.top and column <= grid.area.left)
        if isinstance(cell, str) and is_name(cell) and " " in cell
    )[:300]
