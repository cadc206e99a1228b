"""The n-sector model's workbook: a sheet of sectors, and one of the costs of moving."""

from collections.abc import Mapping
from pathlib import Path

from cgemig.agents.n_sector.map import EUROPE, KINDS, Link, Sector, SectorMap
from cgemig.core.errors import Place, Problems
from cgemig.sheets import read_book
from cgemig.workbooks.economy.fields import Names
from cgemig.workbooks.records import Record, find_sheets, read_records
from cgemig.workbooks.writing import TableSheet, write_book

SECTOR_COLUMNS = ("sector", *KINDS)
ENDS = ("origin", "destination")
COSTS = ("worker_cost", "firm_cost")
MOST_AGENTS = 20_000_000  # each is simulated, and this many fill about 2 GB
HELP = (
    ("Sectors", "A row for each sector, with the workers and firms that start there."),
    ("Costs", "A row for each link between two sectors. With no rows, all pairs are linked."),
    ("Costs", "A row serves both directions, unless another gives the way back."),
    ("Costs", "Agents take the cheapest chain of links. A pair with no chain is closed."),
    ("Costs", "An empty cost takes the parameter worker_cost or firm_cost, which --set changes."),
    ("To run it", "python -m cgemig abm n-sector --data THIS_FILE.xlsx"),
)


def read_sectors(path: Path | str) -> SectorMap:
    """A file with a single sheet, such as a CSV, is taken as the sheet Sectors."""
    book, problems = read_book(Path(path)), Problems()
    headers = {"Sectors": SECTOR_COLUMNS, "Costs": ENDS}
    sheets = (
        {"Sectors": book.sheets[0]}
        if len(book.sheets) == 1
        else find_sheets(book, ("Sectors", "Costs", "Help"), problems, headers)
    )
    rows = read_records(sheets.get("Sectors"), SECTOR_COLUMNS, (), problems)
    sectors = _sectors(rows)
    place = sheets["Sectors"].place() if "Sectors" in sheets else Place(book.file)
    if not problems.found:
        _check_size(sectors, place, problems)
    costs = read_records(sheets.get("Costs"), ENDS, COSTS, problems)
    links = _links(costs, sectors) if sectors else ()
    problems.raise_if_any()
    return SectorMap(tuple(sectors.values()), links, book.notices)


def write_sectors_template(path: Path) -> Path:
    """The thesis's three sectors have every pair linked at the model's own costs."""
    names = EUROPE.names
    pairs = [(start, end) for i, start in enumerate(names) for end in names[i + 1 :]]
    starts = [(sector.name, sector.workers, sector.firms) for sector in EUROPE.sectors]
    return write_book(
        path,
        [
            TableSheet("Sectors", SECTOR_COLUMNS, starts),
            TableSheet("Costs", (*ENDS, *COSTS), pairs),
            TableSheet("Help", ("topic", "help"), HELP, widths={"help": 90}),
        ],
    )


def _sectors(rows: list[Record]) -> dict[str, Sector]:
    """Sectors go by name, whatever its case."""
    sectors: dict[str, Sector] = {}
    for row in rows:
        row.require(*SECTOR_COLUMNS)
        name = row.text("sector")
        workers, firms = (_head_count(row, kind) for kind in KINDS)
        if name.casefold() in sectors:
            row.refuse("sector", f'"{name}" is listed twice. Keep one row for it.')
        elif name:
            sectors[name.casefold()] = Sector(name, workers, firms)
    return sectors


def _head_count(row: Record, column: str) -> int:
    count = _amount(row, column) or 0
    if abs(count - round(count)) > 1e-6:
        row.refuse(column, f"{column} must be a whole number, not {count:g}.")
    return round(count)


def _amount(row: Record, column: str) -> float | None:
    amount = row.plain(column)
    if amount is not None and (amount < 0 or row.is_percent(column)):
        row.refuse(column, f"{column} must be a plain number, 0 or more.")
    return amount


def _check_size(sectors: Mapping[str, Sector], place: Place, problems: Problems) -> None:
    agents = sum(sector.workers + sector.firms for sector in sectors.values())
    if not agents:
        problems.add(
            place,
            "there are no workers or firms. They go in a sheet Sectors with the columns sector, "
            "workers and firms. `python -m cgemig abm sectors-template` writes an example.",
        )
    elif agents > MOST_AGENTS:
        problems.add(
            place,
            f"there are {agents:,} workers and firms, and the most is {MOST_AGENTS:,}. Divide "
            "them all by one number, which leaves wages and profits as they are.",
        )


def _links(rows: list[Record], sectors: Mapping[str, Sector]) -> tuple[Link, ...]:
    names = Names("sector", (sector.name for sector in sectors.values()))
    links: dict[tuple[str, str], Link] = {}
    for row in rows:
        row.require(*ENDS)
        start, end = (names.find(row, column) for column in ENDS)
        worker_cost, firm_cost = (_amount(row, column) for column in COSTS)
        if not (start and end):
            continue
        if start == end and (worker_cost or firm_cost):
            row.refuse("destination", "staying put costs nothing. Delete this row.")
        elif (start, end) in links:
            row.refuse("origin", f"{start} to {end} is listed twice. Keep one row.")
        links[start, end] = Link(start, end, worker_cost, firm_cost)
    return tuple(links.values())
