"""The shares that divide the six regions into their 234 municipalities, from the 2011 census."""

import numpy as np
import places
import regional
from paper import REGIONS, ras

from cgemig.core.economy import Group, Region
from cgemig.sam.regionalise import Part, Plan, Row

TOWNS = ("B2", "B3")  # these draw migrants from their own province only
PROVINCES = {
    "EC": "Eastern Cape",
    "FS": "Free State",
    "GT": "Gauteng",
    "KZN": "KwaZulu-Natal",
    "LIM": "Limpopo",
    "MP": "Mpumalanga",
    "NC": "Northern Cape",
    "NW": "North West",
    "WC": "Western Cape",
}


def group_name(province):
    return province.lower().replace(" ", "_").replace("-", "_")


def plan():
    census = places.census()
    population, employed = census.population_2011.to_numpy(), census["status: Employed"].to_numpy()
    jobs, persons = np.zeros(len(census)), np.zeros((2, len(census)))
    for region, by_class, workers in zip(
        REGIONS, regional.persons().T, regional.workers().sum(axis=0), strict=True
    ):
        inside = (census.region == region).to_numpy()
        jobs[inside] = workers * employed[inside] / employed[inside].sum()
        prior = np.array([population - employed, employed])[:, inside]
        persons[:, inside] = ras(prior, by_class, population[inside])
    jobs, (poor, others) = jobs.round(), persons.round()

    rows = (
        Row("activity", jobs),
        Row("poor", poor),
        Row("non-poor", jobs),
        Row("poor", poor, item="government"),
        Row("non-poor", others, item="government"),
        Row("poor", poor, "persons"),
        Row("non-poor", others, "persons"),
        Row("labour", jobs, "workers"),
    )
    provinces = {code: group_name(name) for code, name in PROVINCES.items()}
    parts = tuple(
        Part(
            Region(
                code,
                row["name"],
                *regional.area_theta_omega(row.region),
                market=provinces[row.province_code],
            ),
            part_of=row.region,
            catchment=provinces[row.province_code] if row.region in TOWNS else "",
        )
        for code, row in census.iterrows()
    )
    groups = tuple(
        Group(name, "region", tuple(census.index[census.province_code == code]), PROVINCES[code])
        for code, name in provinces.items()
    )
    return Plan(parts, rows, groups=groups)
