"""The bundled scenarios under regional markets; see docs/explanation/regional-markets.md."""

from collections.abc import Iterator

from outlook import outlook
from rows import Workbook, extending, shock

from cgemig.replication.south_africa import observed

OUTSIDE_METROS = 1.56  # per cent a year: B1 to B4 together, between the censuses of 2011 and 2022


def homes() -> Workbook:
    years = {"start": 2026, "end": 2030, "name": "programme"}
    built = shock("project_investment", "add", 10_000, "sector=housing, region=metros", **years)
    description = "The budget builds R50 billion of homes in the metros, from 2026 to 2030."
    settings = extending("outlook", description, markets="regional")
    return "metro_housing", settings, {built: "R million a year, at 2023 prices."}


def cities() -> Iterator[Workbook]:
    metros = {name: observed.POPULATION[name] for name in ("A1", "A2")}
    _, settings, rows = outlook("south_africa_cities", metros | {"outside_metros": OUTSIDE_METROS})
    settings |= {
        "description": "The outlook for the eight metros and the rest of each province.",
        "markets": "regional",
    }
    yield "outlook_cities", settings, rows

    routes = ("origin=gauteng, destination=ETH", "origin=ETH, destination=gauteng")
    note = "Per cent of the transport that each unit needs. What the works cost is left out."
    description = "Freight between Gauteng and eThekwini costs 15% less from 2026."
    cuts = (shock("freight", "percent", -15, where, start=2026, name="cut") for where in routes)
    yield "freight_corridor", extending("outlook_cities", description), dict.fromkeys(cuts, note)
