"""The options that the `sam` verbs share."""

import os
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated

import typer

from cgemig.core.errors import Place

SamFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A SAM or data workbook: xlsx, xls, ods, csv or gdx.")
]
_READING = {
    "sheet": Annotated[str | None, typer.Option("--sheet", help="The sheet that holds the SAM.")],
    "range": Annotated[
        str | None,
        typer.Option("--range", help="The SAM's cells with their names, such as B7:GO202."),
    ],
    "transpose": Annotated[
        bool | None,
        typer.Option(
            "--transpose/--no-transpose",
            help="In this file the row pays the column; or, whatever it looks like, it does not.",
        ),
    ],
    "decimal": Annotated[
        str | None,
        typer.Option(
            "--decimal", metavar="point|comma", help="The decimal mark of numbers in text."
        ),
    ],
    "symbol": Annotated[
        str | None, typer.Option("--symbol", help="The parameter of a GDX file that holds the SAM.")
    ],
    "only": Annotated[
        list[str] | None,
        typer.Option(
            "--only",
            metavar="COLUMN=VALUE",
            help="Choose one SAM from a list that holds several. May be repeated.",
        ),
    ],
}


def reads_a_sam(verb: Callable[..., None]) -> Callable[..., None]:
    """The verb's last parameter, `**reading`, becomes the options that say how to read a SAM."""
    *own, _ = signature(verb).parameters.values()
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in _READING.items()
    ]
    verb.__signature__ = Signature([*own, *shared])  # type: ignore[attr-defined]
    return verb


def located(typed: Path) -> Path:
    """The file is at this path, or else has this name in ./data or among the bundled."""
    if os.path.exists(typed):
        return typed
    from cgemig.workbooks.scenario.files import find_data

    return find_data(str(typed), Path(), Place())
