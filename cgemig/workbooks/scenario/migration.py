"""A scenario workbook of any earlier format is turned into today's, before its rows are read.

A new format adds one to FORMAT_VERSION, and one step to `migrated`.
"""

from collections.abc import Mapping
from dataclasses import replace

from cgemig.core.errors import Problems
from cgemig.core.scenario import MEASURES
from cgemig.sheets.numbers import readings
from cgemig.workbooks.records import Record
from cgemig.workbooks.scenario.cells import keyword, placing, setting_name, years_filled

FORMAT = "format_version"  # the row of the sheet Settings that gives it
FORMAT_VERSION = 2
FORMAT_NOTE = "Of the workbook's layout. A higher one needs a later cgemig."
RETIRED_SETTINGS = ("agents.contacts_away", "informal.wage")  # neither had any effect
Sheets = Mapping[str, list[Record]]


def migrated(sheets: Sheets) -> tuple[Sheets, tuple[str, ...]]:
    """The sheets come back without the row that gives their format, and with any warnings."""
    version = _version(sheets["Settings"])
    settings = [row for row in sheets["Settings"] if _name(row) not in (FORMAT, *RETIRED_SETTINGS)]
    sheets = {**sheets, "Settings": settings}
    return _from_format_1(sheets) if version == 1 else (sheets, ())


def _version(settings: list[Record]) -> int:
    """A workbook that gives none is of format 1."""
    given = [row for row in settings if _name(row) == FORMAT and row.has("value")]
    given = [row for row in given if row.is_first(FORMAT, "setting", FORMAT)]
    version = given[0].number("value") if given else None
    if version is None:
        return 1
    if version not in range(1, FORMAT_VERSION + 1):
        given[0].refuse(
            "value",
            f"{FORMAT} is {version:g}, and this cgemig reads formats 1 to {FORMAT_VERSION}. If a "
            "later cgemig wrote the workbook, upgrade to read it.",
        )
        return FORMAT_VERSION
    return int(version)


def _from_format_1(sheets: Sheets) -> tuple[Sheets, tuple[str, ...]]:
    """There, growth was another word for average_growth, which starts a year later. And words
    under a year, beside a value, were notes."""
    shocks = [_without_notes(row) for row in sheets["Shocks"]]
    targets, warnings = [], []
    for row in map(_without_notes, sheets["Targets"]):
        span = placing(_quietly(row), ())
        start, end = span["start"], span["end"]
        is_growth = keyword(_quietly(row), "measure", MEASURES) == "growth"
        is_average = is_growth and not years_filled(row) and (start is None or start != end)
        targets.append(_retyped(row, "measure", "average_growth") if is_average else row)
        if is_average and start:
            warnings.append(
                f"{row.place('measure')}: in a workbook of {FORMAT} 1, growth is read as "
                f"average_growth, so it is measured from {start}. For growth in {start} too, set "
                f"{FORMAT} to 2."
            )
    return {**sheets, "Shocks": shocks, "Targets": targets}, tuple(warnings)


def _without_notes(row: Record) -> Record:
    if not row.has("value"):
        return row
    notes = [year for year in years_filled(row) if not _is_figure(row.value(year))]
    return replace(row, columns={name: at for name, at in row.columns.items() if name not in notes})


def _is_figure(cell: object) -> bool:
    return isinstance(cell, int | float) or bool(readings(str(cell)))


def _retyped(row: Record, column: str, text: str) -> Record:
    cells = row.sheet.rows[row.row] | {row.columns[column]: text}
    return replace(row, sheet=replace(row.sheet, rows=row.sheet.rows | {row.row: cells}))


def _name(setting: Record) -> str:
    return setting_name(_quietly(setting).text("setting"))


def _quietly(row: Record) -> Record:
    """Its faults are reported when the row is read."""
    return replace(row, problems=Problems())
