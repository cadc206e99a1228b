"""A VAT is part of what households pay, and the summary says what rate it took."""

import pytest

from cgemig import load
from tests.small import BASE_YEAR, write_scenario


def test_a_tax_on_food_makes_food_dearer():
    taxed = load("baseline").set(last_year=2015).shock("consumption_tax", "add", 10, "food").run()
    paid, before_tax = (
        taxed.indicator(name).iloc[0]["all"] for name in ("household_price", "price")
    )
    assert paid["cfoodstuffs"] == pytest.approx(1.1 * before_tax["cfoodstuffs"])
    assert paid["cclothing"] == pytest.approx(before_tax["cclothing"])
    # Food is a quarter of the basket, so against all prices it rises by 1.1 / 1.025, less what
    # lower demand takes off its price before tax.
    assert 0 < taxed.headlines["Real food prices, %"] < 7.3


def test_the_summary_gives_the_rate_that_pays_for_a_plan(cgemig, study):
    grant = ("transfers", "poor", "add", 10)
    held = ("budget_balance", None, "difference_from_baseline", 0, None, None, "consumption_tax")
    plan = write_scenario(study, "grant", [grant], [held], last_year=BASE_YEAR)
    report = load(plan).run()
    rate = 100 * report.indicator("household_price") / report.indicator("price")
    base = report.sam(baseline=True)
    untaxed = base[base.row.str.match("c(food|cloth|trade)") & base.column.str.match("poor|rich")]
    taxed = 1 + base[base.row == "ctax"].value.sum() / untaxed.value.sum()
    said = cgemig("scenario", "grant").out.split("Consumption tax must be ")[1].split()[0]
    assert float(said) == pytest.approx((rate.iloc[0].mean() - 100) * taxed, rel=0.01)
