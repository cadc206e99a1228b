"""`sam multipliers`: what a unit of demand does at fixed prices, and in which regions."""

from dataclasses import replace
from typing import Annotated

import typer

from cgemig.cli.arguments import REPORTS, Out
from cgemig.cli.sam.options import Decimal, Only, Range, SamFile, Sheet, Symbol, Transpose, located
from cgemig.cli.sam.output import print_first_rows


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
    sheet: Sheet = None,
    range: Range = None,
    transpose: Transpose = None,
    decimal: Decimal = None,
    symbol: Symbol = None,
    only: Only = None,
    out: Out = REPORTS,
) -> None:
    """Work out SAM multipliers, with the linkages between sectors and between regions.

    \b
    Example: cgemig sam multipliers my_sam.xlsx --exogenous household
    """
    from cgemig.reporting.exhibits import write_exhibit
    from cgemig.reporting.folder import what_to_open
    from cgemig.sam.exhibits import matrix_tables, multipliers_exhibit
    from cgemig.sam.multipliers import Multipliers, accounts_named
    from cgemig.workbooks.data import read_economy, repaired

    economy, published = read_economy(located(file), sheet, range, transpose, decimal, symbol, only)
    economy = repaired(economy, published)
    found = Multipliers(economy.sam, accounts_named(economy.sam, exogenous or ()), published.place)
    exhibit = multipliers_exhibit(found, file.name, economy.notices)
    folder = write_exhibit(replace(exhibit, tables=(*exhibit.tables, *matrix_tables(found))), out)
    print_first_rows(exhibit, "the report has them all")
    print(f"\nWritten to {folder}\n{what_to_open(folder)}")
