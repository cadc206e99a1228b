"""`by` gives each member its own cells, whatever the members are called."""

from dataclasses import replace

import openpyxl
import pytest

from cgemig import load, load_data
from tests.model.books import BASE_YEAR as Y
from tests.model.economies import random_economy


def economy_with(path, cloth, groups=()):
    """The sector cloth is given another name."""
    made = random_economy(seed=1)
    accounts = {
        name: (role, region, cloth if sector == "cloth" else sector)
        for name, (role, region, sector) in made.accounts.items()
    }
    book = openpyxl.load_workbook(replace(made, accounts=accounts, elasticities=[]).write(path))
    sheet = book.create_sheet("Groups")
    for row in [("group", "kind", "members"), *groups]:
        sheet.append(row)
    book.save(path)
    unmoved = {"closure.savings": "investment_driven_points", "capital_mobility": 0}
    return load_data(path).set({"last_year": Y + 2, "objective.starts": 1, **unmoved})


def built(report):
    """Private investment is held, so the projects alone set the stocks apart."""
    ours, theirs = (report.indicator("capital", side).loc[Y + 2] for side in (False, True))
    return (ours - theirs).groupby("item").sum().to_dict()


@pytest.mark.parametrize(
    ("cloth", "groups", "where"),
    [
        ("cloth", [("food", "sector", "food, cloth")], ""),
        ("cloth; hides", [], "region=town"),
        ('yarn, 12" = "fine" + coarse', [], ""),
        ("food+trade", [], ""),
    ],
)
def test_what_the_table_says_is_built_and_replayed(tmp_path, cloth, groups, where):
    asked = economy_with(tmp_path / "data.xlsx", cloth, groups).choose(
        "project_investment", "sector", where, Y + 1, Y + 1, low=3, high=4, total=10
    )
    report = asked.run()
    said = report.tables["choices"].set_index("item").value.to_dict()
    assert sorted(said.values()) == pytest.approx([3, 3, 4])
    assert built(report) == pytest.approx(said)
    (solution,) = report.write(tmp_path).glob("*_solution.xlsx")
    assert built(load(solution).run()) == pytest.approx(said)


def test_a_name_with_a_comma_may_be_the_whole_of_where(tmp_path):
    asked = economy_with(tmp_path / "data.xlsx", "yarn, hides").choose(
        "project_investment", "region", "yarn, hides", Y + 1, Y + 1, low=0, total=2
    )
    (solution,) = asked.run().write(tmp_path).glob("*_solution.xlsx")
    replayed = built(load(solution).run())
    assert replayed == pytest.approx({"yarn, hides": 2, "food": 0, "trade": 0}, abs=1e-8)
