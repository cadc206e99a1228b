"""Sheets of the data workbook that a mapping or shares workbook may carry into its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.core.errors import Problems
from cgemig.sheets import Book, Sheet
from cgemig.workbooks.economy.elasticities import ELASTICITY_SHEET, read_elasticities
from cgemig.workbooks.economy.groups import GROUPS, read_groups
from cgemig.workbooks.economy.migration import MIGRATION, read_routes
from cgemig.workbooks.economy.notes import NOTES, read_notes, with_notes
from cgemig.workbooks.economy.people import BANDS, read_bands
from cgemig.workbooks.economy.places import geography_in, read_places, read_trade
from cgemig.workbooks.writing import LISTS, TableSheet

CARRIED = (GROUPS, ELASTICITY_SHEET, MIGRATION, BANDS, NOTES)
HELP = "Help"
SHEET_NAMES = (*(layout.name for layout in CARRIED), HELP, LISTS)
CARRIED_HELP = (
    "Other sheets",
    "Groups, Elasticities, Migration, Bands, Places, Trade and Notes are optional, and are laid "
    "out as in a data workbook. They use the new names, and add to what the data have.",
)


def with_carried_sheets(economy: Economy, book: Book, sheets: Mapping[str, Sheet]) -> Economy:
    """A row stands in place of the economy's own for the same thing; notes are added."""
    problems, accounts, folder = Problems(), economy.sam.accounts, Path(book.file).parent
    sheets = {**sheets, **geography_in(book.sheets)}
    stated = read_groups(sheets.get(GROUPS.name), accounts, economy.regions, problems)
    known = {group.name.casefold(): group for group in economy.groups}
    groups = tuple((known | {group.name.casefold(): group for group in stated}).values())
    elasticities = read_elasticities(sheets.get(ELASTICITY_SHEET.name), accounts, groups, problems)
    routes = read_routes(sheets.get(MIGRATION.name), accounts, economy.regions, problems)
    bands = read_bands(sheets.get(BANDS.name), accounts, problems)
    places = read_places(sheets, economy.regions, problems)
    trade = read_trade(sheets, economy.sam, economy.regions, problems)
    notes = read_notes(sheets.get(NOTES.name), problems)
    if any(route.rate for route in routes) and not economy.workforce:
        message = "nobody can migrate until every labour account has workers. Give them."
        problems.add(sheets[MIGRATION.name].place(), message)
    problems.raise_if_any()

    if not notes.unit:
        notes = replace(
            notes,
            unit=economy.unit,
            unit_size=notes.unit_size or economy.unit_size,
            currency=notes.currency or economy.currency,
        )
    notes = replace(
        notes, base_year=notes.base_year or economy.base_year, notes=(*notes.notes, *economy.notes)
    )
    by_key = {(row.parameter, row.key): row for row in (*economy.elasticities, *elasticities)}
    restated = {row.commodity for row in trade}
    by_ends = {(r.origin, r.destination, r.skill): r for r in (*economy.routes, *routes)}
    return replace(
        with_notes(economy, notes, folder),
        groups=groups,
        elasticities=tuple(by_key.values()),
        routes=tuple(by_ends.values()),
        bands=bands or economy.bands,
        places=places or economy.places,
        trade=(*(row for row in economy.trade if row.commodity not in restated), *trade),
    )


def help_sheet(rows: Sequence[tuple[str, str]]) -> TableSheet:
    return TableSheet(HELP, ("topic", "help"), [*rows, CARRIED_HELP], widths={"help": 200})
