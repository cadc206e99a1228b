"""The SAM sheet is written as a matrix to edit, or a list where a matrix would be unwieldy."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from cgemig.core.sam import Sam
from cgemig.workbooks.writing import Cell, TableSheet

SAM_SHEET = "SAM"
LARGEST_SQUARE = 1_000  # accounts


def sam_sheet(sam: Sam) -> TableSheet:
    if len(sam.names) <= LARGEST_SQUARE:
        header = ("row \\ column", *sam.names)
        widths = {name: max(len(name) + 2, 12) for name in sam.names}
        return TableSheet(SAM_SHEET, header, _rows(sam), widths=widths, frozen_columns=1)
    sizes = abs(sam.matrix).sum(axis=0) + abs(sam.matrix).sum(axis=1)
    empty = [(name, name, 0.0) for name, size in zip(sam.names, sizes, strict=True) if not size]
    widths = dict.fromkeys(("row", "column"), max(map(len, sam.names)) + 2)
    header = ("row", "column", "value")
    return TableSheet(SAM_SHEET, header, chain(sam.cells(), empty), widths=widths)


def _rows(sam: Sam) -> Iterator[list[Cell]]:
    cells = np.full(sam.matrix.shape, None)
    filled = sam.matrix.nonzero()
    cells[filled] = sam.matrix.toarray()[filled]
    for name, payments in zip(sam.names, cells.tolist(), strict=True):
        yield [name, *payments]
