"""NAME_report.xlsx has a summary, then a sheet for each table. Charts stand beside the tables."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname

from cgemig.core.exhibit import Row, Table
from cgemig.reporting.colours import INK, RULE
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.formats.excel_charts import CHART_DATA, Charts
from cgemig.reporting.text import distinct, number, printable
from cgemig.sheets.cells import write_cell

Sheet = Any
SUMMARY, NOTES = "Summary", "Notes"
LONGEST_SHEET_NAME = 31
LINE_HEIGHT = 15  # points
ROWS_ON_A_PAGE = 60
HEADER = {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True}
RULED = {"bottom": 1, "bottom_color": RULE, "valign": "top"}
LINK = {"font_color": "#0563C1", "underline": 1}


def write_workbook(report: Report, path: Path) -> None:
    content = io.BytesIO()  # so that a full disk fails in one place, below
    with Workbook(content, {"in_memory": True}) as book:
        _Writer(book, report).write()
    path.write_bytes(content.getvalue())


def _sheet_name(name: str, ending: str) -> str:
    allowed = re.sub(r"[\[\]:*?/\\'\s]+", " ", printable(name)).strip() or "Table"
    return allowed[: LONGEST_SHEET_NAME - len(ending)].strip() + ending


def _quoted(path: str) -> str:
    """Excel wants these marks quoted in a link to a file, and letters of any script as they are."""
    return re.sub(r"[ %#\[\]^`{}]", lambda mark: quote(mark[0]), path)


class _Writer:
    def __init__(self, book: Workbook, report: Report) -> None:
        self.book, self.report = book, report
        self.figure_style = cache(self._figure_style)
        self.formats: dict[tuple[tuple[str, object], ...], Any] = {}
        place = {sheet: i for i, sheet in enumerate(report.first_sheets)}
        tables = [table for section in report.sections for table in section.tables]
        self.tables = sorted(tables, key=lambda table: place.get(table.sheet, len(place)))
        self.tables += [report.long_sheet] if report.long_sheet else []
        reserved = [SUMMARY, NOTES, CHART_DATA, "History"]  # Excel keeps the last for itself
        names = distinct([*reserved, *(table.sheet for table in self.tables)], _sheet_name)
        self.summary = self.add_sheet(SUMMARY)
        self.sheets = {
            id(table): self.add_sheet(name)
            for table, name in zip(self.tables, names[len(reserved) :], strict=True)
        }

    def write(self) -> None:
        report = self.report
        charts = Charts(self.book, self.style(bold=True))
        self.summary.set_portrait()
        subtitles = report.subtitle, report.overrides_line
        row, width = self.write_section(self.summary, report.title, report.opening, subtitles)
        for passage in (p for section in report.sections for p in section.passages if p.warning):
            row = self.write_passage(self.summary, row, passage, width)
        self.write_contents(row)
        charts.place(report.opening.charts, self.summary, width.columns + 1)
        for table in self.tables:
            if table is not report.long_sheet:
                self.write_table_sheet(table)
        if report.long_sheet:
            self.write_long_sheet(report.long_sheet)
        for section in report.sections:
            if section.tables:
                first = section.tables[0]
                charts.place(section.charts, self.sheets[id(first)], len(first.columns) + 2)
            else:
                charts.place(section.charts, self.summary, width.columns + 1)
        if report.closing in report.all_sections:
            self.write_section(self.add_sheet(NOTES), report.closing.heading, report.closing)
        charts.write_data()

    def add_sheet(self, name: str) -> Sheet:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        return sheet

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self.formats:
            self.formats[key] = self.book.add_format(properties)
        return self.formats[key]

    def write_title(self, sheet: Sheet, title: str) -> None:
        sheet.write_string(0, 0, printable(title), self.style(bold=True, font_size=14))

    def write_section(
        self, sheet: Sheet, title: str, section: Section, subtitles: Iterable[str] = ()
    ) -> tuple[int, "_Width"]:
        width = _Width(sheet, section.tables, at_least=110)
        self.write_title(sheet, title)
        row = self.write_lines(sheet, 1, subtitles, width) + 1
        for passage in section.passages:
            row = self.write_passage(sheet, row, passage, width)
        for table in section.tables:
            sheet.write_string(row, 0, printable(table.title), self.style(bold=True, font_size=12))
            row = self.write_table(sheet, row + 1, table, width) + 1
        return row, width

    def write_passage(self, sheet: Sheet, row: int, passage: Passage, width: "_Width") -> int:
        if not passage.lines:
            return row
        ink = "#B34700" if passage.warning else INK
        heading = self.style(bold=True, font_size=12, font_color=ink)
        sheet.write_string(row, 0, passage.heading, heading)
        return self.write_lines(sheet, row + 1, passage.lines, width) + 1

    def write_lines(self, sheet: Sheet, row: int, lines: Iterable[str], width: "_Width") -> int:
        """Each line spans the table. Excel does not size merged cells, so that is done here."""
        wrapped = self.style(text_wrap=True, valign="top")
        for line in filter(None, lines):
            sheet.merge_range(row, 0, row, width.columns - 1, "", wrapped)
            sheet.write_string(row, 0, printable(line), wrapped)
            sheet.set_row(row, LINE_HEIGHT * math.ceil(len(line) / sum(width.each)) + 2)
            row += 1
        return row

    def write_contents(self, row: int) -> None:
        if self.tables:
            self.summary.write_string(row, 0, "Sheets", self.style(bold=True, font_size=12))
        for at, table in enumerate(self.tables, row + 1):
            name = self.sheets[id(table)].name
            self.summary.write_url(at, 0, f"internal:{quote_sheetname(name)}!A1", string=name)
            self.summary.write_string(at, 1, printable(table.title))

    def write_table_sheet(self, table: Table) -> None:
        sheet = self.sheets[id(table)]
        self.write_title(sheet, table.title)
        self.write_table(sheet, 1, table, _Width(sheet, [table]))
        sheet.freeze_panes(2, 1)
        sheet.fit_to_pages(1, 1 if len(table.rows) <= ROWS_ON_A_PAGE else 0)
        sheet.repeat_rows(1)

    def write_table(self, sheet: Sheet, top: int, table: Table, width: "_Width") -> int:
        headings = [table.corner, *(column.heading for column in table.columns)]
        for j, heading in enumerate(headings):
            side = "left" if j == 0 or j - 1 in table.text_columns else "right"
            sheet.write_string(top, j, printable(heading), self.style(align=side, **HEADER))
        lines = max(math.ceil(1.3 * len(h) / w) for h, w in zip(headings, width.each, strict=False))
        sheet.set_row(top, LINE_HEIGHT * max(lines, 1) + 3)
        for i, (row, decimals) in enumerate(zip(table.rows, table.decimals, strict=True), top + 1):
            if row.link:
                sheet.write_url(i, 0, f"external:{_quoted(row.link)}")
            self.write_row(sheet, i, table, row, decimals)
        below = top + len(table.rows) + 1
        return self.write_lines(sheet, below + 1, [table.note], width) if table.note else below

    def write_row(self, sheet: Sheet, i: int, table: Table, row: Row, decimals: list[int]) -> None:
        look = RULED | LINK if row.link else RULED
        style = self.style(align="left", indent=row.depth, **look)
        write_cell(sheet, i, 0, printable(row.label), style)
        for j, (cell, places) in enumerate(zip(row.cells, decimals, strict=True)):
            if j in table.text_columns:
                style = self.style(align="left", text_wrap=True, **RULED)
            else:
                is_seen = isinstance(cell, str) or round(cell, places) != 0  # no -0.00
                style = self.figure_style(places, table.columns[j].signed and is_seen)
            write_cell(sheet, i, j + 1, printable(cell) if isinstance(cell, str) else cell, style)

    def _figure_style(self, decimals: int, signed: bool) -> Any:
        digits = f"#,##0.{'0' * decimals}".rstrip(".")
        shown = f"+{digits};-{digits};{digits}" if signed else digits
        return self.style(num_format=shown, align="right", **RULED)

    def write_long_sheet(self, table: Table) -> None:
        """Headers are in the first row with nothing but data below, as a pivot table wants."""
        sheet = self.sheets[id(table)]
        headings = (table.corner, *(column.heading for column in table.columns))
        styles = [self.style(num_format="#,##0.000") if h == "value" else None for h in headings]
        for j, heading in enumerate(headings):
            sheet.write_string(0, j, heading, self.style(**HEADER))
            sheet.set_column(j, j, 8 if heading == "year" else 24, styles[j])
        for i, row in enumerate(table.rows, 1):
            for j, cell in enumerate((row.label, *row.cells)):
                write_cell(sheet, i, j, cell, styles[j])
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns))


class _Width:
    """A sheet's columns are made wide enough for its tables. Widths are in characters."""

    def __init__(self, sheet: Sheet, tables: Sequence[Table], at_least: int = 60) -> None:
        widest = 70 if len(tables) < 2 else 36  # text wraps, where figures may share its column
        widths = {0: 20, 1: 13}
        for table in tables:
            for j, column in enumerate(table.columns, 1):
                words = column.heading.split() or [""]
                widths[j] = max(widths.get(j, 13), max(map(len, words)) + 3)
            for row, decimals in zip(table.rows, table.decimals, strict=True):
                shown = (row.label, *map(number, row.cells, decimals))
                for j, text in enumerate(shown):
                    widths[j] = max(widths[j], min(len(text) + 3, widest if j else 70))
        self.each = list(widths.values())
        if sum(self.each) < at_least:  # an empty column makes room for the sentences
            self.each.append(at_least - sum(self.each))
        self.columns = len(self.each)
        for j, width in enumerate(self.each):
            sheet.set_column(j, j, width)
