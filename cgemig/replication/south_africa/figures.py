"""The South African study's measures, read from our results."""

import numpy as np

from cgemig.analysis.headlines import real_price
from cgemig.analysis.outline import Outline
from cgemig.analysis.results import Results
from cgemig.analysis.series import Paths
from cgemig.core.arrays import Floats
from cgemig.replication.south_africa.published import AREAS


def gdp(results: Results, row: str) -> Paths:
    """`row` is one of Table 12's: an area, a region or a group of sectors."""
    for group in results.economy.groups:
        if group.kind == "sector" and group.name == row:
            return Paths.of(results, "gdp", items=group.members)
    return Paths.of(results, "gdp", AREAS.get(row, row))


def welfare(results: Results, row: str) -> Paths:
    """`row` is one of Table 13's: an area or a region, with or without a class."""
    place, _, last_word = row.rpartition(" ")
    if not last_word.endswith("poor"):
        return Paths.of(results, "welfare", AREAS.get(row, row))
    households = [a.name for a in results.economy.sam.accounts if a.sector == last_word]
    return Paths.of(results, "welfare", AREAS.get(place, place), households)


def food_prices(results: Results) -> Paths:
    outline = Outline(results.economy)
    food = outline.sector_group("food")
    assert food is not None
    return real_price(results, outline, food)


def wage_ratio(results: Results, area: str) -> Paths:
    return Paths.of(results, "wage", AREAS[area]).per(Paths.of(results, "wage", AREAS["metros"]))


def population_share(results: Results, area: str) -> Paths:
    return Paths.of(results, "population", AREAS[area]).per(Paths.of(results, "population"), 100)


def inflow(results: Results, place: str) -> Paths:
    return Paths.of(results, "migration", items=AREAS.get(place, place))


def outflow(results: Results, place: str) -> Paths:
    return Paths.of(results, "migration", AREAS.get(place, place))


def net_inflow(results: Results, place: str) -> Paths:
    return inflow(results, place) - outflow(results, place)


def thousands_a_year(moves: Floats) -> float:
    """The last year's movers arrive after the run has ended."""
    return float(np.mean(moves[:-1]) / 1000)
