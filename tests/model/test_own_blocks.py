"""Stocks, taxes and subsidies in a block of one's own, and the slips made in writing one."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cgemig import Exogenous, Indicator, InputError, Unit, load
from tests.small import BASE_YEAR, LAST_YEAR, national, write_study

RATE = Exogenous("levy", Unit.RATE, "", "A tax of one's own.")
DEBT = Exogenous("debt", Unit.MONEY, "", "What is owed.")
SOOT = Exogenous("soot", Unit.INDEX, "region", "What is in the air.")


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    return load(write_study(tmp_path_factory.mktemp("own")))


def debt(m):
    owed = m.stock(DEBT, 0.5)

    @m.next(owed)
    def debt_next():
        return 1.02 * owed() - m.result("budget_balance")[None] / m.base.gdp / m["cpi"]()


def test_a_stock_follows_its_rule_and_is_shocked_once(start):
    scenario = start.with_block(debt)
    assert set(scenario.check()["result"]) == {"passed"}
    report = scenario.shock("debt", "add", 7, start=BASE_YEAR + 2).run()
    owed, balance = (national(report, name).to_numpy() for name in ("debt", "budget_balance"))
    assert owed[0] == pytest.approx(0.5 * national(report, "gdp")[BASE_YEAR])
    assert_allclose(owed[1:] - (1.02 * owed - balance)[:-1], [0, 7, 0, 0], atol=1e-9)


@pytest.mark.parametrize("first", [BASE_YEAR + 2, LAST_YEAR])
def test_a_stock_can_be_targeted_each_year_or_in_one(start, first):
    years = {"start": first, "end": LAST_YEAR}
    aimed = start.with_block(debt).target("debt", "ratio_to_baseline", 0.98, "sales_tax", **years)
    report = aimed.run()
    ratio = national(report, "debt") / national(report, "debt", baseline=True)
    assert_allclose(ratio.loc[first:], 0.98, rtol=1e-7)


def test_a_given_value_with_the_timing_of_a_stock_keeps_a_shock(start):
    def block(m):
        owed = m.given(Exogenous("debt", Unit.NUMBER, "", "Owed.", timing="stock"), 1.0)
        m.report(Indicator("owed", "number", "Owed."), owed())

    report = start.with_block(block).shock("debt", "add", 2, start=BASE_YEAR + 2).run()
    assert list(national(report, "owed")) == [1, 1, 3, 3, 3]


def test_a_stock_by_region_is_picked_and_reported_by_region(start):
    scenario = start.with_block(lambda m: m.stock(SOOT, {"town": 1.0, "land": 1.0}))
    soot = scenario.shock("soot", "percent", 50, "region=town").run().indicator("soot")
    assert soot.loc[LAST_YEAR].to_dict() == {("town", "all"): 1.5, ("land", "all"): 1.0}


def test_a_rule_for_next_year_in_money_at_current_prices_fails_the_check(start):
    def block(m):
        owed = m.stock(DEBT, 0.5)
        m.next(owed)(lambda: owed() + 0.1 * m["cpi"]())

    with pytest.raises(InputError, match=r"homogeneity.*next year's debt"):
        start.with_block(block).check()


def levy(payers, kind="tax"):
    def block(m):
        rate = m.given(RATE, 0.0)
        getattr(m, kind)("own_line", dict.fromkeys(payers(m), rate()))

    return block


def bought_by_households(m):
    return m.purchases("households")


TWINS = {
    "consumption_tax": bought_by_households,
    "activity_tax": lambda m: m["output"],
    "direct_tax": lambda m: m["income"],
}


@pytest.mark.parametrize("twin", TWINS)
def test_a_tax_of_ones_own_acts_as_the_built_in_one_on_the_same_base(start, twin):
    own = start.with_block(levy(TWINS[twin])).shock("levy", "set", 3).run()
    theirs = start.shock(twin, "add", 3).run()
    for name in ("gdp", "welfare", "government_income", "gdp_income", "gdp_production"):
        assert_allclose(own.indicator(name), theirs.indicator(name), rtol=1e-9)
    revenue = own.indicator("revenue")["all"]
    assert_allclose(revenue.sum(axis=1), national(theirs, "revenue"), rtol=1e-9)
    assert (revenue["own_line"].iloc[1:] > 1).all()
    assert any(label.strip() == "Own line" for label in own.tables["fiscal"].index)


@pytest.mark.parametrize("kind", ["tax", "subsidy"])
def test_a_levy_on_every_buyer_keeps_the_books(start, kind):
    scenario = start.with_block(levy(lambda m: m.purchases("commodity=cfood"), kind))
    report = scenario.shock("levy", "set", 5).run()
    sam = report.sam().set_index(["row", "column"]).value
    assert_allclose(sam.groupby("row").sum(), sam.groupby("column").sum(), atol=1e-7)
    line = report.indicator("revenue" if kind == "tax" else "government_spending")[
        "all", "own_line"
    ]
    assert line[LAST_YEAR] == pytest.approx(0.05 * sam["cfood"].drop("row", errors="ignore").sum())
    for side in ("gdp_income", "gdp_production"):
        assert_allclose(report.indicator(side), report.indicator("gdp_spending"), rtol=1e-9)
    spent = national(report, "government_spending") + national(report, "budget_balance")
    assert_allclose(national(report, "government_income"), spent, rtol=1e-9)


def test_a_buyers_price_has_the_taxes_of_later_blocks_too(start):
    def reader(m):
        wedge = m.buyer_price("cfood", m.government) / m["price"]["cfood"]
        m.report(Indicator("wedge", "index", "Over the market's."), wedge)

    scenario = start.with_block(reader).with_block(levy(lambda m: [("cfood", m.government)]))
    wedge = national(scenario.shock("levy", "set", 20).run(), "wedge")
    assert_allclose(wedge, [1, 1.2, 1.2, 1.2, 1.2], rtol=1e-12)


def test_factor_productivity_is_as_good_as_more_of_the_factor(start):
    static = start.set(last_year=BASE_YEAR)
    better = static.shock("factor_productivity", "percent", 10, "low-town").run()
    more = static.shock("labour_supply", "percent", 10, "low-town").run()
    for name in ("output", "price", "factor_income"):
        assert_allclose(better.indicator(name), more.indicator(name), rtol=1e-9)
    assert_allclose(better.indicator("employment"), better.indicator("employment", True))
    every = static.shock("factor_productivity", "percent", 10).run()
    total = static.shock("productivity", "percent", 10).run()
    assert_allclose(every.indicator("gdp"), total.indicator("gdp"), rtol=1e-9)


@pytest.mark.parametrize(
    "slip",
    [
        lambda x: math.log(x),
        lambda x: np.exp(x) * np.log(x),
        lambda x: max(x, 1),
        lambda x: 1 if x > 1 else x,
        lambda x: 1 if x else 2,
    ],
)
def test_a_function_that_needs_a_number_is_refused_with_its_line(start, slip):
    def block(m):
        m.next(m.stock(DEBT, 0.5))(lambda: slip(m["cpi"]()))

    with pytest.raises(InputError, match=r"line \d+: this cannot be part of an equation.*pyomo"):
        start.with_block(block).check()


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        (lambda m: m["price"]["cfod"], "there is no cell 'cfod'"),
        (lambda m: m.next(m["productivity"])(lambda a: 1), "productivity is no stock"),
        (lambda m: m.next(m.stock(DEBT, 0.5))(lambda: None), "must return the next value"),
        (lambda m: m.tax("toll", {"gov": 0.0}), "toll: 'gov' cannot be taxed"),
        (lambda m: m.tax("toll", {"afood-town": 0.0, "ent": 0.0}), "one kind"),
        (lambda m: m.tax("toll", {"afood-town": 0.1}), "base year is not reproduced"),
    ],
)
def test_other_slips_are_named(start, block, fault):
    with pytest.raises(InputError, match=fault):
        start.with_block(block).check()
