"""The `sam` group of verbs, and the options that they share."""

import os
from pathlib import Path
from typing import Annotated

import typer

from cgemig.core.errors import Place

sam_app = typer.Typer(
    help="Work on a social accounting matrix. Example: cgemig sam check my_sam.xlsx",
    no_args_is_help=True,
    rich_markup_mode=None,
)

SamFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A SAM or data workbook: xlsx, xls, ods or csv.")
]
Sheet = Annotated[str | None, typer.Option("--sheet", help="The sheet that holds the SAM.")]
Range = Annotated[
    str | None, typer.Option("--range", help="The SAM's cells with their names, such as B7:GO202.")
]
Transpose = Annotated[
    bool | None,
    typer.Option(
        "--transpose/--no-transpose",
        help="In this file the row pays the column; or, whatever it looks like, it does not.",
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark of numbers in text."),
]


def located(typed: Path) -> Path:
    """The file at this path, or else the workbook of this name in ./data or among the bundled."""
    if os.path.exists(typed):
        return typed
    from cgemig.workbooks.scenario.files import find_data

    return find_data(str(typed), Path(), Place())
