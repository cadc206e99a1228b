"""The budget buys capital for an activity."""

import pytest

from tests.model.books import BASE_YEAR
from tests.small import by_region, national

YEAR = BASE_YEAR + 1


@pytest.fixture(scope="module")
def built(small):
    """Savings rates pay, so private investment, and all other capital, is as in the baseline."""
    fixed = small.set({"closure.savings": "investment_driven_points", "capital_mobility": 0})
    return fixed.shock("project_investment", "add", 2, "region=land", YEAR, YEAR).run()


def test_the_capital_arrives_the_next_year_where_it_was_bought(built):
    gained = by_region(built, "capital") - by_region(built, "capital", baseline=True)
    assert gained.loc[YEAR].tolist() == pytest.approx([0, 0], abs=1e-8)
    assert gained.loc[YEAR + 1].to_dict() == pytest.approx({"land": 2, "town": 0}, abs=1e-7)


def test_the_budget_pays_what_the_goods_cost(built):
    spent = built.indicator("government_spending").droplevel("region", axis=1).loc[YEAR]
    price = spent["public_investment"] / national(built, "public_investment")[YEAR]
    assert spent["project_investment"] == pytest.approx(2 * price)
    income, balance = (national(built, n)[YEAR] for n in ("government_income", "budget_balance"))
    assert balance == pytest.approx(income - spent.sum())
    assert not any("Nobody pays" in warning for warning in built.warnings)


def test_the_goods_count_in_gdp(built):
    sides = [national(built, f"gdp_{side}")[YEAR] for side in ("spending", "income")]
    assert sides[0] == pytest.approx(sides[1], rel=1e-9)
    added = ("consumption", "government_consumption", "private_investment", "public_investment")
    demand = sum(national(built, name)[YEAR] for name in (*added, "stock_change", "exports"))
    expected = demand + 2 - national(built, "imports")[YEAR]
    assert national(built, "gdp_market_prices")[YEAR] == pytest.approx(expected)
