"""Input that is valid, but likely a slip, gets a warning."""

import openpyxl
import pytest

from cgemig import NoSolution, load
from tests.small import BASE_YEAR, national, write_scenario


def warned(report, words):
    return any(words in warning for warning in report.warnings)


def test_a_rate_typed_as_a_fraction_and_an_index_typed_in_points(small):
    once = small.set(last_year=BASE_YEAR)
    assert warned(once.shock("direct_tax", "set", 0.1, "ent").run(), "is read as 0.1 per cent")
    assert warned(once.shock("productivity", "add", 3).run(), "is 3 times the base level")
    assert not once.shock("productivity", "add", 0.05).shock("direct_tax", "add", 1).run().warnings


def test_a_run_that_fails_shows_the_warning_that_explains_it(small):
    with pytest.raises(NoSolution, match="times GDP"):
        small.shock("transfers", "add", 3e10, "poor").run()


def test_growth_on_top_of_growth_says_how_to_replace_it(study):
    def slower(rate):
        rows = [("government_consumption", None, "grow", rate)]
        return load(write_scenario(study, "slower", rows, extends="trend")).run()

    write_scenario(study, "trend", [("government_consumption", None, "grow", 4)])
    assert warned(slower(2), "For 2% in all, write -1.923")
    spending = national(slower(-1.923), "government_consumption")
    assert spending.iloc[1] / spending.iloc[0] == pytest.approx(1.02, abs=1e-5)


def test_a_deficit_in_per_cent_of_gdp(small):
    share = small.target("budget_balance_share", "level", -3, "direct_tax").run()
    balance = national(share, "budget_balance") / national(share, "gdp_spending")
    assert balance.iloc[1:].to_list() == pytest.approx([-0.03] * 4)
    money = small.target("budget_balance", "level", -0.03, "direct_tax").run()
    assert warned(money, "use the outcome budget_balance_share")


def test_rates_in_the_data_typed_as_fractions(study):
    data = study / "data" / "economy.xlsx"
    book = openpyxl.load_workbook(data)
    for sheet, column in (("Migration", "C"), ("Population", "D")):
        for cell in book[sheet][column][1:]:
            cell.value = cell.value and cell.value / 100
    book.save(data)
    report = load(study / "scenarios" / "baseline.xlsx").run()
    assert warned(report, "for 1%, type 1") and warned(report, "unemployment is under 1%")


def test_a_name_alone_changes_no_result(study):
    rows = [("productivity", None, "percent", 5)]
    alone = load(write_scenario(study, "alone", rows, extends=None, data="economy"))
    assert alone.named("other").run().headlines.equals(alone.run().headlines)
