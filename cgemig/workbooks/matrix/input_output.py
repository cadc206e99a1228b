"""A symmetric input-output table: sectors on both sides, inputs below, final uses beside."""

from dataclasses import replace

import numpy as np

from cgemig.core.errors import Problem
from cgemig.core.sam import FACTORS, Account, Role
from cgemig.sam.input_output import role_of_line
from cgemig.sheets import Sheet
from cgemig.workbooks.matrix.grid import Area, Grid, is_figure, rough_value
from cgemig.workbooks.matrix.headers import find_headers
from cgemig.workbooks.matrix.lines import Line, read_lines

_ENDS = (*FACTORS, Role.HOUSEHOLD)  # a total that follows one of these is the last
_EXAMPLES = {
    "row": "Wages, Operating surplus, Taxes or Imports",
    "column": "Households, Government, Investment, Stocks, Exports or Imports",
}


def find_input_output(sheet: Sheet) -> list[Grid]:
    """Such a table has a row for a factor and a column for households, but not their opposites."""
    levels = next(find_headers(sheet, fewest=2, share=0.2), None)
    if not levels:
        return []
    rows, columns = ([line for line in side if line.parts] for side in read_lines(sheet, levels))
    sectors = _sectors(rows, columns)
    sellers = [row for row in rows if row.key in sectors]
    inputs, uses = _beyond(sheet, rows, columns, sectors), _beyond(sheet, columns, rows, sectors)
    accounts = {line: _account(line, sectors) for line in (*sellers, *inputs, *uses)}
    if not (
        len(sellers) == len(sectors) > 1
        and any(accounts[row].role in FACTORS for row in inputs)
        and any(accounts[use].role is Role.HOUSEHOLD for use in uses)
        # In a SAM, a factor's column buys nothing.
        and all(
            any(rough_value(use.cells.get(row.index), sheet) for row in sellers) for use in uses
        )
    ):
        return []
    position = {row.key: i for i, row in enumerate(sellers)}
    payers = {column.index: position[column.key] for column in columns if column.key in sectors}
    payers |= {use.index: i for i, use in enumerate(uses, len(sellers) + len(inputs))}
    cells = [
        (i, payers[column], row.index, column)
        for i, row in enumerate([*sellers, *inputs])
        for column in row.cells
        if column in payers
    ]
    faults = tuple(
        Problem(
            line.place,
            f'this is an input-output table, but what the {line.kind} "{line.name}" holds is not '
            f"known. Name it as one of {_EXAMPLES[line.kind]}, or remove it.",
        )
        for line, account in accounts.items()
        if account.role is Role.UNKNOWN
    )
    area = Area(levels[0].row, levels[0].column, inputs[-1].index, uses[-1].index)
    located = np.array(cells, dtype=np.intp).reshape(-1, 4)
    return [Grid(sheet, area, tuple(accounts.values()), located, faults, is_input_output=True)]


def _sectors(rows: list[Line], columns: list[Line]) -> set[str]:
    """The sectors come first on both sides, and end at the first name that the other side lacks."""
    shared = {line.key for line in rows} & {line.key for line in columns}
    found: set[str] = set()
    for line in columns:
        if line.key in shared and not line.is_total and line.key not in found:
            found.add(line.key)
        elif found and any(map(is_figure, line.cells.values())):
            break
    return found


def _beyond(sheet: Sheet, lines: list[Line], across: list[Line], sectors: set[str]) -> list[Line]:
    """These lines follow the sectors, up to the grand total. Subtotals are left out."""
    crossing = [line.index for line in across if line.key in sectors]
    figures = {x: np.array([rough_value(x.cells.get(at), sheet) for at in crossing]) for x in lines}
    kept = [line for line in lines if line.key in sectors]
    later = [
        line
        for line in lines
        if kept and line.index > kept[-1].index
        if any(rough_value(cell, sheet) for cell in line.cells.values())
    ]
    for count, line in enumerate(later, 1):
        size = np.abs(figures[line]).sum()
        before = np.cumsum([figures[other] for other in reversed(kept)], axis=0)
        is_sum = np.abs(before - figures[line]).sum(axis=1) < 0.002 * size
        after = np.cumsum([0 * figures[line], *(figures[x] for x in later[count:])], axis=0)
        has_parts = (np.abs(after[2:] - figures[line]).sum(axis=1) < 0.002 * size).any()
        if is_sum[-1] and any(_account(other, sectors).role in _ENDS for other in kept):
            break
        if not (line.is_total or is_sum[1:].any() or has_parts):
            kept.append(line)
    return [line for line in kept if line.key not in sectors]


def _account(line: Line, sectors: set[str]) -> Account:
    account = Account(line.name, Role.SECTOR, label=line.label)
    if line.key in sectors:
        return account
    role = role_of_line(account, line.kind == "row")
    # Imports may be a row and a column, and every account needs a name of its own.
    name = line.name if line.kind == "row" else f"{line.name} (column)"
    return replace(account, name=name, role=role)
