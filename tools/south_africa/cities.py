"""Estimates data/south_africa_cities.xlsx: the eight metros, and the rest of each province.

Run it from the checkout: python tools/south_africa/cities.py [FILE]
"""

import sys
from dataclasses import replace
from pathlib import Path

import municipal
import numpy as np
import pandas as pd
import places
from paper import ras, source
from scipy.optimize import brentq, least_squares

from cgemig.core.economy import Group, Route
from cgemig.model.geography.gravity import kilometres
from cgemig.sam.aggregate import Assignment, aggregate
from cgemig.sam.regionalise import Part, regionalise
from cgemig.workbooks.data import load_economy, write_economy

DATA = Path(__file__).resolve().parents[2] / "data"
METROS = ("A1", "A2")
CENSUS = places.census()
CITY = CENSUS.index.to_series().where(CENSUS.region.isin(METROS), CENSUS.province_code)
NOTES = (
    "The cities' data are a rough estimate: there are no data on output by place. Each of the six "
    "regions of the bundled estimate is divided by census population and employment alone. So "
    "Gauteng's three metros have the same mix of sectors and the same wages, and so have the other "
    "five. A province differs from another only by its mix of cities, towns and rural areas.",
    "Migration is by gravity, fitted to the provinces of birth in Census 2011, which are lifetime "
    "stocks. It is scaled to the published study's net flows into Gauteng's metros and the others.",
    "The rest of a province counts as rural where most of its people live in rural municipalities.",
    "Population, employment and birthplaces: Statistics South Africa, Census 2011, through OpenUp. "
    "The processing is ours.",
)


def divided(six):
    """Each of the six regions is cut into its parts in each city and province, and those merge."""
    plan, part = municipal.plan(), CITY + "_" + CENSUS.region
    parents = {region.name: region for region in six.regions}
    parts = tuple(
        Part(replace(parents[whole], name=name), whole)
        for name, whole in CENSUS.region.groupby(part).first().items()
    )
    rows = tuple(
        replace(row, values=pd.Series(row.values, CENSUS.index).groupby(part).sum().to_numpy())
        for row in plan.rows
    )
    fine = regionalise(
        replace(six, routes=(), places=()), replace(plan, parts=parts, rows=rows, groups=())
    )
    return aggregate(fine, [Assignment(*pair) for pair in CITY.groupby(part).first().items()])


def described(region):
    inside = CENSUS[region.name == CITY]
    province = municipal.PROVINCES[inside.province_code.iloc[0]]
    if region.name in CENSUS.index:
        return replace(region, label=inside["name"].iloc[0].removeprefix("City of "))
    has_metro = CENSUS.region[CENSUS.province_code == region.name].isin(METROS).any()
    rural = inside.population_2011[inside.region == "B4"].sum() / inside.population_2011.sum()
    label = f"Rest of {province}" if has_metro else province
    return replace(region, label=label, urban=bool(rural < 0.5), theta=round(region.theta, 4))


def mean_distance(rows, columns):
    """Sets of municipalities lie this far apart: the geometric mean over pairs of residents."""
    km = kilometres(*CENSUS[["pop_lat", "pop_lon", "population_2011"]].to_numpy(float).T)
    left, right = (pd.get_dummies(s).mul(CENSUS.population_2011, axis=0) for s in (rows, columns))
    logs = pd.DataFrame(np.log(km), CENSUS.index, CENSUS.index)
    return np.exp((left / left.sum()).T @ logs @ (right / right.sum()))


def gravity():
    """Poisson regression of those born in a province and living in another's region, on distance,
    with effects for both ends. It gives the elasticity, and the stocks that it implies between
    all regions."""
    born = source("birth_province_by_municipality_2011")[list(municipal.PROVINCES.values())]
    born = born.set_axis(list(municipal.PROVINCES), axis=1).groupby(CITY).sum().T
    km = mean_distance(CENSUS.province_code, CITY).loc[born.index, born.columns]
    province = CENSUS.province_code.groupby(CITY).first()
    is_away = born.index.to_numpy()[:, None] != province.to_numpy()
    stocks = born * is_away

    def fitted(elasticity):
        return ras(km**-elasticity * is_away, stocks.sum(axis=1), stocks.sum())

    elasticity = brentq(lambda e: ((stocks - fitted(e)) * np.log(km)).sum().sum(), 0.1, 4)
    effects = (fitted(elasticity) * km**elasticity).where(is_away).stack().dropna()
    ends = pd.get_dummies(effects.index.to_frame(name=["from", "to"]), dtype=float)
    found = pd.Series(np.exp(np.linalg.lstsq(ends, np.log(effects))[0]), ends.columns)
    people = CENSUS.population_2011.groupby(CITY).sum()
    push = found["from_" + province].to_numpy() * people / people.groupby(province).transform("sum")
    pull = found["to_" + people.index].to_numpy()
    implied = np.outer(push, pull) * mean_distance(CITY, CITY) ** -elasticity
    return elasticity, implied * (1 - np.eye(len(people)))


def workers(economy):
    found = {name: force.workers for name, force in economy.workforce.items()}
    return pd.Series(found).groupby(lambda name: economy.sam.account(name).region).sum()


def routes(six, cities):
    """One factor turns stocks into yearly flows, so that the metros together gain what they do in
    the six regions' data. One more, on the pull of Gauteng's metros, divides that gain alike."""
    wanted, at_work = pd.Series(0.0, METROS), workers(six)
    for route in six.routes:
        ends = (wanted.index == route.destination) * 1.0 - (wanted.index == route.origin)
        wanted += ends * route.rate * at_work[route.origin]
    stocks = gravity()[1]
    kind = CENSUS.region.groupby(CITY).first()

    def flows(logs):
        pull = np.exp(logs[1] * (kind == "A1"))
        return np.exp(logs[0]) * stocks * np.outer(1 / pull, pull)

    def gaps(logs):
        net = (flows(logs).sum() - flows(logs).sum(axis=1)).groupby(kind).sum()
        return net[wanted.index] / wanted.sum() - wanted / wanted.sum()

    rates = flows(least_squares(gaps, [-4.0, 0.0], xtol=1e-14).x).div(workers(cities), axis=0)
    return tuple(
        Route(o, d, float(f"{rate:.5g}")) for (o, d), rate in rates.stack().items() if rate
    )


def economy():
    six = load_economy(DATA / "south_africa_2015.xlsx")
    cities = divided(six)
    regions = sorted(
        map(described, cities.regions), key=lambda r: (r.name not in CENSUS.index, r.name)
    )
    province = CENSUS.province_code.groupby(CITY).first()
    rest = tuple(region.name for region in regions if region.name not in CENSUS.index)
    groups = [
        group
        for group in cities.groups
        if group.kind != "region" or group.name in (*METROS, "metros")
    ]
    groups.append(Group("outside_metros", "region", rest, "Outside the metros"))
    groups += [
        Group(municipal.group_name(name), "region", tuple(province.index[province == code]), name)
        for code, name in municipal.PROVINCES.items()
    ]
    return replace(
        cities,
        name="South Africa's cities",
        regions=tuple(regions),
        groups=tuple(groups),
        routes=routes(six, cities),
        places=places.locations(CITY),
        notes=(*NOTES, *six.notes),
    )


if __name__ == "__main__":
    write_economy(
        economy(), sys.argv[1] if sys.argv[1:] else DATA / "south_africa_cities.xlsx", True
    )
