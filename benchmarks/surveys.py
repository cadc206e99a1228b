"""South Africa's data with a made-up survey of any size."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from cgemig.core.folders import bundled_folder

REGIONS = ("A1", "A2", "B1", "B2", "B3", "B4")
SOURCES = ("wages", "capital", "transfers")
GROUPS = (
    *("food", "textiles", "wood_and_paper", "chemicals", "machinery_and_vehicles", "utilities"),
    *("hotels_and_catering", "transport", "communications", "finance_and_business"),
    *("real_estate", "community_services"),
)
LINE = 8000


def write_data(file: str, households: int) -> float:
    """The survey names regions alone, and has three sources and twelve groups. The result is its
    headcount."""
    random, path = np.random.default_rng(0), Path(file)
    spending = random.lognormal(9.3, 1.1, households).round(2)
    survey = pd.DataFrame(
        {
            "region": random.choice(REGIONS, households),
            "weight": random.uniform(5, 25, households).round(3),
            "persons": random.integers(1, 8, households),
            "spending": spending,
        }
    )
    for kind, names in (("income", SOURCES), ("spending", GROUPS)):
        shares = random.dirichlet(np.ones(len(names)), households)
        survey[[f"{kind}.{name}" for name in names]] = (spending[:, None] * shares).astype(int)
    survey.to_csv(path.with_suffix(".csv"), index=False)

    book = openpyxl.load_workbook(bundled_folder() / "data" / "south_africa_2015.xlsx")
    book["Notes"].append(("survey", path.with_suffix(".csv").name))
    lines = book["Poverty lines"]
    lines.delete_rows(2, lines.max_row)
    for row in (("basic", LINE), ("food", 5292), ("upper", 11904)):
        lines.append(row)
    book.save(path)
    return float(100 * np.average(spending < LINE, weights=survey.weight * survey.persons))


def base_headcount(results: str) -> float:
    rows = pd.read_csv(results).query("indicator == 'poverty_headcount'")
    return float(rows.query("region == 'all' and item == 'all'").value.iloc[0])
