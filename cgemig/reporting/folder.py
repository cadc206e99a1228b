"""A report in all its formats, as one folder."""

from collections.abc import Callable
from pathlib import Path

from cgemig.reporting.document import Report
from cgemig.reporting.formats.csv_files import write_tables
from cgemig.reporting.formats.excel import write_workbook
from cgemig.reporting.formats.page import write_page
from cgemig.reporting.publish import publishing
from cgemig.reporting.record import write_record
from cgemig.reporting.text import file_name

MoreFiles = Callable[[Path], None]  # writes further files into the folder that it is given


def write_report(report: Report, folder: Path | str, more: MoreFiles | None = None) -> Path:
    name = file_name(report.name)
    with publishing(folder, report.name) as draft:
        write_workbook(report, draft / f"{name}.xlsx")
        write_page(report, draft / "report.html")
        write_tables([*report.tables, *report.for_scripts], draft / "tables")
        if more:
            more(draft)
        write_record(report.record, draft)
    return Path(folder) / name
