import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cgemig.core.economy import Region
from cgemig.core.errors import InputError
from cgemig.core.sam import Role, Sam
from cgemig.sam.multipliers import Multipliers
from cgemig.sam.multipliers_exhibit import multipliers_exhibit

KEYNES = """
act = activity: com 40; lab 60
com = commodity: act 100; row 25
lab = labour: hhd 60
hhd = household: com 45; s-i 15
s-i = savings_investment: com 20
row = rest_of_world: com 20; s-i 5
"""
TWO_REGIONS = """
a-n = sector: a-s 20; l-n 80
a-s = sector: a-n 5; l-s 45
l-n = labour: h-n 80
l-s = labour: h-s 45
h-n = household: a-n 40; s-i 40
h-s = household: a-n 9; a-s 18; s-i 18
s-i = savings_investment: a-n 46; a-s 12
"""


def test_one_good_gives_keynes_multiplier(table):
    found = Multipliers(table(KEYNES).sam())
    output = 0.8 / (1 - 0.8 * (0.4 + 0.6 * 0.75))  # for a unit of demand, of which 0.2 is imported
    effects = {name: values[1] for name, values in found.effects().items()}
    assert effects == pytest.approx(
        {
            "output": output,
            "value_added": 0.6 * output,
            "labour_income": 0.6 * output,
            "household_income": 0.6 * output,
            "imports": output / 4,
        }
    )


def test_with_households_fixed_it_is_leontiefs(table):
    found = Multipliers(table(KEYNES).sam(), {"hhd"})
    assert found.effects()["output"][1] == pytest.approx(0.8 / (1 - 0.8 * 0.4))


def test_linkages_between_regions(table, south_africa):
    sam = table(TWO_REGIONS).sam()
    placed = [replace(a, region=a.name[-1]) if a.name != "s-i" else a for a in sam.accounts]
    sam = Sam(tuple(placed), sam.matrix)
    found = Multipliers(sam)
    # Spending on each region's goods out of a unit of output, with wages and consumption folded in.
    inverse = np.linalg.inv(np.eye(2) - [[0.8 * 0.5, 0.1 + 0.9 * 0.2], [0.2, 0.9 * 0.4]])
    gainers, gains = found.between_regions()
    assert gainers == ("n", "s")
    assert gains["output"] == pytest.approx(inverse)
    assert gains["household_income"] == pytest.approx(np.diag([0.8, 0.9]) @ inverse)
    economy = replace(south_africa, sam=sam, regions=(Region("n", "North"), Region("s", "South")))
    exhibit = multipliers_exhibit(found, economy, "sam.csv")
    chart = next(chart for chart in exhibit.charts if chart.kind == "heatmap")
    (north,) = (row for row in chart.traces if row.name == "North")
    assert (chart.y_label, chart.x) == ("Region that gains", ("North", "South"))
    assert north.values == pytest.approx(inverse[0])
    added = np.diag([0.8, 0.9]) @ inverse
    kept = np.diag(added) / added.sum(axis=0)
    assert f"North, at {kept[0]:.1%}" in exhibit.summary[-1]
    assert f"South, at {kept[1]:.1%}" in exhibit.summary[-1]
    linkages = found.linkages()
    assert linkages["backward"] == pytest.approx(2 * inverse.sum(0) / inverse.sum())
    assert linkages["forward"] == pytest.approx(2 * inverse.sum(1) / inverse.sum())


def test_a_closed_circuit_has_no_multipliers(convention):
    with pytest.raises(InputError, match="--exogenous"):
        Multipliers(convention("hosoe_simple").sam())


def test_the_command_writes_the_matrix(table, cgemig, tmp_path):
    file = table(KEYNES).save(tmp_path / "sam.csv")
    assert cgemig("sam", "multipliers", file, "--exogenous", "household").status == 0
    matrix = pd.read_csv(next(tmp_path.glob("reports/*/tables/*matrix*.csv")), index_col=0)
    assert matrix.loc["act", "act"] == pytest.approx(1 / (1 - 0.8 * 0.4))
    assert "household" in cgemig("sam", "multipliers", file, "--exogenous", "houshold").err


def test_the_finding_names_the_leading_good_in_words(cgemig, tmp_path, south_africa):
    printed = cgemig("sam", "multipliers", "south_africa_2015").out.split("Written to")[0]
    added = pd.read_csv(tmp_path / "reports/multipliers/tables/multipliers.csv", index_col=0)
    goods = added["value_added"][[a.name for a in south_africa.sam.with_role(Role.COMMODITY)]]
    leading = south_africa.sam.account(goods.idxmax()).label
    assert f"for {leading}: one unit raises it by {goods.max():.1f}" in printed
    assert not re.search(r"cagri|\b[AB][1-4]\b|_", printed.split("\n", 2)[2])
