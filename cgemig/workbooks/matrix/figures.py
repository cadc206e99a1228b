"""The numbers in a SAM's cells, and how finely the file gives them."""

import numpy as np

from cgemig.core.arrays import Floats, sum_by
from cgemig.core.errors import InputError, Problems, listing
from cgemig.sheets.book import Percent, Unusable, Value, as_text
from cgemig.sheets.numbers import AmbiguousNumber, is_nil, parse_number, readings
from cgemig.workbooks.matrix.grid import Grid

_LARGEST = 1e30
_MOST_FAULTS = 1_000
_DECISIVE = 20  # how many times better one reading must balance to rule out the other
_ALL_DIGITS = 15  # that a float holds for certain
_EDITED_SHARE = 0.02  # so many cells may have more digits than the file's step


def read_figures(grid: Grid, decimal_mark: str, problems: Problems) -> Floats:
    """Each of the grid's cells gets its value. Any faults are raised with `problems`."""
    rows = grid.sheet.rows
    places = grid.cells[:, 2].tolist(), grid.cells[:, 3].tolist()
    cells = [rows[row][column] for row, column in zip(*places, strict=True)]
    values = np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
    with_comma: dict[int, float] = {}  # the cells that a decimal comma would make different
    faults: dict[str, list[tuple[int, int]]] = {}
    for i in np.flatnonzero(~(np.abs(values) < _LARGEST)).tolist():
        try:
            values[i], other = _both_readings(cells[i])
        except ValueError as error:
            faults.setdefault(str(error), []).append((places[0][i], places[1][i]))
            if len(faults) > _MOST_FAULTS:
                break
        else:
            if other != values[i]:
                with_comma[i] = other
    for fault, (first_cell, *others) in faults.items():
        names = listing(grid.sheet.place(*cell).cell for cell in others)
        also = f" The same goes for {names}." if others else ""
        problems.add(grid.sheet.place(*first_cell), fault + also)
    problems.raise_if_any()
    if not with_comma:
        return values
    by_mark = {".": values, ",": values.copy()}
    by_mark[","][list(with_comma)] = list(with_comma.values())
    sheet = grid.sheet
    mark = decimal_mark or _by_balance(grid, by_mark) or sheet.decimal_mark or sheet.usual_mark
    first = min(with_comma)
    try:
        parse_number(as_text(cells[first]), mark)
    except AmbiguousNumber as error:
        place = sheet.place(places[0][first], places[1][first])
        remedy = "Or settle all such cells with --decimal point or --decimal comma."
        raise InputError.at(place, f"{error} {remedy}") from error
    return by_mark[mark]


def _both_readings(cell: Value) -> tuple[float, float]:
    """A cell is read with a decimal point, and with a decimal comma."""
    if isinstance(cell, Unusable):
        raise ValueError(cell.reason)
    text = as_text(cell)
    whole, _, part = text.partition(".")
    if len(part) != 3 and len(text) < 25 and text.isascii() and (whole + part).isdigit():
        return float(text), float(text)  # most cells of a CSV file
    if is_nil(text):
        return 0.0, 0.0
    found = list(readings(text).values())
    if not found or isinstance(found[0], Percent):
        raise ValueError(f'"{text[:60]}" is not an amount. Type a number, or leave the cell empty.')
    if abs(found[0]) >= _LARGEST:
        raise ValueError(f"{found[0]:g} is too large for a payment.")
    return found[0], found[-1]


def _by_balance(grid: Grid, by_mark: dict[str, Floats]) -> str:
    """A mark is chosen if the SAM balances far better with it than with the other."""
    gaps = {}
    for mark, values in by_mark.items():
        receipts, payments = (sum_by(side, values, len(grid.accounts)) for side in grid.cells.T[:2])
        gaps[mark] = np.abs(receipts - payments).sum() / np.abs(values).sum() + 1e-12
    better, worse = sorted(gaps, key=gaps.__getitem__)
    return better if gaps[worse] > _DECISIVE * gaps[better] else ""


def rounding_step(values: Floats) -> float:
    """The step is the unit of the file's last digit: 1 for whole numbers, 0.01 for cents.

    Where the file gives so many significant digits instead, as Excel does when it saves a CSV
    file, it is the unit of the largest such cell's last digit.
    """
    sizes = np.abs(values[np.abs(values) > 1 / _LARGEST])
    if not sizes.size:
        return 1.0
    leading = np.floor(np.log10(sizes))
    mantissas = sizes / 10.0**leading
    digits = np.full(sizes.shape, _ALL_DIGITS)
    for count in range(_ALL_DIGITS - 2, 0, -1):
        digits[np.abs(mantissas - np.round(mantissas, count - 1)) < 1e-14] = count
    last_digits = leading - digits + 1
    most = digits.max()
    are_full = digits >= most - 1
    if most >= 6 and are_full.mean() > 0.5:
        power = leading[are_full].max() - most + 1
    else:
        power = np.quantile(last_digits, _EDITED_SHARE, method="lower")
    return float(f"1e{min(int(power), 0)}")
