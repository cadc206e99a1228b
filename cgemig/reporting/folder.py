"""A report is written in all its formats, as one folder."""

import shutil
from collections.abc import Callable
from pathlib import Path

from cgemig.reporting.document import Report
from cgemig.reporting.formats.csv_files import write_tables
from cgemig.reporting.formats.excel import write_workbook
from cgemig.reporting.formats.page import write_page
from cgemig.reporting.publish import publishing
from cgemig.reporting.record import write_record
from cgemig.reporting.signal import signal_file
from cgemig.reporting.text import PAGE, file_name, workbook_name

MoreFiles = Callable[[Path], None]  # writes further files into the folder that it is given


def write_report(
    report: Report,
    folder: Path | str,
    more: MoreFiles | None = None,
    in_words: Report | None = None,
) -> Path:
    """Where a report has code names for scripts, the files that people open show `in_words`."""
    name = file_name(report.name)
    with publishing(folder, report.name) as draft:
        workbook, for_scripts = draft / workbook_name(name), draft / f"{name}.xlsx"
        write_workbook(in_words or report, workbook)
        if in_words:
            write_workbook(report, for_scripts)
        else:
            shutil.copyfile(workbook, for_scripts)
        write_page(in_words or report, draft / PAGE, signal_file(Path(folder) / name).exists())
        write_tables([*report.tables, *report.for_scripts], draft / "tables")
        if more:
            more(draft)
        write_record(report.record, draft)
    return Path(folder) / name


def what_to_open(report: Path) -> str:
    """These lines end a command's output. `report` is the folder that was written."""
    return f"In a browser: {report / PAGE}\nIn Excel:     {report / workbook_name(report.name)}"
