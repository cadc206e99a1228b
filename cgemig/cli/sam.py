"""The `sam` group of verbs, and the options that they share."""

from pathlib import Path
from typing import Annotated

import typer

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
    bool, typer.Option("--transpose", help="In this file the row pays the column.")
]
