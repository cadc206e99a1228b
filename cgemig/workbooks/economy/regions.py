"""The Regions sheet: which regions are urban, and how their productivity responds."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cgemig.core.economy import ALL, NATION, Region
from cgemig.core.errors import Place, Problems, listing, unknown
from cgemig.core.sam import Sam
from cgemig.sheets import Sheet
from cgemig.sheets.book import as_text
from cgemig.workbooks.economy.fields import Layout, Names, bounded, fraction, per_cent
from cgemig.workbooks.records import Record, word
from cgemig.workbooks.writing import Cell, TableSheet

REGIONS = Layout(
    "Regions",
    ("region", "label", "area", "theta", "omega", "public_capital_share"),
    required=("region",),
    units={"public_capital_share": "%"},
)

MARKET = "market"  # a column that workbooks of version 1 lack

_AREAS = ("urban", "rural")
_ROUNDED_SHARES = 0.011  # how far from 100% shares may add up, and be scaled to it


def region_records(layout: Layout, sheet: Sheet | None, problems: Problems) -> list[Record]:
    """A sheet need not have the column of markets, whatever columns of its own it has."""
    cells = (cell for row in sheet.rows.values() for cell in row.values()) if sheet else ()
    has_markets = any(word(as_text(cell)).startswith(MARKET) for cell in cells)
    return layout.records(sheet, problems, [MARKET] if has_markets else [])


def read_regions(records: Sequence[Record], notices: list[str]) -> tuple[Region, ...]:
    """The records are from `region_records`."""
    regions, areas = [], Names("kind of area called", _AREAS)
    markets = {record.text("region").casefold(): record.text("region") for record in records}
    for record in records:
        name = record.text("region")
        if name.casefold() == ALL:
            record.refuse("region", f'"{ALL}" marks a total in results. Choose another name.')
        elif record.require("region") and record.is_first(name.casefold(), "region", name):
            area = areas.find(record, "area") or _guessed_area(name)
            theta, omega = (bounded(record, column, -1, 1) or 0.0 for column in ("theta", "omega"))
            share = fraction(record, "public_capital_share")
            market = markets.setdefault(record.text(MARKET).casefold(), record.text(MARKET))
            label, is_urban = record.text("label"), area == "urban"
            regions.append(Region(name, label, is_urban, theta, omega, share, market))
    unplaced = [record.text("region") for record in records if not record.has("area")]
    if unplaced and len(regions) > 1:
        notices.append(_area_notice(unplaced))
    _check_markets(regions, records)
    return _with_whole_shares(regions, records)


def match_regions(
    sam: Sam,
    records: Sequence[Record],
    place_of: Callable[[str, str], Place],
    problems: Problems,
    notices: list[str],
) -> tuple[Sam, tuple[Region, ...]]:
    """The regions are held against the accounts' own, which take the sheet's spelling."""
    first_accounts = {a.region: a.name for a in reversed(sam.accounts) if a.region}
    if not records:
        names = list(dict.fromkeys(a.region for a in sam.accounts if a.region))
        if names:
            notices.append(f"There are no Regions, so theta and omega are 0. {_area_notice(names)}")
        guessed = tuple(Region(name, urban=_guessed_area(name) == "urban") for name in names)
        return sam, guessed or (Region(NATION),)
    regions = read_regions(records, notices)
    listed = Names("region", (region.name for region in regions))
    spelling = {typed: listed.get(typed) or typed for typed in first_accounts}
    unlisted = [typed for typed in first_accounts if not listed.get(typed)]
    for typed in unlisted:
        fault = unknown("row on the Regions sheet for", typed, (r.name for r in regions))
        problems.add(place_of(first_accounts[typed], "region"), fault)
    used = Names("region", first_accounts)
    for record in records:
        name = record.text("region")
        if name and not used.get(name) and len(regions) > 1 and not unlisted:
            remedy = "Give its accounts this region on the Accounts sheet, or delete the row."
            record.refuse("region", f"no account is in the region {name}. {remedy}")
    accounts = tuple(
        replace(a, region=spelling[a.region]) if spelling.get(a.region, "") != a.region else a
        for a in sam.accounts
    )
    return Sam(accounts, sam.matrix), regions or (Region(NATION),)


def regions_sheet(regions: Sequence[Region]) -> TableSheet:
    rows: list[Sequence[Cell]] = [
        (r.name, r.label, _AREAS[not r.urban], r.theta, r.omega, per_cent(r.public_capital_share))
        for r in regions
    ]
    if not any(region.market for region in regions):
        return REGIONS.sheet(rows, {"area": _AREAS})
    rows = [(*row, region.market) for row, region in zip(rows, regions, strict=True)]
    return replace(REGIONS, columns=(*REGIONS.columns, MARKET)).sheet(rows, {"area": _AREAS})


def _check_markets(regions: Sequence[Region], records: Sequence[Record]) -> None:
    elsewhere = {r.name.casefold() for r in regions if r.market not in ("", r.name)}
    for record in records:
        market = record.text(MARKET)
        if market.casefold() in (ALL, NATION):
            record.refuse(MARKET, f'"{market}" has a meaning in results. Choose another name.')
        elif market.casefold() in elsewhere:
            message = f"{market} is a region that trades in another market. Choose another name."
            record.refuse(MARKET, message)


def _guessed_area(name: str) -> str:
    return "rural" if "rur" in name.casefold() else "urban"


def _area_notice(names: Sequence[str]) -> str:
    guesses = listing(f"{name} as {_guessed_area(name)}" for name in names)
    return f"With no area given, regions are taken by their names: {guesses}."


def _with_whole_shares(regions: list[Region], records: Sequence[Record]) -> tuple[Region, ...]:
    column = "public_capital_share"
    lacking = [record for record in records if not record.has(column)]
    shares = [r.public_capital_share for r in regions if r.public_capital_share is not None]
    total = sum(shares)
    if shares and lacking:
        lacking[0].refuse(column, "give a share of public capital for every region, or for none.")
    elif len(shares) == len(records) > 0 and abs(total - 1) > _ROUNDED_SHARES:
        message = f"the shares of public capital add up to {100 * total:g}%, and must add to 100%."
        records[0].refuse(column, message)
    elif len(shares) == len(records) > 0 and abs(total - 1) > 1e-12:
        pairs = zip(regions, shares, strict=True)
        return tuple(replace(region, public_capital_share=s / total) for region, s in pairs)
    return tuple(regions)
