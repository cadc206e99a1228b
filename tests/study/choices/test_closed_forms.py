"""Optima and appraisals that can be worked out by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.model.books import BASE_YEAR as Y
from tests.study.choices.textbook import one_distortion, two_regions

OMEGA = {"north": 0.1, "south": 0.16}


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    return two_regions(tmp_path_factory.mktemp("regions") / "data.xlsx", OMEGA)


def test_public_capital_is_split_so_that_its_marginal_products_are_equal(regions):
    """Output is Cobb-Douglas in the regions', so a region's product is omega x share / stock."""
    aim = {"objective": "gdp_market_prices", "objective.year": Y + 1, "last_year": Y + 1}
    asked = regions.set(aim).choose("public_investment", "region", start=Y, end=Y, low=0, total=60)
    chosen = asked.run().tables["choices"].set_index("region")
    elasticities = np.array([0.1 * 0.6, 0.16 * 0.4])
    stocks = 260 * elasticities / elasticities.sum()
    assert list(chosen.value) == pytest.approx(stocks - [120, 80], rel=1e-3)
    output = 100 * np.prod((stocks / [120, 80]) ** elasticities)
    assert list(chosen.marginal) == pytest.approx(elasticities * output / stocks, rel=1e-4)


def test_the_best_tax_removes_the_one_distortion(tmp_path):
    report = one_distortion(tmp_path / "data.xlsx").choose("sales_tax", where="com1").run()
    assert report.tables["choices"].value.item() == pytest.approx(-20, abs=0.01)
    # With no tax, labour goes by the budget shares, which are 5/11 and 6/11.
    utility = (100 * 5 / 11 / 40) ** (5 / 11) * (100 * 6 / 11 / 60) ** (6 / 11)
    gain = report.tables["appraisal"].loc["Net benefit", "Value"]
    assert gain == pytest.approx(110 * (utility - 1), rel=1e-6)


def test_a_small_projects_appraisal_is_the_one_worked_out_by_hand(regions):
    """One unit is taken from consumption in the second year, and yields as it wears out."""
    project = regions.set(last_year=Y + 8).shock(
        "public_investment", "add", 1, "south", Y + 1, Y + 1
    )
    table = project.run().tables["appraisal"]

    def net_benefit(rate):
        years = np.arange(2, 9)
        output = 100 * ((1 + 0.95 ** (years - 2) / 80) ** (0.16 * 0.4) - 1)
        return -1 / (1 + rate) + output @ (1 + rate) ** -years + 0.95**7 / (1 + rate) ** 8

    for column, rate in {"At 2.5%": 0.025, "At 5%": 0.05, "At 10%": 0.1}.items():
        found = table[column]
        assert found["Present cost"] == pytest.approx(1 / (1 + rate))
        assert found["Net benefit"] == pytest.approx(net_benefit(rate), rel=1e-6)
        assert found["Benefit-cost ratio"] == pytest.approx(1 + net_benefit(rate) * (1 + rate))
    own_rate = 100 * brentq(net_benefit, 0, 1)
    assert table.loc["Rate of return, % a year", "At 5%"] == pytest.approx(own_rate, rel=1e-5)


def test_a_project_that_yields_the_discount_rate_breaks_even_whenever_the_run_ends(regions):
    """South's public capital yields 0.16 x 40 / 80 = 8% gross, and so 3% net."""
    project = regions.shock("public_investment", "add", 1e-3, "south", Y + 1, Y + 1)
    for last_year in (Y + 2, Y + 12):
        table = project.set(last_year=last_year, discount_rate=0.03).run().tables["appraisal"]
        assert table.loc["Benefit-cost ratio", "At 3%"] == pytest.approx(1, abs=1e-5)
