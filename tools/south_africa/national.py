"""The mapping to 48 sectors, 4 skills and 2 classes, with groups, elasticities and deciles."""

import numpy as np
from paper import source
from regional import CLASSES, POOR_SHARE, SKILLS
from sectors import GROUPS, INDUSTRY, SECTORS, in_group, in_part

from cgemig.core.distribution import PovertyLine
from cgemig.core.economy import ALL, Elasticity, Group, SpendingBand
from cgemig.core.sam import Role
from cgemig.sam.aggregate import Assignment

INCOME_ELASTICITY_BOUNDS = (0.3, 1.5)
PERCENTILES = {"poor": 0.2, "non-poor": 0.85}  # where the class's typical rand is spent
FRISCH = {"poor": -2.0, "non-poor": -1.6}
OUTPUT_POOLING = 8.0  # eq. 5 gives no figure; this one is fitted to Table 11's wage ratios
SCHOOLING = ("Grade 7 or less", "Grades 8 to 11", "Grade 12", "Tertiary education")
# Statistics South Africa, Poverty Trends (2017): R441 and R992 a month in 2015. The study's line is
# the headline, and lies wherever its 40% do.
POVERTY_LINES = (
    PovertyLine("study", None, POOR_SHARE),
    PovertyLine("food", 12 * 441, 0.252),
    PovertyLine("upper", 12 * 992, 0.555),
)


def class_shares():
    """For each class, the part of each decile that lies among the poorest 40%, or above them."""
    persons = source("sasam2015_households").persons
    below = persons.cumsum() - persons
    poor = ((POOR_SHARE * persons.sum() - below) / persons).clip(0, 1).round(6)
    return dict(zip(CLASSES, (poor, (1 - poor).round(6)), strict=True))


def mapping():
    rows = []
    for prefix, column, role in (("a", 3, Role.ACTIVITY), ("c", 4, Role.COMMODITY)):
        rows += [
            Assignment(prefix + old, prefix + s.name, 1, role, s.name, s.label)
            for s in SECTORS
            for old in s[column].split()
        ]
    for (skill, old), label in zip(SKILLS.items(), SCHOOLING, strict=True):
        rows.append(Assignment(old, f"lab-{skill}", 1, Role.LABOUR, skill, f"Labour: {label}"))
    for name, parts in class_shares().items():
        label = f"{name.capitalize()} households"
        for old, share in parts[parts > 0].items():
            rows.append(Assignment(old, f"hhd-{name}", share, Role.HOUSEHOLD, name, label))
    return rows


def groups():
    food = in_group("agriculture", "processed_foods")
    return (
        Group("agriculture", "sector", in_group("agriculture"), "Agriculture"),
        Group("industry", "sector", in_part(*INDUSTRY), "Industry"),
        Group("services", "sector", in_part("services"), "Services"),
        Group("food", "sector", food, "Farm and processed food"),
        Group("manufacturing", "sector", in_part("manufacturing"), "Manufacturing"),
        *(Group(g, "sector", in_group(g), GROUPS[g][0]) for g in GROUPS if g != "agriculture"),
        *(Group(name, "household", (name,), name.capitalize()) for name in CLASSES),
    )


def elasticities():
    trade, income = source("elasticities_trade"), source("elasticities_income")
    value_added = source("elasticities_production").ces_value_added
    rows = [Elasticity("value_added", (g,), value_added[row[2]]) for g, row in GROUPS.items()]
    for name in ("armington", "cet"):
        rows += [
            Elasticity(name, (s.name,), round(trade[name][s.trade.split()].mean(), 3))
            for s in SECTORS
        ]
    rows.append(Elasticity("output_pooling", (ALL,), OUTPUT_POOLING))
    for household, percentile in PERCENTILES.items():
        fitted = income.intercept + income.slope * percentile
        for sector in SECTORS:
            value = fitted[sector.income.split()].mean() if sector.income else 1.0
            bounded = round(float(np.clip(value, *INCOME_ELASTICITY_BOUNDS)), 2)
            rows.append(Elasticity("income", (sector.name, household), bounded))
    return (*rows, *(Elasticity("frisch", (name,), value) for name, value in FRISCH.items()))


def bands(published):
    """The deciles, with the top one in five parts."""
    persons = source("sasam2015_households").persons
    consumption = published.block([Role.COMMODITY], [Role.HOUSEHOLD]).sum(axis=0)
    spent = dict(
        zip((a.name for a in published.with_role(Role.HOUSEHOLD)), consumption, strict=True)
    )
    names = [f"decile {i}" for i in range(1, 10)] + [f"{i}-{i + 2}%" for i in range(90, 100, 2)]
    return tuple(
        SpendingBand(household, name, round(persons[old] * part), round(spent[old] * part, 1))
        for household, parts in class_shares().items()
        for name, (old, part) in zip(names, parts.items(), strict=True)
        if part > 0
    )
