"""The `sam` group of verbs, and the options that they share."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cgemig.core.errors import Place

if TYPE_CHECKING:
    from cgemig.core.exhibit import Exhibit

sam_app = typer.Typer(
    help="Work on a social accounting matrix. Example: cgemig sam check my_sam.xlsx",
    no_args_is_help=True,
    rich_markup_mode=None,
)

SamFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A SAM or data workbook: xlsx, xls, ods or csv.")
]
SheetOption = Annotated[str | None, typer.Option("--sheet", help="The sheet that holds the SAM.")]
RangeOption = Annotated[
    str | None, typer.Option("--range", help="The SAM's cells with their names, such as B7:GO202.")
]
TransposeOption = Annotated[
    bool | None,
    typer.Option(
        "--transpose/--no-transpose",
        help="In this file the row pays the column; or, whatever it looks like, it does not.",
    ),
]
DecimalOption = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark of numbers in text."),
]

ROWS_PRINTED = 12


def located(typed: Path) -> Path:
    """The file at this path, or else the workbook of this name in ./data or among the bundled."""
    if os.path.exists(typed):
        return typed
    from cgemig.workbooks.scenario.files import find_data

    return find_data(str(typed), Path(), Place())


def print_first_rows(exhibit: "Exhibit", rest: str) -> None:
    """Prints the head of each table. `rest` says where a long one can be seen whole."""
    from cgemig.reporting.formats.terminal import print_exhibit

    tables = tuple(
        replace(
            table,
            rows=table.rows[:ROWS_PRINTED],
            note=f"{table.note} The first {ROWS_PRINTED} of {len(table.rows):,}; {rest}.".strip(),
        )
        if len(table.rows) > ROWS_PRINTED
        else table
        for table in exhibit.tables
    )
    print_exhibit(replace(exhibit, tables=tables))
