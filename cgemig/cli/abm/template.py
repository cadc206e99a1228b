"""`abm sectors-template` writes a workbook of sectors and costs to edit."""

from pathlib import Path
from typing import Annotated

import typer


def sectors_template(
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The new workbook.")] = Path(
        "sectors.xlsx"
    ),
) -> None:
    """Write a workbook of sectors and costs for n-sector.

    \b
    Example: cgemig abm sectors-template --out sectors.xlsx
    """
    from cgemig.workbooks.sectors import write_sectors_template

    write_sectors_template(out)
    print(f"Written to {out}. Edit it, then run: python -m cgemig abm n-sector --data {out}")
