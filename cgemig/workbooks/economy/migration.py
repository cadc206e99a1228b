"""The Migration sheet: the share of a region's workers who move to another in a year."""

from collections.abc import Sequence

from cgemig.core.economy import ALL, Region, Route
from cgemig.core.errors import Problems
from cgemig.core.sam import Account, Role
from cgemig.sheets import Sheet
from cgemig.workbooks.economy.fields import Layout, Names, fraction, per_cent
from cgemig.workbooks.records import Record
from cgemig.workbooks.writing import TableSheet

MIGRATION = Layout(
    "Migration",
    ("origin", "destination", "skill", "rate"),
    required=("origin", "destination", "rate"),
    units={"rate": "% a year"},
)


def read_routes(
    sheet: Sheet | None, accounts: Sequence[Account], regions: Sequence[Region], problems: Problems
) -> tuple[Route, ...]:
    """Where `accounts` have regions, both ends of a route must have labour of its skill."""
    labour = [account for account in accounts if account.role is Role.LABOUR]
    markets = {(a.region, skill) for a in labour if a.region for skill in (a.kind, "")}
    places = Names("region", (region.name for region in regions))
    skills = Names("skill", [ALL, *(account.kind for account in labour)])
    routes: dict[Route, Record] = {}
    for record in MIGRATION.complete(sheet, problems):
        route = _route(record, places, skills)
        if not route:
            continue
        ends = {"origin": route.origin, "destination": route.destination}
        for column, region in ends.items():
            if markets and route.rate and (region, route.skill) not in markets:
                skill = f" of the skill {route.skill}" if route.skill else ""
                record.refuse(column, f"the region {region} has no labour account{skill}.")
        if record.is_first((*ends.values(), route.skill), "origin", "this route"):
            routes[route] = record
    _check_totals(routes)
    return tuple(routes)


def migration_sheet(routes: Sequence[Route], regions: Sequence[Region]) -> TableSheet:
    names = [region.name for region in regions]
    rows = ((r.origin, r.destination, r.skill, per_cent(r.rate)) for r in routes)
    return MIGRATION.sheet(rows, {"origin": names, "destination": names}, ["origin", "destination"])


def _route(record: Record, places: Names, skills: Names) -> Route | None:
    origin, destination = places.find(record, "origin"), places.find(record, "destination")
    skill = skills.find(record, "skill", record.text("skill") or ALL)
    rate = fraction(record, "rate")
    if origin and origin == destination:
        record.refuse("destination", "the destination is the origin. List only those who move.")
    elif origin and destination and skill and rate is not None:
        return Route(origin, destination, rate, "" if skill == ALL else skill)
    return None


def _check_totals(routes: dict[Route, Record]) -> None:
    """A rate for one skill stands in place of the rate for all skills on the same route."""
    leaving: dict[tuple[str, str], dict[str, float]] = {}
    last_rows = {}
    for route, record in routes.items():
        leaving.setdefault((route.origin, route.skill), {})[route.destination] = route.rate
        last_rows[route.origin] = record
    totals: dict[str, float] = {}
    for (origin, _), rates in leaving.items():
        total = sum((leaving.get((origin, ""), {}) | rates).values())
        totals[origin] = max(total, totals.get(origin, 0.0))
    for origin, total in totals.items():
        if total > 1:
            message = f"the rates out of {origin} add up to {100 * total:g}%, which is over 100%."
            last_rows[origin].refuse("rate", message)
