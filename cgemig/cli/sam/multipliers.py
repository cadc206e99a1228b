"""`sam multipliers`: what a unit of demand does at fixed prices, and in which regions."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from cgemig.cli.arguments import REPORTS, Out
from cgemig.cli.sam.options import SamFile, located, reads_a_sam
from cgemig.cli.sam.output import print_first_rows


@reads_a_sam
def multipliers(
    file: SamFile,
    exogenous: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="An account or a role to hold fixed, besides government, taxes, savings and the "
            "rest of the world. May be repeated.",
        ),
    ] = None,
    out: Out = REPORTS,
    **reading: Any,
) -> None:
    """Work out SAM multipliers, with the linkages between sectors and between regions.

    \b
    Example: cgemig sam multipliers my_sam.xlsx --exogenous household
    """
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.sam.multipliers import Multipliers, accounts_named
    from cgemig.sam.multipliers_exhibit import multipliers_exhibit
    from cgemig.workbooks.data import read_economy, repaired

    economy, published = read_economy(located(file), **reading)
    economy = repaired(economy, published)
    found = Multipliers(economy.sam, accounts_named(economy.sam, exogenous or ()), published.place)
    exhibit = multipliers_exhibit(found, economy, file.name)
    folder = write_exhibit(exhibit, out)
    short = tuple(table for table in exhibit.tables if table.name != "matrix")
    print_first_rows(replace(exhibit, tables=short), "the report has them all")
    print(f"\nWritten to {folder}\n{what_to_open(folder)}")
