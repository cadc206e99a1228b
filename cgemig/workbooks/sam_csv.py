"""A SAM alone, as a CSV file for other programs."""

import csv
from pathlib import Path

from cgemig.core.files import refusal
from cgemig.core.sam import Sam
from cgemig.workbooks.economy.sam_sheet import sam_sheet


def write_sam_csv(sam: Sam, path: Path) -> None:
    """The file is laid out as the SAM sheet of a data workbook. An existing file is refused."""
    table = sam_sheet(sam)
    encoding = "utf-8" if all(name.isascii() for name in sam.names) else "utf-8-sig"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding=encoding, newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([table.header, *table.rows])
    except OSError as error:
        raise refusal(path, "the file cannot be written", error, "Give another name.") from error
