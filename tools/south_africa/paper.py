"""The figures of the spatial CGE study that the regional shares are fitted to."""

from pathlib import Path

import numpy as np
import pandas as pd

from cgemig.sam.regionalise.fitting import fit

SHARED = Path(__file__).resolve().parents[3] / "shared"
REGIONS = ["A1", "A2", "B1", "B2", "B3", "B4"]
AREAS = {
    "metros": ["A1", "A2"],
    "secondary cities": ["B1"],
    "towns": ["B2", "B3"],
    "rural": ["B4"],
}

# Table 9: each region's share of supply less its share of demand, in points.
SUPPLY_GAPS = {
    "mining": [-3.4, -4.5, 20.6, 2.6, 14.7, 8.1],
    "processed_foods": [2.1, 6.3, -2.0, 2.2, 1.8, -7.6],
    "textiles": [-3.6, 8.3, -8.1, -2.4, -6.9, -9.8],
    "wood_and_paper": [0.1, 3.4, -2.3, -0.8, -2.3, -0.9],
    "chemicals": [6.0, 3.4, -3.6, -0.2, -8.1, -6.8],
    "non_metallic_minerals": [2.9, -3.7, 0.4, 0.0, 1.0, -3.1],
    "metal_products": [4.4, 0.4, 7.4, 1.2, -0.9, -1.1],
    "machinery_and_vehicles": [11.4, 4.6, -0.9, -0.8, -3.9, -3.7],
    "other_manufactures": [11.2, 8.8, -2.8, 0.5, -2.5, -5.2],
    "construction": [22.0, 20.4, 12.5, 6.1, 8.8, 8.8],
    "utilities": [-0.4, -3.2, 4.3, 0.0, -1.2, 0.6],
    "trade_services": [-3.1, -0.2, 2.1, 0.9, 3.5, 2.7],
    "hotels_and_catering": [-7.0, 2.9, 1.3, 1.4, 2.0, 3.3],
    "transport": [7.7, 13.2, -4.3, 0.6, -3.3, -3.5],
    "communications": [14.4, 2.8, -4.6, -2.1, -4.7, -6.1],
    "finance_and_business": [7.7, 3.6, -1.4, -0.5, -2.3, -1.8],
    "real_estate": [4.7, 6.7, -1.0, -0.7, -2.7, -2.5],
    "community_services": [18.0, 12.3, 8.6, 4.4, 6.7, 9.2],
}


def source(name, **options):
    return pd.read_csv(SHARED / "south_africa" / f"{name}.csv", index_col=0, **options)


def _published(name):
    return pd.read_csv(SHARED / "published" / f"{name}.csv", index_col=0)


def by_region(item):
    """A row of Table 3, 8 or 10."""
    tables = pd.concat([_published("regions_2015"), _published("baseline_2015_2035")])
    return tables.loc[item, REGIONS].to_numpy(dtype=float)


def consumption_per_head(household):
    """Table 13, with each region at the figure of its area."""
    table = _published("consumption_per_capita_2015")[household]
    return np.array([table[area] for area, regions in AREAS.items() for _ in regions], dtype=float)


def shares(weights):
    weights = np.asarray(weights, dtype=float)
    return weights / weights.sum(axis=-1, keepdims=True)


def ras(prior, row_sums, column_sums):
    """The table nearest the prior with these row sums, and column sums in these proportions."""
    rows = shares(prior) * np.asarray(row_sums)[:, None]
    wanted = shares(column_sums)[None, :] * rows.sum()
    table = fit(rows, (np.zeros(len(rows), dtype=np.intp), wanted))
    if table is None:
        raise ValueError("no table has these sums")
    return table
